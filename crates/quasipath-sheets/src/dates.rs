//! A column of dates, with one order of day and month.

use jiff::Span;
use jiff::civil::{Date, date};

use crate::cell::Cell;
use crate::date::Spelling;
use crate::error::Error;
use crate::hints::DateOrder::{self, DayFirst, MonthFirst};
use crate::table::Column;

/// Day 0 of a spreadsheet's serial numbers, for every date after February 1900.
const EPOCH: Date = date(1899, 12, 30);
/// From 1954 to 2119. Other numbers are more likely counts or years than dates.
const SERIALS: std::ops::RangeInclusive<i32> = 20_000..=80_000;

/// A date for every row.
pub(crate) fn read(column: Column<'_>, stated: Option<DateOrder>) -> Result<Vec<Date>, Error> {
    let spellings = column.cells().map(|cell| Ok((cell, spelling(column, cell)?)));
    let spellings = spellings.collect::<Result<Vec<_>, Error>>()?;
    // The dates, or the first cell that is none in this order.
    let reading = |order| -> Result<Vec<Date>, Cell<'_>> {
        spellings.iter().map(|(cell, spelling)| spelling.date(order).ok_or(*cell)).collect()
    };
    if let Some(order) = stated {
        let key = if order == DayFirst { "dmy" } else { "mdy" };
        return reading(order).map_err(|cell| {
            Error::new(format!(
                "has {cell}, which is no date with date_order = \"{key}\"; correct the cell or \
                 `date_order`"
            ))
        });
    }
    let dates = match (reading(DayFirst), reading(MonthFirst)) {
        (Ok(dates), Ok(others)) => {
            if let Some(i) = (0..dates.len()).find(|&i| dates[i] != others[i]) {
                return Err(Error::new(format!(
                    "has {}, which could be {} or {}; write date_order = \"dmy\" (day first) or \
                     date_order = \"mdy\" (month first) beside `file`",
                    spellings[i].0,
                    in_words(dates[i]),
                    in_words(others[i])
                )));
            }
            dates
        }
        (Ok(dates), Err(_)) | (Err(_), Ok(dates)) => dates,
        (Err(month_first), Err(day_first)) => {
            return Err(Error::new(format!(
                "has {day_first} with the day first, but {month_first} with the month first; \
                 write every date in one order, such as 2026-12-21"
            )));
        }
    };
    refuse_year_first(&spellings, &dates)?;
    Ok(dates)
}

/// A date for every row, from the numbers that a spreadsheet keeps for them.
pub(crate) fn read_serials(column: Column<'_>) -> Result<Vec<Date>, Error> {
    let read = |cell: Cell<'_>| {
        from_serial(cell.text).ok_or_else(|| {
            Error::new(format!(
                "has {cell}, but {column} holds a spreadsheet's serial numbers of dates; write \
                 every date in one way, or delete the row"
            ))
        })
    };
    column.cells().map(read).collect()
}

/// The date of a serial number, whose fraction is the time of day.
pub(crate) fn from_serial(text: &str) -> Option<Date> {
    let (days, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    let days = days.parse().ok().filter(|days| SERIALS.contains(days))?;
    let is_number = fraction.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| EPOCH.checked_add(Span::new().days::<i32>(days)).ok())?
}

/// A spelling that is a date in at least one order.
fn spelling(column: Column<'_>, cell: Cell<'_>) -> Result<Spelling, Error> {
    let Some(spelling) = Spelling::parse(cell.text) else {
        return Err(Error::new(format!(
            "has {cell}, but {column} must hold dates; write a day, month and year such as \
             2026-12-21, or delete the row"
        )));
    };
    if spelling.date(DayFirst).or(spelling.date(MonthFirst)).is_some() {
        return Ok(spelling);
    }
    Err(Error::new(if spelling.has_short_year() {
        format!("has {cell}, which is no date from 2000 to 2068; write it in full, as 2026-12-21")
    } else {
        format!("has {cell}, which is no date from 1900 to 2299; correct it")
    }))
}

/// 26/12/21 may have its year first. Taking days for years scatters a column over decades, so
/// that reading is ruled out only if it spreads the dates wider than `dates` are spread.
fn refuse_year_first(spellings: &[(Cell<'_>, Spelling)], dates: &[Date]) -> Result<(), Error> {
    let others: Option<Vec<Date>> = spellings.iter().map(|(_, s)| s.year_first_date()).collect();
    let spread = |dates: &[Date]| Some(dates.iter().max()?.duration_since(*dates.iter().min()?));
    if let Some(others) = others
        && spread(&others) <= spread(dates)
        && let Some(i) = (0..dates.len()).find(|&i| dates[i] != others[i])
    {
        return Err(Error::new(format!(
            "has {}, which could be {} or {}; write the years with four digits or, if the year \
             comes last, date_order = \"dmy\" or date_order = \"mdy\" beside `file`",
            spellings[i].0,
            in_words(dates[i]),
            in_words(others[i])
        )));
    }
    Ok(())
}

fn in_words(date: Date) -> String {
    date.strftime("%-d %B %Y").to_string()
}
