//! Reads the resources, and what an operation or an option needs of them.

use std::collections::HashMap;

use super::calendars::{self, CalendarReader};
use super::ids::Ids;
use crate::formats::json::reader::{Field, Form, Kind, Node, quoted};
use crate::formats::limits::LIMITS;
use crate::model::{Demand, Instance, Need};

pub const KIND: Kind = Kind::AnyList(&Kind::Either(&[Kind::Id, Kind::Object(&FORM)]), LIMITS.resources);

const FORM: Form = Form {
    name: "Resource",
    about: "Operators, tools or moulds of one kind. Its id alone stands for one that has a single unit.",
    fields: &[
        Field::required("id", Kind::Id, "Unique among the resources."),
        Field::optional("capacity", Kind::Whole(1, LIMITS.capacity), "How many units it has. Default: 1."),
        calendars::SHIFTS,
        calendars::UNAVAILABLE,
        calendars::EXTRA,
    ],
    echoed: &[],
};

pub const NEEDS: Kind = Kind::AnyList(&Kind::Either(&[Kind::Id, Kind::Object(&NEED)]), LIMITS.needs);

const DURING: [&str; 3] = ["work", "setup", "both"];

const NEED: Form = Form {
    name: "Need",
    about: "Units of a resource that an operation holds. The resource's id alone stands for one unit during the work.",
    fields: &[
        Field::required("resource", Kind::Id, "The resource's id."),
        Field::optional("amount", Kind::Whole(1, LIMITS.capacity), "How many units. Default: 1."),
        Field::optional("during", Kind::Choice(|| DURING.to_vec()), "Default: `work`."),
    ],
    echoed: &[],
};

/// The resources by their ids. A faulty one has no index.
#[derive(Default)]
pub struct Resources(HashMap<String, Option<usize>>);

impl Resources {
    pub fn read(list: Node, calendars: &mut CalendarReader, instance: &mut Instance) -> Self {
        let (mut ids, mut indices) = (Ids::new("resource"), HashMap::new());
        for (index, node) in list.optional_items("resource", LIMITS.resources).enumerate() {
            let id = match node.value {
                serde_json::Value::Null => node.refuse_value("wrong_type", "a resource's id"),
                serde_json::Value::Object(_) => node.object(&FORM).and(node.require("id", "name the resource")),
                _ => Some(node),
            };
            let Some(id) = id.map(|id| ids.read(id, index, "R")) else { continue };
            let subject = format!("resource {}", quoted(&id));
            let node = node.about(&subject);
            let capacity = node.get("capacity").map_or(Some(1), |capacity| capacity.whole(1, LIMITS.capacity));
            let units = capacity.and_then(|capacity| calendars.read_resource(node, capacity as usize));
            let units =
                units.filter(|units| list.at_most(instance.units.len() + units.len(), LIMITS.units, "unit").is_some());
            indices.insert(id.clone(), units.as_ref().map(|_| instance.resources.len()));
            units.into_iter().for_each(|units| instance.add_resource(id.clone(), units));
        }
        Self(indices)
    }

    /// Adds the `needs` of an operation or an option to `demand`.
    pub fn read_needs(&self, owner: Node, instance: &Instance, demand: &mut Demand) {
        for node in owner.field("needs").optional_items("need", LIMITS.needs) {
            let Some(need) = self.read_need(node, instance) else { continue };
            demand.add(need);
            let (amount, resource) =
                (demand.need_of(need.resource).map_or(0, |sum| sum.count(true)), &instance.resources[need.resource]);
            if amount > resource.units.len() {
                let (id, capacity) = (quoted(&resource.id), resource.units.len());
                let detail = format_args!(
                    "it needs {amount} units of {id} at once, which has at most {capacity}; lower the `amount`, or raise the `capacity`"
                );
                node.fault("over_capacity", detail);
            }
        }
    }

    fn read_need(&self, node: Node, instance: &Instance) -> Option<Need> {
        let name = if node.value.is_object() {
            node.object(&NEED).and(node.require("resource", "name the resource"))?
        } else {
            node
        };
        let amount = node.get("amount").map_or(Some(1), |amount| amount.whole(1, LIMITS.capacity));
        let during = node.get("during").map_or(Some(0), |during| during.choice("during", &DURING));
        let id = name.id()?;
        let Some(&resource) = self.0.get(&id) else {
            let known: Vec<_> = instance.resources.iter().map(|resource| &resource.id).collect();
            let cause = format!("resource {} is not in `resources`", quoted(&id));
            if known.is_empty() {
                return name.refuse("unknown_resource", format_args!("{cause}; list it there"));
            }
            return name.refuse_name("unknown_resource", cause, &id, &known);
        };
        let (amount, during) = (amount? as usize, DURING[during?]);
        let unless = |other: &str| if during == other { 0 } else { amount };
        Some(Need { resource: resource?, setup: unless("work"), work: unless("setup") })
    }
}
