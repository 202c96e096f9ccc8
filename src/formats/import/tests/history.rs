use std::fmt::Write;

use jiff::ToSpan;
use rand::prelude::*;
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::tables::CLEAN;
use super::*;

const PLANT: &str = "Order,Part,Qty,Step,Machine,Per piece (min)\nA,P0,10,10,M0,2\nA,P0,10,20,M1,3\nB,new,10,10,M1,3\nC,new,10,10,M9,3\n";

/// Bookings of 20 parts with four steps on M0 to M3. M1 takes 1.3 times as long, and each has its own deviation 0.1.
fn bookings(seed: u64, orders: usize, [job, machine, shop]: [f64; 3]) -> String {
    let (mut random, mut text) =
        (Random::seed_from_u64(seed), "Order,Part,Qty,Step,Machine,Date,Planned (min),Actual (min)\n".to_owned());
    let mut normal = move || random.sample::<f64, _>(StandardNormal);
    let (mut of_week, per_week) = ([0.0; 4], 12);
    for order in 0..orders {
        if order % per_week == 0 {
            let common = shop * normal();
            of_week = [0; 4].map(|_| common + machine * normal());
        }
        let (date, quantity, own) =
            (jiff::civil::date(2020, 1, 6) + ((order / per_week) as i64).weeks(), 1 + order % 7 * 20, job * normal());
        for (step, shared) in of_week.iter().enumerate() {
            let planned = (quantity * (2 + step)) as f64;
            let actual = planned * if step == 1 { 1.3 } else { 1.0 } * (own + shared + 0.1 * normal()).exp();
            writeln!(text, "W{order},P{},{quantity},{}0,M{step},{date},{planned},{actual:.2}", order % 20, step + 1)
                .unwrap();
        }
    }
    text
}

fn per_piece(draft: &Draft, job: usize, step: usize) -> [f64; 2] {
    ["mean", "std_dev"].map(|key| draft.document["jobs"][job]["operations"][step]["per_piece"][key].as_f64().unwrap())
}

#[track_caller]
fn assert_within(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
}

#[test]
fn the_example_history_holds_its_back_test_and_finds_milling_twice_as_variable() {
    let learned = with_past(file("examples/week.xlsx"), file("examples/history.csv"), WEEK).learned.unwrap();
    let back_test = learned.back_test.unwrap();
    assert_within(back_test.held_80, 0.8, 0.03);
    assert_within(back_test.held_95, 0.95, 0.03);
    let mean = |mills: bool| {
        let own = learned
            .machines
            .iter()
            .filter(|own| own.machine.as_ref().is_some_and(|id| id.starts_with("MILL") == mills));
        own.clone().map(|own| own.variation).sum::<f64>() / own.count() as f64
    };
    assert_within(mean(true) / mean(false), 2.0, 0.2);
}

#[test]
fn a_new_part_leans_on_its_machine_and_a_new_machine_on_the_plant() {
    let Imported { draft, learned, .. } = with_past(PLANT, bookings(1, 500, [0.0; 3]), "");
    assert_within(per_piece(&draft, 0, 0)[0], 2.0, 0.05);
    assert_within(per_piece(&draft, 0, 1)[0], 3.9, 0.1);
    assert_within(per_piece(&draft, 1, 0)[0], 3.9, 0.1);
    assert_within(per_piece(&draft, 1, 0)[1], 0.39, 0.04);
    assert_within(per_piece(&draft, 2, 0)[0], 3.25, 0.1);
    assert!(per_piece(&draft, 2, 0)[1] > 0.48 && draft.document["shared_variation"].is_null());
    assert_eq!(learned.unwrap().outlier_count, 0);
}

#[test]
fn bookings_without_a_plan_are_held_against_the_routings() {
    let rows: String = (1..=12).map(|lot| format!("W{lot},P0,{},10,{}\n", 10 * lot, (29 + lot % 3) * lot)).collect();
    let draft = with_past(PLANT, format!("Order,Part,Qty,Step,Actual (min)\n{rows}W0,gone,1,10,5\n"), "").draft;
    assert_within(per_piece(&draft, 0, 0)[0], 3.0, 0.02);
    assert_warns(&draft, &["1 booking", "no planned time"]);
}

#[test]
fn shared_factors_are_found_and_not_counted_twice() {
    for (seed, factors) in (2..).zip([[0.15, 0.0, 0.0], [0.0, 0.15, 0.0], [0.0, 0.0, 0.15], [0.1, 0.1, 0.1]]) {
        let draft = with_past(PLANT, bookings(seed, 3000, factors), "").draft;
        for (key, expected) in ["job", "machine", "shop"].into_iter().zip(factors) {
            assert_within(
                draft.document["shared_variation"][key].as_f64().unwrap(),
                expected,
                if expected > 0.0 { 0.02 } else { 0.045 },
            );
        }
        let [mean, std_dev] = per_piece(&draft, 0, 0);
        assert_within(std_dev / mean, 0.1, 0.035);
    }
}

