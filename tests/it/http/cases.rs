//! The cases in `tests/cases`, whose answers come from enumeration or from a formula, through HTTP.

use serde_json::{Value, json};

use super::samples::{assert_close, case, number};
use super::server::Server;

/// A case's file has its name, with hyphens.
macro_rules! cases {
    ($($name:ident),+ $(,)?) => {
        $(fn $name(server: &Server) {
            check(server, &case(&stringify!($name).replace('_', "-")));
        })+
        crate::database::on_both_databases!(crate::http::server::with_server: $($name),+);
    };
}

cases!(
    parallel_two_scenarios,
    job_shop_unequal_probabilities,
    flow_shop_scenarios,
    breakdown_moments,
    minimax_five_jobs,
    interior_worst_case,
    deterioration,
    factory_floor
);

fn check(server: &Server, case: &Value) {
    let sections = case.as_object().unwrap().iter().filter(|(name, _)| !["about", "instance"].contains(&name.as_str()));
    let instance = &case["instance"];
    for (name, section) in sections {
        let entries = || section.as_array().unwrap().iter();
        match name.as_str() {
            "optima" => entries().for_each(|optimum| check_optimum(server, instance, optimum)),
            "evaluations" => entries().for_each(|known| check_evaluation(server, instance, known, &known["schedule"])),
            "frontier" => check_frontier(server, instance, section),
            "moments" => check_moments(server, instance, section),
            _ => panic!("nothing checks the section `{name}`"),
        }
    }
}

fn check_optimum(server: &Server, instance: &Value, optimum: &Value) {
    let result = &server.solve(&json!({"instance": instance, "model": optimum["model"]}))["result"];
    assert_close(&result["value"], &optimum["value"], &optimum["model"]);
    check_evaluation(server, instance, optimum, &result["schedule"]);
}

fn check_evaluation(server: &Server, instance: &Value, known: &Value, schedule: &Value) {
    let request = json!({"instance": instance, "model": known["model"], "schedule": schedule});
    assert_close(&server.post("/v1/evaluations", &request).json(201)["value"], &known["value"], &known["model"]);
}

fn check_frontier(server: &Server, instance: &Value, frontier: &Value) {
    let model = json!({"risk": {"measure": "threshold_frontier", "step": frontier["step"]}});
    let job = server.solve(&json!({"instance": instance, "model": model}));
    let (results, points) = (job["results"].as_array().unwrap(), frontier["points"].as_array().unwrap());
    assert_eq!(results.len(), points.len());
    for (result, point) in results.iter().zip(points) {
        assert_close(&result["threshold"], &point["threshold"], point);
        assert_close(&result["value"], &point["value"], point);
    }
}

fn check_moments(server: &Server, instance: &Value, moments: &Value) {
    let model = json!({"sampling": {"scenarios": 20_000, "validation": 200_000}});
    let result = &server.solve(&json!({"instance": instance, "model": model}))["result"];
    for metrics in [&result["metrics"], &result["validation"]["metrics"]] {
        for (moment, tolerance) in [("expected", 0.002), ("variance", 0.03)] {
            assert!((number(&metrics[moment]) / number(&moments[moment]) - 1.0).abs() < tolerance, "{metrics}");
        }
    }
    let interval = &result["validation"]["expected_ci95"];
    assert!((number(&interval[0])..number(&interval[1])).contains(&number(&moments["expected"])), "{interval}");
}
