//! The control `bound`, against recursions that share no formula with it.

use quasipath::{Control, ErrorKind, PointSetKind};
use quasipath_tests::contracts::Case;
use quasipath_tests::{price, run, study};

use crate::{SIGMAS, assert_near};

#[test]
fn the_examples_have_the_prices_of_a_recursion_in_numpy() {
    for (example, changes, truth, truth_error, cap) in [
        ("black-scholes-asian", "option.strike=100", 8.474_289_537_0, 1e-9, 1e-8),
        ("vg-asian", "", 5.724_821_795, 2e-9, 1e-7),
        ("heston-asian", "", 7.754_739_7, 2e-7, 2e-5),
        // With no normal to integrate out, the bound alone is taken.
        ("vg-asian", "method.scheme=dgbs; method.control=bound", 5.724_821_795, 2e-9, 1e-4),
        ("vg-asian", "method.point_set=random; method.antithetic=true", 5.724_821_795, 2e-9, 1e-6),
    ] {
        let found = price(example, changes);
        assert_eq!(found.method().control(), Control::Bound);
        assert!(found.std_error() < cap, "{example} {changes}: {}", found.std_error());
        assert_near(&found, truth, truth_error, example);
    }
}

#[test]
fn random_averages_have_the_prices_of_the_engines() {
    for seed in 0..32 {
        let case = Case::average(seed);
        let changes = format!("{case}; sampling.points=256; sampling.reference=false");
        let found = price(case.example, &changes);
        let tolerance = format!("{case}; sampling.tolerance={}", 1e-6 * case.unit);
        let report = study(case.example, &tolerance).unwrap().reference().unwrap();
        let (truth, bound) = (report.results()[0].reference(), report.results()[0].error());
        assert!(found.std_error() < 1e-4 * case.unit, "{case}: {}", found.std_error());
        assert!(bound < 1e-3 * case.unit, "{case}: {bound}");
        let off = (found.price() - truth).abs();
        assert!(off <= SIGMAS * found.std_error() + bound, "{case}: {} for {truth}", found.price());
    }
}

/// The geometric control differentiates the whole payoff, and needs none of the bound's means.
#[test]
fn greeks_agree_with_those_of_the_geometric_control() {
    let mut compared = 0;
    for seed in 100..124 {
        let case = Case::average(seed);
        let changes = format!(
            "{case}; sampling.points=256; sampling.reference=false; greeks=delta,gamma,rate"
        );
        let own = price(case.example, &changes);
        if own.method().control() != Control::Bound {
            continue;
        }
        let other = price(
            case.example,
            &format!("{changes}; method.control=geometric; method.importance=false"),
        );
        let level = 100.0 * case.spread;
        let caps = [case.unit / level, case.unit / (level * level), f64::INFINITY];
        for (((greek, own), (_, other)), cap) in own.greeks().iter().zip(other.greeks()).zip(caps) {
            let error = libm::hypot(own.std_error(), other.std_error());
            assert!(
                error < 0.05 * cap.min(other.estimate().abs().max(case.unit)),
                "{greek} of {case}: {error}"
            );
            let off = (own.estimate() - other.estimate()).abs();
            assert!(
                off <= SIGMAS * error + 1e-9 * cap.min(case.unit),
                "{greek} of {case}: {own:?} for {other:?}"
            );
        }
        compared += 1;
    }
    assert!(compared >= 20, "{compared}");
}

