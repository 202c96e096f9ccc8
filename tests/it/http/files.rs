//! A plant's tables and exported schedules over HTTP.

use reqwest::Method;
use serde_json::json;

use super::samples::text;
use super::server::{Answer, Server};

crate::database::on_both_databases!(crate::http::server::with_server:
    a_workbook_and_its_history_come_as_a_form_and_its_warnings_stay_with_it,
    the_template_is_solved_and_its_exported_schedule_evaluated,
);

pub const WEEK: &[u8] = include_bytes!("../../../examples/week.xlsx");
pub const WEEK_OPTIONS: &str = "start=2027-03-01T06:00&time_zone=Europe/Berlin";

/// Each part has its field, and a file's name unless that is empty.
fn post_form(server: &Server, path: &str, parts: &[(&str, &str, &[u8])]) -> Answer {
    let mut body = Vec::new();
    for (field, file, bytes) in parts {
        let file = if file.is_empty() { String::new() } else { format!("; filename=\"{file}\"") };
        let head = format!("--cut\r\nContent-Disposition: form-data; name=\"{field}\"{file}\r\n\r\n");
        body.extend([head.as_bytes(), bytes, b"\r\n"].concat());
    }
    body.extend(b"--cut--\r\n");
    server.send_with(Method::POST, path, &[("content-type", "multipart/form-data; boundary=cut")], body)
}

fn download(server: &Server, path: &str) -> Vec<u8> {
    server.client.get(format!("{}{path}", server.url)).send().unwrap().bytes().unwrap().into()
}

fn a_workbook_and_its_history_come_as_a_form_and_its_warnings_stay_with_it(server: &Server) {
    let (path, history) = (format!("/v1/instances?{WEEK_OPTIONS}"), include_bytes!("../../../examples/history.csv"));
    let plain = server.send_with(Method::POST, &path, &[], WEEK).json(201);
    assert_eq!(plain["summary"], json!({"jobs": 40, "machines": 8, "operations": 167, "scenarios": 1}));
    assert_eq!(plain["tables"][0]["columns"][5], json!({"header": "Run per piece (min)", "role": "per_piece"}));
    let learnt = post_form(server, &path, &[("file", "week.xlsx", WEEK), ("actuals", "past.csv", history)]).json(201);
    assert_eq!(learnt["learned"]["bookings"], 2000);
    let later = format!("/v1/instances?actuals_for={}", text(&plain["id"]));
    assert_eq!(server.send_with(Method::POST, &later, &[], &history[..]).json(200)["id"], learnt["id"]);

    let model = json!({"sampling": {"scenarios": 8, "validation": 30}});
    let job = server.solve(&json!({"instance_id": learnt["id"], "model": model, "solver": {"iterations": 50}}));
    let evaluation = json!({"instance_id": learnt["id"], "model": model, "schedule": job["result"]["schedule"]});
    for answer in [
        server.get(&format!("/v1/instances/{}", text(&learnt["id"]))).json(200),
        server.get(&format!("/v1/results/{}", text(&job["result"]["id"]))).json(200),
        server.post("/v1/evaluations", &evaluation).json(201),
        job,
    ] {
        assert!(answer["warnings"].to_string().contains("priority 1 is read as the most urgent"));
    }

    let tables =
        [("a", "orders.csv", &b"Order,Part\nA,hub\n"[..]), ("b", "steps.csv", b"Part,Machine,Duration\nhubs,saw,1\n")];
    post_form(server, "/v1/instances", &tables).problem(422, "file \"orders.csv\", row 2");
    post_form(server, "/v1/instances", &[("start", "", b"2027-03-01")]).problem(400, "query string");
}

fn the_template_is_solved_and_its_exported_schedule_evaluated(server: &Server) {
    let instance =
        server.send_with(Method::POST, "/v1/instances", &[], download(server, "/v1/template.xlsx")).json(201);
    let mut request = json!({"instance_id": instance["id"], "model": {"objective": "weighted_completion"}});
    request["solver"] = json!({"iterations": 200});
    let result = server.solve(&request)["result"].take();
    for ending in ["csv", "xlsx"] {
        let (id, request) = (text(&result["id"]), request.to_string());
        let table = download(server, &format!("/v1/results/{id}/schedule.{ending}"));
        let in_form =
            post_form(server, "/v1/evaluations", &[("request", "", request.as_bytes()), ("schedule", "plan", &table)]);
        let alone = server.send_with(Method::POST, &format!("/v1/evaluations?result_id={id}"), &[], table.clone());
        assert_eq!([&in_form.json(201)["value"], &alone.json(201)["value"]], [&result["value"]; 2]);
        server.send_with(Method::POST, "/v1/evaluations", &[], table).problem(400, "`result_id`");
    }
    let path = format!("/v1/evaluations?instance_id={}", text(&instance["id"]));
    assert!(
        server
            .send(Method::POST, &path, "job,operation,machine\nWO-9,10,Saw\n")
            .json(422)
            .to_string()
            .contains("row 2: ")
    );
}
