//! Choosing an algorithm and its parameters.

use serde_json::{Value, json};

use super::samples::{case, number, tiny, with};
use super::server::Server;
use crate::database::Database;

fn five_jobs(solver: Value) -> Value {
    let case = case("minimax-five-jobs");
    json!({"instance": case["instance"], "model": case["optima"][0]["model"], "solver": solver})
}

#[test]
fn the_list_gives_each_parameter_with_its_range_and_default() {
    let database = Database::sqlite();
    let algorithms = Server::start(&database, &[]).get("/v1/algorithms").json(200);
    let named =
        |items: &Value, name| items.as_array().unwrap().iter().find(|item| item["name"] == name).unwrap().clone();
    for (algorithm, name, expected) in [
        ("genetic_annealing", "population", json!(["integer", 2, 200, 20])),
        ("genetic_annealing", "cooling", json!(["number", 0.0, 1.0, 0.9])),
        ("quantum_evolution", "mutation_rate", json!(["number", 0.0, 1.0, null])),
        ("two_space_genetic", "ends_only", json!(["boolean", null, null, true])),
    ] {
        let parameter = named(&named(&algorithms["items"], algorithm)["parameters"], name);
        assert_eq!(json!(["type", "min", "max", "default"].map(|field| &parameter[field])), expected);
    }
}

#[test]
fn a_bad_parameter_or_a_misfit_is_refused_with_what_would_fit() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let given = |parameters| five_jobs(json!({"algorithm": "two_space_genetic", "parameters": parameters}));
    let unguarded = with(five_jobs(json!({"algorithm": "nested_genetic"})), json!({"model": {}}));
    let parallel = with(tiny(), json!({"solver": {"algorithm": "genetic_annealing"}}));
    for (request, place, code, mentions) in [
        (given(json!({"heat": 1})), "parameters/heat", "unknown_parameter", r#"use "population", "generations", "#),
        (given(json!({"population": 1})), "parameters/population", "out_of_range", "from 2 to 200"),
        (given(json!({"mutation_rate": 1.5})), "parameters/mutation_rate", "out_of_range", "from 0 to 1"),
        (given(json!({"ends_only": 2})), "parameters/ends_only", "wrong_type", "true or false"),
        (unguarded, "algorithm", "unfit_algorithm", r#"`worst_case`; use "auto", "mip" or "genetic_annealing""#),
        (parallel, "algorithm", "unfit_algorithm", r#"a job shop, not parallel machines; use "auto""#),
    ] {
        let fault = server.post("/v1/jobs", &request).problem(422, mentions)["errors"][0].take();
        assert_eq!((&fault["pointer"], &fault["code"]), (&json!(format!("/solver/{place}")), &json!(code)));
    }
}

#[test]
fn the_two_space_search_finds_the_optimum_of_its_paper_on_some_seeds() {
    let database = Database::sqlite();
    let server = Server::start(&database, &[]);
    let value = |seed: u64| {
        let solver = json!({"algorithm": "two_space_genetic", "seed": seed, "threads": 1, "iterations": 1_000_000});
        number(&server.solve(&five_jobs(solver))["result"]["value"])
    };
    let values: Vec<_> = (0..10).map(value).collect();
    assert_eq!(values.iter().copied().reduce(f64::min), Some(387.0), "{values:?}");
}
