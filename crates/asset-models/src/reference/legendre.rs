//! Legendre series on [-1, 1], and their exact integrals against a wave.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::complex::Complex;

/// The terms of a series, and the points that fix them.
pub(super) const TERMS: usize = 24;

struct Gauss {
    nodes: [f64; TERMS],
    /// Row n takes values at the nodes to the coefficient of P_n.
    projection: [[f64; TERMS]; TERMS],
}

static GAUSS: LazyLock<Gauss> = LazyLock::new(|| {
    let order = TERMS as f64;
    let nodes: [f64; TERMS] = from_fn(|j| {
        let guess = -libm::cos(PI * (j as f64 + 0.75) / (order + 0.5));
        // The guess is good to 1e-3, and each of Newton's steps doubles its digits.
        (0..6).fold(guess, |t, _| {
            let p = polynomials(t);
            t - p[TERMS] * (1.0 - t * t) / (order * (p[TERMS - 1] - t * p[TERMS]))
        })
    });
    let orthogonal = nodes.map(|t| {
        let p = polynomials(t);
        // Christoffel's form of the weight is the least moved by the rounding of the node.
        let inverse_weight: f64 = (0..TERMS).map(|n| (n as f64 + 0.5) * p[n] * p[n]).sum();
        p.map(|p| p / inverse_weight)
    });
    Gauss { nodes, projection: from_fn(|n| from_fn(|j| (n as f64 + 0.5) * orthogonal[j][n])) }
});

fn polynomials(t: f64) -> [f64; TERMS + 1] {
    let mut p = [1.0; TERMS + 1];
    p[1] = t;
    for i in 1..TERMS {
        let n = i as f64;
        p[i + 1] = ((2.0 * n + 1.0) * t * p[i] - n * p[i - 1]) / (n + 1.0);
    }
    p
}

/// The Gauss-Legendre points, in rising order.
pub(super) fn nodes() -> [f64; TERMS] {
    GAUSS.nodes
}

/// A polynomial, by its Legendre coefficients.
pub(super) struct Series([Complex; TERMS]);

impl Series {
    /// The polynomial with these values at the [`nodes`].
    pub(super) fn through(values: &[Complex; TERMS]) -> Self {
        Self(from_fn(|n| GAUSS.projection[n].iter().zip(values).map(|(p, f)| f * p).sum()))
    }

    /// The size of the last two terms, which stands for the error of the fit.
    pub(super) fn tail(&self) -> f64 {
        self.0[TERMS - 2].l1_norm() + self.0[TERMS - 1].l1_norm()
    }

    /// The integral of the polynomial times e^(i omega t). That of P_n is 2 i^n j_n(omega).
    pub(super) fn against_wave(&self, omega: f64) -> Complex {
        let quarter_turn = |z: Complex| Complex::new(-z.im, z.re) * omega.signum();
        let terms = self.0.iter().zip(spherical_bessel(omega.abs())).rev();
        2.0 * terms.fold(Complex::ZERO, |sum, (c, j)| quarter_turn(sum) + c * j)
    }
}

/// j_0(x), j_1(x), ... for x >= 0.
fn spherical_bessel(x: f64) -> [f64; TERMS] {
    let mut j = [0.0; TERMS];
    // The recurrence is stable upwards to order x. Beyond, ratios come from a continued fraction.
    let turning = (x as usize).min(TERMS - 1);
    if turning < TERMS - 1 {
        let (mut above, mut here) = (0.0, 1.0);
        for n in (turning + 1..TERMS + 6 + turning).rev() {
            (above, here) = (x * here, (2 * n + 1) as f64 * here - x * above);
            if n < TERMS {
                j[n] = above / here;
            }
        }
    }
    let (sin, cos) = libm::sincos(x);
    j[0] = if x > 0.0 { sin / x } else { 1.0 };
    for n in 1..TERMS {
        j[n] = match n {
            _ if n > turning => j[n] * j[n - 1],
            1 => (j[0] - cos) / x,
            _ => (2 * n - 1) as f64 / x * j[n - 1] - j[n - 2],
        };
    }
    j
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::complex::{abs, exp};

    #[test]
    fn an_exponential_is_integrated_at_every_frequency() {
        let rate = Complex::new(1.5, -3.0);
        let series = Series::through(&nodes().map(|t| exp(rate * t)));
        let frequencies = (-300..300).map(|i| 0.1 * f64::from(i));
        for omega in frequencies.chain([1e-300, 1e-8, PI, 1e3, -1e9]) {
            let total = rate + Complex::new(0.0, omega);
            let truth = (exp(total) - exp(-total)) / total;
            assert!(abs(series.against_wave(omega) - truth) < 1e-14, "{omega}");
        }
    }
}
