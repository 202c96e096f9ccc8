//! Tables for the terminal.

use comfy_table::{CellAlignment, Table, presets};

/// Longer tables are cut; `--json` has everything.
const MOST_ROWS: usize = 30;

/// The first column is aligned to the left, and so are those in `also_left`.
pub fn table(header: &[&str], also_left: &[usize], rows: impl ExactSizeIterator<Item = Vec<String>>) -> String {
    let unshown = rows.len().saturating_sub(MOST_ROWS);
    let more = if unshown > 0 { format!("\nand {unshown} more; --json has them all") } else { String::new() };
    whole_table(header, also_left, rows.take(MOST_ROWS)) + &more
}

/// Like [`table`], but never cut.
pub fn whole_table(header: &[&str], also_left: &[usize], rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(header).add_rows(rows);
    for (index, column) in table.column_iter_mut().enumerate() {
        let is_left = index == 0 || also_left.contains(&index);
        column.set_padding((0, 2)).set_cell_alignment(if is_left { CellAlignment::Left } else { CellAlignment::Right });
    }
    table.trim_fmt()
}
