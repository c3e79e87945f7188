//! The square-root process by its exact transition, and its bridge.

use std::sync::{Arc, Mutex, PoisonError};

use batch_math::{Block, lanes, normal_cdf};
use inverse_dists::batch::{BesselTable, NoncentralChi2Table};
use inverse_dists::batch::{gamma_quantiles, poisson_quantiles};
use qmc_points::Uniforms;

use crate::bridge::{Split, bisections};
use crate::scratch::Space;
use crate::{Error, Innovations, Ordering, Scratch, TimeGrid, decay_integral, error::require};

/// With less variance than this for its squared size, a path is its mean to rounding.
const STILL: f64 = 1e-40;

/// Values of dx = (inflow - reversion x) dt + volatility sqrt(x) dW.
///
/// Sequential and KL order take one noncentral chi-square quantile a date; KL order ranks the
/// normals behind them. The bridge takes one for the last date, and then a Poisson, a Bessel and
/// a gamma quantile for each other date.
///
/// Two builders that read one block make dependent paths, unless it is
/// [split](crate#several-builders-on-one-block).
#[derive(Clone, Debug)]
pub struct SquareRootPaths {
    process: Process,
    grid: TimeGrid,
    ordering: Ordering,
    transition: Arc<NoncentralChi2Table>,
    construction: Construction,
}

#[derive(Clone, Copy, Debug)]
struct Process {
    start: f64,
    inflow: f64,
    reversion: f64,
    volatility: f64,
}

#[derive(Clone, Debug)]
enum Construction {
    Mean(Vec<f64>),
    Steps(Vec<Step>, Option<Innovations>),
    Bridge(Step, Vec<Midpoint>, Box<BesselTable>),
}

/// A step from x ends at `scale` times a chi-square whose noncentrality is `pull` x.
#[derive(Clone, Copy, Debug)]
struct Step {
    scale: f64,
    pull: f64,
}

/// Between x and y the process is `scale` Gamma(dof/2 + P + 2B), where P is Poisson with mean
/// p + q, B is Bessel with argument 2 sqrt(p q), and (p, q) = `pulls` times (x, y).
#[derive(Clone, Copy, Debug)]
struct Midpoint {
    split: Split,
    scale: f64,
    pulls: [f64; 2],
}

impl Process {
    fn dof(&self) -> f64 {
        4.0 * self.inflow / (self.volatility * self.volatility)
    }

    fn mean(&self, time: f64) -> f64 {
        let kept = self.start * libm::exp(-self.reversion * time);
        kept + self.inflow * decay_integral(self.reversion, time)
    }

    fn step(&self, h: f64) -> Step {
        let scale = 0.25 * self.volatility * self.volatility * decay_integral(self.reversion, h);
        Step { scale, pull: libm::exp(-self.reversion * h) / scale }
    }

    fn midpoint(&self, split: Split, grid: &TimeGrid) -> Midpoint {
        let [early, late] = split.lengths(grid).map(|h| self.step(h));
        let scale = 2.0 / (1.0 / early.scale + late.pull);
        let pulls = [early, late].map(|step| 0.25 * step.pull * (scale / step.scale));
        Midpoint { split, scale, pulls }
    }
}

/// The table for these degrees of freedom. The last one is kept, because it takes milliseconds to
/// fill, and a study tries several orderings and grids of one process.
fn shared_table(dof: f64) -> Result<Arc<NoncentralChi2Table>, Error> {
    static LAST: Mutex<Option<(f64, Arc<NoncentralChi2Table>)>> = Mutex::new(None);
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    match &*last {
        Some((known, table)) if *known == dof => Ok(table.clone()),
        _ => Ok(last.insert((dof, Arc::new(NoncentralChi2Table::new(dof)?))).1.clone()),
    }
}

/// The uniform of a normal, kept off 0 and 1 as the points are.
#[inline(always)]
fn uniform(z: f64) -> f64 {
    normal_cdf(z).clamp(0.5 * f64::EPSILON, 1.0 - 0.5 * f64::EPSILON)
}

