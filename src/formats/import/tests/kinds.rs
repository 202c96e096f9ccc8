//! The kinds of table that are easy to misread. Each has a file in `tests/faults/tables`, and a second input here.

use super::*;

const HEAD: &str = "Order,Step,Machine,Duration\n";

#[track_caller]
fn read_file(name: &str) -> Draft {
    read(fault_file(name), "")
}

fn ids(draft: &Draft) -> Value {
    of_steps(draft, |step| step["id"].clone())
}

#[test]
fn each_file_has_its_least_makespan() {
    for (name, makespan) in [
        ("digits-in-names.csv", 45.0),
        ("repeated-name.csv", 120.0),
        ("machine-list.csv", 60.0),
        ("unit-column.csv", 240.0),
        ("minutes-seconds.csv", 20.5),
        ("totals.csv", 20.0),
        ("scenario-column.csv", 56.0),
        ("wide-pairs.csv", 110.0),
        ("matrix-extra.csv", 27.0),
        ("orders-sheet.xlsx", 75.0),
        ("flexible-matrix.csv", 7.0),
        ("repeated-rows.csv", 50.0),
        ("sap-sequence.csv", 80.0),
        ("route-cell.csv", 10.0),
        ("headers.csv", 3.5),
        ("start-end.csv", 110.0),
    ] {
        assert_eq!(least_makespan(&read_file(name)), makespan, "{name}");
    }
}

#[test]
fn a_file_with_two_readings_is_read_once_its_message_is_followed() {
    assert_eq!(least_makespan(&read_as_advised(fault_file("quantity.csv"), "")), 585.0);
    assert_eq!(least_makespan(&read_as_advised(fault_file("stage-headers.csv"), "")), 27.0);
    assert_eq!(read(fault_file("stage-headers.csv"), "--machines 2").document["scenarios"][2]["id"], "S3");
    assert_eq!(least_makespan(&read_as_advised(fault_file("tab-thousands.tsv"), "")), 903.65);
    assert_eq!(least_makespan(&read(fault_file("tab-thousands.tsv"), "--decimal comma")), 4550.0);

    let lots = "Auftrag;Menge;Maschine;Bearbeitungszeit\nA;10;Säge;3\n";
    assert_eq!(least_makespan(&read_as_advised(lots, "")), 30.0);
    assert_eq!(least_makespan(&read(lots, "--columns duration=Bearbeitungszeit")), 3.0);
    assert_eq!(least_makespan(&read_as_advised("Job,Time 1,Time 2\nA,2,3\n", "")), 5.0);
    assert_eq!(least_makespan(&read_as_advised("Job|Machine|Duration\nA|saw|2.500\n", "")), 2.5);
    assert_eq!(least_makespan(&read_as_advised("Job,Machine,Duration,Time\nA,saw,2,9\n", "")), 2.0);
}

#[test]
fn a_column_that_looks_as_if_it_changes_times_is_never_dropped_unasked() {
    for header in ["Teardown time", "Abkühlung (min)", "Efficiency", "Pieces per hour", "Nacharbeitszeit", "Actual"] {
        let table = format!("Job,Machine,Duration,{header}\nA,saw,2,5\n");
        assert_refused(&table, "", &[header, "changes times"]);
        assert_eq!(least_makespan(&read_as_advised(&table, "")), 2.0);
    }
    assert_eq!(
        least_makespan(&read("Job,Machine,Duration,Teardown time\nA,saw,2,5\n", "--columns setup=Teardown time")),
        7.0
    );
    let harmless = "Job,Machine,Duration,Hourly rate,Created time,Teardown time\nA,saw,2,80,2027-03-01 06:00,0\n";
    assert_warns(&read(harmless, ""), &["not used", "Hourly rate", "Created time"]);
}

