//! A model of your own: Black-Scholes, less a gamma process of crashes. It states its parameters,
//! one scheme and its transform. It then has every option, the conditional estimator, the geometric
//! control, Fourier reference prices and Greeks, and a study file can name it.
//!
//! `cargo run --release -p quasipath --example own_model`

use quasipath::asset_models::complex::{Complex, ln_1p};
use quasipath::asset_models::{
    ClosedForms, Design, Discretization, Draws, Dynamics, Error, Exactness, Factor, Increments,
    Kernel, Leg, LogAverage, ModelKind, Parameter, Role, Sampler, SchemeEntry,
};
use quasipath::batch_math::lanes;
use quasipath::path_builders::{GammaPaths, Scratch};
use quasipath::{Draft, Ordering, Scheme, TimeGrid};

const BRIDGES: Scheme = Scheme::named("bridges");

/// Over a year the crashes take a gamma variable of shape `lambda` and scale `size` off the log price.
#[derive(Clone, Copy, Debug)]
struct Crashes {
    sigma: f64,
    lambda: f64,
    size: f64,
}

impl Crashes {
    /// The drift that makes the price a martingale.
    fn drift(&self) -> f64 {
        self.lambda * libm::log1p(self.size) - 0.5 * self.sigma * self.sigma
    }
}

impl Dynamics for Crashes {
    const KIND: &'static str = "crashes";
    const PARAMETERS: &'static [Parameter] = &[
        Parameter::new("sigma", 0.01, 10.0).with_role(Role::Volatility),
        Parameter::new("lambda", 0.01, 100.0),
        Parameter::new("size", 0.001, 10.0).with_default(0.1),
    ];
    const SCHEMES: &'static [SchemeEntry<Self>] = &[SchemeEntry::new(
        BRIDGES,
        |_, _, _| Discretization::new(BRIDGES),
        |model, _, dates| {
            let crashes = GammaPaths::new(dates, Ordering::Bridge, model.lambda, model.size)?;
            Ok(Box::new(Bridges { model: *model, dates: dates.clone(), crashes }))
        },
    )];

    fn from_values(values: &[f64]) -> Result<Self, Error> {
        Ok(Self { sigma: values[0], lambda: values[1], size: values[2] })
    }

    fn values(&self) -> Vec<f64> {
        vec![self.sigma, self.lambda, self.size]
    }

    fn bias(&self, _: &Discretization, _: &TimeGrid) -> Option<f64> {
        Some(0.0)
    }
}

impl ClosedForms for Crashes {
    fn has_moment(&self, order: f64, _maturity: f64) -> bool {
        order * self.size > -1.0
    }

    /// The moves are independent, so their cumulant functions add.
    fn log_average(&self, legs: Vec<Leg>) -> Option<LogAverage> {
        let Self { sigma, lambda, size } = *self;
        let shift = self.drift() * legs.iter().map(|leg| leg.weight * leg.length).sum::<f64>();
        let per_year = move |z: Complex| 0.5 * sigma * sigma * z * z - lambda * ln_1p(size * z);
        LogAverage::from_cumulant(shift, move |z| {
            legs.iter().map(|leg| leg.length * per_year(z * leg.weight)).sum()
        })
    }

    fn expected_variance(&self, maturity: f64) -> Option<f64> {
        Some((self.sigma * self.sigma + self.lambda * self.size * self.size) * maturity)
    }
}

struct Bridges {
    model: Crashes,
    dates: TimeGrid,
    crashes: GammaPaths,
}

impl Sampler for Bridges {
    fn design(&self) -> Design {
        Design::new(vec![Factor::new("crashes", &self.dates, Ordering::Bridge)])
            .with_clock(Ordering::Kl, 0)
            .with_exactness(Exactness::Exact)
    }

    fn kernel(&self, _width: usize) -> Box<dyn Kernel + '_> {
        let (rise, variance) = (self.model.drift(), self.model.sigma * self.model.sigma);
        let mut scratch = Scratch::default();
        Box::new(move |draws: &Draws<'_>, out: &mut Increments| {
            self.crashes.fill(&draws.select([0]), &mut out.drift, &mut scratch);
            for (i, &h) in self.dates.steps().iter().enumerate() {
                lanes!(mut drift = out.drift[i] => *drift = rise * h - *drift);
                out.clock[i].fill(variance * h);
            }
        })
    }
}

const STUDY: &str = r#"
greeks = ["delta", "lambda"]
market = { spot = 100, rate = 0.05 }
model = { kind = "crashes", sigma = 0.15, lambda = 2 }
option = { kind = "asian", strike = 100, maturity = 1, fixings = 12 }
sampling = { points = 4096 }
"#;

fn main() -> Result<(), quasipath::Error> {
    let draft = Draft::parse(STUDY)?.with_model(ModelKind::of::<Crashes>());
    for kind in ["asian", "geometric-asian"] {
        let report = draft.clone().set(&format!("option.kind={kind}"))?.study()?.run()?;
        let result = &report.results()[0];
        println!(
            "{kind}: {:.6} ± {:.0e} by {}",
            result.price(),
            result.std_error(),
            result.method()
        );
        if let Some(reference) = result.reference() {
            println!("  Fourier price {reference:.6}");
        }
        for (greek, value) in result.greeks() {
            println!("  {greek} {:.5}", value.estimate());
        }
    }
    Ok(())
}

/// The paths and the transform share nothing but the drift.
#[test]
fn the_paths_meet_the_transform() {
    let draft = Draft::parse(STUDY).unwrap().with_model(ModelKind::of::<Crashes>());
    let run = |change: &str| {
        draft.clone().set("option.kind=geometric-asian")?.set(change)?.study()?.run()
    };
    let reference = |lambda: f64| {
        run(&format!("model.lambda={lambda}")).unwrap().results()[0].reference().unwrap()
    };
    let report = run("seed=1").unwrap();
    let (result, by_lambda) = (&report.results()[0], report.results()[0].greeks()[1].1);
    assert!(result.bias().unwrap().abs() < 4.5 * result.std_error() && result.std_error() < 1e-3);
    let slope = (reference(2.001) - reference(1.999)) / 0.002;
    assert!(
        (by_lambda.estimate() - slope).abs() < 4.5 * by_lambda.std_error()
            && by_lambda.std_error() < 1e-3
    );
    assert_eq!(run("model.size=20").unwrap_err().key(), Some("model.size"));
}
