//! Seeded random contracts, with every key, against the simulator. The two share no code beyond the
//! reading of the contract.

use quasipath::qmc_points::derive_seed;
use quasipath::{Draft, Study};
use serde_json::{Value, json};

use crate::SIGMAS;

struct Dice {
    seed: u64,
    throws: u64,
}

impl Dice {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.throws += 1;
        low + (high - low) * (derive_seed(self.seed, self.throws) >> 11) as f64
            / (1u64 << 53) as f64
    }

    fn chance(&mut self, of: f64) -> bool {
        self.between(0.0, 1.0) < of
    }

    fn pick<T: Clone>(&mut self, from: &[T]) -> T {
        from[self.between(0.0, from.len() as f64) as usize].clone()
    }

    fn list(&mut self, count: usize, low: f64, high: f64) -> Vec<f64> {
        (0..count).map(|_| self.between(low, high)).collect()
    }

    /// A number, or a curve that bends before `years`.
    fn curve(&mut self, years: f64, low: f64, high: f64) -> Value {
        let values = self.list(2, low, high);
        let curve = json!({"times": [0.4 * years, 0.9 * years], "values": values});
        if self.chance(0.5) { curve } else { json!(values[0]) }
    }

    fn model(&mut self, years: f64, may_have_state: bool) -> Value {
        let [kappa, rho] = [self.between(0.5, 4.0), self.between(-0.8, 0.3)];
        let [now, later] = [self.between(0.15, 0.35), self.between(0.15, 0.35)];
        let noise = self.between(0.1, 0.6);
        let models = [
            json!({"kind": "black-scholes", "sigma": self.curve(years, 0.25, 0.35)}),
            json!({"kind": "variance-gamma", "theta": 0.3 * rho, "sigma": now, "nu": 0.2 * noise * years.min(2.0)}),
            json!({"kind": "heston", "v0": now * now, "kappa": kappa, "theta": later * later, "sigma": noise, "rho": rho}),
            json!({"kind": "ousv", "sigma0": now, "kappa": kappa, "theta": later, "xi": 0.5 * noise, "rho": rho}),
        ];
        self.pick(&models[..if may_have_state { 4 } else { 2 }])
    }
}

const SPOT: f64 = 50.0;

const KINDS: [&str; 9] = [
    "asian",
    "digital",
    "barrier",
    "touch",
    "digital barrier",
    "last of an average",
    "lookback",
    "floating",
    "average-strike",
];

