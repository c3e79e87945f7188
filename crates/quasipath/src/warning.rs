//! Reasons to doubt a result, each with a code that scripts can rely on.

use std::fmt::{self, Display};

use serde::Serialize;

use crate::named::named_enum;

named_enum! {
    /// What a [`Warning`] is about. A code keeps its name and its meaning in every release, though
    /// the sentence may improve.
    WarningCode {
        /// A key has no use here, and was ignored.
        IgnoredKey = "ignored-key",
        /// The spot is at or beyond a barrier that does not watch it.
        BarrierReached = "barrier-reached",
        /// A barrier has no fixings, and is watched at maturity only.
        BarrierUnwatched = "barrier-unwatched",
        /// A rate, a volatility or a variance is so large that it was most likely typed in percent.
        Percentage = "percentage",
        /// The one past price looks like the number of past fixings.
        CountAsPrice = "count-as-price",
        /// A list of prices looks as if it was typed with decimal commas.
        DecimalComma = "decimal-comma",
        /// A past price or a forward is far from the spot.
        FarFromSpot = "far-from-spot",
        /// A time is so long that it was most likely not meant in years.
        NotInYears = "not-in-years",
        /// A lookback's fixings are a count, which leaves out the spot.
        SpotLeftOut = "spot-left-out",
        /// The Greek `theta` or `rho` is by the model's parameter of that name.
        GreekByParameter = "greek-by-parameter",
        /// Some of a key's values were ignored, such as the nodes of a curve that are past.
        IgnoredValues = "ignored-values",
        /// The bias from reading continuous fixings on a grid is not small against the standard error.
        GridBias = "grid-bias",
        /// The payoff has no finite variance.
        InfiniteVariance = "infinite-variance",
        /// Paths too rare for the sample to hold carry part of the price.
        RarePaths = "rare-paths",
        /// The price is too far from its reference for chance, and the scheme is not exact.
        MeasuredBias = "measured-bias",
        /// The scheme's estimated bias is not small against the standard error.
        EstimatedBias = "estimated-bias",
        /// The scheme has a bias of unknown size.
        UnknownBias = "unknown-bias",
        /// Too few paths fall near a jump of the payoff for the replicates to show its error.
        UnseenDiscontinuity = "unseen-discontinuity",
        /// A Greek does not exist at a strike.
        NoSuchGreek = "no-such-greek",
        /// The step of a Greek's difference, and not sampling, makes most of its wide interval.
        GreekTruncation = "greek-truncation",
        /// A price is outside the bounds that rule out arbitrage.
        OutOfBounds = "out-of-bounds",
        /// The run, or the engine of a reference price, stopped before it met `sampling.tolerance`.
        ToleranceNotMet = "tolerance-not-met",
        /// The replicates are too few to judge their tails.
        FewReplicates = "few-replicates",
        /// The replicates are too skewed for Student's interval.
        SkewedReplicates = "skewed-replicates",
        /// A few replicates make up most of the variance.
        HeavyTailedReplicates = "heavy-tailed-replicates",
        /// The baseline has too few paths for the tails of the payoff.
        ShortBaseline = "short-baseline",
        /// The point set is not balanced at this number of points.
        UnbalancedPoints = "unbalanced-points",
        /// The critical values of `fit` do not hold for these points.
        PointsNotRandom = "points-not-random",
        /// The work in a checkpoint was done again.
        CheckpointRedone = "checkpoint-redone",
        /// A checkpoint did not tell how its later methods were resolved, so they were chosen anew.
        MethodsChosenAnew = "methods-chosen-anew",
        /// `sampling.reference` asks for a reference price, but no engine takes the option.
        NoReference = "no-reference",
        /// The reference that `sampling.reference` asks for is less precise than the price.
        CoarseReference = "coarse-reference",
    }
}

/// A reason to doubt a result, or a key that was ignored. It displays as its sentence.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Warning {
    code: WarningCode,
    key: Option<String>,
    method: Option<usize>,
    message: String,
}

impl Warning {
    pub(crate) fn new(code: WarningCode, message: impl Display) -> Self {
        Self { code, key: None, method: None, message: message.to_string() }
    }

    /// Says that `key` is ignored, and why.
    pub(crate) fn ignored(key: impl Into<String>, reason: impl Display) -> Self {
        let key = key.into();
        Self::new(WarningCode::IgnoredKey, format!("{key} is ignored: {reason}")).at(key)
    }

    pub(crate) fn at(self, key: impl Into<String>) -> Self {
        Self { key: Some(key.into()), ..self }
    }

    /// Gives it to the method at this index. The sentence names the method if there are several.
    pub(crate) fn in_method(self, index: usize, methods: usize) -> Self {
        let number = index + 1;
        let message =
            if methods == 1 { self.message } else { format!("method {number}: {}", self.message) };
        Self { method: Some(number), message, ..self }
    }

    pub(crate) fn ignores(&self, key: &str) -> bool {
        self.code == WarningCode::IgnoredKey && self.key() == Some(key)
    }

    /// What it is about.
    pub fn code(&self) -> WarningCode {
        self.code
    }

    /// The key of the study to look at, such as `"option.barrier"`, if there is one.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    /// The number of the method that it concerns, from 1, unless it concerns the whole study.
    pub fn method(&self) -> Option<usize> {
        self.method
    }

    /// The sentence for a reader.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl From<rqmc::Caution> for Warning {
    fn from(caution: rqmc::Caution) -> Self {
        let (code, key) = match caution {
            rqmc::Caution::FewReplicates { .. } => (WarningCode::FewReplicates, "replicates"),
            rqmc::Caution::Skewed { .. } => (WarningCode::SkewedReplicates, "replicates"),
            rqmc::Caution::ShortBaseline { .. } => (WarningCode::ShortBaseline, "baseline_paths"),
            _ => (WarningCode::HeavyTailedReplicates, "replicates"),
        };
        Self::new(code, caution).at(format!("sampling.{key}"))
    }
}

/// The sentence of each warning.
pub(crate) fn sentences(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(Warning::to_string).collect()
}
