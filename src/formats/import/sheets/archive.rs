//! Opens zip archives, which xlsx and ods files are too, within a limit on their unpacked size.

use std::io::{self, Cursor, Read, Write};

use memchr::memmem;

use super::grid::damaged;
use crate::formats::fault::Faults;
use crate::formats::import::draft::refusal;

/// For all archives of one upload together.
const MOST_UNPACKED_MIB: u64 = 256;

/// The bytes that archives may still unpack to.
pub struct Unpacking(u64);

pub struct Archive<'a>(zip::ZipArchive<Cursor<&'a [u8]>>);

/// Notes which of some marks pass through it.
struct Finder<'a, const N: usize> {
    marks: [&'a str; N],
    found: [bool; N],
    /// The end of what came before, in which a mark may begin.
    tail: Vec<u8>,
}

impl Unpacking {
    pub fn new() -> Self {
        Self(MOST_UNPACKED_MIB << 20)
    }
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Faults> {
        zip::ZipArchive::new(Cursor::new(bytes)).map(Self).map_err(damaged)
    }

    pub fn names(&self) -> Vec<String> {
        self.0.file_names().flatten().map(|name| name.into_owned()).collect()
    }

    /// Unpacks all parts into nothing, since the sizes that an archive states may be false. It says which of the
    /// `marks` occur in them.
    pub fn survey<const N: usize>(&mut self, marks: [&str; N], left: &mut Unpacking) -> Result<[bool; N], Faults> {
        let mut finder = Finder { marks, found: [false; N], tail: Vec::new() };
        for index in 0..self.0.len() {
            let part = self.0.by_index(index).map_err(damaged)?;
            let size = match part.size() {
                stated if stated > left.0 => stated,
                _ => io::copy(&mut part.take(left.0 + 1), &mut finder).map_err(damaged)?,
            };
            left.0 = left.0.checked_sub(size).ok_or_else(|| {
                let remedy = "remove unused sheets and files, or send CSV";
                refusal("too_large", format_args!("the file unpacks to more than {MOST_UNPACKED_MIB} MiB; {remedy}"))
            })?;
        }
        Ok(finder.found)
    }

    /// [`Self::survey`] must have passed.
    pub fn read(&mut self, name: &str) -> Result<Vec<u8>, Faults> {
        let mut bytes = Vec::new();
        self.0.by_name(name).map_err(damaged)?.read_to_end(&mut bytes).map_err(damaged)?;
        Ok(bytes)
    }
}

impl<const N: usize> Write for Finder<'_, N> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.tail.extend_from_slice(bytes);
        for (mark, found) in self.marks.iter().zip(&mut self.found) {
            *found = *found || memmem::find(&self.tail, mark.as_bytes()).is_some();
        }
        let longest = self.marks.iter().map(|mark| mark.len()).max().unwrap_or(0);
        self.tail.drain(..self.tail.len().saturating_sub(longest));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
