//! Reads what each step and each job comes after, and connects them once all jobs are known.

use std::collections::HashMap;
use std::rc::Rc;

use super::dates::read_moment;
use super::distribution::TIME;
use crate::formats::json::reader::{Field, Form, Kind, Node, quoted};
use crate::formats::limits::LIMITS;
use crate::model::{Clock, Instance, Milestone, StepOrder, Unconnectable};

/// A message names at most this many members of a cycle.
const MOST_NAMED: usize = 12;

pub const AFTER: Kind = Kind::AnyList(&Kind::Either(&[Kind::Id, Kind::Object(&ENTRY)]), LIMITS.operations);

const ENTRY: Form = Form {
    name: "Predecessor",
    about: "What an operation waits for. An id alone is that of an operation of the same job.",
    fields: &[
        Field::optional("job", Kind::Id, "Default: its own."),
        Field::optional("operation", Kind::Id, "Default: all of that job."),
        Field::optional("lag", Kind::Number(TIME), "Default: the `lag` of the operation that waits."),
    ],
    echoed: &[],
};

/// What a step says of its place in the order.
#[derive(Clone, Default)]
pub struct DeclaredOrder {
    /// `None` is the step before it.
    after: Option<Rc<[Entry]>>,
    lag: f64,
    release: f64,
}

struct Entry {
    job: Option<String>,
    operation: Option<String>,
    lag: Option<f64>,
}

/// A job's steps, and where they are written.
pub struct Route {
    pub steps: Vec<RouteStep>,
    /// The place of its part in `parts`, if the steps are that part's.
    pub part: Option<usize>,
}

pub struct RouteStep {
    pub id: String,
    pub order: DeclaredOrder,
    pub is_skipped: bool,
}

impl DeclaredOrder {
    pub fn read(operation: Node, clock: Option<Clock>) -> Self {
        let entries =
            |list: Node| list.optional_items("predecessor", LIMITS.operations).filter_map(read_entry).collect();
        Self {
            after: operation.get("after").map(entries),
            lag: operation.get("lag").and_then(|lag| lag.number(TIME)).unwrap_or(0.0),
            release: operation.get("release").and_then(|release| read_moment(release, clock)).unwrap_or(0.0),
        }
    }

    fn is_default(&self) -> bool {
        self.after.is_none() && self.lag == 0.0 && self.release <= 0.0
    }
}

fn read_entry(node: Node) -> Option<Entry> {
    if !node.value.is_object() {
        return Some(Entry { job: None, operation: Some(node.id()?), lag: None });
    }
    node.object(&ENTRY)?;
    if node.get("job").is_none() {
        node.require("operation", "name the operation to wait for, or a `job`")?;
    }
    let [job, operation] = ["job", "operation"].map(|key| node.get(key).and_then(|id| id.id()));
    Some(Entry { job, operation, lag: node.get("lag").and_then(|lag| lag.number(TIME)) })
}

/// Gives the instance its network, if any step or job says more than that it is part of a chain. There must be no fault
/// so far.
pub fn connect(document: Node, routes: &[Route], instance: &mut Instance) -> Option<()> {
    let jobs = document.field("jobs");
    let is_chain = jobs.items().all(|job| job.get("after").is_none())
        && routes.iter().flat_map(|route| &route.steps).all(|step| step.order.is_default())
        && instance.operations.iter().all(|operation| operation.transfer == 1.0);
    if is_chain {
        return Some(());
    }
    let resolver = Resolver::new(instance, routes);
    let orders = document
        .faultless(|| Some((0..routes.len()).map(|job| resolver.orders_of(document, job)).collect::<Vec<_>>()))?;
    let cycle = match instance.connect(&orders, LIMITS.links) {
        Ok(()) => {
            warn_of_idle_transfers(jobs, instance);
            return Some(());
        }
        Err(Unconnectable::TooManyLinks) => {
            let detail = format_args!(
                "the pairs of operation and predecessor are over the limit of {}; use fewer",
                LIMITS.links
            );
            return jobs.refuse("too_large", detail);
        }
        Err(Unconnectable::Cycle(cycle)) => cycle,
    };
    let name = |&milestone: &Milestone| match milestone {
        Milestone::Step { job, place } => {
            format!("job {} operation {}", quoted(&instance.jobs[job].id), quoted(&routes[job].steps[place].id))
        }
        Milestone::Completion { job } => format!("job {}", quoted(&instance.jobs[job].id)),
    };
    let mut names: Vec<_> = cycle.iter().take(MOST_NAMED).map(name).collect();
    let through =
        if cycle.len() > MOST_NAMED { format!("{} more, and then ", cycle.len() - MOST_NAMED) } else { String::new() };
    names.push(through + &name(&cycle[0]));
    let (Milestone::Step { job, .. } | Milestone::Completion { job }) = cycle[0];
    let detail = format_args!(
        "the order has a cycle: {}; remove one of these from an `after`",
        names.join(", which waits for ")
    );
    jobs.item(job).refuse("cycle", detail)
}

