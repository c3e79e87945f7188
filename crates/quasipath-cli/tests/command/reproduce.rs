//! `reproduce`. Its unit tests run a part of every paper.

use crate::{Desk, number};

#[test]
fn a_paper_is_matched_whatever_the_threads_and_its_studies_replay() {
    let desk = Desk::new();
    let report = desk.json("reproduce Choi --seed 7 --threads 3 --out rows.csv");
    let text = desk.text("reproduce ousv --seed 7 --threads 1 --out saved.json --out saved.txt");
    assert_eq!(desk.read("saved.txt"), text);
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&desk.read("saved.json")).unwrap(),
        report
    );

    let rows = report["results"].as_array().unwrap();
    assert_eq!(report["papers"][0]["rows"], rows.len());
    assert_eq!(report["papers"][0]["agrees"], rows.len(), "{text}");
    assert_eq!(desk.read("rows.csv").lines().count(), 1 + rows.len());
    assert_eq!(text.lines().filter(|line| line.ends_with("agrees")).count(), rows.len());

    // Choi (2025), Table 1.
    let row = rows.iter().find(|row| row["quantity"] == "price").unwrap();
    assert_eq!(row["published"]["text"], "13.21492");
    desk.write("study.json", report["studies"][number(&row["study"]) as usize].to_string());
    assert_eq!(desk.json("run study.json")["results"][0]["price"], row["computed"]["value"]);

    assert_ne!(desk.json("reproduce choi --seed 8")["results"], report["results"]);
}

#[test]
fn bad_arguments_are_refused_before_any_work() {
    let desk = Desk::new();
    let names = ["heston", "avramidis", "glasserman", "begin", "scott", "choi"];
    desk.fails(2, "reproduce heston", &names);
    desk.fails(2, "reproduce --full --out rows.xls", &[".json", ".csv", ".txt"]);
    desk.fails(2, "reproduce --full --out nowhere/rows.csv", &["--out"]);
    desk.fails(2, "reproduce --seed -1", &["--seed"]);
    desk.fails(2, "reproduce --threads 0", &["--threads"]);
}
