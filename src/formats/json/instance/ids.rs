//! Hands out the ids of one list, and sees that none stands twice.

use std::collections::HashMap;

use crate::formats::json::reader::{Node, quoted};

pub struct Ids {
    noun: &'static str,
    positions: HashMap<String, usize>,
}

impl Ids {
    pub fn new(noun: &'static str) -> Self {
        Self { noun, positions: HashMap::new() }
    }

    /// The id of the entry at `index`. An absent or faulty one is `prefix` and the entry's number.
    pub fn read(&mut self, node: Node, index: usize, prefix: &str) -> String {
        let default = || format!("{prefix}{}", index + 1);
        let Some(id) = (if node.value.is_null() { Some(default()) } else { node.id() }) else { return default() };
        let first = *self.positions.entry(id.clone()).or_insert(index);
        if first != index {
            let (noun, id, first, second) = (self.noun, quoted(&id), first + 1, index + 1);
            node.fault("duplicate_id", format_args!("{noun}s {first} and {second} both have the id {id}; rename one"));
        }
        id
    }
}
