//! One cell as a number, under either decimal mark.

use crate::hints::DecimalMark;

/// No number is longer, so a long cell costs no more than a short one.
const MAX_LENGTH: usize = 100;

/// Where one ends or starts another, the longer comes first.
const CURRENCIES: [&str; 44] = [
    "US$", "AU$", "CA$", "HK$", "NZ$", "A$", "C$", "R$", "S$", "$", "€", "£", "¥", "￥", "₹", "₩",
    "₽", "₺", "₪", "元", "円", "zł", "Kč", "kr.", "kr", "USD", "EUR", "GBP", "JPY", "CHF", "CAD",
    "AUD", "NZD", "CNY", "HKD", "SGD", "INR", "KRW", "SEK", "NOK", "DKK", "PLN", "BRL", "ZAR",
];

/// What a number counts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scale {
    Units,
    Percent,
    BasisPoints,
}

/// A number as it is written, before its decimal mark is known.
pub(crate) struct Numeral<'a> {
    negative: bool,
    /// With their decimal mark and thousands separators.
    digits: &'a str,
    exponent: Option<i16>,
    pub(crate) scale: Scale,
    pub(crate) currency: Option<&'static str>,
}

impl<'a> Numeral<'a> {
    pub(crate) fn parse(cell: &'a str) -> Option<Self> {
        if cell.len() > MAX_LENGTH || !cell.contains(|c: char| c.is_ascii_digit()) {
            return None;
        }
        // The sign may stand on either side of a currency: -$5, $-5, ($5) and $(5).
        let (outer_sign, rest) = split_sign(cell);
        let (currency, rest) = split_currency(rest);
        let (inner_sign, rest) = split_sign(rest);
        let (scale, rest) = split_scale(rest);
        let (digits, exponent) = match rest.split_once(['e', 'E']) {
            Some((digits, exponent)) => (digits, Some(exponent.parse().ok()?)),
            None => (rest, None),
        };
        let negative = outer_sign || inner_sign;
        let numeral = Self { negative, digits, exponent, scale, currency };
        let readable = numeral.allows(DecimalMark::Point) || numeral.allows(DecimalMark::Comma);
        (readable && !(outer_sign && inner_sign)).then_some(numeral)
    }

    /// Whether it is a number under this mark.
    pub(crate) fn allows(&self, mark: DecimalMark) -> bool {
        self.parts(mark).is_some()
    }

    /// Whether it is one number under a decimal point and another under a decimal comma.
    pub(crate) fn is_ambiguous(&self) -> bool {
        self.digits.contains(['.', ','])
            && self.allows(DecimalMark::Point)
            && self.allows(DecimalMark::Comma)
    }

    /// The nearest `f64`. The scale moves the exponent, so 3.8% is rounded once, as 0.038 is.
    pub(crate) fn value(&self, mark: DecimalMark, scale: Scale) -> Option<f64> {
        let (whole, fraction) = self.parts(mark)?;
        let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
        let places = match scale {
            Scale::Units => 0,
            Scale::Percent => 2,
            Scale::BasisPoints => 4,
        };
        let exponent = i32::from(self.exponent.unwrap_or(0)) - places;
        let size: f64 = format!("0{whole}.{fraction}e{exponent}").parse().ok()?;
        size.is_finite().then_some(if self.negative { -size } else { size })
    }

    /// The whole part and the fraction.
    fn parts(&self, mark: DecimalMark) -> Option<(&'a str, &'a str)> {
        let (decimal, thousands) = match mark {
            DecimalMark::Point => ('.', ','),
            DecimalMark::Comma => (',', '.'),
        };
        let (whole, fraction) = self.digits.split_once(decimal).unwrap_or((self.digits, ""));
        // Nobody groups the thousands of a mantissa or a percentage.
        let may_group = self.exponent.is_none() && self.scale != Scale::Percent;
        let grouped = || [thousands, ' ', '\'', '’'].into_iter().any(|c| is_grouped(whole, c));
        let valid = (all_digits(whole) || may_group && grouped()) && all_digits(fraction);
        (valid && whole.len() + fraction.len() > 0).then_some((whole, fraction))
    }
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// 1,234,567, or 12,34,567 as in India.
fn is_grouped(whole: &str, separator: char) -> bool {
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else { return false };
    let groups_of = |size| first.len() <= size && middle.iter().all(|group| group.len() == size);
    groups.iter().all(|group| all_digits(group))
        && first.starts_with(|c| c != '0')
        && last.len() == 3
        && (groups_of(3) || separator == ',' && groups_of(2))
}

/// Whether it is negative, as -5, (5) and 5- are, and the rest.
fn split_sign(text: &str) -> (bool, &str) {
    let bracketed = || text.strip_prefix('(')?.strip_suffix(')');
    match text.strip_prefix(['-', '−', '–']).or_else(bracketed).or_else(|| text.strip_suffix('-'))
    {
        Some(rest) => (true, rest.trim()),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn split_currency(text: &str) -> (Option<&'static str>, &str) {
    if text.is_ascii() && !text.contains(|c: char| c == '$' || c.is_ascii_alphabetic()) {
        return (None, text);
    }
    let split = |currency| {
        let rest = text.strip_prefix(currency).or_else(|| text.strip_suffix(currency))?;
        Some((Some(currency), rest.trim()))
    };
    CURRENCIES.into_iter().find_map(split).unwrap_or((None, text))
}

fn split_scale(text: &str) -> (Scale, &str) {
    [("%", Scale::Percent), ("bp", Scale::BasisPoints), ("bps", Scale::BasisPoints)]
        .into_iter()
        .find_map(|(suffix, scale)| Some((scale, text.strip_suffix(suffix)?.trim_end())))
        .unwrap_or((Scale::Units, text))
}
