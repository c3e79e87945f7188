//! The transform of the log price's move over a stretch of time, in a form that joins end to end.
//!
//! Given the hidden state x at the start, E e^(z move) is exp(level + linear x + square x^2). Under
//! that weight the state at the end has a law of the model's own family, with complex parameters:
//!
//! ```text
//! square root:  ln E e^(y x') = slope x y / (1 - s spread y) - (inflow / s) ln(1 - s spread y)
//! normal:       x' has the mean shift + slope x, and the variance spread
//! ```
//!
//! Two passages therefore make one by a few operations, whatever z each has. Each logarithm's
//! argument is the product of two numbers of the right half-plane, so the principal one is right.

use std::fmt;
use std::sync::Arc;

use fourier_recursion::Transform;

use crate::complex::{Complex, ln_1p};

#[derive(Clone, Copy, Debug)]
pub(super) struct Passage {
    pub(super) level: Complex,
    pub(super) linear: Complex,
    pub(super) square: Complex,
    pub(super) shift: Complex,
    pub(super) slope: Complex,
    pub(super) spread: Complex,
}

impl Passage {
    /// That of no time.
    pub(super) const EMPTY: Self = Self {
        level: Complex::ZERO,
        linear: Complex::ZERO,
        square: Complex::ZERO,
        shift: Complex::ZERO,
        slope: Complex::ONE,
        spread: Complex::ZERO,
    };
}

/// What a move remembers of those before it.
#[derive(Clone, Copy, Debug)]
pub(super) enum State {
    Nothing,
    /// A square-root process, with the constant part of its drift and half its squared volatility.
    SquareRoot {
        start: f64,
        inflow: f64,
        s: f64,
    },
    Normal {
        start: f64,
    },
}

impl State {
    pub(super) fn join(self, first: &Passage, second: &Passage) -> Passage {
        let level = first.level + second.level;
        match self {
            Self::Nothing => Passage { level, ..Passage::EMPTY },
            Self::SquareRoot { inflow, s, .. } => {
                let pull = first.spread * second.linear;
                let x = s * pull;
                let growth = (1.0 - x).inv();
                let integral = if x.norm_sqr() > 1e-34 { -ln_1p(-x) / s } else { pull };
                Passage {
                    level: level + inflow * integral,
                    linear: first.linear + first.slope * second.linear * growth,
                    slope: first.slope * second.slope * growth * growth,
                    spread: second.spread + first.spread * second.slope * growth,
                    ..Passage::EMPTY
                }
            }
            Self::Normal { .. } => {
                let (Passage { shift, slope, spread, .. }, b, g) =
                    (*first, second.linear, second.square);
                let x = 2.0 * g * spread;
                let growth = (1.0 - x).inv();
                Passage {
                    level: level + ((g * shift + b) * shift + 0.5 * b * b * spread) * growth
                        - 0.5 * ln_1p(-x),
                    linear: first.linear + slope * (2.0 * g * shift + b) * growth,
                    square: first.square + g * slope * slope * growth,
                    shift: second.shift + second.slope * (shift + b * spread) * growth,
                    slope: second.slope * slope * growth,
                    spread: second.spread + second.slope * second.slope * spread * growth,
                }
            }
        }
    }

    /// The logarithm of the transform of a passage that starts at time 0.
    pub(super) fn cumulant(self, passage: &Passage) -> Complex {
        match self {
            Self::Nothing => passage.level,
            Self::SquareRoot { start, .. } | Self::Normal { start } => {
                passage.level + (passage.linear + passage.square * start) * start
            }
        }
    }
}

/// The passage from a time, for a length of time, at z.
type Passages = dyn Fn(f64, f64, Complex) -> Passage + Send + Sync;

/// The joint transform of the moves of the logarithm of the price over its forward.
#[derive(Clone)]
pub struct MoveTransform {
    /// A drift a year that the passages leave out, so that its phase is exact.
    pub(super) drift: f64,
    pub(super) state: State,
    pub(super) passage: Arc<Passages>,
}

impl MoveTransform {
    /// `None` if the transform has a stochastic volatility.
    pub(crate) fn of_levy(transform: &Transform) -> Option<Self> {
        let (drift, cumulant) = transform.levy_part().filter(|_| !transform.is_stochastic())?;
        let passage =
            move |start, length, z| Passage { level: cumulant(z, start, length), ..Passage::EMPTY };
        Some(Self { drift, state: State::Nothing, passage: Arc::new(passage) })
    }

    /// Moves whose law depends on the state and not on the time.
    pub(super) fn with_state(
        state: State,
        passage: impl Fn(f64, Complex) -> Passage + Send + Sync + 'static,
    ) -> Self {
        Self { drift: 0.0, state, passage: Arc::new(move |_, length, z| passage(length, z)) }
    }
}

impl fmt::Debug for MoveTransform {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("MoveTransform").field("state", &self.state).finish_non_exhaustive()
    }
}
