//! Several tables that are joined by their keys.

use super::*;

const ORDERS: (&str, &str) = ("Orders", "Order,Part,Qty\nA,axle,10\nB,axle,5");
const ROUTINGS: (&str, &str) =
    ("Routings", "Part,Step,Work centre,Setup (min),Per piece (min)\naxle,10,Turning,20,2\naxle,20,saw,0,1");
const MACHINES: (&str, &str) = ("Machines", "Machine,Work centre\nlathe 1,Turning\nlathe 2,Turning\nsaw,");

/// The three tables above and these, which replace those of the same name.
fn plant(more: &[(&str, &str)]) -> Vec<u8> {
    let usual = [ORDERS, ROUTINGS, MACHINES].into_iter().filter(|usual| more.iter().all(|own| own.0 != usual.0));
    workbook(&usual.chain(more.iter().copied()).collect::<Vec<_>>())
}

fn instance(draft: &Draft) -> InstanceFile {
    InstanceFile::read(&draft.document).unwrap()
}

#[test]
fn the_example_week_reads_the_same_from_its_sheets_and_from_one_flat_table() {
    let (week, flat) = (read(file("examples/week.xlsx"), WEEK), read_as_advised(fault_file("week-flat.xlsx"), WEEK));
    let summary = instance(&week).summary();
    assert_eq!((summary.jobs, summary.operations, summary.machines), (40, 167, 8));
    let weekdays = json!(["mon", "tue", "wed", "thu", "fri"]);
    let shifts = json!([{"start": "06:00", "end": "14:00", "days": weekdays}, {"start": "14:00", "end": "22:00", "days": weekdays}]);
    assert_eq!(week.document["shifts"]["hours"], shifts);
    assert_warns(&week, &["priority 1 is read as the most urgent"]);
    let [week, flat] = [week, flat].map(|draft| instance(&draft).instance);
    let work = |instance: &crate::model::Instance| {
        let options = instance.operations.iter().flat_map(|operation| &operation.options);
        options
            .map(|own| (own.machine, instance.durations[own.duration].clone(), instance.demands[own.demand].setup))
            .collect::<Vec<_>>()
    };
    assert_eq!(work(&week), work(&flat));
    assert_eq!(format!("{:?}", week.jobs), format!("{:?}", flat.jobs));
}

#[test]
fn tables_may_be_sheets_files_or_a_zip_in_any_order() {
    let expected = read(plant(&[]), "");
    assert_eq!((least_makespan(&expected), &expected.warnings), (50.0, &Vec::new()));
    let files = [("c.csv", MACHINES.1), ("b.csv", ROUTINGS.1), ("a.csv", ORDERS.1)];
    let uploads = files.map(|(name, text)| upload(name, text));
    assert_eq!(import_within(&uploads, &[], &options(""), &LIMITS).unwrap().draft.document, expected.document);
    let rest = workbook(&[MACHINES, ROUTINGS]);
    let zip = zip_of(&[
        ("week/a.csv", ORDERS.1.as_bytes()),
        ("week/rest.xlsx", &rest),
        ("__MACOSX/._a.csv", b"\0"),
        ("logo.png", b""),
    ]);
    assert_eq!(read(&zip, "").document, expected.document);
    assert_warns(&read(&zip, ""), &["logo.png"]);
    assert_refused(zip_of(&[("rest.xlsx", &rest), ("orders.csv", b"")]), "", &["\"orders.csv\"", "is empty"]);
    let padded = plant(&[
        ("Orders", "Order,Part,Qty\n,,pcs\nA,axle,10\nB,axle,5\nTotal,,15"),
        ("Operators", "Operator,Count\nTotal,0"),
    ]);
    assert_eq!(read(padded, "").document, expected.document);
}

