//! Reads the present time, and what is finished, running or pinned.

use super::dates::{MOMENT, require_moment};
use super::duration;
use crate::formats::json::reader::{Field, Form, Kind, Node, quoted};
use crate::formats::json::rows::{self, ECHOED};
use crate::formats::limits::LIMITS;
use crate::model::{Duration, Instance, Names, Progress, at_time, held_order};

pub const FORM: Form = Form {
    name: "State",
    about: "Where the shop stands. The rows of an earlier schedule can be sent as they are, with the actual times.",
    fields: &[
        Field::required("now", MOMENT, "Nothing new starts or sets up before this."),
        Field::optional(
            "finished",
            Kind::AnyList(&Kind::Object(&FINISHED), LIMITS.operations),
            "They stay where they were.",
        ),
        Field::optional(
            "running",
            Kind::AnyList(&Kind::Object(&RUNNING), LIMITS.machines),
            "They go on where they are.",
        ),
        Field::optional(
            "pinned",
            Kind::AnyList(&Kind::Object(&PINNED), LIMITS.operations),
            "They keep their machine, and there the order of this list. Other work may come between.",
        ),
    ],
    echoed: &[],
};

const MACHINE: Field = Field::optional("machine", Kind::Id, "Required where the operation has a choice.");
const START: Field = Field::required("start", MOMENT, "When it started.");

const FINISHED: Form = Form {
    name: "FinishedOperation",
    about: "An operation that is done, like all before it in its route.",
    fields: &[rows::JOB, rows::OPERATION, MACHINE, START, Field::required("end", MOMENT, "When it ended.")],
    echoed: ECHOED,
};

const RUNNING: Form = Form {
    name: "RunningOperation",
    about: "An operation that has started. All before it in its route are finished.",
    fields: &[
        rows::JOB,
        rows::OPERATION,
        MACHINE,
        START,
        Field::optional(
            "remaining",
            duration::KIND,
            "Default: its duration less the open time since `start`. An interval or a distribution has no default.",
        ),
    ],
    echoed: ECHOED,
};

const PINNED: Form = Form {
    name: "PinnedOperation",
    about: "An operation that is to stay.",
    fields: &[rows::JOB, rows::OPERATION, MACHINE],
    echoed: ECHOED,
};

const LISTS: [(&str, &Form); 3] = [("finished", &FINISHED), ("running", &RUNNING), ("pinned", &PINNED)];

struct Reader<'a> {
    whole: &'a Instance,
    names: Names<'a>,
    now: f64,
    /// For each operation that has a row, its list and its place there.
    rows: Vec<Option<(&'static str, usize)>>,
}

/// The instance of the work that is left.
pub fn read(node: Node, whole: &Instance) -> Option<Instance> {
    let (mut progress, mut rows) = (vec![None; whole.operations.len()], Vec::new());
    let now = node.faultless(|| {
        node.object(&FORM)?;
        let now = require_moment(node, "now", whole.clock).unwrap_or(f64::INFINITY);
        let mut reader = Reader { whole, names: Names::of(whole), now, rows: vec![None; progress.len()] };
        for (list, form) in LISTS {
            for (place, row) in node.field(list).optional_items("row", LIMITS.operations).enumerate() {
                if let Some((operation, found)) = row.object(form).and_then(|()| reader.read_row(row, list, place)) {
                    progress[operation] = Some(found);
                }
            }
        }
        rows = reader.rows;
        Some(now)
    })?;
    let blame = |operation: usize, code: &str, detail: String| {
        rows[operation].inspect(|&(list, place)| {
            node.field(list).item(place).fault(code, format_args!("{} {detail}", whole.describe(operation)))
        });
    };
    node.faultless(|| {
        check_started(whole, &progress, blame);
        Some(())
    })?;
    let left = at_time(whole, now, &progress);
    let Err([earlier, later]) = held_order(&left, &(0..left.operations.len()).collect::<Vec<_>>()) else {
        return Some(left);
    };
    let (earlier, later) = (left.describe(earlier), left.describe(later));
    let detail = format_args!(
        "{earlier} is held ahead of {later}, which contradicts the routes or the other pins; reorder or remove \
         these pins"
    );
    node.field("pinned").refuse("pins_contradict", detail)
}

