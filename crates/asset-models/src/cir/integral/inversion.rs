//! Broadie and Kaya (2006): the exact quantile of the integral, given both ends of the step.

use std::ops::RangeInclusive;

use batch_math::{Block, lanes};
use inverse_dists::batch::normal_quantiles;
use inverse_dists::{Law as _, Normal};

use super::matched::{Family, Moments};
use super::transform::{Law, Transform};
use crate::Error;
use crate::cir::parts::{Integral, IntegralRule, Plan, Segment};

/// Normal scores are cut off here, where a tail is as small as the transform's error.
pub(super) const MOST_SCORE: f64 = 5.6;
/// How far the distribution function may be off. No rarer event can be priced by this scheme.
pub(crate) const CDF_ERROR: f64 = 2e-8;
/// The range of mean^2/variance that is inverted. Below it the integral is 0 for all purposes.
/// Above it the transform cancels, and the inverse Gaussian law errs by 1e-4 standard deviations.
const SHAPES: RangeInclusive<f64> = 1e-12..=1e6;
/// A smaller tail is noise, and tells only on which side the root lies.
const NOISE: f64 = 1e-10;
/// Halley's method cubes an error of this size.
const CLOSE: f64 = 4e-3;
/// Halley's method takes a handful. After these, bisection alone finishes the search.
const MAX_ITERATIONS: usize = 60;
/// The width in ln x of a bracket that is closed.
const CLOSED: f64 = 1e-9;

pub(crate) fn build(plan: &Plan) -> Result<Integral, Error> {
    let rule = Box::new(Inversion(Moments::new(plan)?));
    Ok(Integral { rule, factors: vec![plan.factor("integral", 1)], cost: 2400.0 })
}

/// Whether [`quantile`] does more than return its guess.
pub(super) fn is_inverted(law: &Law) -> bool {
    SHAPES.contains(&(law.mean * (law.mean / law.variance)))
}

/// The quantile at a normal `score`, from that of the inverse Gaussian law with the same moments.
///
/// The score is nearly linear in ln x, so Halley's method works on those two, inside a bracket.
/// The result is NaN if the transform gives NaN where the search ends.
pub(super) fn quantile(law: Law, score: f64, guess: f64) -> f64 {
    if !is_inverted(&law) {
        return guess;
    }
    let (transform, score) = (Transform::new(law), score.clamp(-MOST_SCORE, MOST_SCORE));
    let spread = law.variance.sqrt();
    // Chebyshev's inequality gives the upper end. The lower tail is lighter than a Gaussian's.
    let mut high = libm::log(law.mean + 1e4 * spread);
    let mut low = libm::log((law.mean - 7.0 * spread).max(1e-30 * law.mean));
    let mut at = libm::log(guess).clamp(low, high);
    let mut stride = (spread / law.mean).min(1.0);

    for _ in 0..MAX_ITERATIONS {
        let x = libm::exp(at);
        let [cdf, density, slope] = transform.evaluate(x);
        let reached = Normal.quantile(cdf.clamp(NOISE, 1.0 - NOISE));
        *if reached < score { &mut low } else { &mut high } = at;

        let rate = x * density * libm::exp(0.5 * reached * reached) * std::f64::consts::TAU.sqrt();
        let newton = (score - reached) / rate;
        let bend = 0.5 * newton * (1.0 + x * slope / density + reached * rate);
        let next = at + newton / (1.0 + bend.clamp(-0.5, 1.0));
        let is_sound = cdf > NOISE && cdf < 1.0 - NOISE && rate > 0.0;
        if is_sound && (score - reached).abs() < CLOSE && bend.abs() < CLOSE {
            return libm::exp(next);
        }
        if high - low < CLOSED {
            break;
        }
        stride *= 2.0;
        let next = if is_sound && low < next && next < high { next } else { 0.5 * (low + high) };
        at = next.clamp(at - stride, at + stride);
    }
    let reached =
        |at| Normal.quantile(transform.evaluate(libm::exp(at))[0].clamp(NOISE, 1.0 - NOISE));
    libm::exp(bisect(&reached, score, at, (low, high)))
}

