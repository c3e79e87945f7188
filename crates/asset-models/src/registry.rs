//! The built-in models.

use crate::model::ModelKind;
use crate::{BlackScholes, Cir, Heston, Ousv, VarianceGamma};

impl ModelKind {
    /// Every built-in family.
    pub const ALL: &[Self] = &[
        Self::of::<BlackScholes>(),
        Self::of::<VarianceGamma>(),
        Self::of::<Heston>(),
        Self::of::<Ousv>(),
        Self::of::<Cir>(),
    ];
}
