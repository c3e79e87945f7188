use asset_models::{Discretization, Exactness, Model, Scheme};
use batch_math::{exp, lanes};
use path_builders::{Ordering, TimeGrid};

use crate::{Estimate, call, fourier_call, heston, one_date};

/// v0, kappa, theta, sigma and rho; the rate and the strike; the maturity; the call.
type Case = ([f64; 5], [f64; 2], f64, f64);

// The cases of Glasserman and Kim (2008, Table 5) and of Bégin, Bédard and Gaillardetz (2014,
// Table 1). The prices are from an independent Fourier integral, and good to 1e-9.
const GK_1: Case = ([0.04, 0.5, 0.04, 1.0, -0.9], [0.03, 100.0], 1.0, 6.7303952602);
const GK_2: Case = ([0.04, 0.3, 0.04, 0.9, -0.5], [0.03, 100.0], 1.0, 7.0972492463);
const GK_3: Case = ([0.09, 1.0, 0.09, 1.0, -0.3], [0.03, 100.0], 1.0, 11.3742577479);
const GK_4: Case = ([0.02, 6.2, 0.02, 0.6, -0.7], [0.03, 100.0], 1.0, 7.0199719436);
const BBG_1: Case = (GK_1.0, [0.0, 100.0], 10.0, 13.0846701370);
const BBG_2: Case = (GK_1.0, [0.0, 140.0], 10.0, 0.2957744358);
const BBG_5: Case = ([0.04, 1.0, 0.04, 1.0, -0.999], [0.0, 100.0], 5.0, 10.9849126371);
const BBG_6: Case = ([0.0194, 1.0407, 0.0586, 0.5196, -0.6747], [0.0, 100.0], 4.0, 15.1679067002);

fn bias(
    (parameters, terms, maturity, truth): Case,
    settings: Discretization,
    power: u32,
) -> Estimate {
    let price = call(&heston(parameters), &settings, &one_date(maturity), terms, power);
    Estimate { mean: price.mean - truth, ..price }
}

fn expansion(terms: usize, tables: bool, change_of_measure: bool) -> Discretization {
    let settings = Discretization::new(Scheme::GAMMA_EXPANSION).with_terms(terms);
    settings.with_tables(tables).with_change_of_measure(change_of_measure)
}

#[test]
fn exact_inversion_gives_the_fourier_prices() {
    for case in [GK_1, GK_2, GK_3, GK_4, BBG_1, BBG_2, BBG_6] {
        let error = bias(case, Discretization::new(Scheme::BROADIE_KAYA), 11);
        assert!(error.error < 1e-3, "{case:?}: {error:?}");
        error.assert_near(0.0, 0.0, case);
    }
}

#[test]
fn the_tables_of_the_exact_law_give_the_fourier_prices() {
    for case in [GK_1, GK_2, GK_3, GK_4, BBG_1, BBG_2, BBG_5, BBG_6] {
        let error = bias(case, Discretization::new(Scheme::HYBRID), 15);
        assert!(error.error < 3e-4, "{case:?}: {error:?}");
        error.assert_near(0.0, 0.0, case);
    }
}

#[test]
fn default_series_give_the_fourier_prices() {
    for case in [GK_1, GK_2, GK_3, GK_4, BBG_1, BBG_2, BBG_5, BBG_6] {
        for scheme in [Scheme::GAMMA_EXPANSION, Scheme::POISSON_GAMMA_EXPANSION] {
            bias(case, Discretization::new(scheme), 11).assert_near(0.0, 0.0, (case, scheme));
        }
    }
}

#[test]
fn a_risk_premium_adds_to_the_reversion() {
    // Scott (2024), Table 3, panel C, by an independent Fourier integral.
    let model = heston([0.04, 2.0, 0.04, 0.8, -0.9]).with_parameter("lambda", -0.5).unwrap();
    for scheme in [Scheme::BROADIE_KAYA, Scheme::QB2EXP, Scheme::QBNC1] {
        let settings = Discretization::new(scheme);
        call(&model, &settings, &one_date(91.0 / 365.0), [0.03, 105.0], 10).assert_near(
            1.2265078181,
            0.0,
            scheme,
        );
    }
}

