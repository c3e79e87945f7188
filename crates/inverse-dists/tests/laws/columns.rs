//! A lane's bits depend on its own inputs alone: not on its neighbours or the CPU.

use inverse_dists::batch::{BesselTable, BetaTable, GammaTable, gamma_quantiles, normal_quantiles};
use proptest::prelude::*;
use rand::SeedableRng;
use rand_pcg::Pcg64;

use crate::support::{FAMILIES, Family, SHAPES, config, draw, probability, shape, uniforms};

/// Fills a column from shapes and uniforms.
type Fill<'a> = dyn Fn(&[f64], &[f64], &mut [f64]) + 'a;

proptest! {
    #![proptest_config(config(150))]

    /// A lane alone runs as scalar code, so this also compares the instruction sets.
    #[test]
    fn a_lane_does_not_depend_on_its_neighbours(
        lanes in prop::collection::vec((shape(20.0), probability()), 1..600),
        (a, b) in (shape(20.0), shape(20.0)),
    ) {
        let (shapes, u): (Vec<_>, Vec<_>) = lanes.into_iter().unzip();
        let check = |fill: &Fill<'_>| {
            let (mut together, mut alone) = (u.clone(), [0.0]);
            fill(&shapes, &u, &mut together);
            for (i, x) in together.into_iter().enumerate() {
                fill(&shapes[i..=i], &u[i..=i], &mut alone);
                assert_eq!(x.to_bits(), alone[0].to_bits());
            }
        };
        let (gamma, beta) = (GammaTable::new(a).unwrap(), BetaTable::new(a, b).unwrap());
        check(&gamma_quantiles);
        check(&|_, u, x| normal_quantiles(u, x));
        check(&|_, u, x| gamma.quantiles(u, x));
        check(&|_, u, x| beta.quantiles(u, x));
    }
}

#[test]
fn a_lane_does_not_depend_on_the_order_in_which_a_table_fills() {
    let (mut parameters, mut u) = draw(&mut Pcg64::seed_from_u64(5), 333, -3.0, 4.0);
    for family in FAMILIES {
        let together = family.batch(&parameters, &u);
        for k in (0..u.len()).step_by(9) {
            assert_eq!(family.batch(&parameters[k..=k], &u[k..=k]), [together[k]]);
        }
        parameters.reverse();
        u.reverse();
        assert!(family.batch(&parameters, &u).iter().eq(together.iter().rev()));
        assert!(family.batch(&[], &[]).is_empty());
    }
}

/// The digest is this code's own output. It catches bits that differ between CPUs or systems, and
/// changes with any change of method.
#[test]
fn normal_gamma_and_beta_bits_are_pinned() {
    let u = uniforms(&[]);
    let (mut x, mut digest) = (u.clone(), 0u64);
    let mut add = |fill: &dyn Fn(&mut [f64])| {
        fill(&mut x);
        digest =
            x.iter().fold(digest, |sum, x| (sum.rotate_left(5) ^ x.to_bits()).wrapping_mul(31));
    };
    add(&|x| normal_quantiles(&u, x));
    for a in SHAPES {
        add(&|x| gamma_quantiles(&vec![a; u.len()], &u, x));
        add(&|x| GammaTable::new(a).unwrap().quantiles(&u, x));
        add(&|x| BetaTable::new(a, 0.08).unwrap().quantiles(&u, x));
    }
    assert_eq!(digest, 9451631911512529247);
}

/// The sums were recorded from this code. Every CPU, and `QUASIPATH_CPU=portable`, must give them.
#[test]
fn each_family_has_its_bits_pinned() {
    let (parameters, u) = draw(&mut Pcg64::seed_from_u64(6), 1000, -3.0, 4.0);
    let sum = |column: &[f64]| column.iter().fold(0u64, |sum, x| sum.rotate_left(7) ^ x.to_bits());
    let (mut mean, mut variance) = (u.clone(), u.clone());
    BesselTable::new(-0.96).unwrap().moments(&parameters, &mut mean, &mut variance);
    let quantiles = FAMILIES.map(|family| sum(&family.batch(&parameters, &u)));
    assert_eq!(
        (quantiles, sum(&mean), sum(&variance)),
        (
            [
                13906354227151539252,
                12959371033151709265,
                18209358877198613365,
                12931100048690489213
            ],
            5648257643881839098,
            15287086858078672679
        )
    );
}

#[test]
#[should_panic(expected = "same length")]
fn unequal_columns_are_refused() {
    normal_quantiles(&[0.5; 3], &mut [0.0; 2]);
}

#[test]
#[should_panic(expected = "same length")]
fn too_few_parameters_are_refused() {
    Family::Poisson.batch(&[1.0], &[0.5, 0.5]);
}
