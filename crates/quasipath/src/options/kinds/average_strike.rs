//! The price at maturity against the arithmetic average of the fixings.

use asset_models::Paths;
use batch_math::lanes;

use crate::options::claim::Claim;
use crate::options::reference::Observable;
use crate::options::{Problem, Rules, Unit, Use, Workspace};

/// The average is `known` plus `share` times that of the fixings to come.
pub(crate) struct AverageStrike {
    known: f64,
    share: f64,
}

impl Claim for AverageStrike {
    fn rules(_: bool) -> Rules {
        Rules { strike: Use::Unused, averages: true, needs_maturity: |_| true, ..Rules::USUAL }
    }

    fn new(problem: &Problem) -> Self {
        Self {
            known: problem.known_average(|price| price),
            share: problem.schedule().future_share(),
        }
    }

    fn observable(&self) -> Option<Observable> {
        Some(Observable::LastLessAverage)
    }

    fn unit(&self) -> Unit {
        Unit::Price
    }

    fn reads_average(&self) -> bool {
        true
    }

    fn is_unbounded(&self, _: &Problem) -> bool {
        true
    }

    fn prepare(&self, _: &Problem, _: &Paths, space: &mut Workspace) {
        let (&Self { known, share }, Workspace { averages, level, .. }) = (self, space);
        lanes!(mut gain = level[0], last = averages.last_price(), mean = averages.arithmetic() => {
            *gain = last - share.mul_add(mean, known);
        });
    }

    fn pay(&self, _: &Paths, space: &mut Workspace, sign: f64, strike: f64, out: &mut [f64]) {
        space.pay_on_level(sign, strike, out);
    }
}
