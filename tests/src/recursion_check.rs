//! Judges the bound of a recursion, by a much finer grid and by the simulator.

use fourier_recursion::Prices;
use quasipath::Draft;

use crate::{RandomContract, SPOT};

/// The finer grid is asked for a tolerance so many times smaller. That widens its window too.
const FINER: f64 = 100.0;

/// The largest difference from a much finer grid, over the sum of the two bounds.
pub fn against_finer_grid(case: &RandomContract, prices: &Prices) -> f64 {
    let finer = case.price(case.tolerance / FINER);
    let share = |j: usize| {
        (prices.values()[j] - finer.values()[j]).abs() / (prices.errors()[j] + finer.errors()[j])
    };
    (0..prices.values().len()).map(share).fold(0.0, f64::max)
}

/// The largest difference from a simulation beyond the bound, in its standard errors.
///
/// # Panics
/// If the study is refused.
pub fn against_simulator(case: &RandomContract, prices: &Prices, points: u64) -> f64 {
    let sampling =
        format!("[sampling]\npoints = {points}\nbaseline_paths = 0\nreference = false\n");
    let text = format!("seed = 1\n{}{sampling}", case.study());
    let report = Draft::parse(&text).and_then(|draft| draft.study()?.runner().threads(1).run());
    let report = report.unwrap_or_else(|error| panic!("{text}: {error}"));
    let score = |(price, (value, bound)): (&quasipath::Price, (&f64, &f64))| {
        // A payment that few paths reach has a standard error that says little.
        let unseen = SPOT / (price.points() * price.replicates()) as f64;
        let beyond = (price.price() - value).abs() - bound - unseen;
        beyond.max(0.0) / price.std_error()
    };
    let bounded = prices.values().iter().zip(prices.errors());
    report.results().iter().zip(bounded).map(score).fold(0.0, f64::max)
}
