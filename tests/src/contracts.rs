//! Seeded random contracts on a path, in random markets and models, from a day to 30 years.

use std::fmt;

use quasipath::qmc_points::derive_seed;

/// The kinds of option that are drawn, in turn.
pub const KINDS: [&str; 7] = [
    "barrier",
    "lookback",
    "average-strike",
    "digital",
    "asian",
    "variance-swap",
    "geometric-asian",
];

/// A built-in study and changes to it, which [`Display`](fmt::Display) writes.
pub struct Case {
    /// The name of the built-in study.
    pub example: &'static str,
    /// A change that names a cheap scheme with a clock.
    pub scheme: &'static str,
    /// The rough standard deviation of the last log price.
    pub spread: f64,
    /// The size of the option's payments.
    pub unit: f64,
    changes: Vec<String>,
    times: Vec<f64>,
    maturity: f64,
    draws: Draws,
}

struct Draws {
    seed: u64,
    count: u64,
}

impl Draws {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.count += 1;
        low + (high - low) * derive_seed(self.seed, self.count) as f64 / u64::MAX as f64
    }

    fn log_between(&mut self, low: f64, high: f64) -> f64 {
        low * libm::pow(high / low, self.between(0.0, 1.0))
    }

    fn chance(&mut self, chance: f64) -> bool {
        self.between(0.0, 1.0) < chance
    }

    fn index(&mut self, count: usize) -> usize {
        (self.between(0.0, count as f64) as usize).min(count - 1)
    }
}

impl Case {
    /// A spot of 100, with a random market, model and dates.
    pub fn setting(seed: u64) -> Self {
        let mut draws = Draws { seed, count: 0 };
        let maturity = draws.log_between(1.0 / 365.0, 30.0);
        let sigma = draws.log_between(0.05, 0.6).min(0.8 / maturity.sqrt());
        let (rho, kappa) = (draws.between(-0.9, 0.3), draws.log_between(0.5, 6.0));
        let (start, noise) = (draws.between(0.7, 1.3) * sigma, draws.between(0.1, 1.0));
        let (example, scheme, model) = match draws.index(4) {
            0 => ("black-scholes-asian", "method.scheme=exact", vec![("sigma", sigma)]),
            1 => {
                let nu = (maturity * draws.log_between(0.02, 1.0)).min(0.6);
                let model = vec![("sigma", sigma), ("nu", nu), ("theta", 0.5 * rho * sigma)];
                ("vg-asian", "method.scheme=bgbs-b", model)
            }
            2 => {
                let levels = [
                    ("v0", start * start),
                    ("theta", sigma * sigma),
                    ("sigma", 3.0 * noise * sigma),
                ];
                let model = [&levels[..], &[("kappa", kappa), ("rho", rho)]].concat();
                ("heston-asian", "method.scheme=qe; method.steps=1", model)
            }
            _ => {
                let levels = [("sigma0", start), ("theta", sigma), ("xi", 0.7 * noise * sigma)];
                let model = [&levels[..], &[("kappa", kappa), ("rho", rho)]].concat();
                ("ousv-asian", "method.scheme=kl; method.steps=1; method.terms=0", model)
            }
        };
        let mut changes =
            Vec::from_iter(model.iter().map(|(name, it)| format!("model.{name}={it}")));
        let mut rate = || draws.between(-0.01, 0.08) / maturity.sqrt().max(1.0);
        changes.push(format!("market.rate={}; market.dividend={}", rate(), rate()));
        changes.push(format!("seed={seed}; market.spot=100; option.maturity={maturity}"));
        let (count, is_even) = (draws.log_between(2.0, 25.0) as usize, draws.chance(0.5));
        let mut time = |at: usize| {
            let early = if is_even || at == count { 0.0 } else { draws.between(0.0, 0.8) };
            maturity * ((at as f64 - early) / count as f64)
        };
        let times = (1..=count).map(&mut time).collect();
        let spread = sigma * maturity.sqrt();
        Self { example, scheme, spread, unit: 100.0 * spread, changes, times, maturity, draws }
    }

    /// A contract of one of the [`KINDS`], with every feature now and then.
    pub fn any(seed: u64) -> Self {
        let (kind, mut case) = (KINDS[seed as usize % KINDS.len()], Self::setting(seed));
        if case.draws.chance(0.3) {
            let (times, rate) =
                ([0.3 * case.maturity, case.maturity], 0.1 * case.spread / case.maturity);
            case.changes
                .push(format!("market.rate={{times = {times:?}, values = {:?}}}", [-rate, rate]));
        }
        if kind != "variance-swap" && case.draws.chance(0.2) {
            case.times.pop();
        }
        case.with_option(kind, true)
    }

    /// An Asian or a digital on the average, with no barrier, and struck as far as the wings.
    pub fn average(seed: u64) -> Self {
        let mut case = Self::setting(seed);
        if case.draws.chance(0.15) {
            let count = case.draws.log_between(17.0, 120.0).floor();
            case.times =
                (1..=count as u32).map(|at| case.maturity * (f64::from(at) / count)).collect();
        }
        case = case.with_option("asian", true);
        case.changes.retain(|change| !change.starts_with("option.barrier"));
        if case.draws.chance(0.25) {
            let strike = case.level(-2.5, 2.5);
            case.changes.push(format!("option.strike={strike}"));
        }
        if case.draws.chance(0.2) {
            case.changes.push("option.kind=digital".into());
            case.unit = 1.0;
        }
        case
    }