#[test]
fn a_key_that_matches_nothing_names_its_row_and_the_nearest_key() {
    for (table, phrases) in [
        (("Orders", "Order,Part\nA,axle\nB,axel"), ["\"Orders\", row 3", "\"axle\""]),
        (("Orders", "Order,Part,Goes into\nWO-1,axle,WO-3\nWO-2,axle,"), ["\"Orders\", row 2", "\"WO-1\""]),
        (("Machines", "Machine,Work centre\nlathe 1,Turnings\nsaw,"), ["\"Routings\", row 2", "\"Turnings\""]),
        (("Downtime", "Machine,Start,End\nlathe 3,5,9"), ["\"Downtime\", row 2", "\"lathe 1\""]),
        (("Progress", "Order,Step,Status\nA,11,done"), ["\"Progress\", row 2", "\"10\""]),
        (("Changeovers", "From,To,Minutes\nred,blue,5"), ["\"Changeovers\", row 2", "\"red\""]),
        (("Special", "Order,Step,Machine,Duration\nAA,1,saw,5"), ["\"Special\", row 2", "\"A\""]),
    ] {
        assert_refused(plant(&[table]), "", &phrases);
    }
    let padded = [upload("o.csv", "Order,Part,Qty\nA,7,2\n"), upload("r.csv", "Part,Machine,Per piece\n007,saw,3\n")];
    assert_eq!(least_makespan(&import_within(&padded, &[], &options(""), &LIMITS).unwrap().draft), 6.0);
}

#[test]
fn a_table_that_is_not_understood_is_refused_if_its_name_says_that_it_matters() {
    let odd = plant(&[("Shifts", "Crew,Opens,Closes\nred,6,14")]);
    assert!(read_as_advised(plant(&[("Holidays", "When,What\n1,2")]), "").warnings.is_empty());
    assert_refused(plant(&[("Calendar", "Opens,Closes\n6,14")]), "", &["\"Calendar\"", "\"Opens\"", "`columns`"]);
    let mapped = read(odd, &format!("{WEEK} --columns shift=Shifts!Crew,start=Opens,end=Closes"));
    assert_eq!(mapped.document["shifts"]["hours"], json!([{"start": "06:00", "end": "14:00"}]));
    assert_warns(&read(plant(&[("Prices", "What,EUR\naxle,5")]), ""), &["not used: \"Prices\""]);
    assert_refused(plant(&[]), "--columns due=Termin", &["\"Termin\"", "correct `columns`"]);
    assert_refused(workbook(&[ORDERS, MACHINES]), "", &["\"Orders\" lists orders", "add a table of routings"]);
}

#[test]
fn orders_have_components_priorities_and_a_status() {
    let orders =
        "Order,Part,Qty,Priority,Goes into,Status\nA,axle,1,1,,open\nB,axle,1,3,A,\nC,axle,1,2,A,done\nD,axle,1,2,A,";
    let draft = read(plant(&[("Orders", orders)]), "");
    assert_eq!(
        (of_jobs(&draft, "after"), of_jobs(&draft, "weight")),
        (json!([["B", "D"], null, null]), json!([3.0, 1.0, 2.0]))
    );
    assert_warns(&draft, &["left out: \"C\""]);
    let advised = advice(draft.warnings.iter().find(|warning| warning.contains("most urgent")).unwrap());
    assert_eq!(of_jobs(&read(plant(&[("Orders", orders)]), &advised), "weight"), json!([1.0, 3.0, 2.0]));
    assert_eq!(
        of_jobs(&read(plant(&[("Orders", "Order,Part,Priority\nA,axle,low\nB,axle,High")]), ""), "weight"),
        json!([1.0, 3.0])
    );
    let planned = plant(&[("Orders", "Order,Part,End date\nA,axle,2027-03-02")]);
    assert_eq!(of_jobs(&read_as_advised(planned, WEEK), "due"), json!(["2027-03-02T23:00:00Z"]));
}

