//! Reads objects and lists.

use super::form::{Form, Span};
use super::node::Node;
use super::wording::{one_of, quoted};
use crate::formats::limits::over;

impl Node<'_> {
    /// Holds an object's keys against its form. `None` only if it is no object.
    pub fn object(&self, form: &Form) -> Option<()> {
        let names = || form.fields.iter().map(|field| field.name).collect::<Vec<_>>();
        let Some(object) = self.value.as_object() else {
            return self.refuse_value("wrong_type", format_args!("an object with fields such as {}", one_of(&names())));
        };
        for key in object.keys().filter(|key| !form.echoed.contains(&key.as_str())) {
            if form.fields.iter().all(|field| field.name != key) {
                let cause = format!("there is no field {} here", quoted(key));
                self.field(key).refuse_name::<()>("unknown_field", cause, key, &names());
            }
        }
        Some(())
    }

    pub fn require<'b>(&'b self, key: &'b str, remedy: &str) -> Option<Node<'b>> {
        self.get(key).or_else(|| self.field(key).refuse("missing_field", format_args!("`{key}` is missing; {remedy}")))
    }

    /// The number in a field that must be there.
    pub fn needed(&self, key: &str, span: Span) -> Option<f64> {
        match self.get(key) {
            Some(field) => field.number(span),
            None => self.require(key, &format!("give {span}")).and(None),
        }
    }

    /// Whether the object has both of two fields that exclude each other, which is a fault.
    pub fn has_both(&self, first: &str, second: &str) -> bool {
        let clash = self.get(first).and(self.get(second));
        let detail = format_args!("`{first}` and `{second}` exclude each other; remove one");
        clash.inspect(|field| field.fault("conflicting_fields", detail)).is_some()
    }

    /// The length of a list of one to `most` items, each of which is a `noun`.
    pub fn list(&self, noun: &str, most: usize) -> Option<usize> {
        match self.value.as_array().map(Vec::len) {
            None => self.refuse_value("wrong_type", format_args!("a list of {noun}s")),
            Some(0) => self.refuse("empty_list", format_args!("{} is empty; add at least one {noun}", self.name())),
            Some(count) => self.at_most(count, most, noun),
        }
    }

    /// The items of a list that may be empty or absent.
    pub fn optional_items(&self, noun: &str, most: usize) -> impl Iterator<Item = Node<'_>> {
        let is_empty = self.value.is_null() || self.value.as_array().is_some_and(Vec::is_empty);
        self.items().take(if is_empty { 0 } else { self.list(noun, most).unwrap_or(0) })
    }

    pub fn at_most(&self, count: usize, most: usize, noun: &str) -> Option<usize> {
        if count <= most { Some(count) } else { self.refuse("too_large", over(count, most, &format!("{noun}s"))?) }
    }
}
