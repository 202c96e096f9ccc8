//! A grid of cells, from delimited text or from a workbook.

use jiff::civil::DateTime;

use super::draft::refusal;
use crate::formats::fault::Faults;
use crate::formats::limits::Limits;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Cell {
    #[default]
    Empty,
    Text(String),
    Number(f64),
    Date(DateTime),
    Seconds(f64),
    /// Such as `#REF!`.
    Error(String),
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
    /// None of them is empty.
    pub rows: Vec<Row>,
    /// Semicolons come from programs that write decimal commas.
    pub has_semicolons: bool,
}

impl Cell {
    /// A blank text is empty.
    pub fn text(text: &str) -> Self {
        if tidy(text).is_empty() { Self::Empty } else { Self::Text(text.into()) }
    }

    /// As it is shown, without stray spaces.
    pub fn shown(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) | Self::Error(text) => tidy(text).replace(['\u{a0}', '\u{202f}'], " "),
            Self::Number(number) | Self::Seconds(number) => number.to_string(),
            Self::Date(date) => date.to_string().trim_end_matches("T00:00:00").into(),
        }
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
        self.cells.iter().enumerate().filter(|(_, cell)| **cell != Cell::Empty)
    }
}

impl Sheet {
    pub fn row_prefix(&self) -> String {
        self.name.as_ref().map_or("row".into(), |name| format!("sheet {name:?}, row"))
    }

    pub fn place(&self, row: usize, column: usize) -> String {
        format!("{} {row}, column {}", self.row_prefix(), letters(column))
    }
}

pub fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", letters(column / 26 - 1)) }
}

/// What the cells of one file may take in memory. A small file can name far more than it holds.
pub struct Allowance(usize);

impl Allowance {
    pub fn of(limits: &Limits) -> Self {
        Self(size_of::<Cell>() * (limits.scenario_cells / 4 + 10 * limits.operations))
    }

    pub fn take(&mut self, cells: usize, text_bytes: usize) -> Result<(), Faults> {
        let left = self.0.checked_sub(cells * size_of::<Cell>() + text_bytes);
        self.0 = left.ok_or_else(|| {
            refusal("too_large", "the file has too many cells; remove unused rows, columns and sheets, or send JSON")
        })?;
        Ok(())
    }
}
