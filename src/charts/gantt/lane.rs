//! One lane: its closed times, its setups and its operations with their marks.

use std::cell::Cell;

use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

use super::lanes::{Bar, LaneContent};
use crate::charts::frame::CHARACTER_WIDTH;
use crate::charts::scale::Scale;
use crate::charts::style::width_at;
use crate::figures::{amount, moment, percent, until_when};
use crate::model::{Instance, OpenHours};
use crate::solve::{JobPromise, RowStatus, ScheduleRow};

/// From this probability of deciding the cost on, an operation is marked.
const CRITICAL: f64 = 0.5;
pub const COLOUR_COUNT: usize = 7;
/// In the whole chart. More would be too thin to see.
const MOST_CLOSED_WINDOWS: usize = 40_000;
/// Above and below the bars: for due dates, and for P90 ends.
const MARGIN: f64 = 7.0;
/// A narrower bar has no P90 line, since those of its neighbours would run together.
const NARROWEST_MARKED: f64 = 7.0;
pub const DUE_MARK: &str = "M-4 0h8L0 6z";

pub struct Ruler<'a> {
    pub time: Scale,
    /// The highest zoom level at which the chart is shown.
    pub deepest: usize,
    pub lane_height: f64,
    pub promises: &'a [JobPromise],
    pub is_movable: bool,
}

pub struct Lane<'a> {
    instance: &'a Instance,
    content: &'a LaneContent<'a>,
    ruler: &'a Ruler<'a>,
    top: f64,
    closed: Vec<[f64; 2]>,
    /// How many more pauses its bars may show.
    pauses_left: Cell<usize>,
}

pub fn percent_of(time: Scale, at: f64) -> String {
    format!("{}%", (time.share(at) * 1e6).round() / 1e4)
}

impl Ruler<'_> {
    fn x(&self, at: f64) -> String {
        percent_of(self.time, at)
    }

    fn width(&self, [start, end]: [f64; 2]) -> String {
        self.x(self.time.from + (end - start).max(0.0))
    }

    /// The class for something that shows once this stretch of time is so many pixels wide. `None` if it never is.
    fn showing_from(&self, [start, end]: [f64; 2], pixels: f64) -> Option<String> {
        let has_room = |&level: &usize| (end - start) / self.time.length() * width_at(level) >= pixels;
        (0..=self.deepest).find(has_room).map(|level| format!("from{level}"))
    }
}

impl<'a> Lane<'a> {
    pub fn new(instance: &'a Instance, content: &'a LaneContent, [place, count]: [usize; 2], ruler: &'a Ruler) -> Self {
        let closed =
            content.calendar.iter().flat_map(|calendar| calendar.closed_between(ruler.time.from, ruler.time.to));
        let closed = closed.take(MOST_CLOSED_WINDOWS / count).collect();
        let pauses_left = Cell::new(MOST_CLOSED_WINDOWS / count);
        Self { instance, content, ruler, top: place as f64 * ruler.lane_height, closed, pauses_left }
    }

    pub fn draw(&self) -> Markup {
        let bars = &self.content.bars;
        let (ruler, bottom) = (self.ruler, self.top + self.ruler.lane_height);
        html! {
            @for &window in &self.closed {
                rect.closed x=(ruler.x(window[0])) y=(self.top) width=(ruler.width(window))
                    height=(ruler.lane_height) {}
            }
            line.grid x2="100%" y1=(bottom) y2=(bottom) {}
            @for bar in bars.iter().filter(|bar| bar.in_setup) { (self.setup(bar)) }
            g.lane[!self.content.is_unit].unit[self.content.is_unit] data-machine=[self.content.machine.filter(|_| ruler.is_movable)] { @for bar in bars.iter().filter(|bar| bar.in_work) { (self.operation(bar)) } }
        }
    }

    /// What is left of a stretch of time within these hours.
    fn open_pieces(&self, hours: &OpenHours, [mut start, end]: [f64; 2]) -> Vec<[f64; 2]> {
        let closed = hours.iter().flat_map(move |hours| hours.closed_between(start, end));
        let mut pieces = Vec::new();
        for [closes, opens] in closed.take(self.pauses_left.get()) {
            self.pauses_left.update(|left| left - 1);
            pieces.extend((start < closes).then_some([start, closes]));
            start = opens;
        }
        pieces.extend((start < end || pieces.is_empty()).then_some([start.min(end), end]));
        pieces
    }

