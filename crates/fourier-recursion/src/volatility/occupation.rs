//! The generator of the state and the log price, in polynomials that suit the state's own law.
//!
//! For a function f of the state, E[e^(z dX) f(v') | v] over a step h is e^(h L) f, where
//!
//! ```text
//! L f = diffusion f''/2 + (drift + z covariance) f' + z (z - 1) variance f/2
//! ```
//!
//! Galerkin's method projects L on the first polynomials that are orthonormal under the time that the
//! state spends at each value. That measure is excessive, so the projection is stable. What is
//! approximated is a conditional mean and not a density, so it stays smooth however short the step,
//! and also where the density has a pole at 0. The polynomials are in a logarithmic coordinate, in
//! which e^(-w v) looks alike for every w.

use batch_math::{dot, lanes};

use super::Volatility;
use crate::pack::LANES;
use crate::wave::waves;

/// The nodes of the measure. Near its ends they must be closer than the zeros of the last polynomial.
const NODES: usize = 400;
/// The implicit Euler steps that spread the measure. It need not be exact: any gives the same limit.
const STAGES: usize = 8;
/// The measure is at least as wide as these shares of the state's size and of its mean's journey, so
/// that the nodes resolve it when the state is hardly random.
const LEAST_SPREAD: [f64; 2] = [1e-3, 0.3];

/// The parts of L, each a square matrix by rows.
pub(crate) struct Generator {
    /// Those that are multiplied by 1, by z, and by z (z - 1)/2.
    pub(super) parts: [Vec<f64>; 3],
    /// The polynomials at the first state.
    pub(super) start: Vec<f64>,
}

impl Generator {
    /// The one that acts on rows as this does on columns.
    pub(super) fn transposed(self) -> Self {
        let size = self.start.len();
        let flip = |part: Vec<f64>| {
            (0..size * size).map(|at| part[at % size * size + at / size]).collect()
        };
        Self { parts: self.parts.map(flip), ..self }
    }
}

pub(crate) struct Occupation {
    volatility: Volatility,
    knee: f64,
    /// The nodes, and then the first state with no mass.
    states: Vec<f64>,
    coordinates: Vec<f64>,
    masses: Vec<f64>,
}

/// The rates at which a chain on the nodes steps down and up, if it moves as the diffusion does and
/// is reflected at the ends.
fn rates(volatility: &Volatility, nodes: &[f64]) -> Vec<[f64; 2]> {
    let last = nodes.len() - 1;
    let of_node = |(j, &v): (usize, &f64)| {
        let (drift, diffusion) = (volatility.drift(v), volatility.diffusion(v));
        let (below, above) = (v - nodes[j.max(1) - 1], nodes[last.min(j + 1)] - v);
        if j == 0 {
            return [0.0, (diffusion / above + drift.max(0.0)) / above];
        }
        if j == last {
            return [(diffusion / below - drift.min(0.0)) / below, 0.0];
        }
        let diffusion = diffusion.max(drift * above).max(-drift * below) / (below + above);
        let drift = drift / (below + above);
        [
            ((diffusion - drift * above) / below).max(0.0),
            ((diffusion + drift * below) / above).max(0.0),
        ]
    };
    nodes.iter().enumerate().map(of_node).collect()
}

/// The chain's mean law over the implicit steps up to `time`, by Thomas's algorithm.
fn mean_law(rates: &[[f64; 2]], first: usize, time: f64) -> Vec<f64> {
    let pace = STAGES as f64 / time;
    // Each pivot is its rate upward and a remainder, which is found with no subtraction.
    let (mut inverses, mut kept) = (Vec::with_capacity(rates.len()), 0.0);
    for &[down, up] in rates {
        let remainder = pace + down * kept;
        inverses.push(1.0 / (remainder + up));
        kept = remainder / (remainder + up);
    }
    let (mut law, mut mean) = (vec![0.0; rates.len()], vec![0.0; rates.len()]);
    law[first] = 1.0;
    for _ in 0..STAGES {
        let mut inflow = 0.0;
        for ((mass, inverse), [_, up]) in law.iter_mut().zip(&inverses).zip(rates) {
            *mass = (pace * *mass + inflow) * inverse;
            inflow = *mass * up;
        }
        inflow = 0.0;
        for j in (0..rates.len()).rev() {
            law[j] += inflow * inverses[j];
            inflow = law[j] * rates[j][0];
            mean[j] += law[j] / STAGES as f64;
        }
    }
    mean
}

