//! How Heston's transform answers a change in the weight of the integrated variance.

use super::riccati::Riccati;
use crate::Heston;
use crate::complex::{Complex, abs};

impl Heston {
    /// The moduli of E e^(z X) and of E I e^(z X), where I is the variance's integral to `maturity`.
    pub(crate) fn transform_moduli(&self, z: Complex, maturity: f64) -> (f64, f64) {
        let v = self.variance;
        let equation = Riccati::of_log_price(z, v.kappa + v.lambda, v.sigma, self.rho);
        let nudge = -1e-6 * abs(equation.q).max(0.25);
        let discriminant = equation.discriminant - 4.0 * equation.s * nudge;
        let nudged = Riccati { q: equation.q + nudge, discriminant, ..equation };
        let [plain, weighted] =
            [equation, nudged].map(|equation| v.cumulant([(equation, maturity)].into_iter()));
        let modulus = libm::exp(plain.re);
        (modulus, modulus * abs(weighted - plain) / -nudge)
    }
}
