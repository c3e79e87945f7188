//! The OUSV schemes against Choi's tables and the Fourier prices.

use asset_models::{Discretization, Exactness, Model, Paths, Scheme, Simulator};
use batch_math::{exp, lanes, ln, normal_cdf, sum};
use path_builders::{Ordering, TimeGrid};
use proptest::prelude::*;
use qmc_points::{PointSet, Scramble};

use crate::{assert_near, average_weights, config, correlation, model, size};

const CHOI: [f64; 5] = [0.2, 4.0, 0.2, 0.1, -0.7];
const RATE: f64 = 0.09531;
const KL: Discretization = Discretization::new(Scheme::KL);
const EULER: Discretization = Discretization::new(Scheme::EULER);
const WIDTH: usize = 256;
const REPLICATES: u64 = 12;

/// A mean and its standard error.
#[derive(Clone, Copy, Debug)]
struct Estimate {
    mean: f64,
    error: f64,
}

impl Estimate {
    /// Asserts agreement within four standard errors, which must be below `resolution`.
    #[track_caller]
    fn check(self, truth: f64, resolution: f64) {
        assert!(self.error < resolution, "{self:?} is too rough to tell");
        assert_near(self.mean, truth, 4.0 * self.error + 1e-13);
    }
}

/// The means of `N` quantities, from a function that gives their sums over a block.
fn estimate<const N: usize>(
    simulator: &Simulator,
    points: u64,
    sums: impl Fn(&Paths) -> [f64; N],
) -> [Estimate; N] {
    let set = PointSet::sobol(simulator.dimension(), Scramble::Linear).unwrap();
    let mut worker = simulator.worker(WIDTH);
    let replicate = |replicate| {
        let sample = set.replicate(1, replicate, points).unwrap();
        (0..points).step_by(WIDTH).fold([0.0; N], |means, start| {
            let block = sums(worker.simulate(&sample.block(start)));
            std::array::from_fn(|i| means[i] + block[i] / points as f64)
        })
    };
    let (means, count) = (Vec::from_iter((0..REPLICATES).map(replicate)), REPLICATES as f64);
    std::array::from_fn(|i| {
        let mean = means.iter().map(|x| x[i]).sum::<f64>() / count;
        let squares: f64 = means.iter().map(|x| (x[i] - mean) * (x[i] - mean)).sum();
        Estimate { mean, error: (squares / (count * (count - 1.0))).sqrt() }
    })
}

/// The geometric average's mean, call and put, by Black's formula on conditional paths.
fn options(
    model: &Model,
    settings: Discretization,
    dates: &TimeGrid,
    strike: f64,
    points: u64,
) -> [Estimate; 3] {
    let simulator = model.simulator(&settings, dates).unwrap().conditional().unwrap();
    let share = 1.0 / dates.len() as f64;
    estimate(&simulator, points, |paths| {
        let [mut level, mut spread, mut forward, mut put] = [[0.0; WIDTH]; 4];
        for (x, loading) in paths.log_price().iter().zip(paths.loadings().unwrap().iter()) {
            lanes!(mut level, mut spread, x, loading => {
                *level += share * x;
                *spread += share * loading;
            });
        }
        lanes!(mut forward, mut put, level, spread => {
            let d = (ln(strike) - level) / spread;
            *forward = exp(level + 0.5 * spread * spread);
            *put = strike * normal_cdf(d) - *forward * normal_cdf(d - spread);
        });
        let (forward, put) = (sum(&forward), sum(&put));
        [forward, put + forward - strike * WIDTH as f64, put]
    })
}

fn true_put(model: &Model, dates: &TimeGrid, strike: f64) -> f64 {
    model.log_average(dates, &average_weights(dates.len())).unwrap().put(strike).unwrap()
}

fn uneven() -> TimeGrid {
    TimeGrid::new(vec![0.1, 0.5, 1.5]).unwrap()
}

#[test]
fn the_defaults_give_chois_three_prices() {
    // Choi (2025), Tables 1 to 3. The call follows from the put, which is bounded, by parity.
    for (maturity, price, points) in
        [(1.0, 13.21492, 16), (5.0, 40.79769, 18), (10.0, 62.76312, 18)]
    {
        let (dates, strike) = (TimeGrid::even(maturity, 1).unwrap(), libm::exp(-RATE * maturity));
        let [.., put] = options(&model("ousv", &CHOI), KL, &dates, strike, 1 << points);
        assert!(100.0 * put.error < 4e-5, "{put:?}");
        assert_near(100.0 * (put.mean + 1.0 - strike), price, 1e-4);
    }
}

