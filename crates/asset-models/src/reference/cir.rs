//! The square-root process: its bond price and its transition law.

use inverse_dists::NoncentralChi2;
use path_builders::decay_integral;

use super::StateLaw;
use super::riccati::Riccati;
use crate::complex::Complex;
use crate::{Cir, ClosedForms};

impl Cir {
    pub(super) fn stays_at_zero(&self) -> bool {
        self.x0 == 0.0 && self.kappa * self.theta == 0.0
    }

    /// C + D x0, where D obeys each equation for its length of time, and C' = kappa theta D.
    pub(super) fn cumulant(&self, equations: impl Iterator<Item = (Riccati, f64)>) -> Complex {
        let (mut loading, mut integral) = (Complex::ZERO, Complex::ZERO);
        for (equation, length) in equations {
            let solution = equation.solve(loading, length);
            loading = solution.end;
            integral += solution.integral;
        }
        integral * (self.kappa * self.theta) + loading * self.x0
    }

    /// The equation behind the mean of the discount factor to this power.
    fn riccati(&self, order: f64) -> Riccati {
        Riccati::real(-order, self.kappa + self.lambda, 0.5 * self.sigma * self.sigma)
    }
}

impl ClosedForms for Cir {
    fn has_moment(&self, order: f64, maturity: f64) -> bool {
        self.stays_at_zero() || maturity < self.riccati(order).explosion_time()
    }

    fn bond(&self, maturity: f64) -> Option<f64> {
        Some(libm::exp(self.cumulant([(self.riccati(1.0), maturity)].into_iter()).re))
    }

    fn state_law(&self, maturity: f64) -> Option<StateLaw> {
        let (rate, spread) = (self.kappa + self.lambda, 0.25 * self.sigma * self.sigma);
        let scale = spread * decay_integral(rate, maturity);
        let noncentrality = self.x0 * libm::exp(-rate * maturity) / scale;
        let law = NoncentralChi2::new(self.kappa * self.theta / spread, noncentrality).ok()?;
        Some(StateLaw { law, scale }).filter(|law| law.variance().is_normal())
    }
}
