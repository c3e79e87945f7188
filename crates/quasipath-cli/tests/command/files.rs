//! Results, checkpoints and point files on disk.

use std::fs;
use std::time::Duration;

use serde_json::{Value, json};

use crate::{Desk, SMALL, number, without_timing};

const STUDY: &str = include_str!("../fixtures/format-1.toml");
const RESULT: &str = include_str!("../fixtures/format-1.json");
const CHECKPOINT: &[u8] = include_bytes!("../fixtures/format-1.checkpoint");

#[test]
fn the_files_of_format_1_open() {
    let desk = Desk::new();
    desk.write("s.toml", STUDY);
    desk.write("r.json", RESULT);
    desk.write("c", CHECKPOINT);
    let saved: Value = serde_json::from_str(RESULT).unwrap();
    for line in ["run s.toml", "run r.json", "run s.toml --checkpoint c"] {
        let report = desk.json(line);
        assert_eq!(report["study"], saved["study"]);
        for index in 0..4 {
            // A named method's price moves by rounding only.
            for path in ["/price", "/baseline/estimate", "/replicate_means/3"] {
                let [new, old] =
                    [&report, &saved].map(|it| number(it["results"][index].pointer(path).unwrap()));
                assert!((new / old - 1.0).abs() < 1e-9, "{line}: {path} is {new}, not {old}");
            }
        }
    }
    let verdict: Value =
        serde_json::from_slice(&desk.feed("verify r.json --json", b"").stdout).unwrap();
    assert!(number(&verdict["compared"]) > 100.0);
}

#[test]
fn verify_accepts_each_kind_of_result_and_sees_one_changed_bit() {
    let desk = Desk::new();
    let cases = [
        ("run", "/price"),
        ("converge", "/levels/1/std_error"),
        ("explain", "/mean_dimension"),
        ("fit", "/ks"),
    ];
    for (command, path) in cases {
        let mut report = desk.json(&format!(
            "{command} --example heston-asian --set option.fixings=2 {SMALL} --out r.json"
        ));
        assert!(desk.text("verify r.json --threads 3").starts_with("Verified"), "{command}");
        let value = report["results"][0].pointer_mut(path).unwrap();
        *value = json!(number(value).next_up());
        desk.write("r.json", report.to_string());
        desk.fails(1, "verify r.json", &["differs in 1 of"]);
    }
}

#[test]
fn verify_sees_what_was_taken_out_and_refuses_what_is_no_result() {
    let desk = Desk::new();
    let report = desk.json(&format!("run --example vg-asian {SMALL}"));
    let edits: [fn(&mut Value); 4] = [
        |it| it["results"] = json!([]),
        |it| it["results"][0] = json!({}),
        |it| it["results"][0]["replicate_means"][7] = json!(5.7),
        |it| it["study"]["seed"] = json!(2),
    ];
    for edit in edits {
        let mut edited = report.clone();
        edit(&mut edited);
        desk.write("r.json", edited.to_string());
        desk.fails(1, "verify r.json", &["differs"]);
    }
    desk.write("s.toml", STUDY);
    desk.fails(2, "verify s.toml", &["s.toml is not a result"]);
    desk.write("r.json", &RESULT[..RESULT.len() / 2]);
    desk.fails(2, "verify r.json", &["not valid JSON"]);
}

#[test]
fn a_point_file_is_found_from_its_study_and_known_by_its_points() {
    let desk = Desk::new();
    let study = "[market]\nspot=100\n[model]\nkind='black-scholes'\nsigma=0.2\n[option]\nkind='asian'\n\
                 strike=100\nmaturity=1\nfixings=3\n[sampling]\nbaseline_paths=0\n[[method]]\nfile='z.txt'";
    desk.write("a/s.toml", study);
    desk.write("a/z.txt", "# lattice\n2\n233\n1\n144\n");
    let report = desk.json("run a/s.toml --out r.json");
    assert_eq!(report["results"][0]["points"], 233);
    desk.write("a/z.txt", b"# lattice\r\n# Fibonacci, caf\xe9\r\n2 # s\r\n233\r\n1\r\n144");
    assert_eq!(without_timing(desk.json("run a/s.toml")), without_timing(report));

    fs::rename(desk.path("a/z.txt"), desk.path("z.txt")).unwrap();
    desk.text("verify r.json");
    desk.write("z.txt", "# lattice\n2\n233\n1\n89\n");
    desk.fails(1, "verify r.json", &["differs"]);
    desk.fails(2, "run r.json", &["method.file", "has changed"]);
    desk.write("a/z.txt", "# lattice\n2\n233\n1\nx\n");
    desk.fails(2, "run a/s.toml", &["method.file", "line 5"]);
}

#[test]
fn a_killed_run_resumes_from_its_checkpoint() {
    let desk = Desk::new();
    let line = "run --example vg-asian --set method.scheme=dgbs --set sampling.points=2^36 --threads 1 --checkpoint c";
    let saved = || fs::read(desk.path("c")).unwrap_or_default();
    let run_until_it_saves_more = |than: usize| {
        let mut child = desk.command(line).spawn().unwrap();
        while saved().len() <= than {
            assert!(child.try_wait().unwrap().is_none(), "the run has failed");
            std::thread::sleep(Duration::from_millis(20));
        }
        child.kill().unwrap();
        child.wait().unwrap();
        saved()
    };
    let first = run_until_it_saves_more(1000);
    let second = run_until_it_saves_more(first.len());
    // The units lie between the methods, with 104 bytes of heads around them, and a checksum of 32.
    let start = 104 + 8 * u64::from_le_bytes(first[32..40].try_into().unwrap()) as usize;
    assert!(second[start..].starts_with(&first[start..first.len() - 32]));
}

