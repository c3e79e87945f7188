//! Brownian motion on a fixed or random clock.

use batch_math::{Block, lanes};
use qmc_points::Uniforms;

use crate::bridge::{Split, depth_first};
use crate::scratch::Normals;
use crate::{Innovations, Ordering, Scratch, TimeGrid};

/// Increments of standard Brownian motion W, one coordinate a step.
///
/// On a random clock, the bridge is the true bridge in each path's own clock. Karhunen-Loève
/// order takes its components from the grid, which should be proportional to the mean clock.
///
/// Two builders that read one block make dependent paths, unless it is
/// [split](crate#several-builders-on-one-block).
///
/// # Panics
/// The methods panic if a block has fewer columns than the grid has steps, if widths differ, or if
/// the points have too few coordinates.
#[derive(Clone, Debug)]
pub struct BrownianPaths {
    grid: TimeGrid,
    innovations: Innovations,
    on_clock: OnClock,
}

#[derive(Clone, Debug)]
enum OnClock {
    Bridge(Vec<Split>),
    /// Innovations times the root of the clock. It holds those of a unit first normal.
    Scaled(Vec<f64>),
}

/// 1/x, or 0 where a clock has not moved.
#[inline(always)]
pub(crate) fn reciprocal(x: f64) -> f64 {
    if x > f64::MIN_POSITIVE { 1.0 / x } else { 0.0 }
}

impl BrownianPaths {
    /// Paths on `grid`, built in this order.
    pub fn new(grid: &TimeGrid, ordering: Ordering) -> Self {
        let innovations = Innovations::brownian(grid, ordering);
        let on_clock = match ordering {
            Ordering::Bridge => OnClock::Bridge(depth_first(grid.len())),
            _ => OnClock::Scaled(innovations.responses(1).as_slice().to_vec()),
        };
        Self { grid: grid.clone(), innovations, on_clock }
    }

    /// The coordinates that a path takes.
    pub fn dimension(&self) -> usize {
        self.grid.len()
    }

    /// Fills column `i` of `out` with the increment of W over step `i`.
    pub fn fill(&self, uniforms: &dyn Uniforms, out: &mut Block, scratch: &mut Scratch) {
        self.innovations.fill(uniforms, out, scratch);
        for (dw, h) in out.iter_mut().zip(self.grid.steps()) {
            let spread = h.sqrt();
            lanes!(mut dw => *dw *= spread);
        }
    }

    /// Fills `out` with the increments of W over the increments in `clock`, which may be zero.
    pub fn fill_on_clock(
        &self,
        uniforms: &dyn Uniforms,
        clock: &Block,
        out: &mut Block,
        scratch: &mut Scratch,
    ) {
        self.build(Normals::All(uniforms), clock, out, scratch);
    }

    /// Writes the increments of W as `loadings * z + rest`, where the standard normal z is
    /// independent of `rest` and is left undrawn. This takes one coordinate fewer.
    ///
    /// z is the standardised sum of `weights[i]` times increment `i`. There must be a weight
    /// for each step. None may be negative, and then no loading is.
    pub fn fill_given_sum(
        &self,
        uniforms: &dyn Uniforms,
        clock: &Block,
        weights: &[f64],
        loadings: &mut Block,
        rest: &mut Block,
        scratch: &mut Scratch,
    ) {
        assert_eq!(loadings.width(), clock.width(), "the clock and the loadings differ in width");
        // Among the standardised increments, let the first normal point along q and z along a.
        // A path built without the first normal is orthogonal to q. The reflection that swaps q
        // and -a makes it orthogonal to a, and moves it little, since q is near a.
        self.build(Normals::WithoutFirst(uniforms), clock, rest, scratch);
        let lead = &mut *loadings;
        self.fill_lead(clock, lead, scratch);

        let [scale, along_rest, along_lead] = scratch.columns.split(clock.width());
        lanes!(mut scale, mut along_rest, mut along_lead => {
            (*scale, *along_rest, *along_lead) = (0.0, 0.0, 0.0);
        });
        for (i, &w) in weights[..self.grid.len()].iter().enumerate() {
            lanes!(mut scale, mut along_rest, mut along_lead,
                dc = clock[i], dw = rest[i], lead = lead[i] => {
                *scale = (w * w).mul_add(dc, *scale);
                *along_rest = w.mul_add(dw, *along_rest);
                *along_lead = w.mul_add(lead, *along_lead);
            });
        }
        let shift = along_rest;
        lanes!(mut scale, mut shift, along_lead => {
            *scale = reciprocal(scale.sqrt());
            *shift *= *scale / along_lead.mul_add(*scale, 1.0);
        });
        for (i, &w) in weights[..self.grid.len()].iter().enumerate() {
            lanes!(mut dw = rest[i], mut loading = loadings[i], dc = clock[i], scale, shift => {
                let lead = std::mem::replace(loading, w * dc * scale);
                *dw = (*loading + lead).mul_add(-shift, *dw);
            });
        }
    }

    /// The increments that a unit first normal gives alone.
    fn fill_lead(&self, clock: &Block, out: &mut Block, scratch: &mut Scratch) {
        match &self.on_clock {
            OnClock::Scaled(first) => {
                for (i, &q) in first.iter().enumerate() {
                    lanes!(mut lead = out[i], dc = clock[i] => *lead = q * dc.sqrt());
                }
            }
            OnClock::Bridge(_) => {
                let [slope] = scratch.columns.split(clock.width());
                slope.fill(0.0);
                for i in 0..self.grid.len() {
                    lanes!(mut slope, dc = clock[i] => *slope += dc);
                }
                lanes!(mut slope => *slope = reciprocal(slope.sqrt()));
                for i in 0..self.grid.len() {
                    lanes!(mut lead = out[i], dc = clock[i], slope => *lead = slope * dc);
                }
            }
        }
    }

    fn build(&self, normals: Normals<'_>, clock: &Block, out: &mut Block, scratch: &mut Scratch) {
        let (steps, width) = (self.grid.len(), clock.width());
        assert_eq!(out.width(), width, "the clock and the path differ in width");
        let OnClock::Bridge(splits) = &self.on_clock else {
            self.innovations.fill_from(normals, out, &mut scratch.columns);
            for i in 0..steps {
                lanes!(mut dw = out[i], dc = clock[i] => *dw *= dc.sqrt());
            }
            return;
        };

        // Undo the splits to add the clock up. Each leaves, in the column that it frees, the
        // share of its first part, and in that column of `out` the bridge's standard deviation.
        let spans = scratch.kept.block(steps, width);
        spans.as_mut_slice()[..steps * width].copy_from_slice(&clock.as_slice()[..steps * width]);
        for split in splits.iter().rev() {
            let [early, late] = spans.pick([split.first, split.middle]);
            lanes!(mut early, mut late, mut spread = out[split.middle] => {
                let whole = *early + *late;
                let share = *early * reciprocal(whole);
                *spread = (share * *late).sqrt();
                (*early, *late) = (whole, share);
            });
        }

        let [spare, z] = scratch.columns.split(width);
        normals.fill(0, spare, z);
        lanes!(mut dw = out[0], whole = spans[0], z => *dw = whole.sqrt() * z);
        for split in splits {
            normals.fill(split.rank, spare, z);
            let [early, late] = out.pick([split.first, split.middle]);
            lanes!(mut early, mut late, share = spans[split.middle], z => {
                let (whole, spread) = (*early, *late);
                *early = share.mul_add(whole, spread * z);
                *late = whole - *early;
            });
        }
    }
}
