//! Reads the files that a command names, and traces faults back to them.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, anyhow, ensure};
use serde_json::Value;

use super::flags::RequestFlags;
use crate::formats::{Fault, Faults, Links, parse_json};

/// A JSON file, or standard input.
pub struct Source {
    pub name: String,
    pub value: Value,
}

/// A request that is put together from files and flags.
pub struct Assembly {
    pub request: Value,
    /// A later part lies within an earlier one.
    parts: Vec<Part>,
}

/// Where a part of the request came from.
struct Part {
    in_request: &'static str,
    file: String,
    in_file: &'static str,
}

impl Source {
    pub fn open(path: &Path) -> anyhow::Result<Self> {
        let (name, bytes) = if path == "-" {
            let mut bytes = Vec::new();
            ("standard input".into(), std::io::stdin().read_to_end(&mut bytes).map(|_| bytes))
        } else {
            (path.display().to_string(), std::fs::read(path))
        };
        let bytes = bytes.with_context(|| format!("cannot read {name}"))?;
        let value = parse_json(&bytes).with_context(|| format!("{name} is not valid JSON"))?;
        Ok(Self { name, value })
    }
}

impl Assembly {
    /// From a request, or from a bare instance.
    pub fn new(source: Source) -> anyhow::Result<Self> {
        let Source { name, value } = source;
        ensure!(value.is_object(), "{name} holds no JSON object; give a request or an instance");
        let Links { instance_id, start_from } = Links::of(&value);
        ensure!(instance_id.is_none(), "{name}: `instance_id` needs the service; put the `instance` itself there");
        ensure!(
            start_from.is_none(),
            "{name}: `start_from` and `previous_result` need the service; use `replan.previous_schedule`"
        );
        let is_request = ["instance", "instance_id", "model", "solver"].iter().any(|key| value.get(key).is_some());
        let (request, in_request) =
            if is_request { (value, "") } else { (Value::from_iter([("instance", value)]), "/instance") };
        Ok(Self { request, parts: vec![Part { in_request, file: name, in_file: "" }] })
    }

    /// Takes the value at `in_file` of another file as the request's `schedule`.
    pub fn set_schedule(&mut self, source: &Source, in_file: &'static str) {
        self.request["schedule"] = source.value.pointer(in_file).cloned().unwrap_or_default();
        self.parts.push(Part { in_request: "/schedule", file: source.name.clone(), in_file });
    }

    pub fn read<T>(mut self, flags: &RequestFlags, read: impl Fn(&Value) -> Result<T, Faults>) -> anyhow::Result<T> {
        flags.apply(&mut self.request);
        read(&self.request).map_err(|Faults(faults)| {
            let lines: Vec<_> = faults.into_iter().map(|fault| self.trace(fault, flags)).collect();
            anyhow!("the request is not valid\n  {}", lines.join("\n  "))
        })
    }

    /// A fault, with its place in the user's terms.
    fn trace(&self, fault: Fault, flags: &RequestFlags) -> String {
        if let Some(flag) = flags.at(&fault.pointer) {
            return format!("{flag}: {}", fault.detail);
        }
        match self.parts.iter().rev().find_map(|part| Some((part, fault.pointer.strip_prefix(part.in_request)?))) {
            Some((part, rest)) => {
                let pointer = format!("{}{rest}", part.in_file);
                format!("{}: {}", part.file, Fault { pointer, ..fault })
            }
            None => fault.to_string(),
        }
    }
}
