//! The orders in which coordinates can build a path.

use std::collections::VecDeque;
use std::fmt;

use crate::TimeGrid;
use crate::karhunen_loeve::LEADING_TERMS;

/// Which feature of a path each coordinate drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ordering {
    /// One step after another.
    Sequential,
    /// The last date, then the middle of each interval, breadth first.
    Bridge,
    /// Karhunen-Loève: principal components, largest first. A grid of more than 32 dates leads
    /// with the components of its 32 first bridge points, and bridges the rest.
    Kl,
}

impl Ordering {
    /// Every ordering.
    pub const ALL: &[Self] = &[Self::Sequential, Self::Bridge, Self::Kl];

    /// `"sequential"`, `"bridge"` or `"kl"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sequential => "sequential",
            Self::Bridge => "bridge",
            Self::Kl => "kl",
        }
    }

    /// For each coordinate, the date whose value it fixes, or `None` for a principal component.
    pub fn dates(self, grid: &TimeGrid) -> Vec<Option<f64>> {
        let dates = grid.dates();
        if self == Self::Sequential {
            return dates.iter().copied().map(Some).collect();
        }
        let components = if self == Self::Kl { LEADING_TERMS } else { 0 };
        let inner = bisections(grid.len()).into_iter().map(|split| dates[split.middle - 1]);
        let bridged = std::iter::once(grid.end()).chain(inner);
        bridged.enumerate().map(|(rank, date)| (rank >= components).then_some(date)).collect()
    }
}

impl fmt::Display for Ordering {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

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
