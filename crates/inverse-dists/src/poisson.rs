//! The Poisson law.

use crate::count::{self, Expansion};
use crate::error::{Error, require};
use crate::law::{Tails, implement_law};
use crate::special::{IncompleteGamma, Side, Tail};

/// The Poisson law: a count with masses e^-mean mean^n / n!.
///
/// ```
/// use inverse_dists::{Law, Poisson};
///
/// assert_eq!(Poisson::new(1e7)?.quantile(0.5), 1e7);
/// # Ok::<(), inverse_dists::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Poisson {
    mean: f64,
}

impl Poisson {
    /// The law with this mean. At mean 0 the count is 0.
    ///
    /// # Errors
    /// Unless the mean is finite and not negative.
    pub fn new(mean: f64) -> Result<Self, Error> {
        let is_allowed = (0.0..f64::INFINITY).contains(&mean);
        require(is_allowed, "Poisson", "mean", mean, "finite and at least 0")?;
        Ok(Self { mean })
    }
}

impl Tails for Poisson {
    fn support(&self) -> (f64, f64) {
        (0.0, if self.mean == 0.0 { 0.0 } else { f64::INFINITY })
    }

    fn probability(&self, side: Side, x: f64) -> f64 {
        if x.is_nan() {
            x
        } else if x < 0.0 {
            f64::from(side == Side::Upper)
        } else if x.max(self.mean) > 1e300 {
            // The spread is far below the gap between neighbouring numbers.
            if x == self.mean { 0.5 } else { f64::from((x > self.mean) == (side == Side::Lower)) }
        } else {
            IncompleteGamma::new(x.floor() + 1.0).tail(self.mean).on(side.opposite()).value()
        }
    }

    fn solve(&self, target: Tail) -> f64 {
        count::solve::<false>(self, Expansion::poisson(self.mean), target)
    }

    fn moments(&self) -> (f64, f64) {
        (self.mean, self.mean)
    }
}

implement_law!(Poisson);
