//! The thesis' pipeline: the cutting plane on the mean scenario, and then a cuckoo search at each threshold.

use super::*;
use crate::model::samples::{XIE_TABLE, parallel};

const FRONTIER: Risk = Risk::ThresholdFrontier { step: 0.02 };

/// On three machines, the longest-first rule takes 11 for these, and the best plan 9.
const AWKWARD: [f64; 7] = [5.0, 5.0, 4.0, 4.0, 3.0, 3.0, 3.0];

fn summaries(algorithm: &str, instance: &Instance, risk: Risk, parameters: &[(&str, f64)]) -> Vec<SolutionSummary> {
    let parameters = parameters.iter().map(|&(name, value)| (name.into(), value)).collect();
    let settings = Settings { algorithm: algorithm.into(), parameters, ..counted(1_000_000) };
    let solutions = solve_quietly(instance, &Model { risk, ..Model::default() }, &settings).solutions;
    solutions.into_iter().map(|solution| solution.summary).collect()
}

#[test]
fn the_thresholds_start_at_the_best_expected_cost_and_not_at_the_mean_scenario() {
    let instance = parallel(3, &XIE_TABLE);
    let [own, best] = ["cuckoo_united", "auto"].map(|algorithm| summaries(algorithm, &instance, FRONTIER, &[]));
    let points = |all: &[SolutionSummary]| all.iter().map(|one| (one.threshold, one.value)).collect::<Vec<_>>();
    assert_eq!(own[0].threshold, Some(10.0));
    assert_eq!(points(&own), points(&best));
}

#[test]
fn only_a_frontier_of_the_united_search_starts_from_the_cutting_plane() {
    let stretched = AWKWARD.map(|duration| 2.0 * duration);
    for (instance, least) in [(parallel(3, &[AWKWARD]), 9.0), (parallel(3, &[AWKWARD, stretched]), 13.5)] {
        // Without generations, a search adds only the longest-first plans.
        let idle = [("generations", 0.0), ("population", 2.0)];
        let expected = |algorithm, risk| summaries(algorithm, &instance, risk, &idle)[0].metrics.expected;
        assert_eq!(expected("cuckoo_united", FRONTIER), least);
        assert!(expected("cuckoo_united", Risk::Expected) > least && expected("cuckoo", FRONTIER) > least);
    }
}

#[test]
fn the_baseline_is_that_of_the_cutting_plane() {
    let instance = parallel(3, &[AWKWARD, [6.0, 4.0, 5.0, 3.0, 4.0, 2.0, 3.0], [4.0, 6.0, 3.0, 5.0, 2.0, 4.0, 3.0]]);
    let first = summaries("cuckoo_united", &instance, FRONTIER, &[]).remove(0);
    let alone = summaries("cutting_plane", &instance, Risk::Expected, &[]).remove(0);
    assert_eq!(first.baseline.unwrap().metrics.expected, alone.value);
    assert!(first.references.best_expected.unwrap().lower_bound >= 9.0);
}
