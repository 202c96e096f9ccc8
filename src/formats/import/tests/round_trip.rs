use proptest::prelude::*;

use super::*;
use crate::formats::{EvaluationRequest, Linked, SolveRequest, schedule_csv, schedule_xlsx};
use crate::model::samples;
use crate::{local, solve};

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
        for file in [schedule_csv(&result.details), schedule_xlsx(&result).unwrap()] {
            prop_assert_eq!(plan(read_schedule(&file, &LIMITS).unwrap().0), plan(json!(result.details.schedule)));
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
    let result =
        local::solve(&SolveRequest::read(&request, &Linked::default()).unwrap(), &solve::Cancel::default(), &|_| ())
            .result
            .unwrap();
    let plan = |rows: Value| {
        EvaluationRequest::read(&json!({"instance": instance, "model": model, "schedule": rows}), &Linked::default())
            .unwrap()
            .plan
    };
    let expected = plan(json!(result.details.schedule));
    assert!(!expected.units.is_empty() && !expected.not_before.is_empty());
    for file in [schedule_csv(&result.details), schedule_xlsx(&result).unwrap()] {
        assert_eq!(plan(read_schedule(&file, &LIMITS).unwrap().0), expected);
    }
}
