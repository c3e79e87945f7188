//! Options by Fourier inversion.

use asset_models::{LogAverage, Model};
use path_builders::TimeGrid;
use proptest::prelude::*;

use crate::{assert_near, average_weights, config, correlation, model, size};

fn average(model: &Model, maturity: f64, dates: usize) -> LogAverage {
    model.log_average(&TimeGrid::even(maturity, dates).unwrap(), &average_weights(dates)).unwrap()
}

#[test]
fn the_papers_european_calls_are_matched() {
    // Spot 100. The prices were recomputed by adaptive quadrature; the papers print fewer digits.
    let cases: [(&str, &[f64], [f64; 4]); 10] = [
        // Glasserman and Kim (2008), Table 5. Then the rate, maturity, strike and price.
        ("heston", &[0.04, 0.5, 0.04, 1.0, -0.9], [0.03, 1.0, 100.0, 6.7303952602]),
        ("heston", &[0.02, 6.2, 0.02, 0.6, -0.7], [0.03, 1.0, 100.0, 7.0199719436]),
        // Bégin, Bédard and Gaillardetz (2014), Table 1, which misprints the second.
        ("heston", &[0.04, 0.5, 0.04, 1.0, -0.9], [0.0, 10.0, 140.0, 0.2957744358]),
        ("heston", &[0.04, 1.0, 0.04, 1.0, -0.999], [0.0, 10.0, 100.0, 16.7002322510]),
        // Scott (2024), Table 3.
        ("heston", &[0.04, 2.0, 0.04, 0.6, -0.9, -0.5], [0.03, 91.0 / 365.0, 125.0, 0.0000229200]),
        ("heston", &[0.04, 2.0, 0.04, 2.0, -0.9, -0.5], [0.03, 91.0 / 365.0, 100.0, 2.9194228751]),
        // Choi (2025), Tables 1 to 3.
        ("ousv", &[0.2, 4.0, 0.2, 0.1, -0.7], [0.09531, 1.0, 100.0, 13.2149200175]),
        ("ousv", &[0.2, 4.0, 0.2, 0.1, -0.7], [0.09531, 5.0, 100.0, 40.7976893769]),
        ("ousv", &[0.2, 4.0, 0.2, 0.1, -0.7], [0.09531, 10.0, 100.0, 62.7631200639]),
        // The model of Avramidis, L'Ecuyer and Tremblay (2003), by a gamma mixture.
        ("variance-gamma", &[-0.1436, 0.12136, 0.3], [0.1, 1.0, 101.0, 10.9815614276]),
    ];
    for (kind, values, [rate, maturity, strike, price]) in cases {
        let law = average(&model(kind, values), maturity, 1);
        let call = law.call(0.01 * strike * libm::exp(-rate * maturity)).unwrap();
        assert_near(100.0 * call, price, 1e-10);
    }
}

#[test]
fn averages_and_corners_match_independent_methods() {
    let rows: Vec<_> =
        include_str!("independent.txt").lines().filter(|row| !row.starts_with('#')).collect();
    assert!(rows.len() > 20);
    for row in rows {
        let (kind, numbers) = row.split_once(' ').unwrap();
        let numbers: Vec<f64> = numbers.split(' ').map(|x| x.parse().unwrap()).collect();
        let (values, &[maturity, dates, strike, call, above]) = numbers.split_last_chunk().unwrap();
        let law = average(&model(kind, values), maturity, dates as usize);
        assert_near(law.call(strike).unwrap(), call, 1e-13);
        assert_near(law.probability_above(strike).unwrap(), above, 1e-13);
    }
}

#[test]
fn black_scholes_matches_the_textbook() {
    // At the money the call is erf(sigma/sqrt(8)), and the digital is half of 1 less that.
    let (law, truth) =
        (average(&model("black-scholes", &[0.2]), 1.0, 1), libm::erf(0.005f64.sqrt()));
    assert_near(law.call(1.0).unwrap(), truth, 1e-15);
    assert_near(law.probability_above(1.0).unwrap(), 0.5 * (1.0 - truth), 1e-15);
}

#[test]
fn constant_volatility_is_black_scholes_on_ten_years_of_days() {
    let truth = average(&model("black-scholes", &[0.2]), 10.0, 2520);
    for flat in [
        model("heston", &[0.04, 1.0, 0.04, 1e-15, -0.9]),
        model("ousv", &[0.2, 0.0, 0.7, 0.0, 1.0]),
    ] {
        let law = average(&flat, 10.0, 2520);
        assert_near(law.mean(), truth.mean(), 1e-13);
        for strike in [0.3, 1.0, 2.5] {
            assert_near(law.put(strike).unwrap(), truth.put(strike).unwrap(), 1e-13);
        }
    }
}

