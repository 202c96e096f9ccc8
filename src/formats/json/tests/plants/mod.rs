//! Requests that mix all features of a plant. Every result passes the checker, or the solve panics.

mod dispatch;
mod faults;
mod random;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::{Value, json};

pub use self::random::{Draws, Size};
use super::read;
use crate::algorithms::{Dispatcher, Problem, Timetable};
use crate::formats::{EvaluationRequest, Linked, SolveRequest};
use crate::model::{Criterion, Features, Instance, PLANT_FEATURES, Plan, PlanRow, Score};
use crate::simulate::{Scenarios, assert_same, lane, levels};
use crate::solve::{Cancel, Solution, evaluate, solve};

const TINY: Size = Size { jobs: 2, most_steps: 2, machines: 2, may_be_inexact: false };
const LARGE: Size = Size { jobs: 16, most_steps: 5, machines: 5, may_be_inexact: true };
const LARGE_SEEDS: std::ops::Range<u64> = 0..120;

fn solved(request: &SolveRequest) -> Solution {
    let SolveRequest { instance, model, settings, .. } = request;
    solve(&instance.instance, model, settings, &Cancel::default(), &|_| ()).solutions.remove(0)
}

/// Half of them replan from a first plan. The harness shows the request of a test that fails.
fn random_request(seed: u64, size: Size, iterations: u64) -> Value {
    let mut draws = Draws::new(seed, size);
    let mut request =
        json!({"instance": draws.instance(), "model": {"objective": draws.objective()}, "solver": {"iterations": 1}});
    if read(&request).unwrap_or_else(|faults| panic!("{faults}\n{request}")).model.sampling.is_some() {
        request["model"]["sampling"] = json!({"scenarios": 10, "validation": 6});
    }
    println!("seed {seed}: {request}");
    let rows = json!(solved(&read(&request).unwrap()).details.schedule);
    request["solver"]["iterations"] = iterations.into();
    let request = draws.replan(request, rows.as_array().unwrap());
    println!("{request}");
    request
}

/// `plan` is a list of rows, or a policy.
fn evaluated(request: &Value, plan: Value) -> Solution {
    let key = if plan.is_array() { "schedule" } else { "policy" };
    let request =
        json!({"instance": request["instance"], "model": request["model"], "solver": {"iterations": 1}, key: plan});
    let EvaluationRequest { instance, model, plan, settings } =
        EvaluationRequest::read(&request, &Linked::default()).unwrap();
    evaluate(&instance.instance, &model, &plan, &settings, &Cancel::default()).solutions.remove(0)
}

/// The last is a guarantee where durations are intervals.
fn risks() -> [Value; 7] {
    [
        json!({}),
        json!({"measure": "cvar", "level": 0.7}),
        json!({"measure": "max_regret"}),
        json!({"measure": "mean_std", "gamma": 0.5}),
        json!({"measure": "miss_probability", "threshold_ratio": 1.05}),
        json!({"measure": "bad_scenario_set", "alpha": 0.3, "threshold_ratio": 1.05}),
        json!({"measure": "worst_case"}),
    ]
}

#[test]
fn every_result_passes_the_checker_and_costs_the_same_when_its_rows_are_evaluated() {
    for (seed, risk) in LARGE_SEEDS.zip(risks().iter().cycle()) {
        let mut request = random_request(seed, LARGE, 1500);
        request["model"]["risk"] = risk.clone();
        if risk["measure"] == "worst_case" {
            request["instance"]["machines"][0]["breakdowns"].take();
        }
        let Solution { summary, details } = solved(&read(&request).unwrap());
        assert!(summary.lower_bound.unwrap() <= summary.value);
        let (mut rows, charge) =
            (json!(details.schedule), details.changes.as_ref().map_or(0.0, |changes| changes.cost));
        let again = evaluated(&request, rows.clone()).details;
        for (cost, own) in again.scenario_costs.iter().zip(&details.scenario_costs) {
            assert!((cost + charge - own).abs() <= 1e-9 * own, "{cost} and {charge} are not {own}");
        }
        // The evaluation checks its own schedule, so the units that it chooses are possible ones.
        rows.as_array_mut().unwrap().iter_mut().for_each(|row| _ = [row["resources"].take(), row["option"].take()]);
        assert_eq!(evaluated(&request, rows).details.schedule.len(), details.schedule.len());
    }
}

