//! The lines in z that a lookback watches, and the bridges between dates, under the conditional estimator.
//!
//! With continuous fixings, each step's [bridge](super::bridge) from x to y has the variance v and draws a
//! uniform u. With e = -v ln(u)/2, its extremes are
//!
//! ```text
//! (x + y)/2 +- R,        R = sqrt((y - x)^2/4 + e)
//! ```
//!
//! So it avoids a level l if (x - l)(y - l) > e, which is a quadratic in z. For a lookback the extreme
//! must be a line. z moves y - x by only about 1/n over n steps, so R is taken to first order in z, with
//! the mean of the second. That errs by n^-1.5, which is part of the grid's bias.

use asset_models::Paths;
use batch_math::{Block, lanes, ln};

use super::Problem;

/// At each date that ends a run of `stride`: the log forward, plus `rest`, plus z times the loading.
#[derive(Clone, Copy)]
pub(super) struct Lines<'a> {
    /// One for each date, up to the last that counts.
    log_forwards: &'a [f64],
    stride: usize,
    rest: &'a Block,
    loadings: &'a Block,
}

/// One of those, as its log forward, its rest and its loading.
pub(super) type Line<'a> = (f64, &'a [f64], &'a [f64]);

impl<'a> Lines<'a> {
    /// The log prices of conditional paths, at the fixings among so many leading dates.
    pub(super) fn new(problem: &'a Problem, paths: &'a Paths, dates: usize) -> Option<Self> {
        let (log_forwards, stride) = (&problem.log_forwards()[..dates], problem.schedule().stride);
        Some(Self { log_forwards, stride, rest: paths.log_price(), loadings: paths.loadings()? })
    }

    pub(super) fn dates(self) -> impl DoubleEndedIterator<Item = usize> {
        (self.stride - 1..self.log_forwards.len()).step_by(self.stride)
    }

    pub(super) fn iter(self) -> impl DoubleEndedIterator<Item = Line<'a>> {
        self.dates().map(move |at| (self.log_forwards[at], &self.rest[at], &self.loadings[at]))
    }
}

/// The bridges between the dates of a grid.
pub(super) struct Extremes {
    /// -ln(u)/2 for each step, and e for each run of steps.
    depths: Block,
    noises: Block,
    /// The rest and the loadings of each run's extreme.
    peaks: [Block; 2],
    zeros: Block,
}

impl Extremes {
    /// For so many steps. There are none unless extremes are drawn.
    pub(super) fn new(steps: usize, width: usize) -> Self {
        let block = || Block::new(steps, width);
        Self {
            depths: block(),
            noises: block(),
            peaks: [block(), block()],
            zeros: Block::new(1, width),
        }
    }

    /// Whether there are any.
    pub(super) fn is_set(&self) -> bool {
        self.depths.columns() > 0
    }

    /// Takes conditional paths, and a uniform for each step if extremes are drawn.
    pub(super) fn update(&mut self, problem: &Problem, paths: &Paths, uniforms: &Block) {
        let Some(variances) = paths.integrated_variance().filter(|_| self.is_set()) else { return };
        if paths.branch() == 0 {
            lanes!(mut depth = self.depths.as_mut_slice(), u = uniforms.as_slice() => *depth = -0.5 * ln(u));
        }
        for date in problem.schedule().watched() {
            // Each branch takes the uniform of another step.
            let depth = &self.depths[(date + paths.branch()) % uniforms.columns()];
            let noise = &mut self.noises[date];
            noise.fill(0.0);
            for step in date + 1 - problem.schedule().stride..=date {
                lanes!(mut noise, depth, part = variances[step] => *noise += if part > 0.0 { part * depth } else { 0.0 });
            }
        }
    }

    /// The start and the end of each run of steps, with its e.
    pub(super) fn bridges<'a>(
        &'a self,
        problem: &Problem,
        lines: Lines<'a>,
    ) -> impl Iterator<Item = ([Line<'a>; 2], &'a [f64])> + use<'a> {
        let noises = lines.dates().map(|date| &self.noises[date]);
        ends(problem, lines, &self.zeros[0]).zip(noises)
    }

    /// The highest log price of each run if `side` is 1, and the lowest if it is -1. Without bridges they
    /// are the `lines` themselves.
    pub(super) fn peaks<'a>(
        &'a mut self,
        problem: &Problem,
        lines: Lines<'a>,
        side: f64,
    ) -> Lines<'a> {
        if !self.is_set() {
            return lines;
        }
        let [rest, loadings] = &mut self.peaks;
        for ([(start, x0, b0), (end, x, b)], date) in
            ends(problem, lines, &self.zeros[0]).zip(lines.dates())
        {
            lanes!(mut peak = rest[date], mut loading = loadings[date], x0, b0, x, b, noise = self.noises[date] => {
                // Half of the move y - x at z = 0, and of its loading.
                let (rise, tilt) = (0.5 * ((end - start) + (x - x0)), 0.5 * (b - b0));
                let reach = rise.mul_add(rise, noise).sqrt();
                let per_reach = if reach > 1e-150 { 1.0 / reach } else { 0.0 };
                // The expansion fails where z would outweigh the step's own noise.
                let (ratio, share) = (tilt * per_reach, noise * per_reach * per_reach);
                let bend = 0.5 * tilt * share * if ratio < 1.0 { ratio } else { 1.0 };
                (*peak, *loading) = (x - rise + side * (reach + bend), b - tilt + side * rise * ratio);
            });
        }
        Lines { rest, loadings, ..lines }
    }
}

/// Each line with the one before it, which for the first is the spot.
fn ends<'a>(
    problem: &Problem,
    lines: Lines<'a>,
    zeros: &'a [f64],
) -> impl Iterator<Item = [Line<'a>; 2]> + use<'a> {
    let starts =
        [(problem.market().log_forward(0.0), zeros, zeros)].into_iter().chain(lines.iter());
    starts.zip(lines.iter()).map(Into::into)
}
