//! `quasipath paths`.

use std::io::Write;
use std::ops::Range;

use quasipath::{FORMAT, PathStream, VERSION};
use quasipath_report::paths_page;
use rayon::prelude::*;
use serde_json::json;

use crate::args::PathsArgs;
use crate::failure::Failure;
use crate::numbers::{push_number, push_row};
use crate::output::{claim_targets, note, print, save_page, save_targets, to_stdout, write_json};
use crate::progress::Bar;

const MAX_PATHS: u64 = 1 << 40;

/// The dates of all the paths that a thread makes at once.
const PIECE: u64 = 1 << 15;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Csv,
    Npy,
}

pub(crate) fn write(args: &PathsArgs) -> Result<(), Failure> {
    let common = &args.study;
    let study = common.load()?;
    let used = Vec::from_iter(common.study.as_deref());
    let (dashes, files): (Vec<_>, Vec<_>) =
        common.out.iter().partition(|path| path.as_os_str() == "-");
    let targets = claim_targets(files, &[("csv", Format::Csv), ("npy", Format::Npy)], &used)?;
    let prints_paths = targets.is_empty() || !dashes.is_empty();
    if common.json && prints_paths {
        return Err(Failure::Input(
            "--json describes the file of paths, and so needs --out FILE, without --out -".into(),
        ));
    }
    if let Some(count) = args.count.filter(|&count| count > MAX_PATHS) {
        return Err(Failure::Input(format!("--count is {count}, but must be from 1 to 2^40")));
    }
    let pages = common.claim_pages(&used)?;
    common.threads.start()?;
    let stream = study.paths(usize::try_from(args.method - 1).unwrap_or(usize::MAX))?;
    stream.warnings().iter().for_each(|warning| note("warning", warning));
    let writer = Writer::new(&stream, args.count.unwrap_or(stream.points()));
    if !pages.is_empty() {
        save_page(&pages, &paths_page(&stream, writer.count)?)?;
    }
    save_targets(&targets, |out, format| {
        let mut bar = Bar::new();
        writer.write(out, format, |done| bar.show("paths".into(), done, writer.count))
    })?;
    if prints_paths {
        return to_stdout(|out| writer.write(out, Format::Csv, |_| ()));
    }

    let names: Vec<_> = targets.iter().map(|target| target.name.to_string_lossy()).collect();
    if common.json {
        let summary = json!({
            "format": FORMAT,
            "version": VERSION,
            "command": "paths",
            "study": stream.study(),
            "file": names.last(),
        "files": names,
            "paths": writer.count,
            "times": stream.times(),
            "quantities": writer.quantities,
            "warnings": stream.warnings(),
            "warning_details": stream.warning_details(),
        });
        return to_stdout(|out| write_json(out, &summary));
    }
    print(&format!(
        "Wrote {} paths to {}: {} at {} times from 0.\nMethod: {}\n",
        writer.count,
        names.join(" and "),
        writer.quantities.join(" and "),
        stream.times().len(),
        stream.method()
    ))
}

struct Writer<'a> {
    stream: &'a PathStream,
    count: u64,
    quantities: Vec<String>,
}

impl<'a> Writer<'a> {
    fn new(stream: &'a PathStream, count: u64) -> Self {
        let names = ["price"].into_iter().chain(stream.state_name());
        Self { stream, count, quantities: names.map(|name| name.replace(' ', "_")).collect() }
    }

    /// Threads make and encode a piece each, and the pieces are written in order.
    fn write(
        &self,
        out: &mut dyn Write,
        format: Format,
        mut progress: impl FnMut(u64),
    ) -> Result<(), Failure> {
        out.write_all(&match format {
            Format::Csv => format!("path,time,{}\n", self.quantities.join(",")).into_bytes(),
            Format::Npy => self.npy_header(),
        })?;
        let piece = (PIECE / self.stream.times().len() as u64).max(8).next_power_of_two();
        let round = piece * rayon::current_num_threads().min(8) as u64;
        for first in (0..self.count).step_by(round as usize) {
            let end = self.count.min(first + round);
            let starts: Vec<u64> = (first..end).step_by(piece as usize).collect();
            let pieces =
                starts.par_iter().map(|&start| self.encode(start..end.min(start + piece), format));
            for bytes in pieces.collect::<Vec<_>>() {
                out.write_all(&bytes?)?;
            }
            progress(end);
        }
        Ok(())
    }

    fn encode(&self, paths: Range<u64>, format: Format) -> Result<Vec<u8>, Failure> {
        let (sample, mut bytes) = (self.stream.sample(paths.clone())?, Vec::new());
        let cells =
            paths.flat_map(|path| self.stream.times().iter().map(move |&time| (path, time)));
        for (index, (path, time)) in cells.enumerate() {
            let state = sample.states().map_or(0.0, |states| states[index]);
            let values = &[time, sample.prices()[index], state][..=self.quantities.len()];
            if format == Format::Npy {
                bytes.extend(values[1..].iter().flat_map(|value| value.to_le_bytes()));
            } else {
                push_number(&mut bytes, path as f64);
                bytes.push(b',');
                push_row(&mut bytes, values);
            }
        }
        Ok(bytes)
    }

    /// Version 1.0 of NumPy's format, whose header is padded to a multiple of 64 bytes.
    fn npy_header(&self) -> Vec<u8> {
        let depth = if self.quantities.len() > 1 { ", 2" } else { "" };
        let shape = format!("({}, {}{depth})", self.count, self.stream.times().len());
        let text = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}");
        let length = (10 + text.len() + 1).next_multiple_of(64) - 10;
        let padded = format!("{text:width$}\n", width = length - 1);
        [b"\x93NUMPY\x01\x00", &(length as u16).to_le_bytes()[..], padded.as_bytes()].concat()
    }
}
