//! What `run`, `converge`, `explain` and `fit` share: read the study, claim the outputs, do the
//! work, and write the report.

use std::io::{self, Write};
use std::path::Path;

use quasipath::{Draft, Example, OutputFile, Report, Runner, Study};
use quasipath_report::Render;
use serde::Serialize;

use crate::args::{StudyArgs, Threads};
use crate::failure::Failure;
use crate::output::{claim, format_of, note, save, save_text, to_stdout, write_json};
use crate::progress::Bar;

#[derive(Clone, Copy)]
enum Format {
    Json,
    Csv,
    Table,
}

const FORMATS: [(&str, Format); 3] =
    [("json", Format::Json), ("csv", Format::Csv), ("txt", Format::Table)];

pub(crate) fn analyse<R: Serialize>(
    args: &StudyArgs,
    checkpoint: Option<&Path>,
    work: impl FnOnce(Runner) -> Result<Report<R>, quasipath::Error>,
) -> Result<(), Failure>
where
    Report<R>: Render,
{
    let study = args.load()?;
    if let Some(path) = checkpoint {
        claim("--checkpoint", path, &[args.study.as_deref()])?;
    }
    let mut files: Vec<(OutputFile, Format)> = Vec::new();
    if let Some(path) = &args.out {
        let file = claim("--out", path, &[args.study.as_deref(), checkpoint])?;
        files.push((file, format_of(path, &FORMATS)?));
    }
    let page = args.claim_page(checkpoint)?;
    args.threads.start()?;

    let mut runner = study.runner().progress(Bar::new().into_observer());
    if let Some(path) = checkpoint {
        runner = runner.checkpoint(path);
    }
    let report = work(runner)?;

    // Neither a closed pipe nor a full disk may cost the other outputs.
    let saved: Vec<_> = (files.iter())
        .map(|(file, format)| save(file, |out| write(out, &report, *format)))
        .collect();
    let format = if args.json { Format::Json } else { Format::Table };
    let shown = to_stdout(|out| write(out, &report, format));
    report.warnings().iter().for_each(|warning| note("warning", warning));
    let drawn = page.map(|file| save_text(&file, &report.to_html_with(Bar::new().into_observer())));
    saved.into_iter().chain(drawn).chain([shown]).collect()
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
    /// The file of `--html`, if that is given.
    pub(crate) fn claim_page(
        &self,
        checkpoint: Option<&Path>,
    ) -> Result<Option<OutputFile>, Failure> {
        let others = [self.study.as_deref(), self.out.as_deref(), checkpoint];
        self.html.as_ref().map(|path| claim("--html", path, &others)).transpose()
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
