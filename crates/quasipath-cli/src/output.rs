//! Standard output and error, which never panic, and the files that the command writes.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use quasipath::OutputFile;
use quasipath_report::printable;
use serde::Serialize;

use crate::failure::Failure;

/// Of a report.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Json,
    Csv,
    Table,
}

pub(crate) const FORMATS: [(&str, Format); 3] =
    [("json", Format::Json), ("csv", Format::Csv), ("txt", Format::Table)];

pub(crate) fn to_stdout(
    write: impl FnOnce(&mut dyn Write) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write(&mut out)?;
    Ok(out.flush()?)
}

pub(crate) fn print(text: &str) -> Result<(), Failure> {
    to_stdout(|out| Ok(out.write_all(text.as_bytes())?))
}

pub(crate) fn write_json(out: &mut dyn Write, value: &impl Serialize) -> Result<(), Failure> {
    serde_json::to_writer_pretty(&mut *out, value).map_err(io::Error::from)?;
    Ok(out.write_all(b"\n")?)
}

/// A line on standard error. If that is closed, there is nobody to tell.
pub(crate) fn note(kind: &str, message: &str) {
    _ = writeln!(io::stderr(), "{kind}: {}", printable(message));
}

/// A writable file that is none of the `others` which the command uses.
pub(crate) fn claim(flag: &str, path: &Path, others: &[&Path]) -> Result<OutputFile, Failure> {
    if path == Path::new("-") {
        return Err(Failure::Input(format!("{flag} is -, but must be a file")));
    }
    let file = OutputFile::new(path).map_err(|error| Failure::Input(format!("{flag} {error}")))?;
    let is_same = |other: &&Path| match other.canonicalize() {
        Ok(other) => other == file.path(),
        Err(_) => OutputFile::new(other).is_ok_and(|other| other.path() == file.path()),
    };
    if others.iter().any(is_same) {
        return Err(clash(flag, path));
    }
    Ok(file)
}

fn clash(flag: &str, path: &Path) -> Failure {
    let path = path.display();
    Failure::Input(format!(
        "{flag} {path} would overwrite a file that this command uses; name another"
    ))
}

/// A file of `--out`.
pub(crate) struct Target<'a, F> {
    /// As it was given.
    pub(crate) name: &'a Path,
    pub(crate) file: OutputFile,
    pub(crate) format: F,
}

/// Claims the file of each `--out`, in one of `formats`. A file that is named twice counts once.
pub(crate) fn claim_targets<'a, F: Copy + PartialEq>(
    names: impl IntoIterator<Item = &'a PathBuf>,
    formats: &[(&str, F)],
    others: &[&Path],
) -> Result<Vec<Target<'a, F>>, Failure> {
    let mut targets: Vec<Target<F>> = Vec::new();
    for name in names {
        let (file, format) = (claim("--out", name, others)?, format_of(name, formats)?);
        match targets.iter().find(|earlier| earlier.file.path() == file.path()) {
            None => targets.push(Target { name, file, format }),
            Some(earlier) if earlier.format == format => {}
            Some(_) => return Err(clash("--out", name)),
        }
    }
    Ok(targets)
}

/// Has `fill` write a claimed file. A failure to write names it.
fn save(
    file: &OutputFile,
    fill: impl FnOnce(&mut dyn Write) -> Result<(), Failure>,
) -> Result<(), Failure> {
    file.write(fill).map_err(|failure| match failure {
        Failure::Output(cause) => {
            Failure::Other(format!("{} cannot be written: {cause}", file.path().display()))
        }
        other => other,
    })
}

/// Writes a page to each of `files`. One that fails does not cost the others.
pub(crate) fn save_page(files: &[OutputFile], page: &str) -> Result<(), Failure> {
    let saved = files.iter().map(|file| save(file, |out| Ok(out.write_all(page.as_bytes())?)));
    saved.fold(Ok(()), Result::and)
}

/// Has `fill` write each target. One that fails does not cost the others.
pub(crate) fn save_targets<F: Copy>(
    targets: &[Target<F>],
    mut fill: impl FnMut(&mut dyn Write, F) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let saved = targets.iter().map(|target| save(&target.file, |out| fill(out, target.format)));
    saved.fold(Ok(()), Result::and)
}

/// The one of `formats` that the extension of `--out` names. Without any, it is the first.
fn format_of<F: Copy>(path: &Path, formats: &[(&str, F)]) -> Result<F, Failure> {
    let Some(extension) = path.extension() else { return Ok(formats[0].1) };
    let found = formats.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name));
    found.map(|&(_, format)| format).ok_or_else(|| {
        let names: Vec<_> = formats.iter().map(|(name, _)| format!(".{name}")).collect();
        Failure::Input(format!("--out {} must end in one of {}", path.display(), names.join(", ")))
    })
}