#[test]
fn a_price_that_cannot_move_pays_its_intrinsic_value() {
    let still = [
        model("black-scholes", &[0.0]),
        model("variance-gamma", &[0.0, 0.0, 1.0]),
        model("heston", &[0.0, 0.0, 0.04, 1.0, -0.5]),
        model("ousv", &[0.0, 1.0, 0.0, 0.0, -0.5]),
    ];
    for law in still.map(|model| average(&model, 1.0, 3)) {
        let values = |k| {
            [law.call(k), law.put(k), law.probability_above(k), law.probability_below(k)]
                .map(Option::unwrap)
        };
        assert_eq!(values(0.75), [0.25, 0.0, 1.0, 0.0]);
        assert_eq!(values(1.0), [0.0; 4]);
        assert_eq!(values(1.5), [0.0, 0.5, 0.0, 1.0]);
    }
}

#[test]
fn odd_arguments_get_the_limit_or_nothing() {
    let (heston, dates) =
        (model("heston", &[0.04, 1.0, 0.04, 1.0, -0.5]), TimeGrid::even(2.0, 2).unwrap());
    let law = heston.log_average(&dates, &[1.0, 0.0]).unwrap();
    assert_eq!(law.call(1.1), average(&heston, 1.0, 1).call(1.1));
    assert_eq!(
        [law.call(-1.0), law.put(0.0), law.probability_above(0.0)],
        [2.0, 0.0, 1.0].map(Some)
    );
    assert_eq!([law.call(f64::NAN), law.probability_below(f64::INFINITY)], [None; 2]);
    for weights in [&[1.0][..], &[1.5, 1.0], &[1.0, -0.1], &[f64::NAN, 1.0]] {
        assert!(heston.log_average(&dates, weights).is_none());
    }
    assert!(model("cir", &[0.04, 1.0, 0.04, 0.2]).log_average(&dates, &[1.0; 2]).is_none());
}

#[test]
fn a_digital_at_a_near_atom_is_declined() {
    // With no drift, most of this law lies within 1e-300 of the strike.
    let law = average(&model("variance-gamma", &[-0.125, 0.5, 10.0]), 0.001, 1);
    assert_eq!(law.probability_above(1.0), None);
    assert!(law.call(1.0).is_some() && law.probability_above(1.0001).is_some());
}

fn any_model() -> impl Strategy<Value = Model> {
    prop_oneof![
        (size(1.0), size(10.0), size(1.0), size(3.0), correlation(), -0.5..0.5)
            .prop_map(|values| model("heston", &<[f64; 6]>::from(values))),
        (-0.5..0.5, size(10.0), size(0.5), size(2.0), correlation())
            .prop_map(|values| model("ousv", &<[f64; 5]>::from(values))),
        (-0.5..0.1, size(0.5), 0.001..4.0)
            .prop_map(|values| model("variance-gamma", &<[f64; 3]>::from(values))),
    ]
}

proptest! {
    #![proptest_config(config(300))]

    /// The strikes straddle each change from one line of integration to the next.
    #[test]
    fn the_put_rises_at_the_rate_of_the_digital(
        model in any_model(), log_maturity in -6.0..3.4, dates in 1..6usize,
    ) {
        let law = average(&model, libm::exp(log_maturity), dates);
        let strikes = [1e-300, 1e-6, 0.04978, 0.04979, 0.7, 0.999, 1.001, 1.4, 20.085, 20.086, 1e3];
        for pair in strikes.windows(2) {
            let rise = law.put(pair[1]).unwrap() - law.put(pair[0]).unwrap();
            let [least, most] = [0, 1].map(|i| law.probability_below(pair[i]).unwrap() * (pair[1] - pair[0]));
            let slack = 2e-12 * pair[1].max(1.0);
            prop_assert!(least - slack <= rise && rise <= most + slack, "{pair:?}");
        }
    }

    /// With theta = 0 the squared volatility is a square-root process.
    #[test]
    fn ousv_about_zero_is_heston(
        sigma0 in -0.5..0.5f64, kappa in 0.1..5.0, xi in size(1.0), rho in correlation(),
        maturity in 0.01..20.0, strike in 0.5..2.0,
    ) {
        let ousv = model("ousv", &[sigma0, kappa, 0.0, xi, rho]);
        let heston = model("heston", &[sigma0 * sigma0, 2.0 * kappa, 0.5 * xi * xi / kappa, 2.0 * xi, rho]);
        let [one, other] = [ousv, heston].map(|model| average(&model, maturity, 3).call(strike).unwrap());
        prop_assert!((one - other).abs() < 1e-13);
    }
}
