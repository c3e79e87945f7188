//! The beta law, and the shapes at which it has a closed form.

mod general;

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, LN_2};
use std::fmt;

pub(crate) use general::GeneralBeta;

use crate::error::{Error, require};
use crate::law::{Tails, implement_law};
use crate::special::{Scaled, Shares, Side, Tail};

/// The beta law, whose density is x^(a - 1) (1 - x)^(b - 1) / B(a, b).
///
/// ```
/// use inverse_dists::{Beta, Law};
///
/// // The quantile rounds to 1, and its complement is still accurate.
/// let (x, rest) = Beta::new(1.0, 0.01)?.shares(0.5);
/// assert_eq!(x, 1.0);
/// assert!((rest * (1u128 << 100) as f64 - 1.0).abs() < 1e-13);
/// # Ok::<(), inverse_dists::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq)]
pub struct Beta(Form);

#[derive(Clone, Copy, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "a law is `Copy`, and making one allocates nothing")]
enum Form {
    /// Both shapes are 1.
    Uniform,
    /// One shape is 1. The tail on `side` is the distance from that end to the power `shape`.
    Power {
        side: Side,
        shape: f64,
    },
    /// Both shapes are 1/2. At a distance d from its end, either tail is asin(sqrt d) 2 / pi.
    Arcsine,
    General(GeneralBeta),
}

pub(crate) fn check_shapes(a: f64, b: f64) -> Result<(), Error> {
    [("shape a", a), ("shape b", b)].into_iter().try_for_each(|(name, shape)| {
        require((1e-20..=1e20).contains(&shape), "beta", name, shape, "from 1e-20 to 1e20")
    })
}

impl Beta {
    /// The law with these shapes.
    ///
    /// # Errors
    /// Unless both shapes are from 1e-20 to 1e20.
    #[inline]
    pub fn new(a: f64, b: f64) -> Result<Self, Error> {
        check_shapes(a, b)?;
        Ok(Self(match (a, b) {
            (1.0, 1.0) => Form::Uniform,
            (shape, 1.0) => Form::Power { side: Side::Lower, shape },
            (1.0, shape) => Form::Power { side: Side::Upper, shape },
            (0.5, 0.5) => Form::Arcsine,
            _ => Form::General(GeneralBeta::new(a, b)),
        }))
    }

    /// The shapes (a, b).
    pub fn shapes(&self) -> (f64, f64) {
        match &self.0 {
            Form::Uniform => (1.0, 1.0),
            &Form::Power { side: Side::Lower, shape } => (shape, 1.0),
            &Form::Power { side: Side::Upper, shape } => (1.0, shape),
            Form::Arcsine => (0.5, 0.5),
            Form::General(law) => law.shapes(),
        }
    }

    /// The quantile x of `u`, and 1 - x, each with relative accuracy.
    pub fn shares(&self, u: f64) -> (f64, f64) {
        let Shares { x, y } = Shares::of_probability(u, |target| self.solve_shares(target));
        (x, y)
    }

    fn solve_shares(&self, target: Tail) -> Shares {
        let mass = target.mass.factor;
        match &self.0 {
            Form::Uniform => Shares::from_end(target.side, mass),
            &Form::Power { side, shape } => {
                let log =
                    if side == target.side { libm::log(mass) } else { libm::log1p(-mass) } / shape;
                if log < -LN_2 {
                    Shares::from_end(side, libm::exp(log))
                } else {
                    Shares::from_end(side.opposite(), -libm::expm1(log))
                }
            }
            Form::Arcsine => {
                let sine = libm::sin(FRAC_PI_2 * mass);
                // The median must not depend on the side from which it is reached.
                Shares::from_end(target.side, if mass == 0.5 { 0.5 } else { sine * sine })
            }
            Form::General(law) => law.solve(target),
        }
    }

    /// One tail at an x inside the interval.
    fn tail(&self, x: f64) -> Tail {
        let (near, distance) = if x <= 0.5 { (Side::Lower, x) } else { (Side::Upper, 1.0 - x) };
        match &self.0 {
            Form::Uniform => Tail { side: near, mass: distance.into() },
            &Form::Power { side, shape } => {
                let log = if side == near { libm::log(distance) } else { libm::log1p(-distance) };
                Tail { side, mass: Scaled { factor: 1.0, log: shape * log } }
            }
            Form::Arcsine => {
                Tail { side: near, mass: (FRAC_2_PI * libm::asin(distance.sqrt())).into() }
            }
            Form::General(law) => law.tail(x),
        }
    }
}

impl Tails for Beta {
    fn support(&self) -> (f64, f64) {
        (0.0, 1.0)
    }

    fn probability(&self, side: Side, x: f64) -> f64 {
        if x.is_nan() {
            x
        } else if x > 0.0 && x < 1.0 {
            self.tail(x).on(side).value()
        } else {
            f64::from((x > 0.0) == (side == Side::Lower))
        }
    }

    fn solve(&self, target: Tail) -> f64 {
        self.solve_shares(target).x
    }

    fn moments(&self) -> (f64, f64) {
        let (a, b) = self.shapes();
        (a / (a + b), a * b / ((a + b) * (a + b) * (a + b + 1.0)))
    }
}

implement_law!(Beta);

impl fmt::Debug for Beta {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (a, b) = self.shapes();
        f.debug_struct("Beta").field("a", &a).field("b", &b).finish()
    }
}