#[test]
fn few_terms_have_chois_biases() {
    // Choi (2025), Tables 1 to 3: maturity, terms, then for the spot and for the call the bias
    // (in 1e-4) and the error of 160,000 paths (in 1e-2). His biases are means of 16,000 such runs.
    let rows = [
        (1.0, 2, [(0.3, 0.44), (-0.4, 1.17)]),
        (1.0, 6, [(-0.2, 0.44), (-0.4, 1.17)]),
        (5.0, 4, [(19.7, 2.41), (10.7, 3.19)]),
        (5.0, 6, [(5.4, 2.39), (3.4, 3.18)]),
        (5.0, 8, [(-0.2, 2.37), (-1.2, 3.15)]),
        (10.0, 6, [(19.3, 4.78), (16.8, 5.27)]),
        (10.0, 10, [(-4.6, 4.82), (-4.5, 5.31)]),
    ];
    let model = model("ousv", &CHOI);
    for (maturity, terms, published) in rows {
        let (dates, strike) = (TimeGrid::even(maturity, 1).unwrap(), libm::exp(-RATE * maturity));
        let [spot, call, _] = options(&model, KL.with_terms(terms), &dates, strike, 1 << 18);
        let truths = [1.0, true_put(&model, &dates, strike) + 1.0 - strike];
        for ((ours, truth), (bias, spread)) in [spot, call].into_iter().zip(truths).zip(published) {
            let (own_error, his_error) = (1e6 * ours.error, 100.0 * spread / 16000f64.sqrt());
            assert!(own_error < his_error, "{maturity}, {terms}: {own_error} against {his_error}");
            assert_near(1e6 * (ours.mean - truth), bias, 3.0 * libm::hypot(own_error, his_error));
        }
    }
}

#[test]
fn averages_match_fourier_in_the_corners() {
    let cases = [
        [0.3, 1.0, 0.1, 0.5, -0.5],
        [-0.2, 3.0, 0.3, 0.3, 0.6],
        [0.0, 0.0, 0.5, 0.3, -0.5],
        [0.3, 1e-9, 0.1, 0.2, 0.0],
        [0.4, 60.0, 0.2, 0.5, -0.7],
        [0.3, 2.0, 0.1, 0.0, -0.7],
        [0.3, 2.0, 0.1, 1e-15, -0.7],
        [0.3, 0.0, 0.1, 1e-8, -0.7],
        [0.3, 2.0, 0.2, 0.3, -1.0],
        [0.3, 2.0, 0.2, 0.2, 1.0],
    ];
    for values in cases {
        let (model, dates) = (model("ousv", &values), uneven());
        let [.., put] = options(&model, KL, &dates, 0.98, 1 << 13);
        put.check(true_put(&model, &dates, 0.98), 6e-5);
    }
}

#[test]
fn orderings_and_steps_keep_the_law() {
    let (model, dates) = (model("ousv", &[0.3, 1.0, 0.1, 0.4, -0.5]), uneven());
    for &ordering in Ordering::ALL {
        let [.., put] =
            options(&model, KL.with_steps(3).with_ordering(ordering), &dates, 1.0, 1 << 14);
        put.check(true_put(&model, &dates, 1.0), 3e-5);
    }
}

#[test]
fn second_moments_are_exact_with_no_terms() {
    let (values, dates) = ([0.9, 2.0, 0.6, 0.2, -0.6], uneven());
    let model = model("ousv", &values);
    let simulator = model.simulator(&KL.with_terms(0), &dates).unwrap().with_state();
    let [volatility, variance, squares] = estimate(&simulator, 1 << 16, |paths| {
        let x = paths.log_price().as_slice();
        let moves =
            x.iter().zip([0.0; WIDTH].iter().chain(x)).map(|(after, before)| after - before);
        let integrals = paths.integrated_variance().unwrap().as_slice();
        [sum(&paths.state().unwrap()[2]), sum(integrals), moves.map(|dx| dx * dx).sum()]
    });
    volatility.check(0.6 + 0.3 * libm::exp(-3.0), 1e-5);
    variance.check(model.expected_variance(1.5).unwrap(), 1e-5);
    squares.check(model.expected_squared_returns(&dates, 0.0).unwrap(), 2e-4);
}

#[test]
fn the_estimated_bias_errs_high_by_a_small_factor() {
    let cases = [
        (CHOI, KL.with_terms(0), 1, 20.0),
        ([0.3, 1.0, 0.2, 0.3, -0.7], KL.with_terms(0), 1, 20.0),
        // Here the bias comes from raising negative integrals to 0.
        ([0.1, 7.0, 0.05, 0.6, 0.2], KL.with_terms(0), 26, 20.0),
        // From no volatility at all the transform decays slowly, and the estimate is only a bound.
        ([0.0, 0.0, 0.0, 0.5, 0.0], KL.with_terms(0), 2, f64::INFINITY),
        (CHOI, EULER.with_steps(16), 1, 20.0),
        ([0.4, 2.0, 0.1, 0.3, 0.5], EULER.with_steps(4), 4, 20.0),
    ];
    for (values, settings, count, most) in cases {
        let (model, dates) = (model("ousv", &values), TimeGrid::even(1.0, count).unwrap());
        let bias = |strike| {
            let [_, call, _] = options(&model, settings, &dates, strike, 1 << 14);
            let law = model.log_average(&dates, &average_weights(count)).unwrap();
            (call.mean - law.call(strike).unwrap()).abs()
        };
        let worst = [0.85, 1.0, 1.15].map(bias).into_iter().fold(0.0, f64::max);
        let ratio = model.bias(&model.resolve(&settings, &dates).unwrap(), &dates).unwrap() / worst;
        assert!((1.0..most).contains(&ratio), "{values:?}: {ratio}");
    }
}