impl Occupation {
    /// Up to `time`. If means are also taken `by_price`, it covers the wider of the two laws.
    pub(crate) fn new(volatility: &Volatility, time: f64, by_price: bool) -> Self {
        let size = volatility.size(time);
        let journey = (volatility.mean(time) - volatility.start).abs();
        let spread = (LEAST_SPREAD[0] * size).max(LEAST_SPREAD[1] * journey);
        let mut guide = volatility.spread_to(spread, time);
        // Where the state never goes there is nothing to resolve, so the coordinate stays linear.
        let knee =
            volatility.knee(size) + journey * (1.0 - volatility.volatility / guide.volatility);
        if by_price && volatility.covariance(1.0) > 0.0 {
            guide = guide.by_price();
        }
        let range = guide.range(time);
        let [low, high] = range.map(|v| volatility.coordinate(v, knee));
        let cosines =
            waves(NODES / LANES, 0.5 / (NODES - 1) as f64).into_iter().flat_map(|it| it.re);
        let mut coordinates: Vec<f64> =
            cosines.map(|cosine| low + 0.5 * (1.0 - cosine) * (high - low)).collect();
        let mut states: Vec<f64> = coordinates.iter().map(|&y| volatility.state(y, knee)).collect();
        let first = states.partition_point(|&v| v < volatility.start).min(NODES - 1);
        let mut masses = mean_law(&rates(&guide, &states), first, time);
        states.push(volatility.start);
        coordinates.push(volatility.coordinate(volatility.start, knee));
        masses.push(0.0);
        Self { volatility: *volatility, knee, states, coordinates, masses }
    }

    /// The first orthonormal polynomials at each node, with two derivatives in the coordinate, by
    /// Stieltjes's recurrence.
    fn polynomials(&self, count: usize) -> Vec<[Vec<f64>; 3]> {
        let (zeros, masses) = (|| vec![0.0; NODES + 1], &self.masses[..]);
        let mut all = vec![[vec![1.0; NODES + 1], zeros(), zeros()]];
        let (mut norm, mut weighted) = (0.0, zeros());
        for degree in 1..count {
            let (last, before) = (&all[degree - 1], &all[degree.max(2) - 2]);
            lanes!(mut weighted, masses, p = last[0] => *weighted = masses * p * p);
            let (centre, mut next) =
                (dot(&weighted, &self.coordinates), [zeros(), zeros(), zeros()]);
            for (order, next) in next.iter_mut().enumerate() {
                let (lower, times) = (&last[order.max(1) - 1], order as f64);
                lanes!(mut next, y = self.coordinates, p = last[order], q = before[order], lower => {
                    *next = (y - centre) * p + times * lower - norm * q;
                });
            }
            lanes!(mut weighted, masses, p = next[0] => *weighted = masses * p);
            norm = dot(&weighted, &next[0]).sqrt();
            let scale = 1.0 / norm;
            next.iter_mut().for_each(|next| lanes!(mut next => *next *= scale));
            all.push(next);
        }
        all
    }

    pub(crate) fn generator(&self, count: usize) -> Generator {
        let (Self { volatility, states, .. }, polynomials) = (self, self.polynomials(count));
        let mut parts = [(); 3].map(|()| vec![0.0; count * count]);
        // The factors of p'' and p' in the first part, of p' in the second and of p in the third.
        let mut factors = [(); 4].map(|()| vec![0.0; NODES + 1]);
        for (j, (&v, mass)) in states.iter().zip(&self.masses).enumerate().take(NODES) {
            let ([slope, bend], diffusion) =
                (volatility.slopes(v, self.knee), volatility.diffusion(v));
            // Reflection at the ends, which the state all but never reaches.
            let drift = match (j, volatility.drift(v)) {
                (0, drift) => drift.max(0.0) + diffusion / (states[1] - v),
                (_, drift) if j == NODES - 1 => drift.min(0.0) + diffusion / (states[j - 1] - v),
                (_, drift) => drift,
            };
            factors[0][j] = mass * 0.5 * diffusion * slope * slope;
            factors[1][j] = mass * (drift * slope + 0.5 * diffusion * bend);
            factors[2][j] = mass * volatility.covariance(v) * slope;
            factors[3][j] = mass * volatility.variance(v);
        }
        let mut images = [(); 3].map(|()| vec![0.0; NODES + 1]);
        for (column, [p, first, second]) in polynomials.iter().enumerate() {
            lanes!(mut image = images[0], a = factors[0], b = factors[1], first, second => {
                *image = a * second + b * first;
            });
            lanes!(mut image = images[1], a = factors[2], first => *image = a * first);
            lanes!(mut image = images[2], a = factors[3], p => *image = a * p);
            for (part, image) in parts.iter_mut().zip(&images) {
                for (row, [test, ..]) in polynomials.iter().enumerate() {
                    part[row * count + column] = dot(test, image);
                }
            }
        }
        Generator { parts, start: polynomials.iter().map(|[p, ..]| p[NODES]).collect() }
    }
}
