use std::ops::ControlFlow;

use quasipath::asset_models::{Design, Draws, Exactness, Increments, Kernel, Sampler};
use quasipath::{
    BlackScholes, Contract, ErrorKind, Estimator, Example, Greek, Market, Method, OptionKind,
    Ordering, PointSetKind, Randomization, Sampling, Scheme, Study, TimeGrid, VarianceGamma,
};

use crate::{bits, small};

/// Hull, Options, Futures, and Other Derivatives: S = 42, K = 40, r = 0.1, sigma = 0.2, T = 0.5.
/// The digits are from the Black-Scholes formula in SciPy.
const CALL: f64 = 4.759_422_392_871_532;
const DELTA: f64 = 0.779_131_290_942_669;

fn hull(option: Contract) -> Study {
    Study::new(BlackScholes::new(0.2).unwrap(), option)
        .market(Market::new(42.0).rate(0.1))
        .sampling(Sampling::new().points(1024).baseline_paths(0))
}

#[test]
fn the_builder_and_a_file_give_the_same_study() {
    let model = VarianceGamma::new(-0.1436, 0.12136, 0.3).unwrap();
    let built = Study::new(model, Contract::new(OptionKind::Asian, 1.0).strike(101.0).fixings(16))
        .seed(1)
        .market(Market::new(100.0).rate(0.1))
        .sampling(Sampling::new().points(256).replicates(8).baseline_paths(1000))
        .method(Method::new().scheme(Scheme::DGBS).randomize(Randomization::Owen));
    assert_eq!(built, small("vg-asian", &["method.scheme=dgbs", "method.randomize=owen"]));
}

#[test]
fn every_example_replays_from_its_result() {
    for example in Example::ALL {
        let report = small(example.name(), &["seed=18446744073709551615"]).run().unwrap();
        let again = Study::parse(&report.to_json()).unwrap().run().unwrap();
        assert_eq!(bits(&report), bits(&again), "{}", example.name());
        assert_eq!(bits(&report)["study"]["seed"], u64::MAX);
    }
}

#[test]
fn a_methods_bits_depend_on_no_other_method() {
    let study = small("vg-asian", &[]);
    let [first, second] = [Scheme::DGBS, Scheme::BGBS_B].map(|it| Method::new().scheme(it));
    let alone = bits(&study.clone().method(second.clone()).run().unwrap());
    let both = bits(&study.method(first).method(second).run().unwrap());
    assert_eq!(alone["results"][0], both["results"][1]);
}

#[test]
fn methods_are_randomised_independently() {
    // With one date the orderings are one and the same map, so shared points would give equal means.
    let method = |ordering| Method::new().estimator(Estimator::Plain).ordering(ordering);
    let report = hull(Contract::new(OptionKind::European, 0.5).strike(40.0))
        .sampling(Sampling::new().points(1).replicates(4000).baseline_paths(0))
        .method(method(Ordering::Sequential))
        .method(method(Ordering::Bridge))
        .run()
        .unwrap();
    let [a, b] = report.results() else { panic!("two results") };
    let pairs = a.replicate_means().iter().zip(b.replicate_means());
    let covariance = pairs.map(|(x, y)| (x - a.price()) * (y - b.price())).sum::<f64>() / 4000.0;
    let correlation = covariance / (4000.0 * a.std_error() * b.std_error());
    assert!(correlation.abs() < 4.0 / 4000_f64.sqrt(), "{correlation}");
    let ratio = report.comparisons()[0].variance_ratio().unwrap().estimate();
    assert!((0.8..1.25).contains(&ratio), "{ratio}");
}

#[test]
fn a_payoff_of_ones_own_gets_a_price_and_greeks() {
    let option = Contract::custom(|prices: &[f64]| (prices[0] - 40.0).max(0.0), 0.5);
    let report = hull(option).greeks([Greek::Delta]).run().unwrap();
    let result = &report.results()[0];
    let delta = result.greeks()[0].1;
    assert!((result.price() - CALL).abs() < 5.0 * result.std_error());
    assert!((delta.estimate() - DELTA).abs() < 5.0 * delta.std_error());
    assert!(result.std_error() < 2e-3 && delta.std_error() < 2e-3);
    assert_eq!(result.strike(), None);
}

