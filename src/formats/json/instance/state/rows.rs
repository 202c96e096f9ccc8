//! Reads one row of `state`.

use super::forms::{FINISHED, INTERRUPTED, PIECES, PINNED, RUNNING};
use super::gaps::{Begun, finish_predecessors, take_interrupted};
use crate::figures::figure;
use crate::formats::json::instance::dates::{parse_timestamp, read_any_moment, read_moment};
use crate::formats::json::instance::duration;
use crate::formats::json::reader::{Form, Node, as_number, quoted};
use crate::formats::json::rows;
use crate::formats::limits::LIMITS;
use crate::model::{Booking, Duration, Instance, MachineOption, NO_MACHINE, Names, Progress, Running};

/// A row's time and its timestamp may differ by this many seconds, as when one of them was rounded.
const TIMESTAMP_TOLERANCE: f64 = 1.0;

/// A booking may lie after `now` by this many seconds, since the clocks of a floor differ and an export takes a while.
/// More is likely a wrong zone or a planned time. Where the unit is unknown, it is a small share of one.
const LATE_STAMP_SECONDS: f64 = 300.0;
const LATE_STAMP_UNITS: f64 = 0.25;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum List {
    Finished,
    Running,
    Interrupted,
    Pinned,
}

impl List {
    pub const ALL: [Self; 4] = [Self::Finished, Self::Running, Self::Interrupted, Self::Pinned];

    pub fn key(self) -> &'static str {
        ["finished", "running", "interrupted", "pinned"][self as usize]
    }

    fn form(self) -> &'static Form {
        [&FINISHED, &RUNNING, &INTERRUPTED, &PINNED][self as usize]
    }
}

/// What a pinned row says besides its machine.
pub struct Pin {
    pub operation: usize,
    pub at: Option<f64>,
    pub row_start: Option<f64>,
    /// The one that its `resources` stand for.
    pub option: Option<MachineOption>,
}

/// `progress` and `rows` have an entry for each operation.
pub struct Found {
    pub progress: Vec<Option<Progress>>,
    /// Its row's list and its place there.
    pub rows: Vec<Option<(List, usize)>>,
    pub pins: Vec<Pin>,
    /// The running work that has no `remaining`.
    pub conditioned: Vec<Running>,
}

/// Each resource that a row names, with its unit if it names that too.
type Held = Vec<(usize, Option<usize>)>;

pub struct RowReader<'a> {
    whole: &'a Instance,
    names: Names<'a>,
    now: f64,
    /// The last time that counts as `now`.
    latest: f64,
    found: Found,
    /// Running rows are completed once it is known which units all of them name.
    running: Vec<Begun<Held>>,
}

impl<'a> RowReader<'a> {
    pub fn new(whole: &'a Instance, now: f64) -> Self {
        let latest = now + whole.seconds_per_unit.map_or(LATE_STAMP_UNITS, |seconds| LATE_STAMP_SECONDS / seconds);
        let count = whole.operations.len();
        let found =
            Found { progress: vec![None; count], rows: vec![None; count], pins: Vec::new(), conditioned: Vec::new() };
        Self { whole, names: Names::of(whole), now, latest, found, running: Vec::new() }
    }

