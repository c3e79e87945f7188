//! The tails of Y = X/2, a gamma law whose shape is a plus a Poisson count of mean m.
//!
//! The cost is bounded: short series where a^2 + 4 m y is small, and a contour integral elsewhere.

use batch_math::vectorize;

use super::NoncentralChi2;
use crate::contour::{Contour, LEAST_RADIUS};
use crate::special::{Evaluation, Scaled, Side, Tail, deviance, two_sum};

/// Inside `LEAST_RADIUS` either series needs under 90 terms. One that runs out gives NaN.
const MOST_TERMS: u32 = 200;

impl NoncentralChi2 {
    /// The law of Y at a positive, finite y.
    pub(super) fn evaluate(&self, y: f64) -> Evaluation {
        let (a, m) = (self.a(), self.m);
        let square = a * a + 4.0 * m * y;
        if square < LEAST_RADIUS * LEAST_RADIUS {
            self.by_series(y)
        } else if square < f64::INFINITY {
            self.by_contour(y, square.sqrt())
        } else {
            self.by_contour(y, libm::hypot(a, 2.0 * m.sqrt() * y.sqrt()))
        }
    }

    /// Sums of positive terms, in units of e^(-m - y) y^a / Gamma(a + 1).
    ///
    /// The lower tail is the sum over j <= k of m^j/j! y^k/((a + 1) ... (a + k)), and the upper tail
    /// is Q(a, y) plus the sum over j > k. Each row or column follows from the last and the diagonal.
    fn by_series(&self, y: f64) -> Evaluation {
        let (a, m) = (self.a(), self.m);
        let is_lower = y < a + m;
        let (mut diagonal, mut line, mut sum) = (1.0, f64::from(is_lower), 0.0);
        let (mut density, mut moment) = (a, 0.0);
        let has_converged = (1..MOST_TERMS).map(f64::from).any(|k| {
            let inverse = 1.0 / (k * (a + k));
            let previous = diagonal;
            diagonal *= m * y * inverse;
            line = if is_lower {
                line * (y * k * inverse) + diagonal
            } else {
                (line + previous) * (m * (a + k) * inverse)
            };
            sum += line;
            density += diagonal * (a + k);
            moment += diagonal * (a + k) * k;
            line + diagonal <= 2e-17 * sum
        });
        let sum = if has_converged { sum } else { f64::NAN };

        let unit = self.no_count().times_exp(a * libm::log(y) - y - self.ln_factorial);
        let tail = if is_lower {
            Tail { side: Side::Lower, mass: unit.times_exp(libm::log1p(sum)) }
        } else {
            let central =
                if a > 0.0 { self.ratios.tail(y).on(Side::Upper).over(unit) } else { 0.0 };
            Tail { side: Side::Upper, mass: unit.times(central + sum) }
        };
        Evaluation { tail, density: unit.times(density), score: a - y + moment / density }
    }

    /// The lower tail is the integral of exp(m/s + y s - m - y) s^-a / (2 pi i (s - 1)) around the
    /// pole at 1, and the upper tail is minus that on a circle inside the pole.
    fn by_contour(&self, y: f64, radius: f64) -> Evaluation {
        let (a, m) = (self.a(), self.m);
        let (mean, lost) = two_sum(a, m);
        let gap = (y - mean) - lost;
        // The saddle point is s0 = outer / y = 1 / (1 + rho).
        let outer = 0.5 * (a + radius);
        let (ratio, rho) = (y / outer, gap / (outer + m));
        let side = if rho < 0.0 { Side::Lower } else { Side::Upper };
        let log = -(m * rho * rho + a * deviance(1.0, ratio, rho));

        let (turn, integral, total, shift) = vectorize(
            #[inline(always)]
            || {
                let contour = Contour::new(a, radius);
                // s / (s - 1), and 1 and e^(i theta) - 1 for the density.
                let integral = contour.integral(|versine, sine| {
                    let inverse = 1.0 / (rho * rho + 2.0 * ratio * versine);
                    ((ratio * versine - rho) * inverse, -ratio * sine * inverse)
                });
                let total = contour.integral(|_, _| (1.0, 0.0));
                (contour.turn, integral, total, contour.integral(|versine, sine| (-versine, sine)))
            },
        );
        let mut factor = side.sign() * integral / turn;
        if gap.abs() < turn {
            // What the midpoint rule misses of a pole near its path is known exactly.
            let ln_ratio = if rho > -0.5 { libm::log1p(rho) } else { libm::log(ratio) };
            let distance = turn * ln_ratio.abs();
            factor += libm::exp(-distance - log) / (1.0 + libm::exp(-distance));
        }
        Evaluation {
            tail: Tail { side, mass: Scaled { factor, log } },
            density: Scaled { factor: outer * (total + shift) / turn, log },
            score: -rho * outer - m * ratio * shift / (total + shift),
        }
    }
}
