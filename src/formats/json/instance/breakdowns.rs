//! Reads how machines fail.

use std::collections::HashMap;
use std::sync::Arc;

use super::duration;
use crate::formats::json::reader::{Field, Form, Kind, Node, Span};
use crate::formats::limits::LIMITS;
use crate::model::Breakdowns;

const MTBF: Span = Span::closed(1e-6, LIMITS.time);

pub const FORM: Form = Form {
    name: "Breakdowns",
    about: "Failures come at random while the machine works. The operation resumes after each repair.",
    fields: &[
        Field::required("mtbf", Kind::Number(MTBF), "The mean processing time between failures."),
        Field::required("repair", duration::KIND, "How long one repair takes, in any form that a duration has."),
    ],
    echoed: &[],
};

/// Machines that fail alike get one shared value, and so stay interchangeable.
pub struct BreakdownReader {
    scenarios: Option<usize>,
    seen: HashMap<String, Arc<Breakdowns>>,
}

impl BreakdownReader {
    pub fn new(scenarios: Option<usize>) -> Self {
        Self { scenarios, seen: HashMap::new() }
    }

    pub fn read(&mut self, node: Node) -> Option<Arc<Breakdowns>> {
        node.object(&FORM)?;
        let (mtbf, repair) = node.needed("mtbf", MTBF).zip(duration::read(node, "repair", self.scenarios))?;
        let breakdowns = Breakdowns { mtbf, repair };
        Some(self.seen.entry(format!("{breakdowns:?}")).or_insert_with(|| breakdowns.into()).clone())
    }
}
