//! Holds the OpenAPI schemas, as published, against what the readers do.

use serde_json::{Map, Value, json};
use utoipa::ToSchema;

use super::{evaluations, read, request, with};
use crate::formats::{EvaluationRequestSchema, Faults, SolveRequestSchema};

struct Probe {
    components: Map<String, Value>,
    valid: Value,
    read: fn(&Value) -> Option<Faults>,
    visited: Vec<String>,
}

impl Probe {
    /// Tries every field of every schema that the body `T` refers to. A `policy` takes the place of a `schedule`.
    fn run<T: ToSchema>(valid: Value, policy: Option<Value>, read: fn(&Value) -> Option<Faults>) {
        let mut schemas = vec![(T::name().into_owned(), T::schema())];
        T::schemas(&mut schemas);
        let components = schemas.into_iter().map(|(name, schema)| (name, json!(schema))).collect();
        let mut probe = Self { components, valid, read, visited: Vec::new() };
        probe.object(&T::name(), "");
        if let Some(policy) = policy {
            probe.valid = with(with(probe.valid, "/schedule", Value::Null), "/policy", policy);
            probe.object("PolicyRequest", "/policy");
        }
        let unvisited: Vec<_> = probe.components.keys().filter(|name| !probe.visited.contains(name)).collect();
        assert!(unvisited.is_empty(), "the valid request has no {unvisited:?}");
    }

    /// The code of the fault at `pointer` when `value` stands there.
    fn code(&self, pointer: &str, value: Value) -> Option<String> {
        let faults = (self.read)(&with(self.valid.clone(), pointer, value))?;
        faults.0.into_iter().find(|fault| fault.pointer == pointer).map(|fault| fault.code)
    }

    fn object(&mut self, name: &str, pointer: &str) {
        self.visited.push(name.into());
        let schema = self.components[name].clone();
        assert_eq!(schema["additionalProperties"], false);
        assert_eq!(self.code(&format!("{pointer}/other"), json!(1)).unwrap(), "unknown_field");
        for (key, field) in schema["properties"].as_object().unwrap() {
            let pointer = format!("{pointer}/{key}");
            let takes_anything = ["type", "anyOf", "$ref"].iter().all(|keyword| field.get(keyword).is_none());
            let code = self.code(&pointer, if key == "outside" { json!(0.5) } else { json!(true) });
            // A previous plan's starts are read if they are there.
            assert!(
                code.is_none() == takes_anything || pointer.starts_with("/replan/previous_schedule/0/start"),
                "{pointer} is not read as its schema says"
            );
            assert_ne!(code.as_deref(), Some("unknown_field"), "{pointer}");
            if schema["required"].as_array().is_some_and(|required| required.contains(&json!(key))) {
                assert_eq!(self.code(&pointer, Value::Null).unwrap(), "missing_field", "{pointer}");
            }
            self.value(field, &pointer);
        }
    }

    fn value(&mut self, schema: &Value, pointer: &str) {
        for spelling in schema["anyOf"].as_array().into_iter().flatten() {
            self.value(spelling, pointer);
        }
        for (keyword, outwards) in [("minimum", -1.0), ("maximum", 1.0)] {
            if let Some(edge) = schema[keyword].as_f64() {
                assert_ne!(self.code(pointer, schema[keyword].clone()).as_deref(), Some("out_of_range"), "{pointer}");
                assert!(self.code(pointer, json!(edge + outwards * edge.abs().max(1.0))).is_some(), "{pointer}");
            }
        }
        match (self.valid.pointer(pointer), schema["$ref"].as_str()) {
            (Some(Value::Object(_)), Some(reference)) => self.object(reference.rsplit('/').next().unwrap(), pointer),
            (Some(Value::Array(items)), _) => {
                (0..items.len().min(2)).for_each(|index| self.value(&schema["items"], &format!("{pointer}/{index}")));
            }
            _ => {}
        }
    }
}

/// Adds the forms that the plain request has none of.
fn with_every_form(request: Value) -> Value {
    let extras = [
        ("/model", json!({"objective": "weighted_sum", "weights": {"makespan": 1}, "risk": {}, "sampling": {}})),
        ("/instance/shared_variation", json!({"job": 0.1})),
        ("/instance/start", json!("2027-03-01T00:00:00Z")),
        ("/instance/time_unit", json!("hours")),
        ("/instance/machines/1/setups", json!({"times": [{"from": "red", "to": "white", "duration": 1}]})),
        ("/instance/machines/1/unavailable", json!([{"start": 0, "end": 1}])),
        ("/instance/machines/1/shifts", json!({"time_zone": "UTC", "hours": [{"start": "06:00", "end": "14:00"}]})),
        ("/instance/resources", json!([{"id": "crew", "capacity": 1000}])),
        ("/instance/parts", json!([{"id": "pin", "operations": [{"machine": "saw", "duration": 1}]}])),
        (
            "/instance/jobs/1/operations/0",
            json!({"options": [{"machine": "mill"}], "duration": 4, "needs": [{"resource": "crew"}]}),
        ),
        ("/instance/jobs/0/operations/1/after", json!([{"operation": 1}])),
        (
            "/instance/state",
            json!({
                "now": 1e12,
                "finished": [{"job": "C", "start": 0, "end": 1}],
                "running": [{"job": "B", "operation": 1, "start": 0, "resources": [{"resource": "crew"}]}],
                "interrupted": [{"job": "A", "operation": 1, "remaining": 1}],
                "pinned": [{"job": "A", "operation": 2}],
                "machines": [{"machine": "saw"}],
            }),
        ),
        ("/instance/machines/1/breakdowns", json!({"mtbf": 100, "repair": 5})),
        ("/instance/jobs/0/operations/0/duration", json!({"min": 0, "max": 1e12})),
    ];
    extras.into_iter().fold(request, |request, (pointer, value)| with(request, pointer, value))
}

#[test]
fn a_solve_request_is_read_as_its_schema_says() {
    Probe::run::<SolveRequestSchema>(
        with(with_every_form(request()), "/replan", json!({"previous_schedule": [{"job": "C", "machine": "saw"}]})),
        None,
        |request| read(request).err(),
    );
}

#[test]
fn an_evaluation_request_is_read_as_its_schema_says() {
    let option = json!({"machine": "saw", "duration": 1});
    let policy = json!({
        "rates": {"slack": 0, "wait": 0, "slowness": 0, "batch": 0, "look_ahead": 0, "detour": 0},
        "machines": [{"machine": "saw", "setup_rate": 0}],
        "operations": [{"job": "A", "operation": 1, "priority": 0, "urgent_from": 0, "duration": 1, "options": [option], "frozen": {"rank": 0}}],
    });
    Probe::run::<EvaluationRequestSchema>(with_every_form(evaluations::evaluation()), Some(policy), |request| {
        evaluations::read(request).err()
    });
}
