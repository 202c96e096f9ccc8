//! A grid of cells, from delimited text or from a workbook.

use std::borrow::Cow;
use std::fmt;

use compact_str::CompactString;
use jiff::civil::{Date, DateTime};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Cell {
    #[default]
    Empty,
    Text(CompactString),
    Number(f64),
    /// A date that is shown without a time of day.
    Day(Date),
    Date(DateTime),
    Seconds(f64),
    /// Such as `#REF!`.
    Error(Box<str>),
    /// A formula whose result the file does not hold.
    Uncalculated,
}

pub struct Row {
    /// As the user's program counts it.
    pub number: usize,
    pub cells: Vec<Cell>,
}

#[derive(Default)]
pub struct Sheet {
    /// `None` for delimited text.
    pub name: Option<String>,
    /// `None` where it is the only file.
    pub file: Option<String>,
    /// None of them is empty.
    pub rows: Vec<Row>,
    /// Commas between the cells come only from programs that write decimal points.
    pub has_commas: bool,
}

/// A row, as a message names it.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub sheet: &'a Sheet,
    pub row: usize,
}

impl Cell {
    /// A blank text is empty.
    pub fn text(text: &str) -> Self {
        if tidy(text).is_empty() { Self::Empty } else { Self::Text(text.into()) }
    }

    /// As it is shown, without stray spaces.
    pub fn shown(&self) -> Cow<'_, str> {
        const HARD_SPACES: [char; 2] = ['\u{a0}', '\u{202f}'];
        match self {
            Self::Empty => "".into(),
            Self::Text(text) if text.is_ascii() => text.trim().into(),
            Self::Text(text) => tidy(text).replace(HARD_SPACES, " ").into(),
            Self::Error(text) => (**text).into(),
            Self::Number(number) | Self::Seconds(number) => number.to_string().into(),
            Self::Day(day) => day.to_string().into(),
            Self::Date(date) => date.to_string().trim_end_matches("T00:00:00").to_owned().into(),
            Self::Uncalculated => "=".into(),
        }
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::Empty
    }

    /// Whether it is empty, or holds the dash that people write for nothing.
    pub fn is_blank(&self) -> bool {
        self.is_empty() || matches!(self, Self::Text(text) if matches!(tidy(text), "-" | "–" | "—"))
    }
}

fn tidy(text: &str) -> &str {
    text.trim_matches(|character: char| character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}'))
}

impl Row {
    pub fn cell(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&Cell::Empty)
    }

    pub fn filled(&self) -> impl Iterator<Item = (usize, &Cell)> {
        self.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty())
    }
}

impl Sheet {
    /// The name by which options refer to it. It is empty for a lone file of text.
    pub fn title(&self) -> &str {
        self.name.as_deref().or(self.file.as_deref()).unwrap_or_default()
    }

    /// Its title without a file's folder and ending.
    pub fn stem(&self) -> &str {
        let file = || std::path::Path::new(self.file.as_deref()?).file_stem()?.to_str();
        self.name.as_deref().or_else(file).unwrap_or_default()
    }

    pub fn place(&self, row: &Row) -> Place<'_> {
        Place { sheet: self, row: row.number }
    }
}

impl fmt::Display for Sheet {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match (&self.file, &self.name) {
            (Some(file), Some(name)) => write!(out, "file {file:?}, sheet {name:?}"),
            (Some(file), None) => write!(out, "file {file:?}"),
            (None, Some(name)) => write!(out, "sheet {name:?}"),
            (None, None) => write!(out, "the file"),
        }
    }
}

impl Place<'_> {
    pub fn in_column(self, column: usize) -> String {
        format!("{self}, column {}", letters(column))
    }
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if !self.sheet.title().is_empty() {
            write!(out, "{}, ", self.sheet)?;
        }
        write!(out, "row {}", self.row)
    }
}

pub fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", letters(column / 26 - 1)) }
}
