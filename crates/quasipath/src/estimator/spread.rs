//! Spreads the leading coordinates under the control `bound`.
//!
//! What the bound and its terms leave is nearly a polynomial of high degree in a few normals, so it
//! lies in their tails. A replicate's farthest points would make most of its error, and skew it. A
//! [`Warp`] that widens those normals turns the polynomial into a smooth bump.
//!
//! Each scale is the root mean square of its normal when paths are weighted by the size of what is
//! left: the cross-entropy method, as in [`cross_entropy`](super::cross_entropy).

use batch_math::lanes;
use qmc_points::Scramble;

use super::cross_entropy::{LEADING, LEAST_PATHS, Sampler, effective_share, power_for, tempered};
use super::part::Part;
use super::{Group, Technique, Warp};
use crate::Error;
use crate::options::Deal;

/// The first round starts from no warp. The others refine it, until one has taken the whole weight.
const ROUNDS: u64 = 4;

/// The coordinates that lead are spread on no evidence but the estimate.
const FIRST: usize = 4;

/// Any other needs so many standard errors: there are dozens, and their squares are skewed.
const SIGNIFICANT: f64 = 5.0;

/// One of the first whose weighted mean is beyond this is shifted too, as a gamma clock is over a short
/// time, when it seldom runs at all.
const ONE_SIDED: f64 = 1.0;

/// The shift stops short of that mean, so that the other side is still sampled.
const SHARE_OF_SHIFT: f64 = 0.6;

/// A round may miss the rare paths that make the tails, so the very first are always spread this much.
/// Without it, the replicates of the built-in Asians have a kurtosis of up to 70, and with it of 5.
const ALWAYS: usize = 3;
const LEAST_SCALE: f64 = 1.7;

/// Beyond this scale, many points would be at the edge that samplers take.
const WIDEST: f64 = 2.5;

/// It is fitted at the money, so that a strike's price is the same alone and in a list.
pub(super) fn fit(deal: &Deal, technique: &Technique) -> Result<Warp, Error> {
    let Some(underlying) = deal.underlying() else { return Ok(Warp::default()) };
    let deal = deal.changed(deal.problem().with_strikes(vec![underlying.mean[0]]));
    let put = Group { puts: vec![0], ..Group::default() };
    let part = Part::new(&deal, technique, &put, |deal| vec![(deal.clone(), 1.0)])?;
    if !part.valuation().bound.as_ref().is_some_and(|bound| bound.has_level(0)) {
        return Ok(Warp::default());
    }
    let (mut sampler, mut warp) = (Sampler::scrambled(&part, Scramble::Linear)?, Warp::default());
    for round in 0..ROUNDS {
        let sizes = Vec::from_iter(sampler.values(&warp, round)?[0].iter().map(|it| it.abs()));
        // Where a few paths would hold all the weight, a root of it is taken.
        let power = power_for(&sizes, LEAST_PATHS / sizes.len() as f64);
        let weights = tempered(&sizes, power);
        let (total, paths) = (batch_math::sum(&weights), weights.len() as f64);
        // Without conditioning, too few paths may have any remainder at all.
        if power == 0.0 || !total.is_normal() {
            break;
        }
        // The standard error of a normal's mean square.
        let noise = (2.0 / (effective_share(&weights) * paths)).sqrt();
        let mut moves = Vec::new();
        sampler.normals(round, part.dimension().min(LEADING), |coordinate, z| {
            let (shift, scale) = warp.of(coordinate);
            lanes!(mut z => *z = scale.mul_add(*z, shift));
            let mean = batch_math::dot(&weights, z) / total;
            lanes!(mut z => *z *= *z);
            let square = batch_math::dot(&weights, z) / total;
            let is_first = coordinate < FIRST;
            if coordinate < ALWAYS
                || square > 1.0 + if is_first { 0.0 } else { SIGNIFICANT * noise }
            {
                let shift =
                    if is_first && mean.abs() > ONE_SIDED { SHARE_OF_SHIFT * mean } else { 0.0 };
                let least = if coordinate < ALWAYS { LEAST_SCALE } else { 1.0 };
                moves.push((coordinate, shift, square.sqrt().clamp(least, WIDEST)));
            }
        })?;
        warp = Warp::new(moves);
        if round > 0 && power == 1.0 {
            break;
        }
    }
    Ok(warp)
}
