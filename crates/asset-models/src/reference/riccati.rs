//! The equation y' = q - b y + s y^2, solved with no cancelling division by s or by a root.

use std::f64::consts::TAU;

use crate::complex::{Complex, abs, exp, ln, sqrt};

/// The largest exponent by which a solution's terms may grow. Their fourth powers must be finite.
const MAX_GROWTH: f64 = 150.0;

/// The equation, with s >= 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Riccati {
    pub(super) q: Complex,
    pub(super) b: Complex,
    pub(super) s: f64,
    /// b^2 - 4 s q.
    pub(super) discriminant: Complex,
}

/// y at the end of a step, and its integral over the step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Solution {
    pub(super) end: Complex,
    pub(super) integral: Complex,
}

impl Riccati {
    pub(super) fn real(q: f64, b: f64, s: f64) -> Self {
        Self { q: q.into(), b: b.into(), s, discriminant: (b * b - 4.0 * s * q).into() }
    }

    /// The equation of the variance's coefficient in ln E e^(z X), in Heston's notation.
    pub(super) fn of_log_price(z: Complex, kappa: f64, sigma: f64, rho: f64) -> Self {
        // Expanded, because the terms in z^2 cancel as |rho| nears 1.
        let quadratic = sigma * (1.0 - rho) * (1.0 + rho);
        Self {
            q: 0.5 * z * (z - 1.0),
            b: kappa - rho * sigma * z,
            s: 0.5 * sigma * sigma,
            discriminant: kappa * kappa + sigma * z * (sigma - 2.0 * kappa * rho - quadratic * z),
        }
    }

    /// When the solution from 0 of a real equation becomes infinite.
    pub(super) fn explosion_time(&self) -> f64 {
        let (product, b, discriminant) = (self.s * self.q.re, self.b.re, self.discriminant.re);
        let d = discriminant.abs().sqrt();
        if product <= 0.0 || (discriminant >= 0.0 && b >= 0.0) {
            f64::INFINITY
        } else if discriminant < 0.0 {
            2.0 * libm::atan2(d, -b) / d
        } else if d > 0.0 {
            libm::log1p(d * (d - b) / (2.0 * product)) / d
        } else {
            -2.0 / b
        }
    }

    /// Whether the solution from 0 of a real equation stays finite from `to` back to `from`, and then
    /// back to time 0 under `waiting`, whose q is 0.
    pub(super) fn is_finite_after(&self, waiting: &Self, [from, to]: [f64; 2]) -> bool {
        let pull = || waiting.s * self.solve(Complex::ZERO, to - from).end.re;
        to - from < self.explosion_time() && pull() * decay_integrals(waiting.b, from)[1].re < 1.0
    }

    /// Advances y from `start` by the time `h`.
    ///
    /// With d a root of the discriminant and m = (b - d)/(2 s) a fixed point, y - m is
    /// (start - m) e^(-d t)/w(t), where w = 1 - s (start - m) (1 - e^(-d t))/d.
    pub(super) fn solve(&self, start: Complex, h: f64) -> Solution {
        let Self { q, b, s, discriminant } = *self;
        if q == Complex::ZERO && start == Complex::ZERO {
            return Solution { end: start, integral: start };
        }
        // The sign of d that makes m the smaller fixed point, which stays finite as s vanishes.
        let root = sqrt(discriminant);
        let opposed = (b * root.conj()).re < 0.0;
        if opposed && root.re * h > MAX_GROWTH {
            return self.solve_past_growth(start, h, root);
        }
        let d = if opposed { -root } else { root };
        let sum = b + d;
        let ratio = if sum.norm_sqr() > 1e-150 { 4.0 * s * q / (sum * sum) } else { Complex::ZERO };
        let gap = 0.5 * ratio * sum;

        let [decay, first, second] = decay_integrals(d, h);
        let pull = s * start - gap;
        let x = pull * first;
        let w = 1.0 - x;
        let end = (start * decay + first * (q - start * gap)) / w;
        let turns = turns(d, pull, h, decay, w);
        let integral = if x.norm_sqr() < 0.01 && turns == 0.0 {
            // -ln(1 - x) = x + x^2 rest, and every term that holds 1/s is combined by hand.
            let rest = series(x, &LOGARITHM);
            let curvature = start * (pull - gap) + q * ratio;
            start * first + q * (1.0 - ratio) * second + curvature * first * first * rest
        } else {
            (gap * h - ln(w) - Complex::new(0.0, TAU * turns)) / s
        };
        Solution { end, integral }
    }

    /// `[slope, spread]` such that the solution from y ends slope y / (1 - s spread y) above that
    /// from 0, after the time `h`.
    pub(super) fn response(&self, h: f64) -> [Complex; 2] {
        let (Self { q, b, s, .. }, d) = (*self, sqrt(self.discriminant));
        let half_sum = if (b * d.conj()).re < 0.0 { 2.0 * s * q / (b - d) } else { 0.5 * (b + d) };
        let [decay, first, _] = decay_integrals(d, h);
        let inverse = (decay + half_sum * first).inv();
        [decay * inverse * inverse, first * inverse]
    }

