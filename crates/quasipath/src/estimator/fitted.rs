//! What a pilot fits. A result saves it, so that it replays whatever a later pilot would find.

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Fitted {
    /// For each strike, the coefficient of each control. Empty if there are no controls.
    pub(crate) coefficients: Vec<Vec<f64>>,
}

impl Fitted {
    /// The numbers that it holds.
    pub(crate) fn len(&self) -> usize {
        self.coefficients.iter().map(Vec::len).sum()
    }
}
