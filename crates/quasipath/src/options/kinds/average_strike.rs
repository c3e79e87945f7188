//! The price at maturity S against the arithmetic average A of the fixings.
//!
//! No fixing has a larger loading than S, so S - A passes 0 once as z rises, at z*. With F the mean of S
//! over z and F_i that of a fixing of weight w_i,
//!
//! ```text
//! call = F Phi(b - z*) - sum_i w_i F_i Phi(b_i - z*)
//! ```
//!
//! and a known fixing has no loading. z is the standardised ln(S/G), for the geometric average G.

use asset_models::Paths;
use batch_math::{lanes, normal_cdf, normal_pdf};

use crate::options::averages::Shape;
use crate::options::claim::Claim;
use crate::options::exponentials::{Exponential, Sum};
use crate::options::reference::Observable;
use crate::options::{
    Control, Problem, Rules, Unit, Use, Variate, Wanted, Workspace, controls, exchange,
};

/// The average is `known` plus `share` times that of the fixings to come.
pub(crate) struct AverageStrike {
    known: f64,
    /// The part of `known` that does not move with the spot.
    past: f64,
    share: f64,
    /// S less any part that it has in the average, and the rest of the average.
    terms: [Vec<Exponential>; 2],
    /// The date and the signed weight of each price in S - A.
    weights: Vec<(usize, f64)>,
}

impl AverageStrike {
    /// The mean of the average, and the share that the fixings to come have of that.
    fn mean(&self, problem: &Problem) -> (f64, f64) {
        let to_come = if self.share > 0.0 { self.share * problem.future_forward() } else { 0.0 };
        (self.known + to_come, to_come / (self.known + to_come))
    }

    /// S - A on conditional paths, unless the average is S itself.
    fn gain<'a>(&'a self, paths: &'a Paths) -> Option<Sum<'a>> {
        let (terms, rest) = ([&self.terms[0][..], &self.terms[1]], paths.log_price());
        let loadings = paths.loadings().filter(|_| terms.iter().all(|it| !it.is_empty()))?;
        Some(Sum { terms, rest, loadings })
    }
}

impl Claim for AverageStrike {
    fn rules(_: bool) -> Rules {
        Rules { strike: Use::Unused, averages: true, needs_maturity: |_| true, ..Rules::USUAL }
    }

    fn new(problem: &Problem) -> Self {
        let (schedule, last) = (problem.schedule(), problem.dates().len() - 1);
        let (known, total) = (problem.known_average(|price| price), schedule.total_weight());
        let own = schedule.weights.get(last).map_or(0.0, |weight| weight / total);
        let earlier = schedule.averaged().filter(|it| it.0 < last).map(|it| (it.0, -it.2 / total));
        let weights: Vec<_> = [(last, 1.0 - own)].into_iter().chain(earlier).collect();
        let term = |&(date, weight): &(usize, f64)| Exponential {
            column: Some(date),
            size: weight.abs() * libm::exp(problem.log_forwards()[date]),
        };
        let mut terms =
            [&weights[..1], &weights[1..]].map(|it| Vec::from_iter(it.iter().map(term)));
        terms[1].push(Exponential { column: None, size: known });
        terms.iter_mut().for_each(|terms| terms.retain(|term| term.size > 0.0));
        let of_past = schedule.known(0.0).map(|fixing| fixing.weight * fixing.price);
        let past = of_past.sum::<f64>() / total;
        Self { known, past, share: schedule.future_share(), terms, weights }
    }

    fn observable(&self) -> Option<Observable> {
        Some(Observable::LastLessAverage)
    }

    fn unit(&self) -> Unit {
        Unit::Price
    }

    fn reads_average(&self) -> bool {
        true
    }

    fn is_unbounded(&self, _: &Problem) -> bool {
        true
    }

    fn direction(&self, problem: &Problem) -> Option<Vec<f64>> {
        /// Each step has this much more, so that z is never lost where only the first one has a clock.
        const LEAST: f64 = 1e-3;
        let steps = exchange::step_weights(problem, self.mean(problem).1);
        let later = steps.iter().skip(1).chain(&[-LEAST]);
        Some(steps.iter().zip(later).map(|(own, later)| own - later).collect())
    }

    fn is_differentiable(&self, _: &Problem) -> bool {
        true
    }

    fn strongest_control(&self, problem: &Problem) -> Control {
        // With one fixing before maturity, the two averages are the same.
        if self.terms[1].len() > 1 && self.share > 0.0 {
            Control::Geometric
        } else {
            controls::strongest_on_prices(problem)
        }
    }

    fn variates(&self, problem: &Problem, wanted: Wanted<'_>) -> Vec<Variate> {
        let mut variates = controls::forwards(problem, wanted);
        // Under a heavy tail, or where few paths pay, a sample does not show the error of its mean.
        if wanted.control == Control::Geometric && !wanted.bounded && wanted.signs.is_none() {
            let (mean, share) = self.mean(problem);
            variates.extend(exchange::variates(problem, mean, [share, 1.0 - self.past / mean]));
        }
        variates
    }

    fn prepare(&self, _: &Problem, paths: &Paths, space: &mut Workspace) {
        let (&Self { known, share, .. }, Workspace { averages, level, .. }) = (self, space);
        if paths.loadings().is_some() {
            return level[0].fill(0.0);
        }
        lanes!(mut gain = level[0], last = averages.last_price(), mean = averages.arithmetic() => {
            *gain = last - share.mul_add(mean, known);
        });
    }

    fn pay(&self, paths: &Paths, space: &mut Workspace, sign: f64, strike: f64, out: &mut [f64]) {
        let Some(gain) = self.gain(paths) else { return space.pay_on_level(sign, strike, out) };
        let (root, window) = (space.root.solve(gain), &space.conditional.window);
        out.fill(0.0);
        if self.known > 0.0 {
            window.add_cash(-sign * self.known, sign, root, out);
        }
        for &(date, weight) in &self.weights {
            let price = [&space.averages.prices[date], &gain.loadings[date]];
            window.add_price(sign * weight, sign, root, price, out);
        }
    }

    /// Scaling the spot scales X, which is S - A with the past left out. With k that past, and p the
    /// density of X at k, a call has the derivatives E[X; X > k] and k^2 p.
    fn differentiate(
        &self,
        paths: &Paths,
        space: &mut Workspace,
        Shape { sign, .. }: Shape,
        payment: &[f64],
        [first, second]: [&mut [f64]; 2],
    ) {
        let Some(gain) = self.gain(paths).filter(|_| self.past > 0.0) else {
            second.fill(0.0);
            return first.copy_from_slice(payment);
        };
        let (k, [root, rate]) = (self.past, space.root.refine(gain));
        lanes!(mut first, mut second, payment, root, rate => {
            *first = (sign * k).mul_add(normal_cdf(-sign * root), payment);
            *second = if rate > 1e-150 { k * k * normal_pdf(root) / rate } else { 0.0 };
        });
    }
}
