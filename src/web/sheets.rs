//! Shows how the columns of uploaded tables were read.

use maud::{Markup, html};

use crate::figures::count;
use crate::formats::{Role, TableRead, in_option};

/// What each sheet was taken for. A column's role can be corrected in place.
pub fn sheets(tables: &[TableRead]) -> Markup {
    let mut roles: Vec<_> = Role::ALL
        .iter()
        .filter(|&&role| role != Role::Unknown)
        .map(|role| (role_in_words(role.name()), role.name()))
        .collect();
    roles.sort_unstable();
    html! {
        @if !tables.is_empty() {
            section #sheets .card {
                h2 { "How each column was read" }
                p.faint { "If one was misread, choose what it holds." }
                @for table in tables {
                    .sheet-read {
                        h3 { @if !table.name.is_empty() { (table.name) ": " } (count(table.rows, "row")) ", read as " (table.holds.replace('_', " ")) }
                        .fields {
                            @for column in &table.columns {
                                @let header = if table.name.is_empty() { column.header.clone() } else { format!("{}!{}", table.name, column.header) };
                                label.field.unused[column.role.is_none()] {
                                    span { (column.header) }
                                    select data-column=(in_option(&header)) {
                                        option value="" { @if column.role.is_some() { "as its header says" } @else { "not used" } }
                                        @for (label, role) in &roles { option value=(role) selected[column.role == Some(role)] { (label) } }
                                    }
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}

fn role_in_words(role: &str) -> String {
    let words = match role {
        "job" => "order",
        "due" => "due date",
        "release" => "earliest start",
        "weight" => "importance",
        "group" => "work centre",
        "duration" => "time for the whole order",
        "per_piece" => "time for one piece",
        "setup" => "setup time",
        "mtbf" => "time between breakdowns",
        "json" => "other fields",
        "ignore" => "leave it out",
        other => other,
    };
    words.replace('_', " ")
}
