//! `reference`.

use crate::{Desk, SMALL, number, warns, without_timing};

const SMILE: &str = "reference --example heston-bias --set option.strike=[100,140,1e20]";

#[test]
fn every_form_has_the_prices_and_the_result_verifies() {
    let desk = Desk::new();
    let title = "--set title=<b>Smile</b>";
    let table = desk.text(&format!("{SMILE} {title} --out a.json --out a.csv --html a.html"));
    let report: serde_json::Value = serde_json::from_str(&desk.read("a.json")).unwrap();
    let first = &report["results"][0];
    // An independent Fourier integral.
    assert!((number(&first["reference"]) - 13.084_670_137).abs() < 1e-9);
    assert!(number(&first["error"]) < 1e-9 && number(&first["timing"]["cpu_seconds"]) < 1.0);
    assert!(first["engine"] == "fourier" && report["results"][2]["implied_volatility"].is_null());
    assert!(warns(&report, "method is ignored") && report["study"]["method"][0].is_null());

    let (csv, page) = (desk.read("a.csv"), desk.read("a.html"));
    assert!(csv.starts_with("strike,reference,error,engine,") && csv.lines().count() == 4);
    assert!(csv.contains(&format!("{},{},fourier", first["reference"], first["error"])), "{csv}");
    assert!(table.contains("13.08467013") && page.contains("13.08467013"));
    assert!(page.matches("<svg").count() == 2 && !page.contains("<b>Smile"));

    assert!(desk.text("verify a.json").starts_with("Verified"));
    assert_eq!(
        desk.json("reference a.json")["results"][1]["reference"],
        report["results"][1]["reference"]
    );
    desk.write("b.json", desk.read("a.json").replace("13.0846", "13.0847"));
    desk.fails(1, "verify b.json", &["differs in 1 of"]);
}

#[test]
fn the_bits_depend_on_neither_threads_nor_cpu() {
    let desk = Desk::new();
    let lines = ["reference --example vg-asian", "reference --example continuous-asian", SMILE];
    for line in lines {
        let expected = without_timing(desk.json(&format!("{line} --threads 1")));
        for cpu in ["avx2", "portable"] {
            let output = desk
                .command(&format!("{line} --json --threads 3"))
                .env("QUASIPATH_CPU", cpu)
                .output();
            assert_eq!(
                without_timing(serde_json::from_slice(&output.unwrap().stdout).unwrap()),
                expected
            );
        }
    }
}

#[test]
fn it_says_what_it_cannot_do() {
    let (desk, line) = (Desk::new(), "reference --example vg-asian");
    desk.fails(
        2,
        &format!("{line} --set option.barrier=80 --out a.json"),
        &["no engine", "use run"],
    );
    assert!(!desk.path("a.json").exists());
    desk.fails(2, &format!("{line} --set sampling.tolerance=0"), &["sampling.tolerance"]);
    desk.fails(2, &format!("{line} --set sampling.reference=often"), &["true or false", "auto"]);
    desk.fails(0, &format!("{line} --checkpoint saved"), &["--checkpoint is ignored"]);
}

#[test]
fn converge_has_the_rmse_in_every_form() {
    let desk = Desk::new();
    let line = format!("converge --example vg-asian {SMALL} --set sampling.reference=true");
    let table = desk.text(&format!("{line} --out a.csv --html a.html"));
    assert!(
        table.contains("std error    RMSE") && desk.read("a.html").contains("RMSE against"),
        "{table}"
    );
    let rmse = &desk.json(&line)["results"][0]["levels"][0]["rmse"];
    let csv = desk.read("a.csv");
    let column = csv.lines().next().unwrap().split(',').position(|name| name == "rmse").unwrap();
    assert_eq!(
        csv.lines().nth(1).unwrap().split(',').nth(column).unwrap().parse(),
        Ok(number(rmse))
    );
}
