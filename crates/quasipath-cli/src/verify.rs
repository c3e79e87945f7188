//! `quasipath verify`.

use std::io;
use std::path::Path;

use quasipath::{SavedResult, Verdict};
use quasipath_report::{Grid, printable};

use crate::args::VerifyArgs;
use crate::failure::Failure;
use crate::output::{print, to_stdout, write_json};
use crate::progress::Bar;

pub(crate) fn verify(args: &VerifyArgs) -> Result<(), Failure> {
    let saved = if args.result == Path::new("-") {
        SavedResult::from_reader(io::stdin().lock())
    } else {
        SavedResult::from_file(&args.result)
    }?;
    args.threads.start()?;
    let verdict = saved.verify_with(|runner| runner.progress(Bar::new().into_observer()))?;
    let shown =
        if args.json { to_stdout(|out| write_json(out, &verdict)) } else { print(&text(&verdict)) };
    // A closed pipe must not turn a difference into success.
    if verdict.verified() {
        return shown;
    }
    let (different, compared) = (verdict.different(), verdict.compared());
    Err(Failure::Other(format!("the result differs in {different} of {compared} values")))
}

fn text(verdict: &Verdict) -> String {
    if verdict.verified() {
        return format!("Verified: all {} values have the same bits.\n", verdict.compared());
    }
    let mut grid = Grid::new("<<<", ["key", "saved", "computed"]);
    for difference in verdict.differences() {
        grid.row([difference.key(), difference.saved(), difference.computed()]);
    }
    format!(
        "{grid}\nNumbers differ by up to {:.1e} of their size. Saved by quasipath {}; this is {}.\n",
        verdict.largest_relative_difference(),
        printable(verdict.saved_version()),
        verdict.version()
    )
}
