//! Storage for the columns that kernels loop over.

use std::ops::{Index, IndexMut};

/// Values in a cache line. A vector that straddles two lines costs twice as much to store.
const LINE: usize = 8;

/// Equally wide columns in one allocation. `block[j][lane]` is quantity `j` of point `lane`.
#[derive(Debug)]
pub struct Block {
    storage: Vec<f64>,
    start: usize,
    columns: usize,
    width: usize,
}

impl Block {
    /// `columns` columns of `width` zeros.
    ///
    /// # Panics
    /// If `width` is 0, or the size overflows.
    pub fn new(columns: usize, width: usize) -> Self {
        assert!(width > 0, "a block needs at least one lane");
        let storage = vec![0.0; columns.saturating_mul(width).saturating_add(LINE)];
        let start = storage.as_ptr().align_offset(LINE * size_of::<f64>()).min(LINE);
        Self { storage, start, columns, width }
    }

    /// The number of columns.
    #[inline]
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The number of lanes in a column.
    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    /// All columns, end to end.
    #[inline]
    pub fn as_slice(&self) -> &[f64] {
        &self.storage[self.start..][..self.columns * self.width]
    }

    /// All columns, end to end.
    #[inline]
    pub fn as_mut_slice(&mut self) -> &mut [f64] {
        &mut self.storage[self.start..][..self.columns * self.width]
    }

    /// The columns in order.
    #[inline]
    pub fn iter(&self) -> std::slice::ChunksExact<'_, f64> {
        self.as_slice().chunks_exact(self.width)
    }

    /// The columns in order.
    #[inline]
    pub fn iter_mut(&mut self) -> std::slice::ChunksExactMut<'_, f64> {
        let width = self.width;
        self.as_mut_slice().chunks_exact_mut(width)
    }

    /// The first `N` columns, to be named as scratch space.
    ///
    /// # Panics
    /// If the block has fewer.
    #[inline]
    pub fn split<const N: usize>(&mut self) -> [&mut [f64]; N] {
        let mut columns = self.iter_mut();
        std::array::from_fn(|_| columns.next().expect("the block has too few columns"))
    }

    /// Several columns at once.
    ///
    /// # Panics
    /// If an index is out of range or repeated.
    #[inline]
    pub fn pick<const N: usize>(&mut self, indices: [usize; N]) -> [&mut [f64]; N] {
        let ranges = indices.map(|j| j * self.width..(j + 1) * self.width);
        self.as_mut_slice().get_disjoint_mut(ranges).expect("columns must exist and differ")
    }
}

impl Clone for Block {
    fn clone(&self) -> Self {
        let mut copy = Self::new(self.columns, self.width);
        copy.as_mut_slice().copy_from_slice(self.as_slice());
        copy
    }
}

impl Index<usize> for Block {
    type Output = [f64];

    #[inline]
    fn index(&self, column: usize) -> &[f64] {
        &self.as_slice()[column * self.width..][..self.width]
    }
}

impl IndexMut<usize> for Block {
    #[inline]
    fn index_mut(&mut self, column: usize) -> &mut [f64] {
        let width = self.width;
        &mut self.as_mut_slice()[column * width..][..width]
    }
}
