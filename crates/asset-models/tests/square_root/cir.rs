use asset_models::{Cir, Discretization, Model, Scheme};
use batch_math::{exp, lanes};
use path_builders::{Ordering, TimeGrid};
use qmc_points::PointSet;

use crate::{Estimate, one_date};

fn cir([x0, kappa, theta, sigma, lambda]: [f64; 5]) -> Model {
    Cir::new(x0, kappa, theta, sigma).unwrap().with_risk_premium(lambda).unwrap().into()
}

fn bond(model: &Model, settings: &Discretization, dates: &TimeGrid, power: u32) -> Estimate {
    Estimate::new(&model.simulator(settings, dates).unwrap(), power, |paths, bond| {
        lanes!(mut bond, x = paths.log_price()[dates.len() - 1] => *bond = exp(x));
    })
}

#[test]
fn exact_schemes_price_a_bond_over_long_steps_in_every_ordering() {
    // Scott (2024), Table 4, panel B, from the closed form.
    let model = cir([0.04, 0.5, 0.04, 0.4, -0.25]);
    for dates in [one_date(5.0), TimeGrid::new(vec![0.1, 1.0, 1.5, 4.0, 5.0]).unwrap()] {
        for scheme in [Scheme::EXACT, Scheme::NCI, Scheme::GAMMA_EXPANSION] {
            for &ordering in Ordering::ALL {
                let settings = Discretization::new(scheme).with_ordering(ordering);
                bond(&model, &settings, &dates, 11).assert_near(0.7922182876197, 0.0, settings);
            }
        }
    }
}

#[test]
fn the_conditional_transform_holds_for_any_noise() {
    for (sigma, lambda, maturity) in
        [(1e-4, 0.0, 5.0), (0.6, -0.5, 4.0), (3.0, 0.0, 2.0), (60.0, 0.0, 30.0)]
    {
        let model = cir([0.2, 0.5, 0.1, sigma, lambda]);
        let price = bond(&model, &Discretization::new(Scheme::EXACT), &one_date(maturity), 14);
        assert!(price.error < 1e-5, "{sigma}: {price:?}");
        price.assert_near(model.bond(maturity).unwrap(), 0.0, sigma);
    }
}

/// The Kolmogorov-Smirnov distance after 91 daily steps, from 2^14 independent paths.
fn distance(model: &Model, scheme: Scheme) -> f64 {
    const PATHS: usize = 1 << 14;
    let (maturity, width) = (91.0 / 365.0, 256);
    let settings = Discretization::new(scheme).with_steps(91).with_ordering(Ordering::Sequential);
    let simulator = model.simulator(&settings, &one_date(maturity)).unwrap().with_state();
    let points =
        PointSet::random(simulator.dimension()).unwrap().replicate(0, 0, PATHS as u64).unwrap();
    let (law, mut worker) = (model.state_law(maturity).unwrap(), simulator.worker(width));
    let mut levels = Vec::new();
    for start in (0..PATHS as u64).step_by(width) {
        let paths = worker.simulate(&points.block(start));
        levels.extend(paths.state().unwrap()[0].iter().map(|&x| law.cdf(x)));
    }
    levels.sort_by(f64::total_cmp);
    let gap = |(i, u): (usize, &f64)| (u - (i as f64 + 0.5) / PATHS as f64).abs();
    levels.iter().enumerate().map(gap).fold(0.0, f64::max)
}

