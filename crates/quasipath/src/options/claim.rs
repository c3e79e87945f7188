//! The one trait that every kind of option implements.

use asset_models::Paths;
use batch_math::{Block, lanes};

use super::averages::{Averages, Shape};
use super::conditional::Conditional;
use super::controls::{self, Control, Variate, Wanted};
use super::envelope::Envelope;
use super::exponentials::Root;
use super::lines::Extremes;
use super::reference::Observable;
use super::watch::Watch;
use super::{Bound, Problem};

/// The use that a kind of option makes of a key.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Use {
    Required,
    Optional,
    Unused,
}

/// Which keys of `[option]` a kind has a use for, and which dates it needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub(crate) strike: Use,
    /// What stands for an optional strike that is left out.
    pub(crate) default_strike: Option<f64>,
    pub(crate) fixings: Use,
    pub(crate) barrier: Use,
    pub(crate) has_put: bool,
    /// Whether it averages its fixings, and so has a use for weights.
    pub(crate) averages: bool,
    pub(crate) may_be_continuous: bool,
    /// Whether fixings that are past can count.
    pub(crate) counts_past: bool,
    /// Whether the spot can be a fixing.
    pub(crate) counts_spot: bool,
    /// Whether it needs the price at maturity, given whether it has a strike.
    pub(crate) needs_maturity: fn(bool) -> bool,
    /// Whether it can be written on a price.
    pub(crate) on_price: bool,
    /// Whether it can be written on a short rate.
    pub(crate) on_short_rate: bool,
    /// Whether it is paid by a function of the user's.
    pub(crate) needs_payoff: bool,
}

impl Rules {
    /// A call or put with a strike, on the prices at its fixings. Kinds state how they differ.
    pub(super) const USUAL: Self = Self {
        strike: Use::Required,
        default_strike: None,
        fixings: Use::Required,
        barrier: Use::Optional,
        has_put: true,
        averages: false,
        may_be_continuous: true,
        counts_past: true,
        counts_spot: true,
        needs_maturity: |_| false,
        on_price: true,
        on_short_rate: false,
        needs_payoff: false,
    };
}

/// What a payment is measured in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Price,
    /// A fixed sum, paid or not.
    Cash,
    /// A variance a year.
    Variance,
}

/// The level that a call or put compares with its strike. A call less its put is the level less the
/// strike, and two digitals make 1, so either can be priced from the other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Underlying {
    /// Its mean, and that mean's first and second derivatives as the spot is scaled from 1.
    pub(crate) mean: [f64; 3],
    /// Its value if every price to come is its forward.
    pub(crate) at_forwards: f64,
    /// Whether it is a sum of prices.
    pub(crate) is_sum: bool,
}

impl Underlying {
    /// A sum of prices with this mean, of which `past` does not move with the spot.
    pub(super) fn sum(mean: f64, past: f64) -> Self {
        Self { mean: [mean, mean - past, 0.0], at_forwards: mean, is_sum: true }
    }
}

/// One kind of option, prepared for a problem. Every method is given that same problem.
pub(crate) trait Claim: Send + Sync {
    fn rules(has_barrier: bool) -> Rules
    where
        Self: Sized;

    fn new(problem: &Problem) -> Self
    where
        Self: Sized;

    fn unit(&self) -> Unit;

    /// Whether the payoff grows without bound in the price.
    fn is_unbounded(&self, problem: &Problem) -> bool;

    /// Whether the payoff jumps as a path moves.
    fn is_discontinuous(&self) -> bool {
        false
    }

    /// Whether the payment depends on the average of the fixings.
    fn reads_average(&self) -> bool {
        false
    }

    /// 1 if the payment depends on the highest fixing, and -1 if on the lowest.
    fn reads_extreme(&self) -> Option<f64> {
        None
    }

    /// Whether it reads the paths' integrated variance, and so cannot do without.
    fn needs_integrated_variance(&self) -> bool {
        false
    }

    /// Whether it reads the hidden state, where there is one.
    fn reads_state(&self) -> bool {
        false
    }