    /// A skipped step needs no state, so its row is passed over.
    pub fn read(&mut self, row: Node, list: List, place: usize) -> Option<()> {
        row.object(list.form())?;
        let [job, id] = rows::read_step(row, Some(&self.names))?;
        let operation = self
            .names
            .operation(&job, &id)
            .unwrap_or_else(|(key, code, detail)| row.field(key).refuse(code, detail))?;
        let subject = self.whole.describe(operation);
        let row = row.about(&subject);
        if self.found.rows[operation].is_some_and(|(other, _)| other == List::Finished && list != other) {
            row.warn(format_args!("it is finished, so its row in `{}` is not read", list.key()));
            return Some(());
        }
        if let Some((other, _)) = self.found.rows[operation].replace((list, place)) {
            return row
                .refuse("duplicate_operation", format_args!("it has a row in `{}` already; remove one", other.key()));
        }
        if list == List::Interrupted {
            let remaining = match row.get("pieces_done") {
                Some(_) => self.left_by_pieces(row, operation, self.whole.operations[operation].options[0])?,
                None => duration::read(row, "remaining", Some(self.whole.scenarios.len()))?,
            };
            self.found.progress[operation] = Some(Progress::Interrupted { remaining });
            return Some(());
        }
        let (machine, held) = (self.read_machine(row, operation, list), self.read_held(row));
        match list {
            List::Finished => {
                let (start, end) = self.read_past(row, "start").zip(self.read_past(row, "end"))?;
                if end < start {
                    return row.field("end").refuse("end_before_start", "it ends before it starts; correct the times");
                }
                let first_unit = |resource: usize| self.whole.resources[resource].units.start;
                let mut units: Vec<_> =
                    held?.into_iter().map(|(resource, unit)| unit.unwrap_or(first_unit(resource))).collect();
                units.sort_unstable();
                units.dedup();
                self.found.progress[operation] =
                    Some(Progress::Finished { booking: Booking { machine: machine?, units, start }, end });
            }
            List::Running => {
                let (start, machine) = self.read_past(row, "start").zip(machine)?;
                self.running.push(Begun {
                    operation,
                    booking: Booking { machine, units: Vec::new(), start },
                    held: held?,
                });
            }
            _ => {
                let pin = self.read_pin(row, operation, machine?, &held?)?;
                self.found.pins.push(pin);
                self.found.progress[operation] = Some(Progress::Pinned { machine: machine?, rank: place });
            }
        }
        Some(())
    }

    /// Gives running work its units and what remains of it.
    pub fn finish(mut self, state: Node) -> Found {
        let (list, mut holders) = (state.field("running"), vec![None; self.whole.units.len()]);
        let mut running = std::mem::take(&mut self.running);
        finish_predecessors(state, self.whole, self.now, &mut self.found.progress, &mut running);
        for (Begun { operation, booking, held }, until) in take_interrupted(state, self.whole, &mut running) {
            let (subject, row) = (self.whole.describe(operation), list.item(self.place_of(operation)));
            let option = self.option_of(operation, booking.machine, &held);
            let remaining = self.read_remaining(row.about(&subject), operation, option, &booking, until);
            self.found.progress[operation] = remaining.map(|remaining| Progress::Interrupted { remaining });
        }
        for Begun { operation, booking, held } in &mut running {
            self.drop_setters(*operation, booking.machine, held);
            held.iter().filter_map(|&(_, unit)| unit).for_each(|unit| _ = holders[unit].get_or_insert(*operation));
        }
        for Begun { operation, mut booking, held } in running {
            let (subject, row) = (self.whole.describe(operation), list.item(self.place_of(operation)));
            let row = row.about(&subject);
            let Some((option, units)) = self.take_units(row, operation, booking.machine, held, &mut holders) else {
                continue;
            };
            booking.units = units;
            let remaining = self.read_remaining(row, operation, option, &booking, self.now);
            self.found.progress[operation] = remaining.map(|remaining| Progress::Running { booking, remaining });
        }
        self.found
    }

    fn place_of(&self, operation: usize) -> usize {
        self.found.rows[operation].map_or(0, |row| row.1)
    }

    fn read_past(&self, row: Node, key: &str) -> Option<f64> {
        let time = read_any_moment(row.require(key, "give a time or a timestamp")?, self.whole.clock)?;
        if time > self.latest {
            return row.field(key).refuse_value("after_now", "a time that is not after `now`");
        }
        if time < 0.0 || time > self.now {
            let edge = if time < 0.0 { "before the instance's `start`" } else { "a little after `now`" };
            row.warn(format_args!("its `{key}` lies {edge}, and counts as that time"));
            return Some(time.clamp(0.0, self.now));
        }
        let twin = format!("{key}_at");
        if let Some((clock, moment)) = self.whole.clock.zip(row.get(&twin).and_then(parse_timestamp))
            && (clock.time_of(moment) - time).abs() * clock.seconds_per_unit > TIMESTAMP_TOLERANCE
        {
            let [time, other] = [time, clock.time_of(moment)].map(figure);
            row.warn(format_args!("`{twin}` stands for the time {other}, but `{key}` is {time}, and only that is read; put the timestamp into `{key}` if it is right"));
        }
        Some(time)
    }

