//! A list of work for each machine, to print.

use maud::{Markup, html};
use serde_json::Value;

use crate::figures::{amount, zone_note};
use crate::formats::{WORK_LIST_HEADERS, work_lists};
use crate::model::Instance;
use crate::report::{in_query, words};
use crate::solve::SolutionDetails;

/// `workbook` is the path of the same as a file, and `tablet` that to which a machine's id is added to reach its view.
pub fn lists(instance: &Instance, details: &SolutionDetails, workbook: &str, tablet: Option<&str>) -> Markup {
    let lists = work_lists(instance, &details.schedule);
    html! {
        p.actions.screen {
            button type="button" data-print { "Print all lists" }
            a.button href=(workbook) { "Download as a workbook" }
        }
        @if lists.is_empty() { p { "No work is left." } }
        @for list in &lists {
            @let columns = list.columns();
            section.card.list {
                header.title {
                    h2 { (list.name()) }
                    @if let Some((path, machine)) = tablet.zip(list.machine.as_ref()) {
                        a.screen href={ (path) (in_query(machine)) } { "Tablet view for " (machine) }
                    }
                }
                .wide tabindex="0" role="region" aria-label={ "Work list of " (list.name()) } { table {
                    thead { tr { @for &column in &columns { th { (WORK_LIST_HEADERS[column]) } } } }
                    tbody { @for row in &list.rows { tr { @for &column in &columns { td { (cell(&row[column])) } } } } }
                } }
                p.faint { (words::how_to_run(details.execution())) " " (zone_note(instance)) }
            }
        }
    }
}

fn cell(value: &Value) -> String {
    value.as_f64().map(amount).or(value.as_str().map(String::from)).unwrap_or_default()
}
