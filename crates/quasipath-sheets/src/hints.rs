//! What a user may say about a sheet that could be read two ways.

/// The order of the day and the month in a date such as 01/02/2027.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// 1 February: `date_order = "dmy"`.
    DayFirst,
    /// 2 January: `date_order = "mdy"`.
    MonthFirst,
}

/// What stands between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// 1,234.5: `decimal = "."`.
    Point,
    /// 1.234,5: `decimal = ","`.
    Comma,
}

/// The keys beside `file` in a study. A sheet that contradicts one is refused.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// The order of dates whose year comes last.
    pub date_order: Option<DateOrder>,
    /// The decimal mark of every number.
    pub decimal: Option<DecimalMark>,
    /// The heading of the prices or the curve's values.
    pub column: Option<String>,
}