/// Closes the bracket around the point that has `reached` the `score`. `at` is the best so far.
///
/// The bracket starts below 100 wide, so it takes 37 halvings at most.
#[cold]
fn bisect(
    reached: &dyn Fn(f64) -> f64,
    score: f64,
    mut at: f64,
    (mut low, mut high): (f64, f64),
) -> f64 {
    while high - low >= CLOSED {
        at = 0.5 * (low + high);
        *if reached(at) < score { &mut low } else { &mut high } = at;
    }
    // A NaN moves the upper end, which then bounds nothing.
    if reached(high).is_nan() { f64::NAN } else { at }
}

struct Inversion(Moments);

impl IntegralRule for Inversion {
    fn integrate(&self, segment: &Segment<'_>, columns: &mut Block, out: &mut [f64]) {
        let [z, mean, variance, u, score] = columns.split();
        self.0.fill(segment.index, [segment.start, segment.end], [z, mean, variance]);
        segment.uniform(0, u);
        score.copy_from_slice(variance);
        Family::InverseGaussian.quantiles(mean, score, u, out);
        normal_quantiles(u, score);

        let pinned = self.0.steps[segment.index];
        for (lane, x) in out.iter_mut().enumerate() {
            let law = Law {
                a: pinned.a,
                w: pinned.w(segment.start[lane], segment.end[lane]),
                half_dof: pinned.half_dof,
                z: z[lane],
                mean: mean[lane],
                variance: variance[lane],
                is_count_alone: false,
            };
            *x = quantile(law, score[lane], *x);
        }
        lanes!(mut out => *out *= pinned.unit);
    }
}

#[cfg(test)]
mod tests {
    use batch_math::normal_pdf;
    use inverse_dists::Bessel;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::super::pinned::{Sums, over_sinh};
    use super::*;

    #[test]
    fn bisection_finds_the_score_or_gives_nan() {
        let bracket = (-70.0, 25.0);
        assert!((bisect(&|at| at * at * at, -8.0, 20.0, bracket) + 2.0).abs() < CLOSED);
        assert!(bisect(&|at| if at < 0.0 { at } else { f64::NAN }, 1.0, 20.0, bracket).is_nan());
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 400,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        /// From laws that are nearly all at zero to those that are nearly normal.
        #[test]
        fn quantiles_rise_and_have_the_closed_form_moments(
            powers in [-3.0..2.0, -4.0..4.5, -2.5..3.0],
            balance in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0],
        ) {
            const NODES: usize = 560;
            let [a, w, half_dof] = powers.map(libm::exp10);
            let z = 2.0 * over_sinh(a) * w * balance;
            let count = Bessel::new(half_dof - 1.0, z).unwrap();
            let count = (count.mean(), count.variance());
            let (mean, variance) = Sums::new(a).given_ends(w, half_dof, count);
            let law = Law { a, w, half_dof, z, mean, variance, is_count_alone: false };
            prop_assume!(SHAPES.contains(&(mean * mean / variance)));

            let spacing = 2.0 * MOST_SCORE / NODES as f64;
            let (mut previous, mut first, mut second) = (0.0, 0.0, 0.0);
            for score in (0..NODES).map(|j| (j as f64 + 0.5) * spacing - MOST_SCORE) {
                let x = quantile(law, score, mean);
                prop_assert!(x > previous, "{law:?}: {x} after {previous} at {score}");
                previous = x;
                first += spacing * normal_pdf(score) * (x - mean);
                second += spacing * normal_pdf(score) * (x - mean) * (x - mean);
            }
            // Scores beyond the last take its value.
            first += Normal.survival(MOST_SCORE) * (previous - mean);
            second += Normal.survival(MOST_SCORE) * (previous - mean) * (previous - mean);
            prop_assert!(first.abs() < 1e-5 * variance.sqrt(), "{law:?}: {first}");
            prop_assert!((second / variance - 1.0).abs() < 2e-4, "{law:?}: {second}");
        }
    }
}
