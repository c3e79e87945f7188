//! Integrals of a Python function over the unit cube.

use std::fmt::Display;

use pyo3::prelude::*;
use quasipath::rqmc::{
    self, Block, Estimate, Evaluator, Integrand, Integration, Ratio, Run, Stop, Uniforms,
    VarianceRatio,
};
use quasipath::{Warning, WarningCode};
use serde_json::{Value, json};

use crate::failure::{bad_input, exception, failure};
use crate::function::Function;
use crate::launch::launch;
use crate::points::PointSet;

/// The keys of a study's `[sampling]` table, and its seed.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Sampling {
    points: u64,
    replicates: u64,
    seed: u64,
    confidence: f64,
    baseline_paths: u64,
    tolerance: Option<f64>,
    max_evaluations: u64,
}

struct PythonIntegrand {
    function: Function,
    dimension: usize,
    outputs: usize,
}

impl Integrand for PythonIntegrand {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn outputs(&self) -> usize {
        self.outputs
    }

    fn evaluator(&self, width: usize) -> Box<dyn Evaluator + '_> {
        let points = Block::new(self.dimension, width);
        Box::new(PythonEvaluator { function: &self.function, points })
    }
}

struct PythonEvaluator<'a> {
    function: &'a Function,
    points: Block,
}

impl Evaluator for PythonEvaluator<'_> {
    fn evaluate(&mut self, uniforms: &dyn Uniforms, values: &mut Block) {
        for (coordinate, column) in self.points.iter_mut().enumerate() {
            uniforms.fill(coordinate, column);
        }
        self.function.call(&[&self.points], values.as_mut_slice());
    }
}

/// A JSON list with the integral of each output.
#[pyfunction]
pub(crate) fn integrate(
    py: Python<'_>,
    callable: Py<PyAny>,
    outputs: usize,
    points: &PointSet,
    sampling: Sampling,
    threads: Option<usize>,
) -> PyResult<String> {
    let set = points.0.randomized().map_err(exception)?.clone();
    launch(py, threads, move |caller| {
        let function = Function::new(callable, "integrand", caller);
        let integrand = PythonIntegrand { function, dimension: set.dimension(), outputs };
        let integration = Integration::new(integrand)
            .point_set(set)
            .points(sampling.points)
            .replicates(sampling.replicates)
            .seed(sampling.seed)
            .confidence(sampling.confidence)
            .baseline_paths(sampling.baseline_paths)
            .max_evaluations(sampling.max_evaluations)
            .progress(|_| caller.flow());
        let run = sampling.tolerance.into_iter().fold(integration, Integration::tolerance).run();
        let run = run.map_err(|error| match error {
            rqmc::Error::Cancelled | rqmc::Error::Executor(_) => failure(error),
            _ => bad_input(error),
        })?;
        Ok((0..outputs).map(|output| integral(&run, output)).collect::<Value>().to_string())
    })
}

fn integral(run: &Run, output: usize) -> Value {
    let estimate = run.estimate(output);
    let vrf = run.vrf(output).and_then(VarianceRatio::finite);
    let caution = estimate.caution().or(vrf.and_then(|vrf| vrf.caution));
    let unmet = run.stop().filter(|&stop| stop != Stop::Met);
    let warnings = [
        run.warning().map(|it| warning(WarningCode::UnbalancedPoints, Some("points"), it)),
        unmet.map(|stop| warning(WarningCode::ToleranceNotMet, Some("tolerance"), stop)),
        caution.map(Warning::from).map(|it| {
            warning(it.code(), it.key().map(|key| key.trim_start_matches("sampling.")), &it)
        }),
    ];
    let warnings: Vec<Value> = warnings.into_iter().flatten().collect();
    json!({
        "estimate": estimate.mean(),
        "std_error": estimate.std_error(),
        "interval": <[f64; 2]>::from(estimate.interval()),
        "points": run.points(),
        "replicates": run.replicates(),
        "replicate_means": estimate.replicate_means(),
        "vrf": vrf.map(factor),
        "baseline": run.baseline().map(|baseline| summary(baseline.estimate(output))),
        "tolerance_met": run.stop().map(|stop| stop == Stop::Met),
        "timing": {
            "cpu_seconds": run.cpu_seconds(),
            "efficiency": run.efficiency(output).map(factor),
        },
        "warnings": warnings.iter().map(|it| &it["message"]).collect::<Vec<_>>(),
        "warning_details": warnings,
    })
}

/// As in a report's `warning_details`. Here the key is an argument of `integrate`.
fn warning(code: WarningCode, key: Option<&str>, message: impl Display) -> Value {
    json!({ "code": code, "key": key, "method": null, "message": message.to_string() })
}

fn summary(estimate: &Estimate) -> Value {
    let interval = <[f64; 2]>::from(estimate.interval());
    json!({ "estimate": estimate.mean(), "std_error": estimate.std_error(), "interval": interval })
}

fn factor(ratio: Ratio) -> Value {
    let [interval, f_interval] = [ratio.interval, ratio.f_interval].map(<[f64; 2]>::from);
    json!({ "estimate": ratio.estimate, "interval": interval, "f_interval": f_interval })
}
