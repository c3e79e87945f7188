//! A JSON table of any size, read a part at a time. Only one part is ever in memory.

use std::cell::Cell;
use std::fmt;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::sync::{Arc, Mutex, PoisonError};

use encoding_rs_io::DecodeReaderBytesBuilder;
use qmc_points::decode_text;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::node::{Node, parse};
use crate::Error;
use crate::text::canonical;

/// Up to this size a text is parsed whole, and so may be as loose as a study file.
const LOOSE_BYTES: u64 = 8 << 20;

/// The most that is copied from a pipe to a temporary file, so that an endless one fills no disk.
const MAX_PIPED_BYTES: u64 = 4 << 30;

/// The largest part of a result is its study, which may have 4 million values as it is given, and
/// gains a million from its pilots. Indented, each takes up to 32 bytes.
const MAX_PART_VALUES: usize = 6_000_000;
const MAX_PART_BYTES: u64 = 192 << 20;

trait Source: Read + Seek + Send + fmt::Debug {}

impl<T: Read + Seek + Send + fmt::Debug> Source for T {}

#[derive(Clone, Debug)]
pub(crate) struct Document(Arc<Mutex<dyn Source>>);

/// How the value of a key is read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    Skip,
    Whole,
    /// A list, an item at a time.
    ByItem,
    /// A list, of which only the length is wanted.
    Count,
}

pub(crate) enum Part {
    Whole(Node),
    Item(usize, Node),
    /// The end of a list of so many items.
    End(usize),
}

impl Document {
    /// A large regular file is read where it lies, each time that it is visited.
    pub(crate) fn from_file(file: File) -> Result<Self, Error> {
        if !file.metadata().is_ok_and(|facts| facts.is_file() && facts.len() > LOOSE_BYTES) {
            return Self::from_reader(file);
        }
        check_opening(&head(&file)?)?;
        Ok(Self(Arc::new(Mutex::new(file))))
    }

    pub(crate) fn from_reader(mut reader: impl Read) -> Result<Self, Error> {
        let head = head(&mut reader)?;
        if head.len() as u64 <= LOOSE_BYTES {
            let tree = parse(&decode_text(&head), MAX_PART_VALUES)?;
            let strict = serde_json::to_vec(&tree).map_err(Error::failure)?;
            return Ok(Self(Arc::new(Mutex::new(Cursor::new(strict)))));
        }
        check_opening(&head)?;
        let not_copied = |cause| {
            Error::failure(format!("cannot be copied to a temporary file: {cause}; name its file"))
        };
        let mut copy = tempfile::tempfile().map_err(not_copied)?;
        let mut all = head.chain(reader).take(MAX_PIPED_BYTES + 1);
        if io::copy(&mut all, &mut copy).map_err(not_copied)? > MAX_PIPED_BYTES {
            let most = MAX_PIPED_BYTES >> 30;
            return Err(Error::invalid(format!(
                "is too large: at most {most} GiB are read from a pipe; name its file"
            )));
        }
        Ok(Self(Arc::new(Mutex::new(copy))))
    }

    /// Gives `take` each key with its parts, in order, as `reading` asks for them.
    pub(crate) fn visit(
        &self,
        reading: impl Fn(&str) -> Reading,
        mut take: impl FnMut(&str, Part) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut source = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        source.rewind().map_err(unreadable)?;
        let mut decoder = DecodeReaderBytesBuilder::new();
        let text =
            decoder.encoding(Some(encoding_rs::UTF_8)).bom_override(true).build(&mut *source);
        let room = &Cell::new(MAX_PART_BYTES);
        let reader = BufReader::with_capacity(1 << 16, Rationed { reader: text, room });
        let mut json = serde_json::Deserializer::from_reader(reader);
        let mut parts = Parts { reading: &reading, take: &mut take, room, refusal: None };
        let outcome = json.deserialize_map(&mut parts).and_then(|()| json.end());
        outcome.map_err(|cause| match parts.refusal {
            Some(refusal) => refusal,
            None if room.get() == 0 => Error::invalid(format!(
                "has a part that is too large: at most {} MiB are allowed for its study, and for \
                 each entry of a list",
                MAX_PART_BYTES >> 20
            )),
            None if cause.is_io() => unreadable(cause),
            None => {
                let cause: String = cause.to_string().escape_debug().take(200).collect();
                Error::invalid(format!("is not valid JSON of a result: {cause}"))
            }
        })
    }
}