#[test]
fn only_one_stem_with_numbers_reorders_a_route() {
    assert_eq!(ids(&read_file("digits-in-names.csv"))[0], json!(["Saw 120 mm", "Drill 8.5 mm", "Tap M10"]));
    let order = |labels: &[&str]| {
        let rows: String = labels.iter().map(|label| format!("A,{label},saw,1\n")).collect();
        ids(&read(format!("{HEAD}{rows}"), ""))[0].take()
    };
    assert_eq!(order(&["Bake 180", "Cool 20"]), json!(["Bake 180", "Cool 20"]));
    assert_eq!(order(&["40 mm bore", "8 mm tap"]), json!(["40 mm bore", "8 mm tap"]));
    assert_eq!(order(&["OP100", "OP20b", "OP20a"]), json!(["OP20a", "OP20b", "OP100"]));
    assert_eq!(order(&["J1_O2", "J1_O1"]), json!(["J1_O1", "J1_O2"]));

    assert_eq!(ids(&read_file("dotted-steps.csv"))[0][9], "1.10");
    assert_eq!(order(&["2.10", "2.2", "2.9"]), json!(["2.2", "2.9", "2.10"]));
    assert_eq!(order(&["1.2", "1.25", "1.3"]), json!(["1.2", "1.25", "1.3"]));
    assert_eq!(order(&["1.1", "1.9", "1.1", "1.11"]), json!(["1.1", "1.9", "1.10", "1.11"]));
}

#[test]
fn rows_are_one_step_by_their_number_or_by_following_each_other() {
    let visits = read(
        "Order,Operation,Machine,Duration\nA,Wash,tub 1,1\nA,Wash,tub 2,2\nB,Wash,tub 1,1\nA,Dry,oven,3\nA,Wash,tub 1,4\n",
        "",
    );
    assert_eq!((ids(&visits)[0].take(), least_makespan(&visits)), (json!(["Wash", "Dry", "Wash (2)"]), 8.0));
    let by_machine = read(format!("{HEAD}A,10,saw,5\nA,20,saw,1\nA,10,laser,2\n"), "");
    assert_eq!(least_makespan(&by_machine), 3.0);
    assert_eq!(
        routes(&read(format!("{HEAD}A,10,saw,5\nA,20,mill,1\nA,10,saw,5\n"), "")),
        json!([[["saw", 5.0], ["mill", 1.0]]])
    );
    assert_refused(format!("{HEAD}A,10,saw,5\nA,10,saw,6\n"), "", &["row 3", "other times"]);

    let constant = "Auftrag;Folge;Vorgang;Arbeitsplatz;Dauer\nA;1;20;mill;4\nA;1;10;saw;2\n";
    assert_eq!(routes(&read(constant, "")), json!([[["saw", 2.0], ["mill", 4.0]]]));
    let mixed = "Order,Sequence,Operation,Machine,Duration\nA,0,10,saw,2\nA,0,20,mill,4\nA,1,30,pack,1\n";
    assert_eq!(ids(&read_as_advised(mixed, "")), json!([["10", "20", "30"]]));
}

#[test]
fn a_cell_lists_machines_where_its_parts_are_machines() {
    for list in ["mill/laser", "mill or laser", "mill; laser", "cell 1|cell 2"] {
        let draft = read(format!("{HEAD}A,10,{list},5\nB,10,mill,0.5\nC,10,laser,0.5\n"), "");
        assert_eq!(draft.document["jobs"][0]["operations"][0]["options"].as_array().unwrap().len(), 2, "{list}");
    }
    let one = read(format!("{HEAD}A,10,\"Press, large\",5\n"), "");
    assert_eq!(routes(&one), json!([[["Press, large", 5.0]]]));
    assert_warns(&one, &["one machine"]);
    assert_refused(format!("{HEAD}A,10,mill + crane,5\nB,10,mill,1\nC,10,crane,1\n"), "", &["row 2", "at once"]);
}