fn check_started(whole: &Instance, progress: &[Option<Progress>], blame: impl Fn(usize, &str, String)) {
    let mut running = vec![None; whole.machines.len()];
    for (operation, found) in progress.iter().enumerate() {
        let is_open = |&previous: &usize| !matches!(progress[previous], Some(Progress::Finished { .. }));
        if let Some(Progress::Finished { .. } | Progress::Running { .. }) = found
            && let Some(open) = whole.predecessors(operation).find(is_open)
        {
            blame(
                operation,
                "out_of_route",
                format!("has started, but {} is not finished; add that to `finished`", whole.describe(open)),
            );
        }
        if let Some(Progress::Running { machine, .. }) = *found
            && let Some(rival) = running[machine].replace(operation)
        {
            let (machine, rival) = (quoted(&whole.machines[machine].id), whole.describe(rival));
            blame(operation, "machine_busy", format!("runs on {machine}, and so does {rival}; finish or remove one"));
        }
    }
}

impl Reader<'_> {
    /// `None` also for a skipped step, which needs no state.
    fn read_row(&mut self, row: Node, list: &'static str, place: usize) -> Option<(usize, Progress)> {
        let [job, id] = rows::read_step(row, Some(&self.names))?;
        let operation = self
            .names
            .operation(&job, &id)
            .unwrap_or_else(|(key, code, detail)| row.field(key).refuse(code, detail))?;
        let subject = self.whole.describe(operation);
        let row = row.about(&subject);
        if let Some((other, _)) = self.rows[operation].replace((list, place)) {
            return row.refuse("duplicate_operation", format_args!("it has a row in `{other}` already; remove one"));
        }
        let machine = self.read_machine(row, operation, list == "finished");
        let past = |key| {
            let time = require_moment(row, key, self.whole.clock)?;
            if time > self.now {
                row.field(key).refuse_value("after_now", "a time that is not after `now`")
            } else {
                Some(time)
            }
        };
        let progress = match list {
            "finished" => {
                let (start, end) = past("start").zip(past("end"))?;
                if end < start {
                    return row.field("end").refuse("end_before_start", "it ends before it starts; correct the times");
                }
                Progress::Finished { machine: machine?, start, end }
            }
            "running" => {
                let (start, machine) = past("start").zip(machine)?;
                Progress::Running { machine, start, remaining: self.read_remaining(row, operation, machine, start)? }
            }
            _ => Progress::Pinned { machine: machine?, rank: place },
        };
        Some((operation, progress))
    }

    /// Finished work may lie on a machine that is no longer among its options.
    fn read_machine(&self, row: Node, operation: usize, is_past: bool) -> Option<usize> {
        if let ([only], None) = (&self.whole.operations[operation].options[..], row.get("machine")) {
            return Some(only.machine);
        }
        let field = row.require("machine", "it has several options, so say which")?;
        let id = field.id()?;
        let found = self
            .names
            .machine(&id)
            .filter(|&machine| is_past || self.whole.operations[operation].option_on(machine).is_some());
        found.or_else(|| {
            field.refuse("wrong_machine", format_args!("it cannot run on {}; name one of its machines", quoted(&id)))
        })
    }

    fn read_remaining(&self, row: Node, operation: usize, machine: usize, start: f64) -> Option<Duration> {
        let work = match &self.whole.durations[self.whole.operations[operation].option_on(machine)?.duration] {
            Duration::Interrupted { work, .. } => work,
            work => work,
        };
        if row.get("remaining").is_some() || !work.is_given() {
            return duration::read(row, "remaining", Some(self.whole.scenarios.len()));
        }
        let done = self.whole.machines[machine].open_time(start, self.now.min(LIMITS.time));
        let aged = self.whole.job_of(operation).deterioration * start;
        let left = |scenario| (work.mean_in(scenario) + aged - done).max(0.0);
        Some(Duration::Listed((0..self.whole.scenarios.len()).map(left).collect()))
    }
}
