//! Legendre series on [-1, 1], and their exact integrals against a wave.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use batch_math::vectorize;

use crate::complex::Complex;

/// The terms of a series, and the points that fix them.
pub(super) const TERMS: usize = 24;

/// So many series are integrated side by side. It is the usual number of a transform, or more.
pub(super) const LANES: usize = 16;

type Lanes = [f64; LANES];

struct Gauss {
    nodes: [f64; TERMS],
    /// Row j holds what the value at node j adds to the coefficient of each P_n.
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
    Gauss { nodes, projection: from_fn(|j| from_fn(|n| (n as f64 + 0.5) * orthogonal[j][n])) }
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

/// A polynomial, by the real and the imaginary parts of its Legendre coefficients.
pub(super) struct Series([[f64; TERMS]; 2]);

impl Series {
    /// The polynomial with these values at the [`nodes`].
    pub(super) fn through(values: &[Complex; TERMS]) -> Self {
        let (projection, [mut re, mut im]) = (&GAUSS.projection, [[0.0; TERMS]; 2]);
        vectorize(
            #[inline(always)]
            || {
                for (row, value) in projection.iter().zip(values) {
                    for n in 0..TERMS {
                        re[n] += value.re * row[n];
                        im[n] += value.im * row[n];
                    }
                }
                Self([re, im])
            },
        )
    }

    /// The size of the last two terms, which stands for the error of the fit.
    pub(super) fn tail(&self) -> f64 {
        let size = |n: usize| self.0[0][n].abs() + self.0[1][n].abs();
        size(TERMS - 2) + size(TERMS - 1)
    }
}

/// Up to [`LANES`] series, term by term.
pub(super) struct Bundle([[Lanes; TERMS]; 2]);

impl Bundle {
    pub(super) fn new<'a>(series: impl Iterator<Item = &'a Series>) -> Self {
        let mut parts = [[[0.0; LANES]; TERMS]; 2];
        for (lane, series) in series.enumerate() {
            for (terms, own) in parts.iter_mut().zip(&series.0) {
                terms.iter_mut().zip(own).for_each(|(term, &own)| term[lane] = own);
            }
        }
        Self(parts)
    }

    /// The integral of each polynomial times its e^(i omega t). That of P_n is 2 i^n j_n(omega).
    pub(super) fn against_waves(&self, omegas: impl Iterator<Item = f64>) -> [Complex; LANES] {
        let [mut x, mut turn, mut sin, mut cos] = [[1.0; LANES]; 4];
        for (lane, omega) in omegas.enumerate() {
            (x[lane], turn[lane]) = (omega.abs(), omega.signum());
            (sin[lane], cos[lane]) = libm::sincos(x[lane]);
        }
        let [re, im] = vectorize(
            #[inline(always)]
            || {
                let (j, [mut re, mut im]) = (spherical_bessel(&x, &sin, &cos), [[0.0; LANES]; 2]);
                for n in (0..TERMS).rev() {
                    for lane in 0..LANES {
                        (re[lane], im[lane]) = (
                            -im[lane] * turn[lane] + self.0[0][n][lane] * j[n][lane],
                            re[lane] * turn[lane] + self.0[1][n][lane] * j[n][lane],
                        );
                    }
                }
                [re, im]
            },
        );
        from_fn(|lane| 2.0 * Complex::new(re[lane], im[lane]))
    }

    /// The same from -1 onwards without end, for one omega far above the degree. Integrating by
    /// parts, Legendre's recurrence for derivatives gives that of each P_n from the two before.
    pub(super) fn against_endless_wave(&self, omega: f64) -> [Complex; LANES] {
        let ((sin, cos), inverse) = (libm::sincos(omega), Complex::new(0.0, 1.0 / omega));
        let mut integrals = [Complex::new(cos, -sin) * inverse; TERMS];
        integrals[1] = integrals[0] * (inverse - 1.0);
        for n in 2..TERMS {
            integrals[n] = integrals[n - 2] + integrals[n - 1] * inverse * (2 * n - 1) as f64;
        }
        let term = |n: usize, lane: usize| Complex::new(self.0[0][n][lane], self.0[1][n][lane]);
        from_fn(|lane| (0..TERMS).rev().map(|n| term(n, lane) * integrals[n]).sum())
    }
}

/// j_0(x), j_1(x), ... for each x >= 0, given its sine and cosine.
///
/// The recurrence is stable upwards to order x. Beyond, ratios come from a continued fraction.
#[inline(always)]
fn spherical_bessel(x: &Lanes, sin: &Lanes, cos: &Lanes) -> [Lanes; TERMS] {
    /// The fraction starts so many orders above x.
    const LEAD: usize = TERMS + 5;
    let (mut j, [mut above, mut here]) = ([[0.0; LANES]; TERMS], [[0.0; LANES], [1.0; LANES]]);
    for n in (1..LEAD + TERMS - 1).rev() {
        let (order, odd) = (n as f64, (2 * n + 1) as f64);
        for lane in 0..LANES {
            let (x, has_started) = (x[lane], order - LEAD as f64 <= x[lane]);
            let next = (x * here[lane], odd * here[lane] - x * above[lane]);
            above[lane] = if has_started { next.0 } else { 0.0 };
            here[lane] = if has_started { next.1 } else { 1.0 };
        }
        if n < TERMS {
            // The ratio of j_n to j_(n-1), or else the factor of the recurrence.
            for lane in 0..LANES {
                let is_ratio = order > x[lane];
                let numerator = if is_ratio { above[lane] } else { odd - 2.0 };
                j[n][lane] = numerator / if is_ratio { here[lane] } else { x[lane] };
            }
        }
    }
    for lane in 0..LANES {
        let (x, sinc) = (x[lane], sin[lane] / x[lane]);
        j[0][lane] = if x > 0.0 { sinc } else { 1.0 };
        j[1][lane] = if x < 1.0 { j[1][lane] * j[0][lane] } else { (sinc - cos[lane]) / x };
    }
    for n in 2..TERMS {
        for lane in 0..LANES {
            let product = j[n][lane] * j[n - 1][lane];
            j[n][lane] = if n as f64 > x[lane] { product } else { product - j[n - 2][lane] };
        }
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
        let bundle = Bundle::new([Series::through(&nodes().map(|t| exp(rate * t)))].iter());
        let frequencies = (-300..300).map(|i| 0.1 * f64::from(i));
        for omega in frequencies.chain([1e-300, 1e-8, PI, 1e3, -1e9]) {
            let total = rate + Complex::new(0.0, omega);
            let truth = (exp(total) - exp(-total)) / total;
            assert!(abs(bundle.against_waves([omega].into_iter())[0] - truth) < 1e-14, "{omega}");
        }
    }
}
