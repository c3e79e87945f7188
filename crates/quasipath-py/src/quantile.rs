//! Quantiles of arrays. A parameter has one value, or one for each probability.

use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use quasipath::inverse_dists::batch::{
    BesselTable, BetaTable, GammaTable, NoncentralChi2Table, gamma_quantiles,
    inverse_gaussian_quantiles, normal_quantiles, poisson_quantiles,
};
use quasipath::inverse_dists::{
    Bessel, Beta, Error, Gamma, InverseGaussian, Law, NoncentralChi2, Normal, Poisson,
};

use crate::failure::bad_input;
use crate::launch::step_through;

/// The lanes of one step.
const PIECE: usize = 1024;

/// Simulations draw no uniform below this, and the batch routines are not made for one.
const LEAST_UNIFORM: f64 = 0.5 * f64::EPSILON;

/// The two parameters of a lane. A law with fewer ignores the rest.
type Parameters = [f64; 2];

/// From a column of each parameter and one of probabilities to the quantiles.
type Batch = Box<dyn Fn([&[f64]; 2], &[f64], &mut [f64]) + Send + Sync>;

#[derive(Clone, Copy)]
enum Family {
    Normal,
    Gamma,
    Beta,
    Poisson,
    Bessel,
    NoncentralChi2,
    InverseGaussian,
}

impl Family {
    fn named(name: &str) -> PyResult<Self> {
        Ok(match name {
            "normal" => Self::Normal,
            "gamma" => Self::Gamma,
            "beta" => Self::Beta,
            "poisson" => Self::Poisson,
            "bessel" => Self::Bessel,
            "noncentral-chi2" => Self::NoncentralChi2,
            "inverse-gaussian" => Self::InverseGaussian,
            other => return Err(bad_input(format!("{other:?} is not a law"))),
        })
    }

    fn law(self, [first, second]: Parameters) -> Result<Box<dyn Law>, Error> {
        Ok(match self {
            Self::Normal => Box::new(Normal),
            Self::Gamma => Box::new(Gamma::new(first)?),
            Self::Beta => Box::new(Beta::new(first, second)?),
            Self::Poisson => Box::new(Poisson::new(first)?),
            Self::Bessel => Box::new(Bessel::new(first, second)?),
            Self::NoncentralChi2 => Box::new(NoncentralChi2::new(first, second)?),
            Self::InverseGaussian => Box::new(InverseGaussian::new(first, second)?),
        })
    }

    /// The routine that simulations use, if there is one for the parameters that are `fixed`.
    fn batch(self, fixed: [Option<f64>; 2]) -> Result<Option<Batch>, Error> {
        Ok(Some(match (self, fixed) {
            (Self::Normal, _) => Box::new(|_, u, out| normal_quantiles(u, out)),
            (Self::Gamma, [Some(shape), _]) => {
                let table = GammaTable::new(shape)?;
                Box::new(move |_, u, out| table.quantiles(u, out))
            }
            (Self::Gamma, _) => Box::new(|[shapes, _], u, out| gamma_quantiles(shapes, u, out)),
            (Self::Beta, [Some(a), Some(b)]) => {
                let table = BetaTable::new(a, b)?;
                Box::new(move |_, u, out| table.quantiles(u, out))
            }
            (Self::Poisson, _) => Box::new(|[means, _], u, out| poisson_quantiles(means, u, out)),
            (Self::Bessel, [Some(nu), _]) => {
                let table = BesselTable::new(nu)?;
                Box::new(move |[_, z], u, out| table.quantiles(z, u, out))
            }
            (Self::NoncentralChi2, [Some(dof), _]) => {
                let table = NoncentralChi2Table::new(dof)?;
                Box::new(move |[_, noncentralities], u, out| {
                    table.quantiles(noncentralities, u, out);
                })
            }
            (Self::InverseGaussian, _) => Box::new(|[means, shapes], u, out| {
                let ratios: Vec<f64> = shapes.iter().zip(means).map(|(s, m)| s / m).collect();
                inverse_gaussian_quantiles(&ratios, u, out);
                out.iter_mut().zip(means).for_each(|(x, mean)| *x *= mean);
            }),
            _ => return Ok(None),
        }))
    }
}