fn warn_of_idle_transfers(jobs: Node, instance: &Instance) {
    let mut overlaps = vec![false; instance.operations.len()];
    for operation in 0..overlaps.len() {
        instance.start_wait(operation).links.iter().for_each(|link| overlaps[link.from] |= link.overlaps);
    }
    if let Some(first) =
        (0..overlaps.len()).find(|&index| instance.operations[index].transfer < 1.0 && !overlaps[index])
    {
        let name = instance.describe(first);
        jobs.warn(format_args!(
            "the `transfer` of {name} changes nothing, because no operation names it as its predecessor"
        ));
    }
}

/// Finds what `after` names.
struct Resolver<'a> {
    routes: &'a [Route],
    job_ids: Vec<&'a str>,
    jobs: HashMap<&'a str, usize>,
    steps: HashMap<(usize, &'a str), usize>,
}

impl<'a> Resolver<'a> {
    fn new(instance: &'a Instance, routes: &'a [Route]) -> Self {
        let job_ids: Vec<&str> = instance.jobs.iter().map(|job| &*job.id).collect();
        let steps = routes
            .iter()
            .enumerate()
            .flat_map(|(job, route)| route.steps.iter().map(move |step| (job, &*step.id)).zip(0..));
        Self { routes, jobs: job_ids.iter().copied().zip(0..).collect(), job_ids, steps: steps.collect() }
    }

    fn orders_of(&self, document: Node, job: usize) -> Vec<StepOrder> {
        let (route, subject) = (&self.routes[job], format!("job {}", quoted(self.job_ids[job])));
        let document = document.about(&subject);
        let (jobs, parts) = (document.field("jobs"), document.field("parts"));
        let own = jobs.item(job);
        let (components, owner) = (own.field("after"), route.part.map_or(own, |part| parts.item(part)));
        let components =
            components.optional_items("job", LIMITS.operations).filter_map(|node| self.job(node, &node.id()?));
        let (components, operations): (Vec<usize>, _) = (components.collect(), owner.field("operations"));
        let order_of = |(place, step): (usize, &RouteStep)| {
            let (node, lag) = (operations.item(place), step.order.lag);
            let list = node.field("after");
            let mut after: Vec<_> = match &step.order.after {
                Some(entries) => entries
                    .iter()
                    .zip(list.items())
                    .filter_map(|(entry, node)| Some((self.milestone(node, job, entry)?, entry.lag.unwrap_or(lag))))
                    .collect(),
                None => place.checked_sub(1).map(|place| (Milestone::Step { job, place }, lag)).into_iter().collect(),
            };
            if !after
                .iter()
                .any(|&(milestone, _)| matches!(milestone, Milestone::Step { job: other, .. } if other == job))
            {
                after.extend(components.iter().map(|&job| (Milestone::Completion { job }, lag)));
            }
            if after.is_empty() && lag > 0.0 {
                node.warn(format_args!(
                    "the `lag` of operation {} changes nothing, because nothing comes before it",
                    quoted(&step.id)
                ));
            }
            StepOrder { after, release: step.order.release, is_skipped: step.is_skipped }
        };
        route.steps.iter().enumerate().map(order_of).collect()
    }

    fn job(&self, node: Node, id: &str) -> Option<usize> {
        let unknown = || {
            node.refuse_name(
                "unknown_job",
                format_args!("there is no job {} to wait for", quoted(id)),
                id,
                &self.job_ids,
            )
        };
        self.jobs.get(id).copied().or_else(unknown)
    }

    fn milestone(&self, node: Node, own_job: usize, entry: &Entry) -> Option<Milestone> {
        let job = entry.job.as_ref().map_or(Some(own_job), |id| self.job(node.field("job"), id))?;
        let Some(id) = &entry.operation else { return Some(Milestone::Completion { job }) };
        if let Some(&place) = self.steps.get(&(job, &**id)) {
            return Some(Milestone::Step { job, place });
        }
        let known: Vec<_> = self.routes[job].steps.iter().map(|step| &step.id).collect();
        let cause = format!("job {} has no operation {} to wait for", quoted(self.job_ids[job]), quoted(id));
        node.get("operation").unwrap_or(node).refuse_name("unknown_operation", cause, id, &known)
    }
}
