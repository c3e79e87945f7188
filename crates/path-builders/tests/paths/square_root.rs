use batch_math::Block;
use path_builders::{Ordering, Scratch, SquareRootPaths, TimeGrid, decay_integral};
use proptest::prelude::*;
use qmc_points::{PointSet, Scramble};

use crate::{grids, seeded};

const PATHS: usize = 1 << 12;

/// The start, the inflow, the reversion and the volatility.
type Process = [f64; 4];

fn sample(grid: &TimeGrid, ordering: Ordering, [start, inflow, k, sigma]: Process) -> Block {
    let paths = SquareRootPaths::new(grid, ordering, start, inflow, k, sigma).unwrap();
    let set = PointSet::sobol(paths.dimension(), Scramble::Linear).unwrap();
    let (points, mut values) =
        (set.replicate(0, 0, PATHS as u64).unwrap(), Block::new(grid.len(), PATHS));
    paths.fill(&points.block(0), &mut values, &mut Scratch::default());
    values
}

/// E exp(-sum s_i x_i), from the chi-square transform of each step, last first.
fn transform(grid: &TimeGrid, [start, inflow, k, sigma]: Process, arguments: &[f64]) -> f64 {
    let (mut loading, mut level) = (0.0, 0.0);
    for (&h, s) in grid.steps().iter().zip(arguments).rev() {
        let spread = 0.5 * sigma * sigma * decay_integral(k, h) * (loading + s);
        level += 2.0 * inflow / (sigma * sigma) * libm::log1p(spread);
        loading = (loading + s) * libm::exp(-k * h) / (1.0 + spread);
    }
    libm::exp(-level - loading * start)
}

#[test]
fn without_noise_a_path_is_its_mean() {
    let grid = TimeGrid::new(vec![0.5, 2.0]).unwrap();
    for (&ordering, sigma) in
        Ordering::ALL.iter().flat_map(|o| [0.0, 1e-200, 1e-15].map(|s| (o, s)))
    {
        let values = sample(&grid, ordering, [1.0, 6.0, 2.0, sigma]);
        let mean = 3.0 - 2.0 * libm::exp(-1.0);
        assert!(values[0].iter().all(|x| (x - mean).abs() < 1e-13), "{ordering}, {sigma}");
    }
}

#[test]
fn parameters_out_of_range_are_named() {
    let grid = TimeGrid::even(10.0, 4).unwrap();
    for ([start, inflow, k, sigma], name) in [
        ([-1.0, 1.0, 1.0, 1.0], "the start"),
        ([1.0, f64::NAN, 1.0, 1.0], "the inflow"),
        ([1.0, 1.0, -11.0, 1.0], "the reversion"),
        ([1.0, 1.0, 1.0, f64::INFINITY], "the volatility"),
    ] {
        let refusal = SquareRootPaths::new(&grid, Ordering::Bridge, start, inflow, k, sigma);
        assert!(refusal.unwrap_err().to_string().starts_with(name));
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_ordering_has_the_joint_law(
        grid in grids(9),
        inflow in prop_oneof![Just(0.0), 0.0..0.05, 0.0..2.0],
        (start, k, sigma) in (0.05..1.0, -1.0..4.0, 0.05..2.0),
        arguments in prop::collection::vec(0.0..1.0, 9),
    ) {
        let process = [start, inflow, k, sigma];
        let doubled: Vec<f64> = arguments.iter().map(|s| 2.0 * s).collect();
        let [mean, square] = [&arguments, &doubled].map(|s| transform(&grid, process, s));
        for &ordering in Ordering::ALL {
            let values = sample(&grid, ordering, process);
            let value = |lane: usize| {
                libm::exp(-values.iter().zip(&arguments).map(|(x, s)| s * x[lane]).sum::<f64>())
            };
            let gap = (0..PATHS).map(value).sum::<f64>() / PATHS as f64 - mean;
            // Plain Monte Carlo's three standard errors, which these points beat by far.
            let error = ((square - mean * mean) / PATHS as f64).sqrt();
            prop_assert!(gap.abs() < 3.0 * error, "{ordering}: {gap}");
        }
    }
}
