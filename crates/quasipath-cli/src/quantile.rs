//! `quasipath quantile`.

use std::io::{self, BufRead, BufReader, Read, Write};

use inverse_dists::batch::{
    BesselTable, BetaTable, GammaTable, NoncentralChi2Table, inverse_gaussian_quantiles,
    normal_quantiles, poisson_quantiles,
};
use inverse_dists::{Bessel, Beta, Gamma, InverseGaussian, Law, NoncentralChi2, Normal, Poisson};
use qmc_points::decode_text;
use quasipath::parse_number;

use crate::args::{LawArgs, QuantileArgs};
use crate::csv::push_row;
use crate::failure::Failure;
use crate::output::to_stdout;

/// The most input that is held: one line, or the whole of a UTF-16 or UTF-32 text.
const MAX_HELD: usize = 64 << 20;

/// Simulations draw no uniform below this.
const LEAST_UNIFORM: f64 = 0.5 * f64::EPSILON;

type Batch = Box<dyn Fn(&[f64], &mut [f64])>;

pub(crate) fn write(args: &QuantileArgs) -> Result<(), Failure> {
    let law = direct(args.law)?;
    let batch = args.tabulated.then(|| tabulated(args.law)).transpose()?;
    let answer = |out: &mut dyn Write, us: &[f64]| {
        let mut xs = vec![0.0; us.len()];
        if let Some(batch) = &batch {
            let inner = us.iter().map(|u| u.clamp(LEAST_UNIFORM, 1.0 - LEAST_UNIFORM));
            batch(&inner.collect::<Vec<_>>(), &mut xs);
        }
        let mut text = Vec::new();
        for (&u, x) in us.iter().zip(xs) {
            let x = match batch {
                Some(_) if (LEAST_UNIFORM..1.0).contains(&u) => x,
                _ if args.upper => law.upper_quantile(u),
                _ => law.quantile(u),
            };
            push_row(&mut text, &[x + 0.0]);
        }
        out.write_all(&text)?;
        Ok(out.flush()?)
    };
    to_stdout(|out| match &args.probabilities[..] {
        [] => each_stretch(|us| answer(out, us)),
        given => {
            let read =
                |text: &String| probability(text).map_err(|e| Failure::Input(format!("U {e}")));
            answer(out, &given.iter().map(read).collect::<Result<Vec<_>, _>>()?)
        }
    })
}

fn direct(law: LawArgs) -> Result<Box<dyn Law>, Failure> {
    Ok(match law {
        LawArgs::Normal {} => Box::new(Normal),
        LawArgs::Gamma { shape } => Box::new(Gamma::new(shape)?),
        LawArgs::Beta { a, b } => Box::new(Beta::new(a, b)?),
        LawArgs::Poisson { mean } => Box::new(Poisson::new(mean)?),
        LawArgs::Bessel { nu, z } => Box::new(Bessel::new(nu, z)?),
        LawArgs::NoncentralChi2 { dof, noncentrality } => {
            Box::new(NoncentralChi2::new(dof, noncentrality)?)
        }
        LawArgs::InverseGaussian { mean, shape } => Box::new(InverseGaussian::new(mean, shape)?),
    })
}

fn tabulated(law: LawArgs) -> Result<Batch, Failure> {
    Ok(match law {
        LawArgs::Normal {} => Box::new(normal_quantiles),
        LawArgs::Gamma { shape } => {
            let table = GammaTable::new(shape)?;
            Box::new(move |u, out| table.quantiles(u, out))
        }
        LawArgs::Beta { a, b } => {
            let table = BetaTable::new(a, b)?;
            Box::new(move |u, out| table.quantiles(u, out))
        }
        LawArgs::Poisson { mean } => {
            Box::new(move |u, out| poisson_quantiles(&vec![mean; u.len()], u, out))
        }
        LawArgs::Bessel { nu, z } => {
            let table = BesselTable::new(nu)?;
            Box::new(move |u, out| table.quantiles(&vec![z; u.len()], u, out))
        }
        LawArgs::NoncentralChi2 { dof, noncentrality } => {
            let table = NoncentralChi2Table::new(dof)?;
            Box::new(move |u, out| table.quantiles(&vec![noncentrality; u.len()], u, out))
        }
        LawArgs::InverseGaussian { mean, shape } => Box::new(move |u, out| {
            inverse_gaussian_quantiles(&vec![shape / mean; u.len()], u, out);
            out.iter_mut().for_each(|x| *x *= mean);
        }),
    })
}

/// The error is the rest of a sentence.
fn probability(text: &str) -> Result<f64, String> {
    match parse_number(text) {
        Ok(u) if (0.0..=1.0).contains(&u) => Ok(u + 0.0),
        Ok(u) => Err(format!("is {u:?}, but must be a probability from 0 to 1")),
        Err(error) => Err(error.to_string()),
    }
}

/// Gives `answer` the probabilities of standard input, as soon as their lines are whole.
fn each_stretch(mut answer: impl FnMut(&[f64]) -> Result<(), Failure>) -> Result<(), Failure> {
    let unreadable = |cause| Failure::Input(format!("standard input cannot be read: {cause}"));
    let mut input = BufReader::with_capacity(1 << 16, io::stdin().lock());
    let mut lines = 0_u64;
    loop {
        let ready = input.fill_buf().map_err(unreadable)?;
        if ready.is_empty() {
            return Ok(());
        }
        // Zero bytes mark a wide encoding, which cannot be cut at a newline byte.
        let is_wide = ready.contains(&0);
        let mut bytes = ready[..ready.len() - 1].to_vec();
        input.consume(bytes.len());
        let mut rest = input.by_ref().take(MAX_HELD as u64);
        let read =
            if is_wide { rest.read_to_end(&mut bytes) } else { rest.read_until(b'\n', &mut bytes) };
        if read.map_err(unreadable)? == MAX_HELD {
            let problem = "standard input has a line, or a text in UTF-16, of over 64 MiB";
            return Err(Failure::Input(problem.into()));
        }
        let mut us = Vec::new();
        for line in decode_text(&bytes).lines() {
            lines += 1;
            let cell = cell(line);
            if !cell.is_empty() {
                let refuse =
                    |problem| Failure::Input(format!("line {lines} of standard input {problem}"));
                us.push(probability(cell).map_err(refuse)?);
            }
        }
        answer(&us)?;
    }
}

/// A line without its comment, and without what a spreadsheet or Markdown puts round a single column.
fn cell(line: &str) -> &str {
    let is_padding = |c: char| c.is_whitespace() || "\"'\u{200b}\u{feff}".contains(c);
    if line.starts_with("```") || line.starts_with("sep=") {
        return "";
    }
    let text = line.split('#').next().unwrap_or_default();
    text.trim_end_matches(|c| is_padding(c) || c == ',' || c == ';').trim_start_matches(is_padding)
}
