//! The Gantt chart with its controls.

use maud::{Markup, html};

use super::shown::Shown;
use crate::charts::Gantt;
use crate::figures::percent;
use crate::model::Instance;
use crate::solve::{Outlook, ScheduleRow};

/// A file holds charts up to this many operations in all, so that it can still be mailed.
const MOST_EMBEDDED_OPERATIONS: usize = 20_000;

/// Where the charts for other durations than the means come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alternatives {
    Fetched,
    Embedded,
}

impl Shown<'_> {
    /// The time axis also covers the schedule `beside` it.
    pub fn gantt(self, outlook: Outlook, beside: &[ScheduleRow]) -> Markup {
        let schedule = self.result.solved(self.instance()).schedule(outlook);
        Gantt::new(self.instance(), &schedule, beside).with_promises(&self.result.details.jobs).for_page()
    }

    fn name_of(self, outlook: Outlook) -> String {
        let head = &self.result.head;
        match (outlook, head.model.sampling) {
            (Outlook::Mean, _) => "Usual times".into(),
            (Outlook::Worst, _) if head.solution.worst_case.is_some() => "Worst durations in the intervals".into(),
            (Outlook::Worst, Some(sampling)) => format!("Worst of {} tries", sampling.scenarios),
            (Outlook::Worst, None) => "Worst scenario".into(),
            (Outlook::Sampled(index), _) => format!("Sample {}", index + 1),
            (Outlook::Listed(index), _) => {
                format!(
                    "{} ({})",
                    self.file.scenario_name(index),
                    percent(self.instance().scenarios[index].probability)
                )
            }
        }
    }
}

pub fn board(shown: Shown, title: &str, beside: &[ScheduleRow], alternatives: Alternatives) -> Markup {
    let mut outlooks = Outlook::all(shown.instance());
    let is_embedded = alternatives == Alternatives::Embedded;
    let room =
        if is_embedded { (MOST_EMBEDDED_OPERATIONS / shown.result.details.schedule.len()).max(2) } else { usize::MAX };
    let left_out = outlooks.len().saturating_sub(room);
    outlooks.truncate(room);
    let source = (!is_embedded).then(|| format!("/results/{}/gantt", shown.result.head.id));
    let menu = html! {
        @if outlooks.len() > 1 {
            select.outlook aria-label="Durations" autocomplete="off" data-source=[source] {
                @for &outlook in &outlooks { option value=(outlook.key()) { (shown.name_of(outlook)) } }
                @if left_out > 0 { option disabled { (left_out) " more are left out of this file" } }
            }
        }
    };
    let others = html! {
        @for &outlook in outlooks[1..].iter().filter(|_| is_embedded) {
            template data-outlook=(outlook.key()) { (shown.gantt(outlook, beside)) }
        }
    };
    frame(shown.instance(), title, menu, shown.gantt(Outlook::Mean, beside), others)
}

/// The controls around a chart. `menu` joins them, and `more` stands below it.
pub fn frame(instance: &Instance, title: &str, menu: Markup, chart: Markup, more: Markup) -> Markup {
    html! {
        section.card.board {
            header {
                h2 { (title) }
                (menu)
                @if instance.has_due_dates() || !instance.families.is_empty() {
                    select.colours aria-label="Colours" autocomplete="off" {
                        option value="order" { "Colour by order" }
                        @if !instance.families.is_empty() { option value="family" { "Colour by family" } }
                        @if instance.has_due_dates() { option value="risk" { "Colour by risk" } }
                    }
                }
                label.fold hidden { input type="checkbox" autocomplete="off"; "Fold closed time" }
                .zoom role="group" aria-label="Zoom" {
                    button type="button" data-zoom="0.5" aria-label="Zoom out" { "−" }
                    button type="button" data-zoom="2" aria-label="Zoom in" { "+" }
                    button type="button" data-zoom="0" { "Fit" }
                }
            }
            .gantt tabindex="0" role="application" aria-label={ "Gantt chart: " (title) } { (chart) }
            p.readout.hint aria-live="polite" {
                "Point at a step to follow its order, and click to hold it. "
                "With the keyboard, ← → go along a machine, ↑ ↓ along an order, and + − zoom."
            }
            (more)
            (Gantt::legend(instance))
        }
    }
}
