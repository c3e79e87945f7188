//! Sums over the sine terms that are left out, for any kappa h and any number of terms kept.
//!
//! The closed forms cancel both for small kappa h and for many terms. Here terms are added one by
//! one until n pi is well past kappa h, and the rest is a series of Hurwitz zeta functions.

use std::f64::consts::PI;

/// B_2i/(2i)!, for the Euler-Maclaurin formula.
const BERNOULLI: [f64; 6] = [
    1.0 / 12.0,
    -1.0 / 720.0,
    1.0 / 30240.0,
    -1.0 / 1209600.0,
    1.0 / 47900160.0,
    -691.0 / 1307674368000.0,
];

/// a_n^2, the variance of sine term n of a bridge over unit time that reverts at rate `lambda`.
pub(super) fn term_variance(lambda: f64, n: usize) -> f64 {
    let frequency = n as f64 * PI;
    2.0 / (lambda * lambda + frequency * frequency)
}

/// The terms n = `first`, `first` + 2, ...
#[derive(Clone, Copy)]
pub(super) struct Tail {
    lambda: f64,
    first: usize,
}

impl Tail {
    /// The odd and the even terms beyond the first `terms`.
    pub(super) fn beyond(terms: usize, lambda: f64) -> [Self; 2] {
        [(terms + 1) | 1, (terms | 1) + 1].map(|first| Self { lambda, first })
    }

    /// The sum of a_n^(2 m) (n pi)^(2 p), for m > p. It takes about lambda/2 additions.
    pub(super) fn sum(self, m: i32, p: i32) -> f64 {
        let Self { lambda, first } = self;
        let direct = 16 + (0.5 * (3.0 * lambda / PI - first as f64)) as usize;
        let start = (first + 2 * direct) as f64;
        let (ratio, scale) = (lambda / (start * PI), 2.0 / (start * PI * start * PI));

        // a_n^(2 m) by the binomial series in (lambda / n pi)^2, which is at most 1/9.
        // With m <= 4 the terms are below 1e-17 by the 22nd.
        let (mut rest, mut binomial) = (0.0, 1.0);
        for j in 0..24 {
            rest += binomial * scaled_zeta(f64::from(2 * (j + m - p)), 0.5 * start);
            binomial *= -ratio * ratio * f64::from(j + m) / f64::from(j + 1);
            if binomial.abs() < 1e-17 {
                break;
            }
        }
        let term = |variance: f64, n: f64| power(variance, m) * power(n * PI, 2 * p);
        let indices = (0..direct).rev().map(|i| first + 2 * i);
        indices.fold(rest * term(scale, start), |sum, n| {
            sum + term(term_variance(lambda, n), n as f64)
        })
    }
}

fn power(x: f64, exponent: i32) -> f64 {
    let product = (0..exponent.abs()).fold(1.0, |product, _| product * x);
    if exponent < 0 { 1.0 / product } else { product }
}

/// y^s times the Hurwitz function zeta(s, y), for y of 16 or more.
fn scaled_zeta(s: f64, y: f64) -> f64 {
    let (mut sum, mut rising, mut next) = (y / (s - 1.0) + 0.5, s / y, s + 1.0);
    for coefficient in BERNOULLI {
        sum += coefficient * rising;
        rising *= next * (next + 1.0) / (y * y);
        next += 2.0;
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_match_mpmath() {
        // Choi's b, c, f and g, odd then even: the closed forms less the first terms, at 100 digits.
        let cases: [(f64, usize, [f64; 8]); 6] = [
            (
                0.0,
                0,
                [
                    2.50000000000000e-1,
                    4.16666666666667e-2,
                    2.08333333333333e-2,
                    8.33333333333333e-2,
                    8.33333333333333e-2,
                    2.77777777777778e-3,
                    1.38888888888889e-3,
                    5.55555555555556e-3,
                ],
            ),
            (
                0.01,
                64,
                [
                    1.58301470056135e-3,
                    2.60950058358278e-8,
                    1.30475029372648e-8,
                    5.21900115942519e-8,
                    1.55866449886895e-3,
                    2.49094258442757e-8,
                    1.24547129400460e-8,
                    4.98188516169189e-8,
                ],
            ),
            (
                4.0,
                2,
                [
                    4.31926402396226e-2,
                    4.50585410295032e-4,
                    2.60312029731367e-4,
                    7.81607095936833e-4,
                    3.11142851981934e-2,
                    1.79755889133534e-4,
                    9.74035196231908e-5,
                    3.32002304561917e-4,
                ],
            ),
            (
                40.0,
                9,
                [
                    7.19701884304639e-3,
                    2.07765075482478e-6,
                    1.81361528555789e-6,
                    2.53572738435580e-6,
                    7.59833360305152e-3,
                    2.39929868938744e-6,
                    2.25876144887569e-6,
                    2.76713673587717e-6,
                ],
            ),
            (
                400.0,
                1000,
                [
                    1.00778896609747e-4,
                    6.71310878000218e-12,
                    3.38908286818639e-12,
                    1.32975885393424e-11,
                    1.00679289894092e-4,
                    6.69326580359133e-12,
                    3.37900070002928e-12,
                    1.32585350632838e-11,
                ],
            ),
            (
                10000.0,
                1,
                [
                    4.99800000019739e-5,
                    4.99600000078957e-13,
                    4.73076527153225e-10,
                    2.49999999921043e-13,
                    4.99900000000000e-5,
                    4.99800000000000e-13,
                    8.32833433333333e-10,
                    2.50000000000000e-13,
                ],
            ),
        ];
        for (lambda, terms, truth) in cases {
            let sums = Tail::beyond(terms, lambda)
                .map(|tail| [(1, 0), (2, 0), (1, -1), (3, 1)].map(|(m, p)| tail.sum(m, p)));
            for (sum, truth) in sums.as_flattened().iter().zip(truth) {
                assert!((sum / truth - 1.0).abs() < 1e-13, "{lambda}, {terms}: {sum} for {truth}");
            }
        }
    }
}
