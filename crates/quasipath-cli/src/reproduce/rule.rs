//! The rule that marks a row. docs/validation.md states it in words.

use std::f64::consts::{PI, SQRT_2};

use quasipath::inverse_dists::{Law, Normal};
use serde::Serialize;

/// The chance that sampling error alone marks any row of a paper as differing.
pub(super) const FALSE_ALARM: f64 = 0.01;

/// What a row measures.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Quantity {
    /// A closed-form or Fourier price.
    Formula,
    Price,
    /// A price less the true one.
    Bias,
    /// The same in percent, which the paper prints without its sign.
    PercentBias,
    /// A bias after Choi's control, which scales every forward until their mean is right.
    ControlledBias,
    Vrf,
    /// The mean of a square-root process at maturity, by its formula.
    ExactMean,
    /// Its standard deviation, likewise.
    ExactDeviation,
    SampleMean,
    Ks,
    Cvm,
    Ad,
}

impl Quantity {
    /// To the scale on which errors add. The root of a quadratic statistic is a distance between
    /// two laws, so by the triangle inequality sampling moves it no more than under a perfect fit.
    pub(super) fn scale(self, value: f64) -> f64 {
        match self {
            Self::Vrf => libm::log(value),
            Self::Cvm | Self::Ad => value.sqrt(),
            _ => value,
        }
    }

    pub(super) fn unscale(self, scaled: f64) -> f64 {
        match self {
            Self::Vrf => libm::exp(scaled),
            Self::Ks => scaled.max(0.0),
            Self::Cvm | Self::Ad => scaled.max(0.0) * scaled.abs(),
            _ => scaled,
        }
    }

    /// The units of noise that sampling exceeds with this small chance.
    pub(super) fn critical_value(self, chance: f64) -> f64 {
        let normal = |chance: f64| Normal.upper_quantile(chance / 2.0);
        // The tail of a sum of weighted squares is that of its first term, times a constant.
        match self {
            Self::Ks => (libm::log(2.0 / chance) / 2.0).sqrt(),
            Self::Cvm => normal(chance / SQRT_2) / PI,
            Self::Ad => normal(chance / 3.0_f64.sqrt()) / SQRT_2,
            _ => normal(chance),
        }
    }

    /// The widest margin with which a run can confirm a figure: twice the paper's own, or a small
    /// part of the figure.
    pub(super) fn widest_margin(self, published: Band, truth: Band) -> f64 {
        let part = match self {
            Self::Bias | Self::PercentBias | Self::ControlledBias => 0.2,
            Self::Ks | Self::Cvm | Self::Ad => 0.2,
            Self::Vrf => 0.0,
            _ => 0.001,
        };
        (2.0 * published.margin()).max(part * truth.centre.abs())
    }
}

/// A figure with its margins, on its quantity's scale.
#[derive(Clone, Copy, Debug)]
pub(super) struct Band {
    pub(super) centre: f64,
    pub(super) below: f64,
    pub(super) above: f64,
    /// A bound and no random error, so it adds to the margins in full.
    pub(super) rounding: f64,
}

impl Band {
    pub(super) fn new(centre: f64, margin: f64) -> Self {
        Self { centre, below: margin, above: margin, rounding: 0.0 }
    }

    pub(super) fn between(centre: f64, [low, high]: [f64; 2]) -> Self {
        Self { centre, below: centre - low, above: high - centre, rounding: 0.0 }
    }

    pub(super) fn margin(self) -> f64 {
        (self.below + self.above) / 2.0 + self.rounding
    }

    /// How far it lies above an independent figure, in units of their joint margin.
    pub(super) fn gap(self, other: Self) -> f64 {
        let (own, others) = match self.centre.total_cmp(&other.centre) {
            std::cmp::Ordering::Equal => return 0.0,
            std::cmp::Ordering::Greater => (self.below, other.above),
            std::cmp::Ordering::Less => (self.above, other.below),
        };
        (self.centre - other.centre) / (libm::hypot(own, others) + self.rounding + other.rounding)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Verdict {
    Agrees,
    /// A variance reduction factor above the published one.
    Exceeds,
    /// Agrees with the verified figure, and excludes a published one that is known to be wrong.
    PaperWrong,
    /// No difference shows, but the run is too small to confirm the figure.
    Undecided,
    Differs,
}

/// The figures of one row.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    pub(super) quantity: Quantity,
    pub(super) published: Band,
    /// From an independent computation.
    pub(super) verified: Option<Band>,
    pub(super) is_known_wrong: bool,
    pub(super) computed: Band,
}

impl Evidence {
    /// The published figure, with the computed sign if the paper prints none.
    fn published(&self) -> Band {
        let Self { published, computed, .. } = *self;
        match self.quantity {
            Quantity::PercentBias => {
                Band { centre: published.centre.copysign(computed.centre), ..published }
            }
            _ => published,
        }
    }

    /// The figures that the computed one must match, the foremost first.
    fn targets(&self) -> impl Iterator<Item = Band> {
        (!self.is_known_wrong).then(|| self.published()).into_iter().chain(self.verified)
    }

    /// The largest gap to a target. Beyond 1 in size, they differ.
    pub(super) fn gap(&self) -> f64 {
        let gaps = self.targets().map(|target| self.computed.gap(target));
        gaps.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    }

