//! Prints the regret of `auto` on seeded random studies: variance times CPU seconds of its choice,
//! pilots included, over that of the best method that could have been named.
//!
//! Usage: `regret [STUDIES [FIRST]]`. The last two lines are the median and the worst. The
//! factors of `auto`'s search were tuned on the first 24 studies, so it starts after those.
//!
//! The rivals are every scheme and ordering that the model offers, each at its coarsest setting that
//! gets no warning of bias; then the best two of those with every point set; then the best with every
//! control. The finalists run again on fresh seeds, so that luck does not pick the winner.

use quasipath::asset_models::{Discretization, ModelKind};
use quasipath::batch_math::{exp, ln};
use quasipath::qmc_points::derive_seed;
use quasipath::{
    Control, Estimator, Method, Model, Ordering, PointSetKind, Price, Randomization, Study,
    TimeGrid, WarningCode,
};

const SAMPLING: &str = "points = 16384\nreplicates = 32\nbaseline_paths = 0\nreference = false";
const FINALISTS: usize = 3;
const FRESH_SEEDS: std::ops::Range<u64> = 100..104;

const POINTS: [(PointSetKind, Randomization); 4] = [
    (PointSetKind::Sobol, Randomization::Owen),
    (PointSetKind::Lattice, Randomization::ShiftBaker),
    (PointSetKind::Lattice, Randomization::Shift),
    (PointSetKind::Korobov, Randomization::ShiftBaker),
];

const CONTROLS: [Control; 5] =
    [Control::None, Control::Forward, Control::Geometric, Control::Bound, Control::Vanilla];

struct Case {
    label: String,
    study: Study,
    model: Model,
    dates: TimeGrid,
}

/// The case of this number. Any 24 in a row have each of six options under each model.
fn case(number: u64) -> Result<Case, Box<dyn std::error::Error>> {
    let mut draws = (0..).map(|draw| derive_seed(number, draw) as f64 / u64::MAX as f64);
    let mut between = |low: f64, high: f64| low + (high - low) * draws.next().unwrap_or(0.5);
    let mut size = |low, high| exp(between(ln(low), ln(high)));
    let (level, other, maturity) = (size(0.1, 0.4), size(0.15, 0.35), size(0.2, 5.0));
    let (kappa, rho, noise, count) =
        (size(0.5, 6.0), 1.0 - size(0.8, 1.9), size(0.2, 1.0), size(3.0, 25.0));
    let (name, parameters) = match number % 4 {
        0 => ("black-scholes", vec![("sigma", level)]),
        1 => ("variance-gamma", vec![("sigma", level), ("theta", 0.3 * rho), ("nu", 0.5 * noise)]),
        2 => (
            "heston",
            vec![
                ("v0", level * level),
                ("theta", other * other),
                ("kappa", kappa),
                ("sigma", noise),
                ("rho", rho),
            ],
        ),
        _ => (
            "ousv",
            vec![
                ("sigma0", level),
                ("theta", other),
                ("kappa", kappa),
                ("xi", 0.4 * noise),
                ("rho", rho),
            ],
        ),
    };
    let moved = |deviations: f64| 100.0 * exp(deviations * level * maturity.sqrt());
    let (strike, count) = (format!("strike = {}", moved(ln(size(0.6, 1.6)))), count as usize);
    let (kind, count, terms) = match number / 4 % 6 {
        0 | 1 => ("asian", count, strike),
        // Under Black-Scholes a European is exact.
        2 if !number.is_multiple_of(4) => ("european", 1, strike),
        2 => ("digital", count, strike),
        3 => (
            "barrier",
            count,
            format!("{strike}\nbarrier = {}\nbarrier_kind = \"down-and-out\"", moved(-0.7)),
        ),
        4 => ("lookback", count, strike),
        _ => ("average-strike", count, String::new()),
    };
    let mut text = format!(
        "[market]\nspot = 100\nrate = 0.03\n[sampling]\n{SAMPLING}\n[model]\nkind = {name:?}\n"
    );
    text.extend(parameters.iter().map(|(name, value)| format!("{name} = {value}\n")));
    text += &format!("[option]\nkind = {kind:?}\nmaturity = {maturity}\n{terms}\n");
    text.extend((count > 1).then(|| format!("fixings = {count}\n")));
    let family = ModelKind::ALL.iter().find(|it| it.name() == name).ok_or("no such model")?;
    Ok(Case {
        label: format!("{name} {kind}, {count} dates"),
        study: Study::parse(&text)?,
        model: family.with_parameters(&parameters)?,
        dates: TimeGrid::even(maturity, count)?,
    })
}

