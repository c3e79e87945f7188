//! The distribution function of the integral given both ends, from its Laplace transform.
//!
//! In the units of [`pinned`](super::pinned), with l = sqrt(a^2 + b/2) and
//! Q = (l / sinh l) / (a / sinh a), the transform at b is
//!
//! ```text
//! exp(2 w (a coth a - l coth l)) Q^(delta/2) E Q^(2 eta).
//! ```
//!
//! Broadie and Kaya (2006) invert it on the imaginary axis, with hundreds or thousands of terms.
//! On a line to the right of it the terms alternate, and Euler summation needs a few dozen
//! (Abate and Whitt, 1995). There |Q| < 1, so the count's series cannot cancel.

use std::f64::consts::PI;

use batch_math::{lanes, sum, vectorize};

use super::polar::{exp, ln, reciprocal, sqrt};
use crate::complex::Complex;

const NODES: usize = 48;
/// Partial sums that are averaged, with binomial weights.
const AVERAGED: usize = 24;
/// The trapezoid rule adds e^-`DAMPING` of the function's rise over its period.
const DAMPING: f64 = 18.4;
/// A count with a larger mean takes Debye's expansion, which is then good to 1e-8.
const LARGE_COUNT: f64 = 30.0;
/// For a smaller one, the masses after these are below rounding: they fall at least as fast as a
/// Poisson law's of mean 30, whose 96th is 2e-21.
const MASSES: usize = 96;

type Column = [f64; NODES];

/// Each node's index, and its weight in the average of the partial sums.
const RULE: (Column, Column) = {
    let (mut indices, mut weights) = ([0.0; NODES], [1.0; NODES]);
    let (mut k, mut share, mut tail) = (0, 1.0 / (1u64 << AVERAGED) as f64, 0.0);
    while k < NODES {
        indices[k] = k as f64;
        if k < AVERAGED {
            tail += share;
            weights[NODES - 1 - k] = tail;
            share *= (AVERAGED - k) as f64 / (k + 1) as f64;
        }
        k += 1;
    }
    weights[0] = 0.5;
    (indices, weights)
};

/// One law of the integral.
#[derive(Clone, Copy, Debug)]
pub(super) struct Law {
    pub(super) a: f64,
    pub(super) w: f64,
    pub(super) half_dof: f64,
    /// The argument of the count's law.
    pub(super) z: f64,
    pub(super) mean: f64,
    pub(super) variance: f64,
    /// Whether it is the law of Z alone, given that the count is positive.
    pub(super) is_count_alone: bool,
}

/// A [`Law`], with what its transform needs at every argument.
pub(super) struct Transform {
    law: Law,
    /// e^-2a.
    decay: f64,
    /// a / (1 - e^-2a).
    ratio: f64,
    /// The count's probabilities, of which `terms` matter. None do, if it is large.
    masses: [f64; MASSES],
    terms: usize,
}

impl Transform {
    pub(super) fn new(law: Law) -> Self {
        let Law { a, half_dof, z, .. } = law;
        let ratio = if a > 1e-100 { -a / libm::expm1(-2.0 * a) } else { 0.5 };
        let (mut masses, mut terms, square) = ([0.0; MASSES], 0, 0.25 * z * z);
        if z == 0.0 && !law.is_count_alone {
            (masses[0], terms) = (1.0, 1);
        } else if square < LARGE_COUNT * (LARGE_COUNT + half_dof) {
            // Scaled so that neither a zero delta nor a tiny z divides by zero.
            let at_zero = if law.is_count_alone { 0.0 } else { half_dof };
            (masses[0], masses[1], terms) = (at_zero, square.max(1e-300), 2);
            let mut total = masses[0] + masses[1];
            while terms < MASSES && masses[terms - 1] > 1e-17 * total {
                let n = terms as f64;
                masses[terms] = masses[terms - 1] * (square / (n * (n - 1.0 + half_dof)));
                total += masses[terms];
                terms += 1;
            }
            masses[..terms].iter_mut().for_each(|mass| *mass /= total);
        }
        Self { law, decay: libm::exp(-2.0 * a), ratio, masses, terms }
    }

