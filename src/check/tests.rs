//! Each rule is seen to fire on a right schedule with one thing changed. The times are worked out by hand.

use std::sync::Arc;

use super::*;
use crate::model::{Booking, Breakdowns, Calendar, Duration, Job, Machine, Progress, Setups, Shop, Step, at_time};

fn row(step: (&'static str, &'static str), machine: &'static str, status: Status, span: [f64; 2]) -> Row<'static> {
    let ((job, operation), [start, end]) = (step, span);
    Row {
        job,
        operation,
        machine: Some(machine),
        units: &[],
        option: None,
        not_before: None,
        status,
        setup: 0.0,
        setup_start: None,
        start,
        end,
    }
}

/// The saw is open for the first 8 of every 10 units, by repetition from 20 on, and takes 2 to change families. The
/// mill's repairs add half to its work. It is now 101.
fn replan() -> Instance {
    let shifts = Calendar::repeating(vec![[0.0, 8.0], [10.0, 18.0]], &[], 20.0, 10.0);
    let saw =
        Machine { setups: Some(Setups::new(2.0, Vec::new())), calendar: shifts.map(Arc::new), ..Machine::new("saw") };
    let breakdowns = Some(Arc::new(Breakdowns { mtbf: 4.0, repair: Duration::Known(2.0) }));
    let mut whole = Instance::new(Shop::Job, vec![saw, Machine { breakdowns, ..Machine::new("mill") }], &[3.0, 1.0]);
    let step = |id: &str, duration, machine: usize| Step::new(id, Duration::Known(duration), [machine]);
    let job = |id: &str, family| Job { family: Some(family), ..Job::new(id) };
    whole.add_job(job("A", 0), vec![step("1", 2.0, 1), step("2", 9.0, 0)]);
    whole.add_job(job("B", 1), vec![Step::new("1", Duration::Listed([2.0, 6.0].into()), [0]), step("2", 2.0, 1)]);
    whole.add_job(job("C", 1), vec![step("1", 10.0, 0), step("2", 0.0, 1)]);
    whole.add_job(Job { release: 120.0, deterioration: 0.1, ..job("D", 0) }, vec![step("1", 4.0, 1)]);
    let progress = [
        Some(Progress::Finished { booking: Booking::on(1, 90.0), end: 93.0 }),
        Some(Progress::Running { booking: Booking::on(0, 94.0), remaining: Duration::Known(2.0) }),
        Some(Progress::Pinned { machine: 0, rank: 0 }),
        None,
        Some(Progress::Pinned { machine: 0, rank: 1 }),
        None,
    ];
    at_time(&whole, 101.0, &progress)
}

const RUNNING: usize = 0;
const ENDS_AT_A_BREAK: usize = 1;
const SPANS_A_BREAK: usize = 2;
const FINISHED: usize = 3;
const SECOND_STEP: usize = 4;
const DETERIORATING: usize = 5;
const SKIPPED: usize = 6;

fn right_rows() -> Vec<Row<'static>> {
    vec![
        row(("A", "2"), "saw", Status::Running, [94.0, 103.0]),
        Row { setup: 2.0, setup_start: Some(103.0), ..row(("B", "1"), "saw", Status::Pinned, [105.0, 108.0]) },
        row(("C", "1"), "saw", Status::Pinned, [110.0, 122.0]),
        row(("A", "1"), "mill", Status::Finished, [90.0, 93.0]),
        row(("B", "2"), "mill", Status::Planned, [108.0, 111.0]),
        row(("D", "1"), "mill", Status::Planned, [120.0, 138.0]),
        row(("C", "2"), "mill", Status::Skipped, [122.0, 122.0]),
    ]
}

fn shift(row: &mut Row, by: f64) {
    row.start += by;
    row.end += by;
}

#[test]
fn a_right_schedule_passes() {
    check(&replan(), &right_rows()).unwrap();
}

