use std::collections::BTreeSet;

use serde_json::Value;

use super::{assert_fails, assert_says, run, run_json};

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap().iter()
}

fn durations<'a>(owners: impl Iterator<Item = &'a Value>) -> BTreeSet<u64> {
    owners.flat_map(|owner| items(&owner["duration"])).map(|value| value.as_u64().unwrap()).collect()
}

#[test]
fn the_seed_decides_the_instance() {
    let jobs = |seed| run_json(&format!("generate job-shop --seed {seed}"), "")["jobs"].take();
    assert_eq!(jobs(1), jobs(1));
    assert_ne!(jobs(1), jobs(2));
}

#[test]
fn a_job_shop_has_full_routes_and_durations_from_1_to_100() {
    let jobs = &run_json("generate job-shop", "")["jobs"];
    for job in items(jobs) {
        assert_eq!(items(&job["operations"]).map(|step| step["machine"].as_str()).collect::<BTreeSet<_>>().len(), 10);
    }
    assert_eq!(durations(items(jobs).flat_map(|job| items(&job["operations"]))), (1..=100).collect());
}

#[test]
fn parallel_durations_follow_the_spread() {
    let instance = run_json("generate parallel --jobs 100 --spread 0.4", "");
    assert_eq!(durations(items(&instance["jobs"])), (10..=50).collect());
}

#[test]
fn generated_instances_can_be_solved() {
    for family in ["job-shop", "parallel"] {
        let instance = run(&format!("generate {family} --jobs 4 --machines 3 --scenarios 2"), "");
        assert_says(&run("solve - --iterations 50", &instance), &["4 orders", "3 machines", "on 2 scenarios", "Value"]);
    }
}

#[test]
fn a_generated_plant_is_solved_with_dates() {
    let plant = run("generate plant --jobs 6 --machines 5 --scenarios 3", "");
    assert_says(&run("solve - --iterations 200 --objective weighted_tardiness", &plant), &["2027-03-0", "bottleneck"]);
}

#[test]
fn what_could_not_be_solved_is_not_generated() {
    assert_fails("generate job-shop --jobs 18446744073709551615", "", &["over the limit"]);
    assert_fails("generate parallel --spread nan", "", &["--spread"]);
}

#[test]
fn generated_uncertainty_is_sampled_or_guarded() {
    let solve = |family, flags| {
        run(&format!("solve - --iterations 500 {flags}"), &run(&format!("generate {family} --jobs 4"), ""))
    };
    assert_says(
        &solve("flow-shop", "--samples 20 --validation 30"),
        &["20 samples", "95% confidence", "30 fresh samples"],
    );
    assert_says(
        &solve("intervals", "--objective earliness_tardiness --risk worst_case"),
        &["No durations in the intervals"],
    );
}