fn contract(seed: u64) -> Value {
    let dice = &mut Dice { seed, throws: 0 };
    let (name, years) =
        (KINDS[seed as usize % KINDS.len()], dice.pick(&[0.01, 0.25, 1.0, 3.0, 10.0]));
    let spread = (0.25 * f64::sqrt(years)).min(0.5);
    let near = |dice: &mut Dice, count, low: f64, high: f64| -> Vec<f64> {
        dice.list(count, low, high).iter().map(|it| SPOT * libm::exp(spread * it)).collect()
    };

    let count = dice.pick(&[2, 3, 5, 8]);
    let place = |(index, shift): (usize, f64)| years * (index as f64 + shift) / count as f64;
    let mut times = Vec::from_iter(dice.list(count, 0.6, 1.0).into_iter().enumerate().map(place));
    if dice.chance(0.6) {
        times[count - 1] = years;
    }
    if dice.chance(0.3) {
        times.insert(0, 0.0);
    }
    let past = dice.pick(&[0, 0, 2]);
    let mut option = json!({
        "kind": name, "right": dice.pick(&["call", "put"]), "maturity": years, "fixings": times,
        "strike": near(dice, 2, -0.4, 0.4), "payment": years + dice.pick(&[0.0, 0.3]),
        "past_fixings": near(dice, past, -0.45, 0.45),
    });
    let mut weights = dice.list(past + times.len(), 0.2, 1.0);
    match name {
        "touch" => (option["kind"], option["strike"]) = (json!("digital"), Value::Null),
        "floating" => (option["kind"], option["strike"]) = (json!("lookback"), Value::Null),
        "average-strike" => option["strike"] = Value::Null,
        "digital barrier" | "last of an average" => {
            option["kind"] = json!(if name == "digital barrier" { "digital" } else { "asian" });
            weights[past..past + times.len() - 1].fill(0.0);
            option["weights"] = json!(weights);
        }
        _ => {}
    }
    if ["asian", "digital", "average-strike"].contains(&name) {
        weights[past] *= dice.pick(&[0.0, 1.0, 1.0]);
        option["weights"] = json!(dice.chance(0.6).then_some(weights));
        if past > 0 && dice.chance(0.5) {
            option["past_average"] = option["past_fixings"].take()[0].take();
            option["past_count"] = json!(past);
        }
    }
    if ["barrier", "touch", "digital barrier", "last of an average"].contains(&name) {
        let [low, high] = [near(dice, 1, -1.2, -0.35)[0], near(dice, 1, 0.35, 1.2)[0]];
        let sides =
            [("down-and", json!(low)), ("up-and", json!(high)), ("double", json!([low, high]))];
        let (side, levels) = dice.pick(&sides);
        option["barrier_kind"] = json!(format!("{side}-{}", dice.pick(&["in", "out"])));
        (option["barrier"], option["rebate"]) = (levels, json!(dice.pick(&[0.0, 0.4])));
    }

    let mut market = json!({"spot": SPOT, "rate": dice.curve(years, -0.01, 0.05)});
    match dice.chance(0.3) {
        true => {
            market["forwards"] =
                json!({"times": [0.3 * years, years], "values": near(dice, 2, -0.2, 0.2)})
        }
        false => market["dividend"] = dice.curve(years, 0.0, 0.04),
    }
    json!({"seed": seed, "market": market, "model": dice.model(years, name != "average-strike"), "option": option})
}

fn study(tables: &Value, changes: &[String]) -> Study {
    let draft =
        changes.iter().try_fold(Draft::parse(&tables.to_string()).unwrap(), |it, to| it.set(to));
    draft.and_then(|draft| draft.study()).unwrap_or_else(|error| panic!("{tables}: {error}"))
}

fn agree(seeds: std::ops::Range<u64>, points: u64, tolerance: f64) {
    for tables in seeds.map(contract) {
        let unit = if tables["option"]["kind"] == "digital" { 1.0 } else { SPOT };
        let sizes = [format!("sampling.points={points}"), "sampling.baseline_paths=0".to_owned()];
        let run = study(&tables, &[&sizes[..], &["sampling.reference=false".to_owned()]].concat());
        let exact =
            study(&tables, &[format!("sampling.tolerance={:e}", tolerance * unit)]).reference();
        let (run, exact) =
            (run.run().unwrap(), exact.unwrap_or_else(|it| panic!("{tables}: {it}")));
        for (price, exact) in run.results().iter().zip(exact.results()) {
            let (off, noise) = ((price.price() - exact.reference()).abs(), price.std_error());
            let case = format!("{tables}: {exact:?}, against {} +- {noise:e}", price.price());
            assert!(exact.error() <= 10.0 * tolerance * unit && noise <= 3e-3 * unit, "{case}");
            // No path of the sample may reach a payment that is rarer than this.
            let unseen = unit / (price.points() * price.replicates()) as f64;
            let unseen = if price.price() < 100.0 * unseen { unseen } else { 0.0 };
            assert!(off <= exact.error() + SIGMAS * noise + unseen + 1e-10 * unit, "{case}");
        }
    }
}

#[test]
fn the_engines_agree_with_the_simulator() {
    agree(0..72, 1024, 1e-4);
}

#[test]
#[ignore = "takes minutes"]
fn the_engines_agree_with_the_simulator_at_length() {
    agree(72..432, 4096, 2e-5);
}
