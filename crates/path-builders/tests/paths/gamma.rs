use batch_math::{Block, sum};
use path_builders::{DoubleGammaPaths, Error, GammaPaths, Ordering, Scratch, TimeGrid};
use proptest::prelude::*;
use qmc_points::{PointSet, Scramble, Uniforms};

use crate::{grids, seeded};

const PATHS: usize = 1 << 13;

fn sample(
    dimension: usize,
    grid: &TimeGrid,
    fill: impl Fn(&dyn Uniforms, &mut Block, &mut Scratch),
) -> Block {
    let set = PointSet::sobol(dimension, Scramble::Linear).unwrap();
    let mut increments = Block::new(grid.len(), PATHS);
    fill(
        &set.replicate(0, 0, PATHS as u64).unwrap().block(0),
        &mut increments,
        &mut Scratch::default(),
    );
    increments
}

/// Checks E exp(-sum s_i X_i) against `transform`, with plain Monte Carlo's five standard errors.
fn assert_joint_transform(
    increments: &Block,
    arguments: &[f64],
    transform: impl Fn(usize, f64) -> f64,
) {
    let truth = |power: f64| {
        (0..increments.columns()).map(|i| transform(i, power * arguments[i])).product::<f64>()
    };
    let value = |lane: usize| {
        libm::exp(-increments.iter().zip(arguments).map(|(x, s)| s * x[lane]).sum::<f64>())
    };
    let mean = (0..PATHS).map(value).sum::<f64>() / PATHS as f64;
    let error = ((truth(2.0) - truth(1.0) * truth(1.0)) / PATHS as f64).sqrt();
    assert!((mean - truth(1.0)).abs() < 5.0 * error, "{mean} for {} +- {error}", truth(1.0));
}

#[test]
fn tiny_shapes_give_increments_that_add_up() {
    let daily = TimeGrid::even(1.0, 252).unwrap();
    let [path, total] = [&daily, &TimeGrid::even(1.0, 1).unwrap()].map(|grid| {
        let paths = GammaPaths::new(grid, Ordering::Bridge, 0.2, 5.0).unwrap();
        sample(grid.len(), grid, |u, out, scratch| paths.fill(u, out, scratch))
    });
    assert!(path.as_slice().iter().all(|&increment| increment >= 0.0));
    for lane in 0..PATHS {
        let increments: Vec<f64> = path.iter().map(|column| column[lane]).collect();
        assert!((sum(&increments) / total[0][lane] - 1.0).abs() < 1e-9);
    }
}

#[test]
fn a_gamma_process_has_no_kl_order() {
    let refusal = GammaPaths::new(&TimeGrid::even(1.0, 4).unwrap(), Ordering::Kl, 1.0, 1.0);
    assert!(matches!(refusal, Err(Error::Ordering { ordering: Ordering::Kl, .. })));
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn increments_are_independent_gammas(
        grid in grids(11), bridge: bool, alpha in 0.2..20.0f64, arguments in prop::collection::vec(0.0..1.0, 11),
    ) {
        let ordering = if bridge { Ordering::Bridge } else { Ordering::Sequential };
        let (h, scale) = (grid.steps(), 1.0 / alpha);
        let gamma = |i: usize, s: f64| libm::pow(1.0 + s, -alpha * h[i]);

        let single = GammaPaths::new(&grid, ordering, alpha, scale).unwrap();
        let increments = sample(grid.len(), &grid, |u, out, scratch| single.fill(u, out, scratch));
        assert_joint_transform(&increments, &arguments, |i, s| gamma(i, s * scale));

        let double = DoubleGammaPaths::new(&grid, ordering, alpha, [scale, 0.02]).unwrap();
        let increments = sample(2 * grid.len(), &grid, |u, out, scratch| double.fill(u, out, scratch));
        assert_joint_transform(&increments, &arguments, |i, s| gamma(i, s * scale) * gamma(i, -s * 0.02));
    }
}