    /// The distribution function, the density and its slope at `x`.
    pub(super) fn evaluate(&self, x: f64) -> [f64; 3] {
        let Self { law: Law { a, w, half_dof, mean, variance, .. }, decay, ratio, .. } = *self;
        let power = if self.law.is_count_alone { 0.0 } else { half_dof };
        // The period must reach down to where the law has no mass: 0, or far below a narrow peak.
        let spread = variance.sqrt();
        let half_period = x.min((x - mean + 7.0 * spread).max(2.0 * spread));
        let (abscissa, spacing) = (0.5 * DAMPING / half_period, PI / half_period);

        let [mut re, mut im, mut q_re, mut q_im] = [[0.0; NODES]; 4];
        lanes!(mut re, mut im, mut q_re, mut q_im, k = RULE.0 => {
            let b = Complex::new(abscissa, k * spacing);
            let l = sqrt(b * 0.5 + a * a);
            let rise = b * 0.5 * reciprocal(l + a);
            let fall = exp(rise * -2.0);
            // How far l / (1 - e^-2l) is above `ratio`. Twice that, less l, is l coth l.
            let excess = (rise + (fall - 1.0) * (ratio * decay)) * reciprocal(-fall * decay + 1.0);
            let relative = excess * (1.0 / ratio) + 1.0;
            let exponent = (rise - excess * 2.0) * (2.0 * w)
                + (ln(relative) - rise) * power
                + b * x;
            let square = relative * relative * fall;
            (*re, *im, *q_re, *q_im) = (exponent.re, exponent.im, square.re, square.im);
        });
        if self.terms > 0 {
            self.sum_count(&mut q_re, &mut q_im);
        } else {
            self.expand_count([&mut re, &mut im], [&mut q_re, &mut q_im]);
        }

        let mut slope = [0.0; NODES];
        lanes!(mut cdf = re, mut density = im, mut slope, q_re, q_im, k = RULE.0, c = RULE.1 => {
            let b = Complex::new(abscissa, k * spacing);
            let term = exp(Complex::new(*cdf, *density)) * Complex::new(q_re, q_im) * c;
            (*cdf, *density, *slope) = ((term * reciprocal(b)).re, term.re, (term * b).re);
        });
        let scale = (1.0 - libm::exp(-DAMPING)) / half_period;
        [re, im, slope].map(|terms| scale * sum(&terms))
    }

    /// Replaces Q^2 by E Q^(2 eta).
    fn sum_count(&self, re: &mut Column, im: &mut Column) {
        vectorize(
            #[inline(always)]
            || {
                let (q_re, q_im) = (*re, *im);
                let (mut sum_re, mut sum_im) = ([0.0; NODES], [0.0; NODES]);
                for &mass in self.masses[..self.terms].iter().rev() {
                    for k in 0..NODES {
                        let (x, y): (f64, f64) = (sum_re[k], sum_im[k]);
                        sum_re[k] = x.mul_add(q_re[k], y.mul_add(-q_im[k], mass));
                        sum_im[k] = x.mul_add(q_im[k], y * q_re[k]);
                    }
                }
                (*re, *im) = (sum_re, sum_im);
            },
        );
    }