    /// The same as [`solve`](Self::solve) from the larger fixed point, where e^(d h) would overflow.
    fn solve_past_growth(&self, start: Complex, h: f64, d: Complex) -> Solution {
        let Self { q, b, s, .. } = *self;
        let gap = 0.5 * (b - d);
        let half_sum = s * q / gap;
        let decay = exp(-d * h);
        let w = decay + (half_sum - s * start) / d;
        let turns = turns(d, s * start - gap, h, decay, w);
        Solution {
            end: (start * decay + (q - start * gap) / d) / w,
            integral: (gap * h - ln(w) - Complex::new(0.0, TAU * turns)) / s,
        }
    }
}

/// 1 / (n + 2) and 1 / (n + 2)!. For |x| below 0.1 and 0.5, their series stop by n = 16.
const LOGARITHM: [f64; 20] = reciprocals(false);
const EXPONENTIAL: [f64; 20] = reciprocals(true);

const fn reciprocals(of_factorials: bool) -> [f64; 20] {
    let (mut table, mut divisor, mut n) = ([0.0; 20], 1.0, 0);
    while n < table.len() {
        divisor = if of_factorials { divisor } else { 1.0 } * (n + 2) as f64;
        table[n] = 1.0 / divisor;
        n += 1;
    }
    table
}

/// The power series with these coefficients, for terms that fall at least tenfold in the end.
#[inline]
fn series(x: Complex, coefficients: &[f64]) -> Complex {
    let (mut sum, mut power) = (Complex::ZERO, Complex::ONE);
    for coefficient in coefficients {
        let term = power * coefficient;
        sum += term;
        if term.l1_norm() < 1e-17 {
            break;
        }
        power *= x;
    }
    sum
}

/// e^(-d t) at t = h, then its first and second repeated integrals from 0.
fn decay_integrals(d: Complex, h: f64) -> [Complex; 3] {
    let x = d * h;
    if x.norm_sqr() < 0.25 {
        let second = series(-x, &EXPONENTIAL);
        let first = 1.0 - x * second;
        return [1.0 - x * first, first * h, second * (h * h)];
    }
    let (decay, inverse) = (exp(-x), d.inv());
    let first = (1.0 - decay) * inverse;
    [decay, first, (h - first) * inverse]
}

/// The turns by which the continuous argument of w(t) = 1 - pull (1 - e^(-d t))/d ends above the
/// principal one. `decay` and `w` are e^(-d h) and w(h).
///
/// d w(t) is a constant plus a spiral. It makes no turn while the constant is the larger, and turns
/// with the spiral otherwise. They change places once at most.
fn turns(d: Complex, pull: Complex, h: f64, decay: Complex, w: Complex) -> f64 {
    let (constant, spiral) = ((d - pull).norm_sqr(), pull.norm_sqr());
    let widest = spiral * decay.norm_sqr().max(1.0);
    if widest <= constant || widest * h * h < 1.0 {
        return 0.0;
    }
    let arg = |z: Complex| libm::atan2(z.im, z.re);
    let swing = |spirals: bool, from: Complex, to: Complex, time: f64| {
        let spin = if spirals { -d.im * time } else { 0.0 };
        spin + libm::remainder(arg(to) - arg(from) - spin, TAU)
    };
    let spirals_first = spiral > constant;
    let change = libm::log(abs(pull) / abs(d - pull)) / d.re;
    let total = if change >= 0.0 && change < h {
        let between = (d - pull + pull * exp(-d * change)) / d;
        swing(d.re > 0.0, Complex::ONE, between, change) + swing(d.re < 0.0, between, w, h - change)
    } else {
        swing(spirals_first, Complex::ONE, w, h)
    };
    ((total - arg(w)) / TAU).round()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// The classical Runge-Kutta method, or `None` if y comes near a pole.
    fn integrate(equation: &Riccati, start: Complex, time: f64) -> Option<Solution> {
        let slope = |y: Complex| equation.q - equation.b * y + equation.s * y * y;
        let (mut y, mut integral, h) = (start, Complex::ZERO, time / 4000.0);
        for _ in 0..4000 {
            let y2 = y + 0.5 * h * slope(y);
            let y3 = y + 0.5 * h * slope(y2);
            let y4 = y + h * slope(y3);
            integral += (y + 2.0 * (y2 + y3) + y4) * (h / 6.0);
            y += (slope(y) + 2.0 * (slope(y2) + slope(y3)) + slope(y4)) * (h / 6.0);
            if abs(y) * equation.s * h > 0.01 {
                return None;
            }
        }
        Some(Solution { end: y, integral })
    }

    fn complex(size: f64) -> impl Strategy<Value = Complex> {
        (-size..size, -size..size).prop_map(|(re, im)| Complex::new(re, im))
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 1000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        /// Any complex coefficients, so that solutions wind round their poles.
        #[test]
        fn the_solution_obeys_the_equation(
            q in complex(5.0), b in complex(3.0), start in complex(3.0), h in 0.0..4.0,
            s in prop_oneof![Just(0.0), Just(1e-30), Just(1e-9), 0.0..2.0, 0.0..2.0],
            rate in prop_oneof![Just(0.0), Just(1e-9), Just(1.0), Just(1.0)],
        ) {
            let b = b * rate;
            let equation = Riccati { q, b, s, discriminant: b * b - 4.0 * s * q };
            let Some(truth) = integrate(&equation, start, h) else { return Ok(()) };
            let solution = equation.solve(start, h);
            prop_assert!(abs(solution.end - truth.end) < 1e-7 * (1.0 + abs(truth.end)));
            prop_assert!(abs(solution.integral - truth.integral) < 1e-7 * (1.0 + abs(truth.integral)));
        }
    }
}
