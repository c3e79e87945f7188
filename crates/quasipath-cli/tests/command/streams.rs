//! `points`, `quantile`, completions and closed pipes.

use std::io::{BufRead, BufReader, Read, Write};

use crate::{Desk, SMALL, rows};

#[test]
fn raw_points_are_scipys_and_the_lattices_own() {
    let desk = Desk::new();
    // scipy.stats.qmc.Sobol(3, scramble=False).random(4)
    let sobol = "0,0,0\n0.5,0.5,0.5\n0.75,0.25,0.25\n0.25,0.75,0.75\n";
    assert_eq!(desk.text("points --dimension 3 --count 4 --randomize none"), sobol);
    let lattice: Vec<_> =
        (0..8).map(|i| vec![f64::from(i) / 8.0, f64::from(3 * i % 8) / 8.0]).collect();
    assert_eq!(
        rows(&desk.text("points --dimension 2 --count 8 --generator 3 --randomize none")),
        lattice
    );
    desk.write("z.txt", "# lattice\n2\n5\n1\n2\n");
    let text = desk.text("points --dimension 2 --count 2 --skip 3 --file z.txt --randomize none");
    assert_eq!(text, "0.6,0.2\n0.8,0.6\n");
}

#[test]
fn skip_and_seed_work_for_every_set() {
    let desk = Desk::new();
    for set in ["sobol", "sobol --randomize owen", "korobov", "lattice", "burley", "random"] {
        let points =
            |flags| rows(&desk.text(&format!("points --dimension 3 --point-set {set} {flags}")));
        let whole = points("--count 16 --seed 5");
        assert_eq!(points("--count 11 --skip 5 --seed 5"), whole[5..], "{set}");
        assert_ne!(points("--count 16 --seed 6"), whole, "{set}");
        assert!(whole.concat().iter().all(|&u| u > 0.0 && u < 1.0));
    }
    let far = rows(&desk.text("points --dimension 1 --count 8 --skip 2^40")).concat();
    assert_eq!(far.iter().fold(0, |cells, u| cells | 1 << (8.0 * u) as u32), 0xff);
}

#[test]
fn points_name_the_flag_at_fault() {
    let desk = Desk::new();
    let cases: &[(&str, &[&str])] = &[
        ("--dimension 21202", &["--dimension", "21201"]),
        ("--count 0", &["--count", "1 or more"]),
        ("--skip 18446744073709551615", &["--skip"]),
        ("--generator 2", &["--generator", "multiples of 2"]),
        ("--point-set burley --skip 2^16", &["--skip", "65536"]),
        ("--point-set random --randomize owen", &["--randomize", "owen"]),
        ("--point-set lattice --count 10", &["--count", "prime"]),
        ("--file none.txt", &["--file", "none.txt"]),
    ];
    for (flags, words) in cases {
        desk.fails(2, &format!("points --dimension 2 --count 4 {flags}"), words);
    }
}

#[test]
fn quantiles_are_scipys() {
    // From scipy.stats, at 0.3 and 0.999. The Bessel law's are from its series in mpmath.
    let laws = [
        ("normal", [-0.5244005127080409, 3.090232306167813]),
        ("gamma --shape 0.04", [4.913221891121424e-14, 2.5500056866664416]),
        ("beta --a 0.2 --b 3", [0.0006069821751580952, 0.7855692989989795]),
        ("poisson --mean 40", [37.0, 61.0]),
        ("bessel --nu -0.5 --z 9", [4.0, 10.0]),
        ("noncentral-chi2 --dof 0.5 --noncentrality 6", [3.2449448668746763, 29.946648510236706]),
        ("inverse-gaussian --mean 2 --shape 3", [1.026697109680128, 12.910693530062765]),
    ];
    let desk = Desk::new();
    for (law, expected) in laws {
        for (flags, tolerance) in
            [("0.3 0.999", 1e-11), ("--tabulated 0.3 0.999", 1e-5), ("0.7 0.001 --upper", 1e-11)]
        {
            let found = rows(&desk.text(&format!("quantile {law} {flags}"))).concat();
            let near = |index: usize| (found[index] / expected[index] - 1.0).abs() < tolerance;
            assert!(found.len() == 2 && near(0) && near(1), "{law} {flags}: {found:?}");
        }
    }
    assert_eq!(desk.text("quantile normal --tabulated 0 1"), "-inf\ninf\n");
    desk.fails(2, "quantile cauchy 0.5", &["cauchy", "inverse-gaussian"]);
    desk.fails(2, "quantile normal 0.5 1.5", &["1.5", "0 to 1"]);
    desk.fails(2, "quantile beta --a 1 --b -2 0.5", &["b must be", "-2"]);
}

#[test]
fn quantile_reads_standard_input_as_people_save_it() {
    let desk = Desk::new();
    let expected = desk.text("quantile normal 0.25 0.5");
    let utf16: Vec<u8> =
        "\u{feff}0.25\r\n0.5\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [
        &b"0.25\n0.5"[..],
        b"\xef\xbb\xbf# caf\xe9\r\n \"0.25\";\r\n\r\n.5\r\n",
        b"0.25\r0.5\r",
        &utf16,
    ] {
        assert_eq!(desk.feed("quantile normal", input).stdout, expected.as_bytes());
    }
    assert_eq!(desk.feed("quantile normal -", b"0.25\n0.5\n").stdout, expected.as_bytes());
    let failed = desk.feed("quantile normal", b"0.25\n#DIV/0!\n0.5\n");
    assert!(String::from_utf8_lossy(&failed.stderr).contains("line 2"));
    assert_eq!(failed.status.code(), Some(2));
    // Long enough to be cut into many stretches.
    let long =
        desk.feed("quantile normal", ("0.25\r\n0.5\r\n".repeat(30_000) + "0,5\n").as_bytes());
    let message = String::from_utf8_lossy(&long.stderr);
    assert!(message.contains("line 60001") && message.contains("decimal comma"), "{message}");
    assert!(expected.repeat(30_000).as_bytes().starts_with(&long.stdout));
    assert_eq!(long.status.code(), Some(2));
}

#[test]
fn quantile_answers_a_line_before_the_next_comes() {
    let desk = Desk::new();
    let mut child = desk.command("quantile poisson --mean 4").spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(b"0.5\n").unwrap();
    let mut line = String::new();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line, "4\n");
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_is_quiet() {
    let desk = Desk::new();
    let strikes = format!("{:?}", (1..3000).collect::<Vec<_>>()).replace(' ', "");
    let many = format!(
        "run --example vg-asian {SMALL} --set method.scheme=dgbs --set option.strike={strikes} --json --out r.json"
    );
    for line in [
        "points --dimension 2 --count 2^40",
        "paths --example vg-asian --count 2^40 --out -",
        &many,
    ] {
        let mut child = desk.command(line).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.success() && message.lines().all(|it| it.starts_with("warning")),
            "{message}"
        );
    }
    assert!(desk.read("r.json").ends_with("}\n"));
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = Desk::new().text(&format!("completions {shell}"));
        assert!(script.contains("converge") && script.contains("checkpoint"), "{shell}");
    }
}
