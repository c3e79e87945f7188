//! Standard output and error, which never panic, and the check of an output file.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use quasipath::OutputFile;
use quasipath_report::printable;
use serde::Serialize;

use crate::failure::Failure;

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
pub(crate) fn claim(
    flag: &str,
    path: &Path,
    others: &[Option<&Path>],
) -> Result<OutputFile, Failure> {
    if path == Path::new("-") {
        return Err(Failure::Input(format!("{flag} is -, but must be a file")));
    }
    let file = OutputFile::new(path).map_err(|error| Failure::Input(format!("{flag} {error}")))?;
    let is_same = |other: &&Path| match other.canonicalize() {
        Ok(other) => other == file.path(),
        Err(_) => OutputFile::new(other).is_ok_and(|other| other.path() == file.path()),
    };
    if others.iter().flatten().any(is_same) {
        let path = path.display();
        return Err(Failure::Input(format!(
            "{flag} {path} would overwrite a file that this command uses; name another"
        )));
    }
    Ok(file)
}

/// Has `fill` write a claimed file. A failure to write names it.
pub(crate) fn save(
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

pub(crate) fn save_text(file: &OutputFile, text: &str) -> Result<(), Failure> {
    save(file, |out| Ok(out.write_all(text.as_bytes())?))
}

/// The one of `formats` that the extension of `--out` names. Without any, it is the first.
pub(crate) fn format_of<F: Copy>(path: &Path, formats: &[(&str, F)]) -> Result<F, Failure> {
    let Some(extension) = path.extension() else { return Ok(formats[0].1) };
    let found = formats.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name));
    found.map(|&(_, format)| format).ok_or_else(|| {
        let names: Vec<_> = formats.iter().map(|(name, _)| format!(".{name}")).collect();
        Failure::Input(format!("--out {} must end in one of {}", path.display(), names.join(", ")))
    })
}