    /// Splits E Q^(2 eta) between the exponent and a factor, which replaces Q^2.
    ///
    /// With R^2 = nu^2 + z^2, the logarithm of I_nu(z) / z^nu is R - nu ln(nu + R) - ln(R)/2 and a
    /// series in 1/R. Where R is too small for that, the whole term is below rounding.
    fn expand_count(&self, [re, im]: [&mut Column; 2], [q_re, q_im]: [&mut Column; 2]) {
        let (nu, square) = (self.law.half_dof - 1.0, self.law.z * self.law.z);
        let radius = (nu * nu + square).sqrt();
        let at_one = debye(nu, Complex::new(1.0 / radius, 0.0));
        lanes!(mut re, mut im, mut q_re, mut q_im => {
            let q = Complex::new(*q_re, *q_im);
            let own = sqrt(q * square + nu * nu);
            let inverse = reciprocal(own);
            let rise = (q - 1.0) * square * reciprocal(own + radius);
            let power = ln((own + nu) * (1.0 / (radius + nu))) * nu;
            let exponent = rise - power + debye(nu, inverse) - at_one;
            let factor = sqrt(inverse * radius);
            let matters = own.norm_sqr() > 100.0;
            *re += if matters { exponent.re } else { -1e3 };
            *im += if matters { exponent.im } else { 0.0 };
            (*q_re, *q_im) = if matters { (factor.re, factor.im) } else { (0.0, 0.0) };
        });
    }
}

/// Three terms of the logarithm of Debye's series, at 1/R = `inverse`.
#[inline(always)]
fn debye(nu: f64, inverse: Complex) -> Complex {
    let p = inverse * inverse * (nu * nu);
    let first = (p * -5.0 + 3.0) * (1.0 / 24.0);
    let second = ((p * 5.0 - 6.0) * p + 1.0) * (1.0 / 16.0);
    let third = (((p * -5525.0 + 9945.0) * p - 4779.0) * p + 375.0) * (1.0 / 5760.0);
    ((third * inverse + second) * inverse + first) * inverse
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Values from mpmath's de Hoog inversion, at 40 digits, of the transform written with 0F1.
    #[test]
    fn matches_high_precision_inversion() {
        // a, w, delta/2, z, mean, variance, x, F(x)
        let cases: &[[f64; 8]] = &[
            [0.25, 0.08, 0.04, 0.158345406532, 0.05238, 0.005869, 0.05238, 0.721892513887],
            [0.25, 0.08, 0.04, 0.158345406532, 0.05238, 0.005869, 0.512, 0.999222461846],
            [0.01, 0.0001, 0.005, 0.0001, 0.0004501, 1.613e-05, 4.501e-06, 0.228048312012],
            [0.01, 0.0001, 0.005, 0.0001, 0.0004501, 1.613e-05, 0.08077, 0.999474952629],
            [0.1, 2.0, 0.2, 3.5, 1.006, 0.07919, 0.7242, 0.156042682704],
            [0.1, 2.0, 0.2, 3.5, 1.006, 0.07919, 2.976, 0.999999620419],
            [0.01, 25.0, 0.5, 49.0, 12.46, 1.033, 9.409, 0.000611208849799],
            [0.01, 25.0, 0.5, 49.0, 12.46, 1.033, 13.47, 0.84041895156],
            [0.01, 25.0, 0.5, 49.0, 12.46, 1.033, 19.57, 0.999999999488],
            [0.01, 40.0, 0.01, 79.0, 19.96, 1.658, 16.1, 0.000753546487302],
            [0.01, 40.0, 0.01, 79.0, 19.96, 1.658, 19.96, 0.508205820249],
            [0.01, 40.0, 0.01, 79.0, 19.96, 1.658, 27.68, 0.999999973628],
            [1.5, 300.0, 200.0, 400.0, 110.1, 6.524, 105.0, 0.0224192330445],
            [1.5, 300.0, 200.0, 400.0, 110.1, 6.524, 117.7, 0.998303288144],
            [20.0, 3.0, 8.0, 0.0, 0.17, 0.0001031, 0.1497, 0.0177578576318],
            [20.0, 3.0, 8.0, 0.0, 0.17, 0.0001031, 0.2512, 0.999999999979],
        ];
        for &[a, w, half_dof, z, mean, variance, x, expected] in cases {
            let [cdf, ..] =
                Transform::new(Law { a, w, half_dof, z, mean, variance, is_count_alone: false })
                    .evaluate(x);
            assert!((cdf - expected).abs() < 2e-8, "w = {w}, x = {x}: {cdf} against {expected}");
        }
    }
}
