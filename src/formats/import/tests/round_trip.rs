use proptest::prelude::*;

use super::*;
use crate::formats::{EvaluationRequest, plant_workbook, schedule_csv, schedule_xlsx, template};
use crate::model::samples;

fn rows_in(file: &[u8], instance: &Value) -> Result<Value, Faults> {
    Ok(ScheduleTable::read(&[upload("", file)], instance, &LIMITS)?.rows.into())
}

proptest! {
    #![proptest_config(samples::seeded(40))]

    #[test]
    fn any_names_survive_an_export_and_its_import(
        names in prop::collection::hash_set("[ '=+@-]{0,2}[-1aä工,;\"<&/.=+][ 0-9]{0,2}", 4),
    ) {
        let names: Vec<_> = names.into_iter().collect();
        let step = |index: usize| json!({"id": names[index], "machine": names[3 - index], "duration": 1 + index});
        let job = |index: usize| json!({"id": names[index], "operations": [step(index), step((index + 1) % 4)]});
        let instance = json!({"jobs": (0..4).map(job).collect::<Value>()});
        let request =
            SolveRequest::read(&json!({"instance": instance, "solver": {"iterations": 10}}), &Linked::default())
                .unwrap();
        let result = local::solve(&request, &solve::Cancel::default(), &|_| ()).result.unwrap();
        let plan = |rows: Value| {
            EvaluationRequest::read(&json!({"instance": instance, "schedule": rows}), &Linked::default()).unwrap().plan
        };
        for file in [schedule_csv(&result.details), schedule_xlsx(&result, &request.instance.instance).unwrap()] {
            prop_assert_eq!(plan(rows_in(&file, &instance).unwrap()), plan(json!(result.details.schedule)));
        }
    }
}

#[test]
fn units_options_and_work_that_is_held_back_survive_an_export_and_its_import() {
    let setter = json!({"resource": "crew", "during": "setup"});
    let workers =
        json!([{"machine": "saw", "needs": [setter]}, {"machine": "saw", "needs": ["=ann #1"], "duration": 2}]);
    let steps = json!([{"options": workers, "duration": 3, "setup": 1}, {"outside": true, "duration": 2}, {"needs": [{"resource": "crew", "amount": 2}], "duration": 1}]);
    let instance = json!({"resources": [{"id": "crew", "capacity": 3}, "=ann #1"], "jobs": vec![json!({"due": 40, "operations": steps}); 3]});
    let model = json!({"objective": {"earliness": 1}});
    let request = json!({"instance": instance, "model": model, "solver": {"iterations": 200}});
    let request = SolveRequest::read(&request, &Linked::default()).unwrap();
    let result = local::solve(&request, &solve::Cancel::default(), &|_| ()).result.unwrap();
    let plan = |rows: Value| {
        EvaluationRequest::read(&json!({"instance": instance, "model": model, "schedule": rows}), &Linked::default())
            .unwrap()
            .plan
    };
    let expected = plan(json!(result.details.schedule));
    assert!(!expected.units.is_empty() && !expected.not_before.is_empty());
    for file in [schedule_csv(&result.details), schedule_xlsx(&result, &request.instance.instance).unwrap()] {
        assert_eq!(plan(rows_in(&file, &instance).unwrap()), expected);
    }
}

#[test]
fn a_number_stands_for_the_one_id_that_a_spreadsheet_would_save_so() {
    let instance = read(fault_file("leading-zeros.csv"), "").document;
    let rows =
        rows_in(&workbook(&[("Plan", "job,operation,machine\n8,10,saw\n7,10,saw\n7,20,mill")]), &instance).unwrap();
    assert_eq!(rows[2], json!({"job": "007", "operation": "0020", "machine": "mill"}));
    let twins = read("job,step,machine,duration\n07,1.50,saw,1\n007,1,saw,1\n", "").document;
    let rows = rows_in(b"job,operation,machine\n7,1,saw\n07,1.5,saw\n", &twins).unwrap();
    assert_eq!((&rows[0]["job"], &rows[1]["operation"]), (&json!("7"), &json!("1.50")));
}

#[test]
fn a_row_on_the_sheet_of_another_machine_is_refused() {
    let instance = read("job,step,machine,duration\nA,1,saw,1\nB,1,saw,1\nB,1,laser,1\nC,1,laser,1\n", "").document;
    let with_moved = |machine: &str| {
        let second = format!("job,operation,machine\nC,1,laser\nB,1,{machine}");
        rows_in(&workbook(&[("1 saw", "job,operation,machine\nA,1,saw"), ("2 laser", &second)]), &instance)
    };
    assert_says(
        &with_moved("saw").unwrap_err().to_string(),
        &["\"2 laser\", row 3", "change its machine to \"laser\""],
    );
    assert_eq!(with_moved("laser").unwrap()[2]["machine"], "laser");
}

/// Writing checks that the workbook reads back as the same shop.
#[test]
fn every_example_and_case_is_written_as_a_workbook_that_reads_back_the_same() {
    let folders =
        ["examples", "tests/cases", "tests/faults"].map(|name| format!("{}/{name}", env!("CARGO_MANIFEST_DIR")));
    let paths = folders.iter().flat_map(|folder| std::fs::read_dir(folder).unwrap()).map(|entry| entry.unwrap().path());
    // Two of its families differ only in case.
    let paths = paths.filter(|path| !path.ends_with("family-spelling.json"));
    let documents = paths.filter_map(|path| serde_json::from_slice::<Value>(&std::fs::read(path).ok()?).ok());
    let cases: Value = serde_json::from_slice(&file("tests/plant-cases.json")).unwrap();
    let week = with_past(file("examples/week.xlsx"), file("examples/history.csv"), WEEK).draft.document;
    let mut count = 0;
    for document in documents.chain(cases.as_array().unwrap().iter().cloned()).chain([json!({"instance": week})]) {
        let instance = document.pointer("/request/instance").or(document.get("instance")).unwrap();
        let written = plant_workbook(instance, &InstanceFile::read(instance).unwrap());
        assert!(written.is_ok(), "{written:?}: {instance}");
        count += 1;
    }
    assert!(count > 60);
    let twins = json!({"jobs": [{"id": "a", "operations": [{"machine": "saw", "duration": 1}, {"machine": "Saw", "duration": 1}]}]});
    assert!(plant_workbook(&twins, &InstanceFile::read(&twins).unwrap()).unwrap_err().contains("another shop"));
}

#[test]
fn the_template_is_read_without_a_warning_and_has_no_json_in_it() {
    let draft = read(template(), "");
    assert_eq!((&draft.warnings, draft.tables.len()), (&Vec::new(), 10));
    assert!(
        draft
            .tables
            .iter()
            .flat_map(|table| &table.columns)
            .all(|column| column.role.is_some_and(|role| role != "json"))
    );
    let original = serde_json::from_str(include_str!("../../plant_workbook/template.json")).unwrap();
    assert_eq!(solved(&draft.document).details.schedule, solved(&original).details.schedule);
}