#[test]
fn tables_and_weights_serve_uneven_dates() {
    let (parameters, terms, _, truth) = GK_3;
    let dates = TimeGrid::new(vec![0.002, 0.3, 0.37, 1.0]).unwrap();
    for (tables, change_of_measure) in [(true, false), (false, true), (true, true)] {
        let settings = expansion(6, tables, change_of_measure);
        call(&heston(parameters), &settings, &dates, terms, 10).assert_near(truth, 0.0, settings);
    }
}

#[test]
fn asian_prices_are_right_in_every_ordering() {
    // Bégin et al.'s case 6 with yearly fixings, from 2^21 quasi-random paths of another program.
    let (model, dates) = (heston(BBG_6.0), TimeGrid::even(4.0, 4).unwrap());
    let schemes =
        [Scheme::POISSON_GAMMA_EXPANSION, Scheme::INVERSE_GAUSSIAN, Scheme::QE_MARTINGALE];
    for (scheme, &ordering) in
        schemes.iter().flat_map(|s| Ordering::ALL.iter().map(move |o| (s, o)))
    {
        let settings = Discretization::new(*scheme).with_ordering(ordering);
        let price =
            Estimate::new(&model.simulator(&settings, &dates).unwrap(), 12, |paths, call| {
                for x in paths.log_price().iter() {
                    lanes!(mut call, x => *call += 25.0 * exp(x));
                }
                lanes!(mut call => *call = (*call - 100.0).max(0.0));
            });
        price.assert_near(9.7063, 0.001, settings);
    }
}

#[test]
fn truncated_expansions_have_their_exact_biases() {
    // With one term the scheme's own transform is known, and these are its Fourier prices.
    for (case, plain, tabulated) in [(GK_2, 0.014826, 0.011602), (GK_4, 0.006966, 0.003667)] {
        for (tables, expected) in [(false, plain), (true, tabulated)] {
            let error = bias(case, expansion(1, tables, false), 16);
            assert!(error.error < 3e-4, "{error:?}");
            error.assert_near(expected, 0.0, (case, tables));
        }
    }
}

#[test]
fn biased_schemes_show_the_published_biases() {
    let percent = |case: Case, bias: f64, error: f64| [bias, error].map(|x| x * case.3 / 100.0);
    let table = [
        // Glasserman and Kim (2008), Table 6, with its standard errors.
        (GK_1, Scheme::QE, 1, [-0.27287, 0.00018]),
        (GK_1, Scheme::QE, 4, [-0.02954, 0.00016]),
        (GK_2, Scheme::QE, 2, [0.22785, 0.00033]),
        (GK_3, Scheme::QE, 2, [0.17704, 0.00062]),
        (GK_4, Scheme::QE, 4, [0.22331, 0.00025]),
        // Bégin et al. (2014), Tables 2 to 4, with signs and errors from an independent program.
        (BBG_1, Scheme::QE, 20, percent(BBG_1, 2.50, 0.08)),
        (BBG_1, Scheme::GAMMA_APPROXIMATION, 4, percent(BBG_1, 2.69, 0.08)),
        (BBG_1, Scheme::INVERSE_GAUSSIAN, 6, percent(BBG_1, -0.85, 0.07)),
        (BBG_1, Scheme::BK_I, 8, percent(BBG_1, 2.47, 0.08)),
        (BBG_2, Scheme::GAMMA_APPROXIMATION, 4, percent(BBG_2, -7.95, 0.11)),
        (BBG_2, Scheme::INVERSE_GAUSSIAN, 6, percent(BBG_2, 3.19, 0.11)),
        (BBG_5, Scheme::BK_I, 4, percent(BBG_5, 7.71, 0.11)),
        (BBG_6, Scheme::QE, 8, percent(BBG_6, 1.75, 0.08)),
        (BBG_6, Scheme::BK_I, 4, percent(BBG_6, 4.68, 0.08)),
        // From that program alone.
        (BBG_1, Scheme::QE_MARTINGALE, 10, [0.22, 0.01]),
        (BBG_1, Scheme::POISSON_TD, 10, [-0.42, 0.01]),
    ];
    for (case, scheme, steps, [expected, error]) in table {
        let settings = Discretization::new(scheme).with_steps(steps);
        bias(case, settings, 13).assert_near(expected, 3.0 * error, (case, settings));
    }
}

