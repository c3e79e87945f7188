//! Axes for any finite numbers. Those of `plotters` give no ticks on an empty range, and neither
//! powers nor labels of a bounded length.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

/// Raises the rest of a label. A study's text never holds a control character when it is drawn.
pub(super) const RAISE: char = '\u{1}';

/// A linear axis spans at least this share of its values, which keeps its labels short.
const NARROWEST: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scale {
    Linear,
    Log,
    /// Logarithmic, with ticks at powers of two.
    Binary,
}

impl Scale {
    /// Where a value lies, if this scale can show it.
    pub(super) fn place(self, value: f64) -> Option<f64> {
        let place = match self {
            Self::Linear => value,
            Self::Log => libm::log10(value),
            Self::Binary => libm::log2(value),
        };
        // The margin lets a range be subtracted and padded.
        place.is_finite().then(|| place.clamp(-1e307, 1e307))
    }
}

/// A range of places, with its ticks.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    range: Range<f64>,
    ticks: Vec<(f64, String)>,
    minor: Vec<f64>,
}

impl Axis {
    /// Covers `low` to `high`. `fits` tells whether so many labels of such a length have room.
    pub(super) fn new(
        scale: Scale,
        [low, high]: [f64; 2],
        fits: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let with = |intervals: u8| match scale {
            Scale::Linear => Self::linear(low, high, intervals.into()),
            _ => Self::logarithmic(scale, low, high, intervals.into()),
        };
        let most = if scale == Scale::Linear { 7 } else { 10 };
        let mut axis = with(most);
        for sparser in (2..most).rev().map(with).filter(|it| it.ticks.len() >= 2) {
            if !fits(axis.ticks.len(), axis.longest_label()) {
                axis = sparser;
            }
        }
        axis
    }

    /// One unit for each of `count` items, some of which have labels.
    pub(super) fn slots(count: usize, labels: Vec<(f64, String)>) -> Self {
        Self { range: -0.6..count as f64 - 0.4, ticks: labels, minor: Vec::new() }
    }

    fn linear(low: f64, high: f64, intervals: f64) -> Self {
        let size = low.abs().max(high.abs());
        let least = if size == 0.0 { 2.0 } else { (NARROWEST * size).max(1e-300) };
        let pad = (0.04 * (high - low)).max(0.5 * (least - (high - low)));
        let range = low - pad..high + pad;

        let rough = (range.end - range.start) / intervals;
        let mut power = libm::log10(rough).floor();
        let mut multiple = rough / libm::exp10(power);
        multiple = [1.0, 2.0, 5.0].into_iter().find(|&nice| nice >= multiple).unwrap_or(10.0);
        if multiple == 10.0 {
            (multiple, power) = (1.0, power + 1.0);
        }
        let step = multiple * libm::exp10(power);
        let label = |value: f64| match value.abs() {
            0.0 => "0".to_owned(),
            _ if (1e-3..1e6).contains(&size) => format!("{value:.*}", (-power).max(0.0) as usize),
            size => {
                let digits = (libm::log10(size * (1.0 + 1e-9)).floor() - power).max(0.0);
                format!("{value:.*e}", digits as usize)
            }
        };
        let ticks = multiples(&range, step).map(|place| (place, label(place).replace('-', "−")));
        Self { ticks: ticks.collect(), range, minor: Vec::new() }
    }

