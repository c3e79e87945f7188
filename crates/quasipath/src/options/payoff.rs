//! A user's own payoff.

use std::fmt;
use std::sync::Arc;

use batch_math::Block;

/// A block of paths: a column for each date, a lane for each path.
#[derive(Clone, Copy, Debug)]
pub struct PricePaths<'a> {
    pub(crate) dates: &'a [f64],
    pub(crate) prices: &'a Block,
    pub(crate) state: Option<&'a Block>,
}

impl<'a> PricePaths<'a> {
    /// The time of each column.
    pub fn dates(&self) -> &'a [f64] {
        self.dates
    }

    /// The prices; for a short-rate model, the discount factors.
    pub fn prices(&self) -> &'a Block {
        self.prices
    }

    /// The variance, volatility or short rate, if the model has one.
    pub fn states(&self) -> Option<&'a Block> {
        self.state
    }
}

/// What paths pay, before discounting. A closure from one path's prices to its payment is one.
///
/// For the same bits everywhere, a lane's payment must depend on that lane alone, and be computed
/// with `libm` or `batch_math` and not with the methods of `f64` that call the C library.
pub trait Payoff: Send + Sync {
    /// Writes the payment of each lane of `paths`.
    fn pay(&self, paths: &PricePaths<'_>, payments: &mut [f64]);
}

impl<F: Fn(&[f64]) -> f64 + Send + Sync> Payoff for F {
    fn pay(&self, paths: &PricePaths<'_>, payments: &mut [f64]) {
        let mut path = Vec::with_capacity(paths.dates.len());
        for (lane, payment) in payments.iter_mut().enumerate() {
            path.clear();
            path.extend(paths.prices.iter().map(|prices| prices[lane]));
            *payment = self(&path);
        }
    }
}

#[derive(Clone)]
pub(crate) struct CustomPayoff(pub(crate) Arc<dyn Payoff>);

impl fmt::Debug for CustomPayoff {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Payoff")
    }
}

impl PartialEq for CustomPayoff {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
