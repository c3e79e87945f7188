//! Curves and fixings from a CSV file, as a spreadsheet saves it.

use std::path::PathBuf;

use quasipath_sheets::{
    DateOrder, DecimalMark, Hints, MAX_BYTES, Quantity, When, read_curve, read_fixings,
};

use crate::contract::Fixings;
use crate::text::{open, read_bytes};
use crate::{Contract, Curve, Date, Error, Time};

/// A CSV file of a curve or of fixings, in any usual encoding, separator and spelling. What it
/// leaves open to two readings is refused, until it is settled here.
///
/// ```no_run
/// use quasipath::Sheet;
///
/// let forwards = Sheet::new("strip.csv").day_first(true).forwards()?;
/// # Ok::<(), quasipath::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Sheet {
    path: PathBuf,
    hints: Hints,
}

impl Sheet {
    /// The file at this path. It is read when its contents are asked for.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), hints: Hints::default() }
    }

    /// Says whether 01/02/2027 is in February.
    pub fn day_first(mut self, day_first: bool) -> Self {
        self.hints.date_order =
            Some(if day_first { DateOrder::DayFirst } else { DateOrder::MonthFirst });
        self
    }

    /// Says whether 1,234 is a little more than 1.
    pub fn decimal_comma(mut self, decimal_comma: bool) -> Self {
        self.hints.decimal =
            Some(if decimal_comma { DecimalMark::Comma } else { DecimalMark::Point });
        self
    }

    /// Names the column of the values or prices.
    pub fn column(mut self, heading: impl Into<String>) -> Self {
        self.hints.column = Some(heading.into());
        self
    }

    /// Reads a curve of zero rates.
    ///
    /// # Errors
    /// If the file cannot be read, is too large, or has no single reading as such a curve.
    pub fn rates(&self) -> Result<Curve, Error> {
        self.curve(Quantity::Rate)
    }

    /// Reads a curve of dividend yields.
    ///
    /// # Errors
    /// As for [`rates`](Self::rates).
    pub fn dividends(&self) -> Result<Curve, Error> {
        self.curve(Quantity::Dividend)
    }

    /// Reads a curve of forward prices.
    ///
    /// # Errors
    /// As for [`rates`](Self::rates).
    pub fn forwards(&self) -> Result<Curve, Error> {
        self.curve(Quantity::Forward)
    }

    /// Reads a curve of implied volatilities.
    ///
    /// # Errors
    /// As for [`rates`](Self::rates).
    pub fn volatilities(&self) -> Result<Curve, Error> {
        self.curve(Quantity::Volatility)
    }

    fn curve(&self, quantity: Quantity) -> Result<Curve, Error> {
        let nodes = read_curve(&self.bytes()?, quantity, &self.hints)
            .map_err(|cause| self.refusal(cause))?;
        Ok(Curve::new(
            nodes.iter().map(|node| time(node.when)),
            Vec::from_iter(nodes.iter().map(|node| node.value)),
        ))
    }

    fn bytes(&self) -> Result<Vec<u8>, Error> {
        let bytes = open(&self.path, MAX_BYTES).and_then(|file| read_bytes(file, MAX_BYTES));
        bytes.map_err(|error| self.refusal(error.message()))
    }

    fn refusal(&self, problem: impl std::fmt::Display) -> Error {
        Error::invalid(format!("{:?} {problem}", self.path))
    }
}

fn time(when: When) -> Time {
    match when {
        When::Date(date) => Date(date).into(),
        When::Years(years) => years.into(),
    }
}

impl Contract {
    /// Takes the fixings from the columns `date` or `time`, `price` for those that are past, and
    /// `weight` if there is one.
    ///
    /// # Errors
    /// As for [`Sheet::rates`], and if a fixing has no price though a later one has.
    pub fn fixings_from(self, sheet: &Sheet) -> Result<Self, Error> {
        let rows =
            read_fixings(&sheet.bytes()?, &sheet.hints).map_err(|cause| sheet.refusal(cause))?;
        let prices: Vec<f64> = rows.iter().map_while(|row| row.price).collect();
        if let Some(later) = rows[prices.len()..].iter().find(|row| row.price.is_some()) {
            let gap = &rows[prices.len()];
            return Err(sheet.refusal(format!(
                "has no price for the fixing at {} in line {}, though the later one in line {} has one: \
                 give every past fixing its price, or remove its row",
                time(gap.when), gap.line, later.line
            )));
        }
        let weights: Option<Vec<f64>> = rows.iter().map(|row| row.weight).collect();
        let times = rows.iter().map(|row| time(row.when)).collect();
        Ok(Self {
            fixings: Some(Fixings::Listed { times, prices }),
            weights: weights.or(self.weights),
            ..self
        })
    }
}
