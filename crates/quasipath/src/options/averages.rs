//! The prices and averages of a block of paths, which payoffs and controls share.
//!
//! On conditional paths each is a mean over the undrawn normal z.

use asset_models::Paths;
use batch_math::{Block, exp, lanes, ln, normal_cdf, normal_pdf};

pub(crate) struct Averages {
    /// The price at each date.
    pub(super) prices: Block,
    columns: Block,
    /// What an option's own controls read: the last log price at z = 0, its loading, and one more.
    pub(super) marks: Block,
}

impl Averages {
    pub(super) fn new(dates: usize, width: usize) -> Self {
        Self {
            prices: Block::new(dates, width),
            columns: Block::new(3, width),
            marks: Block::new(3, width),
        }
    }

    /// Takes the paths, whose leading dates are averaged with these weights.
    pub(super) fn update(&mut self, paths: &Paths, log_forwards: &[f64], weights: &[f64]) {
        self.update_from(paths.log_price(), paths.loadings(), log_forwards, weights);
    }

    pub(super) fn update_from(
        &mut self,
        log_price: &Block,
        loadings: Option<&Block>,
        log_forwards: &[f64],
        weights: &[f64],
    ) {
        self.columns.as_mut_slice().fill(0.0);
        let [sum, log_sum, spread] = self.columns.split();
        for (i, &log_forward) in log_forwards.iter().enumerate() {
            let (x, price) = (&log_price[i], &mut self.prices[i]);
            let w = weights.get(i).copied().unwrap_or(0.0);
            match loadings {
                None if w == 0.0 => lanes!(mut price, x => *price = exp(log_forward + x)),
                Some(loadings) if w == 0.0 => lanes!(mut price, x, b = loadings[i] => {
                    *price = exp((0.5 * b).mul_add(b, log_forward + x));
                }),
                None => lanes!(mut price, mut sum, mut log_sum, x => {
                    *price = exp(log_forward + x);
                    *sum = w.mul_add(*price, *sum);
                    *log_sum = w.mul_add(log_forward + x, *log_sum);
                }),
                Some(loadings) => {
                    lanes!(mut price, mut sum, mut log_sum, mut spread, x, b = loadings[i] => {
                        *price = exp((0.5 * b).mul_add(b, log_forward + x));
                        *sum = w.mul_add(*price, *sum);
                        *log_sum = w.mul_add(log_forward + x, *log_sum);
                        *spread = w.mul_add(b, *spread);
                    })
                }
            }
        }
        let weight = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        lanes!(mut total = self.columns.as_mut_slice() => *total /= weight);
    }

    /// The arithmetic average of the future fixings.
    pub(super) fn arithmetic(&self) -> &[f64] {
        &self.columns[0]
    }

    /// The logarithm of their geometric average is this, plus z times `spread`.
    pub(super) fn log_geometric(&self) -> &[f64] {
        &self.columns[1]
    }

    pub(super) fn spread(&self) -> &[f64] {
        &self.columns[2]
    }

    pub(super) fn last_price(&self) -> &[f64] {
        &self.prices[self.prices.columns() - 1]
    }

    /// e^`offset` times the geometric average to the `power`.
    pub(super) fn geometric(&self, offset: f64, power: f64) -> Lognormal<'_> {
        Lognormal { centre: self.log_geometric(), spread: self.spread(), offset, power }
    }
}

/// A level whose logarithm is `offset` plus `power` times (`centre` + `spread` z).
#[derive(Clone, Copy)]
pub(super) struct Lognormal<'a> {
    pub(super) centre: &'a [f64],
    pub(super) spread: &'a [f64],
    pub(super) offset: f64,
    pub(super) power: f64,
}

impl Lognormal<'_> {
    /// The mean of a payoff on it.
    pub(super) fn pay(self, payoff: Shape, out: &mut [f64]) {
        let (Self { offset, power, .. }, Shape { sign, strike, digital }) = (self, payoff);
        let log_strike = ln(strike.max(0.0));
        lanes!(mut out, centre = self.centre, spread = self.spread => {
            let (centre, spread) = (power.mul_add(centre, offset), power * spread);
            let depth = depth(sign * (centre - log_strike), spread);
            let chance = normal_cdf(depth);
            let asset = exp((0.5 * spread).mul_add(spread, centre)) * normal_cdf(sign.mul_add(spread, depth));
            *out = if digital { chance } else { sign * strike.mul_add(-chance, asset) };
        });
    }

    /// The derivative of the mean of a vanilla payoff, as the level is scaled from 1.
    pub(super) fn slope(self, payoff: Shape, out: &mut [f64]) {
        let (Self { offset, power, .. }, sign, log_strike) =
            (self, payoff.sign, ln(payoff.strike.max(0.0)));
        lanes!(mut out, centre = self.centre, spread = self.spread => {
            let (centre, spread) = (power.mul_add(centre, offset), power * spread);
            let depth = sign.mul_add(spread, depth(sign * (centre - log_strike), spread));
            *out = sign * exp((0.5 * spread).mul_add(spread, centre)) * normal_cdf(depth);
        });
    }

    /// The first and second derivatives of that mean, if the level goes as the scale to `exponent`.
    pub(super) fn differentiate(
        self,
        payoff: Shape,
        exponent: f64,
        [first, second]: [&mut [f64]; 2],
    ) {
        self.slope(payoff, first);
        let (Self { offset, power, .. }, strike, log_strike) =
            (self, payoff.strike, ln(payoff.strike.max(0.0)));
        lanes!(mut first, mut second, centre = self.centre, spread = self.spread => {
            let (gain, spread) = (power.mul_add(centre, offset) - log_strike, power * spread);
            let density = if spread > 0.0 { normal_pdf(gain / spread) / spread } else { 0.0 };
            *first *= exponent;
            *second = (exponent - 1.0).mul_add(*first, exponent * exponent * strike * density);
        });
    }

    /// Its mean, its loading on z, and the z at which it meets the strike.
    pub(super) fn describe(self, payoff: Shape, [mean, loading, root]: [&mut [f64]; 3]) {
        let (Self { offset, power, .. }, sign, log_strike) =
            (self, payoff.sign, ln(payoff.strike.max(0.0)));
        lanes!(mut mean, mut loading, mut root, centre = self.centre, spread = self.spread => {
            let centre = power.mul_add(centre, offset);
            *loading = power * spread;
            *mean = exp((0.5 * *loading).mul_add(*loading, centre));
            *root = -sign * depth(sign * (centre - log_strike), *loading);
        });
    }
}

/// How many standard deviations a logarithmic `gain` is in the money.
#[inline(always)]
pub(super) fn depth(gain: f64, spread: f64) -> f64 {
    let settled = if gain > 0.0 { f64::INFINITY } else { f64::NEG_INFINITY };
    if spread > 0.0 { gain / spread } else { settled }
}

/// A call or put, vanilla or digital.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    /// 1 for a call and -1 for a put.
    pub(super) sign: f64,
    pub(super) strike: f64,
    pub(super) digital: bool,
}

impl Shape {
    /// The part of the payment that does not depend on the level.
    pub(super) fn cash(self) -> f64 {
        if self.digital { 1.0 } else { -self.sign * self.strike }
    }

    #[inline(always)]
    pub(super) fn pay(self, level: f64) -> f64 {
        let gain = self.sign * (level - self.strike);
        let payment = if self.digital && gain > 0.0 { 1.0 } else { gain };
        // Written so that a NaN does not pass for a path out of the money.
        if gain <= 0.0 { 0.0 } else { payment }
    }
}
