//! The best fixing against the strike or, without one, the price at maturity against the best fixing.
//!
//! Let M be the highest fixing to come, and L the highest of the known ones and any strike K. Then
//!
//! ```text
//! call on the strike = E[M - K; M > L] + (L - K) P(M < L)
//! put with no strike = E[M; M > L] + L P(M < L) - E S
//! ```
//!
//! where the put counts the last price S among those of M. The lowest fixing gives the other two.

use asset_models::Paths;
use batch_math::{exp, lanes, normal_cdf, normal_pdf};

use crate::options::averages::Shape;
use crate::options::claim::Claim;
use crate::options::lines::Lines;
use crate::options::reference::Observable;
use crate::options::{
    Control, Problem, Right, Rules, Unit, Use, Variate, Wanted, Workspace, vanillas,
};

pub(crate) struct Lookback {
    is_floating: bool,
    /// 1 if it looks for the highest fixing, and -1 for the lowest.
    side: f64,
    /// The best of the past fixings. With none it is 0 or infinite, so that any price beats it.
    past: f64,
    /// The spot, if it is a fixing.
    spot: Option<f64>,
}

impl Lookback {
    fn better(&self, first: f64, second: f64) -> f64 {
        if self.side > 0.0 { first.max(second) } else { first.min(second) }
    }

    /// What a fixing to come must beat, to add to the payment at this strike, leaving out the spot.
    fn fixed_level(&self, strike: f64) -> f64 {
        if self.is_floating { self.past } else { self.better(self.past, strike) }
    }

    /// The same with the spot.
    fn level(&self, strike: f64) -> f64 {
        self.spot.into_iter().fold(self.fixed_level(strike), |best, spot| self.better(best, spot))
    }
}

impl Claim for Lookback {
    fn rules(_: bool) -> Rules {
        Rules { strike: Use::Optional, needs_maturity: |has_strike| !has_strike, ..Rules::USUAL }
    }

    fn new(problem: &Problem) -> Self {
        let (is_floating, sign) =
            (problem.terms().strikes.is_empty(), problem.terms().right.sign());
        let side = if is_floating { -sign } else { sign };
        let worst = if side > 0.0 { 0.0 } else { f64::INFINITY };
        let spot = problem.schedule().spot_weight.map(|_| problem.market().spot());
        let unseasoned = Self { is_floating, side, past: worst, spot };
        let prices = problem.schedule().known(worst).map(|fixing| fixing.price);
        Self {
            past: prices.fold(worst, |best, price| unseasoned.better(best, price)),
            ..unseasoned
        }
    }

    fn reads_extreme(&self) -> Option<f64> {
        Some(self.side)
    }

    fn observable(&self) -> Option<Observable> {
        Some(if self.is_floating { Observable::LastLessExtreme } else { Observable::Extreme })
    }

    fn unit(&self) -> Unit {
        Unit::Price
    }

    fn is_unbounded(&self, problem: &Problem) -> bool {
        self.is_floating || problem.terms().right == Right::Call
    }

    fn direction(&self, problem: &Problem) -> Option<Vec<f64>> {
        Some(problem.schedule().end_direction())
    }

    /// A spot that is a fixing puts a kink where it meets the strike or the past.
    fn is_differentiable(&self, problem: &Problem) -> bool {
        problem.strikes().iter().all(|&strike| self.spot != Some(self.fixed_level(strike)))
    }

    fn strongest_control(&self, problem: &Problem) -> Control {
        vanillas::strongest(problem)
    }

    fn variates(&self, problem: &Problem, wanted: Wanted<'_>) -> Vec<Variate> {
        let or_spot = |level: f64| if level.is_normal() { level } else { problem.market().spot() };
        let levels = problem.strikes().iter().map(|&strike| or_spot(self.level(strike)));
        vanillas::variates(problem, wanted, &Vec::from_iter(levels), false)
    }

    fn prepare(&self, problem: &Problem, paths: &Paths, space: &mut Workspace) {
        let (is_floating, Workspace { averages, level, watch, envelope, extremes, .. }) =
            (self.is_floating, space);
        let dates = if is_floating { problem.dates().len() } else { problem.schedule().future() };
        let Some(lines) = Lines::new(problem, paths, dates) else {
            return lanes!(mut level = level[0], best = watch.extreme(), last = averages.last_price() => {
                *level = if is_floating { last - best } else { best };
            });
        };
        let levels = problem.strikes().iter().map(|&strike| self.side * self.level(strike));
        let floor = self.side * levels.fold(f64::INFINITY, f64::min);
        envelope.update(extremes.peaks(problem, lines, self.side), self.side, floor);
        if let Some((log_forward, x, b)) = lines.iter().next_back().filter(|_| is_floating) {
            let [forward, anywhere] = level.split();
            anywhere.fill(f64::NEG_INFINITY);
            lanes!(mut forward, x, b => *forward = exp((0.5 * b).mul_add(b, log_forward + x)));
        }
    }

    fn pay(&self, paths: &Paths, space: &mut Workspace, sign: f64, strike: f64, out: &mut [f64]) {
        let Some(loadings) = paths.loadings() else { return space.pay_on_level(sign, strike, out) };
        let (side, level, window) = (self.side, self.level(strike), &space.conditional.window);
        out.fill(0.0);
        space.envelope.add_beyond(level, window, out);
        let [root, _] = space.envelope.crossing();
        if level.is_finite() && level != strike {
            window.add_cash(side * (level - strike), -side, root, out);
        }
        if self.is_floating {
            let last = [&space.level[0], &loadings[loadings.columns() - 1]];
            window.add_price(-side, 1.0, &space.level[1], last, out);
        } else {
            window.add_cash(-side * strike, side, root, out);
        }
    }

    /// Scaling the spot scales all of the payment but K, and L unless that is the spot. The second
    /// derivative is L^2 times the density of M at L.
    fn differentiate(
        &self,
        _: &Paths,
        space: &mut Workspace,
        Shape { strike, .. }: Shape,
        payment: &[f64],
        [first, second]: [&mut [f64]; 2],
    ) {
        let (side, level, [root, loading]) =
            (self.side, self.level(strike), space.envelope.crossing());
        if self.spot == Some(level) || level.is_infinite() {
            return lanes!(mut first, mut second, payment => (*first, *second) = (side.mul_add(strike, payment), 0.0));
        }
        lanes!(mut first, mut second, payment, root, loading => {
            *first = side.mul_add(level.mul_add(normal_cdf(-side * root), strike - level), payment);
            *second = if loading > 1e-150 { level * normal_pdf(root) / loading } else { 0.0 };
        });
    }
}