#[test]
fn the_random_requests_meet_each_pair_of_features() {
    let features = |seed| {
        let request = read(&random_request(seed, LARGE, 1)).unwrap();
        Features::of(&request.instance.instance, request.model.objective)
    };
    let used: Vec<_> = LARGE_SEEDS.map(features).collect();
    for (one, other) in PLANT_FEATURES.into_iter().flat_map(|one| PLANT_FEATURES.map(|other| (one, other))) {
        assert!(used.iter().any(|features| features.has(one) && features.has(other)), "{one:?} with {other:?}");
    }
}

#[test]
fn lanes_cost_a_list_as_the_plain_replay_does_on_every_instruction_set() {
    for seed in 0..150 {
        let request = read(&random_request(seed, Size { may_be_inexact: false, ..LARGE }, 1)).unwrap();
        let (instance, objective) = (&request.instance.instance, request.model.objective);
        // The search counts a late pin as a cost, which the replay keeps apart.
        let mut instance = instance.clone();
        instance.operations.iter_mut().for_each(|operation| operation.pinned_at = None);
        for level in levels().into_iter().filter(|_| Features::of(&instance, objective).is_plant()) {
            let mut problem = Problem::new(&instance, Scenarios::listed(&instance), objective);
            problem.use_level(level);
            let slots =
                Timetable::of(&problem, &Dispatcher::new(&problem).random_plan(&mut Random::seed_from_u64(seed))).slots;
            let (mut player, mut costs) = (problem.player().in_all_scenarios(), problem.kernel().zero_row());
            player.play_whole(&slots, &[]);
            player.costs(&mut costs);
            let plan = player.plan(&slots);
            assert_eq!(plan.check(&instance), Ok(()));
            for (scenario, &cost) in problem.replay(plan).costs.iter().enumerate() {
                assert_same(problem.kernel(), lane(&costs, scenario), cost);
            }
        }
    }
}

/// Every order of the rows, with every option and every list of units that a row can name.
fn all_plans<'a>(instance: &'a Instance, rows: &mut Vec<PlanRow<'a>>, left: &[usize], plans: &mut Vec<Plan>) {
    if left.is_empty() {
        plans.extend(Plan::from_rows(instance, rows.iter().cloned()));
    }
    for &index in left {
        let (operation, rest): (_, Vec<_>) =
            (&instance.operations[index], left.iter().copied().filter(|&other| other != index).collect());
        for (choice, option) in operation.choices() {
            let mut lists = vec![Vec::new()];
            for need in &instance.demands[option.demand].needs {
                let units = instance.resources[need.resource].units.clone().map(|unit| instance.name_of_unit(unit));
                for _ in 0..need.count(true) {
                    let longer = |list: &Vec<_>| {
                        units.clone().map(|(id, unit)| [&list[..], &[(id, Some(unit))]].concat()).collect::<Vec<_>>()
                    };
                    lists = lists.iter().flat_map(longer).collect();
                }
            }
            for resources in lists {
                let (job, machine) = (&instance.job_of(index).id, instance.machine_id(option.machine));
                rows.push(PlanRow {
                    job,
                    operation: &operation.id,
                    machine,
                    resources,
                    option: Some(choice + 1),
                    not_before: None,
                });
                all_plans(instance, rows, &rest, plans);
                rows.pop();
            }
        }
    }
}

#[test]
fn a_tiny_plant_gets_the_best_of_all_its_plans_and_no_bound_above_that() {
    let mut proven = 0;
    for seed in 0..200 {
        let mut request = random_request(seed, TINY, 200_000);
        request["model"]["objective"]["earliness"].take();
        let request = read(&request).unwrap();
        let (instance, mut plans) = (&request.instance.instance, Vec::new());
        all_plans(instance, &mut Vec::new(), &Vec::from_iter(0..instance.operations.len()), &mut plans);
        let problem = Problem::new(instance, Scenarios::listed(instance), request.model.objective);
        let scores: Vec<_> =
            plans.into_iter().map(|plan| problem.score(&Criterion::Expected, &problem.replay(plan))).collect();
        let best = scores.iter().fold(Score::WORST, |best, &score| if score.beats(best) { score } else { best });
        let found = solved(&request).summary;
        assert!((found.value - best.value).abs() <= 1e-9 * best.value, "{} is not {}", found.value, best.value);
        let bound = problem.scenarios.weigh(problem.lower_bounds()).expected();
        assert!(scores.iter().all(|score| bound <= score.value * (1.0 + 1e-9)), "{bound} is no bound");
        assert!(found.optimal || instance.has_timed_pins());
        proven += usize::from(found.optimal);
    }
    assert!(proven > 150);
}
