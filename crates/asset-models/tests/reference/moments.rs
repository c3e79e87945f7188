//! Moments, bonds and the law of the square-root process.

use path_builders::TimeGrid;

use crate::{assert_near, model};

#[test]
fn bonds_match_scott() {
    // Scott (2024), Table 4, with more digits from the Riccati equations.
    let cases =
        [(0.2, 1.0, 0.9565960772918), (0.2, 5.0, 0.7641241269073), (0.4, 5.0, 0.7922182876197)];
    for (sigma, maturity, price) in cases {
        assert_near(
            model("cir", &[0.04, 0.5, 0.04, sigma, -0.25]).bond(maturity).unwrap(),
            price,
            1e-13,
        );
    }
    assert_eq!(model("heston", &[0.04, 1.0, 0.04, 1.0, 0.0]).bond(1.0), None);
    assert_eq!(model("cir", &[0.04, 1.0, 0.04, 1.0]).bond(-1.0), None);
}

#[test]
fn a_bond_without_noise_discounts_along_the_mean() {
    // The rate is 0.03 + 0.04 t without reversion, and 0.07 e^t - 0.04 with reversion -1.
    for (lambda, integral) in [(-1.0, 0.14), (-2.0, 0.07 * libm::expm1(2.0) - 0.08)] {
        for sigma in [0.0, 1e-15, 1e-8] {
            let bond = model("cir", &[0.03, 1.0, 0.04, sigma, lambda]).bond(2.0).unwrap();
            assert_near(bond, libm::exp(-integral), 1e-15);
        }
    }
}

#[test]
fn a_bond_survives_a_rate_that_explodes() {
    // With no inflow the price tends to e^(-x0 (d - lambda)/sigma^2), d^2 = lambda^2 + 2 sigma^2.
    let bond = model("cir", &[0.01, 0.0, 0.0, 1.0, -50.0]).bond(30.0).unwrap();
    assert_near(bond, libm::exp(-0.01 * (2502f64.sqrt() + 50.0)), 1e-14);
}

#[test]
fn the_state_has_scotts_moments_and_scipys_tails() {
    let cir = model("cir", &[0.04, 0.25, 0.04, 0.4, -0.125]);
    for model in [cir.clone(), model("heston", &[0.04, 0.25, 0.04, 0.4, -0.5, -0.125])] {
        let law = model.state_law(91.0 / 365.0).unwrap();
        // Scott (2024), Table 1, with more digits; then scipy.stats.ncx2.
        assert_near(law.mean(), 0.0412273511870, 1e-13);
        assert_near(law.variance().sqrt(), 0.0396359624495, 1e-13);
        assert_near(law.cdf(0.01), 0.24484724646558, 1e-13);
        assert_near(law.survival(1.0) / 1.412753472085e-16, 1.0, 1e-11);
    }
    assert!(cir.state_law(0.0).is_none());
    assert!(cir.with_parameter("sigma", 0.0).unwrap().state_law(1.0).is_none());
}

#[test]
fn moments_explode_when_the_riccati_equation_does() {
    // Order, and the time at which SciPy's solve_ivp passes 1e9.
    let cases: [(&str, &[f64], f64, f64); 4] = [
        ("heston", &[0.04, 1.0, 0.04, 1.0, 0.3], 2.0, 2.7388123),
        ("heston", &[0.04, 0.1, 0.04, 1.0, 0.95], 2.0, 1.2981865),
        ("heston", &[0.04, 0.5, 0.04, 1.0, -0.9], -1.0, 1.8932134),
        ("ousv", &[0.2, 1.0, 0.0, 0.5, 0.2], 4.0, 1.1844712),
    ];
    for (kind, values, order, time) in cases {
        let model = model(kind, values);
        assert!(model.has_moment(order, time - 1e-6) && !model.has_moment(order, time + 1e-6));
        assert!(model.has_moment(1.0, 1e6));
    }
    assert!(model("heston", &[0.04, 0.5, 0.04, 1.0, -0.9]).has_moment(4.0, 1e6));
    assert!(model("heston", &[0.0, 0.0, 0.04, 1.0, 0.9]).has_moment(4.0, 1e6));
    // A gamma variable of scale 0.3 has exponential moments below order 1/0.3.
    let gamma = model("variance-gamma", &[0.3, 0.0, 1.0]);
    assert!(gamma.has_moment(3.3, 1.0) && !gamma.has_moment(3.4, 1.0));
}

#[test]
fn the_mean_variance_is_the_integral_of_the_variances_mean() {
    let reverting = 0.18 - 0.05 * (1.0 - libm::exp(-6.0)) / 3.0;
    let cases: [(&str, &[f64], f64, f64); 7] = [
        ("black-scholes", &[0.2], 2.0, 0.08),
        ("variance-gamma", &[-0.1, 0.2, 0.5], 2.0, 0.09),
        ("heston", &[0.04, 3.0, 0.09, 1.0, -0.5], 2.0, reverting),
        ("heston", &[0.04, 1.0, 0.09, 1.0, -0.5, -1.0], 2.0, 0.26),
        ("heston", &[0.09, 1000.0, 0.09, 1.0, -0.5], 30.0, 2.7),
        ("ousv", &[0.2, 0.0, 0.5, 0.1, -0.7], 2.0, 0.1),
        // theta^2 + xi^2 (1 - (1 - e^-8)/8)/8, for the model of Choi (2025).
        ("ousv", &[0.2, 4.0, 0.2, 0.1, -0.7], 1.0, 0.04 + 0.01 * (7.0 + libm::exp(-8.0)) / 64.0),
    ];
    for (kind, values, maturity, truth) in cases {
        assert_near(model(kind, values).expected_variance(maturity).unwrap(), truth, 1e-14 * truth);
    }
}

#[test]
fn squared_returns_match_the_transforms_second_derivative() {
    let levy = |mean: f64, variance: f64| 1.5 * variance + 1.125 * mean * mean;
    let cases: [(&str, &[f64], f64); 6] = [
        // Cauchy's integral of the transform, from the Riccati equations by SciPy's solve_ivp.
        ("heston", &[0.05, 1.5, 0.09, 0.8, -0.7, -0.4], 0.1555510233673),
        ("heston", &[0.05, 0.0, 0.09, 0.3, 0.5], 0.0717761718750),
        ("ousv", &[0.3, 2.0, 0.1, 0.4, -0.6], 0.1024108458889),
        ("ousv", &[0.3, 0.0, 0.1, 0.2, 0.6], 0.1687007812500),
        // Independent moves, whose mean and variance are in proportion to time.
        ("black-scholes", &[0.2], levy(0.01, 0.04)),
        ("variance-gamma", &[-0.1, 0.2, 0.5], levy(2.0 * libm::log(1.04) - 0.07, 0.045)),
    ];
    let dates = TimeGrid::new(vec![0.25, 0.5, 1.5]).unwrap();
    for (kind, values, truth) in cases {
        assert_near(
            model(kind, values).expected_squared_returns(&dates, 0.03).unwrap(),
            truth,
            1e-12,
        );
    }
}
