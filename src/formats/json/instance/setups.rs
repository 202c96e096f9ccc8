//! Reads job families, and the setups between them.

use std::collections::{HashMap, HashSet};

use super::distribution::TIME;
use crate::formats::json::reader::{Field, Form, Kind, Node, quoted};
use crate::model::{Instance, Setups};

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

    /// In the order of their numbers.
    pub fn names(self) -> Vec<String> {
        let mut names: Vec<_> = self.0.into_iter().collect();
        names.sort_unstable_by_key(|own| own.1);
        names.into_iter().map(|own| own.0).collect()
    }

    /// Warns where a changeover is likely to be lost: by two spellings of one family, or by work that has none.
    pub fn warn_of_lost_changeovers(&self, document: Node, instance: &Instance) {
        let mut names: Vec<_> = self.0.iter().filter(|_| instance.has_setups()).collect();
        names.sort_unstable_by_key(|&(_, number)| number);
        let mut spellings = HashMap::new();
        for (name, _) in names {
            let plain: String = name.to_lowercase().chars().filter(|&character| !" _-".contains(character)).collect();
            let first = *spellings.entry(plain).or_insert(name);
            if first != name {
                let [first, name] = [first, name].map(|name| quoted(name));
                document.warn(format_args!(
                    "the families {first} and {name} count as different; spell them alike if they are one"
                ));
            }
        }
        let changes_over =
            |machine: usize| instance.machines.get(machine).is_some_and(|machine| machine.setups.is_some());
        let mut without_family = (0..instance.operations.len()).filter(|&index| {
            instance.family_of(index).is_none()
                && instance.operations[index].options.iter().any(|option| changes_over(option.machine))
        });
        if let Some(first) = without_family.next() {
            let others = match without_family.count() {
                0 => "has".into(),
                count => format!("and {count} more have"),
            };
            document.warn(format_args!(
                "{} {others} no `family`, so a machine with `setups` changes over neither before nor after; give it one if that is wrong",
                instance.describe(first)
            ));
        }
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
