//! Tells rows of totals from rows of data.

use super::role_sets::TIMES;
use super::table::{Table, is_amount};
use crate::formats::import::draft::some_of;
use crate::formats::import::sheets::{Cell, Row};
use crate::formats::import::words::{self, Role};

/// The share by which a total may differ from the sum of the rounded numbers that are shown.
const ROUNDING: f64 = 1e-3;
/// With fewer rows above it, a last row often equals their sum by chance.
const FEWEST_SUMMED: usize = 2;

impl Table<'_> {
    /// Takes them out, and says so.
    pub fn drop_totals(&mut self) -> Vec<String> {
        let times = TIMES.iter().find_map(|&role| self.column(role));
        let summed =
            times.or(self.columns.iter().rfind(|column| self.has_numbers(column.index))).map(|column| column.index);
        let amount = |row: &Row| summed.and_then(|index| number_in(row.cell(index)));
        let machine = self.first_of(&[Role::Machine, Role::Group]).map(|column| column.index);
        let has_job = |row: &Row| self.filled(row, Role::Job).is_some();
        let (mut totals, mut all, mut since_total, mut is_sum) = (Vec::new(), 0.0, 0.0, false);
        for (place, row) in self.rows.iter().enumerate() {
            let label = row.filled().next().map(|(_, cell)| cell.shown()).unwrap_or_default();
            let is_near = |sum: f64| amount(row).is_some_and(|own| sum > 0.0 && (own - sum).abs() <= ROUNDING * sum);
            is_sum = is_near(all);
            let lacks_machine = machine.map(|index| row.cell(index)).map(|cell| {
                cell.is_empty()
                    || words::is_total(&cell.shown())
                    || !has_job(row) && words::mentions_total(&cell.shown())
            });
            let has_step =
                [Role::Step, Role::Operation].iter().any(|&role| self.filled(row, role).is_some()) && has_job(row);
            let is_last = place + 1 == self.rows.len();
            // The words are looked up only for the few rows that could be totals.
            let is_total = match lacks_machine {
                Some(false) => false,
                Some(true) => words::is_total(&label) || !has_step && words::mentions_total(&label),
                None => {
                    is_last && words::is_total(&label)
                        || (is_sum || is_near(since_total)) && words::mentions_total(&label)
                }
            };
            if is_total {
                totals.push(row.number);
                (since_total, is_sum) = (0.0, false);
            } else {
                all += amount(row).unwrap_or(0.0);
                since_total += amount(row).unwrap_or(0.0);
            }
        }
        let doubtful = self.rows.last().filter(|_| {
            is_sum
                && machine.is_none()
                && self.rows.len() > FEWEST_SUMMED
                && !self.has(&[Role::Part, Role::Step, Role::Operation, Role::Due])
        });
        let mut warnings = Vec::from_iter(doubtful.filter(|_| self.has(&[Role::Job])).map(|row| {
            format!(
                "{} equals the sum of those above, but is read as a job; if it is a total, remove it",
                self.sheet.place(row)
            )
        }));
        if let Some((&first, others)) = totals.split_first() {
            let others = some_of(&others.iter().map(usize::to_string).collect::<Vec<_>>());
            let too = if others.is_empty() { String::new() } else { format!(", and so are the rows {others}") };
            let place = crate::formats::import::sheets::Place { sheet: self.sheet, row: first };
            warnings.push(format!("{place} is taken as totals, and left out{too}"));
        }
        self.rows.retain(|row| totals.binary_search(&row.number).is_err());
        warnings
    }
}

/// Sums only need to be alike, so a decimal comma and a point may be taken for each other.
fn number_in(cell: &Cell) -> Option<f64> {
    match cell {
        Cell::Number(number) | Cell::Seconds(number) => Some(*number),
        _ => cell
            .shown()
            .parse()
            .ok()
            .or_else(|| is_amount(cell).then(|| cell.shown().replace(',', ".").parse().ok())?),
    }
}
