//! Fits a gamma or beta quantile, segment by segment, from its differential equation.
//!
//! One solve gives the quantile at a segment's centre, and the equation gives its Taylor series
//! there: Steinbrecher and Shaw (2008), "Quantile mechanics", Eur. J. Appl. Math. 19, 87-112. The
//! series also starts the next solve, which then takes a single step.

use batch_math::Piece;

use super::fit::{economise, piece};
use super::ladder::Ladder;
use crate::Gamma;
use crate::beta::GeneralBeta;
use crate::law::Tails;
use crate::special::{Scaled, Shares, Side, Tail};

/// A law whose quantile can be tabulated.
///
/// A quantile is held as one signed number: x itself, or x - 1 for a beta quantile above 1/2.
pub(crate) trait Curve {
    /// The signed quantile of `u`, by the direct routine.
    fn signed_quantile(&self, u: f64) -> f64;

    /// The quantile of `target`, near a signed `hint` if there is one.
    fn anchor(&self, target: Tail, hint: Option<f64>) -> Anchor;
}

/// A point at distance X from the end of the support on `side`, and the density f there.
///
/// (ln f)' = `power` / X - `decay` / (1 - `bounded` X), where `bounded` is 1 or 0.
pub(crate) struct Anchor {
    side: Side,
    distance: f64,
    density: Scaled,
    power: f64,
    decay: f64,
    bounded: f64,
}

impl Curve for Gamma {
    fn signed_quantile(&self, u: f64) -> f64 {
        self.invert(Side::Lower, u)
    }

    fn anchor(&self, target: Tail, hint: Option<f64>) -> Anchor {
        let x = hint.map_or_else(|| self.solve(target), |x| self.refine(target, x));
        let (density, power) = (self.ratios.density(x).times(1.0 / x), self.shape() - 1.0);
        Anchor { side: Side::Lower, distance: x, density, power, decay: 1.0, bounded: 0.0 }
    }
}

impl Curve for GeneralBeta {
    fn signed_quantile(&self, u: f64) -> f64 {
        let Shares { x, y } = Shares::of_probability(u, |target| self.solve(target));
        if x <= y { x } else { -y }
    }

    fn anchor(&self, target: Tail, hint: Option<f64>) -> Anchor {
        let odds = hint.map(|signed| Shares::from_signed(signed).odds());
        let point = odds.map_or_else(|| self.solve(target), |odds| self.refine(target, odds));
        let side = if point.x <= point.y { Side::Lower } else { Side::Upper };
        let (a, b) = self.ratios.shapes(side);
        let density = self.ratios.density(point).times(1.0 / (point.x * point.y));
        let distance = point.x.min(point.y);
        Anchor { side, distance, density, power: a - 1.0, decay: b - 1.0, bounded: 1.0 }
    }
}

/// What the ladder's variable v stands for.
#[derive(Clone, Copy)]
pub(crate) enum Variable {
    /// Twice the tail on this side. The pieces hold the signed quantile.
    Tail(Side),
    /// 1 - `span` p, where the tail is `whole` times p^`shape`. The pieces hold the signed quantile
    /// over p, which is smooth at p = 0.
    Root { whole: Tail, shape: f64, span: f64 },
}

/// The pieces of the first few octaves. They meet to rounding if the series' `TERMS` suffice.
pub(crate) fn trace<const TERMS: usize>(
    law: &impl Curve,
    variable: Variable,
    ladder: Ladder,
    octaves: u32,
) -> Vec<Piece> {
    let mut previous: Option<(f64, f64, [f64; TERMS])> = None;
    let pieces = ladder.segments(octaves).map(|segment| {
        let (v, radius) = (segment.centre, segment.radius);
        // The tail is in proportion to p^shape, and p to 1 + rate τ for τ from -1 to 1.
        let (target, shape, rate) = match variable {
            Variable::Tail(side) => (Tail { side, mass: (0.5 * v).into() }, 1.0, radius / v),
            Variable::Root { whole, shape, span } => {
                let mass = whole.mass.times_exp(shape * libm::log((1.0 - v) / span));
                (Tail { mass, ..whole }, shape, -radius / (1.0 - v))
            }
        };
        let hint = previous.map(|(centre, radius, series)| {
            let tau = (v - centre) / radius;
            series.iter().rfold(0.0, |sum, c| sum * tau + c)
        });
        let mut series = taylor(&law.anchor(target, hint), target, shape, rate);
        previous = Some((v, radius, series));

        if let Variable::Root { span, .. } = variable {
            let (scale, mut below) = (span / (1.0 - v), 0.0);
            for c in &mut series {
                below = *c * scale - rate * below;
                *c = below;
            }
        }
        piece(economise(series), radius)
    });
    pieces.collect()
}

/// The series in τ of the signed quantile whose tail is `target` times (1 + `rate` τ)^`shape`.
fn taylor<const TERMS: usize>(
    anchor: &Anchor,
    target: Tail,
    shape: f64,
    rate: f64,
) -> [f64; TERMS] {
    let &Anchor { side, distance, density, power, decay, bounded } = anchor;
    // X, X', X' / X, X' / (1 - bounded X), and X'' / X'.
    let [mut x, mut slope, mut near, mut far, mut bend] = [[0.0; TERMS]; 5];
    x[0] = distance;
    slope[0] = side.sign() * target.side.sign() * shape * rate * target.mass.over(density);
    let (near_scale, far_scale) = (1.0 / distance, 1.0 / (1.0 - bounded * distance));
    let mut forcing = (shape - 1.0) * rate;
    for n in 0..TERMS - 1 {
        let inverse = 1.0 / (n + 1) as f64;
        x[n + 1] = slope[n] * inverse;
        let (mut near_sum, mut far_sum, mut slope_sum) = (0.0, 0.0, 0.0);
        for k in 0..n {
            near_sum += near[k] * x[n - k];
            far_sum += far[k] * x[n - k];
            slope_sum += bend[k] * slope[n - k];
        }
        near[n] = (slope[n] - near_sum) * near_scale;
        far[n] = (slope[n] + bounded * far_sum) * far_scale;
        bend[n] = forcing - power * near[n] + decay * far[n];
        slope[n + 1] = (slope_sum + bend[n] * slope[0]) * inverse;
        forcing *= -rate;
    }
    x.map(|c| side.sign() * c)
}
