//! The cases of `tests/plant-cases.json`: one for each rule of a plant, with the value that was worked out for it.

use serde_json::{Value, json};

use super::run_json;

#[test]
fn each_case_has_its_value_and_so_has_its_schedule_when_it_is_evaluated() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../../plant-cases.json")).unwrap();
    assert_eq!(cases.len(), 28);
    for case in &cases {
        let (name, request, value) = (&case["name"], &case["request"], Some(case["value"].as_f64().unwrap()));
        let result = &run_json("solve - --json --iterations 100000", &request.to_string())["result"];
        assert_eq!(result["value"].as_f64(), value, "{name}");
        let again = json!({"instance": request["instance"], "model": request["model"], "schedule": result["schedule"]});
        assert_eq!(run_json("evaluate - --json", &again.to_string())["value"].as_f64(), value, "{name}");
    }
}
