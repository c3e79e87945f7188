//! The cost of a coordinate of each point set, set-up included, and of the lattice searches.

use std::hint::black_box;

use batch_math::Block;
use qmc_points::{Error, PointSet, Scramble, Shift, Uniforms};
use quasipath_benches::report;

const DIMENSION: usize = 32;
/// The most that `sobol_burley` has.
const POINTS: u64 = 1 << 16;
const COORDINATES: u64 = POINTS * DIMENSION as u64;

/// Makes the set and one replicate, and reads all of it in blocks of `width` points.
fn columns(name: &str, width: usize, make: impl Fn() -> Result<PointSet, Error>) {
    let mut block = Block::new(DIMENSION, width);
    report(name, COORDINATES, || {
        let points = make().and_then(|set| set.replicate(1, 0, POINTS)).expect("within the limits");
        for start in (0..POINTS).step_by(width) {
            for (coordinate, column) in block.iter_mut().enumerate() {
                points.block(start).fill(coordinate, column);
            }
            black_box(&mut block);
        }
    });
}

fn main() {
    let sobol = |how| move || PointSet::sobol(DIMENSION, how);
    columns("lms", 256, sobol(Scramble::Linear));
    columns("lms narrow", 32, sobol(Scramble::Linear));
    columns("owen", 256, sobol(Scramble::Owen));
    columns("burley", 256, || PointSet::burley(DIMENSION));
    columns("korobov", 256, || PointSet::korobov(DIMENSION, POINTS, Some(18_275), Shift::Plain));
    columns("random", 256, || PointSet::random(DIMENSION));
    report("lms rows", COORDINATES, || {
        let set = PointSet::sobol(DIMENSION, Scramble::Linear);
        let points = set.and_then(|set| set.replicate(1, 0, POINTS)).expect("within the limits");
        let mut rows = vec![0.0; COORDINATES as usize];
        points.fill_rows(0, &mut rows);
        rows
    });
    report("sample_4d", COORDINATES, || {
        let seed = black_box(1);
        for index in 0..POINTS as u32 {
            for four in 0..DIMENSION as u32 / 4 {
                black_box(sobol_burley::sample_4d(index, four, seed));
            }
        }
    });
    report("construction", 1, || {
        PointSet::lattice(64, POINTS, Shift::Plain).expect("a power of two")
    });
    report("search", 1, || PointSet::korobov(64, POINTS, None, Shift::Plain).expect("any count"));
}
