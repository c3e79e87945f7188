//! Integrands and settings that several tests share.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use proptest::test_runner::{Config, RngSeed};
use rqmc::{Block, Evaluator, Integrand, PointSet, Scramble, Shift, Uniforms};

pub(crate) fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub(crate) fn on_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

pub(crate) fn sobol(dimension: usize, scramble: Scramble) -> PointSet {
    PointSet::sobol(dimension, scramble).unwrap()
}

pub(crate) fn korobov(dimension: usize, count: u64, generator: u64) -> PointSet {
    PointSet::korobov(dimension, count, Some(generator), Shift::Plain).unwrap()
}

pub(crate) fn random(dimension: usize) -> PointSet {
    PointSet::random(dimension).unwrap()
}

#[track_caller]
pub(crate) fn assert_close(found: f64, exact: f64, relative: f64) {
    assert!((found - exact).abs() <= relative * exact.abs(), "{found} is not {exact}");
}

/// Output `k` is `(k + 1) / (u + 0.001)`. It counts the points and evaluators asked of it.
#[derive(Default)]
pub(crate) struct Probe {
    outputs: usize,
    lane_cost: usize,
    pub(crate) points: AtomicU64,
    pub(crate) evaluators: AtomicU64,
    pub(crate) width: AtomicU64,
}

impl Probe {
    pub(crate) fn new(outputs: usize, lane_cost: usize) -> Self {
        Self { outputs, lane_cost, ..Self::default() }
    }
}

impl Integrand for Probe {
    fn dimension(&self) -> usize {
        1
    }

    fn outputs(&self) -> usize {
        self.outputs
    }

    fn lane_cost(&self) -> usize {
        self.lane_cost
    }

    fn evaluator(&self, width: usize) -> Box<dyn Evaluator + '_> {
        self.evaluators.fetch_add(1, Relaxed);
        self.width.store(width as u64, Relaxed);
        Box::new(self)
    }
}

impl Evaluator for &Probe {
    fn evaluate(&mut self, uniforms: &dyn Uniforms, values: &mut Block) {
        self.points.fetch_add(values.width() as u64, Relaxed);
        for (k, column) in values.iter_mut().enumerate() {
            uniforms.fill(0, column);
            column.iter_mut().for_each(|u| *u = (k + 1) as f64 / (*u + 0.001));
        }
    }
}
