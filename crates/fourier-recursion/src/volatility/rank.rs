//! Finds the few directions that many vectors nearly lie in, by Gram and Schmidt's process with
//! pivoting.
//!
//! At a high frequency only the paths of lowest variance keep their phase, so a step's matrices have
//! a low rank.

use batch_math::lanes;

use super::exponential::TILE;

pub(super) struct Reduction {
    /// The directions. Their number is a multiple of a tile.
    pub(super) basis: Vec<Vec<f64>>,
    /// For each direction, how far each vector goes along it.
    pub(super) weights: Vec<Vec<f64>>,
}

/// Leaves no vector a remainder longer than `least`, unless that takes more than `most` directions.
/// `coordinates[i]` holds coordinate i of every vector.
pub(super) fn reduce(mut coordinates: Vec<Vec<f64>>, least: f64, most: usize) -> Option<Reduction> {
    let mut found = Reduction { basis: Vec::new(), weights: Vec::new() };
    let mut squares = vec![0.0; coordinates[0].len()];
    loop {
        squares.fill(0.0);
        for x in &coordinates {
            lanes!(mut squares, x => *squares = x.mul_add(x, *squares));
        }
        let (longest, &square) = squares.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))?;
        let rank = found.basis.len();
        if square <= least * least && rank > 0 && rank.is_multiple_of(TILE) {
            return Some(found);
        }
        if rank >= most {
            return None;
        }
        let scale = if square > 0.0 { 1.0 / square.sqrt() } else { 0.0 };
        let direction: Vec<f64> = coordinates.iter().map(|x| x[longest] * scale).collect();
        let mut weights = vec![0.0; squares.len()];
        for (x, &along) in coordinates.iter().zip(&direction) {
            lanes!(mut weights, x => *weights = x.mul_add(along, *weights));
        }
        for (x, &along) in coordinates.iter_mut().zip(&direction) {
            lanes!(mut x, weights => *x = weights.mul_add(-along, *x));
        }
        found.basis.push(direction);
        found.weights.push(weights);
    }
}
