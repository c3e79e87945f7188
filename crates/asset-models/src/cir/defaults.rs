//! The settings that a named scheme takes unless it is given others.
//!
//! They are part of what a study means, so this rule never changes.

use path_builders::{Ordering, TimeGrid};

use super::calm;
use super::process::Process;
use crate::Discretization;

/// The dimension of Sobol' points.
pub(crate) const MOST_COORDINATES: usize = 21_201;
/// Noise adds at most this to the activity that sets the steps, so that a run ends.
const MOST_NOISE: f64 = 64.0;
const MOST_TERMS: usize = 200;
/// The steps for each unit of activity of a law with two matched moments.
pub(crate) const MATCHED_PACE: f64 = 2.0;

/// How a scheme's bias is brought down, and how much of that it needs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Resolution {
    /// It has no bias.
    Exact,
    /// Nor has this, and it is a construction in sequential order.
    ExactInSequence,
    /// It has none over the intervals that take it in full, and matches moments over the rest.
    ExactWhereLong,
    /// This many steps for each unit of activity.
    Steps(f64),
    /// This many terms for each unit of activity.
    Terms(f64),
    /// The same, and it has the gamma expansion's options.
    TermsAndOptions(f64),
}

/// Roughly how often, in the longest interval, reversion and noise make the process forget where
/// it was. Their sum is its activity.
fn activity(process: &Process, dates: &TimeGrid) -> [f64; 2] {
    let end = dates.end();
    let noise = process.sigma / process.mean_integral(end).sqrt() * process.roughness(end).max(1.0);
    [process.reversion.abs(), noise].map(|rate| rate * dates.longest_step())
}

impl Resolution {
    pub(crate) fn is_exact(self) -> bool {
        matches!(self, Self::Exact | Self::ExactInSequence)
    }

    pub(crate) fn defaults(
        self,
        process: &Process,
        wishes: &Discretization,
        dates: &TimeGrid,
    ) -> Discretization {
        let is_calm = calm::applies(process, dates.end());
        let [reversion, noise] = if is_calm { [0.0; 2] } else { activity(process, dates) };
        // Where the process sticks near zero, a path is no smooth function of its normals.
        let sticks = !is_calm && process.dof() < 0.25 && process.roughness(dates.end()) > 2.5;
        let in_sequence = sticks || self == Self::ExactInSequence;
        let ordering = if in_sequence { Ordering::Sequential } else { Ordering::Kl };
        let settings = Discretization::new(wishes.scheme).with_ordering(ordering).with_steps(1);
        let settings =
            Discretization { span: wishes.span.filter(|_| !self.is_exact()), ..settings };

        // In any ordering a step takes at most 4 coordinates, or 6 and 2 for each term.
        let room = (MOST_COORDINATES / dates.len()).saturating_sub(1);
        match self {
            Self::Exact | Self::ExactInSequence => settings,
            Self::ExactWhereLong => {
                let share = wishes.span.map_or(0.0, |span| (span / dates.longest_step()).min(1.0));
                let steps = MATCHED_PACE * share * (reversion + noise.min(MOST_NOISE));
                settings.with_steps((steps.ceil() as usize).min(room / 4).max(1))
            }
            Self::Steps(pace) => {
                let steps = (pace * (reversion + noise.min(MOST_NOISE))).ceil() as usize;
                settings.with_steps(steps.min(room / 4).max(1))
            }
            Self::Terms(pace) | Self::TermsAndOptions(pace) => {
                let steps = wishes.steps.unwrap_or(1);
                let terms = (pace * (reversion + noise) / steps as f64).ceil() as usize;
                let terms = terms.clamp(2, MOST_TERMS).min((room / steps).saturating_sub(6) / 2);
                let off = matches!(self, Self::TermsAndOptions(_)).then_some(false);
                Discretization { tables: off, change_of_measure: off, ..settings }.with_terms(terms)
            }
        }
    }
}
