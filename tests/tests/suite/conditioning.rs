//! The conditional estimators of barriers, lookbacks, average strikes and variance swaps.

use quasipath::Estimator;
use quasipath_tests::contracts::{Case, KINDS};
use quasipath_tests::price;

use crate::SIGMAS;

/// The plain estimator shares no formula with them. Both run the same scheme, with no control.
#[test]
fn random_contracts_agree_with_the_plain_estimator() {
    for seed in 0..20 * KINDS.len() as u64 {
        let case = Case::any(seed);
        let priced =
            |method: &str| price(case.example, &format!("{case}; {}; {method}", case.scheme));
        let plain = priced("method.estimator=plain; sampling.points=4096");
        let branches = [1, 2, 5][seed as usize / KINDS.len() % 3];
        let found = priced(&format!(
            "method.control=none; method.branches={branches}; sampling.points=512"
        ));
        assert_eq!(found.method().estimator(), Estimator::Conditional);
        // The plain estimator can miss what only a few of its paths would pay.
        let error = libm::hypot(plain.std_error(), found.std_error()) + 1e-5 * case.unit;
        assert!(error < 4e-3 * case.unit, "{case}: {error}");
        let (found, plain) = (found.price(), plain.price());
        assert!((found - plain).abs() < SIGMAS * error, "{case}: {found} for {plain} +- {error:e}");
    }
}
