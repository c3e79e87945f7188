//! The bits of every model, scheme and estimator. They say nothing about being right, which the
//! other modules test; they show that a change, a CPU or a thread count has moved no result.

use quasipath::asset_models::ModelKind;
use quasipath::{Scheme, Study};
use quasipath_tests::study;

/// A case a line: the first replicate's mean, a built-in study, the keys of its method, and any
/// keys of other tables.
const PINNED: &str = include_str!("pinned.txt");

const SIZES: &str = "seed=1; sampling.points=512; sampling.replicates=2; sampling.baseline_paths=0; \
    option.maturity=1; option.fixings=[0.2, 0.5, 0.6, 1]; method.point_set=sobol; method.randomize=lms";

fn cases() -> impl Iterator<Item = (f64, &'static str, &'static str)> {
    PINNED.lines().map(|line| {
        let [mean, example, method] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else {
            panic!("a line of pinned.txt is short: {line}");
        };
        (mean.parse().unwrap(), example, method)
    })
}

fn named(example: &str, method: &str) -> Study {
    let in_table = |key: &str| {
        if key.split('=').next().unwrap().contains('.') {
            key.into()
        } else {
            format!("method.{key}")
        }
    };
    let keys: Vec<String> = method.split(' ').map(in_table).collect();
    study(example, &format!("{SIZES}; {}", keys.join("; "))).unwrap()
}

#[test]
fn every_method_keeps_its_bits_on_any_threads() {
    let mut moved = String::new();
    for (threads, (pinned, example, method)) in [1, 2, 7].into_iter().cycle().zip(cases()) {
        let report = named(example, method).runner().threads(threads).run().unwrap();
        let mean = report.results()[0].replicate_means()[0];
        if mean.to_bits() != pinned.to_bits() {
            moved += &format!("\n{mean:?} {example} {method}");
        }
    }
    assert!(moved.is_empty(), "these lines of pinned.txt are now:{moved}");
}

#[test]
fn every_scheme_is_pinned() {
    for kind in ModelKind::ALL {
        let is_of_kind = |example: &str| {
            let text = quasipath::Example::ALL
                .iter()
                .find(|known| known.name() == example)
                .unwrap()
                .text();
            text.contains(&format!("kind = \"{}\"", kind.name()))
        };
        for scheme in kind.schemes().into_iter().map(Scheme::name) {
            let names_it =
                |method: &str| method.split(' ').any(|key| key == format!("scheme={scheme}"));
            let pinned =
                cases().any(|(_, example, method)| names_it(method) && is_of_kind(example));
            assert!(pinned, "pinned.txt has no line for the scheme {scheme} of {}", kind.name());
        }
    }
}
