//! The Black-Scholes volatility that gives a price.
//!
//! With x = -|ln(F/K)| and s the volatility times the root of the maturity, the value above the
//! intrinsic one, over sqrt(F K), is
//!
//! ```text
//! b(s) = e^(x/2) Phi(x/s + s/2) - e^(-x/2) Phi(x/s - s/2),    b'(s) = e^(x/2) phi(x/s + s/2).
//! ```
//!
//! The slope is log-concave, and so is its integral b. Newton's method on ln b therefore rises to the
//! root from any start below it, and never passes it.

use std::f64::consts::TAU;

use batch_math::{exp, ln, normal_cdf, normal_pdf, vectorize};

use super::Bounded;
use crate::options::Deal;

/// A price must be this many errors inside its bounds to tell a volatility.
const CLEARANCE: f64 = 10.0;

/// Near the upper bound a step takes only a factor e off the gap, which is 1e-14 or more.
const MAX_STEPS: usize = 64;

/// After a step of this relative size, what is left of the error is below rounding.
const LAST_STEP: f64 = 1e-9;

/// The volatility a year, and a bound on its error from that of the price.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ImpliedVolatility {
    pub(crate) value: f64,
    pub(crate) error: f64,
}

impl ImpliedVolatility {
    /// Of a European option with no barrier. `None` if the price, for all that is known of it, may be
    /// at one of the bounds between which every Black-Scholes price lies.
    pub(crate) fn of(deal: &Deal, strike: f64, price: Bounded) -> Option<Self> {
        let problem = deal.problem();
        let (forward, discount) = (problem.last_forward(), problem.discount());
        let intrinsic = (problem.terms().right.sign() * (forward - strike)).max(0.0);
        let (excess, error) = (price.value / discount - intrinsic, price.error / discount);
        if !(excess > CLEARANCE * error && forward.min(strike) - excess > CLEARANCE * error) {
            return None;
        }
        let (x, unit) = (-libm::log(forward / strike).abs(), forward.sqrt() * strike.sqrt());
        let (deviation, slope) = solve(x, excess / unit)?;
        let root_time = problem.terms().maturity.sqrt();
        // Within the error the slope changes by less than the price's distance from its bounds does,
        // which is a tenth at most.
        Some(Self {
            value: deviation / root_time,
            error: 1.25 * error / (unit * slope * root_time),
        })
    }
}

/// The s at which b(s) = `target`, and the slope there.
fn solve(x: f64, target: f64) -> Option<(f64, f64)> {
    vectorize(
        #[inline(always)]
        || {
            let (ceiling, goal) = (exp(0.5 * x), ln(target));
            // b(s) is below both s / sqrt(2 pi) and exp(-x^2 / 2 s^2).
            let mut s = (TAU.sqrt() * target).max(-x / (-2.0 * goal).sqrt());
            for _ in 0..MAX_STEPS {
                let d = x / s + 0.5 * s;
                let value = ceiling * normal_cdf(d) - normal_cdf(d - s) / ceiling;
                let slope = ceiling * normal_pdf(d);
                let step = (goal - ln(value)) * value / slope;
                s += step;
                // A step back is rounding noise.
                if step <= LAST_STEP * s {
                    return Some((s, slope));
                }
            }
            None
        },
    )
}
