//! Counts how often intervals hold the truth, over many seeds.

use rqmc::{Error, Estimate, Integrand, Integration, PointSet, Ratio, VarianceRatio};
use rqmc::{Scramble, Shift};

const REPLICATES: u64 = 32;

/// The outcome of many seeds. Shares are in percent, and a width is the upper end over the lower.
#[derive(Debug)]
pub(crate) struct Coverage {
    pub(crate) mean: f64,
    pub(crate) robust: f64,
    pub(crate) textbook: f64,
    pub(crate) median_width: f64,
    /// The width of the central 95% of the estimates, which an interval needs if it knows the law.
    pub(crate) needed_width: f64,
    /// The runs with a caution on the mean or on the ratio.
    pub(crate) cautioned: f64,
}

/// Coverage under the linear scramble, Owen's scramble and a shifted lattice, with 32 replicates
/// and a baseline of as many points in all. The truth is pooled over the seeds.
pub(crate) fn measure(
    integrand: &dyn Integrand,
    points: u64,
    seeds: u64,
) -> Result<[Coverage; 3], Error> {
    let dimension = integrand.dimension();
    let sample = |set| Sample::of_replicates(integrand, &set, points, seeds);
    let linear = sample(PointSet::sobol(dimension, Scramble::Linear)?)?;
    let owen = sample(PointSet::sobol(dimension, Scramble::Owen)?)?;
    let lattice = sample(PointSet::lattice(dimension, points, Shift::Plain)?)?;
    let baseline = Sample::of_paths(integrand, REPLICATES * points, seeds)?;
    let vrf = |method: &Sample| baseline.variance() / method.variance();
    // The two scrambles have the same variance, and Owen's shows it without rare outliers.
    Ok([
        linear.coverage(&baseline, vrf(&owen))?,
        owen.coverage(&baseline, vrf(&owen))?,
        lattice.coverage(&baseline, vrf(&lattice))?,
    ])
}

/// The estimates of one output, one a seed.
struct Sample(Vec<Estimate>);

impl Sample {
    fn of_replicates(
        integrand: &dyn Integrand,
        set: &PointSet,
        points: u64,
        seeds: u64,
    ) -> Result<Self, Error> {
        let new = |seed| Integration::new(integrand).point_set(set.clone()).seed(seed);
        let estimates = (0..seeds).map(|seed| {
            Ok(new(seed).points(points).replicates(REPLICATES).run()?.estimate(0).clone())
        });
        estimates.collect::<Result<_, _>>().map(Self)
    }

    fn of_paths(integrand: &dyn Integrand, paths: u64, seeds: u64) -> Result<Self, Error> {
        let new = |seed| Integration::new(integrand).baseline_paths(paths).seed(seed);
        let estimates = (0..seeds).map(|seed| Ok(new(seed).baseline()?.estimate(0).clone()));
        estimates.collect::<Result<_, _>>().map(Self)
    }

    fn average(&self, value: impl Fn(&Estimate) -> f64) -> f64 {
        self.0.iter().map(value).sum::<f64>() / self.0.len() as f64
    }

    /// The variance of one seed's mean, pooled over the seeds.
    fn variance(&self) -> f64 {
        self.average(|estimate| estimate.std_error() * estimate.std_error())
    }

    /// Compares each seed's intervals with the pooled mean and with `true_vrf`.
    fn coverage(&self, baseline: &Self, true_vrf: f64) -> Result<Coverage, Error> {
        let true_mean = self.average(Estimate::mean);
        let pairs = baseline.0.iter().zip(&self.0);
        let ratios =
            pairs.map(|(plain, method)| Ok(VarianceRatio::between(plain, method)?.finite()));
        let ratios: Vec<Option<Ratio>> = ratios.collect::<Result<_, Error>>()?;
        let share = |holds: &dyn Fn(&Estimate, &Ratio) -> bool| {
            let runs = self.0.iter().zip(&ratios);
            let held = runs.filter(|(estimate, ratio)| ratio.is_some_and(|r| holds(estimate, &r)));
            100.0 * held.count() as f64 / ratios.len() as f64
        };
        let quantile = |p: f64, value: fn(&Ratio) -> f64| {
            let mut values: Vec<f64> = ratios.iter().flatten().map(value).collect();
            values.sort_by(f64::total_cmp);
            values.get((p * values.len() as f64) as usize).copied().unwrap_or(1.0)
        };
        Ok(Coverage {
            mean: share(&|estimate, _| estimate.interval().contains(true_mean)),
            robust: share(&|_, ratio| ratio.interval.contains(true_vrf)),
            textbook: share(&|_, ratio| ratio.f_interval.contains(true_vrf)),
            median_width: quantile(0.5, |r| r.interval.high / r.interval.low),
            needed_width: quantile(0.975, |r| r.estimate) / quantile(0.025, |r| r.estimate),
            cautioned: share(&|estimate, ratio| estimate.caution().or(ratio.caution).is_some()),
        })
    }
}
