//! Shares of a block.

use proptest::prelude::*;
use qmc_points::{Uniforms, split_consecutive, split_interleaved};

use crate::seeded;

/// A block whose every value is the number of its coordinate.
struct Numbered;

impl Uniforms for Numbered {
    fn fill(&self, coordinate: usize, out: &mut [f64]) {
        out.fill(coordinate as f64);
    }
}

/// The block's coordinates that each share reads.
fn coordinates<const N: usize>(shares: [impl Uniforms; N], sizes: [usize; N]) -> Vec<Vec<usize>> {
    let read = |share: &dyn Uniforms, coordinate| {
        let mut out = [f64::NAN];
        share.fill(coordinate, &mut out);
        out[0] as usize
    };
    shares
        .iter()
        .zip(sizes)
        .map(|(share, size)| (0..size).map(|j| read(share, j)).collect())
        .collect()
}

#[test]
fn shares_follow_each_other_or_take_turns() {
    let sizes = [2, 0, 4, 1];
    let consecutive = coordinates(split_consecutive(&Numbered, sizes), sizes);
    assert_eq!(consecutive, [vec![0, 1], vec![], vec![2, 3, 4, 5], vec![6]]);
    let interleaved = coordinates(split_interleaved(&Numbered, sizes), sizes);
    assert_eq!(interleaved, [vec![0, 3], vec![], vec![1, 4, 5, 6], vec![2]]);
}

#[test]
fn a_share_can_be_split_again() {
    let [_, rest] = split_consecutive(&Numbered, [3, 4]);
    assert_eq!(coordinates(split_interleaved(&rest, [2, 2]), [2, 2]), [[3, 5], [4, 6]]);
}

#[test]
#[should_panic(expected = "no coordinate 2 in share 0 of a block split into [2, 3]")]
fn reading_into_the_next_share_is_caught() {
    coordinates(split_consecutive(&Numbered, [2, 3]), [3, 3]);
}

#[test]
#[should_panic(expected = "no coordinate 3 in share 1")]
fn reading_past_an_interleaved_share_is_caught() {
    coordinates(split_interleaved(&Numbered, [5, 3]), [5, 4]);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn every_coordinate_goes_to_one_share(sizes in prop::array::uniform4(0..9_usize)) {
        let mut dealt = coordinates(split_interleaved(&Numbered, sizes), sizes).concat();
        dealt.sort_unstable();
        prop_assert_eq!(dealt, (0..sizes.iter().sum()).collect::<Vec<_>>());
    }
}
