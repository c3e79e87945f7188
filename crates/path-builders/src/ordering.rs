//! The orders in which coordinates can build a path.

use std::fmt;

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
}

impl fmt::Display for Ordering {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
