//! `quasipath quantile`.

use std::io::{self, BufRead, BufReader, Read, Write};

use quasipath::parse_number;
use quasipath::qmc_points::decode_text;
use quasipath::quantiles::{Family, Quantiles, Route};

use crate::args::{LawArgs, QuantileArgs};
use crate::failure::Failure;
use crate::numbers::push_row;
use crate::output::to_stdout;

/// The most input that is held: one line, or the whole of a UTF-16 or UTF-32 text.
const MAX_HELD: usize = 64 << 20;

/// What a spreadsheet writes for a formula that failed. To skip one as a comment would shift the
/// answers against their questions.
const FAILED_CELLS: [&str; 7] =
    ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"];

pub(crate) fn write(args: &QuantileArgs) -> Result<(), Failure> {
    let given = &args.probabilities;
    let Some((family, parameters)) = args.law.map(LawArgs::split) else {
        let problem = match given.first().map_or("", String::as_str).parse::<Family>() {
            Ok(family) => format!("must be spelt {family}"),
            Err(error) => error.to_string(),
        };
        return Err(Failure::Input(format!("LAW {problem}")));
    };
    let columns: Vec<&[f64]> = parameters.chunks(1).collect();
    let law = Quantiles::new(family, &columns, Route::new(args.upper, args.tabulated))?;
    let answer = |out: &mut dyn Write, us: &[f64]| {
        let (mut xs, mut text) = (vec![0.0; us.len()], Vec::new());
        law.fill(0, us, &mut xs)?;
        xs.chunks(1).for_each(|x| push_row(&mut text, x));
        out.write_all(&text)?;
        Ok(out.flush()?)
    };
    to_stdout(|out| {
        if given.is_empty() || given == &["-"] {
            return each_stretch(|us| answer(out, us));
        }
        let read = |text: &String| probability(text).map_err(|e| Failure::Input(format!("U {e}")));
        answer(out, &given.iter().map(read).collect::<Result<Vec<_>, _>>()?)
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
    let is_failed_cell =
        FAILED_CELLS.iter().any(|cell| line.trim_matches(is_padding).starts_with(cell));
    let text = if is_failed_cell { line } else { line.split('#').next().unwrap_or_default() };
    text.trim_end_matches(|c| is_padding(c) || c == ',' || c == ';').trim_start_matches(is_padding)
}
