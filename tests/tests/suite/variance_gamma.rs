//! The six schemes of Avramidis, L'Ecuyer and Tremblay (2003).

use quasipath_tests::{price, run};

use crate::assert_near;

const SCHEMES: [&str; 6] = ["bgss-a", "bgss-b", "dgss", "bgbs-a", "bgbs-b", "dgbs"];

/// 5.72482 +- 0.00002 comes from an independent RQMC program; the paper gives no price.
#[test]
fn every_scheme_prices_the_papers_asian() {
    for scheme in SCHEMES {
        for points in ["method.point_set=sobol", "method.point_set=korobov; method.points=4093"] {
            let case = format!("method.scheme={scheme}; method.estimator=plain; {points}");
            assert_near(&price("vg-asian", &case), 5.72482, 2e-5, &case);
        }
    }
}

#[test]
fn every_scheme_is_exact_on_any_grid() {
    let grids = ["1", "3", "[0.001, 0.002, 0.3, 0.31, 0.9]", "100; model.nu=2; model.theta=0.1"];
    for (scheme, grid) in SCHEMES.into_iter().flat_map(|scheme| grids.map(|grid| (scheme, grid))) {
        let case = format!(
            "method.scheme={scheme}; method.estimator=plain; option.kind=geometric-asian; option.fixings={grid}"
        );
        let found = price("vg-asian", &case);
        assert_near(&found, found.reference().unwrap(), 1e-10, &case);
    }
}

#[test]
fn an_infinite_variance_is_warned_of_and_priced_by_parity() {
    let report = run("vg-asian", "model.theta=0.5; model.nu=1.5; option.kind=european");
    assert!(report.warnings().iter().any(|warning| warning.contains("no finite variance")));
    let found = &report.results()[0];
    assert_near(found, found.reference().unwrap(), 1e-10, "infinite variance");
}