#[test]
fn times_are_read_in_the_unit_that_their_column_or_row_names() {
    let two_units = "Job,Machine,Qty,Unit,Setup,Unit,Per piece,Unit\nA,saw,10,PCS,0.5,h,30,s\n";
    assert_eq!(least_makespan(&read(two_units, "")), 35.0);
    assert_eq!(least_makespan(&read("Job,Machine,Setup,Duration\n,,min,h\nA,saw,30,2\n", "")), 150.0);
    assert_eq!(least_makespan(&read("Job,Machine,Qty,Run (s/pc)\nA,saw,3,20\n", "")), 60.0);
    assert_eq!(least_makespan(&read("Job,Machine,Qty,Base quantity,Time\nA,saw,50,100,8\n", "")), 4.0);
    assert_eq!(least_makespan(&read("Job,Machine,Qty,Per piece,Duration\nA,saw,5,4,20\n", "")), 20.0);
    assert_eq!(least_makespan(&read("Job,Machine,Qty,Per piece,Fixed time\nA,saw,5,4,20\n", "")), 40.0);
    assert_refused("Job,Machine,Duration,Unit\nA,saw,1,h\nB,saw,1,kg\n", "", &["row 3, column D", "unit of time"]);

    assert_eq!(
        routes(&read("Job,Machine,Time (s)\nA,saw,1:30\nB,saw,1:00:00\n", "")),
        json!([[["saw", 90.0]], [["saw", 3600.0]]])
    );
    assert_eq!(routes(&read("Job,Machine,Time (h)\nA,saw,1:30\n", "")), json!([[["saw", 1.5]]]));

    assert_eq!(routes(&read_file("range.csv"))[0], json!([["oven", {"min": 480.0, "max": 660.0}], ["mill", 120.0]]));
    assert_eq!(
        routes(&read("Job,Machine,Duration\nA,saw,90 min to 2 h\nB,saw,1–2 h\n", "")),
        json!([[["saw", {"min": 90.0, "max": 120.0}]], [["saw", {"min": 60.0, "max": 120.0}]]])
    );
}

#[test]
fn dates_are_read_as_a_planner_means_them() {
    let due = |file: &[u8], flags: &str| of_jobs(&read(file, flags), "due");
    let (start, with_due) = ("--start 2027-03-01", |cells: &str| {
        format!("Job,Machine,Minutes,Release,Due\nA,saw,5,{cells}\n").into_bytes()
    });
    assert_refused(fault_file("compact-dates.csv"), "", &["`start`"]);
    assert_eq!(due(&fault_file("compact-dates.csv"), start)[0], "2027-03-03T00:00:00Z");
    assert_eq!(due(&with_due("20270301,202703021430"), "")[0], "2027-03-02T14:30:00Z");

    assert_eq!(
        solved(&read(fault_file("due-today.csv"), start).document).details.jobs[0].on_time_probability,
        Some(1.0)
    );
    assert_eq!(due(&fault_file("due-today.csv"), "--start 2027-03-01 --due-at start")[0], "2027-03-01T00:00:00Z");
    assert_eq!(due(&with_due("01.03.2027,28.03.2027"), "--time-zone Europe/Berlin")[0], "2027-03-28T22:00:00Z");
    assert_eq!(due(&with_due("01.03.2027,02.03.2027 00:00"), "")[0], "2027-03-02T00:00:00Z");

    assert_eq!(due(&fault_file("due-time-of-day.xlsx"), ""), json!(["2027-03-01T14:00:00Z", "2027-03-01T10:00:00Z"]));
    assert_eq!(due(&with_due("2027-03-04 06:00,2:30 PM"), start)[0], "2027-03-04T14:30:00Z");
    assert_refused(with_due("2027-03-04 06:00,05:00"), "", &["row 2", "write the date too"]);

    for file in [
        fault_file("clock-change.csv"),
        b"Job,Machine,Hours,Release\nA,p,4,2027-10-29 06:00\nB,p,4,2027-11-01 06:00\n".into(),
    ] {
        let sheet = crate::formats::schedule_csv(&solved(&read(file, "--time-zone Europe/Berlin").document).details);
        assert_says(
            String::from_utf8(sheet).unwrap().lines().last().unwrap(),
            &["T06:00:00", "T10:00:00", "Europe/Berlin"],
        );
    }
}

