//! What the Poisson and Bessel laws share: the exact search for a quantile.

mod expansion;

use batch_math::vectorize;

pub(crate) use expansion::{Expansion, LEAST_CENTRE};

use crate::{Law, Normal};

/// The least count with P(N <= n) >= `below`, where `below + above` is 1 and the smaller is exact.
///
/// The law must have mass at every count from `first` to `last`, which is `first` or infinity.
pub(crate) fn quantile<const BESSEL: bool>(
    law: &impl Law,
    saddle: Expansion,
    (first, last): (f64, f64),
    below: f64,
    above: f64,
) -> f64 {
    if !(below >= 0.0 && above >= 0.0) {
        return f64::NAN;
    } else if below == 0.0 || first == last {
        return first;
    } else if above == 0.0 {
        return last;
    }
    let z = if below <= above { Normal.quantile(below) } else { Normal.upper_quantile(above) };
    let (certain, guess) = vectorize(
        #[inline(always)]
        || {
            let shift = if saddle.holds_at(z) {
                saddle.spread * saddle.standardised::<BESSEL>(z)
            } else {
                saddle.spread * z + (2.0 + z * z) / 6.0 * (1.0 - 2.0 * saddle.balance)
            };
            (saddle.certain_quantile::<BESSEL>(z), (saddle.centre + shift).floor().max(first))
        },
    );
    if !certain.is_nan() {
        certain
    } else if below <= above {
        least(first, guess, |n| law.cdf(n) >= below)
    } else {
        least(first, guess, |n| law.survival(n) <= above)
    }
}

/// The least count from `first` on that `is_enough`: doubling steps from `guess`, then bisection.
fn least(first: f64, guess: f64, is_enough: impl Fn(f64) -> bool) -> f64 {
    let (mut short, mut enough) = (first - 1.0, f64::INFINITY);
    let (mut n, mut step) = (guess, 1.0);
    // Counts are below 2^53 here, so each of the two stages takes 53 steps at most.
    for _ in 0..106 {
        if is_enough(n) {
            enough = n;
        } else {
            short = n;
        }
        if enough - short <= 1.0 {
            break;
        }
        let middle = (0.5 * (short + enough)).floor();
        n = if n == enough { middle.max(n - step) } else { middle.min(n + step) };
        step *= 2.0;
    }
    enough
}
