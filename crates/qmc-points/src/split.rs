//! Shares of one block, for readers that must not use the same coordinates.

use crate::points::Uniforms;

/// Splits a block into shares of these `dimensions`, one after another.
///
/// Each share counts its coordinates from 0, and no two have one in common. The block needs as many
/// coordinates as the sum of `dimensions`. A share panics if it is read beyond its dimension.
///
/// ```
/// use qmc_points::{PointSet, Scramble, Uniforms, split_consecutive};
///
/// let points = PointSet::sobol(5, Scramble::Linear)?.replicate(1, 0, 16)?;
/// let block = points.block(0);
/// let [_, second] = split_consecutive(&block, [2, 3]);
///
/// let (mut of_share, mut of_block) = ([0.0; 16], [0.0; 16]);
/// second.fill(0, &mut of_share);
/// block.fill(2, &mut of_block);
/// assert_eq!(of_share, of_block);
/// # Ok::<(), qmc_points::Error>(())
/// ```
pub fn split_consecutive<const N: usize>(
    block: &dyn Uniforms,
    dimensions: [usize; N],
) -> [impl Uniforms + '_; N] {
    split(block, dimensions, |dimensions, share, coordinate| {
        dimensions[..share].iter().sum::<usize>() + coordinate
    })
}

/// As [`split_consecutive`], but deals the coordinates to the shares in turn, until each has its
/// dimension.
///
/// Every share then gets some of the first coordinates, which quasi-Monte Carlo points spread best.
/// Shares of 2 and 4 get the coordinates 0, 2 and 1, 3, 4, 5.
pub fn split_interleaved<const N: usize>(
    block: &dyn Uniforms,
    dimensions: [usize; N],
) -> [impl Uniforms + '_; N] {
    split(block, dimensions, |dimensions, share, round| {
        let in_earlier_rounds: usize = dimensions.iter().map(|&size| size.min(round)).sum();
        in_earlier_rounds + dimensions[..share].iter().filter(|&&size| size > round).count()
    })
}

/// From the dimensions, a share and one of its coordinates, the coordinate of the block.
type Placement = fn(&[usize], usize, usize) -> usize;

fn split<const N: usize>(
    block: &dyn Uniforms,
    dimensions: [usize; N],
    place: Placement,
) -> [Share<'_, N>; N] {
    std::array::from_fn(|index| Share { block, dimensions, index, place })
}

struct Share<'a, const N: usize> {
    block: &'a dyn Uniforms,
    dimensions: [usize; N],
    index: usize,
    place: Placement,
}

impl<const N: usize> Uniforms for Share<'_, N> {
    fn fill(&self, coordinate: usize, out: &mut [f64]) {
        let Self { block, dimensions, index, place } = self;
        assert!(
            coordinate < dimensions[*index],
            "no coordinate {coordinate} in share {index} of a block split into {dimensions:?}"
        );
        block.fill(place(dimensions, *index, coordinate), out);
    }
}
