//! The conditional estimator, the controls and `auto`.

use quasipath::{Control, Estimator};
use quasipath_tests::{price, run};

use crate::assert_near;

/// The prices and their standard errors come from independent programs.
#[test]
fn auto_is_right_and_reduces_variance() {
    let cases = [
        ("vg-asian", 5.72482, 2e-5, 100_000.0),
        ("heston-asian", 7.7548, 3e-4, 20_000.0),
        ("ousv-asian", 7.5345, 1e-4, 500_000.0),
        ("heston-long-asian", 8.1937, 1e-4, 500.0),
    ];
    for (example, truth, truth_error, least_vrf) in cases {
        let sizes = "sampling.points=16384; sampling.replicates=64; sampling.baseline_paths=65536";
        let found = price(example, sizes);
        assert_near(&found, truth, truth_error, example);
        assert!(found.vrf().unwrap().estimate() > least_vrf, "{example}: {:?}", found.vrf());
    }
}

#[test]
fn the_seed_does_not_change_the_choice() {
    let choice =
        |seed: u64| price("heston-long-asian", &format!("seed={seed}; sampling.points=64"));
    let first = choice(0);
    for other in (1..6).map(choice) {
        assert_eq!(other.method(), first.method());
        assert_ne!(other.price(), first.price());
    }
}

/// No path of a pilot ends in the money here.
#[test]
fn auto_sees_a_rare_payoff() {
    let model = "model.theta=-0.326; model.sigma=0.0618; model.nu=0.0143; market.rate=0.03";
    let option = "option.kind=european; option.maturity=0.529; option.strike=126";
    let found = price("vg-asian", &format!("{model}; {option}"));
    assert!(found.price() > 0.0);
    assert_near(&found, found.reference().unwrap(), 1e-10, "a far strike");
}

#[test]
fn estimators_orderings_and_controls_agree() {
    let models = [
        ("vg-asian", "method.scheme=bgbs-b"),
        ("vg-asian", "method.scheme=bgbs-b; model.nu=5; option.maturity=0.1"),
        ("ousv-asian", "method.scheme=kl"),
        ("heston-asian", "method.scheme=poisson-gamma-expansion; method.terms=2; model.rho=-1"),
        ("heston-asian", "method.scheme=poisson-gamma-expansion; method.terms=2; model.rho=0.6"),
    ];
    let payoffs =
        ["option.right=call", "option.right=put; option.past_fixings=[90]", "option.kind=digital"];
    let methods = [
        "method.ordering=sequential; method.control=none",
        "method.ordering=bridge; method.control=forward",
        "method.ordering=kl; method.control=geometric",
    ];
    for ((example, model), payoff) in models.into_iter().flat_map(|m| payoffs.map(|p| (m, p))) {
        let problem = format!("{model}; {payoff}; option.fixings=5; option.strike=[92, 100, 103]");
        let plain =
            run(example, &format!("{problem}; method.estimator=plain; sampling.points=4096"));
        for method in methods {
            let case = format!("{problem}; {method}; method.estimator=conditional");
            for (found, plain) in run(example, &case).results().iter().zip(plain.results()) {
                assert_near(found, plain.price(), plain.std_error(), &case);
            }
        }
    }
}

#[test]
fn a_strike_has_the_same_bits_alone_and_in_a_list() {
    let alone = price("vg-asian", "method.scheme=bgbs-b; option.strike=101");
    let strikes: Vec<String> = (0..600).map(|i| (101.0 + 0.1 * f64::from(i)).to_string()).collect();
    let listed =
        price("vg-asian", &format!("method.scheme=bgbs-b; option.strike=[{}]", strikes.join(",")));
    assert_eq!(alone.replicate_means(), listed.replicate_means());
}

/// Glasserman and Kim (2008), Table 6, case 3: one QE step is 0.66345 +- 0.00061 too high.
#[test]
fn a_named_scheme_keeps_its_bias() {
    let found = price(
        "heston-asian",
        "market.rate=0.03; option.kind=european; method.scheme=qe; method.steps=1",
    );
    assert_eq!(
        (found.method().estimator(), found.method().control()),
        (Estimator::Conditional, Control::None)
    );
    assert_near(&found, found.reference().unwrap() + 0.66345, 0.00061, "QE");
}

#[test]
fn antithetic_pairs_are_unbiased_and_help() {
    let case = "option.kind=european; method.point_set=random; method.estimator=plain; method.antithetic=true; \
        sampling.replicates=512; sampling.points=256; sampling.baseline_paths=131072";
    let found = price("ousv-asian", case);
    assert_near(&found, 13.2149200175, 1e-9, "Choi (2025), Table 1");
    assert!(found.vrf().unwrap().interval()[0] > 1.5);
}

#[test]
fn auto_keeps_within_the_dimensions_of_its_points() {
    let sizes =
        "option.fixings=70; method.control=geometric; sampling.points=8192; sampling.replicates=2";
    let sizes = format!("{sizes}; sampling.tolerance=1e-5; sampling.max_evaluations=16384");
    assert!(price("heston-long-asian", &sizes).dimension() > 256);
    let narrow = price("heston-long-asian", &format!("{sizes}; method.point_set=burley"));
    assert!(narrow.dimension() <= 256);
}
