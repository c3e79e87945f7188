//! Every scheme, at its default settings, where implementations tend to fail.

use asset_models::{Cir, Discretization, Model, Scheme};
use batch_math::{exp, lanes};
use path_builders::TimeGrid;

use crate::{Estimate, call, fourier_call, heston, one_date};

/// Changes to the parameters, and the maturity.
type Corner = (&'static [(&'static str, f64)], f64);

/// The step for tiny sigma takes over between 3e-5 and 6e-5.
const OF_THE_PROCESS: &[Corner] = &[
    (&[("sigma", 0.0)], 1.0),
    (&[("sigma", 1e-15)], 1.0),
    (&[("sigma", 1e-8)], 1.0),
    (&[("sigma", 3e-5)], 1.0),
    (&[("sigma", 6e-5)], 1.0),
    (&[("sigma", 1e-3)], 30.0),
    (&[("sigma", 0.049)], 1.0),
    (&[("sigma", 4.9)], 1.0 / 365.0),
    (&[("sigma", 0.0), ("kappa", 0.0)], 1.0),
    (&[("kappa", 0.0)], 1.0),
    (&[("theta", 0.0)], 1.0),
    (&[("start", 0.0)], 1.0),
    (&[("start", 0.0), ("theta", 0.0)], 1.0),
    (&[("lambda", -1.5)], 1.0),
    (&[("lambda", -2.5)], 1.0),
    (&[], 1.0 / 365.0),
];

/// The model at a corner, with uneven dates, and each scheme that takes it.
fn each_scheme(
    base: &Model,
    (changes, maturity): Corner,
    check: impl Fn(&Model, Discretization, &TimeGrid),
) {
    let start = base.kind().parameters()[0];
    let model = changes.iter().fold(base.clone(), |model, &(name, value)| {
        model.with_parameter(if name == "start" { start } else { name }, value).unwrap()
    });
    let dates = TimeGrid::new(vec![0.4 * maturity, maturity]).unwrap();
    for settings in model.schemes().into_iter().map(Discretization::new) {
        match model.simulator(&settings, &dates) {
            Ok(_) => check(&model, settings, &dates),
            Err(error) => assert_eq!(settings.scheme, Scheme::FASTQ, "{error}"),
        }
    }
}

/// The relative bias that a scheme's default settings may leave.
fn allowance(scheme: Scheme) -> f64 {
    let first_order = [Scheme::EULER, Scheme::EULER_ABSORBING, Scheme::MILSTEIN];
    if first_order.contains(&scheme) { 2e-3 } else { 1e-4 }
}

#[test]
fn calls_are_right() {
    let base = heston([0.06, 1.5, 0.04, 0.4, -0.7]);
    let own: [Corner; 3] = [(&[("rho", 1.0)], 1.0), (&[("rho", -1.0)], 1.0), (&[], 30.0)];
    for &corner in OF_THE_PROCESS.iter().chain(&own) {
        each_scheme(&base, corner, |model, settings, dates| {
            let truth = fourier_call(model, dates.end(), 100.0);
            let slack = allowance(settings.scheme) * truth + 1e-12;
            call(model, &settings, dates, [0.0, 100.0], 7).assert_near(
                truth,
                slack,
                (corner, settings),
            );
        });
    }
}

#[test]
fn bonds_are_right() {
    let base = Model::from(Cir::new(0.06, 1.5, 0.04, 0.3).unwrap());
    for &corner in OF_THE_PROCESS {
        each_scheme(&base, corner, |model, settings, dates| {
            let truth = model.bond(dates.end()).unwrap();
            let slack = allowance(settings.scheme) * (1.0 - truth) + 1e-15;
            let simulator = model.simulator(&settings, dates).unwrap();
            Estimate::new(&simulator, 7, |paths, bond| {
                lanes!(mut bond, x = paths.log_price()[1] => *bond = exp(x));
            })
            .assert_near(truth, slack, (corner, settings));
        });
    }
}

#[test]
fn no_sigma_is_too_small_for_a_precise_price() {
    let schemes = [Scheme::INVERSE_GAUSSIAN, Scheme::POISSON_GAMMA_EXPANSION, Scheme::BROADIE_KAYA];
    for sigma in [0.0, 1e-300, 1e-15, 1e-8, 1e-6, 5e-5, 1e-4, 1e-3] {
        let model = heston([0.06, 3.0, 0.04, sigma, -0.3]);
        for scheme in schemes {
            let settings = Discretization::new(scheme).with_steps(1);
            let price = call(&model, &settings, &one_date(1.0), [0.0, 110.0], 12);
            assert!(price.error < 1e-3, "{sigma}, {scheme}: {price:?}");
            price.assert_near(fourier_call(&model, 1.0, 110.0), 1e-9, (sigma, scheme));
        }
    }
}

#[test]
fn a_drifting_variance_is_not_amplified_by_a_small_sigma() {
    // As published, the trapezoid rule's error of 2e-5 would move the log price by 0.02.
    let model = heston([0.09, 1.5, 0.04, 1e-3, -0.7]);
    for scheme in [Scheme::QE, Scheme::BK_I, Scheme::FASTQ, Scheme::SMITH] {
        let settings = Discretization::new(scheme).with_steps(16);
        let truth = fourier_call(&model, 1.0, 100.0);
        call(&model, &settings, &one_date(1.0), [0.0, 100.0], 10).assert_near(truth, 5e-3, scheme);
    }
}
