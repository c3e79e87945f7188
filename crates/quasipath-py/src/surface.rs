//! Reference prices over arrays of strikes and maturities.

use std::collections::BTreeMap;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use quasipath::{Reference, Report, Study, Time, Warning, WarningCode};
use rayon::prelude::*;

use crate::failure::{bad_input, exception, failure};
use crate::launch::{launch, step_through};
use crate::study::Draft;

/// The quotes of one maturity, which one call of an engine prices.
struct Slice {
    study: Study,
    /// The place of each quote in the arrays.
    places: Vec<usize>,
}

/// Each price, its error, its implied volatility and that one's error, as the rows of a flat matrix.
/// Then each price's engine, the JSON of the warnings, and whether the option has volatilities.
type Surface<'py> = (Bound<'py, PyArray1<f64>>, Vec<&'static str>, String, bool);

/// The study's option at `count` pairs of a strike and a maturity. With `dates`, a maturity is an index
/// into them.
#[pyfunction]
pub(crate) fn surface<'py>(
    py: Python<'py>,
    draft: &Draft,
    count: usize,
    strikes: Option<PyReadonlyArray1<f64>>,
    maturities: Option<PyReadonlyArray1<f64>>,
    dates: Option<Vec<String>>,
    threads: Option<usize>,
) -> PyResult<Surface<'py>> {
    let study = draft.0.study().map_err(exception)?;
    let strikes = strikes.as_ref().map(|all| all.as_slice()).transpose()?;
    let maturities = maturities.as_ref().map(|all| all.as_slice()).transpose()?;
    let slices = slices(&study, count, strikes, maturities, dates.as_deref())?;
    let price = |slice: &Slice| slice.study.reference().map_err(exception);
    let (slices, reports) = if study.may_need_recursion() {
        launch(py, threads, move |caller| {
            let running = slices.par_iter().filter(|_| !caller.is_stopped());
            let reports = running.map(price).collect::<Vec<_>>().into_iter();
            Ok((slices, reports.collect::<PyResult<Vec<_>>>()?))
        })?
    } else {
        // A maturity takes less time than a thread takes to start.
        let mut reports = Vec::new();
        step_through(py, slices.iter().map(|slice| price(slice).map(|it| reports.push(it))))?;
        (slices, reports)
    };

    let (mut matrix, mut engines) = (vec![f64::NAN; 4 * count], vec![""; count]);
    for (slice, report) in slices.iter().zip(&reports) {
        // An option that has no strike has one price for them all.
        for (&place, price) in slice.places.iter().zip(report.results().iter().cycle()) {
            let implied = [price.implied_volatility(), price.implied_volatility_error()];
            let values = [Some(price.reference()), Some(price.error())].into_iter().chain(implied);
            for (row, value) in values.enumerate() {
                matrix[row * count + place] = value.unwrap_or(f64::NAN);
            }
            engines[place] = price.engine().name();
        }
    }
    let warnings = serde_json::to_string(&warnings(&reports)).map_err(failure)?;
    Ok((matrix.into_pyarray(py), engines, warnings, study.is_quoted_by_volatility()))
}

fn slices(
    study: &Study,
    count: usize,
    strikes: Option<&[f64]>,
    maturities: Option<&[f64]>,
    dates: Option<&[String]>,
) -> PyResult<Vec<Slice>> {
    let mut by_maturity: BTreeMap<Option<u64>, Vec<usize>> = BTreeMap::new();
    for place in 0..count {
        by_maturity.entry(maturities.map(|all| all[place].to_bits())).or_default().push(place);
    }
    let time = |bits: u64| match (f64::from_bits(bits), dates) {
        (index, Some(dates)) => dates[index as usize]
            .parse::<Time>()
            .map_err(|it| bad_input(format!("maturities {it}"))),
        (years, None) => Ok(years.into()),
    };
    let slice = |(maturity, places): (Option<u64>, Vec<usize>)| {
        let strikes = strikes.map(|all| places.iter().map(|&place| all[place]).collect());
        let study = study.at(maturity.map(time).transpose()?, strikes).map_err(exception)?;
        Ok(Slice { study, places })
    };
    by_maturity.into_iter().map(slice).collect()
}

/// One warning of each code and key. That of the tolerance is from the maturity with the worst error.
fn warnings(reports: &[Report<Reference>]) -> Vec<&Warning> {
    let worst = |report: &&Report<Reference>| {
        report.results().iter().map(Reference::error).fold(0.0, f64::max)
    };
    let least_precise = reports.iter().max_by(|a, b| worst(a).total_cmp(&worst(b)));
    let of_tolerance = least_precise.into_iter().flat_map(Report::warning_details);
    let of_tolerance = of_tolerance.filter(|it| it.code() == WarningCode::ToleranceNotMet);
    let mut kept: Vec<&Warning> = Vec::new();
    for warning in of_tolerance.chain(reports.iter().flat_map(Report::warning_details)) {
        if !kept.iter().any(|it| (it.code(), it.key()) == (warning.code(), warning.key())) {
            kept.push(warning);
        }
    }
    kept
}
