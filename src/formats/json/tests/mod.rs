mod evaluations;
mod instances;
mod objectives;
mod parsing;
mod plants;
mod policies;
mod requests;
mod schemas;
mod uncertainty;

use serde_json::{Value, json};

pub use self::plants::{Draws, Size};
use super::{Linked, SolveRequest};
use crate::formats::Faults;

/// A valid request with one of everything.
fn request() -> Value {
    json!({
        "instance": {
            "machines": ["saw", {"id": "mill"}],
            "scenarios": [{"id": "usual", "probability": 0.7}, {"id": "worn", "probability": 0.3}],
            "jobs": [
                {
                    "id": "A",
                    "operations": [{"machine": "saw", "duration": 12}, {"machine": "mill", "duration": [10, 17.5]}],
                },
                {
                    "id": "B",
                    "operations": [{"machine": "mill", "duration": [4, 5]}, {"machine": "saw", "duration": [1, 2]}],
                },
                {"id": "C", "operations": [{"machine": "saw", "duration": 3}]},
            ],
        },
        "model": {"risk": {}},
        "solver": {},
    })
}

/// `document` with `value` at `pointer`, whose parent exists.
fn with(mut document: Value, pointer: &str, value: Value) -> Value {
    let (parent, key) = pointer.rsplit_once('/').unwrap();
    match document.pointer_mut(parent).unwrap() {
        Value::Array(items) => items[key.parse::<usize>().unwrap()] = value,
        object => object[key] = value,
    }
    document
}

fn read(request: &Value) -> Result<SolveRequest, Faults> {
    SolveRequest::read(request, &Linked::default())
}

fn places(faults: &Faults) -> Vec<(&str, &str)> {
    faults.0.iter().map(|fault| (&*fault.pointer, &*fault.code)).collect()
}

#[track_caller]
fn assert_sole_fault(faults: &Faults, pointer: &str, code: &str, words: &str) {
    assert_eq!(places(faults), [(pointer, code)], "{faults}");
    assert!(faults.0[0].detail.contains(words), "{faults}");
}

/// Setting `value` at `pointer` of the valid request is one fault, at that place.
#[track_caller]
fn assert_refused(pointer: &str, value: Value, code: &str, words: &str) {
    assert_sole_fault(&read(&with(request(), pointer, value)).unwrap_err(), pointer, code, words);
}
