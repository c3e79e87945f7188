//! Exact quantiles of counts, with a parameter a lane.
//!
//! Small counts subtract masses from u, and large ones use the expansion. Either gives up, with
//! NaN, where its error could change the count. The direct routine settles those lanes.

use batch_math::{exp, lanes, vectorize};

use super::normal_quantiles;
use super::surface::CHUNK;
use crate::column::{assert_same_length, fill_missing};
use crate::count::{Expansion, LEAST_CENTRE};
use crate::{Law, Poisson};

/// Lanes that are summed in step. They fill the registers, and stop together.
const GROUP: usize = 32;
/// With a centre below `LEAST_CENTRE`, later masses are below rounding.
const TERMS: usize = 52;
/// The rounding error of a sum of masses is far below this share of their total.
const TIE: f64 = 4e-14;

/// The Poisson quantile of each `u`, with a mean a lane. It equals [`Poisson`]'s up to mean
/// 1e13, and is within 1e-12 of it beyond.
///
/// A mean of 0 gives 0. A lane that [`Poisson`] would refuse gives NaN.
///
/// # Panics
/// If the slices differ in length.
pub fn poisson_quantiles(means: &[f64], u: &[f64], out: &mut [f64]) {
    assert_same_length([means, u, out]);
    const MASSES: Masses = Masses::new(0.0, None);
    MASSES.quantiles::<false>(means, u, out, LEAST_CENTRE, Expansion::poisson);
    fill_missing(out, |lane| {
        Poisson::new(means[lane]).map_or(f64::NAN, |law| law.quantile(u[lane]))
    });
}

/// Masses that start at the count `first` and then grow by w `factors[k]`, where w is a Poisson
/// law's mean or a Bessel law's z^2/4.
#[derive(Clone)]
pub(super) struct Masses {
    first: f64,
    factors: [f64; TERMS],
}

impl Masses {
    /// The Bessel law's, if `a` = nu + 1 is given.
    pub(super) const fn new(first: f64, a: Option<f64>) -> Self {
        let mut factors = [0.0; TERMS];
        let mut k = 0;
        while k < TERMS {
            let n = first + k as f64;
            factors[k] = match a {
                Some(a) => 1.0 / ((n + 1.0) * (n + a)),
                None => 1.0 / (n + 1.0),
            };
            k += 1;
        }
        Self { first, factors }
    }

    /// Sums where the parameter is below `large`, and expands about `saddle` elsewhere.
    #[inline(always)]
    pub(super) fn quantiles<const BESSEL: bool>(
        &self,
        parameters: &[f64],
        u: &[f64],
        out: &mut [f64],
        large: f64,
        saddle: impl Fn(f64) -> Expansion + Copy,
    ) {
        let largest = if BESSEL { 1e300 } else { f64::MAX };
        let mut scores = [0.0; CHUNK];
        let chunks = parameters.chunks(CHUNK).zip(u.chunks(CHUNK)).zip(out.chunks_mut(CHUNK));
        for ((parameters, u), out) in chunks {
            let small_lanes = vectorize(
                #[inline(always)]
                || parameters.iter().filter(|&&x| x < large).count(),
            );
            if small_lanes > 0 {
                let groups = parameters.chunks(GROUP).zip(u.chunks(GROUP));
                for ((parameters, u), out) in groups.zip(out.chunks_mut(GROUP)) {
                    self.sum::<BESSEL>(parameters, u, out, large);
                }
            }
            if small_lanes < out.len() {
                normal_quantiles(u, &mut scores[..u.len()]);
                lanes!(mut out, x = parameters, z = scores => {
                    let count = saddle(x).certain_quantile::<BESSEL>(z);
                    let count = if x <= largest { count } else { f64::NAN };
                    *out = if x < large { *out } else { count };
                });
            }
        }
    }

    /// Inverts one group by sequential search.
    fn sum<const BESSEL: bool>(&self, parameters: &[f64], u: &[f64], out: &mut [f64], large: f64) {
        vectorize(
            #[inline(always)]
            || {
                let (x, u) = (padded(parameters), padded(u));
                let (mut w, mut mass, mut total) = ([0.0; GROUP], [1.0; GROUP], [1.0; GROUP]);
                let mut rest = [0.0; GROUP];
                for j in 0..GROUP {
                    let is_ours = (x[j] >= 0.0) & (x[j] < large) & (u[j] >= 0.0) & (u[j] < 1.0);
                    let x = if is_ours { x[j] } else { 0.0 };
                    w[j] = if BESSEL { 0.25 * x * x } else { x };
                    // A lane that is not ours ties at once.
                    rest[j] = if is_ours { u[j] } else { 1.0 };
                }
                if BESSEL {
                    total = self.totals(&w);
                }
                for j in 0..GROUP {
                    mass[j] = if BESSEL { 1.0 / total[j] } else { exp(-w[j]) };
                    rest[j] -= mass[j];
                }
                let counts = self.search(&w, mass, rest);
                match <&mut [f64; GROUP]>::try_from(&mut *out) {
                    Ok(whole) => *whole = counts,
                    Err(_) => out.copy_from_slice(&counts[..parameters.len()]),
                }
            },
        );
    }

    /// The sum of the masses, in units of the first.
    #[inline(always)]
    fn totals(&self, w: &[f64; GROUP]) -> [f64; GROUP] {
        let (mut mass, mut total) = ([1.0; GROUP], [1.0; GROUP]);
        for factors in self.factors.as_chunks::<4>().0 {
            let mut is_open = false;
            for j in 0..GROUP {
                for factor in factors {
                    mass[j] *= w[j] * factor;
                    total[j] += mass[j];
                }
                is_open |= mass[j] > 1e-16 * total[j];
            }
            if !is_open {
                break;
            }
        }
        total
    }

    /// Counts the masses that can be taken from `rest`, which is u less the first `mass`.
    #[inline(always)]
    fn search(
        &self,
        w: &[f64; GROUP],
        mut mass: [f64; GROUP],
        mut rest: [f64; GROUP],
    ) -> [f64; GROUP] {
        let mut count = [self.first; GROUP];
        for factors in self.factors.as_chunks::<4>().0 {
            let mut is_open = false;
            for j in 0..GROUP {
                for factor in factors {
                    // A lane stops at the first rest that is not clearly positive.
                    let goes_on = rest[j] > TIE;
                    mass[j] *= w[j] * factor;
                    count[j] += f64::from(goes_on);
                    rest[j] -= if goes_on { mass[j] } else { 0.0 };
                }
                is_open |= rest[j] > TIE;
            }
            if !is_open {
                break;
            }
        }
        for j in 0..GROUP {
            count[j] = if rest[j] < -TIE { count[j] } else { f64::NAN };
        }
        count
    }
}

#[inline(always)]
fn padded(column: &[f64]) -> [f64; GROUP] {
    if let Ok(whole) = column.try_into() {
        return whole;
    }
    let mut group = [0.0; GROUP];
    group[..column.len()].copy_from_slice(column);
    group
}
