//! Figures and tables, for people to read.

use comfy_table::{CellAlignment, Table, presets};

/// Longer tables are cut; `--json` has everything.
const MOST_ROWS: usize = 30;

/// Two decimals, or three significant digits if that is more, and no trailing zeros.
pub fn figure(number: f64) -> String {
    if number != 0.0 && !(1e-4..1e15).contains(&number.abs()) {
        return format!("{number:.2e}");
    }
    let decimals = (2.0 - number.abs().log10().floor()).clamp(2.0, 6.0) as usize;
    format!("{:.decimals$}", number + 0.0).trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// Only certainty shows as 0% or 100%.
pub fn percent(probability: f64) -> String {
    match probability * 100.0 {
        tiny if tiny > 1e-7 && tiny < 1.0 => "<1%".into(),
        almost if almost > 99.0 && almost < 100.0 - 1e-7 => ">99%".into(),
        percent => format!("{percent:.0}%"),
    }
}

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_short_at_any_scale() {
        let shown = [0.0, 100.0, 12.504, 0.012_345, 1_234_567.891, 3e20].map(figure);
        assert_eq!(shown, ["0", "100", "12.5", "0.0123", "1234567.89", "3.00e20"]);
    }

    #[test]
    fn a_near_certainty_is_not_rounded_to_one() {
        assert_eq!([0.0, 0.001, 0.5, 0.999, 1.0].map(percent), ["0%", "<1%", "50%", ">99%", "100%"]);
    }
}
