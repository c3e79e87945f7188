//! What a call or a put is written on, in the terms that the reference engines know.

/// The level that an option compares with its strike, which is 0 if it has none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Observable {
    /// The price at the last date.
    LastPrice,
    /// The arithmetic average of the fixings.
    Average,
    /// The highest or the lowest fixing.
    Extreme,
    /// The last price less that extreme.
    LastLessExtreme,
    /// The last price less the average.
    LastLessAverage,
}
