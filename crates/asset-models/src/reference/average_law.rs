//! The joint law of an arithmetic average A and the logarithm Y of the geometric one.
//!
//! With w = a + iu on a line with a > 0, and integrals over u > 0,
//!
//! ```text
//! E[g; Y > y]       = (1/pi) integral of Re(e^(-w y) E[g e^(w Y)] / w)
//! E[g delta(Y - y)] = (1/pi) integral of Re(e^(-w y) E[g e^(w Y)])
//! ```
//!
//! They are found by Filon's method, as those of [`fourier`](super::fourier) are. The line is fitted
//! only as far as some y needs: once a panel holds many turns of the wave, the rest of the line
//! follows from integrating by parts.

use std::array::from_fn;
use std::f64::consts::FRAC_1_PI;
use std::fmt;
use std::sync::OnceLock;

use path_builders::TimeGrid;

use super::average_powers::{AveragePowers, Group, MAX_POWER};
use super::legendre::{self, Bundle, Series, TERMS};
use crate::Model;
use crate::complex::{Complex, exp};

/// The line is cut into stretches whose ends have this ratio, up to 1e16 times the first.
const WIDENING: f64 = 2.5;
const STRETCHES: usize = 40;
/// A panel is halved, so many times at most, until its error is below this or is rounding noise.
const HALVINGS: u32 = 3;
const PANEL_ERROR: f64 = 1e-14;
/// The line is cut where every integrand times the height is below this.
const NEGLIGIBLE: f64 = 1e-15;
/// Half the angle through which the wave must turn on a panel, for integration by parts to end the line.
const MANY_TURNS: f64 = 150.0;
/// A chance with a larger error is of no use.
const USELESS: f64 = 1e-9;

/// Two tails, then each power's density, then each density's derivative.
const INTEGRANDS: usize = 2 + 2 * (MAX_POWER + 1);

/// A value, and an estimate of its error.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Inexact {
    /// The value.
    pub value: f64,
    /// The estimate.
    pub error: f64,
}

impl Inexact {
    /// With these values of its fields.
    pub const fn new(value: f64, error: f64) -> Self {
        Self { value, error }
    }
}

/// What the law gives at one y.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Section {
    /// P(Y > y).
    pub chance: Inexact,
    /// `E[A; Y > y]`.
    pub average: Inexact,
    /// `E[A^p delta(Y - y)]` for each p up to the highest power, with A taken by its groups.
    pub densities: [Inexact; MAX_POWER + 1],
    /// Their derivatives by y.
    pub slopes: [Inexact; MAX_POWER + 1],
}

/// See [`Model::average_law`].
pub struct AverageLaw {
    powers: AveragePowers,
    /// The real part of w.
    line: f64,
    /// Roughly Y's standard deviation. Densities are integrated in this unit.
    unit: f64,
    /// ln E e^(line Y), less the drift's part, by which the integrands are divided.
    size: f64,
    stretches: [OnceLock<Vec<Panel>>; STRETCHES],
}

struct Panel {
    middle: f64,
    radius: f64,
    /// The rate of rotation that was taken out of the series.
    frequency: f64,
    series: Bundle,
    tails: [f64; INTEGRANDS],
    /// Whether all of the line above it can be left out.
    ends_decay: bool,
}

impl Model {
    /// The joint law of A, the sum of `shares` times e^X at the dates, and Y, the sum of `weights`
    /// times X. Each list sums to 1, and they are 0 at the same dates.
    ///
    /// It gives powers of A up to the third, but beyond the first only those that have a
    /// finite variance. `None` if Y is not random, or the model has no transform or too heavy a tail.
    #[doc(hidden)]
    pub fn average_law(
        &self,
        dates: &TimeGrid,
        [weights, shares]: [&[f64]; 2],
    ) -> Option<AverageLaw> {
        /// A line so many standard deviations' reciprocals out keeps errors small on both sides.
        const LINE: f64 = 0.5;
        let end = dates.dates()[weights.iter().rposition(|&weight| weight > 0.0)?];
        let has_variance = |&power: &usize| self.has_moment(2.0 * power as f64, end);
        let highest = (2..=MAX_POWER).rfind(has_variance).unwrap_or(1);
        let transform = self.closed_forms().move_transform()?;
        let powers = AveragePowers::new(transform, dates, [weights, shares], highest);
        let unit = powers.root_time() * (self.expected_variance(end)? / end).sqrt();
        // The exponents of the moves fall in time, so the moment of the first bounds the transform.
        let line = (0..64)
            .map(|halvings| libm::scalbn(LINE / unit, -halvings))
            .take_while(|&line| line.is_finite() && line * unit.max(1.0) > 1e-3)
            .find(|&line| self.has_moment(highest as f64 + 2.0 * line, end))?;
        let size = powers.at(line.into()).cumulant.re;
        let stretches = from_fn(|_| OnceLock::new());
        size.is_finite().then_some(AverageLaw { powers, line, unit, size, stretches })
    }
}

impl AverageLaw {
    /// The highest power of A that it gives.
    pub fn highest_power(&self) -> usize {
        self.powers.highest
    }

