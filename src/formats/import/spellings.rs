//! Takes names that differ only in letter case as one.

use std::collections::{BTreeSet, HashMap};

use super::draft::some_of;
use crate::formats::json::quoted;

#[derive(Default)]
pub struct Spellings {
    /// By the name in lower case.
    first: HashMap<String, String>,
    replaced: BTreeSet<String>,
}

impl Spellings {
    /// The name as it was first written.
    pub fn settle(&mut self, name: String) -> String {
        let first = self.first.entry(name.to_lowercase()).or_insert_with(|| name.clone());
        if *first != name {
            self.replaced.insert(format!("{} as {}", quoted(&name), quoted(first)));
        }
        first.clone()
    }

    pub fn warning(self, kind: &str) -> Option<String> {
        let replaced = some_of(&Vec::from_iter(self.replaced));
        (!replaced.is_empty()).then(|| format!("{kind} that differ only in letter case are taken as one: {replaced}"))
    }
}
