//! The cells of one operation: its machines, its times and what it needs.

use serde_json::Value;

use super::book::{Cell, Row};
use super::fields::{Fields, duration, is_listable, name, number, take, take_rows};
use crate::formats::json::{as_number, id_of};

/// A row for each option that has times of its own, or else one for the whole operation.
pub fn take_ways(operation: &mut Fields) -> Vec<Row> {
    let way_of = |fields: &mut Fields| {
        let mut row = Row::new();
        take(&mut row, "Machine", fields, "machine", name);
        take(&mut row, "Setup", fields, "setup", number);
        take(&mut row, "Time per lot", fields, "duration", duration);
        take(&mut row, "Time per piece", fields, "per_piece", duration);
        take_needs(&mut row, fields);
        row
    };
    let own_way = |option: &mut Fields| {
        option.get("machine").and(option.get("duration").or(option.get("per_piece")))?;
        let mut row = way_of(option);
        take(&mut row, "Option cost", option, "cost", number);
        Some(row)
    };
    let shares_nothing = ["duration", "per_piece", "setup", "needs"].iter().all(|key| !operation.contains_key(*key));
    let ways = if shares_nothing { take_rows(operation, "options", own_way) } else { Vec::new() };
    if !ways.is_empty() {
        return ways;
    }
    let mut row = way_of(operation);
    let list = |options: &Value| {
        let ids =
            options.as_array()?.iter().map(|id| id_of(id).filter(|id| is_listable(id))).collect::<Option<Vec<_>>>()?;
        name(&ids.join("; ").into())
    };
    take(&mut row, "Machine", operation, "options", list);
    vec![row]
}

/// The needs go into their three columns if those keep their order.
fn take_needs(row: &mut Row, fields: &mut Fields) -> Option<()> {
    const COLUMNS: [(&str, &str); 3] = [("Operator", "work"), ("Setter", "setup"), ("Tool", "both")];
    let entry = |need: &Value| {
        let id = id_of(need.get("resource").unwrap_or(need)).filter(|id| is_listable(id))?;
        let column = COLUMNS.iter().position(|column| column.1 == need["during"].as_str().unwrap_or("work"))?;
        Some((
            column,
            as_number(&need["amount"])
                .filter(|&amount| amount > 1.0)
                .map_or(id.clone(), |amount| format!("{amount} x {id}")),
        ))
    };
    let entries = fields.get("needs")?.as_array()?.iter().map(entry).collect::<Option<Vec<_>>>()?;
    entries.is_sorted_by_key(|entry| entry.0).then(|| fields.shift_remove("needs"))?;
    for of_column in entries.chunk_by(|a, b| a.0 == b.0) {
        let names: Vec<_> = of_column.iter().map(|entry| &*entry.1).collect();
        row.push((COLUMNS[of_column[0].0].0, Cell::Text(names.join("; "))));
    }
    Some(())
}