    fn setup(&self, Bar { row, setup_hours, .. }: &Bar) -> Markup {
        let mut left = row.setup.unwrap_or(0.0);
        let pieces = row.setup_start.into_iter().flat_map(|start| self.open_pieces(setup_hours, [start, row.start]));
        let worked = pieces.filter_map(|[start, end]| {
            let length = left.min(end - start);
            left -= length;
            (length > 0.0).then_some([start, start + length])
        });
        html! {
            @for piece in worked {
                rect.setup x=(self.ruler.x(piece[0])) y=(self.top + self.ruler.lane_height / 2.0 - 3.0)
                    width=(self.ruler.width(piece)) height="6" {}
            }
        }
    }

    fn operation(&self, &Bar { job, family, row, ref work_hours, .. }: &Bar) -> Markup {
        let Self { ruler, top, .. } = *self;
        let (middle, bottom) = (top + ruler.lane_height / 2.0, top + ruler.lane_height);
        let pieces = self.open_pieces(work_hours, [row.start, row.end]);
        let longest = pieces.iter().copied().max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))).unwrap_or_default();
        let label_width = 2.0 + 0.9 * CHARACTER_WIDTH * row.job.width() as f64;
        let late =
            ruler.showing_from(longest, NARROWEST_MARKED).filter(|_| row.end_p90 > row.end && !self.content.is_unit);
        let due = self.due_after(job, row).filter(|due| (ruler.time.from..=ruler.time.to).contains(due));
        let mut colour = format!("c{}", job % COLOUR_COUNT);
        colour.extend(family.map(|family| format!(" f{}", family % COLOUR_COUNT)));
        colour.extend(
            ruler.promises.get(job).and_then(JobPromise::punctuality).map(|kind| format!(" r{}", kind as usize)),
        );
        let (order, step) = (ruler.is_movable && !self.content.is_unit).then_some((&row.job, &row.operation)).unzip();
        html! {
            g.operation.(colour).critical[row.criticality >= CRITICAL].finished[row.status == Some(RowStatus::Finished)]
                .pinned[row.status == Some(RowStatus::Pinned)] data-job=(job) data-order=[order] data-step=[step] {
                title { (self.describe(job, row)) }
                @if pieces.len() > 1 {
                    line.pause x1=(ruler.x(row.start)) x2=(ruler.x(row.end)) y1=(middle) y2=(middle) {}
                }
                @for &piece in &pieces {
                    rect x=(ruler.x(piece[0])) y=(top + MARGIN) width=(ruler.width(piece))
                        height=(ruler.lane_height - 2.0 * MARGIN) {}
                }
                @if let Some(class) = ruler.showing_from(longest, label_width) {
                    text class=(class) x=(ruler.x(longest[0].midpoint(longest[1]))) y=(middle + 4.0)
                        text-anchor="middle" {
                        (row.job)
                    }
                }
                @if let Some(class) = late {
                    line.late.(class) x1=(ruler.x(row.end)) y1=(bottom - MARGIN) x2=(ruler.x(row.end_p90))
                        y2=(bottom - 1.0) {}
                }
                @if let Some(due) = due {
                    svg x=(ruler.x(due)) y=(top + 1.0) overflow="visible" { path.due d=(DUE_MARK) {} }
                }
            }
        }
    }

    /// The job's due date, if this is its last operation.
    fn due_after(&self, job: usize, row: &ScheduleRow) -> Option<f64> {
        let job = &self.instance.jobs[job];
        job.due.filter(|_| {
            !self.content.is_unit
                && job.last_operation().is_some_and(|last| self.instance.operations[last].id == row.operation)
        })
    }

    fn describe(&self, job: usize, row: &ScheduleRow) -> String {
        let at = |time| moment(self.instance, time);
        let step = row.step_in_words();
        let place = row.machine.as_ref().map(|machine| format!(" on {machine}")).unwrap_or_default();
        let mut parts = vec![format!("{}, step {step}{place}: {} to {}", row.job, at(row.start), at(row.end))];
        parts.extend((!row.resources.is_empty()).then(|| format!("with {}", row.units_in_words())));
        parts.extend(row.part.as_ref().map(|part| format!("{} × {part}", amount(row.quantity.unwrap_or(1.0)))));
        parts.extend(row.not_before.map(|time| format!("held back until {}", at(time))));
        parts.extend((row.end_p90 > row.end).then(|| format!("9 times in 10 by {}", at(row.end_p90))));
        parts.extend(self.instance.jobs[job].due.map(|due| format!("due {}", until_when(self.instance, due))));
        parts.extend((row.criticality > 0.0).then(|| format!("critical {}", percent(row.criticality))));
        parts.extend(row.status.map(|status| status.name().into()));
        parts.join(" · ")
    }
}
