//! A closure integrated with two replicates, on one thread and on two.

use quasipath_benches::report;
use rqmc::{Integration, PointSet, Scramble, from_fn};

const DIMENSION: usize = 16;
const POINTS: u64 = 1 << 21;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let product = from_fn(DIMENSION, |u| u.iter().map(|u| 0.75 + 0.5 * u).product());
    for threads in [1, 2] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
        let run = || {
            let set = PointSet::sobol(DIMENSION, Scramble::Linear)?;
            Integration::new(&product).point_set(set).points(POINTS).replicates(2).run()
        };
        pool.install(run)?;
        report(&format!("threads {threads}"), 2 * POINTS, || pool.install(run));
    }
    Ok(())
}
