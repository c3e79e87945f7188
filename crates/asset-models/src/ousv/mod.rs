//! The Ornstein-Uhlenbeck stochastic volatility model (Schöbel and Zhu, 1999).

mod accuracy;
mod bias;
mod euler;
mod kl;
mod tails;

use batch_math::lanes;
use path_builders::{Ordering, TimeGrid};

use crate::model::Dynamics;
use crate::parameter::{CORRELATION, Parameter, REVERSION, Role};
use crate::scheme::SchemeEntry;
use crate::{Design, Discretization, Error, Factor, Increments};

const SIGMA0: Parameter = Parameter::new("sigma0", -100.0, 100.0)
    .with_role(Role::Volatility)
    .as_initial_state()
    .with_other_names(&["vol", "volatility", "v0"]);
const THETA: Parameter = Parameter::new("theta", -100.0, 100.0).with_role(Role::Volatility);
const XI: Parameter =
    Parameter::new("xi", 0.0, 100.0).with_other_names(&["eta", "vol_of_vol", "volvol"]);

/// A price whose volatility follows d sigma = kappa (theta - sigma) dt + xi dW, driven with
/// correlation `rho`. The volatility is Gaussian and may be negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ousv {
    pub(crate) sigma0: f64,
    pub(crate) kappa: f64,
    pub(crate) theta: f64,
    pub(crate) xi: f64,
    pub(crate) rho: f64,
}

impl Ousv {
    /// The model with |sigma0|, |theta| and xi up to 100, kappa from 0 to 1000 and |rho| up to 1.
    pub fn new(sigma0: f64, kappa: f64, theta: f64, xi: f64, rho: f64) -> Result<Self, Error> {
        Ok(Self {
            sigma0: SIGMA0.check(sigma0)?,
            kappa: REVERSION.check(kappa)?,
            theta: THETA.check(theta)?,
            xi: XI.check(xi)?,
            rho: CORRELATION.check(rho)?,
        })
    }

    /// The fewest steps a date with kappa h at most `reversion`, or the most that a grid can hold.
    fn fewest_steps(&self, dates: &TimeGrid, reversion: f64) -> usize {
        let steps = (self.kappa * dates.longest_step() / reversion).ceil() as usize;
        steps.clamp(1, TimeGrid::MAX_DATES / dates.len())
    }

    /// The grid of a scheme's steps, if kappa h is at most `reversion` on all of them.
    fn refine(&self, dates: &TimeGrid, steps: usize, reversion: f64) -> Result<TimeGrid, Error> {
        let needed = (self.kappa * dates.longest_step() / reversion).ceil();
        if (steps as f64) < needed {
            let problem = format!(
                "is {steps}, but must be at least {needed}: in this scheme kappa times the length \
                 of a step may be at most {reversion}"
            );
            return Err(Error::setting("steps", problem));
        }
        Ok(dates.refine(steps)?)
    }

    /// Turns the integrals of sigma dB and sigma^2 dt since the last date, held in `drift` and
    /// `clock`, into the scheme's outputs. `x` is sigma - theta.
    fn close_date(&self, date: usize, x: &[f64], out: &mut Increments) {
        let Self { theta, rho, .. } = *self;
        if let Some(state) = &mut out.state {
            lanes!(mut sigma = state[date], x => *sigma = theta + x);
        }
        if let Some(integral) = &mut out.integrated_variance {
            lanes!(mut kept = integral[date], variance = out.clock[date] => *kept = variance.max(0.0));
        }
        // A short series can give a negative integral. Only the clock needs it raised to 0.
        let (shared, own) = (rho * rho, (1.0 - rho) * (1.0 + rho));
        lanes!(mut drift = out.drift[date], mut clock = out.clock[date] => {
            let variance = *clock;
            *clock = own * variance.max(0.0);
            *drift = rho.mul_add(*drift, -0.5 * shared.mul_add(variance, *clock));
        });
    }
}

/// What both schemes offer.
fn design(factors: Vec<Factor>, ordering: Ordering) -> Design {
    Design::new(factors).with_clock(ordering, 0).with_state("volatility").with_integrated_variance()
}

impl Dynamics for Ousv {
    const KIND: &'static str = "ousv";
    const PARAMETERS: &'static [Parameter] = &[SIGMA0, REVERSION, THETA, XI, CORRELATION];
    const SCHEMES: &'static [SchemeEntry<Self>] = &[kl::KL, euler::EULER];

    fn from_values(values: &[f64]) -> Result<Self, Error> {
        Self::new(values[0], values[1], values[2], values[3], values[4])
    }

    fn values(&self) -> Vec<f64> {
        vec![self.sigma0, self.kappa, self.theta, self.xi, self.rho]
    }

    fn candidates(&self, dates: &TimeGrid, bias: f64) -> Vec<Discretization> {
        Self::candidates(self, dates, bias)
    }

    fn bias(&self, settings: &Discretization, dates: &TimeGrid) -> Option<f64> {
        Self::bias(self, settings, dates)
    }
}
