//! Options on the average of a lognormal price, as block integrands.

use batch_math::{exp, lanes, ln, normal_cdf};
use inverse_dists::batch::normal_quantiles;
use rqmc::{Block, Evaluator, Integrand, Uniforms};

const SPOT: f64 = 100.0;
const NEWTON_STEPS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Payoff {
    /// A call, with the path built date by date.
    Sequential,
    /// A call, with the path built by Brownian bridge.
    Bridge,
    /// The same call with the bridge's first coordinate integrated out, which makes it smooth.
    Conditional,
    /// A put, by bridge. It is bounded.
    Put,
    /// 1 if the average ends above the strike, by bridge.
    Digital,
}

/// One year, no interest, and equally spaced dates whose number is a power of two.
#[derive(Clone, Copy)]
pub(crate) struct Asian {
    pub(crate) payoff: Payoff,
    pub(crate) dates: usize,
    pub(crate) sigma: f64,
    pub(crate) strike: f64,
}

impl Integrand for Asian {
    fn dimension(&self) -> usize {
        self.dates - usize::from(self.payoff == Payoff::Conditional)
    }

    fn evaluator(&self, width: usize) -> Box<dyn Evaluator + '_> {
        let (path, scratch) = (Block::new(self.dates + 1, width), Block::new(4, width));
        Box::new(Paths { option: *self, path, scratch })
    }
}

struct Paths {
    option: Asian,
    /// Brownian motion at time 0 and at each date.
    path: Block,
    scratch: Block,
}

impl Paths {
    fn build(&mut self, uniforms: &dyn Uniforms) {
        let Asian { payoff, dates, .. } = self.option;
        let [u, z] = self.scratch.split();
        let mut coordinate = 0;
        let mut draw = |z: &mut [f64]| {
            uniforms.fill(coordinate, u);
            normal_quantiles(u, z);
            coordinate += 1;
        };
        if payoff == Payoff::Sequential {
            let deviation = (1.0 / dates as f64).sqrt();
            for date in 1..=dates {
                draw(z);
                let [before, w] = self.path.pick([date - 1, date]);
                lanes!(mut w, before, z => *w = before + deviation * z);
            }
            return;
        }
        if payoff != Payoff::Conditional {
            draw(&mut self.path[dates]);
        }
        for half in (0..dates.ilog2()).rev().map(|level| 1 << level) {
            let deviation = (0.5 * half as f64 / dates as f64).sqrt();
            for date in (half..dates).step_by(2 * half) {
                draw(z);
                let [left, w, right] = self.path.pick([date - half, date, date + half]);
                lanes!(mut w, left, right, z => *w = 0.5 * (left + right) + deviation * z);
            }
        }
    }

    /// The path is `t z + bridge`. Newton's method finds the z at which the average is the strike.
    fn conditional_call(&mut self, out: &mut [f64]) {
        let Asian { dates, sigma, strike, .. } = self.option;
        let weight = SPOT / dates as f64;
        let [z, average, slope] = self.scratch.split();
        z.fill(0.0);
        for _ in 0..NEWTON_STEPS {
            average.fill(0.0);
            slope.fill(0.0);
            for date in 1..=dates {
                let b = sigma * date as f64 / dates as f64;
                lanes!(mut average, mut slope, z, w = self.path[date] => {
                    let term = weight * exp(sigma * (w - 0.5 * b) + b * z);
                    *average += term;
                    *slope += b * term;
                });
            }
            lanes!(mut z, average, slope => *z -= ln(average / strike) * average / slope);
        }
        lanes!(mut out, z => *out = -strike * normal_cdf(-z));
        for date in 1..=dates {
            let b = sigma * date as f64 / dates as f64;
            lanes!(mut out, z, w = self.path[date] => {
                *out += weight * exp(sigma * (w - 0.5 * b) + 0.5 * b * b) * normal_cdf(b - z);
            });
        }
    }
}

impl Evaluator for Paths {
    fn evaluate(&mut self, uniforms: &dyn Uniforms, values: &mut Block) {
        let Asian { payoff, dates, sigma, strike } = self.option;
        self.build(uniforms);
        let out = &mut values[0];
        if payoff == Payoff::Conditional {
            return self.conditional_call(out);
        }
        out.fill(-strike);
        for date in 1..=dates {
            let (weight, drift) = (SPOT / dates as f64, -0.5 * sigma * date as f64 / dates as f64);
            lanes!(mut out, w = self.path[date] => *out += weight * exp(sigma * (w + drift)));
        }
        match payoff {
            Payoff::Digital => lanes!(mut out => *out = if *out > 0.0 { 1.0 } else { 0.0 }),
            Payoff::Put => lanes!(mut out => *out = (-*out).max(0.0)),
            _ => lanes!(mut out => *out = out.max(0.0)),
        }
    }
}
