//! Whole studies against prices from outside the project.

mod bound;
mod conditioning;
mod contracts;
mod estimators;
mod greeks;
mod options;
mod pinned;
mod recursion;
mod reference;
mod released;
mod robustness;
mod span;
mod variance_gamma;
mod wings;

use quasipath::Price;

/// The model of the closed-form cases.
const BLACK_SCHOLES: &str = "market.spot=100; market.rate=0.05; market.dividend=0.02; model.sigma=0.3; \
    option.maturity=1; option.right=call; option.strike=100";

/// Standard errors that a true price stays within: with 32 replicates, all but once in 10,000.
const SIGMAS: f64 = 4.5;

/// Checks a price against a `truth` that is itself known to within `truth_error`.
#[track_caller]
fn assert_near(price: &Price, truth: f64, truth_error: f64, case: &str) {
    let (found, error) = (price.price(), libm::hypot(price.std_error(), truth_error));
    assert!((found - truth).abs() <= SIGMAS * error, "{case}: {found} +- {error:e}, for {truth}");
}
