//! The built-in studies.

use crate::Error;
use crate::text::choose;

/// A commented study file to start from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Example {
    name: &'static str,
    text: &'static str,
}

macro_rules! examples {
    ($($name:literal),+) => {
        &[$(Example { name: $name, text: include_str!(concat!("../../studies/", $name, ".toml")) }),+]
    };
}

impl Example {
    /// Every built-in study.
    pub const ALL: &[Self] = examples![
        "vg-asian",
        "heston-asian",
        "heston-long-asian",
        "ousv-asian",
        "black-scholes-asian",
        "commodity-asian",
        "continuous-asian",
        "vg-schemes",
        "heston-bias",
        "heston-greeks",
        "cir-bond"
    ];

    /// The one of this name.
    ///
    /// # Errors
    /// If there is none.
    pub fn find(name: &str) -> Result<Self, Error> {
        choose(name, Self::ALL, |example| example.name).map_err(|error| error.about("the example"))
    }

    /// Its name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One line on what it shows.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches("# ")
    }

    /// Its TOML.
    pub fn text(&self) -> &'static str {
        self.text
    }
}
