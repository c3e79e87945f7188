//! `quasipath points`.

use std::fmt::Display;

use quasipath::{Method, Randomization};

use crate::args::PointsArgs;
use crate::csv::push_row;
use crate::failure::Failure;
use crate::output::{note, to_stdout};

/// The coordinates that are made at once.
const PIECE: usize = 1 << 16;

type FillRows = Box<dyn Fn(u64, &mut [f64])>;

pub(crate) fn write(args: &PointsArgs) -> Result<(), Failure> {
    let counts = if args.skip == 0 { "--count" } else { "--skip plus --count" };
    let refuse =
        |flag: &str, cause: &dyn Display| Failure::Input(format!("{flag} cannot be used: {cause}"));
    let end =
        args.skip.checked_add(args.count).ok_or_else(|| refuse(counts, &"it is above 2^64"))?;
    let dimension = usize::try_from(args.dimension).unwrap_or(usize::MAX);
    let set = method(args).to_point_set(dimension, end).map_err(|error| {
        // The library names the keys of a study, which are flags here.
        let flag = match error.key().unwrap_or_default() {
            "sampling.points" => counts.to_owned(),
            "method.point_set" | "method.file" if error.message().contains("the dimension is") => {
                "--dimension".to_owned()
            }
            key => key.replace("method.", "--").replace('_', "-"),
        };
        Failure::Input(format!("{flag} {}", error.message()))
    })?;

    if end > set.capacity() {
        let most = set.capacity();
        return Err(refuse(counts, &format!("it is {end}, but this set has {most} points")));
    }
    let fill: FillRows = if args.randomize == Some(Randomization::None) {
        let points = set.unrandomized(end).map_err(|cause| refuse("--randomize none", &cause))?;
        Box::new(move |start, rows| points.fill_rows(start, rows))
    } else {
        let points = set.replicate(args.seed, 0, end).map_err(|cause| refuse(counts, &cause))?;
        Box::new(move |start, rows| points.fill_rows(start, rows))
    };
    // Any stretch may be printed, even one that would make a poor estimate.
    match set.check_count(args.count) {
        Ok(Some(doubt)) => note("warning", &doubt.to_string()),
        Err(doubt) => note("warning", &doubt.to_string()),
        Ok(None) => {}
    }

    let piece = (PIECE / dimension).max(8);
    let (mut rows, mut text) = (Vec::new(), Vec::new());
    to_stdout(|out| {
        for start in (args.skip..end).step_by(piece) {
            rows.resize((end - start).min(piece as u64) as usize * dimension, 0.0);
            fill(start, &mut rows);
            text.clear();
            rows.chunks(dimension).for_each(|row| push_row(&mut text, row));
            out.write_all(&text)?;
        }
        Ok(())
    })
}

fn method(args: &PointsArgs) -> Method {
    let mut method = Method::new();
    if let Some(set) = args.point_set {
        method = method.point_set(set);
    }
    if let Some(how) = args.randomize.filter(|&how| how != Randomization::None) {
        method = method.randomize(how);
    }
    if let Some(generator) = args.generator {
        method = method.generator(generator);
    }
    if let Some(file) = &args.file {
        method = method.file(file);
    }
    method
}
