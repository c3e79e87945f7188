//! The keys `barrier`, `barrier_kind` and `rebate`.

use crate::BarrierKind::{self, DoubleIn, DoubleOut, DownAndIn, DownAndOut, UpAndIn, UpAndOut};
use crate::error::{Error, within};
use crate::market::MAX_PRICE;
use crate::options::Barrier;

const KEY: &str = "option.barrier";

/// How a study file describes a barrier.
pub(crate) const BARRIER_KEYS: &str =
    "give the level and the side, such as barrier = 120 and barrier_kind = \"up-and-out\"";

/// The kind of a barrier that names none: a knock-out, on the side where its levels lie.
pub(super) fn default_kind(levels: &[f64], spot: f64) -> BarrierKind {
    match levels {
        [level] if *level > spot => UpAndOut,
        [_] => DownAndOut,
        _ => DoubleOut,
    }
}

pub(super) fn checked(
    kind: BarrierKind,
    levels: &[f64],
    rebate: Option<f64>,
) -> Result<Barrier, Error> {
    levels.iter().try_for_each(|&level| within(KEY, level, 0.0, MAX_PRICE))?;
    let rebate = rebate.unwrap_or(0.0);
    within("option.rebate", rebate, 0.0, MAX_PRICE)?;
    let (low, high) = match (kind, levels) {
        (UpAndOut | UpAndIn, &[level]) => (f64::NEG_INFINITY, level),
        (DownAndOut | DownAndIn, &[level]) => (level, f64::INFINITY),
        (DoubleOut | DoubleIn, &[low, high]) if low < high => (low, high),
        (DoubleOut | DoubleIn, _) => {
            let problem = format!(
                "must be two levels, the lower first, for barrier_kind = \"{kind}\": such as [80, 120]"
            );
            return Err(Error::input(KEY, problem));
        }
        (UpAndOut | UpAndIn | DownAndOut | DownAndIn, _) => {
            let problem = format!(
                "has {} levels, but barrier_kind = \"{kind}\" takes one; two need \"double-out\" or \"double-in\"",
                levels.len()
            );
            return Err(Error::input(KEY, problem));
        }
    };
    Ok(Barrier { low, high, knocks_in: matches!(kind, UpAndIn | DownAndIn | DoubleIn), rebate })
}
