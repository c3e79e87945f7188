//! Fourier inversion along a vertical line, by Filon's method: one fit serves every strike.
//!
//! The line is cut into panels that widen geometrically. On each, the transform loses its mean
//! rate of rotation and is fitted by a polynomial, whose integral against any strike's wave is
//! exact. So the work grows with the logarithm of the range, however slowly the transform decays.

use std::array::from_fn;
use std::f64::consts::FRAC_1_PI;

use super::legendre::{self, Bundle, LANES, Series, TERMS};
use crate::complex::{Complex, abs, exp};

/// The ratio of a panel's ends. A pole at 0 then leaves coefficients that fall as 4.4^-n.
const WIDENING: f64 = 2.5;
/// A panel with a larger error is halved.
const PANEL_ERROR: f64 = 2e-14;
/// The line is cut where the integrand times the height falls below this.
const NEGLIGIBLE: f64 = 1e-14;
/// It is also cut at this height, and at this phase, beyond which rounding hides the rotation.
const MAX_HEIGHT: f64 = 1e30;
const MAX_PHASE: f64 = 1e14;
/// The most panels that are tried.
const MAX_FITS: usize = 400;

/// ln E e^(z Y), with an imaginary part that is continuous in z.
pub(super) type Cumulant<'a> = dyn Fn(Complex) -> Complex + Send + Sync + 'a;

/// The integral of e^(cumulant(z) - (z - Re z) x) kernel(z) / (2 pi i) up a line, for any x.
pub(super) struct Inversion {
    panels: Vec<Panel>,
    /// The series of each [`LANES`] panels.
    bundles: Vec<Bundle>,
}

struct Panel {
    middle: f64,
    radius: f64,
    /// The rate of rotation that was taken out of the series.
    frequency: f64,
    series: Series,
    /// The integrand's size at the last node, and the cumulant's largest.
    last_size: f64,
    exponent: f64,
    /// Roughly the integral of the integrand's size.
    mass: f64,
}

impl Panel {
    fn fit(integrand: &Integrand<'_>, low: f64, high: f64) -> Self {
        let (middle, radius, nodes) = (0.5 * (low + high), 0.5 * (high - low), legendre::nodes());
        let points = nodes.map(|t| Complex::new(integrand.line, middle + radius * t));
        let exponents = points.map(integrand.cumulant);
        let (first, last) = (exponents[0], exponents[TERMS - 1]);
        let rotation = (last.im - first.im) / (nodes[TERMS - 1] - nodes[0]);
        let values: [Complex; TERMS] = from_fn(|j| {
            exp(exponents[j] - Complex::new(0.0, rotation * nodes[j]))
                * (integrand.kernel)(points[j])
        });
        Self {
            middle,
            radius,
            frequency: rotation / radius,
            series: Series::through(&values),
            last_size: abs(values[TERMS - 1]),
            exponent: first.l1_norm().max(last.l1_norm()),
            mass: values.iter().map(Complex::l1_norm).sum::<f64>() * 2.0 * radius / TERMS as f64,
        }
    }

    fn error(&self) -> f64 {
        self.radius * self.series.tail()
    }

    /// Whether halving would not help: the error is small, or is rounding noise, which shows in
    /// its not having fallen from that of the panel that was halved to give this one.
    fn is_resolved(&self, earlier_error: f64) -> bool {
        let (error, rounding) = (self.error(), f64::EPSILON * (1.0 + self.exponent) * self.mass);
        let stalled = error < 1e4 * rounding && error > 0.1 * earlier_error;
        error <= PANEL_ERROR.max(4.0 * rounding) || stalled
    }

    /// Whether all of the line above this panel can be left out.
    fn ends_decay(&self) -> bool {
        self.last_size * (self.middle + self.radius) < NEGLIGIBLE
    }
}

/// What is integrated, and where.
pub(super) struct Integrand<'a> {
    pub(super) cumulant: &'a Cumulant<'a>,
    /// The payoff's transform. Its poles are at 0 or 1.
    pub(super) kernel: fn(Complex) -> Complex,
    /// The real part of z, between 0 and 1.
    pub(super) line: f64,
}

impl Inversion {
    /// `None` if the integrand is not finite or cannot be resolved.
    pub(super) fn new(integrand: &Integrand<'_>) -> Option<Self> {
        let mut panels: Vec<Panel> = Vec::new();
        // No singularity is nearer than 0 or 1.
        let mut reach = integrand.line.min(1.0 - integrand.line);
        let mut pending = vec![(0.0, reach, f64::INFINITY)];
        for _ in 0..MAX_FITS {
            let (low, high, earlier_error) = pending.pop().unwrap_or_else(|| {
                let low = reach;
                reach *= WIDENING;
                (low, reach, f64::INFINITY)
            });
            let panel = Panel::fit(integrand, low, high);
            if !panel.error().is_finite() {
                return None;
            }
            if !panel.is_resolved(earlier_error) {
                let (middle, error) = (panel.middle, panel.error());
                pending.extend([(middle, high, error), (low, middle, error)]);
                continue;
            }
            let is_last = panel.ends_decay() || high > MAX_HEIGHT || panel.exponent > MAX_PHASE;
            panels.push(panel);
            if is_last {
                let bundle = |panels: &[Panel]| Bundle::new(panels.iter().map(|it| &it.series));
                return Some(Self { bundles: panels.chunks(LANES).map(bundle).collect(), panels });
            }
        }
        None
    }

    /// The integral at x, and an estimate of its error.
    pub(super) fn at(&self, x: f64) -> (f64, f64) {
        let (mut sum, mut error) = (0.0, 0.0);
        let omega = |panel: &Panel| (panel.frequency - x) * panel.radius;
        for (panels, bundle) in self.panels.chunks(LANES).zip(&self.bundles) {
            let integrals = bundle.against_waves(panels.iter().map(omega));
            for (panel, integral) in panels.iter().zip(integrals) {
                let (sin, cos) = libm::sincos(panel.middle * x);
                sum += panel.radius * (integral.re * cos + integral.im * sin);
                // A fast wave averages the error of the fit away, as it does the fit.
                error += panel.error() * (8.0 / omega(panel).abs()).min(1.0);
            }
        }
        // The rest of the line is bounded by integrating by parts.
        error += match self.panels.last() {
            Some(last) if !last.ends_decay() => 2.0 * last.last_size / (last.frequency - x).abs(),
            _ => NEGLIGIBLE,
        };
        (sum * FRAC_1_PI, error * FRAC_1_PI)
    }
}
