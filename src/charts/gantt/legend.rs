//! What the Gantt chart's marks mean.

use maud::{Markup, html};

use super::lane::{COLOUR_COUNT, DUE_MARK};
use crate::charts::frame::CHARACTER_WIDTH;
use crate::figures::zone_name;
use crate::model::Instance;

pub const HEIGHT: f64 = 20.0;
/// Their colours repeat, so a longer list would tell little.
const MOST_FAMILIES: usize = 4 * COLOUR_COUNT;
const WIDTH: f64 = 28.0;

fn entries(instance: &Instance) -> Vec<(Markup, String)> {
    let bar = html! { rect x="1" y="3" width="16" height="11" {} };
    let all = [
        (true, html! { g.operation.c0.critical { (bar) } }, "critical: a delay here usually costs"),
        (
            instance.is_uncertain(),
            html! { g.operation.c0 { (bar) line.late x1="17" y1="14" x2="27" y2="19" {} } },
            "line to the end that holds 9 times in 10",
        ),
        (
            instance.has_due_dates(),
            html! { path.due.c0 d=(DUE_MARK) transform="translate(14 7)" {} },
            "due date, in the lane of the order's last step",
        ),
        (instance.has_timed_pins(), html! { g.operation.c0.pinned { (bar) } }, "pinned"),
        (instance.now > Some(0.0), html! { line.threshold x1="14" x2="14" y2="20" {} }, "now"),
        (instance.has_setups(), html! { rect.setup x="4" y="7" width="20" height="6" {} }, "setup"),
        (instance.has_calendars(), html! { rect.closed x="4" y="1" width="20" height="18" {} }, "closed"),
    ];
    let marks = all.into_iter().filter(|entry| entry.0).map(|(_, picture, meaning)| (picture, meaning.into()));
    marks.chain(zone_name(instance).map(|zone| (html! {}, format!("times in {zone}")))).collect()
}

pub fn as_list(instance: &Instance) -> Markup {
    let swatch = |class: String, name: &str| html! { li { svg.chart width="16" height="12" aria-hidden="true" { rect.operation.(class) width="14" height="12" {} } (name) } };
    html! {
        ul.legend.of-family { @for (family, name) in instance.families.iter().enumerate().take(MOST_FAMILIES) { (swatch(format!("f{}", family % COLOUR_COUNT), name)) } }
        ul.legend.of-risk { @for (grade, name) in ["on time", "at risk", "late"].into_iter().enumerate() { (swatch(format!("r{grade}"), name)) } }
        ul.legend {
            @for (picture, meaning) in entries(instance) {
                li { svg.chart width=(WIDTH) height=(HEIGHT) aria-hidden="true" { (picture) } (meaning) }
            }
        }
    }
}

pub fn in_a_row(instance: &Instance) -> Markup {
    let mut next = 0.0;
    let placed = entries(instance).into_iter().map(|(picture, meaning)| {
        let x = next;
        next += 2.0 * WIDTH + 0.9 * CHARACTER_WIDTH * meaning.len() as f64;
        html! {
            g transform={ "translate(" (x.round()) " 0)" } { (picture) text.faint x=(WIDTH + 4.0) y="14" { (meaning) } }
        }
    });
    html! { @for entry in placed { (entry) } }
}
