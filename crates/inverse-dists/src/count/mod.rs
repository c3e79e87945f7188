//! What the Poisson and Bessel laws share: the exact search for a quantile.

mod expansion;

use batch_math::vectorize;

pub(crate) use expansion::{Expansion, LEAST_CENTRE};

use crate::Normal;
use crate::law::Tails;
use crate::special::{Side, Tail};

/// The least count whose lower tail reaches `target`, or whose upper tail has fallen to it.
///
/// The law must have mass at every count from its first on.
pub(crate) fn solve<const BESSEL: bool>(law: &impl Tails, saddle: Expansion, target: Tail) -> f64 {
    let (first, side, mass) = (law.support().0, target.side, target.mass.factor);
    let z = Normal.invert(side, mass);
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
        return certain;
    }
    least(first, guess, |n| match side {
        Side::Lower => law.probability(side, n) >= mass,
        Side::Upper => law.probability(side, n) <= mass,
    })
}

/// The least count from `first` on that `is_enough`: doubling steps from `guess`, then bisection.
///
/// It is NaN if no count is enough.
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
            return enough;
        }
        let middle = (0.5 * (short + enough)).floor();
        n = if n == enough { middle.max(n - step) } else { middle.min(n + step) };
        step *= 2.0;
    }
    f64::NAN
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_finds_any_count_or_gives_nan() {
        for (guess, count) in [(0.0, 4e15), (4e15, 0.0), (7.0, 7.0)] {
            assert_eq!(least(0.0, guess, |n| n >= count), count);
        }
        assert!(least(0.0, 5.0, |_| false).is_nan());
    }
}
