//! `--html`, read as a browser would read it.

use serde_json::{Value, json};

use crate::{Desk, SMALL, number, without_timing};

/// Elements that neither run nor load anything.
const INERT: &str = "html head meta title style body h1 h2 p dl dt dd div table thead tbody tr th \
    td span details summary pre figure figcaption b svg rect line polyline polygon circle text tspan";

/// The page of a command, once it is found to be well nested, inert and free of bad numbers.
fn page(desk: &Desk, line: &str) -> String {
    desk.text(&format!("{line} --html page.html"));
    let page = desk.read("page.html");
    let mut open = Vec::new();
    for piece in page.strip_prefix("<!DOCTYPE html>\n<").unwrap().split('<') {
        let (tag, _) = piece.split_once('>').unwrap();
        let name = tag.trim_start_matches('/').split(' ').next().unwrap();
        assert!(INERT.split(' ').any(|inert| inert == name), "{line}: <{tag}>");
        if tag.starts_with('/') {
            assert_eq!(open.pop(), Some(name), "{line}");
        } else if !tag.ends_with('/') && name != "meta" {
            open.push(name);
        }
        let attributes: String = tag.split('"').step_by(2).collect();
        assert!([" on", "href", "src"].iter().all(|it| !attributes.contains(it)), "<{tag}>");
    }
    assert!(open.is_empty() && !page.contains("url(") && !page.contains("@import"), "{line}");
    assert!(!page.contains(|c: char| c.is_control() && c != '\n'), "{line}");
    let mut words = page.split(|c: char| !c.is_alphabetic());
    assert!(words.all(|word| word != "NaN" && word != "inf"), "{line}");
    page
}

/// Each stretch of `text` from an `open` to the next `close`.
fn between<'a>(text: &'a str, open: &str, close: &str) -> Vec<&'a str> {
    text.split(open).skip(1).map(|rest| rest.split(close).next().unwrap()).collect()
}

/// The charts whose descriptions start with these words.
fn charts<'a>(page: &'a str, words: &str) -> Vec<&'a str> {
    let label = format!("aria-label=\"{words}");
    between(page, "<svg", "</svg>").into_iter().filter(|svg| svg.contains(&label)).collect()
}

fn attribute(element: &str, name: &str) -> f64 {
    between(element, &format!(" {name}=\""), "\"")[0].parse().unwrap()
}

/// The values of a chart's discs on its logarithmic `x` or `y` axis, read off the ticks' labels.
fn discs(svg: &str, axis: &str) -> Vec<f64> {
    let anchor = if axis == "x" { "\"middle\"" } else { "\"end\"" };
    let tick = |text: &str| {
        let label = text.split_once('>').filter(|(tag, _)| tag.contains(anchor))?.1;
        let power = match label.strip_prefix("10<tspan") {
            Some(raised) => between(raised, ">", "<")[0].replace('−', "-").parse().ok()?,
            None => libm::log10(label.parse().ok()?),
        };
        Some((attribute(text, axis), power))
    };
    let ticks: Vec<_> = between(svg, "<text", "</text>").into_iter().filter_map(tick).collect();
    let [(start, low), (end, high), ..] = ticks[..] else { panic!("too few ticks in {svg}") };
    let value = |disc| {
        let place = attribute(disc, &format!("c{axis}"));
        libm::exp10(low + (high - low) * (place - start) / (end - start))
    };
    between(svg, "<circle", ">").into_iter().map(value).collect()
}

fn assert_drawn_at(drawn: f64, value: &Value) {
    // A hundredth of a value is well under a pixel of these axes.
    assert!((drawn / number(value) - 1.0).abs() < 0.01, "{value} is drawn at {drawn}");
}

fn replayed_study(page: &str) -> String {
    let text = between(page, "<pre tabindex=\"0\">", "</pre>")[0];
    text.replace("&quot;", "\"").replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
}

#[test]
fn a_page_changes_no_result_and_its_study_replays_them() {
    let desk = Desk::new();
    for command in ["run", "converge", "explain", "fit"] {
        let line = format!("{command} --example heston-greeks {SMALL}");
        let results = |line: &str| without_timing(desk.json(line));
        let plain = results(&line);
        assert_eq!(results(&format!("{line} --html other.html")), plain);
        desk.write("study.json", replayed_study(&page(&desk, &line)));
        assert_eq!(results(&format!("{command} study.json"))["results"], plain["results"]);
    }
    let line = "paths --example heston-asian --count 3";
    let paths = desk.text(line);
    assert_eq!(desk.text(&format!("{line} --html other.html")), paths);
    desk.write("study.json", replayed_study(&page(&desk, line)));
    assert_eq!(desk.text("paths study.json --count 3"), paths);
}

