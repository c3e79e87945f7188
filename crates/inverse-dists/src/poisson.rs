//! The Poisson law.

use crate::count::{self, Expansion};
use crate::error::{Error, require};
use crate::law::{Law, sample_by_inversion};
use crate::special::gamma_ratios;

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

    /// P(N <= x) and P(N > x).
    fn tails(&self, x: f64) -> (f64, f64) {
        if x.is_nan() {
            (x, x)
        } else if x < 0.0 {
            (0.0, 1.0)
        } else if x.max(self.mean) > 1e300 {
            // The spread is far below the gap between neighbouring numbers.
            let below = if x == self.mean { 0.5 } else { f64::from(x > self.mean) };
            (below, 1.0 - below)
        } else {
            let (above, below) = gamma_ratios(x.floor() + 1.0, self.mean);
            (below, above)
        }
    }

    fn invert(&self, below: f64, above: f64) -> f64 {
        count::quantile::<false>(self, Expansion::poisson(self.mean), self.support(), below, above)
    }

    fn support(&self) -> (f64, f64) {
        (0.0, if self.mean == 0.0 { 0.0 } else { f64::INFINITY })
    }
}

impl Law for Poisson {
    fn cdf(&self, x: f64) -> f64 {
        self.tails(x).0
    }

    fn survival(&self, x: f64) -> f64 {
        self.tails(x).1
    }

    fn quantile(&self, u: f64) -> f64 {
        self.invert(u, 1.0 - u)
    }

    fn upper_quantile(&self, q: f64) -> f64 {
        self.invert(1.0 - q, q)
    }

    fn mean(&self) -> f64 {
        self.mean
    }

    fn variance(&self) -> f64 {
        self.mean
    }
}

sample_by_inversion!(Poisson);
