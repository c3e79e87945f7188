//! Working space that builders borrow.

use batch_math::Block;
use inverse_dists::batch::normal_quantiles;
use qmc_points::Uniforms;

/// Working space for any builder. Keep one a thread: it allocates only when it must grow.
#[derive(Clone, Debug, Default)]
pub struct Scratch {
    /// Columns that do not outlive one call.
    pub(crate) columns: Space,
    /// Columns that a builder keeps while it calls another.
    pub(crate) kept: Space,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Space(Option<Block>);

impl Space {
    /// A block of this width with at least this many columns, holding anything.
    pub(crate) fn block(&mut self, columns: usize, width: usize) -> &mut Block {
        self.0.take_if(|block| block.columns() < columns || block.width() != width);
        self.0.get_or_insert_with(|| Block::new(columns, width))
    }

    pub(crate) fn split<const N: usize>(&mut self, width: usize) -> [&mut [f64]; N] {
        self.block(N, width).split()
    }
}

/// Where a Gaussian builder gets the normal of each rank.
#[derive(Clone, Copy)]
pub(crate) enum Normals<'a> {
    /// Rank `j` is coordinate `j`.
    All(&'a dyn Uniforms),
    /// Rank 0 is zero, and rank `j` is coordinate `j - 1`.
    WithoutFirst(&'a dyn Uniforms),
}

impl Normals<'_> {
    pub(crate) fn fill(self, rank: usize, spare: &mut [f64], out: &mut [f64]) {
        match (self, rank) {
            (Self::All(uniforms), _) => uniforms.fill(rank, spare),
            (Self::WithoutFirst(_), 0) => return out.fill(0.0),
            (Self::WithoutFirst(uniforms), _) => uniforms.fill(rank - 1, spare),
        }
        normal_quantiles(spare, out);
    }
}
