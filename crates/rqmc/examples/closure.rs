//! Integrates a closure, and asks how much quasi-Monte Carlo gains and why.
//!
//! `cargo run --release -p rqmc --example closure`

use rqmc::{Error, Integration, from_fn};

fn main() -> Result<(), Error> {
    // Each factor has mean 1, and later ones matter less.
    let product =
        from_fn(8, |u| u.iter().zip(1..).map(|(u, j)| 1.0 + (u - 0.5) / f64::from(j)).product());
    let mut integration = Integration::new(product).points(4096).baseline_paths(1 << 16);

    let run = integration.run()?;
    println!("integral            {}", run.estimate(0));
    if let Some(vrf) = run.vrf(0) {
        println!("variance reduction  {vrf}");
    }
    if let Some(rate) = integration.convergence(&[256, 512, 1024, 2048, 4096])?.rate(0) {
        println!("convergence rate    {:.2} {:.2}", rate.exponent, rate.interval);
    }
    if let Some(dimension) = integration.effective_dimension(0, 8)? {
        println!("mean dimension      {:.3}", dimension.mean.value);
        println!("99% of variance in  {} coordinates", dimension.truncation);
        for share in &dimension.shares {
            println!(
                "  coordinate {}: {:4.1}%",
                share.coordinates.start,
                100.0 * share.total.value
            );
        }
    }

    let run = integration.baseline_paths(0).tolerance(1e-7).run()?;
    if let Some(stop) = run.stop() {
        println!("{stop} at {} points: {}", run.points(), run.estimate(0));
    }
    Ok(())
}
