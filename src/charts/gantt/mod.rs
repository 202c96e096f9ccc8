//! The schedule, with a lane for each machine and each unit of a resource.

mod lane;
mod lanes;
mod legend;

use std::sync::Arc;

use maud::{Markup, PreEscaped, html};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use self::lane::{Lane, Ruler};
use self::lanes::{LaneContent, lanes};
use super::frame::CHARACTER_WIDTH;
use super::scale::{Scale, Tick};
use super::style::{COLOURS, ZOOM_LEVELS, width_at};
use crate::model::Instance;
use crate::solve::{JobPromise, ScheduleRow};

const AXIS_HEIGHT: f64 = 24.0;
const PIXELS_PER_TICK: f64 = 95.0;
/// What the busiest machine's operations get at the deepest zoom, on average.
const PIXELS_PER_OPERATION: f64 = 150.0;
const LONGEST_NAME: usize = 22;
/// The zoom level of a chart that is a file of its own.
const FILE_LEVEL: usize = 3;
/// The chart grows by up to this share to take in a due date.
const REACH_FOR_DUE_DATES: f64 = 0.15;

/// Years of nights and weekends. Later ones are not folded away.
const MOST_FOLDS: usize = 2000;

pub struct Gantt<'a> {
    instance: &'a Instance,
    lanes: Vec<LaneContent<'a>>,
    time: Scale,
    /// For each job, where bars can be coloured by risk.
    promises: &'a [JobPromise],
    is_movable: bool,
}

impl<'a> Gantt<'a> {
    /// The time axis also covers the schedule `beside` it, so that the two compare at a glance.
    pub fn new(instance: &'a Instance, schedule: &'a [ScheduleRow], beside: &[ScheduleRow]) -> Self {
        let lanes = lanes(instance, schedule);
        let rows = schedule.iter().chain(beside).filter(|row| !row.skipped);
        let work = Scale::covering(rows.flat_map(|row| [row.setup_start.unwrap_or(row.start), row.end, row.end_p90]));
        let reach = work.to + REACH_FOR_DUE_DATES * work.length();
        let last = instance.jobs.iter().filter_map(|job| job.due).filter(|&due| due <= reach).fold(work.to, f64::max);
        Self {
            instance,
            lanes,
            time: Scale { from: work.from, to: last + 0.012 * work.length() },
            promises: &[],
            is_movable: false,
        }
    }

    pub fn with_promises(self, promises: &'a [JobPromise]) -> Self {
        Self { promises, ..self }
    }

    /// Its bars and lanes then say what a script needs to move them.
    pub fn movable(self) -> Self {
        Self { is_movable: true, ..self }
    }

    /// The stretches in which all machines are closed, as JSON and in percent.
    fn closed_for_all(&self) -> Option<String> {
        let mut calendars: Vec<_> =
            self.instance.machines.iter().map(|machine| machine.calendar.as_ref()).collect::<Option<_>>()?;
        calendars.dedup_by(|a, b| Arc::ptr_eq(a, b));
        let all = vec![[self.time.from, self.time.to]];
        let closed = calendars.iter().fold(all, |windows, calendar| {
            let within = |[from, to]: [f64; 2]| {
                calendar.closed_between(from, to).map(move |own| [own[0].max(from), own[1].min(to)])
            };
            windows.into_iter().flat_map(within).take(MOST_FOLDS).collect()
        });
        let shares: Vec<_> = closed.into_iter().map(|window| window.map(|at| 100.0 * self.time.share(at))).collect();
        (!calendars.is_empty() && !shares.is_empty()).then(|| format!("{shares:?}"))
    }

    /// In three parts, so that a page can hold the names and the axis in place while the rest scrolls.
    pub fn for_page(&self) -> Markup {
        let busiest = self.lanes.iter().map(|lane| lane.bars.len()).max().unwrap_or(0) as f64;
        let is_enough = |&level: &usize| width_at(level) >= busiest * PIXELS_PER_OPERATION;
        let deepest = (FILE_LEVEL + 2..ZOOM_LEVELS).find(is_enough).unwrap_or(ZOOM_LEVELS - 1);
        let ruler = self.ruler(deepest);
        let ticks: Vec<_> = (0..=deepest).map(|level| (level, self.ticks(level))).collect();
        let now = self.instance.now.filter(|&now| now > self.time.from).map(|now| lane::percent_of(self.time, now));
        let class = |level| if level == deepest { format!("from{level}") } else { format!("at{level}") };
        html! {
            .sheet data-widest=(width_at(deepest) * 1.4) data-closed=[self.closed_for_all()] data-from=(self.time.from) data-to=(self.time.to) data-lane-height=(self.lane_height()) {
                svg.chart.names width=(self.names_width()) height=(AXIS_HEIGHT + self.height()) { (self.names()) }
                .plot {
                    svg.chart.times width="100%" height=(AXIS_HEIGHT) aria-hidden="true" {
                        @for (level, ticks) in &ticks { g class=(class(*level)) { (self.labels(ticks, *level)) } }
                    }
                    svg.chart.lanes width="100%" height=(self.height()) aria-hidden="true" {
                        @for (level, ticks) in &ticks { g class=(class(*level)) { (self.grid(ticks)) } }
                        (self.all_lanes(&ruler))
                        @if let Some(x) = now { line.threshold x1=(x) x2=(x) y2="100%" {} }
                    }
                    svg.chart.followed width="100%" height=(self.height()) aria-hidden="true" {}
                    @if self.is_movable { svg.chart.ghost width="100%" height=(self.height()) aria-hidden="true" { rect {} } }
                }
            }
        }
    }

