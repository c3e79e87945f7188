//! Timing for the programs in `src/bin`, each of which prints `name<TAB>nanoseconds` lines.

use std::hint::black_box;
use std::time::Instant;

const REPEATS: usize = 5;

/// Prints the nanoseconds an item of the fastest of a few runs of `work`, which handles `items`.
pub fn report<T>(name: &str, items: u64, mut work: impl FnMut() -> T) {
    let seconds = (0..REPEATS).map(|_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed().as_secs_f64()
    });
    println!("{name}\t{}", seconds.fold(f64::INFINITY, f64::min) * 1e9 / items as f64);
}
