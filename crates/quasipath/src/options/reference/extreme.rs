//! What a lookback has seen so far.

use super::Observable;
use crate::options::Deal;

/// 1 if it looks for the highest fixing and -1 if for the lowest, and the best of the known ones.
pub(super) fn known_extreme(deal: &Deal) -> (f64, Option<f64>) {
    let sign = deal.problem().terms().right.sign();
    let side = if deal.observable() == Some(Observable::LastLessExtreme) { -sign } else { sign };
    let best = deal.problem().known().map(|fixing| side * fixing.price).reduce(f64::max);
    (side, best.map(|best| side * best))
}
