//! Reads job families, and the setups between them.

use std::collections::{HashMap, HashSet};

use super::distribution::TIME;
use crate::formats::json::reader::{Field, Form, Kind, Node};
use crate::model::Setups;

const MOST_TIMES: usize = 1_000_000;

pub const FORM: Form = Form {
    name: "Setups",
    about: "The time to change over between the families of successive jobs. A machine sets up as soon as it is free.",
    fields: &[
        Field::optional(
            "default",
            Kind::Number(TIME),
            "For pairs of different families that are not listed. Default: 0.",
        ),
        Field::optional("times", Kind::AnyList(&Kind::Object(&PAIR), MOST_TIMES), "Each pair at most once."),
    ],
    echoed: &[],
};

const PAIR: Form = Form {
    name: "SetupTime",
    about: "The setup for one change of family, in one direction.",
    fields: &[
        Field::required("from", Kind::Id, "The family of the earlier job."),
        Field::required("to", Kind::Id, "The family of the later job."),
        Field::required("duration", Kind::Number(TIME), "A plain number."),
    ],
    echoed: &[],
};

/// Numbers families as they are met.
#[derive(Default)]
pub struct Families(HashMap<String, usize>);

impl Families {
    pub fn read(&mut self, node: Node) -> Option<usize> {
        let next = self.0.len();
        Some(*self.0.entry(node.id()?).or_insert(next))
    }

    pub fn read_setups(&mut self, node: Node) -> Option<Setups> {
        node.object(&FORM)?;
        let default = node.get("default").and_then(|default| default.number(TIME)).unwrap_or(0.0);
        let (list, mut seen) = (node.field("times"), HashSet::new());
        let times = list.optional_items("setup", MOST_TIMES).filter_map(|entry| {
            entry.object(&PAIR)?;
            let [from, to] = ["from", "to"].map(|key| self.read(entry.require(key, "name a family")?));
            let (pair, duration) = from.zip(to).map(<[usize; 2]>::from).zip(entry.needed("duration", TIME))?;
            if !seen.insert(pair) {
                return entry.refuse("duplicate_id", "this change of family is listed twice; remove one");
            }
            Some((pair, duration))
        });
        Some(Setups::new(default, times.collect()))
    }
}