#[test]
fn steps_have_waits_predecessors_and_suppliers() {
    let routings = "Part,Step,Machine,Duration,Lag,Drying time,Outside,Predecessors\naxle,10,saw,5,,7,,\naxle,20,Coaters Ltd,100,3,,yes,\naxle,30,saw,1,,50,,";
    let one = ("Orders", "Order,Part\nA,axle");
    assert_eq!(least_makespan(&read(plant(&[one, ("Routings", routings)]), "")), 166.0);
    let branches =
        "Part,Step,Machine,Duration,Predecessors\naxle,10,lathe 1,5,\naxle,20,lathe 2,8,\naxle,30,saw,1,10; 20";
    assert_eq!(least_makespan(&read(plant(&[one, ("Routings", branches)]), "")), 9.0);
}

#[test]
fn steps_need_operators_by_name_by_skill_or_by_number() {
    let makespan = |cells: &str, operators: &str| {
        let routings = format!("Part,Step,Machine,Setup,Duration,Operator,Setter\naxle,10,Turning,10,30,{cells}");
        least_makespan(&read(plant(&[("Routings", &routings), ("Staff", operators)]), ""))
    };
    assert_eq!(makespan("turner,", "Operator,Count\nturner,2"), 40.0);
    assert_eq!(makespan("2 x turner,", "Operator,Count\nturner,3"), 70.0);
    assert_eq!(makespan(",Ann", "Name\nAnn\nBob"), 50.0);
    assert_eq!(makespan("turning,", "Operator,Skill\nAnn,turning\nBob,turning; sawing"), 40.0);
    assert_warns(&read("Job,Machine,Duration,Tool\nA,saw,1,jig\n", ""), &["one step at a time"]);
    assert_refused("Job,Machine,Duration,Operators\nA,saw,1,2\n", "", &["row 2", "number of operators"]);
}

#[test]
fn hours_go_to_the_plant_to_work_centres_and_to_machines() {
    let draft = read(
        plant(&[
            ("Machines", "Machine,Work centre,Shifts\nlathe 1,Turning,\nlathe 2,Turning,\nsaw,,Night"),
            ("Shifts", "Shift,Mo,Di,Mi,Von,Bis\nDay,x,x,,06:00,14:00\nNight,,,x,22:00,06:00"),
            ("Holidays", "Date,Name\n2027-03-26,Good Friday"),
            (
                "Exceptions",
                "Machine,Date,From,To,Reason\nTurning,2027-03-06,22:00,02:00,Overtime\nsaw,2027-03-02,08:00,09:00,Service",
            ),
        ]),
        WEEK,
    );
    let (document, window) = (
        &draft.document,
        |start: &str, end: &str| json!([{"start": format!("2027-03-{start}:00:00Z"), "end": format!("2027-03-{end}:00:00Z")}]),
    );
    assert_eq!(document["shifts"]["hours"][0]["days"], json!(["mon", "tue"]));
    assert_eq!(
        document["machines"][2]["shifts"]["hours"],
        json!([{"start": "22:00", "end": "06:00", "days": ["wed"]}])
    );
    assert_eq!(document["unavailable"], window("25T23", "26T23"));
    assert_eq!(document["machines"][1]["extra"], window("06T21", "07T01"));
    assert_eq!(document["machines"][2]["unavailable"], window("02T07", "02T08"));
    for (days, expected) in [
        ("Sun-Tue", &[7, 1, 2][..]),
        ("Mo, Mi und Fr", &[1, 3, 5]),
        ("lunes a miércoles", &[1, 2, 3]),
        ("weekend", &[6, 7]),
    ] {
        assert_eq!(cells::read_weekdays(days).unwrap(), expected);
    }
    assert_refused(plant(&[("Shifts", "Days,From,To\nMon-Fry,06:00,14:00")]), WEEK, &["row 2, column A", "days"]);
    assert_refused(plant(&[("Shifts", "Shift,From,To\nLunch break,12:00,12:30")]), WEEK, &["row 2", "split the shift"]);
    assert_refused(plant(&[("Shifts", "Days,From,To\nMon,06:00,14:00")]), "", &["`start`"]);
}

#[test]
fn a_count_of_machines_is_asked_about_where_it_may_be_hours() {
    let centres = plant(&[("Machines", "Work centre,Capacity\nTurning,2\nsaw,1")]);
    assert_eq!(least_makespan(&read_as_advised(centres, "")), 50.0);
}