#[test]
fn euler_is_a_martingale_of_first_order() {
    let (model, dates) =
        (model("ousv", &[0.3, 1.0, 0.1, 0.2, -0.5]), TimeGrid::even(1.0, 1).unwrap());
    let [coarse, fine] = [8, 32].map(|steps| {
        let [forward, _, put] = options(&model, EULER.with_steps(steps), &dates, 1.0, 1 << 14);
        forward.check(1.0, 2e-5);
        put.mean - true_put(&model, &dates, 1.0)
    });
    assert_near(coarse / fine, 4.0, 0.3);
}

#[test]
fn exactness_and_dimension_are_declared() {
    let cases = [
        (0.0, -0.7, Exactness::Exact),
        (0.1, 0.0, Exactness::Martingale),
        (1e-15, -0.7, Exactness::Approximate),
    ];
    for (xi, rho, exactness) in cases {
        let model = model("ousv", &[0.3, 4.0, 0.2, xi, rho]);
        let simulator = model.simulator(&KL.with_steps(2).with_terms(3), &uneven()).unwrap();
        assert_eq!((simulator.exactness(), simulator.dimension()), (exactness, 3 * (2 * 8 + 1)));
    }
}

#[test]
fn settings_out_of_range_are_refused() {
    let stiff = model("ousv", &[0.2, 1000.0, 0.2, 0.1, 0.0]);
    let cases = [
        (EULER.with_steps(10), 1.0, "steps is 10, but must be at least 1000"),
        (KL.with_steps(1), 1e9, "steps is 1, but must be at least 100000000"),
        (KL.with_steps(1 << 20).with_terms(1000), 1.0, "terms is 1000"),
    ];
    for (settings, maturity, start) in cases {
        let error =
            stiff.simulator(&settings, &TimeGrid::even(maturity, 1).unwrap()).err().unwrap();
        assert!(error.to_string().starts_with(start), "{error}");
    }
}

#[test]
fn dates_at_which_paths_would_overflow_are_refused() {
    let model = model("ousv", &[0.2, 0.0, 0.2, 100.0, -0.7]);
    for scheme in model.schemes() {
        let settings = Discretization::new(scheme).with_steps(1).with_terms(2);
        let until = |end| model.simulator(&settings, &TimeGrid::even(end, 2).unwrap());
        assert!(until(1e300).unwrap_err().to_string().contains("must end by 1e30"));

        let simulator = until(1e30).unwrap();
        let points = PointSet::random(simulator.dimension()).unwrap().replicate(0, 0, 64).unwrap();
        let mut worker = simulator.worker(64);
        let paths = worker.simulate(&points.block(0));
        assert!(paths.log_price().as_slice().iter().all(|x| x.is_finite()));
    }
}

#[test]
fn candidates_are_the_cheapest_that_meet_the_bias() {
    let model = model("ousv", &CHOI);
    for (count, target) in
        [(1, 1e-3), (1, 1e-10), (12, 1e-4), (12, 1e-8), (2520, 1e-10), (8000, 1e-5)]
    {
        let dates = TimeGrid::even(1.0, count).unwrap();
        let candidates = model.candidates(&dates, target);
        assert!(model.simulator(&candidates[0], &dates).unwrap().dimension() <= 21201);
        for settings in candidates {
            assert_eq!(model.resolve(&settings, &dates).unwrap(), settings);
            assert!(model.bias(&settings, &dates).unwrap() <= target);
            if let Some(terms @ 1..) = settings.terms {
                assert!(model.bias(&settings.with_terms(terms * 7 / 8), &dates).unwrap() > target);
            }
        }
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn paths_are_finite_at_any_parameters(
        values in (-100.0..100.0, size(1000.0), size(100.0), size(100.0), correlation()),
        log_maturity in -20.0..4.0, count in 1..5usize, settings in prop::sample::select(&[KL, KL, EULER]),
    ) {
        let model = model("ousv", &<[f64; 5]>::from(values));
        let dates = TimeGrid::even(libm::exp(log_maturity), count).unwrap();
        let simulator = model.simulator(&settings, &dates).unwrap().with_state();
        let set = PointSet::random(simulator.dimension()).unwrap();
        let mut worker = simulator.worker(3);
        let paths = worker.simulate(&set.replicate(1, 0, 3).unwrap().block(0));
        prop_assert!(paths.log_price().as_slice().iter().all(|x| x.is_finite()));
        prop_assert!(paths.integrated_variance().unwrap().as_slice().iter().all(|&v| v >= 0.0));
        let bias = model.bias(&model.resolve(&settings, &dates).unwrap(), &dates).unwrap();
        prop_assert!((0.0..=1.0).contains(&bias));
    }
}
