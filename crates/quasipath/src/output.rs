//! Files that are either written whole or left as they were.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;

/// A path that was found writable before the work began, and is replaced atomically after it.
#[derive(Clone, Debug)]
pub struct OutputFile {
    /// With links followed, so that a link keeps pointing at the new file.
    path: PathBuf,
    /// A pipe or a device cannot be replaced, and is written in place.
    is_stream: bool,
}

impl OutputFile {
    /// Checks that `path` can be written, and leaves no trace of the check.
    ///
    /// # Errors
    /// If it is a directory or read-only, or if its folder is missing or read-only.
    pub fn new(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::check(path).map_err(|cause| {
            Error::invalid(format!("{} cannot be written: {cause}", path.display()))
        })
    }

    fn check(path: &Path) -> io::Result<Self> {
        let ends_as_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        // `/dev/stdout` may lead to a regular file, which others are writing too.
        let is_descriptor = path.parent().is_some_and(|folder| {
            ["/dev", "/dev/fd", "/proc/self/fd"].map(Path::new).contains(&folder)
        });
        let path = match fs::metadata(path) {
            Ok(facts) if facts.is_dir() => return Err(io::Error::other("it is a directory")),
            Ok(facts) if is_descriptor || !facts.is_file() => {
                return Ok(Self { path: path.into(), is_stream: true });
            }
            Ok(_) => File::options().append(true).open(path).and_then(|_| path.canonicalize())?,
            Err(cause) if cause.kind() != io::ErrorKind::NotFound || ends_as_folder => {
                return Err(cause);
            }
            Err(_) if path.is_symlink() => {
                return Self::check(&path.with_file_name(fs::read_link(path)?));
            }
            Err(cause) => {
                let absolute = std::path::absolute(path)?;
                let (folder, name) = absolute.parent().zip(absolute.file_name()).ok_or(cause)?;
                folder.canonicalize()?.join(name)
            }
        };
        let output = Self { path, is_stream: false };
        // The name of the temporary file means nothing to the user.
        output.temporary().map_err(|cause| io::Error::from(cause.kind()))?;
        Ok(output)
    }

    /// Where the file will be, with links followed.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Has `fill` write the contents, and puts them in the file's place if it succeeds.
    ///
    /// # Errors
    /// Those of `fill`, and of the file system.
    pub fn write<E: From<io::Error>>(
        &self,
        fill: impl FnOnce(&mut dyn Write) -> Result<(), E>,
    ) -> Result<(), E> {
        let fill = |file: &File| {
            let mut writer = BufWriter::with_capacity(1 << 16, file);
            fill(&mut writer)?;
            Ok::<_, E>(writer.flush()?)
        };
        if self.is_stream {
            return fill(&File::options().append(true).open(&self.path)?);
        }
        let temporary = self.temporary()?;
        fill(temporary.as_file())?;
        if let Ok(old) = fs::metadata(&self.path) {
            temporary.as_file().set_permissions(old.permissions())?;
        }
        temporary.as_file().sync_data()?;
        temporary.persist(&self.path).map_err(|failure| failure.error)?;
        // The new name is safe from a power cut only once its folder is on the disk. Windows and
        // some network file systems cannot sync a folder, and the file is whole in any case.
        _ = File::open(self.folder()).and_then(|folder| folder.sync_all());
        Ok(())
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// A new file in the same folder, with the usual permissions, that is removed when dropped.
    fn temporary(&self) -> io::Result<NamedTempFile> {
        tempfile::Builder::new()
            .prefix(".quasipath-")
            .make_in(self.folder(), |path| File::create_new(path))
    }
}