    /// Whether its controls follow the whole path, and not just the last price. They must, if it
    /// reads the average.
    fn has_controls_of_path(&self) -> bool {
        self.reads_average()
    }

    /// Whether, with no barrier, it can pay its mean over all of the Brownian motion, on paths that
    /// have only a [clock](Paths::clock).
    fn is_known_given_clock(&self) -> bool {
        false
    }

    /// The weight of each date in the sum of the Brownian motion that is best integrated out. The
    /// weights from any date on may not have a negative sum.
    /// With one, [`pay`](Self::pay) must take conditional paths too, and pay on them through the
    /// workspace's `conditional`, which allows for any barrier.
    fn direction(&self, _problem: &Problem) -> Option<Vec<f64>> {
        None
    }

    /// The strongest control that it can have, short of its own answer.
    fn strongest_control(&self, problem: &Problem) -> Control {
        controls::strongest_on_prices(problem)
    }

    /// The variates of a control.
    fn variates(&self, problem: &Problem, wanted: Wanted<'_>) -> Vec<Variate> {
        controls::forwards(problem, wanted)
    }

    /// Its lower bound, if its strongest control is that.
    fn bound(&self, _problem: &Problem, _wanted: Wanted<'_>) -> Option<Bound> {
        None
    }

    /// The level that it compares with the strike, if the mean of that is known.
    fn underlying(&self, _problem: &Problem) -> Option<Underlying> {
        None
    }

    /// Whether it can [`differentiate`](Self::differentiate), if it has a direction.
    fn is_differentiable(&self, problem: &Problem) -> bool {
        self.underlying(problem).is_some()
    }

    /// Does the work that all strikes share, after the workspace has taken the paths.
    fn prepare(&self, _problem: &Problem, _paths: &Paths, _space: &mut Workspace) {}

    /// The payment of each path, or on conditional paths its mean over the undrawn normal.
    /// `sign` is 1 for a call and -1 for a put.
    fn pay(&self, paths: &Paths, space: &mut Workspace, sign: f64, strike: f64, out: &mut [f64]);

    /// Right after [`pay`](Self::pay) on conditional paths with no barrier, the first and second
    /// derivatives of that `payment` as the spot is scaled from 1.
    fn differentiate(
        &self,
        _paths: &Paths,
        _space: &mut Workspace,
        _payoff: Shape,
        _payment: &[f64],
        _out: [&mut [f64]; 2],
    ) {
    }

    /// What it is a call or a put on, if the reference engines know that.
    fn observable(&self) -> Option<Observable> {
        None
    }

    /// The exact mean payment at each strike, where one is known.
    fn references(&self, problem: &Problem) -> Vec<Option<f64>> {
        vec![None; problem.strikes().len()]
    }
}

/// One thread's scratch space, for any problem with as many dates.
pub(crate) struct Workspace {
    pub(crate) averages: Averages,
    pub(super) conditional: Conditional,
    pub(super) envelope: Envelope,
    pub(super) extremes: Extremes,
    pub(super) root: Root,
    /// Three columns, for what [`Claim::prepare`] boils a path down to.
    pub(super) level: Block,
    pub(crate) watch: Watch,
}

impl Workspace {
    /// `uniforms` is the number that the extremes between dates take.
    pub(crate) fn new(dates: usize, uniforms: usize, width: usize) -> Self {
        Self {
            averages: Averages::new(dates, width),
            conditional: Conditional::new(width),
            envelope: Envelope::new(width),
            extremes: Extremes::new(uniforms, width),
            root: Root::new(width),
            level: Block::new(3, width),
            watch: Watch::new(uniforms, width),
        }
    }

    /// The payment of a call or put on the prepared level.
    pub(super) fn pay_on_level(&self, sign: f64, strike: f64, out: &mut [f64]) {
        let payoff = Shape { sign, strike, digital: false };
        lanes!(mut out, level = self.level[0] => *out = payoff.pay(level));
    }
}
