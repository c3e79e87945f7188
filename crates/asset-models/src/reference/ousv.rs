//! OUSV: the transform is exp(C + B sigma + G sigma^2), carried back from the last date.
//!
//! With q = z (z - 1)/2, b = kappa - rho xi z and mu = kappa theta (Schöbel and Zhu, 1999),
//!
//! ```text
//! G' = q - 2 b G + 2 xi^2 G^2
//! B' = 2 mu G - (b - 2 xi^2 G) B
//! C' = mu B + xi^2 (B^2/2 + G)
//! ```

use fourier_recursion::{Transform, Volatility};

use super::moments::Diffusion;
use super::passage::{Passage, State};
use super::riccati::Riccati;
use super::{LogAverage, MoveTransform};
use crate::complex::{Complex, exp, sqrt};
use crate::{ClosedForms, Leg, Ousv};

/// Entire functions of d^2, up to a common factor that keeps them finite.
struct Hyperbolic {
    /// The factor.
    one: Complex,
    /// cosh(d h).
    cosh: Complex,
    /// sinh(d h)/d.
    s1: Complex,
    /// (cosh - 1)/d^2.
    s2: Complex,
    /// (h cosh - s1)/d^2.
    s3: Complex,
    /// (h s1 - 2 s2)/d^2.
    s4: Complex,
}

impl Hyperbolic {
    fn new(d_squared: Complex, h: f64) -> Self {
        let x = d_squared * (h * h);
        if x.norm_sqr() > 4.0 {
            let (d, inverse) = (sqrt(d_squared), d_squared.inv());
            let one = exp(-d * h);
            let cosh = 0.5 * (1.0 + one * one);
            let (s1, s2) = ((1.0 - cosh) * d * inverse, (cosh - one) * inverse);
            let (s3, s4) = ((h * cosh - s1) * inverse, (h * s1 - 2.0 * s2) * inverse);
            return Self { one, cosh, s1, s2, s3, s4 };
        }
        let [mut s2, mut s3, mut s4] = [Complex::ZERO; 3];
        // x^n/(2n + 2)!, and its index 2n + 2. Since |x| <= 2, it is below 1e-17 by index 24.
        let (mut term, mut index) = (Complex::from(0.5), 2.0);
        while term.l1_norm() > 1e-17 && index < 30.0 {
            let (odd, even) = (1.0 / (index + 1.0), 1.0 / ((index + 1.0) * (index + 2.0)));
            s2 += term;
            s3 += term * (index * odd);
            s4 += term * (index * even);
            term *= x * even;
            index += 2.0;
        }
        let (cosh, square) = (1.0 + x * s2, h * h);
        Self {
            one: Complex::ONE,
            cosh,
            s1: (cosh - x * s3) * h,
            s2: s2 * square,
            s3: s3 * (square * h),
            s4: s4 * (square * square),
        }
    }
}

impl Ousv {
    /// G obeys Heston's equation at twice the reversion and twice the volatility.
    fn riccati(&self, z: Complex) -> Riccati {
        Riccati::of_log_price(z, 2.0 * self.kappa, 2.0 * self.xi, self.rho)
    }

    /// ln E e^(z X) at `maturity`.
    pub(crate) fn terminal_cumulant(&self, z: Complex, maturity: f64) -> Complex {
        self.cumulant(&[Leg { length: maturity, weight: 1.0 }], z)
    }

    fn cumulant(&self, legs: &[Leg], z: Complex) -> Complex {
        let (mu, xi_squared) = (self.kappa * self.theta, self.xi * self.xi);
        let [mut constant, mut linear, mut square] = [Complex::ZERO; 3];
        for leg in legs.iter().rev() {
            let equation = self.riccati(z * leg.weight);
            let (q, b) = (equation.q, 0.5 * equation.b);
            if q == Complex::ZERO && square == Complex::ZERO {
                continue;
            }
            let Hyperbolic { one, cosh, s1, s2, s3, s4 } =
                Hyperbolic::new(0.25 * equation.discriminant, leg.length);
            let beta = b - 2.0 * xi_squared * square;
            let scale = (cosh + beta * s1).inv();
            let from_linear = linear * (0.5 * xi_squared * linear * s1 + mu * (s1 + b * s2));
            let from_mean = mu * mu * (2.0 * square * s2 + q * (s3 + beta * s4));
            let solution = equation.solve(square, leg.length);
            constant += (from_linear + from_mean) * scale + xi_squared * solution.integral;
            linear = (linear * one + 2.0 * mu * (square * s1 + (q - b * square) * s2)) * scale;
            square = solution.end;
        }
        constant + (linear + square * self.sigma0) * self.sigma0
    }

    /// One step of [`cumulant`](Self::cumulant) from nothing, and how it responds to a B.
    fn passage(&self, h: f64, z: Complex) -> Passage {
        let (mu, xi_squared, equation) =
            (self.kappa * self.theta, self.xi * self.xi, self.riccati(z));
        let (q, b, solution) = (equation.q, 0.5 * equation.b, equation.solve(Complex::ZERO, h));
        let Hyperbolic { one, cosh, s1, s2, s3, s4 } =
            Hyperbolic::new(0.25 * equation.discriminant, h);
        let scale = (cosh + b * s1).inv();
        Passage {
            level: mu * mu * q * (s3 + b * s4) * scale + xi_squared * solution.integral,
            linear: 2.0 * mu * q * s2 * scale,
            square: solution.end,
            shift: mu * (s1 + b * s2) * scale,
            slope: one * scale,
            spread: xi_squared * s1 * scale,
        }
    }

    fn diffusion(&self) -> Diffusion {
        Diffusion {
            power: 2,
            start: self.sigma0,
            inflow: self.kappa * self.theta,
            reversion: self.kappa,
            volatility: self.xi,
            rho: self.rho,
        }
    }
}

impl ClosedForms for Ousv {
    fn has_moment(&self, order: f64, maturity: f64) -> bool {
        maturity < self.riccati(order.into()).explosion_time()
    }

    fn log_average(&self, legs: Vec<Leg>) -> Option<LogAverage> {
        if [self.sigma0, self.kappa * self.theta, self.xi] == [0.0; 3] || legs.is_empty() {
            return LogAverage::normal(0.0, 0.0);
        }
        let model = *self;
        LogAverage::from_cumulant(0.0, move |z| model.cumulant(&legs, z))
    }

    fn transform(&self) -> Option<Transform> {
        let (model, Diffusion { start, inflow, reversion, volatility, rho, .. }) =
            (*self, self.diffusion());
        let volatility = Volatility::gaussian(start, inflow, reversion, volatility, rho);
        Some(Transform::stochastic(volatility, move |z, [from, to]| {
            let waiting = model.riccati(Complex::ZERO);
            let is_finite = z.im != 0.0 || model.riccati(z).is_finite_after(&waiting, [from, to]);
            let legs = [Leg { length: from, weight: 0.0 }, Leg { length: to - from, weight: 1.0 }];
            is_finite.then(|| model.cumulant(&legs, z))
        }))
    }

    fn move_transform(&self) -> Option<MoveTransform> {
        let (model, state) = (*self, State::Normal { start: self.sigma0 });
        Some(MoveTransform::with_state(state, move |h, z| model.passage(h, z)))
    }

    fn expected_variance(&self, maturity: f64) -> Option<f64> {
        Some(self.diffusion().expected_variance(maturity))
    }

    fn expected_squared_returns(&self, steps: &[f64], carries: &[f64]) -> Option<f64> {
        Some(self.diffusion().expected_squared_returns(steps, carries))
    }
}