struct Inversion<'a> {
    family: Family,
    parameters: [&'a [f64]; 2],
    upper: bool,
    batch: Option<Batch>,
}

impl Inversion<'_> {
    /// Inverts the lanes from `start` on.
    fn piece(&self, start: usize, u: &[f64], out: &mut [f64]) -> PyResult<()> {
        if let Some(u) = u.iter().find(|u| !(0.0..=1.0).contains(*u)) {
            return Err(bad_input(format!("u is {u:?}, but must be a probability from 0 to 1")));
        }
        let columns = self.parameters.map(|values| match values {
            &[value] => vec![value; u.len()],
            _ => values[start..][..u.len()].to_vec(),
        });
        let lane = |at: usize| [columns[0][at], columns[1][at]];
        let law = |parameters| self.family.law(parameters).map_err(bad_input);
        match &self.batch {
            Some(batch) => {
                // The batch routines check nothing. If any lane is out of range, an extreme one is.
                let varying = columns.iter().zip(self.parameters).filter(|(_, all)| all.len() > 1);
                for (column, _) in varying {
                    let order = |a: &usize, b: &usize| column[*a].total_cmp(&column[*b]);
                    let extremes = [(0..u.len()).min_by(order), (0..u.len()).max_by(order)];
                    extremes.into_iter().flatten().try_for_each(|at| law(lane(at)).map(drop))?;
                }
                let inner = u.iter().map(|u| u.clamp(LEAST_UNIFORM, 1.0 - LEAST_UNIFORM));
                batch([&columns[0], &columns[1]], &inner.collect::<Vec<_>>(), out);
            }
            None => out.fill(f64::NAN),
        }
        let mut current = (lane(0), law(lane(0))?);
        for (at, (x, &u)) in out.iter_mut().zip(u).enumerate() {
            if x.is_nan() || !(LEAST_UNIFORM..1.0).contains(&u) {
                if lane(at) != current.0 {
                    current = (lane(at), law(lane(at))?);
                }
                let (law, u) = (&current.1, u + 0.0);
                *x = if self.upper { law.upper_quantile(u) } else { law.quantile(u) };
            }
            // Adding zero turns -0 into 0.
            *x += 0.0;
        }
        Ok(())
    }
}

/// Writes the quantile of each `u` to `out`.
#[pyfunction]
pub(crate) fn quantiles(
    py: Python<'_>,
    law: &str,
    parameters: Vec<PyReadonlyArray1<f64>>,
    u: PyReadonlyArray1<f64>,
    upper: bool,
    tabulated: bool,
    mut out: PyReadwriteArray1<f64>,
) -> PyResult<()> {
    let family = Family::named(law)?;
    let column = |index: usize| parameters.get(index).map_or(Ok(&[0.0][..]), |all| all.as_slice());
    let parameters = [column(0)?, column(1)?];
    let fixed = parameters.map(|values| values.first().copied().filter(|_| values.len() == 1));
    if let [Some(first), Some(second)] = fixed {
        family.law([first, second]).map_err(bad_input)?;
    }
    let batch = tabulated.then(|| {
        py.detach(|| family.batch(fixed)).map_err(bad_input)?.ok_or_else(|| {
            bad_input(
                "tabulated=True builds one table, so the beta law's a and b, the Bessel law's nu \
                 and the noncentral chi-square's dof must be single numbers",
            )
        })
    });
    let inversion = Inversion { family, parameters, upper, batch: batch.transpose()? };
    let pieces = u.as_slice()?.chunks(PIECE).zip(out.as_slice_mut()?.chunks_mut(PIECE));
    step_through(py, pieces.enumerate().map(|(at, (u, out))| inversion.piece(at * PIECE, u, out)))
}
