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
        for file in [schedule_csv(&result.details.schedule), schedule_xlsx(&result).unwrap()] {
            prop_assert_eq!(plan(read_schedule(&file, &LIMITS).unwrap().0), plan(json!(result.details.schedule)));
        }
    }
}
