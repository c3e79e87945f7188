//! Two methods on one Asian call, with delta, and the rate at which their errors fall.
//!
//! `cargo run --release -p quasipath --example study`

use std::error::Error;

use quasipath::{
    Contract, Estimator, Greek, Market, Method, OptionKind, Sampling, Scheme, Study, VarianceGamma,
};

fn main() -> Result<(), Box<dyn Error>> {
    let model = VarianceGamma::new(-0.1436, 0.12136, 0.3)?;
    let option = Contract::new(OptionKind::Asian, 1.0).strike(101.0).fixings(16);
    let study = Study::new(model, option)
        .market(Market::new(100.0).rate(0.1))
        .sampling(Sampling::new().points(4096))
        .greeks([Greek::Delta])
        .method(Method::new().scheme(Scheme::DGBS).estimator(Estimator::Plain))
        .method(Method::new());

    let (report, convergence) = (study.run()?, study.runner().converge()?);
    for (result, fit) in report.results().iter().zip(convergence.results()) {
        println!("{}", result.method());
        println!("  price {:.5} in {:.5?}", result.price(), result.interval());
        for (greek, value) in result.greeks() {
            println!("  {greek} {:.5} in {:.5?}", value.estimate(), value.interval());
        }
        if let Some((vrf, rate)) = result.vrf().zip(fit.rate()) {
            println!("  VRF {:.0} in {:.0?}; error ~ n^-{rate:.2}", vrf.estimate(), vrf.interval());
        }
    }
    report.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    Ok(())
}
