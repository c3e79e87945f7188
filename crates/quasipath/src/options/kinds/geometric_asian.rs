//! The geometric average of the fixings against the strike. Given the clock, it is lognormal.

use asset_models::Paths;

use crate::options::averages::Shape;
use crate::options::claim::Claim;
use crate::options::{Problem, Right, Rules, Underlying, Unit, Workspace};

/// The log average is `known` plus `share` times that of the fixings to come.
pub(crate) struct GeometricAsian {
    known: f64,
    share: f64,
    /// The average goes as the spot to this power.
    exponent: f64,
}

impl Claim for GeometricAsian {
    fn rules(_: bool) -> Rules {
        Rules { averages: true, ..Rules::USUAL }
    }

    fn new(problem: &Problem) -> Self {
        let share = problem.schedule().future_share();
        Self {
            known: problem.known_average(libm::log),
            share,
            exponent: share + problem.schedule().spot_share(),
        }
    }

    fn unit(&self) -> Unit {
        Unit::Price
    }

    fn reads_average(&self) -> bool {
        true
    }

    fn is_unbounded(&self, problem: &Problem) -> bool {
        problem.terms().right == Right::Call && self.share > 0.0
    }

    fn underlying(&self, problem: &Problem) -> Option<Underlying> {
        let (known, exponent) = (libm::exp(self.known), self.exponent);
        let (mean, at_forwards) = match problem.geometric_power_law(self.share) {
            Some(law) => (known * law.mean(), known * law.level),
            None if self.share == 0.0 => (known, known),
            None => return None,
        };
        Some(Underlying {
            mean: [mean, exponent * mean, exponent * (exponent - 1.0) * mean],
            at_forwards,
            is_sum: false,
        })
    }

    fn direction(&self, problem: &Problem) -> Option<Vec<f64>> {
        Some(problem.schedule().direction())
    }

    fn pay(&self, _: &Paths, space: &mut Workspace, sign: f64, strike: f64, out: &mut [f64]) {
        let payoff = Shape { sign, strike, digital: false };
        space.conditional.pay_on_lognormal(
            space.averages.geometric(self.known, self.share),
            payoff,
            out,
        );
    }

    fn differentiate(
        &self,
        _: &Paths,
        space: &mut Workspace,
        payoff: Shape,
        _: &[f64],
        out: [&mut [f64]; 2],
    ) {
        space.averages.geometric(self.known, self.share).differentiate(payoff, self.exponent, out);
    }

    fn references(&self, problem: &Problem) -> Vec<Option<f64>> {
        let (known, sign) = (libm::exp(self.known), problem.terms().right.sign());
        let law = problem.geometric_power_law(self.share);
        let reference = |&strike: &f64| {
            let payoff = Shape { sign, strike, digital: false };
            if self.share == 0.0 {
                return Some(payoff.pay(known));
            }
            Some(known * law.as_ref()?.mean_payoff(Shape { strike: strike / known, ..payoff })?)
        };
        problem.strikes().iter().map(reference).collect()
    }
}
