//! One thread's computation of units, block by block.

use std::ops::Range;

use batch_math::Block;
use qmc_points::{Points, Uniforms};

use crate::error::Error;
use crate::integrand::Evaluator;
use crate::job::{Summary, Unit};
use crate::moments::LanePowers;
use crate::sums::LaneSums;
use crate::work::Work;

const MAX_WIDTH: usize = 256;
const MIN_WIDTH: usize = 32;
/// A narrower block loses more to the calls for each column than it gains by staying in cache.
const EFFICIENT_WIDTH: usize = 64;

/// The values that a block should hold: 1 MiB, a level-2 cache.
const CACHED_VALUES: usize = 1 << 17;
/// The values that it may hold to reach the efficient width: 16 MiB.
const MOST_VALUES: usize = 1 << 21;

/// Is asked before each block whether to go on.
pub(crate) type Poll<'a> = &'a mut dyn FnMut() -> Result<(), Error>;

/// An evaluator and its scratch space, kept from unit to unit.
pub(crate) struct Worker<'a> {
    work: &'a Work<'a>,
    evaluator: Box<dyn Evaluator + 'a>,
    values: Block,
    /// The last replicate used, whose randomisation the next unit is likely to share.
    randomized: Option<(u64, Points)>,
    sums: Vec<LaneSums>,
    powers: Vec<LanePowers>,
}

impl<'a> Worker<'a> {
    pub(crate) fn new(work: &'a Work<'a>) -> Self {
        let (integrand, points) = (work.integrand, &work.job().points);
        let a_lane = integrand.lane_cost().saturating_add(integrand.outputs());
        let fitting = (CACHED_VALUES / a_lane).max((MOST_VALUES / a_lane).min(EFFICIENT_WIDTH));
        let needed = (points.end - points.start).min(MAX_WIDTH as u64).next_power_of_two();
        let width = 1 << fitting.min(needed as usize).max(MIN_WIDTH).ilog2();
        Self {
            work,
            evaluator: integrand.evaluator(width),
            values: Block::new(integrand.outputs(), width),
            randomized: None,
            sums: Vec::new(),
            powers: Vec::new(),
        }
    }

    /// The vectors of `units`, end to end.
    pub(crate) fn compute(&mut self, units: Range<u64>, poll: Poll) -> Result<Vec<f64>, Error> {
        let (job, outputs) = (self.work.job(), self.values.columns());
        let mut vectors =
            Vec::with_capacity((units.end - units.start) as usize * self.work.unit_len());
        let (mut sums, mut powers) =
            (std::mem::take(&mut self.sums), std::mem::take(&mut self.powers));
        for unit in units.map(|number| job.unit(number)) {
            match job.summary {
                Summary::Sums => {
                    sums.resize(outputs, LaneSums::default());
                    self.visit(&unit, poll, |_, output, values| sums[output].add(values))?;
                    vectors.extend(sums.drain(..).flat_map(|sum| sum.finish().to_array()));
                }
                Summary::Moments => {
                    powers.resize(outputs, LanePowers::default());
                    self.visit(&unit, poll, |_, output, values| powers[output].add(values))?;
                    vectors.extend(powers.drain(..).flat_map(|sum| sum.finish().to_array()));
                }
            }
        }
        (self.sums, self.powers) = (sums, powers);
        Ok(vectors)
    }

    /// The reason why `output` has no finite summary after `unit`.
    pub(crate) fn diagnose(&mut self, unit: &Unit, output: usize, poll: Poll) -> Error {
        let mut first = None;
        let visited = self.visit(unit, poll, |start, column, values| {
            if column == output && first.is_none() {
                first = (start..).zip(values.iter().copied()).find(|(_, x)| !x.is_finite());
            }
        });
        match (first, visited) {
            (Some((point, value)), _) => {
                Error::NotFinite { output, replicate: unit.replicate, point, value }
            }
            (None, Ok(())) => Error::Overflow { output },
            (None, Err(error)) => error,
        }
    }

    /// Calls `take(first point, output, values)` for each block of `unit` and each output.
    fn visit(
        &mut self,
        unit: &Unit,
        poll: Poll,
        mut take: impl FnMut(u64, usize, &[f64]),
    ) -> Result<(), Error> {
        let job = self.work.job();
        let points = match &mut self.randomized {
            Some((replicate, points)) if *replicate == unit.replicate => points,
            stale => {
                *stale = None;
                let points = self.work.set.replicate(job.seed, unit.replicate, job.points.end)?;
                &mut stale.insert((unit.replicate, points)).1
            }
        };
        let width = self.values.width();
        for start in unit.points.clone().step_by(width) {
            poll()?;
            let live = (unit.points.end - start).min(width as u64) as usize;
            let block = points.block(start);
            if live == width {
                self.evaluator.evaluate(&block, &mut self.values);
            } else {
                self.evaluator.evaluate(&Padded { block: &block, live }, &mut self.values);
            }
            for (output, values) in self.values.iter().enumerate() {
                take(start, output, &values[..live]);
            }
        }
        Ok(())
    }
}

/// A short block that repeats its first point, so the integrand sees only points of the run.
struct Padded<'a> {
    block: &'a dyn Uniforms,
    live: usize,
}

impl Uniforms for Padded<'_> {
    fn fill(&self, coordinate: usize, out: &mut [f64]) {
        let (live, padding) = out.split_at_mut(self.live.min(out.len()));
        self.block.fill(coordinate, live);
        if let Some(&first) = live.first() {
            padding.fill(first);
        }
    }
}
