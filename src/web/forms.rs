//! Forms that `actions.js` posts: their fields, how those are read, and what follows.

use axum::Json;
use maud::{Markup, html};
use serde::Serialize;
use serde_json::Value;
use uuid::Uuid;

use crate::figures::{read_when, when};
use crate::formats::{Fault, Faults, quoted};
use crate::http::{Problem, Result};
use crate::model::Instance;
use crate::store::Admission;

/// The page to go on to, and what it is to say first.
#[derive(Default, Serialize)]
pub struct Next {
    pub go: String,
    pub notes: Vec<String>,
    pub undo: Option<Undo>,
}

/// What to post, and where, to take an action back.
#[derive(Serialize)]
pub struct Undo {
    pub path: String,
    pub fields: Value,
}

impl Next {
    pub fn to(go: String) -> Json<Self> {
        Json(Self { go, ..Self::default() })
    }

    pub fn saying(go: String, note: &str) -> Json<Self> {
        Json(Self { go, notes: vec![note.into()], undo: None })
    }

    /// The page of a new run, which goes on to its outcome.
    pub fn to_run(admission: Admission) -> Result<Json<Self>> {
        let id: Uuid = match admission {
            Admission::Queued(job) => job.id,
            Admission::Repeated(id) | Admission::KeyTaken(id) => id,
            Admission::QueueFull => return Err(Problem::queue_full("Too many runs are waiting. Try again later.")),
        };
        Ok(Self::to(format!("/jobs/{id}#open")))
    }
}

/// The page marks the field that this names.
pub fn bad_field(name: &str, detail: impl Into<String>) -> Problem {
    Faults(vec![Fault { pointer: name.into(), code: "bad_field".into(), detail: detail.into() }]).into()
}

/// A posted form. All its values are text.
pub struct Fields<'a>(pub &'a Value);

impl Fields<'_> {
    /// `None` if it is empty.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.0[name].as_str().map(str::trim).filter(|text| !text.is_empty())
    }

    /// An id is taken to the letter.
    pub fn id(&self, name: &str) -> Result<&str> {
        self.0[name].as_str().filter(|id| !id.trim().is_empty()).ok_or_else(|| bad_field(name, "Fill this in."))
    }

    /// For a choice whose values are JSON.
    pub fn json(&self, name: &str) -> Result<Value> {
        serde_json::from_str(self.id(name)?).map_err(|_| bad_field(name, "Choose one from the list."))
    }

    pub fn uuid(&self, name: &str) -> Result<Uuid> {
        self.id(name)?.parse().map_err(|_| bad_field(name, "Load the page again."))
    }

    pub fn number(&self, name: &str) -> Result<Option<f64>> {
        let read = |text: &str| {
            let number = text.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0);
            number.ok_or_else(|| bad_field(name, format!("{} is no amount; give one such as 25 or 1.5.", quoted(text))))
        };
        self.text(name).map(read).transpose()
    }

    /// A date alone is its start, or with `is_end` its end.
    pub fn time(&self, name: &str, instance: &Instance, is_end: bool) -> Result<Option<f64>> {
        let example = || when(instance, instance.now.unwrap_or(0.0));
        let unread = |text| bad_field(name, format!("{} is no time; write it as {}.", quoted(text), example()));
        self.text(name).map(|text| read_when(instance, text, is_end).ok_or_else(|| unread(text))).transpose()
    }

    pub fn needed_time(&self, name: &str, instance: &Instance, is_end: bool) -> Result<f64> {
        self.time(name, instance, is_end)?.ok_or_else(|| bad_field(name, "Give a time."))
    }
}

/// A form with one button.
pub fn action(path: &str, fields: &[(&str, &str)], button: Markup) -> Markup {
    html! {
        form.action data-post=(path) {
            @for (name, value) in fields { input type="hidden" name=(name) value=(value); }
            (button)
            .answer {}
        }
    }
}

pub fn field(label: &str, name: &str, value: &str, hint: &str) -> Markup {
    html! { label.field { span { (label) } input name=(name) value=(value) autocomplete="off"; @if !hint.is_empty() { small.faint { (hint) } } } }
}

/// `choices` are values with their labels.
pub fn choice<V: AsRef<str>, L: AsRef<str>>(
    label: &str,
    name: &str,
    choices: impl IntoIterator<Item = (V, L)>,
) -> Markup {
    html! {
        label.field { span { (label) } select name=(name) { @for (value, label) in choices { option value=(value.as_ref()) { (label.as_ref()) } } } }
    }
}
