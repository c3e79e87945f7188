//! The recursion engines, against values from outside them. Nothing here is discounted but by hand.

use asset_models::complex::{self, Complex};
use asset_models::{BlackScholes, Heston, Model, Ousv, TimeGrid, Transform, VarianceGamma};
use fourier_recursion::{Accuracy, Barrier, Contract, Fixings, Payoff, Prices, Shortfall};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use quasipath_tests::{RandomContract, SPOT, against_finer_grid, against_simulator};

use crate::SIGMAS;

fn on(times: &[f64], carry: f64) -> Fixings {
    let log_forwards: Vec<f64> = times.iter().map(|time| libm::log(SPOT) + carry * time).collect();
    Fixings::new(times, &log_forwards).unwrap()
}

fn even(count: usize, maturity: f64, carry: f64) -> Fixings {
    on(&Vec::from_iter((1..=count).map(|date| maturity * date as f64 / count as f64)), carry)
}

/// A call on the average of a year's fixings.
fn asian(count: usize, rate: f64, strike: f64) -> Contract {
    let weights = vec![1.0 / count as f64; count];
    Contract::asian(even(count, 1.0, rate), &weights, 0.0, Payoff::Call, &[strike]).unwrap()
}

fn down_and_out(count: usize, rate: f64, strike: f64) -> Contract {
    let barrier = Barrier::new(90.0, f64::INFINITY);
    Contract::barrier(even(count, 1.0, rate), barrier, Payoff::Call, &[strike]).unwrap()
}

fn black_scholes(sigma: f64) -> Model {
    BlackScholes::new(sigma).unwrap().into()
}

fn variance_gamma(theta: f64, sigma: f64, nu: f64) -> Model {
    VarianceGamma::new(theta, sigma, nu).unwrap().into()
}

fn heston([v0, kappa, theta, sigma, rho]: [f64; 5]) -> Model {
    Heston::new(v0, kappa, theta, sigma, rho).unwrap().into()
}

fn ousv([sigma0, kappa, theta, xi, rho]: [f64; 5]) -> Model {
    Ousv::new(sigma0, kappa, theta, xi, rho).unwrap().into()
}

/// The models of the built-in studies.
fn examples() -> [Transform; 4] {
    let models = [
        black_scholes(0.3),
        variance_gamma(-0.1436, 0.12136, 0.3),
        heston([0.09, 1.0, 0.09, 1.0, -0.3]),
        ousv([0.2, 4.0, 0.2, 0.1, -0.7]),
    ];
    models.map(|model| model.transform().unwrap())
}

fn price(contract: &Contract, transform: &Transform, tolerance: f64) -> Prices {
    contract.price(transform, Accuracy::new(tolerance)).unwrap()
}

/// Checks that each bound is at most `most`, and holds a truth that is known to within `slack`.
#[track_caller]
fn assert_holds(prices: &Prices, truths: &[f64], slack: f64, most: f64) {
    assert_eq!(prices.values().len(), truths.len());
    for ((value, &bound), truth) in prices.values().iter().zip(prices.errors()).zip(truths) {
        assert!(
            bound <= most && (value - truth).abs() <= bound + slack,
            "{prices:?}, for {truths:?}"
        );
    }
}

/// By Lewis's integral, in units of the forward.
fn european_call(model: &Model, maturity: f64, strike: f64) -> f64 {
    let law = model.log_average(&TimeGrid::even(maturity, 1).unwrap(), &[1.0]);
    law.and_then(|law| law.call(strike)).unwrap()
}

/// The exponent of Merton's jumps.
fn jumps(intensity: f64, mean: f64, deviation: f64) -> impl Fn(Complex) -> Complex {
    move |z| intensity * (complex::exp(z * mean + 0.5 * deviation * deviation * z * z) - 1.0)
}

