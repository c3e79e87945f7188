//! A block integrand with two outputs, on a lattice, with progress reports.
//!
//! `cargo run --release -p rqmc --example blocks`

use std::ops::ControlFlow;

use batch_math::{exp, lanes};
use rqmc::{Block, Error, Evaluator, Integrand, Integration, PointSet, Shift, Uniforms};

/// The squared distance from the origin, and a Gaussian bump of it.
struct Bump {
    dimension: usize,
}

impl Integrand for Bump {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn outputs(&self) -> usize {
        2
    }

    fn lane_cost(&self) -> usize {
        1
    }

    fn evaluator(&self, width: usize) -> Box<dyn Evaluator + '_> {
        Box::new(Scratch { dimension: self.dimension, u: vec![0.0; width] })
    }
}

struct Scratch {
    dimension: usize,
    u: Vec<f64>,
}

impl Evaluator for Scratch {
    fn evaluate(&mut self, uniforms: &dyn Uniforms, values: &mut Block) {
        let [square, bump] = values.split();
        square.fill(0.0);
        for coordinate in 0..self.dimension {
            uniforms.fill(coordinate, &mut self.u);
            lanes!(mut square, u = self.u => *square += u * u);
        }
        lanes!(mut bump, square => *bump = exp(-square));
    }
}

fn main() -> Result<(), Error> {
    let dimension = 6;
    let run = Integration::new(Bump { dimension })
        .point_set(PointSet::lattice(dimension, 65_521, Shift::Baker)?)
        .baseline_paths(1 << 20)
        .progress(|progress| {
            eprintln!("{} of {} points", progress.done, progress.total);
            ControlFlow::Continue(())
        })
        .run()?;
    for (output, name) in ["square", "bump"].into_iter().enumerate() {
        println!("{name}: {}", run.estimate(output));
        if let Some(efficiency) = run.efficiency(output) {
            println!("  gain over Monte Carlo for equal time: {efficiency}");
        }
    }
    println!("{:.1} ns a point", 1e9 * run.seconds_per_point());
    Ok(())
}
