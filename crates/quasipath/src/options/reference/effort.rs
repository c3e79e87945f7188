//! What is asked of a reference price, and what may be spent on it.

#[derive(Clone, Debug)]
pub(crate) struct Effort {
    /// The error to reach.
    pub(super) tolerance: f64,
    /// The nanoseconds that are left, by the fixed model of cost. They may be infinite.
    pub(super) budget: f64,
    /// Why an engine fell short of the tolerance, if one did.
    pub(crate) shortfall: Option<String>,
}

impl Effort {
    /// What no engine takes, if the budget runs out.
    pub(super) const EXHAUSTED: &str = "so little work";

    pub(crate) fn new(tolerance: f64, budget: f64) -> Self {
        Self { tolerance, budget, shortfall: None }
    }

    pub(super) fn spend(&mut self, nanoseconds: f64) -> Result<(), &'static str> {
        self.budget -= nanoseconds;
        if self.budget > 0.0 { Ok(()) } else { Err(Self::EXHAUSTED) }
    }
}