    /// A whole SVG document.
    pub fn as_file(&self) -> String {
        const MARGIN: f64 = 12.0;
        let (left, width, ticks) = (self.names_width(), width_at(FILE_LEVEL), self.ticks(FILE_LEVEL));
        let bottom = AXIS_HEIGHT + self.height();
        let size = [left + width + MARGIN, bottom + legend::HEIGHT + MARGIN];
        let document = html! {
            svg.chart xmlns="http://www.w3.org/2000/svg" width=(size[0]) height=(size[1])
                viewBox={ "0 0 " (size[0]) " " (size[1]) } {
                style { (PreEscaped(COLOURS)) }
                rect.paper width="100%" height="100%" {}
                (self.names())
                svg x=(left) width=(width) height=(AXIS_HEIGHT) { (self.labels(&ticks, FILE_LEVEL)) }
                svg x=(left) y=(AXIS_HEIGHT) width=(width) height=(self.height()) {
                    (self.grid(&ticks))
                    (self.all_lanes(&self.ruler(FILE_LEVEL)))
                }
                svg x=(left) y=(bottom + MARGIN / 2.0) { (legend::in_a_row(self.instance)) }
            }
        };
        // The only characters that a name may have and XML may not.
        document.into_string().replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
    }

    /// One small picture and its meaning for each mark that this shop can have.
    pub fn legend(instance: &Instance) -> Markup {
        legend::as_list(instance)
    }

    fn ruler(&self, deepest: usize) -> Ruler<'_> {
        Ruler {
            time: self.time,
            deepest,
            lane_height: self.lane_height(),
            promises: self.promises,
            is_movable: self.is_movable,
        }
    }

    fn lane_height(&self) -> f64 {
        if self.lanes.len() <= 16 { 38.0 } else { 28.0 }
    }

    fn height(&self) -> f64 {
        self.lanes.len() as f64 * self.lane_height()
    }

    fn names_width(&self) -> f64 {
        let longest = self.lanes.iter().map(|lane| lane.name.width()).max().unwrap_or(0);
        26.0 + CHARACTER_WIDTH * longest.min(LONGEST_NAME) as f64
    }

    fn names(&self) -> Markup {
        html! {
            @for (index, lane) in self.lanes.iter().enumerate() {
                text.faint[lane.is_unit] x=(self.names_width() - 8.0) y=(AXIS_HEIGHT + (index as f64 + 0.5) * self.lane_height() + 4.0)
                    text-anchor="end" {
                    (shortened(&lane.name))
                    title { (lane.name) }
                }
            }
        }
    }

    fn ticks(&self, level: usize) -> Vec<Tick> {
        let most = width_at(level) / PIXELS_PER_TICK;
        self.instance
            .wall_clock()
            .and_then(|(clock, zone)| self.time.dated_ticks(most, clock, &zone))
            .unwrap_or_else(|| self.time.ticks(most))
    }

    /// To the right of their lines, where they fit.
    fn labels(&self, ticks: &[Tick], level: usize) -> Markup {
        let room = |tick: &Tick| (1.0 - self.time.share(tick.at)) * width_at(level);
        html! {
            @for tick in ticks {
                @let x = lane::percent_of(self.time, tick.at);
                line.axis x1=(x) x2=(x) y1="6" y2=(AXIS_HEIGHT) {}
                @if room(tick) >= 4.0 + CHARACTER_WIDTH * tick.label.len() as f64 {
                    text.faint x=(x) dx="4" y="17" { (tick.label) }
                }
            }
        }
    }

    fn grid(&self, ticks: &[Tick]) -> Markup {
        html! {
            @for x in ticks.iter().map(|tick| lane::percent_of(self.time, tick.at)) {
                line.grid x1=(x) x2=(x) y2="100%" {}
            }
        }
    }

    fn all_lanes(&self, ruler: &Ruler) -> Markup {
        html! {
            @for (place, content) in self.lanes.iter().enumerate() {
                (Lane::new(self.instance, content, [place, self.lanes.len()], ruler).draw())
            }
        }
    }
}

fn shortened(name: &str) -> String {
    if name.width() <= LONGEST_NAME {
        return name.into();
    }
    let mut width = 0;
    let fits = |character: &char| {
        width += character.width().unwrap_or(0);
        width < LONGEST_NAME
    };
    name.chars().take_while(fits).chain(['…']).collect()
}
