//! How far the log price X can go, but for a given chance.
//!
//! e^(a X) is a submartingale for a >= 1 and for a <= 0, so by Doob's inequality the chance that
//! a X ever exceeds a x is at most e^(K(a) - a x), where K is the cumulant function at the end. The
//! best order a gives the reach. With a - 1 in the place of a in the last term, the same bounds the
//! mean of e^X on those paths.

use crate::transform::Transform;

/// The logarithms of the least and greatest distance of an order from [0, 1].
const ORDERS: [f64; 2] = [-16.0, 40.0];
/// These narrow the logarithm of the order to 0.004. Any order gives a true bound.
const SECTIONS: usize = 20;

/// The dates, evenly spread, that stand for all as the start of a stretch.
const STARTS: usize = 6;

/// The least value found by golden sections, of a function that falls, rises and may end infinite.
fn least(function: impl Fn(f64) -> f64) -> f64 {
    let golden = 0.5 * (5f64.sqrt() - 1.0);
    let at = |place: f64| (place, function(libm::exp(place)));
    let [mut low, mut high] = ORDERS;
    let (mut left, mut right) = (at(high - golden * (high - low)), at(low + golden * (high - low)));
    for _ in 0..SECTIONS {
        if left.1 <= right.1 {
            (high, right) = (right.0, left);
            left = at(high - golden * (high - low));
        } else {
            (low, left) = (left.0, right);
            right = at(low + golden * (high - low));
        }
    }
    left.1.min(right.1)
}

/// The reaches, all positive and perhaps infinite, over some dates.
pub(crate) struct Tails<'a> {
    transform: &'a Transform,
    times: &'a [f64],
    chance: f64,
}

impl<'a> Tails<'a> {
    pub(crate) fn new(transform: &'a Transform, times: &'a [f64], chance: f64) -> Self {
        Self { transform, times, chance }
    }

    fn end(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    fn cumulant(&self, order: f64, span: [f64; 2]) -> f64 {
        self.transform.cumulant(order.into(), span).map_or(f64::INFINITY, |it| it.re.max(0.0))
    }

    /// Upward if `side` is 1, and downward if it is -1.
    fn reach(&self, side: f64, span: [f64; 2], chance: f64) -> f64 {
        let (rarity, nearest) = (-libm::log(chance), side.max(0.0));
        let reach =
            least(|gap| (self.cumulant(nearest + side * gap, span) + rarity) / (nearest + gap));
        // K(1) = 0, whatever higher moments there are.
        if side > 0.0 { reach.min(rarity) } else { reach }
    }

    /// That of the whole path.
    pub(crate) fn of_path(&self, side: f64) -> f64 {
        self.reach(side, [0.0, self.end()], self.chance)
    }

    /// That of the path from any date on. A later start can reach further, since by then the
    /// volatility may be high; and some start will do better than a given one.
    pub(crate) fn of_stretch(&self, side: f64) -> f64 {
        let starts = self.times.len().min(STARTS);
        let reach = |start: usize| {
            let from =
                (start * self.times.len() / starts).checked_sub(1).map_or(0.0, |it| self.times[it]);
            self.reach(side, [from, self.end()], self.chance / starts as f64)
        };
        // Without a stochastic volatility the first start reaches furthest.
        (0..if self.transform.volatility().is_some() { starts } else { 1 })
            .map(reach)
            .fold(0.0, f64::max)
    }

    /// The height above which paths hold no more than the chance, as a share of the forward.
    pub(crate) fn of_forward(&self) -> f64 {
        let rarity = -libm::log(self.chance);
        least(|gap| (self.cumulant(1.0 + gap, [0.0, self.end()]) + rarity) / gap)
    }

    /// That of any one step. A stochastic volatility is tried with the longest step first and last.
    pub(crate) fn of_step(&self, side: f64) -> f64 {
        let chance = self.chance / self.times.len() as f64;
        let clock = |time| match (&self.transform.levy, self.transform.volatility()) {
            (Some(levy), None) => levy.clock(time),
            _ => time,
        };
        let length = |[from, to]: [f64; 2]| clock(to) - clock(from);
        let steps = self.times.windows(2).map(|pair| [pair[0], pair[1]]);
        let longest = steps.fold([0.0, self.times[0]], |longest, step| {
            if length(step) > length(longest) { step } else { longest }
        });
        if self.transform.volatility().is_none() {
            return self.reach(side, longest, chance);
        }
        let (length, end) = (length(longest), self.end());
        self.reach(side, [0.0, length], chance).max(self.reach(side, [end - length, end], chance))
    }
}
