//! e^(h L) at every frequency, for one length of step.
//!
//! It is analytic in a sector about the axis of frequencies. So beyond the first few, each octave is
//! a short Chebyshev series, fitted at 16 nodes. An octave whose series has not ended by then is
//! halved. Summing the series at each use is faster
//! than fetching a matrix for each frequency from memory.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::LazyLock;

use super::exponential::{Exponential, multiply};
use super::occupation::Generator;
use super::series::Series;
use crate::pack::{LANES, Pack, Reals, each, places};
use crate::register::{Cpu, on_cpu, parts};

pub(super) const NODES: usize = 2 * LANES;
/// The packs of frequencies in the first octave.
pub(super) const DIRECT: usize = NODES / LANES;

/// The cap on the halvings of an octave, which bounds its work.
const HALVINGS: usize = 4;

/// `COSINES[j][n]` is Chebyshev's polynomial n at zero j of polynomial 16.
static COSINES: LazyLock<[[f64; NODES]; NODES]> = LazyLock::new(|| {
    let cosine = |j: usize, n: usize| {
        libm::cos(PI * ((2 * j + 1) * n % (4 * NODES)) as f64 / (2 * NODES) as f64)
    };
    std::array::from_fn(|j| std::array::from_fn(|n| cosine(j, n)))
});

/// The largest term that is dropped from a series that starts at this pack. It falls with the size,
/// so that the refinement of the size sees this error too, until it meets the rounding. It grows with
/// the cube of the frequency, since high ones move a price little.
fn tolerance(size: usize, pack: usize) -> f64 {
    let lateness = pack as f64 / DIRECT as f64;
    (libm::exp10(-3.0 - size as f64 / 3.0) * lateness * lateness * lateness).clamp(1e-13, 1e-4)
}

/// The generator of a basis, with room to take its exponential.
pub(super) struct Source {
    pub(super) generator: Generator,
    pub(super) exponential: Exponential,
    /// The gap between frequencies.
    pub(super) spacing: f64,
    /// The octaves that it has given, and the panels that it has tried for them.
    pub(super) octaves: u32,
    pub(super) panels: u32,
}

impl Source {
    fn at(&mut self, length: f64, k: Reals) -> &[Pack] {
        let z = Pack { re: [0.0; LANES], im: k.map(|k| k * self.spacing) };
        self.exponential.of(&self.generator, length, z)
    }

    /// The 16 coefficients of each entry over these packs of frequencies.
    fn fit(&mut self, length: f64, packs: &Range<usize>) -> Vec<[Pack; 2]> {
        let (middle, radius) = middle_and_radius(packs);
        let mut series = vec![[Pack::ZERO; 2]; self.generator.parts[0].len()];
        for cosines in COSINES.as_chunks::<LANES>().0 {
            let values = self.at(length, each!(j => middle + radius * cosines[j][1]));
            on_cpu!(cpu => for (terms, values) in series.iter_mut().zip(values) {
                for (half, terms) in terms.iter_mut().enumerate() {
                    for part in parts(cpu) {
                        let mut sum = cpu.load(terms, part);
                        for (j, cosines) in cosines.iter().enumerate() {
                            let cosines = cpu.read(&cosines.as_chunks().0[half], part);
                            sum = sum.plus_scaled(cpu.constant(values.re[j], values.im[j]), cosines);
                        }
                        sum.store(terms, part);
                    }
                }
            });
        }
        series
    }
}

fn middle_and_radius(packs: &Range<usize>) -> (f64, f64) {
    let (first, last) = ((packs.start * LANES) as f64, (packs.end * LANES - 1) as f64);
    (0.5 * (first + last), 0.5 * (last - first))
}

enum Matrices {
    /// That of one pack of frequencies, by rows.
    Listed(Vec<Pack>),
    Series(Series),
}

#[derive(Default)]
pub(super) struct Kernel {
    /// In order, with the packs of frequencies that each covers.
    panels: Vec<(Range<usize>, Matrices)>,
    bytes: usize,
}

impl Kernel {
    /// The packs of frequencies that it covers.
    pub(super) fn packs(&self) -> usize {
        self.panels.last().map_or(0, |(packs, _)| packs.end)
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Adds octaves until it covers so many packs of frequencies.
    pub(super) fn extend(&mut self, source: &mut Source, length: f64, packs: usize) {
        while self.packs() < packs {
            source.octaves += 1;
            self.append(source, length, self.packs()..DIRECT.max(2 * self.packs()), HALVINGS);
        }
    }

    fn append(&mut self, source: &mut Source, length: f64, packs: Range<usize>, halvings: usize) {
        let size = source.generator.start.len();
        source.panels += 1;
        if packs.len() <= DIRECT {
            for k in packs {
                self.bytes += size * size * size_of::<Pack>();
                self.panels
                    .push((k..k + 1, Matrices::Listed(source.at(length, places(k)).to_vec())));
            }
            return;
        }
        let series = source.fit(length, &packs);
        let term = |entry: usize, n: usize| {
            series[entry][n / LANES].lane(n % LANES)
                * (if n == 0 { 1.0 } else { 2.0 } / NODES as f64)
        };
        let least = tolerance(size, packs.start);
        let matters = |n: &usize| (0..size * size).any(|entry| term(entry, *n).l1_norm() > least);
        let count = (0..NODES).rfind(matters).map_or(1, |last| last + 1);
        if count == NODES && halvings > 0 {
            let half = packs.start.midpoint(packs.end);
            self.append(source, length, packs.start..half, halvings - 1);
            return self.append(source, length, half..packs.end, halvings - 1);
        }
        let series = Series::new(size, count, least, |row, column, n| term(row * size + column, n));
        self.bytes += series.bytes();
        self.panels.push((packs, Matrices::Series(series)));
    }

    /// At each frequency, multiplies the row of the laws by its factor and its matrix.
    pub(super) fn apply(&self, factors: &[Pack], laws: &mut [Pack]) {
        let (all, size) = (factors.len(), laws.len() / factors.len());
        let (mut row, mut polynomials) = (vec![Pack::ZERO; size], [[1.0; LANES]; NODES]);
        let mut product = row.clone();
        on_cpu!(cpu => for (packs, matrices) in &self.panels {
            let (middle, radius) = middle_and_radius(packs);
            for k in packs.start..packs.end.min(all) {
                let places = places(k);
                polynomials[1] = each!(l => (places[l] - middle) / radius);
                for part in parts(cpu) {
                    let factor = cpu.load(&factors[k], part);
                    for (state, entry) in row.iter_mut().enumerate() {
                        (cpu.load(&laws[state * all + k], part) * factor).store(entry, part);
                    }
                    match matrices {
                        Matrices::Listed(matrix) => multiply(cpu, &row, matrix, &mut product, part),
                        Matrices::Series(series) => {
                            chebyshev(cpu, &mut polynomials, part);
                            series.multiply(cpu, &mut row, &polynomials, &mut product, part);
                        }
                    }
                    for (state, entry) in product.iter().enumerate() {
                        cpu.load(entry, part).store(&mut laws[state * all + k], part);
                    }
                }
            }
        });
    }
}

/// Fills in Chebyshev's polynomials from the first two.
#[inline(always)]
fn chebyshev<C: Cpu>(cpu: C, polynomials: &mut [Reals; NODES], part: usize) {
    let (mut before, mut last) = (cpu.splat(1.0), cpu.read(&polynomials[1], part));
    let twice = cpu.add(last, last);
    for polynomial in &mut polynomials[2..] {
        (before, last) = (last, cpu.sub(cpu.mul(twice, last), before));
        cpu.write(polynomial, part, last);
    }
}
