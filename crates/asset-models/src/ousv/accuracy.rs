//! Chooses the cheapest steps and terms whose estimated bias is small enough.

use path_builders::{Ordering, TimeGrid};

use super::bias::Bias;
use super::{Ousv, euler, kl};
use crate::Discretization;
use crate::subdivision::horizons;
use crate::wing::Line;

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
fn expansion(bias: &Bias, dates: &TimeGrid, steps: usize, target: f64) -> Choice {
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
    fn best_expansion(&self, bias: &Bias, dates: &TimeGrid, target: f64) -> Choice {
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

    /// The expansion with steps and terms for each interval, if that is better than `uniform`.
    fn spanned_expansion(&self, dates: &TimeGrid, target: f64, uniform: &Choice) -> Option<Choice> {
        uniform.settings.spanning(dates).span?;
        let estimates = Vec::from_iter(horizons(dates).iter().map(|dates| Bias::new(self, dates)));
        let fewest = self.fewest_steps(dates, MAX_TERMS as f64);
        let sizes = ladder(MAX_TERMS).map(|terms| (fewest, terms));
        let sizes = sizes.chain((fewest + 1..).map(|steps| (steps, MAX_TERMS)));
        let mut finest = None;
        for (steps, terms) in sizes {
            let settings = kl::settings(steps, terms).spanning(dates);
            let sum = |of: fn(usize) -> f64| -> f64 {
                settings.efforts(dates).map(|it| it.steps as f64 * of(it.terms)).sum()
            };
            if sum(|terms| kl::normals(terms) as f64) > (room(dates) * dates.len()) as f64 {
                break;
            }
            let bias = estimates.iter().filter_map(|it| it.of(&settings)).fold(0.0, f64::max);
            finest = Some(Choice { settings, bias, cost: sum(kl::cost) / dates.len() as f64 });
            if bias <= target {
                break;
            }
        }
        finest.filter(|it| it.bias < uniform.bias || (it.bias <= target && it.cost < uniform.cost))
    }

    fn best_euler(&self, bias: &Bias, dates: &TimeGrid, target: f64) -> Choice {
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
        let settings = match (given.steps, given.terms) {
            (None, None) => {
                self.best_expansion(&Bias::new(self, dates), dates, DEFAULT_BIAS).settings
            }
            (Some(steps), None) => {
                expansion(&Bias::new(self, dates), dates, steps, DEFAULT_BIAS).settings
            }
            (_, Some(terms)) => kl::settings(fewest, terms),
        };
        Discretization { span: given.span, ..settings }
    }

    /// The cheapest settings whose estimated bias is below `bias`, in each ordering that can win.
    ///
    /// Euler's scheme joins them where it is enough and cheaper, or where the dates leave no room
    /// for the expansion.
    pub(crate) fn candidates(&self, dates: &TimeGrid, bias: f64) -> Vec<Discretization> {
        let estimates = Bias::new(self, dates);
        let series = self.best_expansion(&estimates, dates, bias);
        let series = self.spanned_expansion(dates, bias, &series).unwrap_or(series);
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
        let bias = Bias::on_line(self, dates, line).of(settings)?;
        if settings.span.is_none() {
            return Some(bias);
        }
        // An earlier horizon raises the bias on any line as it does near the money.
        let at = |dates: &TimeGrid| Bias::new(self, dates).of(settings);
        let biases: Vec<f64> = horizons(dates).iter().map(at).collect::<Option<_>>()?;
        let (last, worst) = (biases[biases.len() - 1], biases.iter().copied().fold(0.0, f64::max));
        Some(if worst > last { (bias / last * worst).min(1.0) } else { bias })
    }
}
