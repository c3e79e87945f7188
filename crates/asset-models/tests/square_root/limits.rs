//! Refusals, default settings, and what holds for any parameters.

use asset_models::{Cir, Discretization, Model, Scheme};
use path_builders::{Ordering, TimeGrid};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use qmc_points::{PointSet, Uniforms};

use crate::{heston, one_date};

#[test]
fn a_scheme_outside_its_range_names_what_would_serve() {
    let rough = heston([0.04, 0.5, 0.04, 1.0, 0.9]);
    let stiff = Model::from(Cir::new(0.04, 50.0, 0.04, 0.3).unwrap());
    let explosive = rough.with_parameter("lambda", -20.0).unwrap();
    let one_step = |scheme| Discretization::new(scheme).with_steps(1);
    let weighted = one_step(Scheme::GAMMA_EXPANSION).with_change_of_measure(true);
    let refusals = [
        (&rough, one_step(Scheme::FASTQ), "it is 0.08: qb2exp"),
        (&rough, one_step(Scheme::QE_MARTINGALE), "more steps, or the scheme inverse-gaussian"),
        (&stiff, one_step(Scheme::EULER), "more than 125 steps, or the scheme qe"),
        (&stiff, weighted, "change_of_measure gives weights"),
        (&explosive, one_step(Scheme::QE), "kappa + lambda -19.5"),
    ];
    for (model, settings, expected) in refusals {
        let message = model.simulator(&settings, &one_date(5.0)).err().unwrap().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn fastq_takes_one_degree_of_freedom_despite_rounding() {
    // Scott (2024), Table 1, panel C, where 4 kappa theta / sigma^2 rounds to just under 1.
    let model = Model::from(Cir::new(0.04, 0.25, 0.04, 0.2).unwrap());
    assert!(model.simulator(&Discretization::new(Scheme::FASTQ), &one_date(1.0)).is_ok());
}

#[test]
fn defaults_and_dimensions_are_as_documented() {
    // The activity is 1 + g/(0.09 * 1) = 8.02, with g = 1 - 1/e.
    let model = heston([0.09, 1.0, 0.09, 1.0, -0.3]);
    let table = [
        (Scheme::BROADIE_KAYA, 1, None, 2),
        (Scheme::GAMMA_EXPANSION, 1, Some(11), 26),
        (Scheme::POISSON_GAMMA_EXPANSION, 1, Some(7), 17),
        (Scheme::INVERSE_GAUSSIAN, 17, None, 2),
        (Scheme::POISSON_TD, 129, None, 2),
        (Scheme::QE, 129, None, 1),
        (Scheme::EULER, 1028, None, 1),
    ];
    for (scheme, steps, terms, each) in table {
        let settings = model.resolve(&Discretization::new(scheme), &one_date(1.0)).unwrap();
        let expected = (Some(Ordering::Kl), Some(steps), terms);
        assert_eq!((settings.ordering, settings.steps, settings.terms), expected);
        let simulator = model.simulator(&settings, &one_date(1.0)).unwrap();
        assert_eq!(simulator.dimension(), each * steps + 1, "{scheme}");
    }
}

#[test]
fn defaults_fit_sobol_points() {
    let model = heston([0.001, 500.0, 0.001, 20.0, -0.3]);
    for dates in [1, 12, 252, 2500].map(|count| TimeGrid::even(10.0, count).unwrap()) {
        for settings in model.schemes().into_iter().map(Discretization::new) {
            let simulator = model.simulator(&settings.with_ordering(Ordering::Bridge), &dates);
            assert!(simulator.map_or(0, |simulator| simulator.dimension()) <= 21_201);
        }
    }
}

/// Points that are often at the very edge of the cube.
struct Edges<U>(U);

impl<U: Uniforms> Uniforms for Edges<U> {
    fn fill(&self, coordinate: usize, out: &mut [f64]) {
        self.0.fill(coordinate, out);
        let edge = 0.5 * f64::EPSILON;
        out.iter_mut().for_each(|u| *u = (1.2 * *u - 0.1).clamp(edge, 1.0 - edge));
    }
}

/// 0, an ordinary value, or any magnitude up to `most`.
fn magnitude(most: f64) -> impl Strategy<Value = f64> {
    let power = |range: std::ops::Range<f64>| range.prop_map(move |x| most * libm::exp10(x));
    let (ordinary, small, tiny) = (power(-4.0..0.0), power(-12.0..0.0), power(-320.0..0.0));
    prop_oneof![1 => Just(0.0), 5 => ordinary, 2 => small, 1 => tiny]
}

fn models() -> impl Strategy<Value = Model> {
    let sizes = [100.0, 1000.0, 100.0, 100.0, 100.0].map(magnitude);
    let rho = prop_oneof![Just(-1.0), Just(1.0), -1.0..1.0];
    (sizes, rho, any::<[bool; 2]>()).prop_map(|([x0, kappa, theta, sigma, lambda], rho, flags)| {
        let model = match flags[0] {
            true => heston([x0, kappa, theta, sigma, rho]),
            false => Cir::new(x0, kappa, theta, sigma).unwrap().into(),
        };
        model.with_parameter("lambda", if flags[1] { lambda } else { -lambda }).unwrap()
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn paths_are_finite_and_ignore_their_neighbours(
        model in models(),
        scheme in any::<prop::sample::Index>(),
        ordering in select(Ordering::ALL),
        (steps, terms, options) in (1..4usize, 0..4usize, any::<[bool; 2]>()),
        (maturity, share) in (-5.0..2.0, 1e-6..0.9),
    ) {
        let scheme = *scheme.get(&model.schemes());
        let settings = Discretization::new(scheme).with_ordering(ordering);
        let mut settings = settings.with_steps(steps).with_terms(terms);
        [settings.tables, settings.change_of_measure] = options.map(Some);
        let maturity = libm::exp10(maturity);
        let dates = TimeGrid::new(vec![share * maturity, maturity]).unwrap();
        prop_assert!(model.bias(&settings, &dates).is_none_or(|bias| bias >= 0.0));
        let Ok(simulator) = model.simulator(&settings, &dates) else { return Ok(()) };

        let simulator = simulator.with_state();
        let points = PointSet::random(simulator.dimension()).unwrap().replicate(0, 0, 64).unwrap();
        let [mut wide, mut narrow] = [11, 3].map(|width| simulator.worker(width));
        let wide = wide.simulate(&Edges(points.block(0)));
        narrow.simulate(&Edges(points.block(20)));
        let narrow = narrow.simulate(&Edges(points.block(8)));
        prop_assert!(wide.log_price().as_slice().iter().all(|x| x.is_finite()));
        prop_assert!(wide.log_weight().unwrap_or(&[]).iter().all(|x| x.is_finite()));
        let states = wide.state().unwrap().as_slice();
        prop_assert!(states.iter().all(|x| (0.0..f64::INFINITY).contains(x)));
        prop_assert_eq!(&wide.log_price()[1][8..], &narrow.log_price()[1]);
    }
}
