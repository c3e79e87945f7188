//! Means, variances and samples.

use inverse_dists::batch::BesselTable;
use inverse_dists::{Bessel, Beta, Gamma, InverseGaussian, Law, NoncentralChi2, Normal, Poisson};
use rand::distr::Distribution;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::support::{draw, error};

#[test]
fn moments_match_the_integral_of_the_quantile() {
    let u: Vec<_> = (0..20_000).map(|i| (f64::from(i) + 0.5) / 20_000.0).collect();
    let mut x = u.clone();
    for law in [&Normal as &dyn Law, &Gamma::new(2.5).unwrap(), &Beta::new(0.4, 3.0).unwrap()] {
        law.quantiles(&u, &mut x);
        let mean = x.iter().sum::<f64>() / 20_000.0;
        let variance = x.iter().map(|x| (x - mean) * (x - mean)).sum::<f64>() / 20_000.0;
        assert!((mean - law.mean()).abs() < 1e-4 && error(variance, law.variance()) < 1e-3);
    }
}

#[test]
fn a_sample_inverts_one_draw() {
    fn check(law: impl Law + Distribution<f64>) {
        let (mut rng, mut twin) = (Pcg64::seed_from_u64(1), Pcg64::seed_from_u64(1));
        for _ in 0..100 {
            let u = twin.next_u64() as f64 / u64::MAX as f64;
            assert!((law.cdf(law.sample(&mut rng)) - u).abs() < 1e-13);
        }
    }
    check(Normal);
    check(Gamma::new(0.7).unwrap());
    check(Beta::new(2.0, 5.0).unwrap());
}

#[test]
fn samples_have_the_stated_moments() {
    fn check(law: impl Law + Distribution<f64> + Copy) {
        const DRAWS: usize = 40_000;
        let rng = Pcg64::seed_from_u64(1);
        let gaps: Vec<_> = law.sample_iter(rng).take(DRAWS).map(|x| x - law.mean()).collect();
        let bias = gaps.iter().sum::<f64>() / DRAWS as f64;
        let variance = gaps.iter().map(|gap| gap * gap).sum::<f64>() / DRAWS as f64;
        // About four standard errors, at a kurtosis of 10 or less.
        assert!(bias.abs() < 4.0 * (law.variance() / DRAWS as f64).sqrt());
        assert!(error(variance, law.variance()) < 0.06);
    }
    check(Poisson::new(7.5).unwrap());
    check(Bessel::new(-0.9, 6.0).unwrap());
    check(NoncentralChi2::new(0.5, 4.0).unwrap());
    check(InverseGaussian::new(3.0, 9.0).unwrap());
}

#[test]
fn bessel_moments_match_the_direct_ones() {
    let mut rng = Pcg64::seed_from_u64(4);
    let mut worst = 0f64;
    for nu in [-1.0, -1.0 + 1e-12, -0.96, -0.5, 0.0, 2.0, 18.5, 1e3, 1e30, 1e290] {
        let scale = libm::log10(nu + 2.0);
        let mut z = draw(&mut rng, 2000, scale - 3.0, scale + 4.0).0;
        z.extend(draw(&mut rng, 200, -300.0, 300.0).0.into_iter().chain([0.0]));
        let (mut mean, mut variance) = (z.clone(), z.clone());
        BesselTable::new(nu).unwrap().moments(&z, &mut mean, &mut variance);
        for k in 0..z.len() {
            let law = Bessel::new(nu, z[k]).unwrap();
            for (value, truth) in [(mean[k], law.mean()), (variance[k], law.variance())] {
                let error = error(value + 1e-280, truth + 1e-280);
                assert!(error < 1e-12, "{nu} {:e}: {value:e} {truth:e}", z[k]);
                worst = worst.max(error);
            }
        }
    }
    println!("Bessel moments: {worst:.1e}");
}
