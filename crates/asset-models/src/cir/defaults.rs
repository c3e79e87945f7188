//! The settings that a named scheme takes unless it is given others.
//!
//! They are part of what a study means, so this rule never changes.

use path_builders::{Ordering, TimeGrid};

use super::calm;
use super::process::Process;
use crate::Discretization;

/// The dimension of Sobol' points.
pub(crate) const MOST_COORDINATES: usize = 21_201;

/// How a scheme's bias is brought down, and how much of that it needs.
#[derive(Clone, Copy)]
pub(crate) enum Resolution {
    /// It has no bias.
    Exact,
    /// By steps: this many for each unit of [`activity`].
    Steps(f64),
    /// By terms. The flag says whether it has the gamma expansion's options.
    Terms { options: bool },
}

/// Roughly how often, in the longest interval, the process forgets where it was.
fn activity(process: &Process, dates: &TimeGrid) -> f64 {
    let (end, k) = (dates.end(), process.reversion.abs());
    let noise = process.sigma / process.mean_integral(end).sqrt();
    dates.longest_step() * (k + noise * process.roughness(end).max(1.0))
}

impl Resolution {
    pub(crate) fn defaults(
        self,
        process: &Process,
        wishes: &Discretization,
        dates: &TimeGrid,
    ) -> Discretization {
        let is_calm = calm::applies(process, dates.end());
        let activity = if is_calm { 0.0 } else { activity(process, dates) };
        // Where the process sticks near zero, a path is no smooth function of its normals.
        let sticks = !is_calm && process.dof() < 1.0 && process.roughness(dates.end()) > 4.0;
        let ordering = if sticks { Ordering::Sequential } else { Ordering::Kl };
        let settings = Discretization::new(wishes.scheme).with_ordering(ordering).with_steps(1);

        let room = (MOST_COORDINATES / dates.len()).saturating_sub(1);
        match self {
            Self::Exact => settings,
            Self::Steps(pace) => {
                let most = (room / 4).clamp(1, 1024);
                settings.with_steps(((pace * activity).ceil() as usize).clamp(1, most))
            }
            Self::Terms { options } => {
                let steps = wishes.steps.unwrap_or(1);
                let most = ((room / steps).saturating_sub(6) / 2).min(200);
                let terms = ((activity / steps as f64).ceil() as usize).max(2).min(most);
                let off = options.then_some(false);
                Discretization { tables: off, change_of_measure: off, ..settings }.with_terms(terms)
            }
        }
    }
}
