//! The names by which tables refer to one another's rows.

use std::collections::{BTreeSet, HashMap};

use unicode_normalization::UnicodeNormalization;

use super::draft::some_of;
use crate::formats::json::{closest, quoted};

/// Names that differ only in letter case, Unicode form or width are one.
#[derive(Default)]
pub struct Keys {
    /// As each was first written.
    names: Vec<String>,
    by_form: HashMap<String, usize>,
    /// A spreadsheet saves 007 as 7. `None` where several names are that number.
    by_number: HashMap<u64, Option<usize>>,
    replaced: BTreeSet<String>,
}

fn form(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.nfkc().flat_map(char::to_lowercase).collect() }
}

fn number(name: &str) -> Option<u64> {
    name.starts_with(|character: char| character.is_ascii_digit()).then(|| name.parse().ok().map(f64::to_bits))?
}

impl Keys {
    /// The index of a name, which is added unless it is there.
    pub fn add(&mut self, name: &str) -> usize {
        let next = self.names.len();
        let index = *self.by_form.entry(form(name)).or_insert(next);
        if index == next {
            self.names.push(name.into());
            if let Some(number) = number(name) {
                self.by_number.entry(number).and_modify(|only| *only = None).or_insert(Some(index));
            }
        } else if self.names[index] != name {
            self.replaced.insert(format!("{} as {}", quoted(name), quoted(&self.names[index])));
        }
        index
    }

    /// The name as it was first written.
    pub fn settle(&mut self, name: &str) -> String {
        let index = self.add(name);
        self.names[index].clone()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_form.get(&form(name)).copied().or_else(|| *self.by_number.get(&number(name)?)?)
    }

    /// The known name that this one stands for.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.find(name).map(|index| &*self.names[index])
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// For a message about a name that is not there.
    pub fn hint(&self, name: &str) -> String {
        closest(name, &self.names).map_or(String::new(), |nearest| format!(", and the nearest is {}", quoted(nearest)))
    }

    pub fn warning(&self, kind: &str) -> Option<String> {
        let replaced = some_of(&Vec::from_iter(self.replaced.iter().cloned()));
        (!replaced.is_empty())
            .then(|| format!("{kind} that differ only in letter case or in the form of a letter are one: {replaced}"))
    }
}

impl<S: AsRef<str>> FromIterator<S> for Keys {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut keys = Self::default();
        names.into_iter().for_each(|name| _ = keys.add(name.as_ref()));
        keys
    }
}
