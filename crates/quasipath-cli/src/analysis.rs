//! What the commands that give a report share: read the study, claim the outputs, do the work,
//! and write the report.

use std::io::{self, Write};
use std::path::Path;

use quasipath::{Draft, Example, OutputFile, Report, Runner, Study};
use quasipath_report::Render;
use serde::Serialize;

use crate::args::{StudyArgs, Threads};
use crate::failure::Failure;
use crate::output::{
    FORMATS, Format, claim, claim_targets, note, save_page, save_targets, to_stdout, write_json,
};
use crate::progress::Bar;

pub(crate) fn analyse<R: Serialize>(
    args: &StudyArgs,
    checkpoint: Option<&Path>,
    work: impl FnOnce(Runner) -> Result<Report<R>, quasipath::Error>,
) -> Result<(), Failure>
where
    Report<R>: Render,
{
    let study = args.load()?;
    let mut used = Vec::from_iter(args.study.as_deref());
    if let Some(path) = checkpoint {
        claim("--checkpoint", path, &used)?;
        used.push(path);
    }
    let targets = claim_targets(&args.out, &FORMATS, &used)?;
    let pages = args.claim_pages(&used)?;
    args.threads.start()?;

    let mut runner = study.runner().progress(Bar::new().into_observer());
    if let Some(path) = checkpoint {
        runner = runner.checkpoint(path);
    }
    let report = work(runner)?;

    // Neither a closed pipe nor a full disk may cost the other outputs.
    let saved = save_targets(&targets, |out, format| write(out, &report, format));
    let format = if args.json { Format::Json } else { Format::Table };
    let shown = to_stdout(|out| write(out, &report, format));
    report.warnings().iter().for_each(|warning| note("warning", warning));
    let drawn = match pages.is_empty() {
        true => Ok(()),
        false => save_page(&pages, &report.to_html_with(Bar::new().into_observer())),
    };
    saved.and(drawn).and(shown)
}

fn write(
    out: &mut dyn Write,
    report: &(impl Render + Serialize),
    format: Format,
) -> Result<(), Failure> {
    let text = match format {
        Format::Json => return write_json(out, report),
        Format::Csv => report.to_csv(),
        Format::Table => report.to_text(),
    };
    Ok(out.write_all(text.as_bytes())?)
}

impl StudyArgs {
    /// The file of each `--html`, which may be none of those `used`, and none of `--out`.
    pub(crate) fn claim_pages(&self, used: &[&Path]) -> Result<Vec<OutputFile>, Failure> {
        let others: Vec<&Path> =
            self.out.iter().map(AsRef::as_ref).chain(used.iter().copied()).collect();
        self.html.iter().map(|path| claim("--html", path, &others)).collect()
    }

    pub(crate) fn load(&self) -> Result<Study, Failure> {
        let draft = match &self.study {
            Some(path) if path == Path::new("-") => Draft::from_reader(io::stdin().lock()),
            Some(path) if !path.exists() && Example::find(&path.to_string_lossy()).is_ok() => {
                let name = path.display();
                let problem = format!("{name} is no file; the built-in study is --example {name}");
                return Err(Failure::Input(problem));
            }
            Some(path) => Draft::from_file(path),
            None => Draft::example(self.example.as_deref().unwrap_or_default()),
        };
        Ok(self.set.iter().try_fold(draft?, |draft, setting| draft.set(setting))?.study()?)
    }
}

impl Threads {
    /// Starts the global pool here, where a failure can be a message and not a panic.
    pub(crate) fn start(&self) -> Result<(), Failure> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.wanted.unwrap_or(0));
        pool.use_current_thread().build_global().map_err(|cause| {
            Failure::Other(format!("the threads cannot be started: {cause}; try a lower --threads"))
        })
    }
}