    fn logarithmic(scale: Scale, mut low: f64, mut high: f64, intervals: f64) -> Self {
        // Two ticks at least, without which the scale cannot be read.
        if high.floor() - low.ceil() < 1.0 {
            (low, high) = (low.floor(), high.ceil().max(low.floor() + 1.0));
        }
        let pad = 0.04 * (high - low);
        let range = low - pad..high + pad;
        let step = ((high - low) / intervals).ceil();
        let step = if step < 5.0 { step } else { 5.0 * (step / 5.0).ceil() };
        let label = |power: f64| match scale {
            Scale::Binary if low >= 0.0 && high <= 10.0 => libm::exp2(power).to_string(),
            Scale::Binary => format!("2{RAISE}{power}"),
            _ if low > -3.0 && high < 5.0 => {
                format!("{:.*}", (-power).max(0.0) as usize, libm::exp10(power))
            }
            _ => format!("10{RAISE}{power}").replace('-', "−"),
        };
        let decades = multiples(&(low.floor()..high), 1.0);
        let minor = (decades.filter(|_| scale == Scale::Log && high - low <= 5.0))
            .flat_map(|power| (2..10).map(move |digit| power + libm::log10(f64::from(digit))))
            .filter(|place| range.contains(place));
        let ticks = multiples(&range, step).map(|power| (power, label(power)));
        Self { ticks: ticks.collect(), minor: minor.collect(), range }
    }

    /// In characters.
    pub(super) fn longest_label(&self) -> usize {
        let length = |label: &str| label.chars().filter(|&c| c != RAISE).count();
        self.ticks.iter().map(|(_, label)| length(label)).max().unwrap_or(0)
    }
}

fn multiples(range: &Range<f64>, step: f64) -> impl Iterator<Item = f64> + use<> {
    let (first, last) = ((range.start / step).ceil(), (range.end / step).floor());
    (first as i64..=last as i64).map(move |index| index as f64 * step)
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, place: &f64, (start, end): (i32, i32)) -> i32 {
        let share = (place - self.range.start) / (self.range.end - self.range.start);
        start + (share.clamp(0.0, 1.0) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        match hint.weight().allow_light_points() {
            true => self.minor.clone(),
            false => self.ticks.iter().map(|&(place, _)| place).collect(),
        }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, place: &f64) -> String {
        let tick = self.ticks.iter().find(|(at, _)| at == place);
        tick.map(|(_, label)| label.clone()).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn axis(scale: Scale, a: f64, b: f64) -> Option<(Axis, [f64; 2])> {
        let ends = [scale.place(a.min(b))?, scale.place(a.max(b))?];
        Some((Axis::new(scale, ends, |count, length| count * (length + 2) <= 40), ends))
    }

    fn labels(scale: Scale, low: f64, high: f64) -> String {
        let ticks = axis(scale, low, high).unwrap().0.ticks;
        ticks.into_iter().map(|tick| tick.1.replace(RAISE, "^")).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_numbers() {
        assert_eq!(labels(Scale::Linear, 0.0, 1.0), "0 0.2 0.4 0.6 0.8 1.0");
        assert_eq!(labels(Scale::Linear, -3e-7, 3e-7), "−2e−7 0 2e−7");
        assert_eq!(labels(Scale::Log, 300.0, 700.0), "100 1000");
        assert_eq!(labels(Scale::Log, 8e-6, 2e-3), "10^−5 10^−4 10^−3");
        assert_eq!(labels(Scale::Binary, 64.0, 512.0), "64 128 256 512");
        assert_eq!(labels(Scale::Binary, 512.0, 4096.0), "2^9 2^10 2^11 2^12");
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 4096,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_range_gets_two_or_more_short_and_distinct_labels(
            a in proptest::num::f64::ANY,
            other in proptest::num::f64::ANY,
            closeness in 0..24,
            scale in proptest::sample::select(&[Scale::Linear, Scale::Log, Scale::Binary][..]),
        ) {
            let b = if closeness < 18 { a * (1.0 + libm::exp10(-f64::from(closeness))) } else { other };
            let Some((axis, [low, high])) = axis(scale, a, b) else { return Ok(()) };
            prop_assert!(axis.range.start < low && high < axis.range.end);
            prop_assert!(axis.map(&low, (0, 1000)) <= axis.map(&high, (0, 1000)));
            prop_assert!((2..=11).contains(&axis.ticks.len()), "{axis:?}");
            prop_assert!(axis.longest_label() <= 16, "{axis:?}");
            prop_assert!(axis.ticks.windows(2).all(|pair| pair[0].1 != pair[1].1), "{axis:?}");
        }
    }
}
