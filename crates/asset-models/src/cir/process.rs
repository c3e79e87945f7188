//! The square-root process in the form that schemes use, and the moments of one step.

use path_builders::decay_integral;

use super::Cir;

/// dx = (`inflow` - `reversion` x) dt + `sigma` sqrt(x) dW.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Process {
    pub(crate) start: f64,
    /// kappa theta.
    pub(crate) inflow: f64,
    /// k = kappa + lambda, of either sign.
    pub(crate) reversion: f64,
    pub(crate) sigma: f64,
}

/// A step of length `h` from x ends at `scale` times a noncentral chi-square variable, whose mean
/// is (`decay` x + `gain`) / `scale`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transition {
    pub(crate) h: f64,
    pub(crate) decay: f64,
    pub(crate) gain: f64,
    pub(crate) scale: f64,
}

impl Transition {
    #[inline(always)]
    pub(crate) fn mean(&self, x: f64) -> f64 {
        self.decay.mul_add(x, self.gain)
    }

    #[inline(always)]
    pub(crate) fn variance(&self, x: f64) -> f64 {
        4.0 * self.scale * self.decay.mul_add(x, 0.5 * self.gain)
    }
}

impl From<&Cir> for Process {
    fn from(&Cir { x0, kappa, theta, sigma, lambda }: &Cir) -> Self {
        Self { start: x0, inflow: kappa * theta, reversion: kappa + lambda, sigma }
    }
}

impl Process {
    /// delta, the degrees of freedom.
    pub(crate) fn dof(&self) -> f64 {
        4.0 * self.inflow / (self.sigma * self.sigma)
    }

    pub(crate) fn transition(&self, h: f64) -> Transition {
        let g = decay_integral(self.reversion, h);
        let (decay, scale) = (libm::exp(-self.reversion * h), 0.25 * self.sigma * self.sigma * g);
        Transition { h, decay, gain: self.inflow * g, scale }
    }

    /// The mean of the integral from 0 to `time`.
    pub(crate) fn mean_integral(&self, time: f64) -> f64 {
        self.start * self.convolution(time, &[1, 0])
            + self.inflow * self.convolution(time, &[1, 0, 0])
    }

    /// Roughly the standard deviation of that integral over its mean.
    pub(crate) fn roughness(&self, time: f64) -> f64 {
        self.sigma * decay_integral(self.reversion, time) / self.mean_integral(time).sqrt()
    }

    /// The convolution at `time` of the functions e^(-j k t), for each j of the sorted `multiples`.
    ///
    /// It is a divided difference of the exponential, and every moment of the process is one.
    pub(crate) fn convolution(&self, time: f64, multiples: &[u8]) -> f64 {
        const TERMS: usize = 30;
        let (order, x) = (multiples.len() - 1, -self.reversion * time);
        let (first, last) = (f64::from(multiples[0]), f64::from(multiples[order]));
        let leading = (1..=order).map(|n| time / n as f64).product::<f64>();
        if first == last {
            return leading * libm::exp(first * x);
        }
        if x.abs() > 1.0 {
            let [early, late] =
                [&multiples[..order], &multiples[1..]].map(|part| self.convolution(time, part));
            return (early - late) / (self.reversion * (last - first));
        }
        // Its Taylor coefficients are the complete symmetric polynomials in the exponents.
        let mut symmetric = [0.0; TERMS];
        symmetric[0] = 1.0;
        for &j in multiples {
            (1..TERMS).for_each(|n| symmetric[n] += f64::from(j) * x * symmetric[n - 1]);
        }
        let terms = symmetric.iter().enumerate().rev();
        leading * terms.fold(0.0, |tail, (n, term)| term + tail / (order + n + 1) as f64)
    }
}
