//! Prices seeded random contracts by recursion, and judges each bound by a much finer grid and by the
//! simulator. It lists the cases that come near their bounds or miss their tolerances.
//!
//! Usage: `cargo run --release -p quasipath-tests --bin recursion_sweep [FIRST END]`

use std::process::ExitCode;

use quasipath_tests::{RandomContract, against_finer_grid, against_simulator};

const POINTS: u64 = 4096;
/// Student's t with 31 degrees of freedom is beyond this once in 50,000 prices.
const SIGMAS: f64 = 5.0;

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let mut numbers = std::env::args().skip(1).map(|it| it.parse::<u64>());
    let (first, end) = (numbers.next().unwrap_or(Ok(0))?, numbers.next().unwrap_or(Ok(300))?);
    let (mut worst_share, mut worst_score, mut missed) = (0.0, 0.0, 0);
    for number in first..end {
        let case = RandomContract::new(number);
        let prices = case.price(case.tolerance);
        // At its cap an engine has no finer grid.
        let is_met = prices.shortfall().is_none();
        let share = if is_met { against_finer_grid(&case, &prices) } else { 0.0 };
        let score = against_simulator(&case, &prices, POINTS);
        if share > 0.5 || score > 3.0 || !is_met {
            let bound = prices.errors().iter().copied().fold(0.0, f64::max);
            println!(
                "case {number}: tolerance {:.0e}, bound {bound:.0e}, shortfall {:?}; \
                 {share:.2} of the bound, {score:.1} standard errors",
                case.tolerance,
                prices.shortfall()
            );
        }
        (worst_share, worst_score) = (share.max(worst_share), score.max(worst_score));
        missed += u32::from(!is_met);
    }
    println!(
        "{missed} tolerances missed. At worst {worst_share:.2} of the bound from a finer grid, and \
         {worst_score:.1} standard errors beyond it from the simulator."
    );
    Ok(ExitCode::from(u8::from(worst_share > 1.0 || worst_score > SIGMAS)))
}
