//! The integral behind every moment of a process that reverts to its mean.

/// The integral of e^(-rate t) from 0 to `time`, for a rate of either sign or 0.
///
/// It is shared with `asset-models`, and is not part of the API.
#[doc(hidden)]
pub fn decay_integral(rate: f64, time: f64) -> f64 {
    let x = rate * time;
    if x.abs() < f64::EPSILON { time } else { -libm::expm1(-x) / rate }
}
