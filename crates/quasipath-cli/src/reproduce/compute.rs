//! Runs the experiment behind a group of rows.

use std::ops::ControlFlow;

use quasipath::qmc_points::derive_seed;
use quasipath::{Fit, Price, Runner, Sampling, Study};

use super::claim::{Claim, Size, Work};
use super::rule::{Band, Evidence, Quantity};
use crate::failure::Failure;

const REPLICATES: u64 = 32;

/// The paths that a growing run starts with.
const FIRST_PATHS: u64 = 1 << 15;

/// The stated accuracy of the library's Fourier prices.
const FORMULA_ERROR: f64 = 1e-8;

/// The margin of a full run, as a part of the price, where the paper's figure is exact.
const FULL_MARGIN: f64 = 1e-6;

/// The ratio of the two strikes that give a call's slope.
const NUDGE: f64 = 1.0001;

/// The figures of a group's rows, with a study that gives them again.
pub(super) struct Outcome {
    pub(super) rows: Vec<Evidence>,
    pub(super) study: Option<Study>,
    pub(super) paths: Option<u64>,
}

pub(super) struct Laboratory<'a> {
    pub(super) size: Size,
    pub(super) seed: u64,
    /// The chance that a figure falls outside its margin.
    pub(super) chance: f64,
    /// Called many times a second.
    pub(super) tick: &'a dyn Fn(),
}

impl Laboratory<'_> {
    /// Computes rows that share a subject and their work, on a random stream of this number.
    pub(super) fn compute(&self, claims: &[&Claim], stream: u64) -> Result<Outcome, Failure> {
        let Claim { subject, work, .. } = claims[0];
        let mut strikes: Vec<f64> = claims.iter().flat_map(|claim| strikes(claim)).collect();
        strikes.sort_by(f64::total_cmp);
        strikes.dedup();
        let mut study =
            Study::new(subject.model.clone(), subject.contract.clone().strikes(strikes))
                .seed(derive_seed(self.seed, stream) >> 12);
        if let Some(market) = subject.market {
            study = study.market(market);
        }
        let sampling = Sampling::new().confidence(1.0 - self.chance).baseline_paths(0);
        let sized = |paths| sampling.replicates(REPLICATES).points(paths / REPLICATES);
        match *work {
            Work::Value(value) => {
                let exact = Band::new(value, 1e-12 * value);
                let rows = claims.iter().map(|claim| self.evidence(claim, exact)).collect();
                Ok(Outcome { rows, study: None, paths: None })
            }
            Work::Formula(ref method) => {
                let study = study.method(method.clone()).sampling(sized(REPLICATES));
                Ok(Outcome { paths: None, ..self.price(claims, &study)? })
            }
            Work::Vrf { ref method, replicates, baseline_paths } => {
                let sampling = sampling.replicates(replicates).baseline_paths(baseline_paths);
                self.price(claims, &study.method(method.clone()).sampling(sampling))
            }
            Work::Price { ref method, most_paths } => {
                let (study, mut paths) =
                    (study.method(method.clone()), FIRST_PATHS.min(most_paths));
                // Growth depends on the margins alone, and never on how near a figure comes.
                loop {
                    let outcome = self.price(claims, &study.clone().sampling(sized(paths)))?;
                    let rows = claims.iter().zip(&outcome.rows);
                    let excess =
                        rows.map(|(claim, row)| row.computed.margin() / self.goal(claim, row));
                    let excess = excess.fold(0.0, f64::max);
                    if excess <= 1.0 || paths >= most_paths {
                        return Ok(outcome);
                    }
                    let growth = (excess * excess).clamp(2.0, 32.0) as u64;
                    paths = most_paths.min(paths * growth.next_power_of_two());
                }
            }
            Work::Fit { ref method, paths, published_paths } => {
                let study = study.method(method.clone()).sampling(sized(paths));
                let report = self.runner(&study).fit()?;
                let row = |claim: &&Claim| {
                    let band = self.statistic(claim, &report.results()[0], published_paths)?;
                    Ok(self.evidence(claim, band))
                };
                let rows = claims.iter().map(row).collect::<Result<_, Failure>>()?;
                Ok(Outcome { rows, study: Some(report.study().clone()), paths: Some(paths) })
            }
        }
    }

    fn runner<'a>(&'a self, study: &'a Study) -> Runner<'a> {
        study.runner().progress(|_| {
            (self.tick)();
            ControlFlow::Continue(())
        })
    }

    fn evidence(&self, claim: &Claim, computed: Band) -> Evidence {
        let critical_value = claim.quantity.critical_value(self.chance);
        Evidence {
            quantity: claim.quantity,
            published: claim.published.band(critical_value),
            verified: claim.verified.as_ref().map(|verified| verified.band(critical_value)),
            is_known_wrong: claim.erratum.is_some(),
            computed,
        }
    }

    /// The margin at which a run stops growing: enough to decide or, in full, the paper's.
    fn goal(&self, claim: &Claim, row: &Evidence) -> f64 {
        let is_exact = claim.published.noise == 0.0;
        let least = if is_exact { FULL_MARGIN * row.published.centre.abs() } else { 0.0 };
        let widest = row.widest_margin();
        self.size.pick(widest, widest.min(row.published.margin().max(least)))
    }

    fn price(&self, claims: &[&Claim], study: &Study) -> Result<Outcome, Failure> {
        let report = self.runner(study).run()?;
        let row = |claim: &&Claim| {
            let band = read_price(claim, report.results());
            Ok(self.evidence(claim, band.ok_or_else(|| no_figure(claim))?))
        };
        let rows = claims.iter().map(row).collect::<Result<_, Failure>>()?;
        let paths = report.results().first().map(|price| price.points() * price.replicates());
        Ok(Outcome { rows, study: Some(report.study().clone()), paths })
    }

    fn statistic(&self, claim: &Claim, fit: &Fit, published_paths: f64) -> Result<Band, Failure> {
        let (root, scale) = ((fit.paths() as f64).sqrt(), published_paths.sqrt());
        let (centre, noise) = match (claim.quantity, claim.law) {
            (Quantity::Ks, _) => (fit.ks(), 1.0),
            (Quantity::Cvm, _) => (fit.cvm().sqrt() * scale / root, scale),
            (Quantity::Ad, _) => (fit.ad().unwrap_or(f64::INFINITY).sqrt() * scale / root, scale),
            (_, Some([mean, deviation])) => (mean + fit.mean_t() * deviation / root, deviation),
            _ => return Err(no_figure(claim)),
        };
        Ok(Band::new(centre, claim.quantity.critical_value(self.chance) * noise / root))
    }
}

