//! Studies drawn at random, corners included, give the reference price or a warning.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use quasipath::{ErrorKind, WarningCode};
use quasipath_tests::study;

/// Mostly a value from the range, and otherwise one of the corners.
fn parameter(range: std::ops::Range<f64>, corners: &'static [f64]) -> impl Strategy<Value = f64> {
    prop_oneof![3 => range, 1 => select(corners)]
}

fn models() -> impl Strategy<Value = (&'static str, String)> {
    let rho = || parameter(-0.95..0.5, &[-1.0, 0.0, 1.0]);
    let kappa = || parameter(0.1..6.0, &[0.0, 50.0]);
    let noise = |most| parameter(0.05..most, &[0.0, 1e-15, 1e-8, 1e-4]);
    let level = |most| parameter(0.01..most, &[0.0]);
    prop_oneof![
        noise(0.8).prop_map(|sigma| ("black-scholes-asian", format!("model.sigma={sigma:e}"))),
        (-0.4..0.2f64, noise(0.5), parameter(0.02..1.0, &[1e-9, 3.0])).prop_map(
            |(theta, sigma, nu)| {
                (
                    "vg-asian",
                    format!("model.theta={theta:e}; model.sigma={sigma:e}; model.nu={nu:e}"),
                )
            }
        ),
        (level(0.2), kappa(), level(0.2), noise(1.5), rho()).prop_map(
            |(v0, kappa, theta, sigma, rho)| {
                let variance =
                    format!("model.v0={v0:e}; model.kappa={kappa:e}; model.theta={theta:e}");
                ("heston-asian", format!("{variance}; model.sigma={sigma:e}; model.rho={rho:e}"))
            }
        ),
        (level(0.4), kappa(), level(0.4), noise(0.4), rho()).prop_map(
            |(start, kappa, theta, xi, rho)| {
                let volatility =
                    format!("model.sigma0={start:e}; model.kappa={kappa:e}; model.theta={theta:e}");
                ("ousv-asian", format!("{volatility}; model.xi={xi:e}; model.rho={rho:e}"))
            }
        ),
    ]
}

fn cases() -> impl Strategy<Value = (&'static str, String, f64)> {
    let kinds = select(&["european", "geometric-asian", "digital; option.fixings=null"][..]);
    let maturities = parameter(0.1..5.0, &[1.0 / 365.0, 30.0]);
    let parts = (models(), kinds, select(&["call", "put"][..]), maturities, -0.2..0.2f64);
    parts.prop_map(|((example, model), kind, right, maturity, moneyness)| {
        let strike = 100.0 * libm::exp(moneyness * maturity.sqrt());
        let case = format!(
            "{model}; market.rate=0.02; option.fixings=3; option.kind={kind}; option.right={right}; \
             option.maturity={maturity}; option.strike={strike}; sampling.points=256; sampling.baseline_paths=0"
        );
        (example, case, if kind.starts_with("digital") { 1.0 } else { 100.0 })
    })
}

#[test]
fn auto_gives_the_reference_price() {
    /// The warnings that may excuse a price. Every such case is counted.
    const EXCUSES: [WarningCode; 3] =
        [WarningCode::UnseenDiscontinuity, WarningCode::InfiniteVariance, WarningCode::RarePaths];
    let mut runner = TestRunner::new(Config { rng_seed: RngSeed::Fixed(1), ..Config::default() });
    let (mut refused, mut unchecked, mut excused) = (0, 0, 0);
    for _ in 0..256 {
        let (example, case, unit) = cases().new_tree(&mut runner).unwrap().current();
        let report = match study(example, &case).and_then(|study| study.run()) {
            Ok(report) => report,
            Err(error) => {
                assert_eq!(
                    (error.kind(), error.key()),
                    (ErrorKind::Input, Some("model.nu")),
                    "{case}: {error}"
                );
                refused += 1;
                continue;
            }
        };
        let found = &report.results()[0];
        let name = format!(
            "{example} {case}: {:?} +- {:e}, {}",
            found.bias(),
            found.std_error(),
            found.method()
        );
        assert!(found.std_error() < 3e-3 * unit, "{name}");
        match found.bias() {
            Some(bias) if bias.abs() <= 6.0 * found.std_error() + 1e-10 * unit => {}
            Some(_) => {
                assert!(
                    report.warning_details().iter().any(|it| EXCUSES.contains(&it.code())),
                    "{name}"
                );
                excused += 1;
            }
            None => unchecked += 1,
        }
    }
    assert!(
        refused <= 3 && unchecked <= 3 && excused <= 3,
        "{refused} refused, {unchecked} unchecked, {excused} excused"
    );
}