    /// Work may have been begun on a machine that is not among its options.
    fn read_machine(&self, row: Node, operation: usize, list: List) -> Option<usize> {
        let own = &self.whole.operations[operation];
        if row.get("machine").is_none() && (own.only_machine().is_some() || own.may_do_without_machine()) {
            return Some(own.options[own.options.len() - 1].machine);
        }
        if row.get("machine").is_none() && list == List::Finished {
            let machine = own.options[0].machine;
            row.warn(format_args!("it names no machine, so {} is assumed", quoted(&self.whole.machines[machine].id)));
            return Some(machine);
        }
        let field = row.require("machine", "it has several options, so say which")?;
        let id = field.id()?;
        let machine = self.names.machine(Some(&id));
        let is_option = machine.is_some_and(|machine| own.option_on(machine).is_some());
        if machine.is_none() || (!is_option && list == List::Pinned) {
            return field
                .refuse("wrong_machine", format_args!("it cannot run on {}; name one of its machines", quoted(&id)));
        }
        if !is_option {
            row.warn(format_args!("it is booked on {}, which is not among its options", quoted(&id)));
        }
        machine
    }

    fn read_held(&self, row: Node) -> Option<Held> {
        let named = rows::read_resources(row)?;
        let named: Vec<_> = named.iter().map(|(id, unit)| (&**id, *unit)).collect();
        self.names.resources(&named).map_or_else(|(key, code, detail)| row.field(key).refuse(code, detail), Some)
    }

    fn read_pin(&self, row: Node, operation: usize, machine: usize, held: &Held) -> Option<Pin> {
        let at = row.get("at").and_then(|at| read_moment(at, self.whole.clock)).map(|at| at.max(0.0));
        let start = row.get("start");
        let stamped = || Some(self.whole.clock?.time_of(start.and_then(parse_timestamp)?));
        let row_start = start.and_then(|start| as_number(start.value)).or_else(stamped).filter(|_| at.is_none());
        if held.is_empty() {
            return Some(Pin { operation, at, row_start, option: None });
        }
        let Some(choice) =
            self.names.choice(operation, machine, held, as_number(&row.value["option"]).map(|option| option as usize))
        else {
            let detail = "it does not need these resources on that machine; correct them, or leave them out";
            return row.field("resources").refuse("wrong_resources", detail);
        };
        Some(Pin {
            operation,
            at,
            row_start,
            option: Some(self.whole.operations[operation].options_on(machine)[choice]),
        })
    }

    /// A result's row also lists the units of its setup, which running work has given back.
    fn drop_setters(&self, operation: usize, machine: usize, held: &mut Held) {
        let demand = &self.whole.demands[self.option_of(operation, machine, held).demand];
        for need in demand.needs.iter().filter(|need| need.setup > need.work) {
            let mut places = 0..;
            held.retain(|&(resource, _)| resource != need.resource || places.next() < Some(need.work));
        }
    }

    fn option_of(&self, operation: usize, machine: usize, held: &Held) -> MachineOption {
        let units: Vec<_> = held.iter().map(|&(resource, _)| self.whole.resources[resource].units.start).collect();
        self.whole.booked_option(operation, machine, &units)
    }

