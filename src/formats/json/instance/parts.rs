//! Reads the parts: routes that several jobs share.

use std::collections::HashMap;

use super::ids::Ids;
use super::steps::{OPERATION, StepDraft, StepReader};
use crate::formats::json::reader::{Field, Form, Kind, Node, quoted};
use crate::formats::limits::LIMITS;
use crate::model::{Instance, Shop};

pub const KIND: Kind = Kind::AnyList(&Kind::Object(&FORM), LIMITS.operations);

pub const OPERATIONS: Kind = Kind::List(&Kind::Object(&OPERATION), LIMITS.operations);

const FORM: Form = Form {
    name: "Part",
    about: "What a job makes. A job that names it and has no `operations` takes these.",
    fields: &[
        Field::required("id", Kind::Id, "Unique among the parts."),
        Field::required("operations", OPERATIONS, "The route."),
        Field::optional("family", Kind::Id, "For those of its jobs that have none."),
        Field::META,
    ],
    echoed: &[],
};

pub struct Part {
    /// Its place in `parts`.
    pub place: usize,
    pub family: Option<usize>,
    pub route: Vec<StepDraft>,
}

#[derive(Default)]
pub struct Parts {
    by_id: HashMap<String, Part>,
    ids: Vec<String>,
}

impl Parts {
    pub fn read(list: Node, steps: &mut StepReader, instance: &mut Instance) -> Self {
        let (mut parts, mut ids) = (Self::default(), Ids::new("part"));
        for (place, node) in list.optional_items("part", LIMITS.operations).enumerate() {
            let Some(id) = node.object(&FORM).and_then(|()| node.require("id", "name the part")) else { continue };
            let id = ids.read(id, place, "P");
            let subject = format!("part {}", quoted(&id));
            let node = node.about(&subject);
            let family = node.get("family").and_then(|family| steps.families.read(family));
            let route = read_route(node, &subject, "list the part's steps", steps, instance).unwrap_or_default();
            parts.by_id.insert(id.clone(), Part { place, family, route });
            parts.ids.push(id);
        }
        parts
    }

    pub fn get(&self, id: &str) -> Option<&Part> {
        self.by_id.get(id)
    }

    pub fn refuse_unknown<T>(&self, node: Node, id: &str) -> Option<T> {
        let cause = format!("part {} is not in `parts`", quoted(id));
        if self.ids.is_empty() {
            return node.refuse("unknown_part", format_args!("{cause}; list it there, or give the job `operations`"));
        }
        node.refuse_name("unknown_part", cause, id, &self.ids)
    }
}

/// The `operations` of a job or a part.
pub fn read_route(
    owner: Node,
    subject: &str,
    remedy: &str,
    steps: &mut StepReader,
    instance: &mut Instance,
) -> Option<Vec<StepDraft>> {
    let operations = owner.require("operations", remedy)?;
    let count = operations.list("operation", LIMITS.operations)?;
    if instance.shop == Shop::Parallel && count > 1 {
        let remedy = "keep one, or set `shop` to \"job_shop\"";
        let detail = format_args!("a job in a parallel shop has one operation, not {count}; {remedy}");
        return operations.refuse("wrong_shop", detail);
    }
    let mut ids = Ids::new("operation");
    let drafts = operations.items().enumerate().filter_map(|(index, operation)| {
        let id = ids.read(operation.field("id"), index, "");
        let subject = format!("{subject} operation {}", quoted(&id));
        steps.read_operation(operation.about(&subject), id, instance)
    });
    Some(drafts.collect())
}
