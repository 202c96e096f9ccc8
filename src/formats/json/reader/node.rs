//! A value that knows where it stands in its document, and where to note faults.

use std::cell::{Cell, RefCell};
use std::fmt::Display;

use serde_json::Value;

use super::wording::{nearest, one_of, shown};
use crate::formats::fault::{Fault, Faults};
use crate::formats::limits::{LIMITS, Limits};

/// Pointers are built only for faults, so that a list of a million durations costs no allocation to walk.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub value: &'a Value,
    place: Place<'a>,
    /// The job, operation or machine that faults here are about.
    subject: &'a str,
    report: &'a Report,
    /// On the sizes that an operator can lower.
    pub limits: &'a Limits,
}

#[derive(Clone, Copy)]
enum Place<'a> {
    Root,
    Field(&'a Node<'a>, &'a str),
    Item(&'a Node<'a>, usize),
}

#[derive(Default)]
struct Report {
    listed: RefCell<Vec<Fault>>,
    count: Cell<usize>,
    warnings: RefCell<Vec<String>>,
    warning_count: Cell<usize>,
}

/// What `read` makes of a document, unless it notes a fault.
pub fn read_document<T>(value: &Value, limits: &Limits, read: impl FnOnce(Node) -> Option<T>) -> Result<T, Faults> {
    let report = Report::default();
    let read = read(Node { value, place: Place::Root, subject: "", report: &report, limits });
    let mut faults = report.listed.into_inner();
    let unlisted = report.count.get() - faults.len();
    if unlisted > 0 {
        let detail = format!("and {unlisted} more; mend those above to see them");
        faults.push(Fault { pointer: String::new(), code: "more_faults".into(), detail });
    }
    read.filter(|_| faults.is_empty()).ok_or(Faults(faults))
}

impl Node<'_> {
    /// The field `key`, which is null if it is absent.
    pub fn field<'b>(&'b self, key: &'b str) -> Node<'b> {
        Node { value: &self.value[key], place: Place::Field(self, key), ..*self }
    }

    /// The field `key`, unless it is absent or null.
    pub fn get<'b>(&'b self, key: &'b str) -> Option<Node<'b>> {
        Some(self.field(key)).filter(|field| !field.value.is_null())
    }

    pub fn item(&self, index: usize) -> Node<'_> {
        Node { value: &self.value[index], place: Place::Item(self, index), ..*self }
    }

    /// The items of a list. Anything else has none.
    pub fn items(&self) -> impl ExactSizeIterator<Item = Node<'_>> {
        (0..self.value.as_array().map_or(0, Vec::len)).map(|index| self.item(index))
    }

    pub fn about<'b>(&'b self, subject: &'b str) -> Node<'b> {
        Node { subject, ..*self }
    }

    pub fn fault(&self, code: &str, detail: impl Display) {
        self.fault_below("", code, detail);
    }

    /// Notes a fault at a pointer that starts from this value.
    pub fn fault_below(&self, pointer: &str, code: &str, detail: impl Display) {
        if self.lists_faults() {
            let (pointer, detail) = (self.pointer() + pointer, self.about_subject(detail));
            self.report.listed.borrow_mut().push(Fault { pointer, code: code.into(), detail });
        }
        self.report.count.update(|count| count + 1);
    }

    /// Notes what is valid, but may not do what its writer meant.
    pub fn warn(&self, detail: impl Display) {
        if self.report.warning_count.replace(self.report.warning_count.get() + 1) < LIMITS.warnings {
            self.report.warnings.borrow_mut().push(self.about_subject(detail));
        }
    }

    /// The warnings of the whole document since the last call.
    pub fn take_warnings(&self) -> Vec<String> {
        let mut warnings = self.report.warnings.take();
        let unlisted = self.report.warning_count.take() - warnings.len();
        warnings.extend((unlisted > 0).then(|| format!("and {unlisted} more; mend those above to see them")));
        warnings
    }

    fn about_subject(&self, detail: impl Display) -> String {
        match self.subject {
            "" => detail.to_string(),
            subject => format!("{subject}: {detail}"),
        }
    }

    pub fn refuse<T>(&self, code: &str, detail: impl Display) -> Option<T> {
        self.fault(code, detail);
        None
    }

    /// Refuses the value by quoting it, and says what to use instead.
    pub fn refuse_value<T>(&self, code: &str, wanted: impl Display) -> Option<T> {
        let detail = std::fmt::from_fn(|out| write!(out, "{} is {}; use {wanted}", self.name(), shown(self.value)));
        self.refuse(code, detail)
    }

    /// Refuses a name that is not among `known`, and suggests the nearest or else lists them.
    pub fn refuse_name<T>(&self, code: &str, cause: impl Display, name: &str, known: &[impl AsRef<str>]) -> Option<T> {
        let detail = std::fmt::from_fn(|out| match nearest(name, known) {
            Some(nearest) => write!(out, "{cause}; did you mean {nearest:?}?"),
            None if known.is_empty() => write!(out, "{cause}; remove it"),
            None => write!(out, "{cause}; use {}", one_of(known)),
        });
        self.refuse(code, detail)
    }

    /// What `read` answers, unless it notes a fault. Inside, a default may stand in for a faulty value.
    pub fn faultless<T>(&self, read: impl FnOnce() -> Option<T>) -> Option<T> {
        let before = self.report.count.get();
        read().filter(|_| self.report.count.get() == before)
    }

    /// How a message refers to this value.
    pub fn name(&self) -> String {
        match self.place {
            Place::Root => "the document".into(),
            Place::Field(_, key) => format!("`{key}`"),
            Place::Item(list, index) => format!("entry {} of {}", index + 1, list.name()),
        }
    }

    fn lists_faults(&self) -> bool {
        self.report.count.get() < LIMITS.faults
    }

    fn pointer(&self) -> String {
        match self.place {
            Place::Root => String::new(),
            Place::Field(object, key) => format!("{}/{}", object.pointer(), key.replace('~', "~0").replace('/', "~1")),
            Place::Item(list, index) => format!("{}/{index}", list.pointer()),
        }
    }
}