fn unreadable(cause: impl fmt::Display) -> Error {
    Error::invalid(format!("cannot be read: {cause}"))
}

/// Enough of the start to tell whether the text may be loose.
fn head(reader: impl Read) -> Result<Vec<u8>, Error> {
    let mut head = Vec::new();
    reader.take(LOOSE_BYTES + 1).read_to_end(&mut head).map_err(unreadable)?;
    Ok(head)
}

/// Refuses a large text that is no JSON, before more of it is read.
fn check_opening(head: &[u8]) -> Result<(), Error> {
    if decode_text(&head[..1 << 10]).trim_start().starts_with('{') {
        return Ok(());
    }
    Err(Error::invalid(format!("is over {} MiB, and so must be plain JSON", LOOSE_BYTES >> 20)))
}

/// A reader that ends when `room` is used up.
struct Rationed<'a, R> {
    reader: R,
    room: &'a Cell<u64>,
}

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.reader.by_ref().take(self.room.get()).read(buffer)?;
        self.room.set(self.room.get() - length as u64);
        Ok(length)
    }
}

struct Parts<'a> {
    reading: &'a dyn Fn(&str) -> Reading,
    take: &'a mut dyn FnMut(&str, Part) -> Result<(), Error>,
    /// The bytes that the current part may still take.
    room: &'a Cell<u64>,
    /// An error of our own, which the parser's type of error cannot carry.
    refusal: Option<Error>,
}

impl Parts<'_> {
    fn give<E: de::Error>(&mut self, key: &str, part: Result<Part, Error>) -> Result<(), E> {
        part.and_then(|part| (self.take)(key, part)).map_err(|refusal| {
            self.refusal = Some(refusal);
            E::custom("refused")
        })
    }
}

/// The tree of any JSON value.
pub(crate) fn parse_value(json: &str) -> Result<Node, Error> {
    let value = parse(&format!("{{\"value\":{json}}}"), MAX_PART_VALUES)?.remove("value");
    value.ok_or_else(|| Error::invalid("is empty"))
}

impl<'de> Visitor<'de> for &mut Parts<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a table")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            let key = &canonical(&key, "_");
            match (self.reading)(key) {
                Reading::Skip => map.next_value().map(|IgnoredAny| ())?,
                Reading::Whole => {
                    let json: Box<RawValue> = map.next_value()?;
                    self.give(key, parse_value(json.get()).map(Part::Whole))?;
                }
                reading => map.next_value_seed(List { parts: self, key, reading })?,
            }
            self.room.set(MAX_PART_BYTES);
        }
        Ok(())
    }
}

struct List<'a, 'b> {
    parts: &'a mut Parts<'b>,
    key: &'a str,
    reading: Reading,
}

impl<'de> DeserializeSeed<'de> for List<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for List<'_, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "a list of {}", self.key)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let mut count = 0;
        loop {
            self.parts.room.set(MAX_PART_BYTES);
            if self.reading == Reading::Count {
                let Some(IgnoredAny) = items.next_element()? else { break };
            } else {
                let Some(json) = items.next_element::<Box<RawValue>>()? else { break };
                let item = parse_value(json.get()).map(|node| Part::Item(count, node));
                self.parts.give(self.key, item)?;
            }
            count += 1;
        }
        self.parts.give(self.key, Ok(Part::End(count)))
    }
}