#[test]
fn totals_are_known_by_their_words_and_a_mere_sum_stays_a_job() {
    let pivot =
        "Row Labels,Machine,Sum of Duration\nA,saw,2\n,mill,3\nA Total,,5\nB,saw,4\nB Total,,4\nGrand Total,,9\n";
    assert_eq!(routes(&read(pivot, "")), json!([[["saw", 2.0], ["mill", 3.0]], [["saw", 4.0]]]));
    let jobs = |rows: &str| read(format!("Job,Duration\nA,2\nB,3\n{rows}"), "--machines 2");
    assert_eq!(of_jobs(&jobs("Gesamtergebnis,5\n"), "id"), json!(["A", "B"]));
    assert_eq!(of_jobs(&jobs("Total Care,7\n"), "id"), json!(["A", "B", "Total Care"]));
    assert_eq!(of_jobs(&jobs("C,5\n"), "id"), json!(["A", "B", "C"]));
    assert_warns(&jobs("C,5\n"), &["row 4", "equals the sum"]);
}

#[test]
fn a_row_may_be_one_scenario_of_its_operation() {
    let table = "Job,Machine,Scenario,Probability,Duration\nA,saw,dry,25%,1\nA,mill,dry,25%,2\nA,saw,wet,75%,3\nA,mill,wet,75%,4\n";
    let draft = read(table, "");
    assert_eq!(routes(&draft), json!([[["saw", [1.0, 3.0]], ["mill", [2.0, 4.0]]]]));
    assert_eq!(
        draft.document["scenarios"],
        json!([{"id": "dry", "probability": 0.25}, {"id": "wet", "probability": 0.75}])
    );
    assert_refused(table.trim_end().rsplit_once('\n').unwrap().0, "", &["row 3", "scenario \"wet\""]);
}

#[test]
fn a_route_reads_the_same_in_every_wide_layout() {
    let expected = json!([[["saw", 3.0], ["mill-2", 5.0]], [["mill-2", 4.0]]]);
    for table in [
        "Job,Machine 1,Time 1,Machine 2,Time 2\nA,saw,3,mill-2,5\nB,mill-2,4,,\n",
        "Job,M1,M2,P1,P2\nA,saw,mill-2,3,5\nB,mill-2,,4,\n",
        "Job;Routing;Durations\nA;saw > mill-2;3 > 5\nB;mill-2;4\n",
        "Job,Step 1,Step 2\nA,saw (3),mill-2 (5)\nB,mill-2 (4),\n",
        "Job,Phases\nA,saw[3] -> mill-2[5]\nB,mill-2[4]\n",
        "Job,saw,mill-2,Remarks\nA,3,5,rush\nB,,4,\n",
        "saw,mill-2,Job\n3,5,A\n-,4,B\n",
        "Job,saw,mill-2\n,min,min\nA,3,5\nB,,4\n",
        "Job,Due,saw,mill-2,Total\nA,9,3,5,8\nB,9,,4,4\nSum,,3,9,12\n",
    ] {
        assert_eq!(routes(&read(table, "")), expected, "{table}");
    }
    assert_refused("Job,Route,Times\nA,M1-M2-M3,3-2\n", "", &["row 2", "different lengths"]);
    assert_warns(&read("Order,Menge,Cut,Weld\nA,5,1,2\n", ""), &["whole \"Menge\""]);
    let options = read("Order,Step,saw,laser\nA,10,4,2\n,20,1,\n", "");
    assert_eq!((ids(&options), least_makespan(&options)), (json!([["10", "20"]]), 3.0));
}

#[test]
fn an_order_that_counts_the_steps_of_parts_is_no_job() {
    assert_eq!(ids(&read_file("wrong-job-column.csv")), json!([["1", "2"], ["1", "2"], ["1"]]));
    let tens = read("Item,Order,Machine,Duration\nbolt,20,mill,2\nbolt,10,saw,1\nnut,10,saw,3\n", "");
    assert_eq!((of_jobs(&tens, "id"), routes(&tens)[0][0][0].take()), (json!(["bolt", "nut"]), json!("saw")));
    assert_refused("Part,Order,Machine,Duration\nbolt,7,saw,1\nnut,7,saw,3\n", "", &["row 3", "`part`"]);
}