impl SquareRootPaths {
    /// Paths from `start` at time 0. The reversion has either sign, and the rest may be 0.
    pub fn new(
        grid: &TimeGrid,
        ordering: Ordering,
        start: f64,
        inflow: f64,
        reversion: f64,
        volatility: f64,
    ) -> Result<Self, Error> {
        let sizes = [("the start", start), ("the inflow", inflow), ("the volatility", volatility)];
        for (name, value) in sizes {
            require(name, value, (0.0..=1e50).contains(&value), "from 0 to 1e50")?;
        }
        let bounded = reversion <= 1e50 && reversion * grid.end() >= -100.0;
        require("the reversion", reversion, bounded, "from -100 over the last date to 1e50")?;

        let process = Process { start, inflow, reversion, volatility };
        let size = start + inflow * grid.end();
        let noise = volatility * volatility;
        let still = size == 0.0 || noise * grid.end() <= STILL * size;
        let dof = if still { 0.0 } else { process.dof() };
        let shortest = grid.steps().iter().copied().fold(f64::INFINITY, f64::min);
        let resolved = still || noise * shortest >= 1e-200 * size.max(1e-100);
        require("the shortest step", shortest, resolved, "long enough for the process to move")?;

        let construction = if still {
            Construction::Mean(grid.dates().iter().map(|&date| process.mean(date)).collect())
        } else if ordering == Ordering::Bridge {
            let splits = bisections(grid.len()).into_iter();
            let midpoints = splits.map(|split| process.midpoint(split, grid)).collect();
            let bessel = Box::new(BesselTable::from_dof(dof)?);
            Construction::Bridge(process.step(grid.end()), midpoints, bessel)
        } else {
            let rotated = ordering == Ordering::Kl && grid.len() > 1;
            let steps = grid.steps().iter().map(|&h| process.step(h)).collect();
            Construction::Steps(steps, rotated.then(|| Innovations::brownian(grid, ordering)))
        };
        let transition = shared_table(dof)?;
        Ok(Self { process, grid: grid.clone(), ordering, transition, construction })
    }

    /// The coordinates that a path takes.
    pub fn dimension(&self) -> usize {
        if self.ordering == Ordering::Bridge { 3 * self.grid.len() - 2 } else { self.grid.len() }
    }

    /// Fills column `i` of `out` with the value at date `i`.
    ///
    /// # Panics
    /// If `out` has fewer columns than the grid has dates.
    pub fn fill(&self, uniforms: &dyn Uniforms, out: &mut Block, scratch: &mut Scratch) {
        match &self.construction {
            Construction::Mean(means) => {
                means.iter().enumerate().for_each(|(i, &mean)| out[i].fill(mean));
            }
            Construction::Steps(steps, innovations) => {
                if let Some(innovations) = innovations {
                    innovations.fill(uniforms, out, scratch);
                }
                let [u, level] = scratch.columns.split(out.width());
                level.fill(self.process.start);
                for (i, &step) in steps.iter().enumerate() {
                    match innovations {
                        Some(_) => lanes!(mut u, z = out[i] => *u = uniform(z)),
                        None => uniforms.fill(i, u),
                    }
                    self.advance(step, u, level, &mut out[i]);
                }
            }
            Construction::Bridge(whole, midpoints, bessel) => {
                let [u, level] = scratch.columns.split(out.width());
                uniforms.fill(0, u);
                level.fill(self.process.start);
                self.advance(*whole, u, level, &mut out[self.grid.len() - 1]);
                for (j, midpoint) in midpoints.iter().enumerate() {
                    let uniform = |rank: usize, u: &mut [f64]| uniforms.fill(3 * j + 1 + rank, u);
                    self.bisect(midpoint, bessel, uniform, out, &mut scratch.columns);
                }
            }
        }
    }

    /// Moves `level` on by one step, and copies it to `out`.
    fn advance(&self, Step { scale, pull }: Step, u: &[f64], level: &mut [f64], out: &mut [f64]) {
        lanes!(mut level => *level *= pull);
        self.transition.quantiles(level, u, out);
        lanes!(mut out, mut level => {
            *out *= scale;
            *level = *out;
        });
    }

    fn bisect(
        &self,
        &Midpoint { split, scale, pulls: [early, late] }: &Midpoint,
        bessel: &BesselTable,
        uniform: impl Fn(usize, &mut [f64]),
        out: &mut Block,
        space: &mut Space,
    ) {
        let [u, mean, z, shape, count] = space.split(out.width());
        match split.first {
            0 => mean.fill(self.process.start),
            first => mean.copy_from_slice(&out[first - 1]),
        }
        lanes!(mut mean, mut z, y = out[split.end - 1] => {
            let (p, q) = (early * *mean, late * y);
            (*mean, *z) = (p + q, 2.0 * p.sqrt() * q.sqrt());
        });
        uniform(0, u);
        poisson_quantiles(mean, u, shape);
        uniform(1, u);
        bessel.quantiles(z, u, count);
        let half_dof = 0.5 * self.process.dof();
        lanes!(mut shape, count => *shape += count.mul_add(2.0, half_dof));
        uniform(2, u);
        gamma_quantiles(shape, u, &mut out[split.middle - 1]);
        lanes!(mut x = out[split.middle - 1] => *x *= scale);
    }
}
