//! Reads the jobs and their routes.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::distribution::TIME;
use super::duration;
use super::ids::Ids;
use super::machines::Machines;
use crate::formats::json::reader::{Field, Form, Kind, Node, Span, quoted};
use crate::formats::limits::LIMITS;
use crate::model::{Instance, Job, Shop, Step};

const WEIGHT: Span = Span::closed(0.0, LIMITS.weight);

const RATE: Span = Span::closed(0.0, 1e3);

pub const JOB: Form = Form {
    name: "ShopJob",
    about: "A piece of work, such as an order. It has `operations`, or in a parallel shop a plain `duration`.",
    fields: &[
        Field::optional("id", Kind::Id, "Unique among the jobs. Default: J1, J2 and so on."),
        Field::optional("operations", Kind::List(&Kind::Object(&OPERATION), LIMITS.operations), "The route, in order."),
        Field::optional("duration", duration::KIND, "In a parallel shop: the duration of the job's one operation."),
        Field::optional("release", Kind::Number(TIME), "The job does not start before this time. Default: 0."),
        Field::optional("due", Kind::Number(TIME), "Without a due date, a job is never early or late."),
        Field::optional("weight", Kind::Number(WEIGHT), "The cost of a unit of completion time or delay. Default: 1."),
        Field::optional("earliness_weight", Kind::Number(WEIGHT), "The cost of a unit of earliness. Default: 1."),
        Field::optional(
            "deterioration",
            Kind::Number(RATE),
            "An operation that starts at time s takes this times s longer. Default: 0.",
        ),
        Field::META,
    ],
    unsupported: &["family"],
};

const OPERATION: Form = Form {
    name: "Operation",
    about: "A step of a job's route.",
    fields: &[
        Field::optional("id", Kind::Id, "Unique within the job. Default: its position, from 1."),
        Field::optional(
            "machine",
            Kind::Id,
            "Required in a job shop and a flow shop. A parallel shop chooses the machine itself.",
        ),
        Field::required(
            "duration",
            duration::KIND,
            "A number, a list with one number for each scenario, an interval or a distribution. A plain 0 skips the step.",
        ),
    ],
    unsupported: &["options"],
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
        job.field("operations").items().for_each(|operation| vote(operation.field("duration")));
    }
    instance.field("machines").items().for_each(|machine| vote(machine.field("breakdowns").field("repair")));
    votes.into_iter().max_by_key(|&(_, rank)| rank).map_or(1, |(length, _)| length)
}

pub struct JobReader {
    pub shop: Shop,
    pub machines: Machines,
    /// Their number, unless a fault hides it.
    pub scenarios: Option<usize>,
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
                instance.add_job(read_terms(node, Job::new(id)), route);
            }
        }
    }

    fn read_route(&mut self, job: Node, subject: &str) -> Option<Vec<Step>> {
        if !job.has_both("operations", "duration") && job.get("duration").is_some() {
            if self.shop != Shop::Parallel {
                let detail = "a plain `duration` is for parallel shops; give `operations` that name their machines";
                return job.field("duration").refuse("wrong_shop", detail);
            }
            return Some(vec![self.read_step(job, "1".into(), self.any_machine())?]);
        }
        let remedy = match self.shop {
            Shop::Job | Shop::Flow => "list the job's steps, each with `machine` and `duration`",
            Shop::Parallel => "give the job a `duration`",
        };
        let operations = job.require("operations", remedy)?;
        let count = operations.list("operation", LIMITS.operations)?;
        if self.shop == Shop::Parallel && count > 1 {
            let remedy = "keep one, or set `shop` to \"job_shop\"";
            let detail = format_args!("a job in a parallel shop has one operation, not {count}; {remedy}");
            return operations.refuse("wrong_shop", detail);
        }
        let mut ids = Ids::new("operation");
        let steps = operations.items().enumerate().filter_map(|(index, operation)| {
            let id = ids.read(operation.field("id"), index, "");
            let subject = format!("{subject} operation {}", quoted(&id));
            let operation = operation.about(&subject);
            operation.object(&OPERATION)?;
            // Options stand in for the machine and the duration, and have been refused already.
            operation.get("options").is_none().then_some(())?;
            let machines = self.read_machines(operation);
            self.read_step(operation, id, machines)
        });
        Some(steps.collect())
    }

    fn read_step(&self, owner: Node, id: String, machines: Option<Vec<usize>>) -> Option<Step> {
        Some(Step::new(id, duration::read(owner, "duration", self.scenarios)?, machines?))
    }

    fn read_machines(&mut self, operation: Node) -> Option<Vec<usize>> {
        match (self.shop, operation.get("machine")) {
            (Shop::Job | Shop::Flow, _) => {
                let machine = operation.require("machine", "name the machine that does this step")?;
                Some(vec![self.machines.find(machine)?])
            }
            (Shop::Parallel, None) => self.any_machine(),
            (Shop::Parallel, Some(machine)) => machine.refuse(
                "wrong_shop",
                "a parallel shop chooses the machine; remove `machine`, or set `shop` to \"job_shop\"",
            ),
        }
    }

    /// `None` if the machines could not be read.
    fn any_machine(&self) -> Option<Vec<usize>> {
        (self.machines.count() > 0).then(|| (0..self.machines.count()).collect())
    }
}

/// A job's dates and weights.
fn read_terms(node: Node, job: Job) -> Job {
    let number = |key, span| node.get(key).and_then(|field| field.number(span));
    Job {
        release: number("release", TIME).unwrap_or(job.release),
        due: number("due", TIME),
        weight: number("weight", WEIGHT).unwrap_or(job.weight),
        earliness_weight: number("earliness_weight", WEIGHT).unwrap_or(job.earliness_weight),
        deterioration: number("deterioration", RATE).unwrap_or(job.deterioration),
        ..job
    }
}