#[test]
fn each_change_to_a_right_schedule_breaks_its_rule() {
    type Change = fn(&mut Vec<Row>);
    let cases: &[(&str, Rule, Change)] = &[
        ("a missing row", Rule::OneRowPerStep, |rows| _ = rows.remove(SECOND_STEP)),
        ("a missing skipped row", Rule::OneRowPerStep, |rows| _ = rows.remove(SKIPPED)),
        ("a repeated row", Rule::OneRowPerStep, |rows| rows.push(rows[SECOND_STEP])),
        ("an unknown step", Rule::OneRowPerStep, |rows| rows.push(Row { job: "E", ..rows[SECOND_STEP] })),
        ("a wrong status", Rule::OneRowPerStep, |rows| rows[SECOND_STEP].status = Status::Finished),
        ("another machine", Rule::AllowedMachine, |rows| rows[SECOND_STEP].machine = Some("saw")),
        ("an unknown machine", Rule::AllowedMachine, |rows| rows[SECOND_STEP].machine = Some("lathe")),
        ("a moved booking", Rule::FinishedAsGiven, |rows| shift(&mut rows[FINISHED], 1.0)),
        ("a booking on another machine", Rule::FinishedAsGiven, |rows| rows[FINISHED].machine = Some("saw")),
        ("work before running work", Rule::RunningFirst, |rows| rows.swap(RUNNING, ENDS_AT_A_BREAK)),
        ("running work that starts anew", Rule::RunningFirst, |rows| rows[RUNNING].start = 101.0),
        ("swapped pins", Rule::PinOrder, |rows| rows.swap(ENDS_AT_A_BREAK, SPANS_A_BREAK)),
        ("a start before the release", Rule::Release, |rows| rows[DETERIORATING].start = 119.0),
        ("a start before now", Rule::Release, |rows| rows[ENDS_AT_A_BREAK].start = 100.0),
        ("a setup before now", Rule::Release, |rows| rows[ENDS_AT_A_BREAK].setup_start = Some(100.0)),
        ("a step before its predecessor", Rule::Precedence, |rows| shift(&mut rows[SECOND_STEP], -0.001)),
        ("a skip before its predecessor", Rule::Precedence, |rows| shift(&mut rows[SKIPPED], -1.0)),
        ("work inside other work", Rule::NoOverlap, |rows| shift(&mut rows[SECOND_STEP], 10.0)),
        ("a setup inside work", Rule::NoOverlap, |rows| rows[ENDS_AT_A_BREAK].setup_start = Some(102.0)),
        ("a wrong setup length", Rule::Setup, |rows| rows[ENDS_AT_A_BREAK].setup = 1.0),
        ("a setup within a family", Rule::Setup, |rows| rows[SPANS_A_BREAK].setup = 2.0),
        ("a setup with too little time", Rule::Setup, |rows| rows[ENDS_AT_A_BREAK].setup_start = Some(104.0)),
        ("a setup that never starts", Rule::Setup, |rows| rows[ENDS_AT_A_BREAK].setup_start = None),
        ("work through a break", Rule::Duration, |rows| rows[SPANS_A_BREAK].end = 120.0),
        ("a start in a break", Rule::Duration, |rows| rows[SPANS_A_BREAK].start = 109.0),
        ("no time for repairs", Rule::Duration, |rows| rows[SECOND_STEP].end = 110.0),
        ("no deterioration", Rule::Duration, |rows| rows[DETERIORATING].end = 126.0),
        ("too much time", Rule::Duration, |rows| rows[DETERIORATING].end += 0.001),
        ("running work that ends early", Rule::Duration, |rows| rows[RUNNING].end = 102.0),
        ("an endless row", Rule::Duration, |rows| rows[DETERIORATING].end = f64::INFINITY),
        ("a skip that takes time", Rule::Duration, |rows| rows[SKIPPED].end += 1.0),
    ];
    let instance = replan();
    for (name, rule, change) in cases {
        let mut rows = right_rows();
        change(&mut rows);
        assert_eq!(check(&instance, &rows).map_err(|violation| violation.rule), Err(*rule), "{name}");
    }
}

#[test]
fn only_a_flow_shop_needs_one_job_order() {
    let shop_of = |shop| {
        let mut instance = Instance::new(shop, vec![Machine::new("saw"), Machine::new("mill")], &[1.0]);
        let route = || vec![Step::new("1", Duration::Known(1.0), [0]), Step::new("2", Duration::Known(1.0), [1])];
        instance.add_job(Job::new("A"), route());
        instance.add_job(Job::new("B"), route());
        instance
    };
    let overtaking = [
        row(("A", "1"), "saw", Status::Planned, [0.0, 1.0]),
        row(("B", "1"), "saw", Status::Planned, [1.0, 2.0]),
        row(("B", "2"), "mill", Status::Planned, [2.0, 3.0]),
        row(("A", "2"), "mill", Status::Planned, [3.0, 4.0]),
    ];
    check(&shop_of(Shop::Job), &overtaking).unwrap();
    assert_eq!(check(&shop_of(Shop::Flow), &overtaking).unwrap_err().rule, Rule::OneJobOrder);
}