/// The price by a method, unless it is refused or may be biased.
fn price(study: &Study, method: &Method, seed: u64) -> Option<Price> {
    use WarningCode::{EstimatedBias, MeasuredBias, UnknownBias};
    let report = study.clone().method(method.clone()).seed(seed).runner().threads(1).run().ok()?;
    let mut codes = report.warning_details().iter().map(|warning| warning.code());
    let is_biased = codes.any(|code| matches!(code, EstimatedBias | MeasuredBias | UnknownBias));
    (!is_biased).then(|| report.results()[0].clone())
}

fn work(price: &Price) -> f64 {
    price.std_error() * price.std_error() * price.timing().cpu_seconds()
}

/// A scheme with the estimator, the control and the importance sampling of `auto`'s choice.
fn named(settings: &Discretization, chosen: &Price) -> Method {
    let own = chosen.method();
    let mut method = Method::new().scheme(settings.scheme).estimator(own.estimator());
    method =
        method.control(own.control()).importance(own.importance()).randomize(Randomization::Lms);
    method = own.branches().into_iter().fold(method, Method::branches);
    method = settings.ordering.into_iter().fold(method, Method::ordering);
    method = settings.steps.into_iter().fold(method, Method::steps);
    method = settings.span.into_iter().fold(method, Method::span);
    settings.terms.into_iter().fold(method, Method::terms)
}

/// The rivals with their work, best first.
fn rivals(case: &Case, chosen: &Price) -> Vec<(f64, Method)> {
    let (mut tried, mut served, mut rivals) = (Vec::new(), Vec::new(), Vec::<(f64, Method)>::new());
    let enter = |rivals: &mut Vec<(f64, Method)>, method: Method| {
        let found = price(&case.study, &method, 1).map(|price| rivals.push((work(&price), method)));
        rivals.sort_by(|a, b| a.0.total_cmp(&b.0));
        found.is_some()
    };
    let biases = (2..=10).map(|digits| exp(-f64::from(digits) * ln(10.0)));
    for settings in biases.flat_map(|bias| case.model.candidates(&case.dates, bias)) {
        for ordering in [Ordering::Bridge, Ordering::Kl, Ordering::Sequential] {
            let (settings, family) =
                (settings.with_ordering(ordering), (settings.scheme, ordering));
            if !served.contains(&family) && !tried.contains(&settings) {
                tried.push(settings);
                served.extend(enter(&mut rivals, named(&settings, chosen)).then_some(family));
            }
        }
    }
    for (_, method) in rivals.clone().into_iter().take(2) {
        for (set, randomize) in POINTS {
            enter(&mut rivals, method.clone().point_set(set).randomize(randomize));
        }
    }
    if let Some((_, best)) = rivals.first().cloned() {
        for control in CONTROLS.into_iter().filter(|&it| it != chosen.method().control()) {
            enter(&mut rivals, best.clone().control(control));
        }
        enter(&mut rivals, best.clone().importance(!chosen.method().importance()));
        enter(&mut rivals, best.estimator(Estimator::Plain));
    }
    rivals
}

fn describe(price: &Price) -> String {
    let method = price.method();
    let ordering = method.ordering().map_or("", |it| it.name());
    let importance = if method.importance() { " importance" } else { "" };
    format!(
        "{} {ordering} {} {}{importance}, d = {}",
        method.scheme(),
        method.randomize(),
        method.control(),
        price.dimension()
    )
}

/// The mean work on fresh seeds, and one of those prices.
fn measure(study: &Study, method: &Method) -> Option<(f64, Price)> {
    let prices: Vec<Price> = FRESH_SEEDS.filter_map(|seed| price(study, method, seed)).collect();
    Some((prices.iter().map(work).sum::<f64>() / prices.len() as f64, prices.first()?.clone()))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let argument = |at, default| std::env::args().nth(at).map_or(Ok(default), |text| text.parse());
    let (studies, first): (u64, u64) = (argument(1, 24)?, argument(2, 24)?);
    let mut regrets = Vec::new();
    for number in first..first + studies {
        let case = case(number)?;
        let (own, chosen) = measure(&case.study, &Method::new()).ok_or("auto is biased")?;
        let finalists = rivals(&case, &chosen).into_iter().take(FINALISTS);
        let measured = finalists.filter_map(|(_, method)| measure(&case.study, &method));
        let (least, best) =
            measured.fold((own, chosen.clone()), |a, b| if b.0 < a.0 { b } else { a });
        eprintln!(
            "{number}. {}: {:.2}, by {} against {}",
            case.label,
            own / least,
            describe(&chosen),
            describe(&best)
        );
        regrets.push(own / least);
    }
    regrets.sort_by(f64::total_cmp);
    println!("median\t{}\nworst\t{}", regrets[regrets.len() / 2], regrets[regrets.len() - 1]);
    Ok(())
}
