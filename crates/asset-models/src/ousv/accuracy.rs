//! Chooses the cheapest steps and terms whose estimated bias is small enough.

use path_builders::{Ordering, TimeGrid};

use super::bias::Bias;
use super::{Ousv, euler, kl};
use crate::wing::Line;
use crate::{Discretization, Scheme};

/// The bias that default settings aim to stay below, as a share of the forward.
const DEFAULT_BIAS: f64 = 1e-8;
/// Coordinates that a choice may take a path, if the dates leave room: about what Sobol' points have.
const MAX_COORDINATES: usize = 21_000;
/// Coordinates that a choice may take a path on few dates.
const AMPLE_COORDINATES: usize = 2048;
/// The most terms that are chosen. Shorter steps take over from there.
const MAX_TERMS: usize = 256;

/// Settings with their estimated bias and their rough nanoseconds a date.
struct Choice {
    settings: Discretization,
    bias: f64,
    cost: f64,
}

/// Sizes from 0 to `last` that grow by about an eighth.
fn ladder(last: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0), move |&n| (n < last).then(|| (n + 1 + n / 8).min(last)))
}

/// The coordinates that the volatility may take from one date to the next.
fn room(dates: &TimeGrid) -> usize {
    (AMPLE_COORDINATES / dates.len()).max(32).min((MAX_COORDINATES / dates.len()).saturating_sub(1))
}

/// The Karhunen-Loève scheme with these steps, and as few terms as meet `target`.
fn expansion(bias: &Bias<'_>, dates: &TimeGrid, steps: usize, target: f64) -> Choice {
    let most = (room(dates) / steps).saturating_sub(kl::normals(0)).min(MAX_TERMS);
    let enough = ladder(most).find(|&terms| bias.of_expansion(steps, terms) <= target);
    let terms = enough.unwrap_or(most);
    Choice {
        settings: kl::settings(steps, terms),
        bias: bias.of_expansion(steps, terms),
        cost: steps as f64 * kl::cost(terms),
    }
}

impl Ousv {
    /// The best steps and terms. A further step costs five normals, so terms come first.
    fn best_expansion(&self, bias: &Bias<'_>, dates: &TimeGrid, target: f64) -> Choice {
        let mut steps = self.fewest_steps(dates, MAX_TERMS as f64);
        loop {
            let choice = expansion(bias, dates, steps, target);
            let is_capped = choice.settings.terms == Some(MAX_TERMS);
            if choice.bias <= target
                || !is_capped
                || (steps + 1) * kl::normals(MAX_TERMS) > room(dates)
            {
                return choice;
            }
            steps += 1;
        }
    }

    fn best_euler(&self, bias: &Bias<'_>, dates: &TimeGrid, target: f64) -> Choice {
        let fewest = self.fewest_steps(dates, euler::MAX_REVERSION / 4.0);
        let needed = (bias.of_euler(fewest) * fewest as f64 / target).ceil() as usize;
        let steps = needed.min(room(dates)).max(fewest);
        Choice {
            settings: euler::settings(steps),
            bias: bias.of_euler(steps),
            cost: steps as f64 * euler::COST,
        }
    }

    /// The defaults of the Karhunen-Loève scheme. Given `terms` alone, it takes the paper's one step.
    pub(super) fn expansion_defaults(
        &self,
        given: &Discretization,
        dates: &TimeGrid,
    ) -> Discretization {
        let fewest = self.fewest_steps(dates, kl::MAX_REVERSION);
        match (given.steps, given.terms) {
            (None, None) => {
                self.best_expansion(&Bias::new(self, dates), dates, DEFAULT_BIAS).settings
            }
            (Some(steps), None) => {
                expansion(&Bias::new(self, dates), dates, steps, DEFAULT_BIAS).settings
            }
            (_, Some(terms)) => kl::settings(fewest, terms),
        }
    }

    /// The cheapest settings whose estimated bias is below `bias`, in each ordering that can win.
    ///
    /// Euler's scheme joins them where it is enough and cheaper, or where the dates leave no room
    /// for the expansion.
    pub(crate) fn candidates(&self, dates: &TimeGrid, bias: f64) -> Vec<Discretization> {
        let estimates = Bias::new(self, dates);
        let series = self.best_expansion(&estimates, dates, bias);
        let euler = self.best_euler(&estimates, dates, bias);
        if room(dates) < kl::normals(0) {
            return vec![euler.settings, series.settings];
        }
        let has_order = dates.len() > 1 || series.settings.steps > Some(1);
        let bridged = has_order.then(|| series.settings.with_ordering(Ordering::Bridge));
        let cheaper = (euler.bias <= bias && euler.cost < series.cost).then_some(euler.settings);
        [Some(series.settings), bridged, cheaper].into_iter().flatten().collect()
    }

    /// The estimated bias of resolved settings at the strikes that a line serves, as a share of the forward.
    pub(crate) fn bias_on(
        &self,
        line: Line,
        settings: &Discretization,
        dates: &TimeGrid,
    ) -> Option<f64> {
        let (estimates, steps) = (Bias::on_line(self, dates, line), settings.steps?);
        match settings.scheme {
            Scheme::KL => Some(estimates.of_expansion(steps, settings.terms?)),
            Scheme::EULER => Some(estimates.of_euler(steps)),
            _ => None,
        }
    }
}
