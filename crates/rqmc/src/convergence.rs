//! The error against the number of points, and the power law that fits it.

use crate::error::Error;
use crate::estimate::{Estimate, Interval};
use crate::laws::student;
use crate::moments::Moments;
use crate::run::Run;

/// Runs of a rising number of points.
#[derive(Clone, Debug)]
pub struct Convergence {
    runs: Vec<Run>,
    rates: Vec<Option<Rate>>,
}

/// The least-squares fit of `standard error = scale * points^-exponent`, on log axes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rate {
    /// 0.5 for Monte Carlo, and up to 1.5 for a smooth integrand on a scrambled net.
    pub exponent: f64,
    /// The interval of the exponent over these counts, which need not be its limit.
    pub interval: Interval,
    /// The fitted standard error at one point a replicate.
    pub scale: f64,
}

impl Convergence {
    pub(crate) fn fit(runs: Vec<Run>) -> Result<Self, Error> {
        let first = runs[0].estimate(0);
        let t = student((first.moments.count - 1) as f64, first.design.confidence)?;
        let rates = (0..runs[0].estimates().len()).map(|output| {
            // An error that underflows to 0 has no logarithm.
            let levels = runs.iter().map(|run| run.estimate(output));
            Rate::fit(
                &levels
                    .filter(|level| level.has_variance() && level.std_error() > 0.0)
                    .collect::<Vec<_>>(),
                t,
            )
        });
        Ok(Self { rates: rates.collect(), runs })
    }

    /// One run a count, each with the bits of a plain run of that size.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// An output's rate, if it varies by more than rounding at two counts or more.
    pub fn rate(&self, output: usize) -> Option<Rate> {
        self.rates.get(output).copied().flatten()
    }
}

impl Rate {
    /// The levels share replicates, so the interval comes from leaving out one replicate at a time.
    /// That jackknife misses tails that the sample lacks, so normal theory gives it a floor.
    fn fit(levels: &[&Estimate], t: f64) -> Option<Self> {
        let [first, _, ..] = levels else { return None };
        let x: Vec<f64> = levels.iter().map(|e| libm::log(e.design.points as f64)).collect();
        let y: Vec<f64> = levels.iter().map(|e| libm::log(e.std_error())).collect();
        let (x_mean, y_mean) = (Moments::of(&x).mean, Moments::of(&y).mean);
        let squares: f64 = x.iter().map(|x| (x - x_mean) * (x - x_mean)).sum();
        let weights: Vec<f64> = x.iter().map(|x| (x_mean - x) / squares).collect();
        let exponent: f64 = weights.iter().zip(&y).map(|(w, y)| w * (y - y_mean)).sum();

        let replicates = first.moments.count as f64;
        let mut error = (0.5 / ((replicates - 1.0) * squares)).sqrt();
        if replicates >= 4.0 {
            let changes = (0..first.replicate_means().len()).map(|left_out| {
                weights.iter().zip(levels).map(|(w, e)| w * log_change(e, left_out)).sum()
            });
            let spread = Moments::of(&changes.collect::<Vec<f64>>()).std_dev();
            error = error.max(spread * (replicates - 1.0) / replicates.sqrt());
        }
        let scale = libm::exp(y_mean + exponent * x_mean).min(f64::MAX);
        Some(Self { exponent, interval: Interval::around(exponent, t * error), scale })
    }
}

/// The change in the log of the deviation when one replicate is left out, up to a constant.
fn log_change(estimate: &Estimate, left_out: usize) -> f64 {
    let count = estimate.moments.count as f64;
    let z = (estimate.replicate_means()[left_out] - estimate.mean()) / estimate.moments.std_dev();
    let kept = 1.0 - z * z * count / ((count - 1.0) * (count - 1.0));
    0.5 * libm::log(kept.max(f64::EPSILON))
}
