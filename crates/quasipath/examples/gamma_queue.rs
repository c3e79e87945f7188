//! An integrand of your own, with no finance in it: the single-server queue with gamma increments
//! of Avramidis, L'Ecuyer and Tremblay (2003), sampled in sequence and by the gamma bridge.
//!
//! `cargo run --release -p quasipath --example gamma_queue`

use std::error::Error;

use quasipath::batch_math::{Block, lanes};
use quasipath::path_builders::{GammaPaths, Scratch};
use quasipath::qmc_points::split_interleaved;
use quasipath::rqmc::{Evaluator, Integrand, Integration, Uniforms};
use quasipath::{Ordering, TimeGrid};

const MEAN_GAP: f64 = 1.0;
const MEAN_SERVICE: f64 = 0.8;

/// The average time in the system of the first `customers`, with exponential gaps and services.
struct Queue {
    customers: usize,
    arrivals: GammaPaths,
    services: GammaPaths,
}

impl Queue {
    fn new(customers: usize, ordering: Ordering) -> Result<Self, Box<dyn Error>> {
        let grid = TimeGrid::even(customers as f64, customers)?;
        let process = |mean| GammaPaths::new(&grid, ordering, 1.0, mean);
        Ok(Self { customers, arrivals: process(MEAN_GAP)?, services: process(MEAN_SERVICE)? })
    }
}

impl Integrand for Queue {
    fn dimension(&self) -> usize {
        self.arrivals.dimension() + self.services.dimension()
    }

    fn evaluator(&self, width: usize) -> Box<dyn Evaluator + '_> {
        Box::new(Server {
            queue: self,
            times: [(); 2].map(|()| Block::new(self.customers, width)),
            stay: vec![0.0; width],
            scratch: Scratch::default(),
        })
    }
}

struct Server<'a> {
    queue: &'a Queue,
    times: [Block; 2],
    stay: Vec<f64>,
    scratch: Scratch,
}

impl Evaluator for Server<'_> {
    fn evaluate(&mut self, uniforms: &dyn Uniforms, values: &mut Block) {
        let Self { queue, times: [gaps, services], stay, scratch } = self;
        // Interleaved, so that both processes get some of the first coordinates.
        let dimensions = [queue.arrivals.dimension(), queue.services.dimension()];
        let [for_arrivals, for_services] = split_interleaved(uniforms, dimensions);
        queue.arrivals.fill(&for_arrivals, gaps, scratch);
        queue.services.fill(&for_services, services, scratch);
        let (average, weight) = (&mut values[0], 1.0 / queue.customers as f64);
        average.fill(0.0);
        stay.fill(0.0);
        // Lindley's recursion: a customer waits for what is left of the last one's stay.
        for (gap, service) in gaps.iter().zip(services.iter()) {
            lanes!(mut average, mut stay, gap, service => {
                *stay = (*stay - gap).max(0.0) + service;
                *average += weight * *stay;
            });
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let exact = MEAN_SERVICE + MEAN_SERVICE * MEAN_SERVICE / (2.0 * (MEAN_GAP + MEAN_SERVICE));
    println!("The mean for 2 customers is {exact:.7}.");
    for customers in [2, 16] {
        for ordering in [Ordering::Sequential, Ordering::Bridge] {
            let queue = Queue::new(customers, ordering)?;
            let mut integration = Integration::new(queue).points(2048).baseline_paths(1 << 18);
            let run = integration.run()?;
            println!("{customers} customers, {}: {}", ordering.name(), run.estimate(0));
            if let Some((vrf, found)) = run.vrf(0).zip(integration.effective_dimension(0, 8)?) {
                println!("  VRF {vrf}, mean dimension {:.2}", found.mean.value);
            }
        }
    }
    Ok(())
}
