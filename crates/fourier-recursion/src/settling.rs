//! The error that is left after a sequence of refinements, from the changes that they made.
//!
//! One change can be small by accident, so the sway of a value is its greater distance from the
//! last two before it. Earlier sways give a rate r for two refinements, and a geometric series at
//! that rate has r / (1 - r) of the sway still to come. The bound is a multiple of that, or of the
//! last change if that is more.
//!
//! While a density has a peak that is narrower than the grid, the error falls only as a power, and
//! can rest for three refinements on the way. So then the last few sways all count, each discounted
//! at about the rate of a kink.
//!
//! The constants are held by the sweep of random contracts, `tests/src/bin/recursion_sweep.rs`.

/// The factor on what is still to come.
const SAFETY: f64 = 4.0;
/// A rate below this is not believed: a slow part of the error may be hiding behind a fast one.
const LEAST_RATE: f64 = 0.08;
/// At this rate or above, the value has stalled.
const STALLED_RATE: f64 = 0.9;
/// What the last sways count for under a sharp peak, the latest first: the powers of 0.6.
const MEMORY: [f64; 4] = [1.0, 0.6, 0.36, 0.216];

/// What is known of a grid beside its changes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Resolution {
    /// Changes below this are rounding, and say nothing of the rate.
    pub(crate) noise: f64,
    /// Whether a density has a peak that is narrower than the grid.
    pub(crate) is_peaked: bool,
    /// What a value that has stalled may be wrong by, at least.
    pub(crate) unresolved: f64,
}

/// The changes in each value, from one refinement to the next.
#[derive(Default)]
pub(crate) struct Settling {
    changes: Vec<Vec<f64>>,
}

impl Settling {
    /// The changes that a bound needs.
    pub(crate) const NEEDED: usize = 3;

    /// Records the change that refinement `index` made, in the place of any earlier record of it.
    pub(crate) fn record(&mut self, index: usize, coarse: &[f64], fine: &[f64]) {
        self.changes.truncate(index);
        self.changes.push(fine.iter().zip(coarse).map(|(fine, coarse)| fine - coarse).collect());
    }

    /// That of so many refinements ago, if there was one then.
    fn sway(&self, ago: usize, value: usize) -> Option<f64> {
        let index = self.changes.len().checked_sub(ago + 1)?;
        let last = self.changes[index][value];
        let before = index.checked_sub(1).map_or(0.0, |index| self.changes[index][value]);
        Some(if (last + before).is_finite() {
            last.abs().max((last + before).abs())
        } else {
            f64::INFINITY
        })
    }

    /// The bound for one value.
    pub(crate) fn bound(&self, value: usize, resolution: Resolution) -> f64 {
        let sway = |ago| self.sway(ago, value);
        let (Some(now), Some(lately), Some(earlier)) = (sway(0), sway(1), sway(Self::NEEDED - 1))
        else {
            return f64::INFINITY;
        };
        if now <= resolution.noise || now == f64::INFINITY {
            return now;
        }
        // An early sway that was small by accident would pass for a stall, so a longer view counts too.
        let longer = sway(4).filter(|_| !resolution.is_peaked).map_or(1.0, |it| (now / it).sqrt());
        let rate = (now / lately.max(earlier)).min(longer).clamp(LEAST_RATE, STALLED_RATE);
        let mut left =
            (now * rate / (1.0 - rate)).max(self.changes[self.changes.len() - 1][value].abs());
        if resolution.is_peaked {
            let remembered =
                MEMORY.iter().enumerate().filter_map(|(ago, share)| Some(share * sway(ago)?));
            left = remembered.fold(left, f64::max);
        }
        (SAFETY * left).max(if rate == STALLED_RATE { resolution.unresolved } else { 0.0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bound after values that are wrong by these amounts in turn.
    fn bound(errors: &[f64], is_peaked: bool) -> f64 {
        let mut settling = Settling::default();
        for (index, pair) in errors.windows(2).enumerate() {
            settling.record(index, &pair[..1], &pair[1..]);
        }
        settling.bound(0, Resolution { noise: 1e-15, is_peaked, unresolved: 1.0 })
    }

    #[test]
    fn it_covers_a_geometric_error_at_any_rate() {
        for ratio in [0.01, 0.3, -0.5, 0.71, 0.9, 0.94] {
            let errors: Vec<f64> = (0..6).map(|n| 1e-3 * libm::pow(ratio, f64::from(n))).collect();
            assert!(bound(&errors, false) >= errors[5].abs(), "{ratio}");
            assert!(bound(&errors, false) <= 5.0 * errors[3].abs(), "{ratio}");
        }
    }

    #[test]
    fn it_claims_nothing_from_too_little_or_from_a_stall() {
        assert_eq!(bound(&[1.0, 0.0, 0.0], false), f64::INFINITY);
        assert_eq!(bound(&[1.0, 0.1, 0.01, f64::NAN], false), f64::INFINITY);
        assert_eq!(bound(&[0.5, 0.499_999, 0.499_998, 0.499_996], true), 1.0);
    }

    /// The errors of a variance-gamma lookback.
    #[test]
    fn under_a_peak_it_outlasts_a_rest() {
        let errors = [1.5e-2, 4.9e-3, 1.5e-3, -3.0e-4, -6.0e-4, -7.2e-4, -7.6e-4];
        assert!(bound(&errors, true) > 7.6e-4);
        assert!(bound(&errors, false) < 7.6e-4);
    }
}
