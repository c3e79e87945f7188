//! One file for each kind of option.

pub(super) mod asian;
pub(super) mod average_strike;
pub(super) mod bond;
pub(super) mod custom;
pub(super) mod digital;
pub(super) mod european;
pub(super) mod geometric_asian;
pub(super) mod lookback;
pub(super) mod variance_swap;
