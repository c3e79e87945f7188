//! What pilots fit. A result saves it, so that it replays whatever a later pilot would find.

use super::Warp;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Fitted {
    /// For each strike, the coefficient of each control. Empty if there are no controls.
    pub(crate) coefficients: Vec<Vec<f64>>,
    /// How importance sampling shares out the strikes. Empty without it.
    pub(crate) groups: Vec<Group>,
}

/// Strikes that are priced on the same paths.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Group {
    /// Those at which the call is sampled, by index. If the option is a put, it follows by parity.
    pub(crate) calls: Vec<usize>,
    /// Likewise for the put.
    pub(crate) puts: Vec<usize>,
    /// Whether the share is the numeraire.
    pub(crate) by_share: bool,
    pub(crate) warp: Warp,
}

impl Group {
    /// The index of each strike, with 1 for a call and -1 for a put.
    pub(super) fn strikes(&self) -> impl Iterator<Item = (usize, f64)> {
        self.calls.iter().map(|&at| (at, 1.0)).chain(self.puts.iter().map(|&at| (at, -1.0)))
    }

    pub(super) fn add(&mut self, sign: f64, strikes: &[usize]) {
        if sign > 0.0 { &mut self.calls } else { &mut self.puts }.extend(strikes);
    }
}

impl Fitted {
    /// The numbers that it holds.
    pub(crate) fn len(&self) -> usize {
        let of_groups =
            self.groups.iter().map(|group| group.strikes().count() + 4 * group.warp.moves.len());
        self.coefficients.iter().map(Vec::len).chain(of_groups).sum()
    }
}
