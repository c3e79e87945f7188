//! Studies drawn at random, corners included, give the reference price or a warning.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use quasipath::ErrorKind;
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

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn auto_gives_the_reference_price(
        (example, model) in models(),
        kind in select(&["european", "geometric-asian", "digital; option.fixings=null"][..]),
        right in select(&["call", "put"][..]),
        maturity in parameter(0.1..5.0, &[1.0 / 365.0, 30.0]),
        moneyness in -0.2..0.2f64,
    ) {
        let strike = 100.0 * libm::exp(moneyness * maturity.sqrt());
        let case = format!(
            "{model}; market.rate=0.02; option.fixings=3; option.kind={kind}; option.right={right}; \
             option.maturity={maturity}; option.strike={strike}; sampling.points=256; sampling.baseline_paths=0"
        );
        let report = match study(example, &case).and_then(|study| study.run()) {
            Ok(report) => report,
            Err(error) => {
                prop_assert_eq!((error.kind(), error.key()), (ErrorKind::Input, Some("model.nu")), "{}: {}", case, error);
                return Ok(());
            }
        };
        let found = &report.results()[0];
        // An event rarer than one path in the run can be missed.
        let unseen = if found.note().is_some() { strike / 8192.0 } else { 1e-8 };
        let allowed = 6.0 * found.std_error() + unseen;
        let warned = report.warnings().iter().any(|text| text.contains("too narrow") || text.contains("nor does"));
        if let Some(bias) = found.bias().filter(|_| !warned) {
            prop_assert!(bias.abs() <= allowed, "{example} {case}: {bias:e} +- {:e}, {:?}", found.std_error(), found.method());
        }
    }
}
