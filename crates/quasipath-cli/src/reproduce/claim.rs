//! A published figure, and the experiment that computes it again.

use quasipath::{
    Contract, Control, Estimator, Market, Method, Model, Ordering, PointSetKind, Randomization,
};

use super::records::{Record, parse};
use super::rule::{Band, Quantity};
use crate::failure::Failure;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Size {
    Quick,
    Full,
}

impl Size {
    pub(super) fn pick<T>(self, quick: T, full: T) -> T {
        if self == Self::Quick { quick } else { full }
    }
}

/// A figure from a paper or an independent computation. All but `text` is on its quantity's scale.
#[derive(Clone)]
pub(super) struct Quote {
    pub(super) text: String,
    pub(super) centre: f64,
    pub(super) rounding: f64,
    /// Its standard error or, for a fit statistic, the unit of its critical values.
    pub(super) noise: f64,
}

impl Quote {
    /// A number that is rounded to its last printed digit.
    pub(super) fn new(quantity: Quantity, text: &str, noise: f64) -> Result<Self, Failure> {
        let decimals = text.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let (value, half) = (parse(text)?, 0.5 / libm::exp10(decimals as f64));
        let centre = quantity.scale(value);
        let rounding = if value.is_finite() { quantity.scale(value + half) - centre } else { 0.0 };
        Ok(Self { text: text.to_owned(), centre, rounding, noise })
    }

    /// The figure in this column, if any, with its standard error in `<column>_error`, if any.
    pub(super) fn read(
        quantity: Quantity,
        record: &Record,
        column: &str,
    ) -> Result<Option<Self>, Failure> {
        let noise = record.get(&format!("{column}_error")).map_or(Ok(0.0), parse)?;
        record.get(column).map(|text| Self::new(quantity, text, noise)).transpose()
    }

    pub(super) fn band(&self, critical_value: f64) -> Band {
        Band { rounding: self.rounding, ..Band::new(self.centre, critical_value * self.noise) }
    }
}

/// How a figure is computed.
#[derive(Clone, PartialEq)]
pub(super) enum Work {
    /// It is known at once, from the exact law.
    Value(f64),
    /// The reference price, which comes with the smallest of runs.
    Formula(Method),
    /// The run grows until its rows are sharp enough, or it has this many paths.
    Price {
        method: Method,
        most_paths: u64,
    },
    Vrf {
        method: Method,
        replicates: u64,
        baseline_paths: u64,
    },
    /// Its quadratic statistics are scaled to a sample of the published size.
    Fit {
        method: Method,
        paths: u64,
        published_paths: f64,
    },
}

/// An option, but for its strike.
#[derive(Clone, PartialEq)]
pub(super) struct Subject {
    pub(super) model: Model,
    pub(super) market: Option<Market>,
    pub(super) contract: Contract,
}

impl Subject {
    /// The model's scheme of this name, with this many steps from one fixing to the next.
    pub(super) fn method(&self, scheme: &str, steps: usize) -> Result<Method, Failure> {
        Ok(Method::new().scheme(self.model.kind().scheme(scheme)?).steps(steps))
    }

    /// The work for its reference price.
    pub(super) fn formula(&self) -> Result<Work, Failure> {
        Ok(Work::Formula(self.method("euler", 64)?.estimator(Estimator::Plain)))
    }

    /// A scheme with all the variance reduction that keeps its bias, as a control would not.
    pub(super) fn bias_method(
        &self,
        scheme: &str,
        steps: usize,
        ordering: Ordering,
    ) -> Result<Method, Failure> {
        let is_bond = self.model.kind().is_short_rate();
        // Owen's scramble has the lightest tails, and these intervals reach far into them.
        Ok((self.method(scheme, steps)?.ordering(ordering))
            .estimator(if is_bond { Estimator::Plain } else { Estimator::Conditional })
            .control(Control::None)
            .point_set(PointSetKind::Sobol)
            .randomize(Randomization::Owen))
    }
}

/// One row. Those with the same subject and work share their paths.
#[derive(Clone)]
pub(super) struct Claim {
    pub(super) table: &'static str,
    pub(super) case: String,
    pub(super) method: String,
    pub(super) quantity: Quantity,
    pub(super) published: Quote,
    pub(super) verified: Option<Quote>,
    /// Why the published figure is wrong, if it is known to be.
    pub(super) erratum: Option<&'static str>,
    pub(super) subject: Subject,
    pub(super) strike: Option<f64>,
    /// The price that a bias is measured from, if not the reference price.
    pub(super) base: Option<f64>,
    /// The exact mean and standard deviation that a sample's mean is measured against.
    pub(super) law: Option<[f64; 2]>,
    pub(super) work: Work,
}

/// What the rows about one option in one table have in common.
pub(super) struct Case {
    pub(super) table: &'static str,
    pub(super) name: String,
    pub(super) subject: Subject,
    pub(super) strike: Option<f64>,
}

impl Case {
    pub(super) fn claim(
        &self,
        method: impl Into<String>,
        quantity: Quantity,
        published: Quote,
        work: Work,
    ) -> Claim {
        Claim {
            table: self.table,
            case: self.name.clone(),
            method: method.into(),
            quantity,
            published,
            verified: None,
            erratum: None,
            subject: self.subject.clone(),
            strike: self.strike,
            base: None,
            law: None,
            work,
        }
    }

    /// The row for a record's column, with the columns that add `_error`, `_verified` and
    /// `_erratum` to its name where it has them.
    pub(super) fn read(
        &self,
        method: impl Into<String>,
        quantity: Quantity,
        (record, column): (&Record, &str),
        work: Work,
    ) -> Result<Claim, Failure> {
        let missing = || Failure::Other(format!("a built-in table has no {column}"));
        let published = Quote::read(quantity, record, column)?.ok_or_else(missing)?;
        Ok(Claim {
            verified: Quote::read(quantity, record, &format!("{column}_verified"))?,
            erratum: record.get(&format!("{column}_erratum")),
            ..self.claim(method, quantity, published, work)
        })
    }
}

impl Claim {
    /// How many of its comparisons can fail by chance.
    pub(super) fn comparisons(&self) -> usize {
        match self.work {
            Work::Value(_) | Work::Formula(_) => 0,
            _ => usize::from(self.erratum.is_none()) + usize::from(self.verified.is_some()),
        }
    }

    /// Sets the published figure's standard error, where the paper prints none.
    pub(super) fn with_noise(mut self, noise: f64) -> Self {
        self.published.noise = noise;
        self
    }
}

/// Such as "qe, 1 step".
pub(super) fn counted(scheme: &str, count: usize, what: &str) -> String {
    format!("{scheme}, {count} {what}{}", if count == 1 { "" } else { "s" })
}
