//! Prints, for each point set, the variance reduction factor on three integrands.

use qmc_points::{Error, PointSet, Scramble, Shift, Uniforms};

const DIMENSION: usize = 16;
const POINTS: usize = 4096;
const REPLICATES: u64 = 2000;

/// Smooth, kinked and discontinuous functions of s, the sum of (u_j - 1/2) / j.
const INTEGRANDS: [fn(f64) -> f64; 3] =
    [libm::exp, |s| (s - 0.1).max(0.0), |s| if s > 0.1 { 1.0 } else { 0.0 }];

/// The variance of the replicate means of each integrand.
fn variances(set: &PointSet) -> Result<[f64; 3], Error> {
    let (mut means, mut column) = (Vec::new(), [0.0; POINTS]);
    for replicate in 0..REPLICATES {
        let (points, mut sums) = (set.replicate(0, replicate, POINTS as u64)?, [0.0; POINTS]);
        for j in 0..DIMENSION {
            points.block(0).fill(j, &mut column);
            sums.iter_mut().zip(column).for_each(|(s, u)| *s += (u - 0.5) / (j + 1) as f64);
        }
        means.push(INTEGRANDS.map(|f| sums.into_iter().map(f).sum::<f64>() / POINTS as f64));
    }
    Ok(std::array::from_fn(|i| {
        let mean = means.iter().map(|m| m[i]).sum::<f64>() / REPLICATES as f64;
        means.iter().map(|m| (m[i] - mean) * (m[i] - mean)).sum::<f64>() / (REPLICATES - 1) as f64
    }))
}

fn main() -> Result<(), Error> {
    let (d, n) = (DIMENSION, POINTS as u64);
    let sets = [
        ("sobol, digital-shift", PointSet::sobol(d, Scramble::DigitalShift)?),
        ("sobol, lms", PointSet::sobol(d, Scramble::Linear)?),
        ("sobol, owen", PointSet::sobol(d, Scramble::Owen)?),
        ("burley", PointSet::burley(d)?),
        ("korobov, shift", PointSet::korobov(d, n, None, Shift::Plain)?),
        ("korobov, shift-baker", PointSet::korobov(d, n, None, Shift::Baker)?),
        ("lattice, shift", PointSet::lattice(d, n, Shift::Plain)?),
        ("lattice, shift-baker", PointSet::lattice(d, n, Shift::Baker)?),
    ];
    let plain = variances(&PointSet::random(d)?)?;
    println!("{:22}{:>12}{:>12}{:>12}", "", "smooth", "kink", "jump");
    for (name, set) in sets {
        let ours = variances(&set)?;
        let [smooth, kink, jump] = [0, 1, 2].map(|i| plain[i] / ours[i]);
        println!("{name:22}{smooth:12.0}{kink:12.0}{jump:12.1}");
    }
    Ok(())
}