#[test]
fn a_booking_that_was_left_open_is_named_and_left_out() {
    let past = bookings(7, 100, [0.0; 3]) + "X,P0,10,10,M0,2021-01-04,20,980\nY,P0,10,10,M0,2021-01-04,20,0\n";
    let Imported { draft, learned, .. } = with_past(PLANT, past, "");
    assert_eq!(learned.unwrap().outliers, ["file \"past.csv\", row 402", "file \"past.csv\", row 403"]);
    assert_warns(&draft, &["left open overnight", "402, 403"]);
    assert_within(per_piece(&draft, 0, 0)[0], 2.0, 0.1);
}

#[test]
fn a_setup_passes_its_variation_on_to_the_work() {
    let draft =
        with_past("Order,Part,Qty,Step,Machine,Setup,Per piece\nA,P0,10,10,M0,20,2\n", bookings(8, 500, [0.0; 3]), "")
            .draft;
    assert_within(10.0 * per_piece(&draft, 0, 0)[1], 0.1 * 40.0, 0.4);
}

#[test]
fn an_operation_takes_its_own_bookings_however_they_are_written() {
    let own = json!({"distribution": "empirical", "values": [18.0, 24.0, 33.0]});
    let clock_times = b"Auftrag;Vorgang;Datum;Beginn;Ende\nframe;10;1.2.2027;06:00;06:18\nframe;10;2.2.2027;23:50;00:14\nframe;10;3.2.2027;07:00;07:33\n";
    for (past, flags) in [
        (fault_file("actuals-columns.csv"), ""),
        (fault_file("actuals-columns.csv"), "--columns duration=Actual"),
        (b"Job,Step,Plan,Took\nframe,010,20,18\nframe,010,20,24\nframe,010,20,33\n".into(), "--columns actual=Took"),
        (fault_file("actuals-start-end.csv"), ""),
        (clock_times.into(), ""),
    ] {
        assert_eq!(routes(&with_past(file("examples/orders.csv"), past, flags).draft)[0][0][1], own);
    }
}

#[test]
fn stamps_count_only_open_time() {
    let plant = workbook(&[
        ("Steps", "Job,Step,Machine,Minutes\nA,1,saw,60"),
        ("Shifts", "Machine,Days,From,To\nsaw,Mon-Fri,06:00,14:00"),
    ]);
    let past = "Job,Step,Machine,Start,End\nA,1,saw,2027-02-05 13:30,2027-02-08 06:45\nA,1,saw,2027-02-09 07:00,2027-02-09 08:00\nA,1,saw,2027-02-13 07:00,2027-02-13 07:50\n";
    assert_eq!(routes(&with_past(plant, past, WEEK).draft)[0][0][1]["values"], json!([75.0, 60.0, 50.0]));
}

#[test]
fn few_own_bookings_keep_the_plan_and_runs_become_scenarios() {
    let past = "day,job,step,actual\nMon,A,1,80\nTue,A,1,95\nWed,A,1,125\nMon,A,2,8\nMon,C,1,1\n";
    let draft = with_past(CLEAN, past, "").draft;
    assert_eq!(
        routes(&draft)[0],
        json!([["Säge", {"distribution": "empirical", "values": [80.0, 95.0, 125.0]}], ["mill", 7.5]])
    );
    assert_warns(&draft, &["job \"A\" operation \"2\", job \"B\" operation \"1\"", "no operation: 6"]);
    assert_eq!(
        routes(&with_past(CLEAN, past, "--actuals-as scenarios").draft)[0],
        json!([["Säge", [80.0, 95.0, 125.0]], ["mill", [8.0, 8.0, 8.0]]])
    );
}

#[test]
fn past_durations_come_in_the_unit_of_the_instance_and_within_the_limits() {
    let within = |scenario_cells| {
        let (stored, past) = (
            upload("", read(CLEAN, "--time-unit hours").document.to_string()),
            upload("", "step,actual\n1,30\n1,60\n1,90\n"),
        );
        import_within(&[stored], &[past], &options("--time-unit minutes"), &Limits { scenario_cells, ..LIMITS })
    };
    assert_eq!(routes(&within(24).unwrap().draft)[1][0][1]["values"], json!([0.5, 1.0, 1.5]));
    assert_eq!(within(20).unwrap_err().0[0].code, "too_large");
}
