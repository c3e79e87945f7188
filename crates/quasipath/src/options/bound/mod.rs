//! The control `bound`: the lower bound of Curran (1994) and of Rogers and Shi (1995), and the first
//! terms of what it leaves out.
//!
//! Let A be the average of the fixings to come, L the same average of their logarithms, and k a level.
//!
//! ```text
//! max(A - K, 0) = (A - K) 1{L > k} + R,        max(K - A, 0) = (K - A) 1{L < k} + R
//! ```
//!
//! The first term has an exact mean, so only the remainder R is sampled. It is small, and 0 unless A
//! and L disagree on which side they are. With the gap Y = (A / e^L) (e^k / K) - 1, Taylor's series
//! of the payoff about L starts
//!
//! ```text
//! R / K                =  Y^2 delta / 2  -  (Y^3 delta)' / 6 + ...
//! 1{A > K} - 1{L > k}  =  Y delta        -  (Y^2 delta)' / 2 + ...
//! ```
//!
//! where delta is Dirac's function of L - k, and the prime a derivative by that k. The mean over the
//! undrawn normal makes each term smooth, and each has an exact mean too. They are the variates.

mod exact;
mod level;
mod sampled;
mod series;

pub(crate) use level::Bound;
pub(crate) use sampled::BoundSpace;
