//! Prices by recursion, from the model's parameters to the bound. It also prints each price.

use asset_models::{Heston, Model, VarianceGamma};
use fourier_recursion::{Accuracy, Barrier, Contract, Fixings, Payoff, Prices};
use quasipath_benches::report;

const SPOT: f64 = 100.0;
/// Prices in each timed run.
const REPEATS: u64 = 4;

/// A call for a year.
#[derive(Clone, Copy)]
struct Call {
    rate: f64,
    strike: f64,
    fixings: usize,
    /// With one it is a down-and-out, and otherwise an Asian.
    barrier: Option<f64>,
}

impl Call {
    fn price(self, model: &Model, tolerance: f64) -> Option<Prices> {
        let Self { rate, strike, fixings, barrier } = self;
        let times: Vec<f64> = (1..=fixings).map(|date| date as f64 / fixings as f64).collect();
        let log_forwards: Vec<f64> = times.iter().map(|it| libm::log(SPOT) + rate * it).collect();
        let (dates, weights) =
            (Fixings::new(&times, &log_forwards).ok()?, vec![1.0 / fixings as f64; fixings]);
        let contract = match barrier {
            Some(low) => {
                Contract::barrier(dates, Barrier::new(low, f64::INFINITY), Payoff::Call, &[strike])
            }
            None => Contract::asian(dates, &weights, 0.0, Payoff::Call, &[strike]),
        };
        let prices = contract
            .ok()?
            .price(&model.transform()?, Accuracy::new(tolerance * libm::exp(rate)))?;
        prices.shortfall().is_none().then_some(prices)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let gamma = Model::from(VarianceGamma::new(-0.1436, 0.12136, 0.3)?);
    let heston = Model::from(Heston::new(0.09, 1.0, 0.09, 1.0, -0.3)?);
    let sixteen = Call { rate: 0.1, strike: 101.0, fixings: 16, barrier: None };
    let monthly = Call { rate: 0.05, strike: 100.0, fixings: 12, barrier: None };
    let cases = [
        ("vg-asian", &gamma, sixteen, 1e-7),
        ("heston-asian", &heston, monthly, 1e-5),
        ("heston-barrier", &heston, Call { barrier: Some(90.0), ..monthly }, 1e-5),
        ("vg-asian 160", &gamma, Call { fixings: 160, ..sixteen }, 1e-7),
        ("vg-asian 1600", &gamma, Call { fixings: 1600, ..sixteen }, 1e-7),
        ("heston-asian 120", &heston, Call { fixings: 120, ..monthly }, 1e-5),
        ("heston-asian 1200", &heston, Call { fixings: 1200, ..monthly }, 1e-5),
    ];
    for (name, model, call, tolerance) in cases {
        let prices = call.price(model, tolerance).ok_or("the tolerance was missed")?;
        println!("{name} price\t{}", prices.values()[0] * libm::exp(-call.rate));
        println!(
            "{name} frequencies\t{}\n{name} states\t{}",
            prices.frequencies(),
            prices.states()
        );
        let repeats = if call.fixings > 100 { 1 } else { REPEATS };
        report(name, repeats, || (0..repeats).filter_map(|_| call.price(model, tolerance)).count());
    }
    Ok(())
}
