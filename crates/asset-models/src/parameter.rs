//! What a model says of each of its parameters, so that no other code needs to know their names.

use crate::error::Error;

/// What a parameter stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A volatility of the price, a year: 0.2 for 20%.
    Volatility,
    /// A variance of the log price, a year: 0.04 for a volatility of 20%.
    Variance,
    /// The volatility of the hidden state, such as a volatility of variance.
    StateVolatility,
    /// An interest rate: 0.05 for 5%.
    Rate,
    /// The correlation of the price with the hidden state.
    Correlation,
    /// Anything else.
    Other,
}

/// How to find a change of a parameter over which a price bends noticeably.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Scale {
    /// The parameter's own size, and at least this.
    Size(f64),
    /// Its distance from the nearer end of its range, and at least this.
    Margin(f64),
}

/// One parameter of a model: its name, range, scale and role.
///
/// ```
/// use asset_models::{Parameter, Role};
///
/// const SIGMA: Parameter = Parameter::new("sigma", 0.0, 10.0).with_role(Role::Volatility);
/// assert_eq!(SIGMA.check(-1.0).unwrap_err().to_string(), "sigma is -1.0, but must be from 0.0 to 10.0");
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameter {
    name: &'static str,
    range: [f64; 2],
    scale: Scale,
    role: Role,
    default: Option<f64>,
    is_initial_state: bool,
    other_names: &'static [&'static str],
}

impl Parameter {
    /// A parameter that must be given, from `low` to `high`. Its scale is its size, and at least
    /// half a percentage point.
    pub const fn new(name: &'static str, low: f64, high: f64) -> Self {
        Self {
            name,
            range: [low, high],
            scale: Scale::Size(0.005),
            role: Role::Other,
            default: None,
            is_initial_state: false,
            other_names: &[],
        }
    }

    /// Sets what it stands for.
    #[must_use]
    pub const fn with_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    /// Sets the scale, of which a Greek's step is a share.
    #[must_use]
    pub const fn with_scale(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    /// Lets it be left out, and then have this value.
    #[must_use]
    pub const fn with_default(self, value: f64) -> Self {
        Self { default: Some(value), ..self }
    }

    /// Sets what textbooks and other programs call it. Such a name is refused, and leads to this one.
    #[must_use]
    pub const fn with_other_names(self, other_names: &'static [&'static str]) -> Self {
        Self { other_names, ..self }
    }

    /// Marks it as the value of the hidden state at time 0.
    #[must_use]
    pub const fn as_initial_state(self) -> Self {
        Self { is_initial_state: true, ..self }
    }

    /// The name that a study file uses.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The least and the greatest value.
    pub fn range(&self) -> [f64; 2] {
        self.range
    }

    /// What it stands for.
    pub fn role(&self) -> Role {
        self.role
    }

    /// Its value when it is left out, if it may be.
    pub fn default(&self) -> Option<f64> {
        self.default
    }

    /// Whether it is the value of the hidden state at time 0.
    pub fn is_initial_state(&self) -> bool {
        self.is_initial_state
    }

    /// What textbooks and other programs call it.
    pub fn other_names(&self) -> &'static [&'static str] {
        self.other_names
    }

    /// A change from `value` over which a price bends noticeably.
    pub fn scale_at(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        match self.scale {
            Scale::Size(least) => value.abs().max(least),
            Scale::Margin(least) => (value - low).min(high - value).max(least),
        }
    }

    /// Passes a value that lies in the range.
    ///
    /// # Errors
    /// For any other, with the range.
    pub fn check(&self, value: f64) -> Result<f64, Error> {
        let [low, high] = self.range;
        if (low..=high).contains(&value) {
            // Adding zero turns -0 into 0.
            return Ok(value + 0.0);
        }
        let problem = format!("is {value:?}, but must be from {low:?} to {high:?}");
        Err(Error::parameter(self.name, problem))
    }
}

/// The volatility of a price's Brownian motion.
pub(crate) const VOLATILITY: Parameter = Parameter::new("sigma", 0.0, 100.0)
    .with_role(Role::Volatility)
    .with_other_names(&["vol", "volatility"]);

/// The rate at which a hidden state reverts to its mean. Over ten years, 0.1 starts to matter.
pub(crate) const REVERSION: Parameter = Parameter::new("kappa", 0.0, 1000.0)
    .with_scale(Scale::Size(0.1))
    .with_other_names(&["mean_reversion"]);

/// The correlation of a price with its hidden state.
pub(crate) const CORRELATION: Parameter = Parameter::new("rho", -1.0, 1.0)
    .with_role(Role::Correlation)
    .with_scale(Scale::Margin(0.1))
    .with_other_names(&["corr", "correlation"]);
