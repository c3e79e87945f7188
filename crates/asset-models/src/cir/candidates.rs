//! The settings among which an automatic choice is made.

use path_builders::{Ordering, TimeGrid};

use super::{Cir, calm};
use crate::{Discretization, Scheme};

impl Cir {
    /// See [`Model::bias`](crate::Model::bias).
    pub(crate) fn bias(&self, settings: &Discretization, dates: &TimeGrid) -> Option<f64> {
        let is_exact = [Scheme::EXACT, Scheme::NCI].contains(&settings.scheme);
        (is_exact || calm::applies(&self.into(), dates.end())).then_some(0.0)
    }

    /// See [`Model::candidates`](crate::Model::candidates). The exact scheme meets any bias.
    pub(crate) fn candidates(&self, dates: &TimeGrid, _bias: f64) -> Vec<Discretization> {
        let orderings = [Ordering::Kl, Ordering::Bridge, Ordering::Sequential];
        let distinct = if dates.len() == 1 { &orderings[..1] } else { &orderings[..] };
        let exact = Discretization::new(Scheme::EXACT).with_steps(1);
        distinct.iter().map(|&ordering| exact.with_ordering(ordering)).collect()
    }
}