/// The strikes that a row needs.
fn strikes(claim: &Claim) -> Vec<f64> {
    match (claim.quantity, claim.strike) {
        (Quantity::ControlledBias, Some(strike)) => vec![0.0, strike, strike * NUDGE],
        (_, strike) => strike.into_iter().collect(),
    }
}

fn read_price(claim: &Claim, prices: &[Price]) -> Option<Band> {
    let at = |strike| prices.iter().find(|price| price.strike() == strike);
    let price = at(claim.strike)?;
    let band = |value, interval: [f64; 2], map: &dyn Fn(f64) -> f64| {
        Band::between(map(value), interval.map(map))
    };
    let of_price = |map: &dyn Fn(f64) -> f64| band(price.price(), price.interval(), map);
    let base = claim.base.or(price.reference());
    match claim.quantity {
        Quantity::Formula => base.map(|reference| Band::new(reference, FORMULA_ERROR)),
        Quantity::Vrf => price.vrf().map(|vrf| band(vrf.estimate(), vrf.interval(), &libm::log)),
        Quantity::Bias => base.map(|base| of_price(&|price| price - base)),
        Quantity::PercentBias => base.map(|base| of_price(&|price| 100.0 * (price / base - 1.0))),
        Quantity::ControlledBias => {
            controlled_bias(at(Some(0.0))?, price, at(Some(claim.strike? * NUDGE))?)
        }
        _ => Some(of_price(&|price| price)),
    }
}

/// Choi's control multiplies every forward by mu, the spot over its estimate, and so turns the call
/// C(K) into mu C(K / mu). The `forward` control is a regression, which leaves another bias.
fn controlled_bias(spot: &Price, call: &Price, nudged: &Price) -> Option<Band> {
    let (true_spot, true_call) = (spot.reference()?, call.reference()?);
    let strike_times_slope = (nudged.price() - call.price()) / (NUDGE - 1.0);
    let bias = |(spot, call): (&f64, &f64)| {
        let mu = true_spot / spot;
        mu * call + (1.0 - mu) * strike_times_slope - true_call
    };
    let biases = spot.replicate_means().iter().zip(call.replicate_means()).map(bias);
    let count = call.replicates() as f64;
    let mean = biases.clone().sum::<f64>() / count;
    let squares: f64 = biases.map(|bias| (bias - mean) * (bias - mean)).sum();
    let student = Band::between(call.price(), call.interval()).margin() / call.std_error();
    Some(Band::new(mean, student * (squares / (count * (count - 1.0))).sqrt()))
}

fn no_figure(claim: &Claim) -> Failure {
    Failure::Other(format!("the run for {}, {} gave no figure", claim.case, claim.method))
}
