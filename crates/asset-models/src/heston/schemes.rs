//! The schemes of the Heston model: a variance step, a rule for the integral and a drift each.

use super::drift::{self, Builder};
use super::{Heston, sampler};
use crate::Exactness::{self, Approximate, Exact, Martingale};
use crate::Scheme;
use crate::cir::defaults::MATCHED_PACE;
use crate::cir::defaults::Resolution::{self, Steps, Terms, TermsAndOptions};
use crate::cir::integral::quadrature::{conditional_mean, left_point, trapezoid};
use crate::cir::integral::{expansion, hybrid, inversion, matched, smith};
use crate::cir::parts::Parts;
use crate::cir::variance::exact::{bessel_counted, direct, poisson_counted};
use crate::cir::variance::{euler, fastq, qb2exp, qbnc1, qe};
use crate::scheme::SchemeEntry;

impl Scheme {
    /// Heston: the integral by inverting its transform, given both ends of the step.
    pub const BROADIE_KAYA: Self = Self("broadie-kaya");
    /// Heston: the same with both ends replaced by one mean, so that its law can be tabulated.
    pub const SMITH: Self = Self("smith");
    /// Heston: a gamma variable with the integral's mean and variance.
    pub const GAMMA_APPROXIMATION: Self = Self("gamma-approximation");
    /// Heston: an inverse Gaussian variable with the integral's mean and variance.
    pub const INVERSE_GAUSSIAN: Self = Self("inverse-gaussian");
    /// Heston: Choi and Kwok's series for the integral, given the transition's Poisson count.
    pub const POISSON_GAMMA_EXPANSION: Self = Self("poisson-gamma-expansion");
    /// Heston: the integral's mean, given the transition's Poisson count.
    pub const POISSON_TD: Self = Self("poisson-td");
    /// Heston: the exact transition and the trapezoid rule, or drift interpolation.
    pub const BK_I: Self = Self("bk-i");
    /// Heston: the quadratic-exponential step, corrected so that the price is a martingale.
    pub const QE_MARTINGALE: Self = Self("qe-martingale");
}

/// A drift, and how exact it leaves the price.
type Price = (Builder, Exactness);
const EXACT: Price = (drift::implied, Exact);
const IMPLIED: Price = (drift::implied, Approximate);
const COMPENSATED: Price = (drift::compensated, Approximate);
const CORRECTED: Price = (drift::martingale, Martingale);
const LOG_EULER: Price = (drift::noted, Martingale);

/// A row of the table: the scheme, its three parts, and how it is resolved.
macro_rules! row {
    ($scheme:ident, $variance:expr, $integral:expr, $price:expr, $resolution:expr) => {
        SchemeEntry {
            scheme: Scheme::$scheme,
            defaults: |model, wishes, dates| {
                $resolution.defaults(&(&model.variance).into(), wishes, dates)
            },
            build: |model, settings, dates| {
                let parts = Parts { variance: $variance, integral: $integral };
                sampler::build(model, settings, dates, parts, $price)
            },
        }
    };
}

#[rustfmt::skip]
pub(super) const SCHEMES: &[SchemeEntry<Heston>] = &[
    row!(BROADIE_KAYA, direct, inversion::build, EXACT, Resolution::Exact),
    row!(SMITH, direct, smith::build, IMPLIED, Steps(32.0)),
    row!(GAMMA_EXPANSION, bessel_counted, expansion::gamma, IMPLIED, TermsAndOptions(1.25)),
    row!(GAMMA_APPROXIMATION, direct, matched::gamma, IMPLIED, Steps(MATCHED_PACE)),
    row!(INVERSE_GAUSSIAN, direct, matched::inverse_gaussian, IMPLIED, Steps(MATCHED_PACE)),
    row!(POISSON_GAMMA_EXPANSION, poisson_counted, expansion::poisson, IMPLIED, Terms(0.75)),
    row!(POISSON_TD, poisson_counted, conditional_mean, COMPENSATED, Steps(16.0)),
    row!(BK_I, direct, trapezoid, IMPLIED, Steps(16.0)),
    row!(QE, qe::build, trapezoid, IMPLIED, Steps(16.0)),
    row!(QE_MARTINGALE, qe::build, trapezoid, CORRECTED, Steps(16.0)),
    row!(FASTQ, fastq::build, trapezoid, IMPLIED, Steps(16.0)),
    row!(QBNC1, qbnc1::build, trapezoid, IMPLIED, Steps(16.0)),
    row!(QB2EXP, qb2exp::build, trapezoid, IMPLIED, Steps(16.0)),
    row!(EULER, euler::truncated, left_point, LOG_EULER, Steps(128.0)),
    row!(MILSTEIN, euler::milstein, left_point, LOG_EULER, Steps(128.0)),
    row!(HYBRID, direct, hybrid::build, IMPLIED, Resolution::ExactWhereLong),
];