#[test]
fn terminal_laws_are_as_far_off_as_published() {
    // Scott (2024), Table 1, panels B, F, H and J: sigma, and the distance of each scheme.
    let schemes = [
        Scheme::QB2EXP,
        Scheme::QBNC1,
        Scheme::QE,
        Scheme::EULER_ABSORBING,
        Scheme::EXACT,
        Scheme::NCI,
    ];
    let panels = [
        (0.1, [0.0009, 0.0009, 0.0009, 0.0011, 0.0, 0.0]),
        (0.25, [0.0019, 0.0024, 0.0307, 0.0291, 0.0, 0.0]),
        (0.4, [0.0078, 0.0448, 0.2639, 0.1985, 0.0, 0.0]),
        (0.6, [0.0082, 0.1192, 0.5537, 0.4076, 0.0, 0.0]),
    ];
    // A sample's distribution function strays further than this once in 1,000 trials.
    let noise = 1.95 / 128.0;
    for (sigma, distances) in panels {
        let model = cir([0.01, 0.25, 0.04, sigma, -0.125]);
        for (scheme, published) in schemes.into_iter().zip(distances) {
            let measured = distance(&model, scheme);
            assert!((measured - published).abs() < noise, "{sigma}, {scheme}: {measured}");
        }
    }
}

#[test]
fn matched_steps_have_the_exact_mean_and_variance() {
    // Scott (2024), Table 2, panels B and D, from the closed form: sigma, the mean and the spread.
    let panels =
        [(0.14142136, 0.0599446642198, 0.0598761593569), (0.25, 0.0599446642198, 0.1058470929655)];
    for (sigma, mean, spread) in panels {
        let model = cir([0.01, 0.25, 0.04, sigma, -0.125]);
        for scheme in [Scheme::QE, Scheme::QBNC1, Scheme::QB2EXP] {
            let settings = Discretization::new(scheme).with_steps(2);
            let simulator = model.simulator(&settings, &one_date(10.0)).unwrap().with_state();
            let moment = |second: bool| {
                Estimate::new(&simulator, 14, |paths, out| {
                    lanes!(mut out, x = paths.state().unwrap()[0] => {
                        *out = if second { (x - mean) * (x - mean) } else { x };
                    });
                })
            };
            moment(false).assert_near(mean, 0.0, (sigma, scheme));
            moment(true).assert_near(spread * spread, 0.0, (sigma, scheme));
        }
    }
}

/// Standard errors reach 1e-9, so the tables behind the exact steps must keep their means that well.
#[test]
fn tables_of_quantiles_keep_the_mean() {
    use inverse_dists::batch::{NoncentralChi2Table, gamma_quantiles, inverse_gaussian_quantiles};
    const NODES: usize = 4000;
    const SPACING: f64 = 16.0 / NODES as f64;
    let scores = Vec::from_iter((0..NODES).map(|j| SPACING * (j as f64 + 0.5) - 8.0));
    let u = Vec::from_iter(scores.iter().map(|&z| batch_math::normal_cdf(z)));
    let error = |quantiles: &dyn Fn(&mut [f64]), mean: f64, variance: f64| {
        let mut x = [0.0; NODES];
        quantiles(&mut x);
        let terms = scores.iter().zip(x).map(|(&z, x)| batch_math::normal_pdf(z) * (x - mean));
        (SPACING * terms.sum::<f64>()).abs() / variance.sqrt()
    };
    let sizes = Vec::from_iter((0..24).map(|j| 0.01 * libm::exp(0.6 * f64::from(j))));
    let mut worst = [0.0_f64; 3];
    for dof in [0.08, 0.36, 1.4, 20.0] {
        let table = NoncentralChi2Table::new(dof).unwrap();
        for &l in &sizes {
            let own = error(&|x| table.quantiles(&[l; NODES], &u, x), dof + l, 2.0 * dof + 4.0 * l);
            worst[0] = worst[0].max(own);
        }
    }
    for &shape in &sizes {
        worst[1] = worst[1].max(error(&|x| gamma_quantiles(&[shape; NODES], &u, x), shape, shape));
        let own = error(&|x| inverse_gaussian_quantiles(&[shape; NODES], &u, x), 1.0, 1.0 / shape);
        worst[2] = worst[2].max(own);
    }
    println!("in standard deviations, chi-square, gamma and inverse Gaussian: {worst:?}");
    assert!(worst.iter().all(|&error| error < 1e-8), "{worst:?}");
}
