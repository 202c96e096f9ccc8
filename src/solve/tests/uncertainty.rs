use super::*;
use crate::model::Sampling;

fn summary(instance: &Instance, objective: Objective, risk: Risk, iterations: u64) -> (SolutionSummary, Vec<String>) {
    let mut outcome = solve_quietly(instance, &Model::new(instance, objective, risk), &counted(iterations));
    (outcome.solutions.remove(0).summary, outcome.warnings)
}

proptest! {
    #![proptest_config(samples::seeded(30))]

    #[test]
    fn a_sampled_result_repeats_claims_no_proof_and_is_judged_alike_by_an_evaluation(
        seed: u64, objective in 0..4_usize, measure in 2..10_usize,
    ) {
        let instance = samples::with_intervals(samples::instance(seed, MODEST), seed, 10);
        let sampling = Some(Sampling { scenarios: 40, validation: 50, seed });
        let model = Model {
            objective: Objective::PRESETS[objective],
            risk: measures(50.0, vec![]).swap_remove(measure).0,
            sampling,
            ..Model::default()
        };
        let last = Mutex::new(None);
        let found = solve(&instance, &model, &counted(3000), &Cancel::default(), &|entry| {
            *last.lock().unwrap() = Some(entry.plan)
        });
        prop_assert_eq!(&found.solutions, &solve_quietly(&instance, &model, &counted(3000)).solutions);
        let (found, plan) = (&found.solutions[0], last.into_inner().unwrap().unwrap());
        prop_assert!(!found.summary.optimal && found.details.scenario_costs.len() == 40);

        let judged = evaluate(&instance, &model, &plan, &counted(10), &Cancel::default()).solutions.remove(0);
        // The bins also cover the baseline, which an evaluation lacks.
        let without_bins = |details: &SolutionDetails| SolutionDetails {
            cost_histogram: None,
            baseline_histogram: None,
            ..details.clone()
        };
        prop_assert_eq!(without_bins(&judged.details), without_bins(&found.details));
        let [judged, found] = [&judged, found].map(|solution| solution.summary.validation.clone().unwrap());
        prop_assert_eq!(judged.expected_ci95, found.expected_ci95);
    }

    #[test]
    fn a_guarantee_repeats_and_covers_every_sample(seed: u64, objective in 0..4_usize) {
        let instance = samples::with_intervals(samples::instance(seed, MODEST), seed, 30);
        let solved = || summary(&instance, Objective::PRESETS[objective], Risk::WorstCase, 5000).0;
        let found = solved();
        prop_assert_eq!(&found, &solved());
        let upper_bound = found.worst_case.unwrap().upper_bound;
        prop_assert!(found.lower_bound.unwrap() <= found.value && found.value <= upper_bound);
        prop_assert!(found.validation.unwrap().value <= upper_bound * (1.0 + 1e-9));
    }
}

#[test]
fn validation_shows_what_a_small_sample_overfits() {
    let mut instance = Instance::new(Shop::Parallel, (0..5).map(|id| Machine::new(id.to_string())).collect(), &[1.0]);
    for id in 0..30 {
        instance
            .add_job(Job::new(id.to_string()), vec![Step::new("1", Duration::Interval { min: 1.0, max: 99.0 }, 0..5)]);
    }
    let model = Model { sampling: Some(Sampling { scenarios: 4, validation: 2000, seed: 0 }), ..Model::default() };
    let found = solve_quietly(&instance, &model, &counted(20_000)).solutions.remove(0);
    assert!(found.summary.value < 0.9 * found.summary.validation.unwrap().expected_ci95[0]);
    let last_promise = found.details.jobs.iter().map(|job| job.p90_completion).fold(0.0, f64::max);
    assert!(last_promise > found.summary.metrics.worst);
}

#[test]
fn a_plan_that_is_steadier_only_by_being_slower_is_warned_of() {
    let mut instance = Instance::new(Shop::Parallel, vec![Machine::new("1"), Machine::new("2")], &[1.0, 1.0]);
    for (id, durations) in [("A", [2.0, 10.0]), ("B", [6.0, 1.0])] {
        instance.add_job(Job::new(id), vec![Step::new("1", Duration::Listed(durations.into()), 0..2)]);
    }
    let warnings = |alpha| summary(&instance, Objective::MAKESPAN, Risk::MeanVariance { alpha }, 1000).1;
    assert!(warnings(0.9)[0].contains("mean (9.5 against 8) and in the worst case (11 against 10)"));
    assert!(warnings(0.1).is_empty());
}

#[test]
fn a_worst_case_that_the_budget_leaves_open_is_given_as_two_figures() {
    let instance = (0..).map(|seed| samples::with_intervals(samples::instance(seed, MODEST), seed, 30));
    let hasty =
        instance.take(20).map(|instance| summary(&instance, Objective::EARLINESS_TARDINESS, Risk::WorstCase, 1));
    let (found, warnings) = hasty.into_iter().find(|(found, _)| !found.worst_case.as_ref().unwrap().exact).unwrap();
    assert!(found.value < found.worst_case.unwrap().upper_bound && !found.optimal);
    assert!(warnings[0].contains("not exact"));
}
