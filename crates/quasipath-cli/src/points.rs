//! `quasipath points`.

use quasipath::points::{NamedPoints, PointNames};

use crate::args::PointsArgs;
use crate::failure::Failure;
use crate::numbers::push_row;
use crate::output::{note, to_stdout};

/// The coordinates that are made at once.
const PIECE: usize = 1 << 16;

pub(crate) fn write(args: &PointsArgs) -> Result<(), Failure> {
    let counts = if args.skip == 0 { "--count" } else { "--skip plus --count" };
    let refuse = |error: quasipath::Error| {
        let flag = match error.key().unwrap_or_default() {
            "count" => counts.to_owned(),
            key => format!("--{}", key.replace('_', "-")),
        };
        Failure::Input(format!("{flag} {}", error.message()))
    };
    let end = (args.skip.checked_add(args.count)).ok_or_else(|| {
        Failure::Input(format!("{counts} is 2^64 or more, but no set is so large"))
    })?;
    let dimension = usize::try_from(args.dimension).unwrap_or(usize::MAX);
    let mut names = PointNames::default();
    (names.point_set, names.randomize) = (args.point_set, args.randomize);
    (names.generator, names.file) = (args.generator, args.file.clone());
    let set = NamedPoints::new(names, dimension, end).map_err(refuse)?;
    let fill = set.rows(args.seed, 0, end).map_err(refuse)?;
    // Any stretch may be printed, even one that would make a poor estimate.
    if let Some(doubt) = set.doubt(args.count) {
        note("warning", &doubt);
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
