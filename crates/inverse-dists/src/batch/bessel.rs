//! Quantiles and moments of Bessel laws of one order.

use std::fmt;

use batch_math::{Piece, lanes, piecewise_paired, vectorize};

use super::counts::Masses;
use super::surface::{NODES, interpolate, split};
use crate::bessel::{NextOrder, least_argument};
use crate::column::{CHUNK, assert_same_length, fill_missing};
use crate::count::{Expansion, LEAST_CENTRE};
use crate::error::{Error, require};
use crate::{Bessel, Law};

const SEGMENTS: usize = 32;

/// [`Bessel`] laws of one order, with an argument a lane.
///
/// A lane whose argument [`Bessel`] would refuse gives NaN.
#[derive(Clone)]
pub struct BesselTable {
    /// nu + 1.
    a: f64,
    masses: Masses,
    /// Polynomials in t = z / (z + `midpoint(a)`) for the next order's mean over z t, and its
    /// deficit over t^2. Both ratios are smooth and positive from z = 0 to infinity.
    segments: Box<[[Piece; SEGMENTS]; 2]>,
}

impl BesselTable {
    /// The table for the order `nu`.
    ///
    /// # Errors
    /// Unless `nu` is from -1 to 1e300.
    pub fn new(nu: f64) -> Result<Self, Error> {
        Ok(Self::build(Bessel::new(nu, 0.0)?.a))
    }

    /// The table for the order `dof`/2 - 1, without the digits that a small `dof` would lose in it.
    ///
    /// This is the law of a square-root process's Poisson count, given both ends of a step.
    ///
    /// # Errors
    /// Unless `dof` is from 0 to 1e300.
    pub fn from_dof(dof: f64) -> Result<Self, Error> {
        require((0.0..=1e300).contains(&dof), "Bessel", "dof", dof, "from 0 to 1e300")?;
        // Any smaller order differs from -1 only where z is below 1e-130, and would overflow sums.
        Ok(Self::build(if dof < 1e-280 { 0.0 } else { 0.5 * dof }))
    }

    fn build(a: f64) -> Self {
        // The ratios have reached their limit in a long before z would overflow.
        let tame = a.min(1e100);
        let mut segments = Box::new([[Piece([0.0; 8]); SEGMENTS]; 2]);
        for index in 0..SEGMENTS {
            let both = interpolate(NODES.map(|node| {
                let t = ((index as f64 + 0.5 + node) / SEGMENTS as f64).max(1e-20);
                let z = midpoint(tame) * t / (1.0 - t).max(1e-20);
                let next = NextOrder::new(tame, z);
                [next.mean / (z * t), next.deficit / (t * t)]
            }));
            for (which, pieces) in segments.iter_mut().enumerate() {
                pieces[index] = Piece([0, 1, 4, 5, 2, 3, 6, 7].map(|degree| both[degree][which]));
            }
        }
        Self { a, masses: Masses::new(if a == 0.0 { 1.0 } else { 0.0 }, Some(a)), segments }
    }

    /// The quantile of each `u`. It equals [`Bessel`]'s up to mean 1e13, and is within 1e-12 of it
    /// beyond.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn quantiles(&self, z: &[f64], u: &[f64], out: &mut [f64]) {
        assert_same_length([z, u, out]);
        let (a, nu) = (self.a, self.a - 1.0);
        let large = 2.0 * (LEAST_CENTRE * (LEAST_CENTRE + nu)).sqrt();
        self.masses.quantiles::<true>(
            z,
            u,
            out,
            large,
            #[inline(always)]
            move |z| Expansion::bessel(nu, z),
        );
        if a == 0.0 {
            lanes!(mut out, z => *out = if (z == 0.0) & (*out == 1.0) { 0.0 } else { *out });
        }
        fill_missing(out, |lane| {
            let is_valid = (0.0..=1e300).contains(&z[lane]);
            if is_valid { Bessel { a, z: z[lane] }.quantile(u[lane]) } else { f64::NAN }
        });
    }

    /// The mean and variance at each `z`, within 1e-12 relative.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn moments(&self, z: &[f64], mean: &mut [f64], variance: &mut [f64]) {
        assert_same_length([z, mean, variance]);
        let (a, midpoint, least) = (self.a, midpoint(self.a), least_argument(self.a));
        let (mut t, mut indices) = ([0.0; CHUNK], [0; CHUNK]);
        let chunks = z.chunks(CHUNK).zip(mean.chunks_mut(CHUNK)).zip(variance.chunks_mut(CHUNK));
        for ((z, mean), variance) in chunks {
            vectorize(
                #[inline(always)]
                || {
                    let width = z.len().min(CHUNK);
                    let (z, mean, variance) =
                        (&z[..width], &mut mean[..width], &mut variance[..width]);
                    for lane in 0..width {
                        let z = if z[lane] < least { least } else { z[lane] };
                        t[lane] = z / (z + midpoint);
                        let (index, offset) = split(t[lane] * SEGMENTS as f64, SEGMENTS);
                        (indices[lane], mean[lane], variance[lane]) =
                            (index.into(), offset, offset);
                    }
                },
            );
            piecewise_paired(&self.segments[0], &indices, mean);
            piecewise_paired(&self.segments[1], &indices, variance);
            lanes!(mut mean, mut variance, given = z, t => {
                let z = if given < least { least } else { given };
                let next = NextOrder { mean: z * t * *mean, deficit: t * t * *variance };
                let moments = next.moments(a, z);
                let is_regular = (given > 0.0) & (given <= 1e300);
                let otherwise = if given == 0.0 { 0.0 } else { f64::NAN };
                *mean = if is_regular { moments.0 } else { otherwise };
                *variance = if is_regular { moments.1 } else { otherwise };
            });
        }
    }
}

impl fmt::Debug for BesselTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BesselTable").field("nu", &(self.a - 1.0)).finish()
    }
}

/// The argument at which the mean turns from a multiple of z^2 to a multiple of z.
fn midpoint(a: f64) -> f64 {
    5.0 + 1.5 * a
}
