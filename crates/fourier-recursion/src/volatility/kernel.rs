//! e^(h L) at every frequency, for one length of step.
//!
//! It is analytic in a sector about the axis of frequencies. So beyond the first few, each octave is
//! interpolated from 16 of Chebyshev's nodes. An octave whose last coefficient is too large is
//! halved, until its frequencies are as few as the nodes.

use super::exponential::Exponential;
use super::occupation::Generator;
use crate::pack::{LANES, Pack, Reals, each, places, vectorized};

pub(super) const NODES: usize = 2 * LANES;
/// The packs of frequencies that are found one by one.
pub(super) const DIRECT: usize = 2;

/// The largest last coefficient. It falls with the size, so that the refinement of the size sees
/// this error too, until it meets the rounding.
fn tolerance(size: usize) -> f64 {
    libm::exp10(-3.0 - size as f64 / 3.0).max(1e-12)
}

/// The generator of a basis, with room to take its exponential.
pub(super) struct Source {
    pub(super) generator: Generator,
    pub(super) exponential: Exponential,
    /// The gap between frequencies.
    pub(super) spacing: f64,
}

impl Source {
    fn at(&mut self, length: f64, k: Reals) -> &[Pack] {
        let z = Pack { re: [0.0; LANES], im: k.map(|k| k * self.spacing) };
        self.exponential.of(&self.generator, length, z)
    }

    /// Appends the matrices of the packs of frequencies from `from` up to `to`.
    fn append(&mut self, length: f64, [from, to]: [usize; 2], matrices: &mut Vec<Pack>) {
        if (to - from) * LANES <= NODES {
            return (from..to).for_each(|k| matrices.extend_from_slice(self.at(length, places(k))));
        }
        let (first, last) = ((from * LANES) as f64, (to * LANES - 1) as f64);
        let (middle, radius) = (0.5 * (first + last), 0.5 * (last - first));
        // The extrema of the last Chebyshev polynomial, and their barycentric weights.
        let nodes = [0, 1].map(|k| Pack::wave(k, 0.5 / (NODES - 1) as f64).re);
        let weight = |j: usize| [1.0, -1.0][j % 2] * if j % (NODES - 1) == 0 { 0.5 } else { 1.0 };
        let values = nodes.map(|x| self.at(length, x.map(|x| middle + radius * x)).to_vec());
        let value = |entry: usize, j: usize| values[j / LANES][entry].lane(j % LANES);
        let entries = values[0].len();
        let is_smooth = |entry| {
            let last: crate::pack::Complex = (0..NODES).map(|j| value(entry, j) * weight(j)).sum();
            last.l1_norm() <= (NODES - 1) as f64 * tolerance(entries.isqrt())
        };
        if !(0..entries).all(is_smooth) {
            let half = from.midpoint(to);
            self.append(length, [from, half], matrices);
            return self.append(length, [half, to], matrices);
        }
        let nodes = nodes.as_flattened();
        // Lagrange's polynomials as products, which need no care at the nodes.
        let scales: [f64; NODES] = std::array::from_fn(|j| {
            1.0 / (0..NODES).filter(|&i| i != j).map(|i| nodes[j] - nodes[i]).product::<f64>()
        });
        vectorized! {
            for k in from..to {
                let k = places(k);
                let x = each!(l => (k[l] - middle) / radius);
                let (mut lagrange, mut rising, mut falling) = ([[0.0; LANES]; NODES], [1.0; LANES], [1.0; LANES]);
                for j in 0..NODES {
                    lagrange[j] = each!(l => scales[j] * rising[l]);
                    rising = each!(l => rising[l] * (x[l] - nodes[j]));
                }
                for j in (0..NODES).rev() {
                    lagrange[j] = each!(l => lagrange[j][l] * falling[l]);
                    falling = each!(l => falling[l] * (x[l] - nodes[j]));
                }
                for (early, late) in values[0].iter().zip(&values[1]) {
                    let mut sums = [Pack::ZERO; 2];
                    for j in 0..LANES {
                        sums[0] = sums[0].plus_scaled(Pack::splat(early.lane(j)), lagrange[j]);
                        sums[1] = sums[1].plus_scaled(Pack::splat(late.lane(j)), lagrange[LANES + j]);
                    }
                    matrices.push(sums[0] + sums[1]);
                }
            }
        }
    }

    /// Adds octaves to the matrices of a step until they cover so many packs of frequencies.
    pub(super) fn extend(&mut self, length: f64, packs: usize, matrices: &mut Vec<Pack>) {
        let entries = self.generator.parts[0].len();
        matrices
            .reserve_exact((packs.next_power_of_two() * entries).saturating_sub(matrices.len()));
        while matrices.len() < packs * entries {
            let from = matrices.len() / entries;
            self.append(length, [from, (2 * from).max(DIRECT)], matrices);
        }
    }
}