#[test]
fn a_run_gives_the_whole_picture() {
    let (desk, line) = (Desk::new(), format!("run --example heston-greeks {SMALL}"));
    let page = page(&desk, &line);
    let drawn = "variance reduction factor,;efficiency;standard error against points;\
                 share of variance;share so far;price against time;variance against time";
    for words in drawn.split(';') {
        assert_eq!(charts(&page, words).len(), 1, "{words}");
    }
    // Every number of the terminal's tables, but for those that depend on time.
    let text = desk.text(&line);
    let rows: Vec<_> = text.lines().filter(|row| row.contains('[')).collect();
    assert_eq!(rows.len(), 5, "a price and four Greeks");
    let page = page.replace("<span>", "").replace("</span>", "");
    for cell in rows.iter().flat_map(|row| row.split("  ")).filter(|cell| !cell.is_empty()) {
        assert!(page.contains(&format!(">{}</td>", cell.trim())), "{cell}");
    }
}

#[test]
fn marks_lie_where_the_axes_say() {
    let (desk, study) = (Desk::new(), format!("--example vg-asian {SMALL}"));
    let study = format!("{study} --set method.scheme=dgbs --set method.estimator=plain");
    let page = page(&desk, &format!("run {study}"));
    let vrf = discs(charts(&page, "variance reduction factor")[0], "x");
    assert_drawn_at(vrf[0], &desk.json(&format!("run {study}"))["results"][0]["vrf"]["estimate"]);

    let converged = desk.json(&format!("converge {study}"));
    let levels = converged["results"][0]["levels"].as_array().unwrap();
    let errors = discs(charts(&page, "standard error against points")[0], "y");
    assert_eq!(errors.len(), levels.len() + 1, "one is in the key");
    errors
        .iter()
        .zip(levels)
        .for_each(|(&drawn, level)| assert_drawn_at(drawn, &level["std_error"]));
}

#[test]
fn text_from_a_study_stays_text() {
    let desk = Desk::new();
    let title = "</title></pre><script>alert(\"a\")</script> &amp; \u{1}\u{1b}é";
    // Not every file system allows more of markup than this in a name.
    let file = if cfg!(unix) { "<b>\u{1}&\".txt" } else { "&amp;.txt" };
    desk.write(file, "# lattice\n2\n256\n1\n99\n");
    let study = json!({
        "title": title,
        "market": {"spot": 100},
        "model": {"kind": "black-scholes", "sigma": 0.2},
        "option": {"kind": "asian", "strike": 100, "maturity": 1, "fixings": 2},
        "method": [{"estimator": "plain", "file": file}, {"estimator": "plain"}],
    });
    desk.write("study.json", study.to_string());
    let page = page(&desk, &format!("run study.json {SMALL}"));
    assert!(page.contains("<h1>&lt;/title&gt;&lt;/pre&gt;&lt;script&gt;alert(&quot;a&quot;)"));
    let shown = if cfg!(unix) { "&lt;b&gt; &amp;&quot;.txt" } else { "&amp;amp;.txt" };
    assert!(charts(&page, "standard error against points")[0].contains(shown));
    assert_eq!(charts(&page, "share of variance").len(), 2);
    assert_eq!(serde_json::from_str::<Value>(&replayed_study(&page)).unwrap()["title"], title);
}

#[test]
fn what_cannot_be_drawn_is_said() {
    let desk = Desk::new();
    let cases = [
        ("vg-asian", "sampling.baseline_paths=0", "The baseline is off"),
        ("vg-asian", "option.fixings=[] option.past_fixings=[110]", "none to explain"),
        ("vg-asian", "sampling.points=1 sampling.replicates=2", "no rate here"),
        ("vg-asian", "option.fixings=2000 method.estimator=plain", "no shares here"),
        ("vg-asian", "option.strike=1e6 method.estimator=plain", "there is no VRF"),
        ("black-scholes-asian", "model.sigma=0", "and so no rate"),
        ("heston-bias", "sampling.points=1024", "Warning: method 1"),
    ];
    for (example, settings, words) in cases {
        let settings = settings.replace(' ', " --set ");
        let page = page(&desk, &format!("run --example {example} {SMALL} --set {settings}"));
        assert!(page.contains(words), "{settings}");
    }
}

