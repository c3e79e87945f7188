//! The choice of a Korobov generator.
//!
//! P2 costs `n d` operations a candidate, too many to try each. But the terms of P2 for a pair of
//! coordinates follow from Euclid's algorithm in `log n` steps, so they screen many candidates,
//! and the whole of P2 decides among the best. The budgets count operations, never time.

use batch_math::{lanes, sum};

use super::merit::{extend, kernel, weight};
use super::modular::{gcd, powers};
use crate::seed::word;

/// The pairs (n, a) of Avramidis, L'Ecuyer and Tremblay (2003), table 1.
const PUBLISHED: [(u64, u64); 3] = [(4093, 1397), (8191, 7151), (16381, 5693)];

/// The coordinates whose interactions of every order count. Later ones count in pairs.
const LEADING: usize = 64;
/// The pairs of coordinates to screen, over all candidates.
const SCREEN_BUDGET: usize = 1 << 18;
/// The points times coordinates to sum, over all finalists.
const FINAL_BUDGET: u64 = 1 << 27;
/// Beyond this the finalists would take many seconds, so the screen decides. It also keeps the
/// product of two residues exact in an `f64`.
const MAX_SUMMED_COUNT: u64 = 1 << 24;

pub(crate) fn choose(dimension: usize, n: u64) -> u64 {
    if let Some(&(_, a)) = PUBLISHED.iter().find(|(count, _)| *count == n) {
        return a;
    }
    if dimension == 1 {
        return 1;
    }
    let leading = dimension.min(LEADING);
    // Every pair of coordinates `lag` apart is the lattice (1, a^lag).
    let lag_weight =
        |lag| (0..leading.min(dimension - lag)).map(|j| weight(j) * weight(j + lag)).sum();
    let lag_weights: Vec<f64> = (1..dimension).map(lag_weight).collect();
    let pairs = |a, from_lag: usize| -> f64 {
        let lags = powers(a, n).skip(1).zip(&lag_weights).skip(from_lag - 1);
        lags.map(|(z, weight)| weight * pair_merit(z, n)).sum()
    };

    let tried = candidates(n, (SCREEN_BUDGET / dimension).clamp(64, 1 << 13));
    let mut ranked = rank(tried, |a| pairs(a, 1));
    if n <= MAX_SUMMED_COUNT && dimension > 2 {
        ranked.truncate((FINAL_BUDGET / (n * leading as u64)).max(16) as usize);
        ranked = rank(ranked, |a| p2(a, n, leading) + pairs(a, leading));
    }
    ranked.first().copied().unwrap_or(1)
}

/// All generators up to sign, or a fixed pseudo-random sample if there are more than `most`.
fn candidates(n: u64, most: usize) -> Vec<u64> {
    let coprime = |&a: &u64| gcd(a, n) == 1;
    // More than one number in eight is coprime to any n below 2^64.
    let draws = 16 * most as u64;
    if n / 2 <= most as u64 {
        (1..=n / 2).filter(coprime).collect()
    } else {
        (0..draws).map(|i| 1 + word(n, i) % (n / 2)).filter(coprime).take(most).collect()
    }
}

/// The distinct generators, from the least merit up; of two equals, the smaller first.
fn rank(generators: Vec<u64>, merit: impl Fn(u64) -> f64) -> Vec<u64> {
    let mut scored: Vec<(f64, u64)> = generators.into_iter().map(|a| (merit(a), a)).collect();
    scored.sort_by(|x, y| x.0.total_cmp(&y.0).then(x.1.cmp(&y.1)));
    scored.dedup();
    scored.into_iter().map(|(_, a)| a).collect()
}

/// The leading terms of the sum of 1 / (h1 h2)^2 over the dual of the lattice (1, z): the vectors
/// from the convergents of z / n, which include every very short one, and their multiples.
fn pair_merit(z: u64, n: u64) -> f64 {
    const TWICE_ZETA_4: f64 = 2.164_646_467_422_276;
    let (mut remainders, mut denominators, mut total) = ((n, z), (0, 1), 0.0);
    while remainders.1 != 0 {
        let product = (remainders.1 * denominators.1) as f64;
        total += 1.0 / (product * product);
        let quotient = remainders.0 / remainders.1;
        remainders = (remainders.1, remainders.0 % remainders.1);
        denominators = (denominators.1, denominators.0 + quotient * denominators.1);
    }
    TWICE_ZETA_4 * total
}

/// P2 of the lattice (1, a, a^2, ...). Points k and n - k add the same, so half are summed.
fn p2(a: u64, n: u64, dimension: usize) -> f64 {
    const WIDTH: usize = 512;
    /// Adding and subtracting this rounds to a whole number.
    const ROUNDER: f64 = 1.5 / f64::EPSILON;
    let (multiplier, modulus, step) = (a as f64, n as f64, 1.0 / n as f64);
    let mut total = 0.0;
    for first in (0..=n / 2).step_by(WIDTH) {
        let width = WIDTH.min((n / 2 + 1 - first) as usize);
        let mut residues: [f64; WIDTH] = std::array::from_fn(|i| first as f64 + i as f64);
        let mut excess = [0.0; WIDTH];
        for weight in (0..dimension).map(weight) {
            lanes!(mut excess = excess[..width], mut r = residues => {
                *excess = extend(*excess, weight * kernel(*r * step));
                let product = *r * multiplier;
                *r = product - (product * step + ROUNDER - ROUNDER) * modulus;
            });
        }
        // The origin and the centre are their own mirror images.
        if first == 0 {
            excess[0] /= 2.0;
        }
        if 2 * (first + width as u64 - 1) == n {
            excess[width - 1] /= 2.0;
        }
        total += sum(&excess);
    }
    2.0 * total * step
}
