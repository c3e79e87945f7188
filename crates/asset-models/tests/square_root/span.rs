//! Steps and terms for each interval.

use asset_models::{Cir, Discretization, Model, Ousv, Scheme};
use batch_math::{exp, lanes, ln, normal_cdf};
use path_builders::TimeGrid;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{Estimate, WIDTH, heston};

const LATE: [f64; 5] = [0.04, 5.0, 0.04, 2.0, -0.8];

fn ousv() -> Model {
    Ousv::new(0.3, 2.0, 0.15, 0.4, -0.6).unwrap().into()
}

fn of_lengths(lengths: &[f64]) -> TimeGrid {
    TimeGrid::new((1..=lengths.len()).map(|count| lengths[..count].iter().sum()).collect()).unwrap()
}

/// Checks a put on the geometric average against its Fourier price, within the bias rule.
#[track_caller]
fn assert_prices(model: &Model, settings: &Discretization, dates: &TimeGrid) {
    const STRIKE: f64 = 0.95;
    let count = dates.len() as f64;
    let simulator = model.simulator(settings, dates).unwrap().conditional().unwrap();
    let put = Estimate::new(&simulator, 13, |paths, put| {
        let [mut mean, mut own] = [[0.0; WIDTH]; 2];
        for (x, b) in paths.log_price().iter().zip(paths.loadings().unwrap().iter()) {
            lanes!(mut mean, mut own, x, b => (*mean, *own) = (*mean + x / count, *own + b / count));
        }
        lanes!(mut put, mean, own => {
            let d = (ln(STRIKE) - mean) / own.max(1e-100);
            *put = STRIKE * normal_cdf(d) - exp(mean + 0.5 * own * own) * normal_cdf(d - own);
        });
    });
    let of_steps = Vec::from_iter((0..dates.len()).map(|step| 1.0 - step as f64 / count));
    let truth = model.log_average(dates, &of_steps).unwrap().put(STRIKE).unwrap();
    let bias = model.bias(settings, dates).unwrap();
    assert!(put.error < 3e-4 && bias < 2e-4, "{settings:?}: {put:?}, {bias}");
    put.assert_near(truth, bias, settings);
}

#[test]
fn every_candidate_prices_uneven_dates() {
    let schedules: [&[f64]; 3] = [
        &[4.75, 0.02, 0.02, 0.03, 0.02, 0.02],
        &[0.01, 0.08, 0.08, 0.08, 0.09, 0.08, 3.0],
        &[0.3, 1.5, 0.02, 0.4, 0.05, 1.4],
    ];
    for dates in schedules.map(of_lengths) {
        for model in [heston(LATE), ousv()] {
            let mut candidates = model.candidates(&dates, 3e-5);
            if model.schemes().contains(&Scheme::HYBRID) {
                let series = Discretization::new(Scheme::POISSON_GAMMA_EXPANSION).with_terms(24);
                let stepped = Discretization::new(Scheme::INVERSE_GAUSSIAN).with_steps(40);
                candidates.extend([series, stepped].map(|it| it.with_span(dates.longest_step())));
            }
            candidates.retain(|it| it.scheme != Scheme::BROADIE_KAYA);
            assert!(!candidates.is_empty(), "{model:?} on {dates:?}");
            candidates.iter().for_each(|settings| assert_prices(&model, settings, &dates));
        }
    }
}

#[test]
fn a_late_window_takes_three_coordinates_a_date_and_the_wait_comes_first() {
    let dates = of_lengths(&[&[4.75][..], &[1.0 / 252.0; 62]].concat());
    let (model, is_hybrid) = (heston(LATE), |it: &Discretization| it.scheme == Scheme::HYBRID);
    let settings = model.candidates(&dates, 1e-6).into_iter().find(is_hybrid).unwrap();
    let coordinates = model.simulator(&settings, &dates).unwrap().coordinates();
    assert_eq!(coordinates.len(), 3 * 63 + 1);
    assert!(coordinates[..3].contains(&"integral, step to t = 4.75".into()), "{coordinates:?}");
}

#[test]
fn an_interval_takes_its_share_of_the_steps_and_terms() {
    let (model, dates) = (heston(LATE), of_lengths(&[0.1, 2.0, 0.5, 0.26, 0.01]));
    let dimension = |settings| model.simulator(&settings, &dates).unwrap().dimension();
    let stepped = Discretization::new(Scheme::QE).with_steps(8).with_span(1.0);
    assert_eq!(dimension(stepped), (8 + 8 + 4 + 3 + 1) + 5);
    let series = Discretization::new(Scheme::POISSON_GAMMA_EXPANSION).with_terms(7).with_span(1.0);
    assert_eq!(dimension(series), 2 * (7 + 7 + 3 + 2) + 4 * 5);
    let hybrid = Discretization::new(Scheme::HYBRID).with_steps(8).with_span(1.0);
    assert_eq!(dimension(hybrid), 3 * 2 + 2 * (4 + 3 + 1) + 5);
}

#[test]
fn a_short_rate_takes_a_span_too() {
    let model = Model::from(Cir::new(0.04, 0.5, 0.06, 0.3).unwrap());
    let dates = of_lengths(&[3.0, 0.1, 1.0, 0.1]);
    let series = Discretization::new(Scheme::GAMMA_EXPANSION).with_terms(8);
    for settings in [series, Discretization::new(Scheme::QE).with_steps(30)] {
        let simulator = model.simulator(&settings.with_span(3.0), &dates).unwrap();
        let bond = Estimate::new(&simulator, 11, |paths, bond| {
            lanes!(mut bond, x = paths.log_price()[3] => *bond = exp(x));
        });
        assert!(bond.error < 1e-4, "{bond:?}");
        bond.assert_near(model.bond(dates.end()).unwrap(), 2e-5, settings);
    }
}

#[test]
fn a_span_must_be_positive() {
    for span in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let settings = Discretization::new(Scheme::QE).with_span(span);
        let error = heston(LATE).simulator(&settings, &of_lengths(&[1.0])).unwrap_err();
        assert!(error.to_string().contains("span"), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// Greeks by differences need the same coordinates to drive the same steps.
    #[test]
    fn a_path_keeps_its_coordinates_as_time_passes(
        powers in prop::collection::vec(-2.5..0.7, 2..12),
        change in 0.8..1.2,
        is_heston: bool,
    ) {
        let model = if is_heston { heston(LATE) } else { ousv() };
        let mut lengths = Vec::from_iter(powers.into_iter().map(libm::exp10));
        let dates = of_lengths(&lengths);
        lengths[0] *= change;
        for settings in model.candidates(&dates, 1e-5) {
            let names = |dates: &TimeGrid| {
                let labels = model.simulator(&settings, dates).unwrap().coordinates().into_iter();
                Vec::from_iter(labels.map(|it| it.split(" t = ").next().map(str::to_owned)))
            };
            prop_assert_eq!(names(&dates), names(&of_lengths(&lengths)), "{:?}", settings);
        }
    }
}