#[test]
fn tiny_and_huge_prices_get_the_charts_of_any_other() {
    let desk = Desk::new();
    let count = |spot: &str| {
        let sizes = format!("--set market.spot={spot} --set option.strike={spot}");
        charts(&page(&desk, &format!("run --example ousv-asian {SMALL} {sizes}")), "").len()
    };
    assert_eq!([count("1e-29"), count("1e29")], [count("100"); 2]);
}

#[test]
fn many_methods_share_no_colour_in_a_chart() {
    let desk = Desk::new();
    let method =
        |steps| format!("[[method]]\nscheme = 'qe'\nordering = 'sequential'\nsteps = {steps}\n");
    let study = "[model]\nkind = 'cir'\nx0 = 0.04\nkappa = 1\ntheta = 0.04\nsigma = 0.2\n\
                 [option]\nkind = 'bond'\nmaturity = 1\n";
    desk.write("many.toml", study.to_owned() + &(1..=26).map(method).collect::<String>());
    for (command, words) in [("run", "standard error"), ("fit", "empirical less exact")] {
        let page = page(&desk, &format!("{command} many.toml {SMALL}"));
        assert!(
            page.contains("the first 24 of these 26") && page.contains(">26 qe, 26 steps</td>")
        );
        let charts = charts(&page, words);
        assert_eq!(charts.len(), 4);
        for chart in charts {
            let keyed = between(chart, "<text", "</text>");
            assert_eq!(keyed.iter().filter(|text| text.contains(" qe, ")).count(), 6);
            let mut colours = between(chart, "stroke=\"", "\" stroke-width=\"15\"");
            colours.retain(|colour| colour.len() == 7);
            colours.sort_unstable();
            colours.dedup();
            assert_eq!(colours.len(), 6);
        }
    }
}

#[test]
fn thousands_of_strikes_and_dates_make_a_small_page() {
    let desk = Desk::new();
    let study = format!("--example vg-asian {SMALL} --set method.estimator=plain");
    let strikes: Vec<_> = (1..=3000).map(|strike| strike.to_string()).collect();
    for command in ["run", "converge"] {
        let page =
            page(&desk, &format!("{command} {study} --set option.strike=[{}]", strikes.join(",")));
        assert!(page.len() < 400_000 && page.contains("of 3,000 strikes"));
        assert!(
            ["<td>1<", "<td>100<", "<td>3000<", "at strike 100,"]
                .iter()
                .all(|it| page.contains(it))
        );
    }
    let page = page(&desk, &format!("paths {study} --count 40 --set option.fixings=5000"));
    assert!(page.len() < 400_000 && page.contains("32 paths at 5,001 times"));
}

#[test]
fn a_bad_place_for_the_page_is_refused_before_the_work() {
    let desk = Desk::new();
    desk.write("study.toml", desk.text("example vg-asian"));
    for command in ["run", "converge", "explain", "fit", "paths"] {
        let line = format!("{command} study.toml --set sampling.points=2^40 --html");
        desk.fails(2, &format!("{line} missing/page.html"), &["--html", "cannot be written"]);
        desk.fails(2, &format!("{line} study.toml"), &["--html", "would overwrite"]);
        desk.fails(2, &format!("{line} a.csv --out a.csv"), &["--html", "would overwrite"]);
    }
    desk.fails(2, "fit study.toml --html page.html", &["model.kind"]);
    assert!(!desk.path("page.html").exists());
}

#[test]
fn a_page_describes_and_charts_a_dated_trade_on_curves() {
    let desk = Desk::new();
    let barrier = "--set option.barrier=[70,90] --set option.barrier_kind=double-out";
    desk.text(&format!("run --example commodity-asian {SMALL} {barrier} --html page.html"));
    let page = desk.read("page.html");
    let described = [
        "fixings every weekday from 2027-01-04 to 2027-03-31 (3 holidays)",
        "barriers 70 and 90, double-out",
        "valuation date 2027-01-20",
        "forward curve (3 nodes, 76.6 to 77.9)",
    ];
    let charted =
        [">barrier 70<", ">barrier 90<", "standard error against points", "share of variance"];
    for words in described.into_iter().chain(charted) {
        assert!(page.contains(words), "{words}");
    }
}