#[test]
fn schemes_that_claim_the_forward_keep_it_over_long_steps() {
    let (model, dates) = (heston([0.09, 2.0, 0.04, 0.9, -0.7]), TimeGrid::even(1.6, 2).unwrap());
    let mut claims = 0;
    for scheme in model.schemes().into_iter().filter(|&scheme| scheme != Scheme::FASTQ) {
        let settings = Discretization::new(scheme).with_steps(1);
        if model.simulator(&settings, &dates).unwrap().exactness() >= Exactness::Martingale {
            call(&model, &settings, &dates, [0.0, 1e-9], 12).assert_near(100.0, 0.0, scheme);
            claims += 1;
        }
    }
    assert_eq!(claims, 4);
}

#[test]
fn the_recorded_variance_has_its_mean() {
    let (model, dates) = (heston(BBG_6.0), TimeGrid::new(vec![0.5, 2.0]).unwrap());
    let [v0, kappa, theta, ..] = BBG_6.0;
    let mean = |t: f64| theta + (v0 - theta) * libm::exp(-kappa * t);
    for scheme in [Scheme::INVERSE_GAUSSIAN, Scheme::POISSON_TD] {
        let settings = Discretization::new(scheme).with_steps(3);
        let simulator = model.simulator(&settings, &dates).unwrap().with_state();
        Estimate::new(&simulator, 11, |paths, v| v.copy_from_slice(&paths.state().unwrap()[0]))
            .assert_near(mean(0.5), 0.0, scheme);
        Estimate::new(&simulator, 11, |paths, integral| {
            integral.copy_from_slice(&paths.integrated_variance().unwrap()[1]);
        })
        .assert_near(1.5 * theta + (mean(0.5) - mean(2.0)) / kappa, 0.0, scheme);
    }
}

#[test]
fn the_bias_rule_errs_high_by_a_small_factor() {
    let stepped = |scheme, steps| Discretization::new(scheme).with_steps(steps);
    let series = |scheme, terms| Discretization::new(scheme).with_terms(terms);
    let table = [
        (GK_3, stepped(Scheme::INVERSE_GAUSSIAN, 2)),
        (GK_4, stepped(Scheme::INVERSE_GAUSSIAN, 2)),
        (BBG_1, stepped(Scheme::INVERSE_GAUSSIAN, 5)),
        (BBG_6, stepped(Scheme::GAMMA_APPROXIMATION, 2)),
        (GK_2, series(Scheme::POISSON_GAMMA_EXPANSION, 0)),
        (BBG_1, series(Scheme::POISSON_GAMMA_EXPANSION, 2)),
        (GK_2, series(Scheme::GAMMA_EXPANSION, 1)),
    ];
    for ((parameters, _, maturity, _), settings) in table {
        let (model, dates) = (heston(parameters), one_date(maturity));
        let price = call(&model, &settings, &dates, [0.0, 100.0], 13).mean;
        let measured = (price - fourier_call(&model, maturity, 100.0)).abs() / 100.0;
        let ratio = model.bias(&settings, &dates).unwrap() / measured;
        assert!((1.0..15.0).contains(&ratio), "{parameters:?}, {settings:?}: {ratio}");
    }
}

#[test]
fn candidates_are_the_cheapest_that_meet_the_bias() {
    let meets =
        |model: &Model, settings, dates, bias| model.bias(&settings, dates).unwrap() <= bias;
    let grids =
        [one_date(1.0), TimeGrid::even(10.0, 10).unwrap(), TimeGrid::even(1.0, 252).unwrap()];
    for (model, dates) in
        [GK_1, GK_4].iter().flat_map(|case| grids.iter().map(|g| (heston(case.0), g)))
    {
        for bias in [1e-3, 1e-5, 1e-8] {
            let candidates = model.candidates(dates, bias);
            assert!(!candidates.is_empty());
            for settings in candidates {
                assert_eq!(model.resolve(&settings, dates).unwrap(), settings);
                assert!(meets(&model, settings, dates, bias));
                let coarser = match (settings.steps, settings.terms) {
                    (_, Some(terms @ 1..)) => settings.with_terms(terms - 1),
                    (Some(steps @ 2..), _) => settings.with_steps(steps - 1),
                    _ => continue,
                };
                assert!(!meets(&model, coarser, dates, bias));
            }
        }
    }
}
