//! The builders are linear in their normals. Giving lane k a unit normal of rank k alone makes
//! sums over lanes into exact covariances.

use batch_math::{Block, dot, normal_cdf};
use path_builders::{BrownianPaths, Ordering, OrnsteinUhlenbeckPaths, Scratch, TimeGrid};
use proptest::prelude::*;
use qmc_points::Uniforms;

use crate::{grids, seeded};

struct UnitNormals;

impl Uniforms for UnitNormals {
    fn fill(&self, coordinate: usize, out: &mut [f64]) {
        for (lane, u) in out.iter_mut().enumerate() {
            *u = if lane == coordinate { normal_cdf(1.0) } else { 0.5 };
        }
    }
}

fn orderings() -> impl Strategy<Value = Ordering> {
    prop::sample::select(Ordering::ALL)
}

fn assert_covariance(paths: &Block, truth: impl Fn(usize, usize) -> f64) {
    for i in 0..paths.columns() {
        for j in 0..=i {
            let found = dot(&paths[i], &paths[j]);
            assert!((found - truth(i, j)).abs() < 1e-10, "({i}, {j}): {found} for {}", truth(i, j));
        }
    }
}

/// A clock, the same in every lane, that often stands still.
fn clock(grid: &TimeGrid, ticks: &[f64]) -> Block {
    let mut clock = Block::new(grid.len(), grid.len());
    clock.iter_mut().zip(ticks).for_each(|(column, tick)| column.fill(tick.max(0.0)));
    clock
}

/// The eigenvalues of min(i, j) are 1 / (4 sin^2((2k - 1) pi / (4n + 2))).
#[test]
fn kl_terms_carry_the_largest_variances() {
    // The last grid is not quite even, and so is solved numerically.
    let nudged = TimeGrid::new((1..=12).map(|i| f64::from(i) + 1e-11 * f64::from(i % 2)).collect());
    let grids =
        [(TimeGrid::even(12.0, 12), 1e-9), (TimeGrid::even(200.0, 200), 0.02), (nudged, 1e-9)];
    for (grid, tolerance) in grids {
        let (grid, mut level) = (grid.unwrap(), [0.0; 4]);
        let mut increments = Block::new(grid.len(), 4);
        BrownianPaths::new(&grid, Ordering::Kl).fill(
            &UnitNormals,
            &mut increments,
            &mut Scratch::default(),
        );
        let mut variances = [0.0; 4];
        for (k, step) in increments.iter().flat_map(|column| column.iter().enumerate()) {
            level[k] += step;
            variances[k] += level[k] * level[k];
        }
        for (k, variance) in variances.into_iter().enumerate() {
            let sine =
                libm::sin((2 * k + 1) as f64 * std::f64::consts::PI / (4 * grid.len() + 2) as f64);
            assert!(
                (4.0 * variance * sine * sine - 1.0).abs() < tolerance,
                "term {k} of {}",
                grid.len()
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn brownian_increments_are_independent(grid in grids(70), ordering in orderings()) {
        let mut paths = Block::new(grid.len(), grid.len());
        BrownianPaths::new(&grid, ordering).fill(&UnitNormals, &mut paths, &mut Scratch::default());
        assert_covariance(&paths, |i, j| if i == j { grid.steps()[i] } else { 0.0 });
    }

    #[test]
    fn increments_on_a_clock_have_its_variance(
        grid in grids(70), ordering in orderings(), ticks in prop::collection::vec(-0.5..1.0, 70),
    ) {
        let clock = clock(&grid, &ticks);
        let mut paths = clock.clone();
        BrownianPaths::new(&grid, ordering).fill_on_clock(&UnitNormals, &clock, &mut paths, &mut Scratch::default());
        assert_covariance(&paths, |i, j| if i == j { clock[i][0] } else { 0.0 });
    }

    #[test]
    fn the_undrawn_sum_completes_the_path(
        grid in grids(70), ordering in orderings(),
        ticks in prop::collection::vec(-0.5..1.0, 70), weights in prop::collection::vec(0.1..5.0, 70),
    ) {
        let clock = clock(&grid, &ticks);
        let (mut loadings, mut rest) = (clock.clone(), clock.clone());
        let paths = BrownianPaths::new(&grid, ordering);
        paths.fill_given_sum(&UnitNormals, &clock, &weights, &mut loadings, &mut rest, &mut Scratch::default());
        assert_covariance(&rest, |i, j| f64::from(i == j) * clock[i][0] - loadings[i][0] * loadings[j][0]);
        for lane in 0..grid.len() {
            let sum: f64 = rest.iter().zip(&weights).map(|(dw, w)| w * dw[lane]).sum();
            prop_assert!(sum.abs() < 1e-11);
        }
    }

    #[test]
    fn ornstein_uhlenbeck_paths_have_their_covariance(
        grid in grids(70), ordering in orderings(), kappa in prop_oneof![0.01..5.0f64, 100.0..2000.0],
    ) {
        let mut paths = Block::new(grid.len(), grid.len() + 1);
        let process = OrnsteinUhlenbeckPaths::new(&grid, ordering, 0.3, kappa, 0.5).unwrap();
        process.fill(&UnitNormals, &mut paths, &mut Scratch::default());
        let t = grid.dates();
        for (x, t) in paths.iter_mut().zip(t) {
            x.iter_mut().for_each(|x| *x -= 0.3 * libm::exp(-kappa * t));
        }
        assert_covariance(&paths, |i, j| {
            0.25 / (2.0 * kappa) * (libm::exp(-kappa * (t[i] - t[j])) - libm::exp(-kappa * (t[i] + t[j])))
        });
    }
}
