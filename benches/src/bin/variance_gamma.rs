//! A 16-date path of the variance-gamma Asian: by the double-gamma bridge on Sobol' points, and by
//! plain Monte Carlo with rand_distr's rejection samplers.

use quasipath::{Estimator, Method, Sampling, Scheme, Study};
use quasipath_benches::report;
use rand::SeedableRng;
use rand_distr::{Distribution, Gamma};

const PATHS: u64 = 1 << 22;
const DATES: usize = 16;

#[allow(clippy::disallowed_methods, reason = "the peer uses the platform's fastest functions")]
fn rejection_sampling(paths: u64) -> f64 {
    let (theta, sigma, nu, rate, h) = (-0.1436_f64, 0.12136, 0.3, 0.1_f64, 1.0 / DATES as f64);
    let drift = (rate + (1.0 - theta * nu - 0.5 * sigma * sigma * nu).ln() / nu) * h;
    let root = (theta * theta + 2.0 * sigma * sigma / nu).sqrt();
    let [up, down] =
        [root + theta, root - theta].map(|mu| Gamma::new(h / nu, 0.5 * mu * nu).unwrap());
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    let payoffs = (0..paths).map(|_| {
        let (mut x, mut total) = (0.0, 0.0);
        for _ in 0..DATES {
            x += drift + up.sample(&mut rng) - down.sample(&mut rng);
            total += x.exp();
        }
        (100.0 * total / DATES as f64 - 101.0).max(0.0)
    });
    (-rate).exp() * payoffs.sum::<f64>() / paths as f64
}

fn main() {
    report("dgbs", PATHS, || {
        let study = Study::example("vg-asian").unwrap();
        let study = study.method(Method::new().scheme(Scheme::DGBS).estimator(Estimator::Plain));
        let study = study.sampling(Sampling::new().points(PATHS / 32).baseline_paths(0));
        let price = study.runner().threads(1).run().unwrap().results()[0].price();
        assert!((price - 5.72482).abs() < 1e-3);
    });
    report("rejection", PATHS / 8, || {
        assert!((rejection_sampling(PATHS / 8) - 5.72482).abs() < 0.05)
    });
}
