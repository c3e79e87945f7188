//! What is refused, and what is allowed but unwise.

use std::fmt;

/// Why a point set cannot be made or used as asked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The dimension is 0 or more than the set has.
    #[error("the dimension is {dimension}, but {set} allows 1 to {most}")]
    #[non_exhaustive]
    Dimension {
        /// The set, in words.
        set: &'static str,
        /// The dimension asked for.
        dimension: usize,
        /// The highest dimension allowed.
        most: usize,
    },
    /// The number of points is 0 or more than the set has.
    #[error("the number of points is {count}, but {set} allows 1 to {most}")]
    #[non_exhaustive]
    Count {
        /// The set, in words.
        set: &'static str,
        /// The number asked for.
        count: u64,
        /// The highest number allowed.
        most: u64,
    },
    /// The first points of a lattice were asked for, and they are not a lattice.
    #[error(
        "the number of points is {count}, but this lattice is evenly spread only with all its \
         {size} points{}",
        if *.embedded { " or a smaller power of two" } else { "" }
    )]
    #[non_exhaustive]
    PartOfLattice {
        /// The number asked for.
        count: u64,
        /// The lattice's number of points.
        size: u64,
        /// Whether smaller powers of two are served.
        embedded: bool,
    },
    /// A Korobov generator is out of range or shares a factor with the number of points.
    #[error(
        "the generator is {generator}, but it must be at least 1, be below the number of points, \
         {count}, and share no factor with it{}",
        if *.factor > 1 { format!(": both are multiples of {factor}") } else { String::new() }
    )]
    #[non_exhaustive]
    Generator {
        /// The generator given.
        generator: u64,
        /// The number of points.
        count: u64,
        /// Their greatest common divisor.
        factor: u64,
    },
    /// A lattice is to be constructed for a number of points that is not prime or a power of two.
    #[error(
        "the number of points is {count}, but a constructed lattice needs a prime or a power of \
         two; the nearest are {below} and {above}, and a Korobov lattice takes any number"
    )]
    #[non_exhaustive]
    LatticeCount {
        /// The number asked for.
        count: u64,
        /// The nearest smaller number that works.
        below: u64,
        /// The nearest larger number that works.
        above: u64,
    },
    /// The construction of a lattice would take too long.
    #[error(
        "a lattice of {count} points in {dimension} dimensions takes too long to construct: their \
         product may be at most {most}; use a Korobov lattice, a lattice file or Sobol' points"
    )]
    #[non_exhaustive]
    LatticeWork {
        /// The dimension asked for.
        dimension: usize,
        /// The number of points asked for.
        count: u64,
        /// The highest product allowed.
        most: u64,
    },
    /// A point file is damaged, or of a format that is not read.
    #[error("line {line}: {cause}")]
    #[non_exhaustive]
    File {
        /// The line at fault, counted from 1.
        line: usize,
        /// What is wrong with it.
        cause: String,
    },
    /// A net was asked of a file that holds a lattice.
    #[error("the file holds a lattice, which takes a shift and not a scramble")]
    NotANet,
    /// A lattice was asked of a file that holds a net.
    #[error("the file holds a digital net, which takes a scramble and not a shift modulo 1")]
    NotALattice,
    /// Unrandomised points were asked of a set that is random by nature.
    #[error("{set} has no unrandomised form; Sobol' points, nets and lattices have one")]
    #[non_exhaustive]
    AlwaysRandom {
        /// The set, in words.
        set: &'static str,
    },
}

/// A number of points that gives an unbiased estimate, but may give a needlessly noisy one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// A digital net is balanced only at powers of two.
    #[non_exhaustive]
    NotPowerOfTwo {
        /// The number asked for.
        count: u64,
    },
    /// A lattice file serves fewer points than its modulus, and may not have been built to.
    #[non_exhaustive]
    SmallerLattice {
        /// The number asked for.
        count: u64,
        /// The file's modulus.
        size: u64,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotPowerOfTwo { count } => write!(
                f,
                "{count} points is not a power of two, so the points are not balanced and the \
                 error may be much larger; use {} or {}",
                count.next_power_of_two() / 2,
                count.next_power_of_two()
            ),
            Self::SmallerLattice { count, size } => write!(
                f,
                "the file's lattice has {size} points; its first {count} are a good lattice only \
                 if the vector was built as an embedded (extensible) one"
            ),
        }
    }
}
