use crate::{Desk, SMALL, number, rows, warns};

#[test]
fn converge_finds_the_rate_of_monte_carlo_and_a_better_one_for_nets() {
    let desk = Desk::new();
    let study = "--example black-scholes-asian --set method=null --set option.strike=100 \
                 --set method.estimator=plain --set method.ordering=kl --set sampling.points=4096 \
                 --set sampling.replicates=64 --set sampling.baseline_paths=0";
    let result = |flags| desk.json(&format!("converge {study} {flags}"))["results"][0].take();
    assert!((number(&result("--set method.point_set=random")["rate"]) - 0.5).abs() < 0.1);
    let net = result("--set method.randomize=lms --out c.csv");
    assert!(number(&net["rate_interval"][0]) > 0.7);
    assert_eq!(desk.read("c.csv").lines().count(), 1 + 7);
    let run = desk.json(&format!("run {study} --set method.randomize=lms"));
    assert_eq!(net["levels"][6]["price"], run["results"][0]["price"]);

    let lattices = result("--set method.point_set=korobov --set method.points=1021");
    let counts: Vec<_> =
        lattices["levels"].as_array().unwrap().iter().map(|it| &it["points"]).collect();
    assert_eq!(counts, [64, 128, 256, 512, 1021]);
}

#[test]
fn converge_has_no_rate_where_errors_underflow() {
    let line = "converge --example black-scholes-asian --set option.strike=[0,100,1e6] \
                --set sampling.points=32 --set sampling.replicates=4";
    let table = Desk::new().text(line);
    assert!(table.contains("no rate") && !table.contains("NaN"), "{table}");
}

#[test]
fn explain_finds_the_shares_of_a_nearly_linear_payoff() {
    // At a tiny volatility, an average of four fixings that is sure to be in the money is linear in
    // the steps' normals, with weights 4, 3, 2, 1: the shares are their squares over 30.
    let line = "explain --example black-scholes-asian --set method=null --set model.sigma=0.001 \
                --set market.rate=0 --set option.strike=[1,50,60] --set option.fixings=4 \
                --set method.estimator=plain --set method.ordering=sequential --out e.csv";
    let desk = Desk::new();
    let result = desk.json(line)["results"][0].take();
    for (share, weight) in result["shares"].as_array().unwrap().iter().zip([16.0, 9.0, 4.0, 1.0]) {
        for index in ["first_order", "total"] {
            assert!((number(&share[index]) - weight / 30.0).abs() < 0.01, "{share}");
        }
    }
    assert_eq!((&result["truncation_dimension"], &result["strike"]), (&4.into(), &50.0.into()));
    assert!((number(&result["mean_dimension"]) - 1.0).abs() < 0.01);
    assert_eq!(result["coordinates"][1], "Brownian motion, step to t = 0.5");
    assert!(desk.read("e.csv").contains(",2,2,\"Brownian motion, step to t = 0.5\","));
}

#[test]
fn fit_passes_the_exact_scheme_and_fails_euler() {
    let desk = Desk::new();
    let line = "fit --example cir-bond --set sampling.points=1000";
    let report = desk.json(line);
    let (exact, euler) = (&report["results"][0], &report["results"][2]);
    let limits = &exact["critical_values"][2];
    for statistic in ["ks", "cvm", "ad"] {
        assert!(number(&exact[statistic]) < number(&limits[statistic]), "{statistic}");
    }
    assert!(
        ["mean_t", "variance_t"].iter().all(|t| number(&exact[t]).abs() < number(&limits["t"]))
    );
    assert!(number(&euler["ks"]) > number(&limits["ks"]) && euler["ad"].is_null());
    assert_eq!(exact["paths"], 32_000);
    let cdf = exact["cdf"].as_array().unwrap();
    let gap =
        |point: &serde_json::Value| (number(&point["empirical"]) - number(&point["exact"])).abs();
    assert!(cdf.len() == 201 && cdf.iter().all(|point| gap(point) <= number(&exact["ks"]) + 1e-12));
    assert_eq!(desk.json(&format!("{line} --threads 3")), report);

    assert!(!warns(&report, "random"));
    assert!(warns(&desk.json(&format!("fit --example heston-asian {SMALL}")), "\"random\" only"));
    desk.fails(2, "fit --example vg-asian", &["model.kind", "cir or heston"]);
    desk.fails(
        2,
        "fit --example cir-bond --set sampling.points=2^30",
        &["sampling.points", "2^27"],
    );
    desk.fails(2, "fit --example cir-bond --set model.sigma=0", &["continuous law"]);
}

#[test]
fn paths_have_every_time_step_and_the_models_means() {
    let desk = Desk::new();
    let line = "paths --example heston-asian --set option.kind=european --set option.fixings=2 \
                --set model.v0=0.04 --set method.scheme=qe-martingale --set method.steps=2 \
                --set sampling.points=1024 --count 4096";
    let summary = desk.json(&format!("{line} --out p.csv"));
    assert_eq!(summary["times"], serde_json::json!([0.0, 0.25, 0.5, 0.75, 1.0]));
    let csv = desk.read("p.csv");
    let cells = rows(csv.strip_prefix("path,time,price,variance\n").unwrap());
    assert_eq!((cells.len(), &cells[5][..]), (5 * 4096, &[1.0, 0.0, 100.0, 0.04][..]));
    for (date, time) in [(1, 0.25), (4, 1.0)] {
        let mean = |column: usize| {
            cells[date..].iter().step_by(5).map(|row| row[column]).sum::<f64>() / 4096.0
        };
        assert!((mean(2) - 100.0 * libm::exp(0.05 * time)).abs() < 0.5, "{}", mean(2));
        assert!((mean(3) - (0.09 - 0.05 * libm::exp(-time))).abs() < 0.003, "{}", mean(3));
    }
    assert_eq!(desk.text(&format!("{line} --threads 3")), csv);

    desk.text(&format!("{line} --out p.npy"));
    let npy = std::fs::read(desk.path("p.npy")).unwrap();
    let (header, data) = npy.split_at(10 + usize::from(npy[8]));
    assert!(header.starts_with(b"\x93NUMPY\x01\x00") && header.len() % 64 == 0);
    assert!(String::from_utf8_lossy(header).contains("'shape': (4096, 5, 2)"));
    let values = data.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes));
    assert!(values.eq(cells.iter().flat_map(|row| [row[2], row[3]])));
}

#[test]
fn paths_take_steps_that_an_exact_scheme_has_no_need_of() {
    let desk = Desk::new();
    let line = "paths --example vg-asian --set option.fixings=[0.5] --set method.steps=2 --count 1";
    let text = desk.text(line);
    let cells = rows(text.strip_prefix("path,time,price\n").unwrap());
    assert_eq!(cells.iter().map(|row| row[1]).collect::<Vec<_>>(), [0.0, 0.25, 0.5, 0.75, 1.0]);
    desk.fails(2, &format!("{line} --method 2"), &["has 1"]);
    desk.fails(2, &format!("{line} --out p.json"), &[".csv, .npy"]);
}
