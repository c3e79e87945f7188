//! The lines in z that a barrier or a lookback watches, under the conditional estimator.
//!
//! At fixings they are the log prices. With continuous fixings they are the extremes of each step's
//! [bridge](super::bridge): from x to y, with the variance v and a uniform u,
//!
//! ```text
//! (x + y)/2 +- R/2,        R = sqrt((y - x)^2 - 2 v ln u)
//! ```
//!
//! z moves y - x by only about 1/n over n steps, so R is taken to first order in z, with the mean of the
//! second. That errs by n^-1.5, which is part of the grid's bias.

use asset_models::Paths;
use batch_math::{Block, lanes, ln};

use super::Problem;

/// At each date that ends a run of `stride`: the log forward, plus `rest`, plus z times the loading.
#[derive(Clone, Copy)]
pub(super) struct Lines<'a> {
    /// One for each date, up to the last that counts.
    pub(super) log_forwards: &'a [f64],
    pub(super) stride: usize,
    pub(super) rest: &'a Block,
    pub(super) loadings: &'a Block,
}

impl<'a> Lines<'a> {
    pub(super) fn dates(self) -> impl DoubleEndedIterator<Item = usize> {
        (self.stride - 1..self.log_forwards.len()).step_by(self.stride)
    }

    pub(super) fn iter(self) -> impl DoubleEndedIterator<Item = (f64, &'a [f64], &'a [f64])> {
        self.dates().map(move |at| (self.log_forwards[at], &self.rest[at], &self.loadings[at]))
    }
}

/// The lowest and the highest log price of each step.
pub(super) struct Extremes {
    /// Whether the paths that were taken last have bridges between their dates.
    is_set: bool,
    /// The rest and the loadings of the lowest, and those of the highest.
    lines: [Block; 4],
    /// -2 ln u for each step.
    depths: Block,
    columns: Block,
}

impl Extremes {
    /// For so many steps. There are none unless extremes are drawn.
    pub(super) fn new(steps: usize, width: usize) -> Self {
        let block = || Block::new(steps, width);
        let (lines, columns) = (std::array::from_fn(|_| block()), Block::new(3, width));
        Self { is_set: false, lines, depths: block(), columns }
    }

    /// Whether the lines are extremes between dates, whose loadings differ from branch to branch.
    pub(super) fn is_set(&self) -> bool {
        self.is_set
    }

    /// Takes conditional paths, and a uniform for each step if extremes are drawn.
    pub(super) fn update(&mut self, problem: &Problem, paths: &Paths, uniforms: &Block) {
        self.is_set = uniforms.columns() > 0;
        let Some((variances, loadings)) =
            paths.integrated_variance().zip(paths.loadings()).filter(|_| self.is_set)
        else {
            return;
        };
        if paths.branch() == 0 {
            lanes!(mut depth = self.depths.as_mut_slice(), u = uniforms.as_slice() => *depth = -2.0 * ln(u));
        }
        let ([start, start_loading, variance], stride) =
            (self.columns.split(), problem.schedule().stride);
        start.fill(problem.market().log_forward(0.0));
        start_loading.fill(0.0);
        for date in problem.schedule().watched() {
            variance.fill(0.0);
            for step in date + 1 - stride..=date {
                lanes!(mut variance, part = variances[step] => *variance += if part > 0.0 { part } else { 0.0 });
            }
            // Each branch takes the uniform of another step.
            let depth = &self.depths[(date + paths.branch()) % uniforms.columns()];
            let log_forward = problem.log_forwards()[date];
            let [low, low_loading, high, high_loading] =
                self.lines.each_mut().map(|it| &mut it[date]);
            lanes!(mut low, mut low_loading, mut high, mut high_loading, mut start, mut start_loading,
                x = paths.log_price()[date], b = loadings[date], variance, depth => {
                // Half of the move y - x at z = 0, and of its loading.
                let (rise, tilt) = (0.5 * (log_forward + x - *start), 0.5 * (b - *start_loading));
                let noise = 0.25 * variance * depth;
                let reach = rise.mul_add(rise, noise).sqrt();
                let per_reach = if reach > 1e-150 { 1.0 / reach } else { 0.0 };
                // The expansion fails where z would outweigh the step's own noise.
                let (ratio, share) = (tilt * per_reach, noise * per_reach * per_reach);
                let bend = 0.5 * tilt * share * if ratio < 1.0 { ratio } else { 1.0 };
                (*low, *high) = (x - rise - (reach + bend), x - rise + (reach + bend));
                (*low_loading, *high_loading) = (b - tilt - rise * ratio, b - tilt + rise * ratio);
                (*start, *start_loading) = (log_forward + x, b);
            });
        }
    }

    /// The lines of so many leading dates: the highest if `side` is 1, and the lowest if it is -1.
    pub(super) fn lines<'a>(
        &'a self,
        problem: &'a Problem,
        [rest, loadings]: [&'a Block; 2],
        dates: usize,
        side: f64,
    ) -> Lines<'a> {
        let own = &self.lines[if side > 0.0 { 2 } else { 0 }..];
        let [rest, loadings] = if self.is_set { [&own[0], &own[1]] } else { [rest, loadings] };
        let (log_forwards, stride) = (&problem.log_forwards()[..dates], problem.schedule().stride);
        Lines { log_forwards, stride, rest, loadings }
    }
}