    /// The widest computed margin that is not [`Verdict::Undecided`].
    pub(super) fn widest_margin(&self) -> f64 {
        let truth = self.targets().next().unwrap_or(self.published);
        let widest = self.quantity.widest_margin(self.published, truth);
        if self.is_known_wrong {
            widest.min((truth.centre.abs() - self.published.centre.abs()).abs() / 2.0)
        } else {
            widest
        }
    }

    pub(super) fn verdict(&self) -> Verdict {
        let (computed, is_vrf) = (self.computed, self.quantity == Quantity::Vrf);
        if self.published.centre.is_infinite() || computed.centre.is_infinite() {
            // One path at zero makes the statistic infinite, and a sample may miss a rare one.
            return match (self.published.centre.is_infinite(), computed.centre.is_infinite()) {
                (true, true) => Verdict::Agrees,
                (true, false) => Verdict::Undecided,
                _ => Verdict::Differs,
            };
        }
        let matches = |gap: f64| gap >= -1.0 && (gap <= 1.0 || is_vrf);
        if !self.targets().all(|target| matches(computed.gap(target))) {
            Verdict::Differs
        } else if is_vrf && computed.gap(self.published) > 1.0 {
            Verdict::Exceeds
        } else if computed.margin() > self.widest_margin() {
            Verdict::Undecided
        } else if !self.is_known_wrong {
            Verdict::Agrees
        } else if computed.gap(Band::new(self.published().centre, 0.0)).abs() > 1.0 {
            Verdict::PaperWrong
        } else {
            Verdict::Undecided
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Quantity::*, Verdict::*, *};

    fn row(quantity: Quantity, published: [f64; 2], computed: [f64; 2]) -> Evidence {
        let [published, computed] = [published, computed].map(|[x, margin]| Band::new(x, margin));
        Evidence { quantity, published, verified: None, is_known_wrong: false, computed }
    }

    #[test]
    fn margins_add_in_squares() {
        assert_eq!(row(Bias, [1.0, 0.3], [1.49, 0.4]).verdict(), Agrees);
        assert_eq!(row(Bias, [1.0, 0.3], [1.51, 0.4]).verdict(), Differs);
        assert_eq!(row(Bias, [1.0, 0.3], [0.49, 0.4]).verdict(), Differs);
        assert_eq!(row(Bias, [1.0, 0.3], [f64::NAN, 0.4]).verdict(), Differs);
    }

    #[test]
    fn rounding_adds_in_full() {
        let published = Band { rounding: 0.5, ..Band::new(1000.0, 0.0) };
        let verdict = |x| Evidence { published, ..row(Price, [0.0; 2], [x, 0.2]) }.verdict();
        assert_eq!([verdict(1000.69), verdict(1000.71)], [Agrees, Differs]);
    }

    #[test]
    fn a_wide_run_can_refute_but_not_confirm() {
        assert_eq!(row(Bias, [1.0, 0.01], [1.0, 0.19]).verdict(), Agrees);
        assert_eq!(row(Bias, [1.0, 0.01], [1.0, 0.21]).verdict(), Undecided);
        assert_eq!(row(Bias, [1.0, 0.01], [2.0, 0.21]).verdict(), Differs);
        assert_eq!(row(Price, [10.0, 0.0001], [10.0, 0.02]).verdict(), Undecided);
    }

    #[test]
    fn only_a_factor_can_exceed_and_only_a_percentage_lacks_a_sign() {
        assert_eq!(row(Vrf, [3.0, 0.3], [4.0, 0.4]).verdict(), Exceeds);
        assert_eq!(row(Vrf, [3.0, 0.3], [2.0, 0.4]).verdict(), Differs);
        assert_eq!(row(PercentBias, [2.0, 0.1], [-2.0, 0.1]).verdict(), Agrees);
        assert_eq!(row(Bias, [2.0, 0.1], [-2.0, 0.1]).verdict(), Differs);
    }

    #[test]
    fn a_verified_figure_must_be_matched_too() {
        let verdict = |is_known_wrong, verified, computed| {
            let verified = Some(Band::new(verified, 0.01));
            Evidence { verified, is_known_wrong, ..row(PercentBias, [2.0, 0.5], computed) }
                .verdict()
        };
        assert_eq!(verdict(false, 2.0, [-2.0, 0.1]), Differs);
        assert_eq!(verdict(true, 3.0, [3.0, 0.1]), PaperWrong);
        assert_eq!(verdict(true, 3.0, [2.0, 0.1]), Differs);
        assert_eq!(verdict(true, 3.0, [3.0, 0.9]), Undecided);
    }

    #[test]
    fn an_infinite_statistic_needs_a_path_at_zero() {
        let (infinite, finite) = ([f64::INFINITY, 2.0], [1.0, 2.0]);
        assert_eq!(row(Ad, infinite, infinite).verdict(), Agrees);
        assert_eq!(row(Ad, infinite, finite).verdict(), Undecided);
        assert_eq!(row(Ad, finite, infinite).verdict(), Differs);
    }

    #[test]
    fn critical_values_match_the_limiting_laws() {
        // The 99.9% points of the normal, Kolmogorov, Cramér-von Mises and Anderson-Darling laws.
        for (quantity, point) in [(Bias, 3.291), (Ks, 1.9495), (Cvm, 1.1679), (Ad, 5.969)] {
            let ratio = quantity.critical_value(0.001) / quantity.scale(point);
            assert!((ratio - 1.0).abs() < 0.005, "{quantity:?}: {ratio}");
        }
    }
}