    /// An option of this kind. Only if it `may_be_seasoned` has it a past, weights, or the spot as a fixing.
    #[must_use]
    pub fn with_option(mut self, kind: &str, may_be_seasoned: bool) -> Self {
        let (is_swap, is_put) = (kind == "variance-swap", self.draws.chance(0.5));
        let may_be_seasoned = may_be_seasoned && !is_swap;
        let strike = self.level(-1.2, 1.2).to_string();
        let (strike, unit) = match kind {
            "variance-swap" => ("0".into(), self.spread * self.spread / self.maturity),
            "average-strike" => ("null".into(), self.unit),
            "lookback" if self.draws.chance(0.4) => ("null".into(), self.unit),
            "digital" => (if self.draws.chance(0.5) { "null".into() } else { strike }, 1.0),
            _ => (strike, self.unit),
        };
        self.unit = unit;
        let right = if is_put && !is_swap { "put" } else { "call" };
        self.changes
            .push(format!("option.kind={kind}; option.right={right}; option.strike={strike}"));

        if may_be_seasoned && self.draws.chance(0.25) {
            self.times.insert(0, 0.0);
        }
        self.changes.push(format!("option.fixings={:?}", self.times));
        let past = if may_be_seasoned { self.draws.index(6).saturating_sub(3) } else { 0 };
        if past > 0 {
            let prices = Vec::from_iter((0..past).map(|_| self.level(-0.4, 0.4)));
            self.changes.push(format!("option.past_fixings={prices:?}"));
        }
        let averages = !["barrier", "lookback"].contains(&kind);
        if may_be_seasoned && averages && self.draws.chance(0.4) {
            let mut weights =
                Vec::from_iter((0..past + self.times.len()).map(|_| self.draws.index(3)));
            weights[past] += 1;
            self.changes.push(format!("option.weights={weights:?}"));
        }
        let is_optional = ["lookback", "average-strike", "variance-swap"].contains(&kind);
        if !is_optional || self.draws.chance(0.4) {
            self.add_barrier();
        }
        self
    }

    /// Whether the option has one.
    pub fn has_barrier(&self) -> bool {
        self.changes.iter().any(|change| change.starts_with("option.barrier"))
    }

    /// The price, delta and gamma by a reference engine, if there is a quick one, each with a bound on its error.
    /// The Greeks are fourth-order differences, whose error is taken to be what second-order ones have.
    pub fn reference_with_greeks(&self) -> Option<[(f64, f64); 3]> {
        // With a hidden state, so many digits take the engines seconds.
        if !["black-scholes-asian", "vg-asian"].contains(&self.example) {
            return None;
        }
        let step = 2.0 * self.spread;
        let at = |steps: f64| {
            let keys = format!(
                "market.spot={}; sampling.tolerance={}",
                100.0 + steps * step,
                3e-8 * self.unit
            );
            let report =
                crate::study(self.example, &format!("{self}; {keys}")).ok()?.reference().ok()?;
            let found = &report.results()[0];
            (found.error() < 1e-7 * self.unit).then(|| (found.reference(), found.error()))
        };
        let points = [at(-2.0)?, at(-1.0)?, at(0.0)?, at(1.0)?, at(2.0)?];
        let ([far_down, down, price, up, far_up], error) =
            (points.map(|it| it.0), points.iter().fold(0.0, |most, it| it.1.max(most)));
        let extrapolated = |short: f64, long: f64, noise: f64| {
            (short + (short - long) / 3.0, (short - long).abs() / 3.0 + noise)
        };
        let square = step * step;
        Some([
            points[2],
            extrapolated(
                (up - down) / (2.0 * step),
                (far_up - far_down) / (4.0 * step),
                2.0 * error / step,
            ),
            extrapolated(
                (up + down - 2.0 * price) / square,
                (far_up + far_down - 2.0 * price) / (4.0 * square),
                6.0 * error / square,
            ),
        ])
    }

    fn add_barrier(&mut self) {
        let (low, high) = (self.level(-1.8, -0.3), self.level(0.3, 1.8));
        let (side, levels) = match self.draws.index(3) {
            0 => ("down-and", low.to_string()),
            1 => ("up-and", high.to_string()),
            _ => ("double", format!("[{low}, {high}]")),
        };
        let knock = if self.draws.chance(0.5) { "in" } else { "out" };
        let rebate = if self.draws.chance(0.3) { 0.3 * self.unit } else { 0.0 };
        self.changes.push(format!(
            "option.barrier={levels}; option.barrier_kind={side}-{knock}; option.rebate={rebate}"
        ));
    }

    /// A price between so many standard deviations from the spot.
    fn level(&mut self, low: f64, high: f64) -> f64 {
        100.0 * libm::exp(self.spread * self.draws.between(low, high))
    }
}

impl fmt::Display for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.changes.join("; "))
    }
}
