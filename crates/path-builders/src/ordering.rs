//! The orders in which coordinates can build a path.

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

/// The splits of a bridge over `steps` steps. Split `j` is driven by coordinate `j + 1`.
pub(crate) fn bisections(steps: usize) -> Vec<Split> {
    let halve = |first: usize, end: usize| {
        (end - first > 1).then_some(Split { first, middle: (first + end) / 2, end })
    };
    let mut splits = Vec::from_iter(halve(0, steps));
    let mut next = 0;
    while let Some(&Split { first, middle, end }) = splits.get(next) {
        splits.extend(halve(first, middle).into_iter().chain(halve(middle, end)));
        next += 1;
    }
    splits
}