#[test]
fn where_no_bound_serves_the_price_is_still_right() {
    let named = "method.control=bound; method.estimator=conditional; market.rate=0; market.dividend=0; option.fixings=4";
    let case =
        |example, changes: &str| run(example, &format!("{named}; {changes}")).results().to_vec();
    let certain = case("black-scholes-asian", "model.sigma=0; option.strike=[0, 90, 110]");
    for (found, truth) in certain.iter().zip([100.0, 10.0, 0.0]) {
        assert!((found.price() - truth).abs() < 1e-12, "{found:?}");
    }
    let wings = case("vg-asian", "option.strike=[1e-3, 1e6]");
    assert!(
        (wings[0].price() - 99.999).abs() < 1e-11 && wings[1].price().abs() < 1e-11,
        "{wings:?}"
    );

    // The price has no second moment in the first, and no normal is left in the second.
    for (example, model) in [
        ("vg-asian", "model.theta=0.4; model.sigma=0.5; model.nu=1"),
        ("heston-asian", "model.rho=-1"),
    ] {
        let (own, other) = (
            &case(example, model)[0],
            &case(example, &format!("{model}; method.control=geometric"))[0],
        );
        assert!(own.std_error() < 0.05 && other.std_error() < 0.05, "{own:?}");
        assert_near(own, other.price(), other.std_error(), model);
    }
}

/// The means of the series are differences of nearly equal numbers in the first three, and of huge
/// ones in the last.
#[test]
fn an_imprecise_term_does_not_widen_the_interval() {
    for (example, changes) in [
        ("vg-asian", "option.maturity=0.00274; option.strike=100"),
        ("vg-asian", "option.maturity=0.02; option.strike=100.23"),
        ("black-scholes-asian", "model.sigma=1e-3; option.strike=102.75"),
        ("black-scholes-asian", "model.sigma=0.5; option.maturity=30; option.strike=100"),
    ] {
        let changes = format!("{changes}; sampling.reference=false; method.control=");
        let [own, other] =
            ["bound", "geometric"].map(|it| price(example, &format!("{changes}{it}")));
        assert!(
            own.std_error() < 2.0 * other.std_error() && own.std_error() < 1e-4 * own.price(),
            "{own:?}"
        );
        assert_near(&own, other.price(), other.std_error(), &changes);
    }
}

/// The standard error is 1e-13 of the spot here, far below what any other control reaches.
#[test]
fn auto_keeps_the_bias_below_the_smallest_errors() {
    let case = Case::average(43);
    let found =
        price(case.example, &format!("{case}; sampling.points=8192; sampling.reference=true"));
    let bound = found.reference_error().unwrap();
    assert!(found.std_error() < 1e-10 && bound < 3e-10, "{found:?}");
    assert!(found.bias().unwrap().abs() <= SIGMAS * found.std_error() + bound, "{found:?}");
}

#[test]
fn only_an_average_without_a_barrier_has_a_bound() {
    for changes in
        ["option.kind=european", "option.barrier=80", "option.kind=lookback", "option.fixings=1"]
    {
        let error = study("vg-asian", &format!("{changes}; method.control=bound"))
            .unwrap()
            .run()
            .unwrap_err();
        assert_eq!(
            (error.kind(), error.key()),
            (ErrorKind::Input, Some("method.control")),
            "{changes}"
        );
    }
}

#[test]
fn auto_takes_a_lattice_where_that_is_far_better_and_the_points_are_open() {
    let european = "option.kind=european; sampling.points=4096";
    let (open, named) = (
        price("vg-asian", european),
        price("vg-asian", &format!("{european}; method.point_set=sobol")),
    );
    assert_eq!(
        [&open, &named].map(|it| it.method().point_set()),
        [PointSetKind::Lattice, PointSetKind::Sobol]
    );
    assert!(open.std_error() < 0.1 * named.std_error());
    assert_near(&open, open.reference().unwrap(), open.reference_error().unwrap(), european);
}

#[test]
fn a_run_to_a_tolerance_starts_small_unless_a_size_or_a_method_is_named() {
    let points = |changes: &str| {
        let found = price(
            "vg-asian",
            &format!(
                "sampling.tolerance=1e-5; sampling.points=null; sampling.replicates=8; {changes}"
            ),
        );
        assert_eq!(found.tolerance_met(), Some(true));
        found.points()
    };
    assert_eq!(["", "sampling.points=512", "method.scheme=bgbs-b"].map(points), [256, 512, 16384]);
}