    /// The units that a row names, and the first free ones for what else it names or needs.
    fn take_units(
        &self,
        row: Node,
        operation: usize,
        machine: usize,
        mut held: Held,
        holders: &mut [Option<usize>],
    ) -> Option<(MachineOption, Vec<usize>)> {
        let (whole, list) = (self.whole, row.field("resources"));
        let option = self.option_of(operation, machine, &held);
        let needs_units = whole.demands[option.demand].needs.iter().any(|need| need.work > 0);
        if held.is_empty() && needs_units && whole.operations[operation].options_on(machine).len() > 1 {
            let detail = "it has several options on that machine, so say in `resources` which it holds";
            return list.refuse("missing_field", detail);
        }
        for need in &whole.demands[option.demand].needs {
            let named = held.iter().filter(|&&(resource, _)| resource == need.resource).count();
            held.extend((named..need.work).map(|_| (need.resource, None)));
        }
        let mut units = Vec::new();
        for (resource, named) in held {
            let (id, all) = (quoted(&whole.resources[resource].id), whole.resources[resource].units.clone());
            let unit = named.or_else(|| all.clone().find(|&unit| holders[unit].is_none())).unwrap_or(all.start);
            let holder = *holders[unit].get_or_insert(operation);
            if holder != operation || units.contains(&unit) {
                let detail = format_args!(
                    "it needs a unit of {id} that {} holds; finish or interrupt one of them, or raise the `capacity`",
                    whole.describe(holder)
                );
                return list.refuse("resource_busy", detail);
            }
            units.push(unit);
        }
        units.sort_unstable();
        if whole.joint_hours(machine, units.iter().copied()).is_err() {
            return list
                .refuse("never_open", "its machine and its units have no working hours in common; name other units");
        }
        Some((option, units))
    }

    /// `until` is the time up to which it has run.
    fn read_remaining(
        &mut self,
        row: Node,
        operation: usize,
        option: MachineOption,
        booking: &Booking,
        until: f64,
    ) -> Option<Duration> {
        let whole = self.whole;
        if row.get("pieces_done").is_some() {
            return self.left_by_pieces(row, operation, option);
        }
        if row.get("remaining").is_some() {
            let remaining = duration::read(row, "remaining", Some(whole.scenarios.len()))?;
            self.warn_if_wall_time(row, operation, booking, &remaining);
            return Some(remaining);
        }
        let work = whole.durations[option.duration].without_repairs().clone();
        let worked = booking.work_until(whole, operation, until.min(LIMITS.time));
        let factor = Some(whole.shared_variation.product(booking.machine != NO_MACHINE))
            .filter(|_| whole.shared_variation.is_some());
        let running =
            Running { operation, work, done: worked - whole.job_of(operation).deterioration * booking.start, factor };
        let remaining = running.remaining(&whole.scenarios).unwrap_or_else(|| {
            row.warn(format_args!(
                "it has run for {}, which is longer than its duration allows, and is assumed to end now; give its `remaining`",
                figure(worked)
            ));
            Duration::Known(0.0)
        });
        self.found.conditioned.push(running);
        Some(remaining)
    }

    fn left_by_pieces(&self, row: Node, operation: usize, option: MachineOption) -> Option<Duration> {
        (!row.has_both("remaining", "pieces_done")).then_some(())?;
        let (done, quantity) =
            (row.field("pieces_done").number(PIECES)?, self.whole.job_of(operation).quantity.unwrap_or(1.0));
        if done > quantity {
            row.warn(format_args!("{done} pieces are done of a `quantity` of {quantity}, so it is assumed to end now"));
        }
        let share = if done < quantity { 1.0 - done / quantity } else { 0.0 };
        Some(Duration::Known(0.0).plus_pieces(share, self.whole.durations[option.duration].without_repairs()))
    }

    /// A `remaining` that is the row's `end` less `now` counts the closed time in between as work.
    fn warn_if_wall_time(&self, row: Node, operation: usize, booking: &Booking, remaining: &Duration) {
        let Some(end) = as_number(&row.value["end"])
            .filter(|&end| end <= LIMITS.time && *remaining == Duration::Known(end - self.now))
        else {
            return;
        };
        let [by_now, by_end] = [self.now, end].map(|time| booking.work_until(self.whole, operation, time));
        let [given, open] = [end - self.now, by_end - by_now].map(figure);
        if given != open {
            row.warn(format_args!(
                "`remaining` is {given}, the time until its `end`, but only {open} of that is open time; `remaining` counts \
                 working time, so correct it or leave it out"
            ));
        }
    }
}
