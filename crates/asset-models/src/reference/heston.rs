//! Heston: the transform is exp(C + D v), and C and D are carried back from the last date.

use fourier_recursion::{Transform, Volatility};

use super::moments::Diffusion;
use super::passage::{Passage, State};
use super::riccati::Riccati;
use super::{LogAverage, MoveTransform, StateLaw};
use crate::complex::Complex;
use crate::{ClosedForms, Heston, Leg};

impl Heston {
    fn riccati(&self, z: Complex) -> Riccati {
        let v = self.variance;
        Riccati::of_log_price(z, v.kappa + v.lambda, v.sigma, self.rho)
    }

    /// ln E e^(z X) at `maturity`.
    pub(crate) fn terminal_cumulant(&self, z: Complex, maturity: f64) -> Complex {
        self.variance.cumulant([(self.riccati(z), maturity)].into_iter())
    }

    fn diffusion(&self) -> Diffusion {
        let v = self.variance;
        Diffusion {
            power: 1,
            start: v.x0,
            inflow: v.kappa * v.theta,
            reversion: v.kappa + v.lambda,
            volatility: v.sigma,
            rho: self.rho,
        }
    }
}

impl ClosedForms for Heston {
    fn has_moment(&self, order: f64, maturity: f64) -> bool {
        self.variance.stays_at_zero() || maturity < self.riccati(order.into()).explosion_time()
    }

    fn log_average(&self, legs: Vec<Leg>) -> Option<LogAverage> {
        if self.variance.stays_at_zero() || legs.is_empty() {
            return LogAverage::normal(0.0, 0.0);
        }
        let model = *self;
        LogAverage::from_cumulant(0.0, move |z| {
            let equations =
                legs.iter().rev().map(|leg| (model.riccati(z * leg.weight), leg.length));
            model.variance.cumulant(equations)
        })
    }

    fn transform(&self) -> Option<Transform> {
        if self.variance.stays_at_zero() {
            return Some(Transform::brownian(|_| 0.0));
        }
        let (model, Diffusion { start, inflow, reversion, volatility, rho, .. }) =
            (*self, self.diffusion());
        let variance = Volatility::square_root(start, inflow, reversion, volatility, rho);
        Some(Transform::stochastic(variance, move |z, [from, to]| {
            let (moving, waiting) = (model.riccati(z), model.riccati(Complex::ZERO));
            let is_finite = z.im != 0.0 || moving.is_finite_after(&waiting, [from, to]);
            is_finite.then(|| {
                model.variance.cumulant([(moving, to - from), (waiting, from)].into_iter())
            })
        }))
    }

    fn move_transform(&self) -> Option<MoveTransform> {
        let (model, v) = (*self, self.variance);
        let (inflow, s) = (v.kappa * v.theta, 0.5 * v.sigma * v.sigma);
        Some(MoveTransform::with_state(
            State::SquareRoot { start: v.x0, inflow, s },
            move |h, z| {
                let equation = model.riccati(z);
                let (solution, [slope, spread]) =
                    (equation.solve(Complex::ZERO, h), equation.response(h));
                let level = solution.integral * inflow;
                Passage { level, linear: solution.end, slope, spread, ..Passage::EMPTY }
            },
        ))
    }

    fn expected_variance(&self, maturity: f64) -> Option<f64> {
        Some(self.diffusion().expected_variance(maturity))
    }

    fn expected_squared_returns(&self, steps: &[f64], carries: &[f64]) -> Option<f64> {
        Some(self.diffusion().expected_squared_returns(steps, carries))
    }

    fn state_law(&self, maturity: f64) -> Option<StateLaw> {
        self.variance.state_law(maturity)
    }
}