#[test]
fn changeovers_read_the_same_as_a_list_and_as_a_matrix() {
    let orders = ("Orders", "Order,Part,Family\nA,axle,red\nB,axle,white");
    let expected = json!({"times": [{"from": "red", "to": "white", "duration": 30.0}, {"from": "white", "to": "red", "duration": 5.0}]});
    for table in [
        ("Changeovers", "Machine,From family,To family,Setup time\nsaw,Red,white,30\nsaw,white,red,5"),
        ("Changeovers saw", "From / to,red,white\nred,-,30\nwhite,5,"),
        ("Table 5", "Machine,From (h),red,white\nsaw,red,,0.5\nsaw,white,5 min,"),
    ] {
        let machines = read(plant(&[orders, table]), "").document["machines"].take();
        assert_eq!((&machines[0]["setups"], &machines[2]["setups"]), (&Value::Null, &expected), "{table:?}");
    }
    let by_part = read(plant(&[("Setups", "Machine,From,To,Minutes\n,axle,hub,9\nsaw,axle,hub,4\n,*,*,1")]), "");
    assert_eq!(of_jobs(&by_part, "family"), json!(["axle", "axle"]));
    assert_eq!(
        by_part.document["machines"][2]["setups"],
        json!({"times": [{"from": "axle", "to": "hub", "duration": 4.0}], "default": 1.0})
    );
}

#[test]
fn steps_and_their_machines_may_stand_in_separate_tables() {
    let by_id = workbook(&[
        ("a", "job_id,op_id,op_seq,op_group,qtime\nJ1,cut,2,G1,15\nJ1,mark,1,G1,15"),
        ("b", "op_id,machine_id,process_time\ncut,M1,11\ncut,M2,8\nmark,M1,1"),
    ]);
    assert_eq!(least_makespan(&read(&by_id, "")), 9.0);
    assert_warns(&read(&by_id, ""), &["\"qtime\"", "longest wait"]);
    let tasks =
        ("a", "taskid,skuid,setup_time,per_unit_time,is_delivery_task\nSHIP,P,100,0,T\nOP20,P,3,1,F\nOP10,P,4,2,F");
    let demand = ("c", "#planid,demandid,skuid,duequantity\nBasic,D,P,10");
    let by_part = read(
        workbook(&[tasks, ("b", "taskid,skuid,workcenterid,priority\nOP10,P,R1,1\nOP10,P,R2,2\nOP20,P,R3,1"), demand]),
        "",
    );
    let order: Vec<_> =
        by_part.document["parts"][0]["operations"].as_array().unwrap().iter().map(|step| step["id"].clone()).collect();
    assert_eq!((json!(order), least_makespan(&by_part)), (json!(["OP10", "OP20", "SHIP"]), 137.0));
    assert_refused(workbook(&[tasks, demand]), "", &["no column names the machine"]);
}

#[test]
fn progress_becomes_the_state_and_may_lie_before_the_start() {
    let progress = "Order,Step,Machine,Start,End,Qty done\nA,10,lathe 2,2027-03-01 05:00,2027-03-01 05:40,\nA,20,,2027-03-01 05:50,,4";
    let draft = read(plant(&[("Progress", progress)]), WEEK);
    assert_eq!(
        (&draft.document["start"], &draft.document["state"]["now"]),
        (&json!("2027-03-01T05:00:00+01:00"), &json!("2027-03-01T05:00:00Z"))
    );
    let rows = solved(&draft.document).details.schedule;
    assert_eq!(rows.iter().find(|row| row.job == "A" && row.operation == "20").unwrap().end, 66.0);

    let flat = read(
        "Job,Step,Machine,Duration,Status,Remaining\nA,1,saw,5,done,\nA,2,mill,9,in progress,2\nA,3,saw,1,open,\n",
        "",
    );
    assert_eq!(least_makespan(&flat), 3.0);
}
