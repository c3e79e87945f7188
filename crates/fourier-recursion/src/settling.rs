//! The error that is left after a sequence of refinements, from the changes that they made.
//!
//! One change can be small by accident, so the sway of a value is its greater distance from the
//! last two before it. Sways two refinements apart give a rate r, and a geometric series at that rate
//! has r / (1 - r) of the sway still to come. The bound is a multiple of that.

/// The factor on what a geometric series has still to come.
const SAFETY: f64 = 3.0;
/// A rate below this is not believed: a slow part of the error may be hiding behind a fast one.
const LEAST_RATE: f64 = 0.08;
/// At this rate or above, the value has stalled.
const STALLED_RATE: f64 = 0.9;

/// The changes in each value, from one refinement to the next.
#[derive(Default)]
pub(crate) struct Settling {
    changes: Vec<Vec<f64>>,
}

impl Settling {
    /// The changes that a bound needs.
    pub(crate) const NEEDED: usize = 3;

    pub(crate) fn len(&self) -> usize {
        self.changes.len()
    }

    /// Records the change that refinement `index` made, in the place of any earlier record of it.
    pub(crate) fn record(&mut self, index: usize, coarse: &[f64], fine: &[f64]) {
        self.changes.truncate(index);
        self.changes.push(fine.iter().zip(coarse).map(|(fine, coarse)| fine - coarse).collect());
    }

    fn sway(&self, index: usize, value: usize) -> f64 {
        let last = self.changes[index][value];
        let before = index.checked_sub(1).map_or(0.0, |index| self.changes[index][value]);
        last.abs().max((last + before).abs())
    }

    /// The bound for one value. Changes below `noise` say nothing of the rate. A value that has
    /// stalled may be wrong by `unresolved`.
    pub(crate) fn bound(&self, value: usize, noise: f64, unresolved: f64) -> f64 {
        if self.len() < Self::NEEDED {
            return f64::INFINITY;
        }
        let last = self.len() - 1;
        let (sway, earlier) = (self.sway(last, value), self.sway(last - 2, value));
        if !(self.changes[last][value] + self.changes[last - 1][value]).is_finite() {
            return f64::INFINITY;
        }
        if sway <= noise {
            return sway;
        }
        let rate = (sway / earlier).max(LEAST_RATE).min(STALLED_RATE);
        let bound = SAFETY * (sway * rate / (1.0 - rate)).max(self.changes[last][value].abs());
        if rate == STALLED_RATE { bound.max(unresolved) } else { bound }
    }
}