/// The Asians are by `benches/numpy_recursion.py` on fine grids, and Kirkby's PROJ gives the
/// variance-gamma barrier. For the Heston barrier that script must keep its kernel down to e^-80,
/// with 2048 terms and 72 nodes; cut at e^-25, it is 2e-7 too high.
#[test]
fn known_asians_and_barriers_are_met() {
    let [lognormal, gamma, square_root, _] = examples();
    let (sigma, leaps) = (0.126349, jumps(0.174814, -0.390078, 0.338796));
    let merton = Transform::levy(move |z| 0.5 * sigma * sigma * z * z + leaps(z), |_| true);
    let (alpha, beta, delta) = (6.1882, -3.8941, 0.1622);
    let root = move |z: Complex| complex::sqrt(alpha * alpha - (z + beta) * (z + beta));
    let normal_inverse_gaussian = Transform::levy(
        move |z| delta * (root(Complex::ZERO) - root(z)),
        move |order| (order + beta).abs() < alpha,
    );
    let cases = [
        (asian(12, 0.05, 100.0), &lognormal, 0.05, 8.474_289_537_0, 1e-9),
        (asian(16, 0.1, 101.0), &gamma, 0.1, 5.724_821_795, 2e-9),
        (asian(12, 0.05, 100.0), &square_root, 0.05, 7.754_739_7, 2e-7),
        (asian(12, 0.0367, 100.0), &merton, 0.0367, 5.428_897_405, 1e-8),
        (asian(12, 0.0367, 100.0), &normal_inverse_gaussian, 0.0367, 5.482_318_644, 1e-8),
        (down_and_out(16, 0.1, 101.0), &gamma, 0.1, 10.812_811_97, 1e-7),
        (down_and_out(12, 0.05, 100.0), &square_root, 0.05, 10.432_394_5, 1e-7),
    ];
    for (contract, transform, rate, truth, slack) in cases {
        let prices = price(&contract, transform, slack);
        assert_holds(&prices, &[truth * libm::exp(rate)], slack, slack);
    }
}

/// Broadie and Kaya's case, by QuantLib's `BatesEngine`, through five steps.
#[test]
fn heston_with_jumps_gives_bates() {
    let diffusion = heston([0.008836, 3.99, 0.014, 0.27, -0.79]).transform().unwrap();
    let bates = diffusion.with_jumps(jumps(0.11, -0.139_083_371_5, 0.15), |_| true);
    let (fixings, never) = (even(5, 5.0, 0.0319), Barrier::new(0.0, f64::INFINITY));
    let contract = Contract::barrier(fixings, never, Payoff::Call, &[100.0]).unwrap();
    let truth = 20.164_154_58 * libm::exp(5.0 * 0.0319);
    assert_holds(&price(&contract, &bates, 1e-7), &[truth], 1e-7, 1e-7);
}

