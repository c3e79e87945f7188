//! How continuous fixings are reached from a grid of dates.
//!
//! On a grid of step h, a price misses the continuous one by a series in powers of h. So the same
//! path is also read at every second date, every fourth and so on, and those payoffs are combined
//! so that the leading terms cancel (Richardson's extrapolation).

use path_builders::TimeGrid;

/// The steps of the coarsest grid. Each stretch between knots takes a multiple of half of them, so
/// that the grid can be halved three times.
pub(crate) const COARSEST_GRID: usize = 16;

/// What a grid gets wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum GridError {
    /// Nothing: the fixings are discrete, or all between the dates is known.
    None,
    /// An average, by the trapezoid rule. The error has even powers of h (Romberg, 1955).
    Average,
    /// The extremes between dates. The error starts at the first power of h, for a price that moves
    /// by jumps alone and for a Brownian bridge in the place of a stochastic volatility.
    Extremes,
}

impl GridError {
    /// The weights of the grids of stride 1, 2, 4, ... that cancel the leading terms.
    pub(super) fn weights(self) -> &'static [f64] {
        match self {
            Self::None => &[1.0],
            Self::Average => &[64.0 / 45.0, -20.0 / 45.0, 1.0 / 45.0],
            Self::Extremes => &[2.0, -1.0],
        }
    }

    /// The weights that give the extrapolated price less the same on half as many steps.
    pub(super) fn difference_weights(self) -> Vec<f64> {
        let weights = self.weights();
        let (own, coarser) = (weights.iter().chain(&[0.0]), [0.0].iter().chain(weights));
        own.zip(coarser).map(|(own, coarser)| own - coarser).collect()
    }

    /// The least factor by which the error that is left falls when the steps are doubled. A smooth
    /// law gives an average 64, but the law of short-dated variance gamma is not smooth.
    pub(crate) fn fall(self) -> f64 {
        match self {
            Self::None => f64::INFINITY,
            Self::Average => 8.0,
            Self::Extremes => 2.5,
        }
    }
}

/// A grid to `maturity` that has a date at each knot, where a curve bends. With no `steps` it has no
/// other dates. With `steps`, a multiple of [`COARSEST_GRID`], it has that many or more, and twice
/// the steps halve each one.
pub(super) fn grid(
    maturity: f64,
    knots: impl Iterator<Item = f64>,
    steps: Option<usize>,
) -> Option<TimeGrid> {
    /// Knots that are closer than this share of the maturity differ by rounding.
    const APART: f64 = 1e-9;
    let mut ends: Vec<f64> =
        knots.filter(|&knot| knot > APART * maturity && knot < (1.0 - APART) * maturity).collect();
    ends.sort_by(f64::total_cmp);
    ends.dedup_by(|later, earlier| *later - *earlier < APART * maturity);
    ends.push(maturity);
    let (mut dates, mut start) = (Vec::new(), 0.0);
    for end in ends {
        let is_long = end - start > 0.5 * maturity;
        let parts = steps.map_or(1, |steps| if is_long { steps } else { steps / 2 });
        if dates.len() + parts > TimeGrid::MAX_DATES {
            return None;
        }
        dates.extend((1..parts).map(|part| start + (end - start) * part as f64 / parts as f64));
        dates.push(end);
        start = end;
    }
    TimeGrid::new(dates).ok()
}
