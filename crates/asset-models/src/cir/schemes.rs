//! The schemes of the CIR model. A path is the logarithm of the discount factor.

use batch_math::lanes;
use path_builders::TimeGrid;

use super::defaults::Resolution::{self, Steps, TermsAndOptions};
use super::engine::Engine;
use super::integral::{expansion, laplace, quadrature};
use super::parts::{Parts, Plan};
use super::variance::{euler, exact, fastq, qb2exp, qbnc1, qe};
use super::{Cir, calm};
use crate::scheme::{Built, SchemeEntry};
use crate::{Design, Discretization, Exactness, Kernel, Sampler, Scheme};

impl Scheme {
    /// CIR: the exact transition as a Poisson count and a gamma variable.
    pub const NCI: Self = Self("nci");
    /// CIR and Heston: Glasserman and Kim's series for the integral.
    pub const GAMMA_EXPANSION: Self = Self("gamma-expansion");
    /// CIR and Heston: Andersen's quadratic-exponential step.
    pub const QE: Self = Self("qe");
    /// CIR and Heston: Scott's shrunk square, for 4 kappa theta >= sigma^2.
    pub const FASTQ: Self = Self("fastq");
    /// CIR and Heston: Scott's step with a power law and a chi-square near zero.
    pub const QBNC1: Self = Self("qbnc1");
    /// CIR and Heston: Scott's step with a power law and two exponentials near zero.
    pub const QB2EXP: Self = Self("qb2exp");
    /// CIR: Euler steps about the exact mean, stopped at zero.
    pub const EULER_ABSORBING: Self = Self("euler-absorbing");
    /// CIR and Heston: Milstein steps with full truncation.
    pub const MILSTEIN: Self = Self("milstein");
}

/// A row of the table: the scheme, its variance step, its rule, and how it is resolved.
macro_rules! row {
    ($scheme:ident, $variance:expr, $integral:expr, $resolution:expr) => {
        SchemeEntry {
            scheme: Scheme::$scheme,
            defaults: |model, wishes, dates| $resolution.defaults(&model.into(), wishes, dates),
            build: |model, settings, dates| {
                let parts = Parts { variance: $variance, integral: $integral };
                build(model, settings, dates, parts, $resolution)
            },
        }
    };
}

pub(super) const SCHEMES: &[SchemeEntry<Cir>] = &[
    row!(EXACT, exact::direct, laplace::given_ends, Resolution::Exact),
    row!(NCI, exact::poisson_counted, laplace::given_count, Resolution::ExactInSequence),
    row!(GAMMA_EXPANSION, exact::bessel_counted, expansion::gamma, TermsAndOptions(1.25)),
    row!(QE, qe::build, quadrature::trapezoid, Steps(16.0)),
    row!(FASTQ, fastq::build, quadrature::trapezoid, Steps(16.0)),
    row!(QBNC1, qbnc1::build, quadrature::trapezoid, Steps(16.0)),
    row!(QB2EXP, qb2exp::build, quadrature::trapezoid, Steps(16.0)),
    row!(EULER, euler::truncated, quadrature::trapezoid, Steps(128.0)),
    row!(EULER_ABSORBING, euler::absorbing, quadrature::trapezoid, Steps(128.0)),
    row!(MILSTEIN, euler::milstein, quadrature::trapezoid, Steps(128.0)),
];

struct Discounting {
    engine: Engine,
    exactness: Exactness,
}

fn build(
    model: &Cir,
    settings: &Discretization,
    dates: &TimeGrid,
    parts: Parts,
    resolution: Resolution,
) -> Built {
    let engine = Engine::new(Plan::new("rate", model.into(), settings, dates)?, parts)?;
    let is_exact = resolution.is_exact() || calm::applies(&model.into(), dates.end());
    let exactness = if is_exact { Exactness::Exact } else { Exactness::Approximate };
    Ok(Box::new(Discounting { engine, exactness }))
}

impl Sampler for Discounting {
    fn design(&self) -> Design {
        self.engine.design(0.2).with_exactness(self.exactness)
    }

    fn kernel(&self, width: usize) -> Box<dyn Kernel + '_> {
        Box::new(self.engine.kernel(width, |_, date, integral, out| {
            lanes!(mut drift = out.drift[date], integral => *drift -= integral);
        }))
    }
}
