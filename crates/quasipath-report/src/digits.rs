//! Numbers with as many digits as their error leaves meaningful.

/// A number that the user gave.
pub(crate) fn exact(value: f64) -> String {
    let digits = zmij::Buffer::new().format(value).to_owned();
    digits.strip_suffix(".0").map(str::to_owned).unwrap_or(digits)
}

fn magnitude(value: f64) -> i32 {
    libm::log10(value.abs().max(f64::MIN_POSITIVE)).floor() as i32
}

/// The place of the last digit worth showing, for numbers of one size and one error.
#[derive(Clone, Copy)]
pub struct Precision {
    size: i32,
    last: i32,
}

impl Precision {
    /// Down to the error's second digit, and twelve digits at most.
    pub fn new(value: f64, error: f64) -> Self {
        let size = value.abs().max(error.abs());
        if size == 0.0 {
            return Self { size: 0, last: 0 };
        }
        let size = magnitude(size);
        Self { size, last: (magnitude(error) - 1).max(size - 11) }
    }

    /// A number, to that place.
    pub fn show(self, value: f64) -> String {
        if (-5..12).contains(&self.size) {
            format!("{value:.*}", self.last.min(0).unsigned_abs() as usize)
        } else {
            format!("{value:.*e}", (self.size - self.last) as usize)
        }
    }

    pub(crate) fn interval(self, [low, high]: [f64; 2]) -> String {
        format!("[{}, {}]", self.show(low), self.show(high))
    }
}

/// Two digits of an error or a bias.
pub(crate) fn small(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        0.1..1e6 => Precision::new(value, value.abs()).show(value),
        _ => format!("{value:.1e}"),
    }
}

/// Two digits of a bound, rounded up so that it still holds.
pub(crate) fn bound(value: f64) -> String {
    let text = small(value);
    match text.parse::<f64>() {
        Ok(shown) if shown < value => small(shown + libm::exp10(f64::from(magnitude(value) - 1))),
        _ => text,
    }
}

/// Three digits, with commas between thousands.
pub fn factor(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    match rounded {
        0.01..100.0 => format!("{rounded:.*}", (2 - magnitude(rounded)) as usize),
        100.0..1e6 => grouped(rounded as u64),
        _ => format!("{value:.2e}"),
    }
}

/// The interval of a [`factor`].
pub fn factors([low, high]: [f64; 2]) -> String {
    format!("{} to {}", factor(low), factor(high))
}

pub(crate) fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_follow_the_error() {
        let show = |value, error| Precision::new(value, error).show(value);
        assert_eq!(show(5.724_816_3, 0.000_31), "5.72482");
        assert_eq!(show(12_345.678, 250.0), "12346");
        assert_eq!(show(3.217_6e-9, 4e-11), "3.218e-9");
        assert_eq!(show(1.0 / 3.0, 0.0), "0.333333333333");
        assert_eq!(show(0.0, 0.0), "0");
    }

    #[test]
    fn a_bound_is_never_rounded_down() {
        let shown = [1.21e-7, 1.2e-7, 9.93e-3, 0.444, 0.0].map(bound);
        assert_eq!(shown, ["1.3e-7", "1.2e-7", "1.0e-2", "0.45", "0"]);
    }

    #[test]
    fn factors_have_three_digits() {
        let shown = [0.9996, 7.123, 99.97, 616.4, 80_449.0, 999_600.0].map(factor);
        assert_eq!(shown, ["1.00", "7.12", "100", "616", "80,400", "1.00e6"]);
    }
}
