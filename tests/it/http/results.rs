//! Stored instances, results by threshold, rankings and evaluations through HTTP.

use serde_json::{Value, json};

use super::samples::{assert_close, case, column, endless, number, text, tiny, tiny_frontier, with};
use super::server::Server;

crate::database::on_both_databases!(crate::http::server::with_server:
    the_same_instance_is_stored_once,
    a_table_is_stored_given_a_history_solved_and_downloaded,
    results_are_found_by_threshold,
    a_ranking_rescores_every_stored_plan_at_any_threshold,
    a_ranking_follows_the_newest_objective_unless_told_another,
    a_ranking_takes_weights_and_names_them,
);

fn the_same_instance_is_stored_once(server: &Server) {
    let instance = with(tiny()["instance"].take(), json!({"name": "line 3", "meta": "\u{0}"}));
    let created = server.post("/v1/instances", &instance);
    let mut entry = created.json(201);
    assert_eq!(entry["summary"], json!({"jobs": 7, "machines": 3, "operations": 7, "scenarios": 2}));
    assert_eq!(server.post("/v1/instances", &instance).json(200), entry);
    for (of_reading, empty) in [("warnings", json!([])), ("tables", json!([])), ("learned", json!(null))] {
        assert_eq!(entry.as_object_mut().unwrap().remove(of_reading), Some(empty));
    }
    assert_eq!(server.get(created.header("location")).json(200)["instance"], instance);
    assert_eq!(server.solve(&json!({"instance_id": entry["id"]}))["result"]["value"], 10.0);

    for request in [tiny(), endless()] {
        server.post("/v1/instances", &request["instance"]).json(201);
    }
    let listed = server.list("/v1/instances");
    assert!(listed.len() == 3 && listed.contains(&entry), "{listed:?}");
    assert!(
        listed.is_sorted_by_key(|entry| std::cmp::Reverse(
            text(&entry["created_at"]).parse::<jiff::Timestamp>().unwrap()
        ))
    );
}

fn results_are_found_by_threshold(server: &Server) {
    let plain = server.solve(&tiny());
    let frontier = server.solve(&tiny_frontier());
    let all = [frontier["results"].as_array().unwrap().as_slice(), plain["results"].as_array().unwrap()].concat();
    let find = |query: &str| server.list(&format!("/v1/results?{query}"));

    assert_eq!(find(&format!("instance_id={}", text(&plain["instance_id"]))), all);
    assert_eq!(find(&format!("job_id={}", text(&frontier["id"]))), all[..3]);
    assert_eq!(find("measure=expected"), all[3..]);
    assert_eq!(find("threshold=10.400005"), all[1..2]);
    assert_eq!(find("threshold=10.4001"), all[..0]);
    assert_eq!(find("threshold_min=10.4"), all[1..3]);
    assert_eq!(find("threshold_min=10&threshold_max=10.4"), all[..2]);
    assert!(all.iter().all(|summary| summary.get("schedule").is_none()));
}

fn a_ranking_rescores_every_stored_plan_at_any_threshold(server: &Server) {
    let job = server.solve(&tiny_frontier());
    let all_on_one: Value =
        (1..=7).map(|job| json!({"job": format!("J{job}"), "operation": "1", "machine": "M1"})).collect();
    let answer = server.post("/v1/evaluations", &json!({"instance_id": job["instance_id"], "schedule": all_on_one}));
    let own = server.get(answer.header("location")).json(200);
    assert_eq!((&own["job_id"], &own["scenario_costs"]), (&Value::Null, &json!([28.0, 26.0])));

    let ranking = server.list(&format!("/v1/instances/{}/ranking?threshold=10.5", text(&job["instance_id"])));
    assert_eq!(ranking.len(), 4);
    assert!(ranking.is_sorted_by_key(|plan| number(&plan["penalty"])));
    assert_close(&ranking[0]["penalty"], &json!(0.25), &ranking[0]);
    let penalty = 17.5 * 17.5 + 15.5 * 15.5;
    let last = json!({
        "result_id": own["id"], "penalty": penalty, "bad_scenarios": 2, "miss_probability": 1.0, "expected": 27.0,
    });
    assert_eq!(ranking[3], last);
}

fn a_ranking_follows_the_newest_objective_unless_told_another(server: &Server) {
    let instance = case("job-shop-unequal-probabilities")["instance"].take();
    let jobs = ["makespan", "weighted_tardiness"]
        .map(|objective| server.solve(&json!({"instance": instance, "model": {"objective": objective}})));
    for (query, job) in [("&objective=makespan", &jobs[0]), ("", &jobs[1])] {
        let ranking = server.get(&format!("/v1/instances/{}/ranking?threshold=1e6{query}", text(&job["instance_id"])));
        let ranking = ranking.json(200);
        assert_eq!(ranking["objective"], job["result"]["model"]["objective"]);
        assert_eq!(column(ranking["items"].as_array().unwrap(), "penalty"), json!([0.0, 0.0]));
        assert_close(&ranking["items"][0]["expected"], &job["result"]["value"], &ranking);
    }
}

fn a_ranking_takes_weights_and_names_them(server: &Server) {
    let instance = json!({"machines": 1, "jobs": [{"duration": 3, "due": 4}, {"duration": 4, "due": 4}]});
    let weights = json!({"makespan": 0.5, "late_jobs": 10.0});
    let job = server.solve(&json!({"instance": instance, "model": {"objective": weights}}));
    assert_eq!(job["result"]["cost_parts"]["late_jobs"], 1.0);
    let rank = |query| server.get(&format!("/v1/instances/{}/ranking?threshold=1{query}", text(&job["instance_id"])));
    for (query, weights, cost) in [("", weights, 13.5), ("&weights=late_jobs=2", json!({"late_jobs": 2.0}), 2.0)] {
        let ranking = rank(query).json(200);
        assert_eq!((&ranking["objective"], &ranking["weights"]), (&json!("weighted_sum"), &weights));
        assert_eq!(ranking["items"][0]["expected"], cost);
    }
    rank("&weights=late_jobs=-1").problem(400, "from 0 to");
    rank("&objective=makespan&weights=late_jobs=1").problem(400, "weighted_sum");
}

fn a_table_is_stored_given_a_history_solved_and_downloaded(server: &Server) {
    let post = |query: &str, table: &str| server.send(reqwest::Method::POST, &format!("/v1/instances?{query}"), table);
    let table = "Job;Dauer;Kunde\n=1+1;1,250;Nord\n";
    post("machines=2", table).problem(422, "row 2, column B");
    let planned = post("machines=2&decimal=comma", table).json(201);
    assert!(text(&planned["warnings"][0]).contains("Kunde"));
    let seen = post(&format!("actuals_for={}", text(&planned["id"])), "job,actual\n=1+1,2\n=1+1,2\n=1+1,2\n").json(201);
    let result = server.solve(&json!({"instance_id": seen["id"]}))["result"].take();
    assert_eq!(result["value"], 2.0);

    let download = |ending| server.get(&format!("/v1/results/{}/schedule.{ending}", text(&result["id"])));
    assert!(download("csv").text.contains("\"'=1+1\",1,\"M1\",0,2,"), "{}", download("csv").text);
    assert!(
        download("xlsx").text.starts_with("PK") && download("xlsx").header("content-disposition").ends_with(".xlsx\"")
    );
}
