//! `reference`: prices with no simulation.

use super::Context;
use crate::options::{Bounded, Effort, ImpliedVolatility};
use crate::plan::{Plan, timed};
use crate::report::{Reference, ReferenceTiming};
use crate::{Error, OptionKind, Report, Stage, Study, Time, Warning, WarningCode};

/// The error to reach where the study names none, as a share of the spot, or of a digital's payment.
const DEFAULT_TOLERANCE: f64 = 1e-8;

/// A simulation soon has an error below this share of the price.
const ROUGH: f64 = 1e-4;

pub(super) fn reference(study: &Study, context: &mut Context) -> Result<Report<Reference>, Error> {
    context.report(Stage::Reference, 0, 0)?;
    study.reference()
}

impl Study {
    /// Prices the option with no simulation, to within the study's tolerance, and bounds the error.
    /// Its methods and Greeks are left out, with a warning.
    ///
    /// ```
    /// let report = quasipath::Study::example("cir-bond")?.reference()?;
    /// let price = report.results()[0];
    /// assert!(price.error() < 1e-9 && price.engine() == quasipath::Engine::ClosedForm);
    /// # Ok::<(), quasipath::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the study is refused, or no engine takes its option under its model.
    pub fn reference(&self) -> Result<Report<Reference>, Error> {
        let bare =
            Self { greeks: Vec::new(), methods: Vec::new(), fitted: Vec::new(), ..self.clone() };
        let mut plan = Plan::new(&bare)?;
        plan.study.methods.clear();
        plan.warnings.extend(self.unused_keys());

        let (deal, strikes) = (&plan.deal, plan.strikes());
        let tolerance = self.sampling.tolerance.unwrap_or(DEFAULT_TOLERANCE * deal.scale());
        let mut effort = Effort::new(tolerance, f64::INFINITY);
        let (outcomes, cpu_seconds) = timed(|| deal.true_prices(&mut effort));
        let is_quoted_by_volatility = self.is_quoted_by_volatility();
        let result = |strike: Option<f64>, price: Bounded| {
            let implied = strike.filter(|_| is_quoted_by_volatility);
            let implied = implied.and_then(|strike| ImpliedVolatility::of(deal, strike, price));
            Reference {
                strike,
                reference: price.value,
                error: price.error,
                engine: price.engine,
                tolerance_met: price.error <= tolerance,
                implied_volatility: implied.map(|it| it.value),
                implied_volatility_error: implied.map(|it| it.error),
                timing: ReferenceTiming { cpu_seconds },
            }
        };
        let has_some = outcomes.iter().any(Result::is_ok);
        let results = strikes.into_iter().zip(outcomes).map(|(strike, outcome)| match outcome {
            Ok(price) => Ok(result(strike, price)),
            Err(lacking) => Err(no_engine(lacking, strike.filter(|_| has_some))),
        });
        let results = results.collect::<Result<Vec<_>, _>>()?;
        plan.warnings.extend(unmet_tolerance(&results, tolerance, effort.shortfall));
        Ok(Report::new("reference", plan.study, results, plan.warnings))
    }

    fn unused_keys(&self) -> impl Iterator<Item = Warning> {
        let unused = [
            (!self.greeks.is_empty(), "greeks", "reference gives prices alone; run gives Greeks"),
            (!self.methods.is_empty(), "method", "reference simulates nothing; run uses methods"),
        ];
        unused.into_iter().filter(|it| it.0).map(|(_, key, reason)| Warning::ignored(key, reason))
    }

    /// Whether its prices have implied volatilities.
    #[doc(hidden)]
    pub fn is_quoted_by_volatility(&self) -> bool {
        self.contract.kind == OptionKind::European && self.contract.barrier.is_empty()
    }

    /// Whether its reference prices may take more than a moment.
    #[doc(hidden)]
    pub fn may_need_recursion(&self) -> bool {
        self.contract.fixings.is_some() || !self.contract.barrier.is_empty()
    }

    /// The same option at another maturity, or at other strikes. Without those it may have one only.
    #[doc(hidden)]
    pub fn at(&self, maturity: Option<Time>, strikes: Option<Vec<f64>>) -> Result<Self, Error> {
        if strikes.is_none() && self.contract.strikes.len() > 1 {
            return Err(Error::input(
                "option.strike",
                "is a list; with maturities, give it as strikes",
            ));
        }
        let mut study = self.clone();
        study.contract.maturity = maturity.unwrap_or(self.contract.maturity);
        study.contract.strikes = strikes.unwrap_or(study.contract.strikes);
        Ok(study)
    }
}

fn no_engine(lacking: &str, strike: Option<f64>) -> Error {
    let at = strike.map(|strike| format!(" at strike {strike:?}")).unwrap_or_default();
    let problem = format!(
        "has no reference price{at}: there is no engine for {lacking}; use run, which simulates it"
    );
    Error::input("option", problem)
}

fn unmet_tolerance(
    results: &[Reference],
    tolerance: f64,
    cause: Option<String>,
) -> Option<Warning> {
    let unmet = results.iter().filter(|it| !it.tolerance_met);
    let worst = unmet.max_by(|a, b| a.error.total_cmp(&b.error))?;
    let at = worst.strike.filter(|_| results.len() > 1);
    let at = at.map(|strike| format!(" at strike {strike:?}")).unwrap_or_default();
    let cause = cause.unwrap_or_else(|| "rounding allows no less".to_owned());
    let is_rough = worst.error > ROUGH * worst.reference.abs() && !worst.engine.is_direct();
    let advice = if is_rough { "; run may give a better price" } else { "" };
    let text = format!(
        "the error{at} may be {:.1e}, for a tolerance of {tolerance:.1e}: {cause}{advice}",
        worst.error
    );
    Some(Warning::new(WarningCode::ToleranceNotMet, text).at("sampling.tolerance"))
}