/// Black-Scholes as a clock and a drift.
struct Lognormal(Vec<f64>);

impl Sampler for Lognormal {
    fn design(&self) -> Design {
        Design::new(Vec::new()).with_clock(Ordering::Bridge, 0).with_exactness(Exactness::Exact)
    }

    fn kernel(&self, _: usize) -> Box<dyn Kernel + '_> {
        Box::new(|_: &Draws<'_>, out: &mut Increments| {
            for (date, &variance) in self.0.iter().enumerate() {
                out.drift[date].fill(-0.5 * variance);
                out.clock[date].fill(variance);
            }
        })
    }
}

#[test]
fn a_scheme_of_ones_own_is_conditioned_on() {
    let method = Method::new().custom_scheme("mine", |_, dates: &TimeGrid| {
        Ok(Lognormal(dates.steps().iter().map(|h| 0.04 * h).collect()))
    });
    let study = hull(Contract::new(OptionKind::European, 0.5).strike(40.0));
    let report = study.method(method).run().unwrap();
    let result = &report.results()[0];
    assert_eq!((result.method().scheme(), result.dimension()), ("mine", 0));
    assert!((result.price() - CALL).abs() < 1e-10);
}

#[test]
fn one_key_implies_the_point_set() {
    let cases = [
        ("method.generator=115", PointSetKind::Korobov, Randomization::ShiftBaker),
        ("method.randomize=shift", PointSetKind::Lattice, Randomization::Shift),
        ("method.randomize=owen", PointSetKind::Sobol, Randomization::Owen),
        ("method.antithetic=true", PointSetKind::Random, Randomization::None),
    ];
    for (setting, set, randomize) in cases {
        let report = small("vg-asian", &[setting]).run().unwrap();
        let method = report.results()[0].method();
        assert_eq!((method.point_set(), method.randomize()), (set, randomize));
    }
}

#[test]
fn a_tolerance_extends_the_run_and_governs_prices_alone() {
    let plain = ["method.estimator=plain", "greeks=nu"];
    let grown = small("vg-asian", &[&plain[..], &["sampling.tolerance=5e-3"]].concat());
    let grown = grown.run().unwrap();
    let result = &grown.results()[0];
    assert_eq!(result.tolerance_met(), Some(true));
    assert!(result.points() > 256 && result.interval()[1] - result.price() <= 5e-3);

    let points = format!("sampling.points={}", result.points());
    let fixed = small("vg-asian", &[&plain[..], &[&points]].concat()).run().unwrap();
    assert_eq!(fixed.results()[0].replicate_means(), result.replicate_means());
    assert_eq!(fixed.results()[0].greeks(), result.greeks());
    let without = small("vg-asian", &[plain[0], "sampling.tolerance=5e-3"]).run().unwrap();
    assert_eq!(without.results()[0].replicate_means(), result.replicate_means());
}

#[test]
fn threads_change_no_bit_and_an_observer_can_cancel() {
    let study = small("vg-asian", &[]);
    let on = |threads| bits(&study.runner().threads(threads).run().unwrap());
    assert_eq!(on(1), on(7));
    assert_eq!(study.runner().threads(0).run().unwrap_err().kind(), ErrorKind::Input);

    let (endless, caller) = (
        small("vg-asian", &["method.scheme=dgbs", "sampling.points=2^40"]),
        std::thread::current().id(),
    );
    let stop = |progress: quasipath::Progress| {
        assert_eq!(std::thread::current().id(), caller);
        if progress.done > 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    for runner in [endless.runner(), endless.runner().threads(2)] {
        assert_eq!(runner.progress(stop).run().unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn any_stretch_of_paths_is_part_of_the_whole() {
    let stream = small("heston-asian", &["method.scheme=qe", "method.steps=2"]).paths(0).unwrap();
    let (whole, part) = (stream.sample(0..600).unwrap(), stream.sample(251..523).unwrap());
    let cells = 251 * 25..523 * 25;
    assert_eq!(stream.times().len(), 25);
    assert_eq!(&whole.prices()[cells.clone()], part.prices());
    assert_eq!(&whole.states().unwrap()[cells], part.states().unwrap());
}
