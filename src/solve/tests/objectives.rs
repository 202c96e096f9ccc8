//! Weighted sums, their parts, and the order of plans that cost the same.

use super::*;
use crate::model::{Place, Previous, Setups};
use crate::solve::cost_parts::CostParts;

fn evaluated(instance: &Instance, objective: Objective, plan: &Plan) -> Solution {
    let model = Model::new(instance, objective, Risk::Expected);
    evaluate(instance, &model, plan, &counted(1), &Cancel::default()).solutions.remove(0)
}

/// One machine, and a job for each pair of duration and due date.
fn one_machine(jobs: &[(f64, f64)]) -> Instance {
    let mut instance = Instance::new(Shop::Job, vec![Machine::new("saw")], &[1.0]);
    for (index, &(duration, due)) in jobs.iter().enumerate() {
        let job = Job { due: Some(due), family: Some(index % 2), ..Job::new(index.to_string()) };
        instance.add_job(job, vec![Step::new("1", Duration::Known(duration), [0])]);
    }
    instance
}

#[test]
fn the_parts_are_the_unweighted_amounts_whatever_the_objective() {
    let mut instance = one_machine(&[(2.0, 5.0), (3.0, 4.0)]);
    instance.machines[0].setups = Some(Setups::new(1.5, Vec::new()));
    (instance.jobs[1].weight, instance.operations[0].options[0].cost) = (2.0, 7.0);
    let found = evaluated(&instance, Objective::MAKESPAN, &Plan::new(vec![vec![0, 1]]));
    let expected = CostParts {
        makespan: 6.5,
        weighted_completion: 15.0,
        weighted_tardiness: 5.0,
        late_jobs: 2.0,
        setup_time: 1.5,
        option_cost: 7.0,
        earliness: 3.0,
        moved: 0,
    };
    assert_eq!(found.details.cost_parts, Some(expected));
}

#[test]
fn a_job_that_ends_at_its_due_date_up_to_rounding_is_on_time() {
    let late_jobs = |due| {
        let objective = Objective { late_jobs: 1.0, ..Objective::ZERO };
        evaluated(&one_machine(&[(0.1, 9.0), (0.2, due)]), objective, &Plan::new(vec![vec![0, 1]])).summary.value
    };
    assert_eq!([late_jobs(0.3), late_jobs(0.299_999)], [0.0, 1.0]);
}

#[test]
fn of_plans_with_one_makespan_the_least_moved_wins_and_then_the_least_late() {
    let mut instance = one_machine(&[(2.0, 9.0), (3.0, 3.0)]);
    let order_from = |instance: &Instance, start: [usize; 2]| {
        let settings = Settings { start_from: Some(Plan::new(vec![start.into()])), ..counted(1000) };
        solve_quietly(instance, &Model::default(), &settings).solutions[0].details.plan(instance).sequences.remove(0)
    };
    assert_eq!(order_from(&instance, [0, 1]), [1, 0]);
    let place = |rank| Some(Place { choice: 0, machine: Some(0), machine_id: "saw".into(), rank, start: None });
    instance.previous = Some(Previous { places: vec![place(0), place(1)], change_weight: 0.0 });
    assert_eq!(order_from(&instance, [1, 0]), [0, 1]);
}

proptest! {
    #![proptest_config(samples::seeded(60))]

    #[test]
    fn the_weighted_parts_add_up_to_the_expected_cost(seed: u64) {
        let instance = samples::any_floor(seed, MODEST);
        for objective in samples::OBJECTIVES {
            let model = Model::new(&instance, objective, Risk::Expected);
            let Solution { summary, details } = solve_quietly(&instance, &model, &counted(1)).solutions.remove(0);
            let parts = details.cost_parts.unwrap();
            let sum = objective.makespan * parts.makespan
                + objective.weighted_completion * parts.weighted_completion
                + objective.weighted_tardiness * parts.weighted_tardiness
                + objective.late_jobs * parts.late_jobs
                + objective.setup_time * parts.setup_time
                + objective.option_cost * parts.option_cost
                + objective.earliness * parts.earliness
                + instance.change_weight() * parts.moved as f64;
            assert_near(sum, summary.metrics.expected);
        }
    }
}
