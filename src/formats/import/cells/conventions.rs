//! How a table writes numbers and dates.

use super::{dates, numbers};
use crate::formats::import::options::{DateOrder, Decimal, ImportOptions};
use crate::formats::import::sheets::Cell;
use crate::formats::import::tables::Table;
use crate::formats::import::words::{Kind, Role};

/// Conventions are learnt from about this many rows of a table, spread over all of it. A cell that breaks them is
/// refused, so a sample misreads nothing.
const SAMPLED_ROWS: usize = 2000;

#[derive(Clone, Copy)]
pub struct Conventions {
    pub decimal: Option<Decimal>,
    pub date_order: Option<DateOrder>,
}

/// What all that show one agree on.
fn agreed<T: PartialEq>(mut shown: impl Iterator<Item = T>) -> Option<T> {
    shown.next().filter(|first| shown.all(|other| other == *first))
}

impl Conventions {
    pub fn given(options: &ImportOptions) -> Self {
        Self { decimal: options.decimal, date_order: options.date_order }
    }

    pub fn or(self, other: Self) -> Self {
        Self { decimal: self.decimal.or(other.decimal), date_order: self.date_order.or(other.date_order) }
    }

    pub fn or_shown_by(self, tables: &[&Table]) -> Self {
        let mut texts = Vec::new();
        for table in tables {
            let is_matrix =
                !table.has(&crate::formats::import::tables::TIMES) && table.all(Role::Unknown).nth(1).is_some();
            let is_value =
                |role: Role| !matches!(role.kind(), Kind::Name | Kind::Json) || is_matrix && role == Role::Unknown;
            let columns: Vec<_> = table.columns.iter().filter(|column| is_value(column.role)).collect();
            for row in table.rows.iter().step_by(table.rows.len() / SAMPLED_ROWS + 1) {
                let cells = columns.iter().take(row.cells.len()).map(|column| row.cell(column.index));
                let marked =
                    cells.filter(|cell| matches!(cell, Cell::Text(text) if text.contains(['.', ',', '/', '-'])));
                texts.extend(marked.map(Cell::shown));
            }
        }
        self.or(Self {
            decimal: agreed(texts.iter().filter_map(|text| numbers::mark_shown_by(text))),
            date_order: agreed(texts.iter().filter_map(|text| dates::order_shown_by(text))),
        })
    }
}