#[test]
fn a_foreign_or_damaged_checkpoint_is_refused_and_kept() {
    let desk = Desk::new();
    desk.write("s.toml", STUDY);
    desk.write("c", CHECKPOINT);
    desk.fails(2, "run s.toml --set seed=1 --checkpoint c", &["another study"]);
    desk.fails(2, "converge s.toml --checkpoint c", &["another study"]);
    let mut flipped = CHECKPOINT.to_vec();
    flipped[200] ^= 1;
    for bytes in [&flipped, &CHECKPOINT[..CHECKPOINT.len() - 8], b"", STUDY.as_bytes()] {
        desk.write("c", bytes);
        desk.fails(2, "run s.toml --checkpoint c", &["damaged"]);
        assert_eq!(fs::read(desk.path("c")).unwrap(), bytes);
    }
}

#[test]
fn outputs_are_checked_first_and_never_clobbered() {
    let desk = Desk::new();
    let endless = "--example vg-asian --set method.scheme=dgbs --set sampling.points=2^40";
    for flags in
        ["run --out no/r.json", "run --checkpoint no/c", "run --out .", "paths --out no/p.csv"]
    {
        desk.fails(2, &format!("{flags} {endless}"), &["cannot be written"]);
    }
    desk.fails(2, &format!("run {endless} --out r.xlsx"), &[".json, .csv"]);
    desk.fails(2, &format!("run {endless} --out c --checkpoint ./c"), &["overwrite"]);
    desk.write("r.json", RESULT);
    desk.fails(2, "run r.json --out r.json", &["overwrite"]);
    desk.fails(2, "run r.json --checkpoint r.json", &["--checkpoint", "overwrite"]);
    desk.fails(2, "run --example vg-asian --set sampling.points=0 --out r.json", &["points"]);
    assert_eq!(desk.read("r.json"), RESULT);
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 1);
}

#[test]
fn a_repeated_flag_writes_every_file() {
    let desk = Desk::new();
    for command in ["run", "converge", "explain", "fit"] {
        let shown = desk.text(&format!(
            "{command} --example heston-asian --set option.fixings=2 {SMALL} --out r.json \
             --out r.csv --out r.txt --out ./r.json --html a.html --html b.html"
        ));
        assert_eq!(desk.read("r.txt"), shown);
        assert!(desk.read("r.json").contains(&format!("\"command\": \"{command}\"")));
        assert!(desk.read("r.csv").starts_with("method,"));
        assert!(desk.read("a.html").contains(&format!("A report of quasipath {command},")));
        assert_eq!(desk.read("a.html"), desk.read("b.html"));
    }

    let paths = "paths --example vg-asian --count 3";
    let summary = desk.json(&format!("{paths} --out p.npy --out p.csv"));
    assert_eq!(summary["files"], json!(["p.npy", "p.csv"]));
    assert_eq!(desk.text(&format!("{paths} --out - --out q.npy")), desk.read("p.csv"));
    assert_eq!(fs::read(desk.path("q.npy")).unwrap(), fs::read(desk.path("p.npy")).unwrap());
    desk.fails(2, &format!("{paths} --out - --out p.csv --json"), &["without --out -"]);
    desk.fails(2, &format!("{paths} --out p.xlsx --out p.csv"), &["p.xlsx must end in"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_fails_does_not_cost_the_next() {
    let desk = Desk::new();
    let line = format!("run --example vg-asian {SMALL} --out /dev/full --out r.csv");
    desk.fails(1, &line, &["/dev/full cannot be written"]);
    assert_eq!(desk.read("r.csv").lines().count(), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_failure_that_names_the_file() {
    for flags in ["run --out", "run --html", "paths --out"] {
        let line = format!("{flags} /dev/full --example vg-asian {SMALL}");
        Desk::new().fails(1, &line, &["/dev/full cannot be written"]);
    }
}

#[cfg(unix)]
#[test]
fn an_output_keeps_its_link_and_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let desk = Desk::new();
    desk.write("real.json", "old");
    fs::set_permissions(desk.path("real.json"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.json", desk.path("link.json")).unwrap();
    let shown = desk.text(&format!("run --example vg-asian {SMALL} --json --out link.json"));
    assert_eq!(desk.read("real.json"), shown);
    assert_eq!(fs::metadata(desk.path("real.json")).unwrap().permissions().mode() & 0o777, 0o640);

    symlink("real.json", desk.path("link.csv")).unwrap();
    desk.fails(2, "run --example vg-asian --out real.json --out link.csv", &["overwrite"]);

    symlink("later.json", desk.path("early.json")).unwrap();
    let shown = desk.text(&format!("run --example vg-asian {SMALL} --json --out early.json"));
    assert_eq!(desk.read("later.json"), shown);
}

#[test]
fn what_is_no_study_gets_a_plain_message() {
    let desk = Desk::new();
    desk.write("empty.toml", "# nothing\n");
    desk.write("binary", CHECKPOINT);
    desk.write("long.toml", format!("a = [{}]", "1,".repeat(2_000_000)));
    fs::File::create(desk.path("huge.toml")).unwrap().set_len(65 << 20).unwrap();
    let cases = [
        (".", "directory"),
        ("absent.toml", "cannot be read"),
        ("empty.toml", "is empty"),
        ("-", "is empty"),
        ("binary", "not text"),
        ("long.toml", "too large"),
        ("huge.toml", "64 MiB"),
    ];
    for (name, cause) in cases {
        desk.fails(2, &format!("run {name}"), &[cause]);
    }
    desk.write("padded.toml", format!("{STUDY}{}", "#\n".repeat(8 << 20)));
    desk.text("run padded.toml");
}
