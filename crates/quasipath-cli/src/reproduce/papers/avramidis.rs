//! Avramidis, L'Ecuyer and Tremblay (2003): variance reduction for a variance-gamma Asian call.

use quasipath::{
    Contract, Control, Estimator, Market, Method, OptionKind, PointSetKind, Randomization,
    VarianceGamma,
};

use super::subjects::SPOT;
use crate::failure::Failure;
use crate::reproduce::claim::{Case, Claim, Quote, Size, Subject, Work};
use crate::reproduce::records::{Record, records};
use crate::reproduce::rule::Quantity;

const FACTORS: &str = include_str!("../data/avramidis-vrf.csv");

const TABLE: &str = "Table 1: variance reduction factors of the Asian call, from 100 replicates. \
                     The paper gives 98% intervals, and has other Sobol' direction numbers.";

const REPLICATES: u64 = 100;

/// A 98% F interval from 100 replicates over its estimate: the geometric mean of its two ends.
const MIDPOINT: f64 = 0.9752;

/// The standard error of the logarithm of a variance from 100 normal replicates.
const LOG_ERROR: f64 = 0.143;

pub(super) fn claims(size: Size) -> Result<Vec<Claim>, Failure> {
    let subject = Subject {
        model: VarianceGamma::new(-0.1436, 0.12136, 0.3)?.into(),
        market: Some(Market::new(SPOT).rate(0.1)),
        contract: Contract::new(OptionKind::Asian, 1.0).fixings(16),
    };
    let claim = |record: Record| {
        let (scheme, points) = (record.text("scheme"), record.number("points")? as u64);
        let method = (Method::new().scheme(subject.model.kind().scheme(scheme)?))
            .estimator(Estimator::Plain)
            .control(Control::None)
            .points(points);
        let (set, method) = if record.get("generator").is_some() {
            let lattice = method.point_set(PointSetKind::Korobov).randomize(Randomization::Shift);
            ("korobov", lattice.generator(record.number("generator")? as u64))
        } else {
            ("sobol", method.point_set(PointSetKind::Sobol).randomize(Randomization::Lms))
        };
        let baseline_paths = size.pick(1 << 16, REPLICATES * points);
        let work = Work::Vrf { method, replicates: REPLICATES, baseline_paths };
        let name = format!("{set}, n = {points}");
        let case = Case { table: TABLE, name, subject: subject.clone(), strike: Some(101.0) };
        Ok(Claim {
            verified: Quote::read(Quantity::Vrf, &record, "verified")?,
            ..case.claim(scheme, Quantity::Vrf, published(&record)?, work)
        })
    };
    records(FACTORS).map(claim).collect()
}

fn published(record: &Record) -> Result<Quote, Failure> {
    let end = |column| Quote::new(Quantity::Vrf, record.text(column), 0.0);
    let (low, high) = (end("low")?, end("high")?);
    Ok(Quote {
        text: format!("{} to {}", low.text, high.text),
        centre: (low.centre + high.centre) / 2.0 - libm::log(MIDPOINT),
        rounding: (low.rounding + high.rounding) / 2.0,
        noise: LOG_ERROR,
    })
}
