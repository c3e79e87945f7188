//! A cliquet under Heston, first as a closure over one path and then, faster, a block at a time.
//!
//! `cargo run --release -p quasipath --example own_payoff`

use std::error::Error;

use quasipath::batch_math::lanes;
use quasipath::{Contract, Greek, Heston, Market, Payoff, PricePaths, Sampling, Study};

/// The most that one quarter's return counts for.
const CAP: f64 = 0.05;

/// The sum of the capped gains from each fixing to the next.
fn cliquet(prices: &[f64]) -> f64 {
    prices.windows(2).map(|pair| (pair[1] / pair[0] - 1.0).clamp(0.0, CAP)).sum()
}

struct Cliquet;

impl Payoff for Cliquet {
    fn pay(&self, paths: &PricePaths<'_>, payments: &mut [f64]) {
        payments.fill(0.0);
        for (before, after) in paths.prices().iter().zip(paths.prices().iter().skip(1)) {
            lanes!(mut payments, before, after => *payments += (after / before - 1.0).clamp(0.0, CAP));
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let model = Heston::new(0.04, 1.5, 0.04, 0.5, -0.7)?;
    for option in [Contract::custom(cliquet, 2.0), Contract::custom(Cliquet, 2.0)] {
        let report = Study::new(model, option.fixings(8))
            .market(Market::new(100.0).rate(0.03))
            .sampling(Sampling::new().points(2048))
            .greeks([Greek::Parameter("v0".into())])
            .run()?;
        let result = &report.results()[0];
        let (_, vega) = &result.greeks()[0];
        let vrf = result.vrf().map_or(f64::INFINITY, |vrf| vrf.estimate());
        println!("price {:.6} in {:.6?}, VRF {vrf:.0}", result.price(), result.interval());
        println!("  by v0 {:.4} in {:.4?}", vega.estimate(), vega.interval());
    }
    Ok(())
}