/// A barrier that is never reached, or an average of nearly the last price alone, is a European.
/// But every step is taken, forward for the one and backward for the other.
#[test]
fn the_steps_add_up_to_the_european_in_every_corner() {
    let corners = [
        (heston([0.04, 2.0, 0.09, 0.0, -0.5]), 1.0),
        (heston([0.04, 0.0, 0.0, 1e-8, 0.5]), 1.0),
        (heston([0.0, 2.0, 0.09, 0.5, -0.5]), 1.0),
        (heston([0.04, 1.0, 0.0, 0.5, -0.5]), 1.0),
        (heston([0.04, 5.0, 0.09, 0.5, -1.0]), 1.0),
        (heston([0.04, 5.0, 0.09, 0.5, 1.0]), 1.0),
        (heston([0.04, 0.3, 0.04, 1.0, 0.7]), 30.0),
        (heston([0.04, 1000.0, 0.09, 5.0, -0.7]), 1.0),
        (heston([0.3, 0.5, 0.01, 0.001, -0.5]), 0.2),
        (heston([0.04, 1.0, 0.04, 0.3, -0.5]), 1e-6),
        (heston([0.0, 0.0, 0.0, 1.0, 0.0]), 1.0),
        (ousv([0.2, 2.0, -0.2, 0.0, 0.0]), 1.0),
        (ousv([0.0, 0.0, 0.0, 0.3, 0.0]), 1.0),
        (ousv([0.2, 4.0, 0.2, 0.1, -1.0]), 1.0),
        (variance_gamma(-0.14, 0.12, 0.3), 1.0 / 365.0),
        (variance_gamma(-0.2, 0.0, 0.3), 1.0),
        (black_scholes(0.0), 1.0),
        (black_scholes(1e-9), 1.0),
        (black_scholes(5.0), 30.0),
        (black_scholes(0.2).with_curve("sigma", &[0.1, 0.9], &[0.6, 0.2]).unwrap(), 1.0),
    ];
    for (model, maturity) in corners {
        let fixings = on(&[0.2, 0.6, 1.0].map(|share| share * maturity), 0.02);
        let (forward, moneyness) = (SPOT * libm::exp(0.02 * maturity), [0.7, 1.001, 1.3]);
        let truths = moneyness.map(|it| forward * european_call(&model, maturity, it));
        let (strikes, never) = (moneyness.map(|it| it * forward), Barrier::new(0.0, f64::INFINITY));
        let contracts = [
            Contract::barrier(fixings.clone(), never, Payoff::Call, &strikes),
            Contract::asian(fixings, &[1e-14, 1e-14, 1.0], 0.0, Payoff::Call, &strikes),
        ];
        for contract in contracts {
            let prices = price(&contract.unwrap(), &model.transform().unwrap(), 3e-3);
            assert_holds(&prices, &truths, 1e-10, 3e-3);
        }
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 24,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    /// Spitzer (1956): the mean m[n] of a walk's extreme, its start included, obeys
    /// n m[n] = sum of a[k] m[n - k], where a[k] is the mean of the extreme of the start and step k.
    #[test]
    fn lookbacks_obey_spitzers_identity(
        sigma in 0.05..0.6, nu in prop_oneof![Just(0.0), 0.01..0.2], carry in -0.05..0.1,
        maturity in 0.5..10.0, count in 1..20usize, seeks_highest: bool,
    ) {
        let model = if nu > 0.0 { variance_gamma(-0.1, sigma, nu) } else { black_scholes(sigma) };
        let extreme_of_two = |k: usize| {
            let time = maturity * k as f64 / count as f64;
            let forward = libm::exp(carry * time);
            let call = forward * european_call(&model, time, 1.0 / forward);
            if seeks_highest { 1.0 + call } else { forward - call }
        };
        let (pairs, mut means) = (Vec::from_iter((1..=count).map(extreme_of_two)), vec![1.0]);
        for n in 1..=count {
            means.push((1..=n).map(|k| pairs[k - 1] * means[n - k]).sum::<f64>() / n as f64);
        }
        let payoff = if seeks_highest { Payoff::Put } else { Payoff::Call };
        let contract = Contract::floating_lookback(even(count, maturity, carry), Some(SPOT), payoff);
        let truth = SPOT * (means[count] - libm::exp(carry * maturity)).abs();
        assert_holds(&price(&contract.unwrap(), &model.transform().unwrap(), 1e-5), &[truth], 1e-9, 1e-5);
    }
}

/// `recursion_sweep` runs 300 of these, down to tolerances of 1e-7.
#[test]
fn random_contracts_are_within_their_bounds() {
    for number in 0..24 {
        let mut case = RandomContract::new(number);
        case.tolerance = case.tolerance.max(1e-3);
        let prices = case.price(case.tolerance);
        assert!(
            prices.errors().iter().all(|&bound| bound <= case.tolerance),
            "{case:?}: {prices:?}"
        );
        assert!(against_finer_grid(&case, &prices) <= 1.0, "{case:?}: {prices:?}");
        assert!(against_simulator(&case, &prices, 1024) <= SIGMAS, "{case:?}: {prices:?}");
    }
}

/// Over a day nearly all of variance gamma's mass lies within 1e-6 of one point.
#[test]
fn a_bound_holds_where_the_tolerance_is_out_of_reach() {
    let (model, day) = (variance_gamma(-0.14, 0.12, 0.3), 1.0 / 365.0);
    let law = model.log_average(&TimeGrid::even(day, 1).unwrap(), &[1.0]).unwrap();
    let peak = model.cusp(day).unwrap().drift * day;
    let moneyness = [1e-9, -1e-7, 1e-5, -1e-3].map(|gap| libm::exp(peak + gap));
    let strikes = moneyness.map(|it| SPOT * it);
    let contract = Contract::asian(on(&[day], 0.0), &[1.0], 0.0, Payoff::DigitalCall, &strikes);
    let prices = price(&contract.unwrap(), &model.transform().unwrap(), 1e-8);
    assert_eq!(prices.shortfall(), Some(Shortfall::Frequencies));
    assert_holds(&prices, &moneyness.map(|it| law.probability_above(it).unwrap()), 1e-10, 0.501);
    assert!(prices.errors()[3] < 1e-3, "{prices:?}");

    let prices = price(&asian(12, 0.05, 100.0), &examples()[0], 0.0);
    assert_eq!(prices.shortfall(), Some(Shortfall::Rounding));
    assert_holds(&prices, &[8.474_289_537_0 * libm::exp(0.05)], 1e-10, 1e-10);
}

#[test]
fn a_cap_on_work_gives_the_same_prices_or_none() {
    for transform in examples() {
        let (contract, accuracy) = (asian(12, 0.05, 100.0), Accuracy::new(1e-5));
        let free = contract.price(&transform, accuracy).unwrap();
        assert_eq!(
            contract.price(&transform, accuracy.within(2.0 * free.work())),
            Some(free.clone())
        );
        assert_eq!(contract.price(&transform, accuracy.within(0.3 * free.work())), None);
    }
}

#[test]
fn far_strikes_are_worth_their_forwards_or_nothing() {
    let (fixings, strikes) = (even(4, 1.0, 0.0), [-50.0, 0.0, 1e-300, 1e-3, 1e6]);
    let weights = [0.25; 4];
    for transform in examples() {
        let call = Contract::asian(fixings.clone(), &weights, 0.0, Payoff::Call, &strikes).unwrap();
        let truths = strikes.map(|strike| (SPOT - strike).max(0.0));
        assert_holds(&price(&call, &transform, 1e-4), &truths, 1e-10, 1e-4);
        let known = Contract::asian(fixings.clone(), &[0.0; 4], 7.0, Payoff::Put, &[5.0, 9.0]);
        assert_holds(&price(&known.unwrap(), &transform, 1e-9), &[0.0, 2.0], 0.0, 1e-9);
    }
}

#[test]
fn bad_arguments_are_named() {
    let (fixings, call) = (|| even(2, 1.0, 0.0), Payoff::Call);
    let errors = [
        (Fixings::new(&[], &[]).err(), "times"),
        (Fixings::new(&[0.0, 1.0], &[0.0; 2]).err(), "times"),
        (Fixings::new(&[1.0, f64::NAN], &[0.0; 2]).err(), "times"),
        (Fixings::new(&[1.0], &[f64::NAN]).err(), "log_forwards"),
        (Contract::asian(fixings(), &[1.0], 0.0, call, &[1.0]).err(), "weights"),
        (Contract::asian(fixings(), &[1.0, -1.0], 0.0, call, &[1.0]).err(), "weights"),
        (Contract::asian(fixings(), &[1.0; 2], 0.0, call, &[]).err(), "strikes"),
        (Contract::barrier(fixings(), Barrier::new(2.0, 1.0), call, &[1.0]).err(), "barrier"),
        (Contract::lookback(fixings(), None, Payoff::DigitalPut, &[1.0]).err(), "payoff"),
        (Contract::floating_lookback(fixings(), Some(f64::NAN), call).err(), "past"),
    ];
    for (error, argument) in errors {
        assert!(error.unwrap().to_string().starts_with(&format!("{argument} must ")));
    }
}

/// These say nothing about being right. They show that a change or a CPU has moved no result.
#[test]
fn every_engine_keeps_its_pinned_bits() {
    let fixings = on(&[0.2, 0.5, 0.6, 1.0], 0.05);
    let corridor = Barrier::new(85.0, 125.0).knock_in(true).with_rebate(1.0);
    let contracts = [
        Contract::asian(fixings.clone(), &[0.1, 0.2, 0.3, 0.2], 19.0, Payoff::Call, &[101.0]),
        Contract::barrier(fixings.clone(), corridor, Payoff::Call, &[101.0]),
        Contract::lookback(fixings, Some(103.0), Payoff::Call, &[101.0]),
    ];
    let contracts = contracts.map(Result::unwrap);
    let found =
        examples().map(|model| contracts.each_ref().map(|it| price(it, &model, 1e-3).values()[0]));
    let pinned = [
        [7.1990108163263145, 12.959651784350037, 19.95640208230965],
        [3.411197289385626, 2.960443673975501, 10.201386627145467],
        [6.2624086095936065, 9.079065256338644, 15.875608365465922],
        [4.918297121865223, 7.317321987946644, 13.901962405302157],
    ];
    assert_eq!(found, pinned);
}