#[test]
fn a_header_with_a_second_meaning_gets_a_warning_whose_advice_works() {
    for (file, meaning) in [
        (fault_file("kg-weight.csv"), "kilograms"),
        (b"Auftrag;Maschine;Dauer;Gewicht\nA;saw;20;840\n".into(), "kilograms"),
        (fault_file("minmax-lot.csv"), "lot sizes"),
        (b"Job,Machine,Minimum,Duration,Maximum\nA,saw,5,10,40\nB,saw,5,20,40\n".into(), "lot sizes"),
        (fault_file("std-hours.csv"), "hours"),
        (b"Auftrag,Maschine,Minuten,Std.\nA,saw,30,0.5\n".into(), "hours"),
    ] {
        let warnings = read(&file, "").warnings;
        let draft = read(&file, &advice(warnings.iter().find(|warning| warning.contains(meaning)).expect(meaning)));
        assert!(
            draft.warnings.is_empty()
                && routes(&draft)[0][0][1].is_number()
                && draft.document["jobs"][0]["weight"].is_null()
        );
    }
    assert!(read("Job,Machine,Duration,Min,Max,Weight\nA,saw,10,8,15,2\n", "").warnings.is_empty());
}

#[test]
fn headers_are_known_in_seven_languages() {
    for header in [
        "Lot,Activity,Resource,Hours",
        "Case ID,Activity,Machine,Duration (h)",
        "Part No.,Op No.,Work Centre,Time in hours",
        "Auftragsnummer,Vorgang,Arbeitsplatz,Std",
        "Nº de orden,Operación,Máquina,Duración (horas)",
        "Ordre de fabrication,Étape,Poste de travail,Durée (h)",
        "Commessa,Fase,Centro di lavoro,Durata (ore)",
        "Ordem de produção,Operação,Máquina,Duração (h)",
        "工单号,工序,设备,加工时间（小时）",
    ] {
        let draft = read(format!("{header}\nA,2,mill,2\nA,1,saw,1.5\n"), "");
        assert_eq!(
            (routes(&draft), &draft.document["time_unit"]),
            (json!([[["saw", 1.5], ["mill", 2.0]]]), &json!("hours")),
            "{header}"
        );
    }
}

#[test]
fn stamps_give_durations_and_the_order_of_a_log() {
    let log = "Case ID,Activity,Resource,Start,End\nA,Pack,bench,1.3.2027 23:30,2.3.2027 00:15\nA,Cut,saw,1.3.2027 22:00,1.3.2027 22:20\n";
    assert_eq!(routes(&read(log, "")), json!([[["saw", 20.0], ["bench", 45.0]]]));
    assert_refused(
        "Job,Machine,Start,End\nA,saw,2027-03-02 06:00,2027-03-01 06:00\n",
        "",
        &["row 2, column D", "ends before"],
    );
}

#[test]
fn families_that_differ_along_a_route_belong_to_the_steps() {
    let families = |draft: &Draft| of_steps(draft, |step| step["family"].clone());
    assert_eq!(families(&read_file("family-op.csv")), json!([["steel", "red"], ["alu", "red"]]));
    let draft = read("Job,Machine,Duration,Family\nA,saw,1,x\nA,mill,1,\nA,booth,1,y\nB,saw,1,x\nB,mill,1,\n", "");
    assert_eq!(
        (families(&draft), of_jobs(&draft, "family")),
        (json!([["x", null, "y"], [null, null]]), json!([null, "x"]))
    );
}

#[test]
fn names_that_differ_only_in_form_are_one_and_an_empty_file_is_called_so() {
    let draft = read(format!("{HEAD}Tür１,1,saw,1\nTu\u{308}r1,2,ｓａｗ,2\n"), "");
    assert_eq!(routes(&draft), json!([[["saw", 1.0], ["saw", 2.0]]]));
    assert_warns(&draft, &["jobs that differ", "machines that differ"]);
    ["", "\r\n", ",,\n"].into_iter().for_each(|empty| assert_refused(empty, "", &["is empty"]));
}
