//! Principal components of a Gaussian path, as a rotation of its leading normals.

use std::f64::consts::PI;

use batch_math::{Block, vectorize};
use nalgebra::DMatrix;

use crate::{TimeGrid, decay_integral};

/// A path pays the square of this for its components. The rest of a Brownian path holds under
/// 1% of its variance.
pub(crate) const LEADING_TERMS: usize = 32;

/// The QR iteration needs about two sweeps an eigenvalue.
const MAX_SWEEPS: usize = 100 * LEADING_TERMS;

/// An orthogonal matrix whose columns are the components, largest first.
#[derive(Clone, Debug)]
pub(crate) struct Components {
    terms: usize,
    rows: Vec<f64>,
}

impl Components {
    fn from_fn(terms: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        Self { terms, rows: (0..terms * terms).map(|n| entry(n / terms, n % terms)).collect() }
    }

    /// The increments of the sines that diagonalise min(i, j) (Åkesson and Lehoczky, 1998).
    pub(crate) fn of_even_brownian(steps: usize) -> Self {
        let period = (2 * steps + 1) as f64;
        Self::from_fn(steps, |i, k| {
            let angle = ((2 * i + 1) * (2 * k + 1)) as f64 * PI / (2.0 * period);
            2.0 / period.sqrt() * libm::cos(angle)
        })
    }

    /// The components of the path's values, among combinations of the lanes of `basis`, which
    /// are orthonormal vectors of innovations.
    pub(crate) fn within(basis: &Block, grid: &TimeGrid, reversion: f64) -> Self {
        let terms = basis.width();
        let unit = decay_integral(2.0 * reversion, grid.end());
        let mut gram = DMatrix::<f64>::zeros(terms, terms);
        let mut path = vec![0.0; terms];
        for (shocks, &h) in basis.iter().zip(grid.steps()) {
            let decay = libm::exp(-reversion * h);
            let spread = (decay_integral(2.0 * reversion, h) / unit).sqrt();
            path.iter_mut().zip(shocks).for_each(|(x, z)| *x = decay * *x + spread * z);
            for (mut column, &x) in gram.column_iter_mut().zip(&path) {
                column.iter_mut().zip(&path).for_each(|(entry, y)| *entry += x * y);
            }
        }
        // Any orthogonal matrix gives the right law, so the identity is a safe way out.
        let Some(eigen) = gram.try_symmetric_eigen(f64::EPSILON, MAX_SWEEPS) else {
            return Self::from_fn(terms, |i, k| f64::from(i == k));
        };
        let mut order: Vec<usize> = (0..terms).collect();
        order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
        // Each component starts upward, as the closed form does.
        let starts: Vec<f64> = (eigen.eigenvectors.column_iter())
            .map(|vector| vector.iter().zip(&basis[0]).map(|(v, z)| v * z).sum())
            .collect();
        Self::from_fn(terms, |i, k| eigen.eigenvectors[(i, order[k])] * starts[order[k]].signum())
    }

    pub(crate) fn terms(&self) -> usize {
        self.terms
    }

    /// Row `row` of the matrix times the leading columns of `normals`.
    pub(crate) fn mix(&self, row: usize, normals: &Block, out: &mut [f64]) {
        let weights = &self.rows[row * self.terms..][..self.terms];
        let normals = normals.as_slice();
        vectorize(
            #[inline(always)]
            move || {
                let done = mix_lanes::<32>(weights, normals, out, 0);
                let done = mix_lanes::<8>(weights, normals, out, done);
                mix_lanes::<1>(weights, normals, out, done);
            },
        );
    }
}

/// Mixes `N` lanes at a time, in registers, from lane `start`. Returns the first lane left.
#[inline(always)]
fn mix_lanes<const N: usize>(
    weights: &[f64],
    normals: &[f64],
    out: &mut [f64],
    mut start: usize,
) -> usize {
    let width = out.len();
    while start + N <= width {
        let mut total = [0.0; N];
        for (term, weight) in weights.iter().enumerate() {
            let z = &normals[term * width + start..][..N];
            for lane in 0..N {
                total[lane] = weight.mul_add(z[lane], total[lane]);
            }
        }
        out[start..start + N].copy_from_slice(&total);
        start += N;
    }
    start
}
