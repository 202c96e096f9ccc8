//! Reads the files that a command names, and traces faults back to them.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use serde_json::Value;

use super::flags::RequestFlags;
use super::{memory, output};
use crate::formats::{
    Fault, Faults, ImportOptions, Imported, Input, LIMITS, Linked, Links, ScheduleTable, Upload, as_json, import,
    parse_json,
};

/// What a file holds, as JSON.
pub struct Source {
    pub name: String,
    pub value: Value,
    /// What was left out or assumed in reading it.
    warnings: Vec<String>,
    /// Gives the row behind a pointer, if the file is a table.
    rows: Rows,
}

type Rows = Box<dyn Fn(&str) -> Option<String>>;

/// How to read the file that holds the instance.
#[derive(clap::Args)]
pub struct InputArgs {
    #[command(flatten)]
    options: ImportOptions,
    /// A table of past bookings, to take the uncertainty from
    #[arg(long, value_name = "FILE", help_heading = "Reading files")]
    actuals: Option<PathBuf>,
}

/// A request that is put together from files and flags.
pub struct Assembly {
    pub request: Value,
    pub warnings: Vec<String>,
    /// A later part lies within an earlier one.
    parts: Vec<Part>,
}

/// Where a part of the request came from.
struct Part {
    in_request: &'static str,
    file: String,
    in_file: &'static str,
    rows: Rows,
}

fn read_file(path: &Path) -> anyhow::Result<Upload> {
    let (name, bytes) = if path == "-" {
        let mut bytes = Vec::new();
        ("standard input".into(), std::io::stdin().read_to_end(&mut bytes).map(|_| bytes))
    } else {
        (path.display().to_string(), std::fs::read(path))
    };
    let bytes = bytes.with_context(|| format!("cannot read {name}"))?;
    Ok(Upload { name, bytes })
}

fn unreadable(name: &str) -> impl Fn(Faults) -> anyhow::Error {
    move |faults| anyhow!("cannot read {name}\n  {}", faults.to_string().replace('\n', "\n  "))
}

fn parse(name: &str, json: &str) -> anyhow::Result<Value> {
    parse_json(json.as_bytes()).with_context(|| format!("{name} is not valid JSON"))
}

pub fn read_json(path: &Path) -> anyhow::Result<Value> {
    let Upload { name, bytes } = read_file(path)?;
    parse(&name, &as_json(&bytes).with_context(|| format!("{name} is not JSON"))?)
}

impl Source {
    /// A request, an instance in any format, or several tables. It prints what past bookings have taught it.
    pub fn open(paths: &[PathBuf], InputArgs { options, actuals }: &InputArgs) -> anyhow::Result<Self> {
        let read_all = |paths: &[PathBuf]| paths.iter().map(|path| read_file(path)).collect::<anyhow::Result<Vec<_>>>();
        let (files, actuals) = (read_all(paths)?, read_all(actuals.as_slice())?);
        let name = if let [only] = &files[..] { only.name.clone() } else { "the tables".into() };
        let imported = import(Input::Files(&files), &actuals, options, &LIMITS, |json| parse(&name, json));
        let Imported { mut draft, request, learned } =
            imported.map_err(|error| error.downcast().map_or_else(|other| other, unreadable(&name)))?;
        learned.iter().for_each(output::note);
        let mut value = draft.document.take();
        if let Some(mut request) = request {
            request["instance"] = value;
            value = request;
        }
        let warnings = std::mem::take(&mut draft.warnings);
        Ok(Self { name, value, warnings, rows: Box::new(move |pointer| draft.place_of(pointer)) })
    }

    /// JSON, or a table with a row for each operation of `instance`.
    pub fn open_schedule(path: &Path, instance: &Value) -> anyhow::Result<Self> {
        let (file, warnings) = (read_file(path)?, Vec::new());
        let name = file.name.clone();
        if let Some(json) = as_json(&file.bytes) {
            return Ok(Self { value: parse(&name, &json)?, name, warnings, rows: Box::new(|_| None) });
        }
        let mut table = ScheduleTable::read(&[file], instance, &LIMITS).map_err(unreadable(&name))?;
        let value = std::mem::take(&mut table.rows).into();
        Ok(Self { name, value, warnings, rows: Box::new(move |pointer| table.place_of(pointer)) })
    }
}

impl Assembly {
    /// From a request, or from a bare instance.
    pub fn new(source: Source) -> anyhow::Result<Self> {
        let Source { name, value, warnings, rows } = source;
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
        Ok(Self { request, warnings, parts: vec![Part { in_request, file: name, in_file: "", rows }] })
    }

    /// Takes the value at `in_file` of another file as the request's `schedule`.
    /// `in_request` is the pointer to `schedule` or to `policy`.
    pub fn set_plan(&mut self, source: Source, in_request: &'static str, in_file: &'static str) {
        ["/schedule", "/policy"].into_iter().for_each(|plan| _ = self.request.pointer_mut(plan).map(Value::take));
        self.request[&in_request[1..]] = source.value.pointer(in_file).cloned().unwrap_or_default();
        self.parts.push(Part { in_request, file: source.name, in_file, rows: source.rows });
    }

    pub fn read<T>(
        mut self,
        flags: &RequestFlags,
        read: impl Fn(&Value, &Linked) -> Result<T, Faults>,
    ) -> anyhow::Result<T> {
        flags.apply(&mut self.request);
        let linked = Linked { warnings: self.warnings.clone(), ..Linked::default() };
        let outcome = read(&self.request, &linked).map_err(|Faults(faults)| {
            output::warn(&self.warnings);
            let lines: Vec<_> = faults.into_iter().map(|fault| self.trace(fault, flags)).collect();
            anyhow!("the request is not valid\n  {}", lines.join("\n  "))
        });
        memory::release(self.request);
        outcome
    }

    /// A fault, with its place in the user's terms.
    fn trace(&self, fault: Fault, flags: &RequestFlags) -> String {
        if let Some(flag) = flags.at(&fault.pointer) {
            return format!("{flag}: {}", fault.detail);
        }
        match self.parts.iter().rev().find_map(|part| Some((part, fault.pointer.strip_prefix(part.in_request)?))) {
            Some((part, rest)) => {
                let pointer = format!("{}{rest}", part.in_file);
                format!(
                    "{}: {}",
                    part.file,
                    (part.rows)(&pointer).map_or_else(
                        || Fault { pointer, ..fault.clone() }.to_string(),
                        |row| format!("{row}: {}", fault.detail)
                    )
                )
            }
            None => fault.to_string(),
        }
    }
}
