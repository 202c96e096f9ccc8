//! The quality of the search on a plant. A fixed number of iterations keeps the machine's speed out of it.

use super::run_json;

/// Work centres, setups, two calendars and due dates.
const PLANT: &str = "generate plant --jobs 120 --machines 12 --seed 3 --scenarios";

fn tardiness(scenarios: usize) -> f64 {
    let mut plant = run_json(&format!("{PLANT} {scenarios}"), "");
    // With its own due dates the search leaves no job late, and a weaker search might not either.
    for job in plant["jobs"].as_array_mut().unwrap() {
        job["due"] = (job["due"].as_f64().unwrap() / 2.0).into();
    }
    let job = run_json("solve - --objective weighted_tardiness --iterations 40000 --json", &plant.to_string());
    job["result"]["value"].as_f64().unwrap()
}

/// Each limit lies above what any of ten seeds reaches, and far below the first plan's 236,000 and 320,000.
#[test]
fn the_search_keeps_its_quality_on_a_plant() {
    for (scenarios, limit) in [(1, 190_000.0), (16, 145_000.0)] {
        let value = tardiness(scenarios);
        assert!(value <= limit, "{value} with {scenarios} scenarios");
    }
}
