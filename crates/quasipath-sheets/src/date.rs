//! One cell as a date, in either order of day and month.

use jiff::civil::Date;

use crate::hints::DateOrder;

/// No date is longer, so a long cell costs no more than a short one.
const MAX_LENGTH: usize = 80;

/// Outside these a year is a slip, or of another calendar.
const YEARS: std::ops::RangeInclusive<i16> = 1900..=2299;

/// POSIX puts later two-digit years in the 1900s, which no live contract means.
const LAST_SHORT_YEAR: i16 = 68;

/// In English, German, French, Spanish, Italian, Portuguese and Dutch.
const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février fevrier febrero febbraio fevereiro februari",
    "march märz maerz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
];

const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";

/// Endings of ordinals, and the words between a day and its month.
const FILLERS: [&str; 7] = ["st", "nd", "rd", "th", "er", "of", "de"];

/// A date as it is written. It need not be in the calendar.
#[derive(Clone, Copy)]
pub(crate) enum Spelling {
    /// The year comes first or the month has a name.
    Plain { year: Year, month: i16, day: i16 },
    /// The day and the month, in one order or the other, and then the year.
    YearLast { first: i16, second: i16, year: Year },
}

#[derive(Clone, Copy)]
pub(crate) enum Year {
    Full(i16),
    TwoDigits(i16),
}

#[derive(Clone, Copy)]
enum Field {
    Number { value: i16, digits: usize },
    Month(i16),
}

impl Spelling {
    pub(crate) fn parse(cell: &str) -> Option<Self> {
        use Field::{Month, Number};
        if cell.len() > MAX_LENGTH {
            return None;
        }
        let text = without_time_of_day(cell)?;
        let year = |value, digits| match digits {
            4 => Some(Year::Full(value)),
            2 => Some(Year::TwoDigits(value)),
            _ => None,
        };
        match fields(text)?[..] {
            [Number { value, digits: 4 }, month, Number { value: day, digits: 1 | 2 }] => {
                let (Month(month) | Number { value: month, .. }) = month;
                Some(Self::Plain { year: Year::Full(value), month, day })
            }
            [Number { value: day, digits: 1 | 2 }, Month(month), Number { value, digits }]
            | [Month(month), Number { value: day, digits: 1 | 2 }, Number { value, digits }] => {
                Some(Self::Plain { year: year(value, digits)?, month, day })
            }
            [
                Number { value: first, digits: 1 | 2 },
                Number { value: second, digits: 1 | 2 },
                Number { value, digits },
            ] if text.is_ascii() => {
                Some(Self::YearLast { first, second, year: year(value, digits)? })
            }
            _ => None,
        }
    }

    /// The date, if the calendar has it.
    pub(crate) fn date(self, order: DateOrder) -> Option<Date> {
        match (self, order) {
            (Self::Plain { year, month, day }, _)
            | (Self::YearLast { first: day, second: month, year }, DateOrder::DayFirst)
            | (Self::YearLast { first: month, second: day, year }, DateOrder::MonthFirst) => {
                calendar_date(year, month, day)
            }
        }
    }

    /// The date if three numbers of two digits were the year, the month and the day.
    pub(crate) fn year_first_date(self) -> Option<Date> {
        match self {
            Self::YearLast { first, second, year: Year::TwoDigits(day) } => {
                calendar_date(Year::TwoDigits(first), second, day)
            }
            _ => None,
        }
    }

    pub(crate) fn has_short_year(self) -> bool {
        let (Self::Plain { year, .. } | Self::YearLast { year, .. }) = self;
        matches!(year, Year::TwoDigits(_))
    }
}

fn calendar_date(year: Year, month: i16, day: i16) -> Option<Date> {
    let year = match year {
        Year::Full(year) => YEARS.contains(&year).then_some(year)?,
        Year::TwoDigits(year) => (year <= LAST_SHORT_YEAR).then_some(2000 + year)?,
    };
    Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()
}

/// Whether the cell is a time of day alone, such as 16:30.
pub(crate) fn is_time_of_day(cell: &str) -> bool {
    cell.contains(':') && without_time_of_day(cell) == Some("")
}

/// Drops an ending such as `T16:30:00Z` or ` 4:30 PM`.
fn without_time_of_day(text: &str) -> Option<&str> {
    let Some((before, after)) = text.split_once(':') else { return Some(text) };
    let date = before.trim_end_matches(|c: char| c.is_ascii_digit());
    let has_hour = (1..=2).contains(&(before.len() - date.len()));
    let is_clock = after.starts_with(|c: char| c.is_ascii_digit())
        && after.chars().all(|c| c.is_ascii_alphanumeric() || ":.+- ".contains(c));
    (has_hour && is_clock)
        .then(|| date.strip_suffix(['T', 't']).unwrap_or(date).trim_end_matches([' ', ',']))
}

/// The numbers and months of the text, if it has nothing that a date would not have.
fn fields(text: &str) -> Option<Vec<Field>> {
    if text.len() == 8 && text.bytes().all(|byte| byte.is_ascii_digit()) {
        let is_recent = text.starts_with("19") || text.starts_with("20") || text.starts_with("21");
        let parts = [&text[..4], &text[4..6], &text[6..]];
        return is_recent.then(|| parts.into_iter().map(number).collect())?;
    }
    // A comma belongs only in a date with words, and never at its end.
    let has_words = text.contains(char::is_alphabetic) && !text.ends_with(',');
    let is_gap = |c| "-/. ‐‑–年月日년월일".contains(c) || has_words && c == ',';
    let mut rest = text.starts_with(char::is_alphanumeric).then_some(text)?;
    let mut fields = Vec::new();
    while let Some(first) = rest.chars().next() {
        let continues = |c: char| match first {
            '0'..='9' => c.is_ascii_digit(),
            _ => c.is_alphabetic() && !is_gap(c),
        };
        let (token, after) = rest.split_at(rest.find(|c| !continues(c)).unwrap_or(rest.len()));
        if first.is_ascii_digit() {
            fields.push(number(token)?);
        } else {
            let word = token.to_lowercase();
            if !FILLERS.contains(&word.as_str()) && !abbreviates(&word, WEEKDAYS) {
                fields.push(month(&word)?);
            }
        }
        rest = after.trim_start_matches(is_gap);
    }
    Some(fields)
}

fn number(digits: &str) -> Option<Field> {
    Some(Field::Number { value: digits.parse().ok()?, digits: digits.len() })
}

/// The one month that the word abbreviates.
fn month(word: &str) -> Option<Field> {
    let mut months = (1..).zip(MONTHS).filter(|(_, names)| abbreviates(word, names));
    let (month, _) = months.next()?;
    months.next().is_none().then_some(Field::Month(month))
}

fn abbreviates(word: &str, names: &str) -> bool {
    word.chars().count() >= 3 && names.split(' ').any(|name| name.starts_with(word))
}
