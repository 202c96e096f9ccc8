//! Reads the jobs and their routes.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::dates::{MOMENT, read_moment};
use super::duration;
use super::ids::Ids;
use super::setups::Families;
use super::steps::{OPERATION, StepReader};
use crate::formats::json::reader::{Field, Form, Kind, Node, Span, quoted};
use crate::formats::limits::LIMITS;
use crate::model::{Clock, Instance, Job, Shop, Step};

const WEIGHT: Span = Span::closed(0.0, LIMITS.weight);

const RATE: Span = Span::closed(0.0, 1e3);

pub const JOB: Form = Form {
    name: "ShopJob",
    about: "A piece of work, such as an order. It has `operations`, or in a parallel shop a plain `duration`.",
    fields: &[
        Field::optional("id", Kind::Id, "Unique among the jobs. Default: J1, J2 and so on."),
        Field::optional("operations", Kind::List(&Kind::Object(&OPERATION), LIMITS.operations), "The route, in order."),
        Field::optional("duration", duration::KIND, "In a parallel shop: the duration of the job's one operation."),
        Field::optional("release", MOMENT, "The job does not start before this time. Default: 0."),
        Field::optional("due", MOMENT, "Without a due date, a job is never early or late."),
        Field::optional("weight", Kind::Number(WEIGHT), "The cost of a unit of completion time or delay. Default: 1."),
        Field::optional("earliness_weight", Kind::Number(WEIGHT), "The cost of a unit of earliness. Default: 1."),
        Field::optional(
            "deterioration",
            Kind::Number(RATE),
            "An operation that starts at time s takes this times s longer. Default: 0.",
        ),
        Field::optional("family", Kind::Id, "Machines with `setups` change over between families."),
        Field::META,
    ],
    echoed: &[],
};

/// The shop that the first job with any work suggests.
pub fn likely_shop(jobs: Node) -> Shop {
    let shop_of = |job: Node| job.get("operations").map(|_| Shop::Job).or(job.get("duration").map(|_| Shop::Parallel));
    jobs.items().find_map(shop_of).unwrap_or(Shop::Job)
}

pub fn operation_count(jobs: Node) -> usize {
    jobs.items().map(|job| job.field("operations").items().len().max(1)).sum()
}

/// The length that most lists of durations have, so that the odd one out gets the blame. 1 if there are no lists.
pub fn usual_list_length(instance: Node) -> usize {
    let mut votes = HashMap::new();
    let mut vote = |duration: Node| {
        let (length, first_seen) = (duration.items().len(), Reverse(votes.len()));
        if length > 0 {
            votes.entry(length).or_insert((0, first_seen)).0 += 1;
        }
    };
    for job in instance.field("jobs").items() {
        vote(job.field("duration"));
        for operation in job.field("operations").items() {
            vote(operation.field("duration"));
            operation.field("options").items().for_each(|option| vote(option.field("duration")));
        }
    }
    instance.field("machines").items().for_each(|machine| vote(machine.field("breakdowns").field("repair")));
    votes.into_iter().max_by_key(|&(_, rank)| rank).map_or(1, |(length, _)| length)
}

/// Whether some job leaves the choice among all machines to the search.
pub fn may_use_any_machine(jobs: Node) -> bool {
    let is_open = |operation: Node| operation.get("machine").or(operation.get("options")).is_none();
    jobs.items().any(|job| job.get("duration").is_some() || job.field("operations").items().any(is_open))
}

pub struct JobReader {
    pub steps: StepReader,
    pub families: Families,
    pub clock: Option<Clock>,
}

impl JobReader {
    pub fn read_all(&mut self, jobs: Node, instance: &mut Instance) {
        let mut ids = Ids::new("job");
        for (index, node) in jobs.items().enumerate() {
            let id = ids.read(node.field("id"), index, "J");
            let subject = format!("job {}", quoted(&id));
            let node = node.about(&subject);
            if node.object(&JOB).is_some() {
                let route = self.read_route(node, &subject).unwrap_or_default();
                instance.add_job(self.read_terms(node, Job::new(id)), route);
            }
        }
    }

    fn read_route(&mut self, job: Node, subject: &str) -> Option<Vec<Step>> {
        if !job.has_both("operations", "duration") && job.get("duration").is_some() {
            if self.steps.shop != Shop::Parallel {
                let detail = "a plain `duration` is for parallel shops; give `operations` that name their machines";
                return job.field("duration").refuse("wrong_shop", detail);
            }
            return Some(vec![self.steps.read_for_any_machine(job, "1".into())?]);
        }
        let remedy = match self.steps.shop {
            Shop::Job | Shop::Flow => "list the job's steps, each with `machine` and `duration`",
            Shop::Parallel => "give the job a `duration`",
        };
        let operations = job.require("operations", remedy)?;
        let count = operations.list("operation", LIMITS.operations)?;
        if self.steps.shop == Shop::Parallel && count > 1 {
            let remedy = "keep one, or set `shop` to \"job_shop\"";
            let detail = format_args!("a job in a parallel shop has one operation, not {count}; {remedy}");
            return operations.refuse("wrong_shop", detail);
        }
        let mut ids = Ids::new("operation");
        let steps = operations.items().enumerate().filter_map(|(index, operation)| {
            let id = ids.read(operation.field("id"), index, "");
            let subject = format!("{subject} operation {}", quoted(&id));
            self.steps.read_operation(operation.about(&subject), id)
        });
        Some(steps.collect())
    }

    /// A job's dates, weights and family. A release before the clock's start is 0; a due date before it has passed.
    fn read_terms(&mut self, node: Node, job: Job) -> Job {
        let number = |key, span| node.get(key).and_then(|field| field.number(span));
        let moment = |key| node.get(key).and_then(|field| read_moment(field, self.clock));
        Job {
            release: moment("release").unwrap_or(job.release).max(0.0),
            due: moment("due"),
            weight: number("weight", WEIGHT).unwrap_or(job.weight),
            earliness_weight: number("earliness_weight", WEIGHT).unwrap_or(job.earliness_weight),
            deterioration: number("deterioration", RATE).unwrap_or(job.deterioration),
            family: node.get("family").and_then(|family| self.families.read(family)),
            ..job
        }
    }
}
