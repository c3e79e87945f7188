//! Quantiles of a law that is chosen at run time, with every input checked.

use inverse_dists::batch::{
    BesselTable, BetaTable, GammaTable, NoncentralChi2Table, gamma_quantiles,
    inverse_gaussian_quantiles, normal_quantiles, poisson_quantiles,
};
use inverse_dists::{Bessel, Beta, Gamma, InverseGaussian, Law, NoncentralChi2, Normal, Poisson};

use crate::Error;
use crate::named::named_enum;

/// Simulations draw no uniform below this, and the batch routines are not made for one.
const LEAST_UNIFORM: f64 = 0.5 * f64::EPSILON;

/// From a column of each parameter and one of probabilities to the quantiles.
type Batch = Box<dyn Fn([&[f64]; 2], &[f64], &mut [f64]) + Send + Sync>;

named_enum! {
    /// A family of laws, and its parameters in order.
    Family {
        /// None.
        Normal = "normal",
        /// The shape.
        Gamma = "gamma",
        /// The two shapes.
        Beta = "beta",
        /// The mean.
        Poisson = "poisson",
        /// The order and the argument.
        Bessel = "bessel",
        /// The degrees of freedom and the noncentrality.
        NoncentralChi2 = "noncentral-chi2",
        /// The mean and the shape.
        InverseGaussian = "inverse-gaussian",
    }
}

impl Family {
    fn law(self, [first, second]: [f64; 2]) -> Result<Box<dyn Law>, inverse_dists::Error> {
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
    fn batch(self, fixed: [Option<f64>; 2]) -> Result<Option<Batch>, inverse_dists::Error> {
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

/// Which routine inverts the law.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// The direct one.
    Lower,
    /// The direct one, from the probability above the quantile.
    Upper,
    /// The one that simulations use, and the direct one beyond its range.
    Tabulated,
}

impl Route {
    /// The tables take lower tails only, so an upper one is always inverted directly.
    pub fn new(upper: bool, tabulated: bool) -> Self {
        match (upper, tabulated) {
            (true, _) => Self::Upper,
            (false, true) => Self::Tabulated,
            (false, false) => Self::Lower,
        }
    }
}

/// A law whose parameters each have one value, or one for each lane.
pub struct Quantiles<'a> {
    family: Family,
    /// A law with fewer ignores the rest.
    parameters: [&'a [f64]; 2],
    route: Route,
    batch: Option<Batch>,
}

impl<'a> Quantiles<'a> {
    /// Builds any table that the route needs.
    ///
    /// # Errors
    /// If the law refuses its parameters, or one that a table is built for varies.
    pub fn new(family: Family, parameters: &[&'a [f64]], route: Route) -> Result<Self, Error> {
        let parameters = [0, 1].map(|index| parameters.get(index).copied().unwrap_or(&[0.0]));
        let fixed = parameters.map(|values| values.first().copied().filter(|_| values.len() == 1));
        if let [Some(first), Some(second)] = fixed {
            family.law([first, second]).map_err(Error::invalid)?;
        }
        let batch = (route == Route::Tabulated).then(|| {
            family.batch(fixed).map_err(Error::invalid)?.ok_or_else(|| {
                Error::invalid(
                    "tabulated quantiles come from one table, so the beta law's a and b, the \
                     Bessel law's nu and the noncentral chi-square's dof must be single numbers",
                )
            })
        });
        Ok(Self { family, parameters, route, batch: batch.transpose()? })
    }

    /// Inverts the lanes from `start` on.
    ///
    /// # Errors
    /// If a probability or a lane's parameter is out of range.
    pub fn fill(&self, start: usize, u: &[f64], out: &mut [f64]) -> Result<(), Error> {
        if let Some(u) = u.iter().find(|u| !(0.0..=1.0).contains(*u)) {
            return Err(Error::input(
                "u",
                format!("is {u:?}, but must be a probability from 0 to 1"),
            ));
        }
        if u.is_empty() {
            return Ok(());
        }
        let columns = self.parameters.map(|values| match values {
            &[value] => vec![value; u.len()],
            _ => values[start..][..u.len()].to_vec(),
        });
        let lane = |at: usize| [columns[0][at], columns[1][at]];
        let law = |parameters| self.family.law(parameters).map_err(Error::invalid);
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
                *x = if self.route == Route::Upper {
                    law.upper_quantile(u)
                } else {
                    law.quantile(u)
                };
            }
            // Adding zero turns -0 into 0.
            *x += 0.0;
        }
        Ok(())
    }
}