    /// The groups that stand in for A in the densities. There are none if A itself is taken.
    pub fn groups(&self) -> &[Group] {
        &self.powers.groups
    }

    /// ln E e^Y.
    pub fn growth(&self) -> f64 {
        self.powers.at(Complex::ONE).cumulant.re + self.powers.drift()
    }

    /// Adds the panels that cover a piece of the line.
    fn fit(&self, low: f64, high: f64, halvings: u32, panels: &mut Vec<Panel>) {
        let (middle, radius, nodes) = (0.5 * (low + high), 0.5 * (high - low), legendre::nodes());
        let points = nodes.map(|t| Complex::new(self.line, middle + radius * t));
        let means = points.map(|w| self.powers.at(w));
        let (first, last) = (means[0].cumulant, means[TERMS - 1].cumulant);
        let rotation = (last.im - first.im) / (nodes[TERMS - 1] - nodes[0]);
        let mut values = [[Complex::ZERO; TERMS]; INTEGRANDS];
        for (node, (&w, mean)) in points.iter().zip(&means).enumerate() {
            let base = exp(mean.cumulant - Complex::new(self.size, rotation * nodes[node]));
            // Where the transform has underflowed, the ratios to it may be anything.
            if base != Complex::ZERO {
                (values[0][node], values[1][node]) = (base / w, base * mean.average / w);
                for (p, power) in mean.powers.iter().enumerate() {
                    values[2 + p][node] = base * power * self.unit;
                    values[3 + MAX_POWER + p][node] = -w * self.unit * values[2 + p][node];
                }
            }
        }
        let series = values.each_ref().map(Series::through);
        let noise = 64.0 * f64::EPSILON * (1.0 + first.l1_norm().max(last.l1_norm()));
        let is_rough = |(series, values): (&Series, &[Complex; TERMS])| {
            let largest = values.iter().map(Complex::l1_norm).fold(0.0, f64::max);
            radius * series.tail() > PANEL_ERROR && series.tail() > noise * largest
        };
        // The derivatives serve only the smallest terms, and need less.
        if halvings < HALVINGS && series.iter().zip(&values).take(3 + MAX_POWER).any(is_rough) {
            self.fit(low, middle, halvings + 1, panels);
            if panels.last().is_some_and(|panel| !panel.ends_decay) {
                self.fit(middle, high, halvings + 1, panels);
            }
            return;
        }
        let ends_decay = values.iter().all(|it| it[TERMS - 1].l1_norm() * high < NEGLIGIBLE);
        let (tails, series) = (series.each_ref().map(Series::tail), Bundle::new(series.iter()));
        panels.push(Panel {
            middle,
            radius,
            frequency: rotation / radius,
            series,
            tails,
            ends_decay,
        });
    }

    fn stretch(&self, index: usize) -> &[Panel] {
        self.stretches[index].get_or_init(|| {
            // No singularity is nearer to the line than 0 is.
            let end = |index: usize| (0..index).fold(self.line, |end, _| end * WIDENING);
            let mut panels = Vec::new();
            self.fit(index.checked_sub(1).map_or(0.0, end), end(index), 0, &mut panels);
            panels
        })
    }

    /// `None` if the integrals cannot be found there.
    pub fn at(&self, y: f64) -> Option<Section> {
        let x = y - self.powers.drift();
        let scale = FRAC_1_PI * libm::exp(self.size - self.line * x);
        let mut sums = [Inexact::default(); INTEGRANDS];
        for panel in (0..STRETCHES).flat_map(|index| self.stretch(index)) {
            let omega = (panel.frequency - x) * panel.radius;
            let by_parts = omega.abs() > MANY_TURNS;
            let (sin, cos) = libm::sincos(panel.middle * x);
            let integrals = match by_parts {
                true => panel.series.against_endless_wave(omega),
                false => panel.series.against_waves([omega; INTEGRANDS].into_iter()),
            };
            // A fast wave averages the error of the fit away, as it does the fit.
            let felt = 2.0 * (8.0 / omega.abs()).min(1.0);
            for ((sum, integral), tail) in sums.iter_mut().zip(integrals).zip(panel.tails) {
                let integral = integral * (scale * panel.radius);
                sum.value += integral.re * cos + integral.im * sin;
                sum.error += scale * panel.radius * felt * tail
                    + 8.0 * f64::EPSILON * (1.0 + self.size.abs()) * integral.l1_norm();
            }
            if !(0.0..USELESS).contains(&sums[1].error) {
                return None;
            }
            if by_parts || panel.ends_decay {
                let over = |at: usize, unit: f64| Inexact {
                    value: sums[at].value / unit,
                    error: (sums[at].error + scale * NEGLIGIBLE) / unit,
                };
                return Some(Section {
                    chance: over(0, 1.0),
                    average: over(1, 1.0),
                    densities: from_fn(|p| over(2 + p, self.unit)),
                    slopes: from_fn(|p| over(3 + MAX_POWER + p, self.unit * self.unit)),
                });
            }
        }
        None
    }
}

impl fmt::Debug for AverageLaw {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("AverageLaw").field("line", &self.line).finish_non_exhaustive()
    }
}
