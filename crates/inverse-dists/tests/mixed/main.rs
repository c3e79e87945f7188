//! The Poisson, Bessel, noncentral chi-square and inverse Gaussian laws, direct and in batches.

mod columns;
mod laws;
mod references;

use inverse_dists::batch::{
    BesselTable, NoncentralChi2Table, inverse_gaussian_quantiles, poisson_quantiles,
};
use inverse_dists::{Bessel, InverseGaussian, Law, NoncentralChi2, Poisson};

/// Laws that differ in the parameter that a batch routine takes a lane.
#[derive(Clone, Copy, Debug)]
enum Family {
    Poisson,
    Bessel { nu: f64 },
    NoncentralChi2 { dof: f64 },
    InverseGaussian { mean: f64 },
}

impl Family {
    fn law(self, parameter: f64) -> Box<dyn Law> {
        match self {
            Self::Poisson => Box::new(Poisson::new(parameter).unwrap()),
            Self::Bessel { nu } => Box::new(Bessel::new(nu, parameter).unwrap()),
            Self::NoncentralChi2 { dof } => Box::new(NoncentralChi2::new(dof, parameter).unwrap()),
            Self::InverseGaussian { mean } => {
                Box::new(InverseGaussian::new(mean, parameter).unwrap())
            }
        }
    }

    /// The batch quantiles, from a new table.
    fn batch(self, parameters: &[f64], u: &[f64]) -> Vec<f64> {
        let mut out = vec![-1.0; u.len()];
        match self {
            Self::Poisson => poisson_quantiles(parameters, u, &mut out),
            Self::Bessel { nu } => BesselTable::new(nu).unwrap().quantiles(parameters, u, &mut out),
            Self::NoncentralChi2 { dof } => {
                NoncentralChi2Table::new(dof).unwrap().quantiles(parameters, u, &mut out);
            }
            Self::InverseGaussian { mean } => {
                let shapes: Vec<_> = parameters.iter().map(|shape| shape / mean).collect();
                inverse_gaussian_quantiles(&shapes, u, &mut out);
                out.iter_mut().for_each(|x| *x *= mean);
            }
        }
        out
    }

    fn is_count(self) -> bool {
        matches!(self, Self::Poisson | Self::Bessel { .. })
    }
}

fn relative_error(value: f64, truth: f64) -> f64 {
    if value == truth { 0.0 } else { (value / truth - 1.0).abs() }
}
