//! A job and its division into units. The division is part of the results' bits: it never changes.

use std::ops::Range;

use crate::error::{Error, check_range};
use crate::{moments, sums};

pub(crate) const MAX_POINTS: u64 = 1 << 40;
pub(crate) const MAX_REPLICATES: u64 = 1 << 20;
pub(crate) const MAX_EVALUATIONS: u64 = 1 << 50;

/// The length of a replicate's first unit.
const FIRST_UNIT: u64 = 256;

/// What a unit reports of each output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Summary {
    Sums = 0,
    Moments = 1,
}

impl Summary {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Sums => sums::LEN,
            Self::Moments => moments::LEN,
        }
    }
}

/// Which points of which replicates to evaluate: six integers that can be saved or sent.
///
/// A job does not name its integrand or its point set. Its units are numbered from 0, replicate
/// by replicate. Their edges are the same point indices in every job (0, 256, 512, 1024, 2048,
/// 3072, 4096, ...), so a run can be continued from any of them to the bits of a longer run.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Job {
    pub(crate) summary: Summary,
    pub(crate) seed: u64,
    pub(crate) replicates: Range<u64>,
    pub(crate) points: Range<u64>,
    first_unit: u64,
    units_a_replicate: u64,
}

/// The points of one unit.
#[derive(Clone, Debug)]
pub(crate) struct Unit {
    pub(crate) replicate: u64,
    pub(crate) points: Range<u64>,
}

impl Job {
    pub(crate) fn new(
        summary: Summary,
        seed: u64,
        replicates: Range<u64>,
        points: Range<u64>,
    ) -> Result<Self, Error> {
        check_range("points", points.end, 1..=MAX_POINTS)?;
        check_range("replicates", replicates.end, 1..=MAX_REPLICATES)?;
        check_range("the first replicate", replicates.start, 0..=replicates.end - 1)?;
        check_range("the first point", points.start, 0..=points.end - 1)?;
        if !is_edge(points.start) {
            return Err(Error::invalid("the first point", points.start, "the start of a unit"));
        }
        let evaluations = u128::from(points.end) * u128::from(replicates.end);
        if evaluations > u128::from(MAX_EVALUATIONS) {
            return Err(Error::invalid("points times replicates", evaluations, "at most 2^50"));
        }
        let first_unit = units_before(points.start);
        let units_a_replicate = units_before(points.end) - first_unit;
        Ok(Self { summary, seed, replicates, points, first_unit, units_a_replicate })
    }

    /// The job as `[kind, seed, first replicate, end of replicates, first point, end of points]`.
    /// The kind is 0 for replicate sums and 1 for the baseline's moments.
    pub fn to_numbers(&self) -> [u64; 6] {
        let Self { summary, seed, replicates, points, .. } = self;
        [*summary as u64, *seed, replicates.start, replicates.end, points.start, points.end]
    }

    /// The inverse of [`to_numbers`](Self::to_numbers).
    ///
    /// # Errors
    /// If no job has these numbers.
    pub fn from_numbers(numbers: [u64; 6]) -> Result<Self, Error> {
        let [kind, seed, first_replicate, end_replicate, first_point, end_point] = numbers;
        let summary = match kind {
            0 => Summary::Sums,
            1 => Summary::Moments,
            _ => return Err(Error::invalid("the kind of job", kind, "0 or 1")),
        };
        Self::new(summary, seed, first_replicate..end_replicate, first_point..end_point)
    }

    /// Whether this is a plain Monte Carlo baseline, which needs no point set.
    pub fn is_baseline(&self) -> bool {
        self.summary == Summary::Moments
    }

    /// The number of units.
    pub fn units(&self) -> u64 {
        self.units_a_replicate * (self.replicates.end - self.replicates.start)
    }

    /// The number of points in all the units.
    pub fn evaluations(&self) -> u64 {
        (self.points.end - self.points.start) * (self.replicates.end - self.replicates.start)
    }

    pub(crate) fn unit(&self, number: u64) -> Unit {
        let start = unit_start(self.first_unit + number % self.units_a_replicate);
        Unit {
            replicate: self.replicates.start + number / self.units_a_replicate,
            points: start..(start + unit_length(start)).min(self.points.end),
        }
    }
}

/// Whether a unit starts at this point.
pub(crate) fn is_edge(point: u64) -> bool {
    point.is_multiple_of(unit_length(point))
}

/// The length of the unit that holds `point`. Short units at first let a small run be doubled;
/// longer ones later keep the results few, yet numerous enough to share between threads.
fn unit_length(point: u64) -> u64 {
    let octave = 1 << point.max(FIRST_UNIT).ilog2();
    if octave <= 1024 { octave } else { (octave / 32).clamp(1024, 1 << 22) }
}

/// The number of a replicate's units that start before `point`. All units are equally long within
/// each of the octaves 0..256, 256..512, 512..1024, ...
fn units_before(point: u64) -> u64 {
    std::iter::successors(Some(0..FIRST_UNIT), |octave| Some(octave.end..2 * octave.end))
        .take_while(|octave| octave.start < point)
        .map(|octave| (octave.end.min(point) - octave.start).div_ceil(unit_length(octave.start)))
        .sum()
}

/// The first point of a replicate's unit number `index`.
fn unit_start(mut index: u64) -> u64 {
    let mut octave = 0..FIRST_UNIT;
    loop {
        let length = unit_length(octave.start);
        let units = (octave.end - octave.start) >> length.ilog2();
        if index < units {
            return octave.start + index * length;
        }
        index -= units;
        octave = octave.end..2 * octave.end;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_tile_the_points() {
        for points in [0..1, 0..257, 256..16381, 4096..1_000_003, 1 << 27..(1 << 29) + 1] {
            let job = Job::new(Summary::Sums, 0, 3..4, points.clone()).unwrap();
            let mut next = points.start;
            for unit in (0..job.units()).map(|number| job.unit(number)) {
                assert_eq!((unit.replicate, unit.points.start), (3, next));
                assert!(is_edge(next) && !unit.points.is_empty());
                next = unit.points.end;
            }
            assert_eq!(next, points.end);
        }
    }

    /// Saved checkpoints and published bits depend on these counts.
    #[test]
    fn the_division_is_pinned() {
        let counts = [256, 257, 4096, 16384, 1 << 18, 1 << 22, 1 << 40].map(units_before);
        assert_eq!(counts, [1, 2, 6, 18, 130, 258, 262_530]);
        let job = Job::new(Summary::Sums, 0, 0..2, 0..MAX_POINTS).unwrap();
        assert_eq!(job.unit(job.units() - 1).points, MAX_POINTS - (1 << 22)..MAX_POINTS);
    }
}
