//! The bisections by which a bridge fills in a path.

use std::collections::VecDeque;

use crate::TimeGrid;

/// Cuts the steps `first..end` into `first..middle` and `middle..end`.
///
/// Bridges keep the increment over a run of steps in the column of its first step. A split then
/// touches columns `first` and `middle` alone, and after the last one each column holds its step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Split {
    /// The coordinate that drives it, from 1.
    pub(crate) rank: usize,
    pub(crate) first: usize,
    pub(crate) middle: usize,
    pub(crate) end: usize,
}

impl Split {
    /// The lengths of the two parts.
    pub(crate) fn lengths(self, grid: &TimeGrid) -> [f64; 2] {
        [grid.span(self.first, self.middle), grid.span(self.middle, self.end)]
    }
}

/// The splits of a bridge over `steps` steps, by rank.
pub(crate) fn bisections(steps: usize) -> Vec<Split> {
    let mut runs = VecDeque::from([(0, steps)]);
    let mut splits = Vec::new();
    while let Some((first, end)) = runs.pop_front() {
        if end - first > 1 {
            let middle = (first + end) / 2;
            splits.push(Split { rank: splits.len() + 1, first, middle, end });
            runs.extend([(first, middle), (middle, end)]);
        }
    }
    splits
}

/// The same splits in the order that keeps a long path's columns in cache: each is followed by
/// all those inside it.
pub(crate) fn depth_first(steps: usize) -> Vec<Split> {
    let mut splits = bisections(steps);
    splits.sort_unstable_by_key(|split| (split.first, split.rank));
    splits
}
