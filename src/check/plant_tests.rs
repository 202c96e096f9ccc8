//! Each rule of a plant is seen to fire on a right schedule with one thing changed. The times are worked out by hand.

use super::*;
use crate::model::{Calendar, Demand, Duration, Job, Link, Machine, Need, Pause, Shop, Step, Wait};

const CUT: usize = 0;
const DRILL: usize = 1;
const BAKE: usize = 2;
const SAW_AGAIN: usize = 3;

/// The saw is under repair until 1, and the oven is closed from 20 to 30. There is one setter, who is away from 3 to 4.
fn plant() -> Instance {
    let oven = Machine { calendar: Some(Calendar::without(&[[20.0, 30.0]]).into()), ..Machine::new("oven") };
    let mut instance = Instance::new(Shop::Job, vec![Machine::new("saw"), Machine::new("drill"), oven], &[1.0]);
    instance.machines[0].repair = Some(instance.add_duration(Duration::Known(1.0)));
    instance.add_resource("setter".into(), vec![Some(Calendar::without(&[[3.0, 4.0]]).into())]);
    let step = |id: &str, duration, machine: usize| Step::new(id, Duration::Known(duration), [machine]);
    instance.add_job(Job::new("A"), vec![step("cut", 10.0, 0), step("drill", 4.0, 1), step("bake", 6.0, 2)]);
    instance.add_job(Job::new("B"), vec![step("cut", 2.0, 0)]);
    for (operation, need) in [
        (CUT, Need { resource: 0, setup: 1, work: 0 }),
        (DRILL, Need { resource: 0, setup: 0, work: 1 }),
        (SAW_AGAIN, Need { resource: 0, setup: 0, work: 1 }),
    ] {
        let setup = if operation == CUT { 3.0 } else { 0.0 };
        instance.operations[operation].options[0].demand = instance.add_demand(Demand { setup, needs: vec![need] });
    }
    instance.operations[CUT].transfer = 0.5;
    instance.operations[CUT].frozen_rank = Some(0);
    instance.operations[BAKE].pause = Pause::Never;
    instance.operations[SAW_AGAIN].pinned_at = Some(19.0);
    let after = |from, lag, overlaps| Wait { links: vec![Link { from, lag, overlaps }], ..Wait::default() };
    let starts = vec![
        Wait { release: 0.5, ..Wait::default() },
        after(CUT, 1.0, true),
        Wait { release: 19.0, ..after(DRILL, 0.0, false) },
        Wait::default(),
    ];
    instance.set_network(starts, vec![Wait::after(Some(BAKE)), Wait::after(Some(SAW_AGAIN))]);
    instance
}

fn right_rows() -> Vec<Row<'static>> {
    const SETTER: &[(&str, usize)] = &[("setter", 1)];
    let row = |job, operation, machine, units, [start, end]: [f64; 2]| Row {
        job,
        operation,
        machine: Some(machine),
        units,
        option: None,
        not_before: None,
        status: Status::Planned,
        setup: 0.0,
        setup_start: None,
        start,
        end,
    };
    vec![
        Row { setup: 3.0, setup_start: Some(1.0), ..row("A", "cut", "saw", SETTER, [5.0, 15.0]) },
        row("A", "drill", "drill", SETTER, [11.0, 18.0]),
        row("A", "bake", "oven", &[], [30.0, 36.0]),
        row("B", "cut", "saw", SETTER, [19.0, 21.0]),
    ]
}

#[test]
fn each_change_to_a_right_schedule_breaks_its_rule() {
    type Change = fn(&mut Instance, &mut Vec<Row>);
    let cases: &[(&str, Rule, Change)] = &[
        ("a setup during the repair", Rule::Release, |_, rows| rows[CUT].setup_start = Some(0.75)),
        ("a setup that ignores one under way", Rule::Release, |plant, _| plant.machines[0].setup_remaining = 1.0),
        ("an own setup before the release", Rule::Release, |plant, _| plant.jobs[0].release = 2.0),
        ("a start before the step's release", Rule::Release, |_, rows| rows[BAKE].start = 18.5),
        ("a start before the pin's time", Rule::Release, |_, rows| rows[SAW_AGAIN].start = 18.5),
        ("a start before it is let go", Rule::Release, |_, rows| rows[BAKE].not_before = Some(31.0)),
        ("a setup while the setter is away", Rule::Setup, |_, rows| rows[CUT].setup_start = Some(2.0)),
        ("no own setup", Rule::Setup, |_, rows| rows[CUT].setup = 2.0),
        ("a start before the first batch and its lag", Rule::Transfer, |_, rows| rows[DRILL].start = 10.5),
        ("an end before the last pieces", Rule::Transfer, |_, rows| rows[DRILL].end = 17.5),
        ("an end after the last pieces", Rule::Duration, |_, rows| rows[DRILL].end = 18.5),
        ("a start where it does not fit", Rule::NoPause, |_, rows| (rows[BAKE].start, rows[BAKE].end) = (19.0, 25.0)),
        ("a start in closed time", Rule::Duration, |_, rows| (rows[BAKE].start, rows[BAKE].end) = (25.0, 31.0)),
        ("no unit", Rule::Needs, |_, rows| rows[DRILL].units = &[]),
        ("a unit that does not exist", Rule::Needs, |_, rows| rows[DRILL].units = &[("setter", 2)]),
        ("a unit that it does not need", Rule::Needs, |_, rows| rows[BAKE].units = &[("setter", 1)]),
        ("a unit's rows out of order", Rule::UnitOverlap, |_, rows| rows.swap(DRILL, SAW_AGAIN)),
        ("a unit that is taken during its setup", Rule::UnitOverlap, |_, rows| rows.swap(CUT, DRILL)),
        ("free work before frozen work", Rule::FrozenZone, |_, rows| rows.swap(CUT, SAW_AGAIN)),
        ("no machine", Rule::AllowedMachine, |_, rows| rows[BAKE].machine = None),
        ("an option that does not exist", Rule::AllowedMachine, |_, rows| rows[BAKE].option = Some(2)),
    ];
    check(&plant(), &right_rows()).unwrap();
    for (name, rule, change) in cases {
        let (mut instance, mut rows) = (plant(), right_rows());
        change(&mut instance, &mut rows);
        assert_eq!(check(&instance, &rows).map_err(|violation| violation.rule), Err(*rule), "{name}");
    }
}
