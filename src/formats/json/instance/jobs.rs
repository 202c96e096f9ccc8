//! Reads the jobs and their routes.

use super::dates::{MOMENT, read_moment};
use super::duration;
use super::ids::Ids;
use super::order::{Route, RouteStep};
use super::parts::{self, OPERATIONS, Part, Parts};
use super::steps::{StepDraft, StepReader};
use crate::formats::json::reader::{Field, Form, Kind, Node, Span, quoted};
use crate::formats::limits::{LIMITS, over};
use crate::model::{Instance, Job, Notes, Shop, Step};

const WEIGHT: Span = Span::closed(0.0, LIMITS.weight);

const RATE: Span = Span::closed(0.0, 1e3);

const QUANTITY: Span = Span::closed(0.0, LIMITS.quantity);

pub const JOB: Form = Form {
    name: "ShopJob",
    about: "A piece of work, such as an order. It has `operations` or a `part`, or in a parallel shop a plain `duration`.",
    fields: &[
        Field::optional("id", Kind::Id, "Unique among the jobs. Default: J1, J2 and so on."),
        Field::optional("operations", OPERATIONS, "The route, in order."),
        Field::optional(
            "part",
            Kind::Id,
            "What it makes. Without `operations` it takes those of this entry of `parts`.",
        ),
        Field::optional("quantity", Kind::Number(QUANTITY), "How many pieces, for `per_piece`. Default: 1."),
        Field::optional(
            "after",
            Kind::AnyList(&Kind::Id, LIMITS.operations),
            "Jobs that must be complete before it starts.",
        ),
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

pub struct JobReader<'a> {
    steps: &'a mut StepReader,
    parts: &'a Parts,
    /// What the jobs so far come to with their parts written out: options, and bytes that their rows repeat.
    options: usize,
    repeated_bytes: usize,
}

impl<'a> JobReader<'a> {
    pub fn new(steps: &'a mut StepReader, parts: &'a Parts) -> Self {
        Self { steps, parts, options: 0, repeated_bytes: 0 }
    }

    /// Gives each job's route. `None` if the jobs are too large to read on.
    pub fn read_all(&mut self, jobs: Node, instance: &mut Instance) -> Option<Vec<Route>> {
        let (mut ids, mut routes) = (Ids::new("job"), Vec::new());
        for (index, node) in jobs.items().enumerate() {
            let id = ids.read(node.field("id"), index, "J");
            let subject = format!("job {}", quoted(&id));
            let node = node.about(&subject);
            if node.object(&JOB).is_some() {
                routes.push(self.read_job(node, &subject, id, instance));
            }
            // Machines that break down differently each have their own duration of an operation.
            let cells = instance.durations.len() * instance.scenarios.len();
            let excess = over(cells, jobs.limits.scenario_cells, "pairs of duration and scenario")
                .or_else(|| over(self.options, LIMITS.options, "options"))
                .or_else(|| {
                    over(self.repeated_bytes, LIMITS.repeated_bytes, "bytes of `name` and `meta` in all operations")
                });
            if let Some(excess) = excess {
                return jobs.refuse("too_large", excess);
            }
        }
        Some(routes)
    }

    fn read_job(&mut self, node: Node, subject: &str, id: String, instance: &mut Instance) -> Route {
        let part_id = node.get("part").and_then(|part| part.id());
        let part: Option<&Part> = part_id.as_ref().and_then(|id| self.parts.get(id));
        let takes_part = node.get("part").is_some() && node.get("operations").or(node.get("duration")).is_none();
        let own = match (takes_part, &part_id, part) {
            (false, ..) => self.read_own_route(node, subject, instance),
            (true, Some(id), None) => self.parts.refuse_unknown(node.field("part"), id),
            _ => None,
        };
        let source = part.filter(|_| takes_part);
        let drafts = own.as_ref().or(source.map(|part| &part.route)).map_or(&[][..], Vec::as_slice);
        let job = Job { part: part_id, family: part.and_then(|part| part.family), ..Job::new(id) };
        let job = self.read_terms(node, job, instance);
        let steps: Vec<_> = drafts.iter().map(|draft| draft.step(job.quantity.unwrap_or(1.0))).collect();
        self.measure(node, &steps, instance);
        let in_route = |(draft, step): (&StepDraft, &Step)| RouteStep {
            id: draft.operation.id.clone(),
            order: draft.order.clone(),
            is_skipped: instance.skips(step),
        };
        let route =
            Route { steps: drafts.iter().zip(&steps).map(in_route).collect(), part: source.map(|part| part.place) };
        instance.add_job(job, steps);
        route
    }

    fn measure(&mut self, job: Node, steps: &[Step], instance: &Instance) {
        let bytes = |notes: &Notes| {
            notes.name.as_ref().map_or(0, String::len) + notes.meta.as_ref().map_or(0, |meta| meta.to_string().len())
        };
        self.repeated_bytes +=
            steps.iter().filter_map(|step| step.operation.notes.as_deref()).map(bytes).sum::<usize>();
        let ways = || steps.iter().flat_map(|step| &step.options);
        self.options += ways().map(|(_, options)| options.len()).sum::<usize>();
        if let Some(quantity) = job.get("quantity")
            && ways()
                .any(|(duration, _)| self.steps.scenarios.is_some() && duration.mean(&instance.scenarios) > LIMITS.time)
        {
            quantity.fault(
                "out_of_range",
                format_args!("a step would take over {:e}; lower `quantity` or `per_piece`", LIMITS.time),
            );
        }
    }

    fn read_own_route(&mut self, job: Node, subject: &str, instance: &mut Instance) -> Option<Vec<StepDraft>> {
        if !job.has_both("operations", "duration") && job.get("duration").is_some() {
            if instance.shop != Shop::Parallel {
                let detail = "a plain `duration` is for parallel shops; give `operations` that name their machines";
                return job.field("duration").refuse("wrong_shop", detail);
            }
            return Some(vec![self.steps.read_for_any_machine(job, "1".into())?]);
        }
        let remedy = match instance.shop {
            Shop::Job | Shop::Flow => "list the job's steps, each with `machine` and `duration`",
            Shop::Parallel => "give the job a `duration`",
        };
        parts::read_route(job, subject, remedy, self.steps, instance)
    }

    /// A job's dates, weights and family. A release before the clock's start is 0; a due date before it has passed.
    fn read_terms(&mut self, node: Node, job: Job, instance: &Instance) -> Job {
        let number = |key, span| node.get(key).and_then(|field| field.number(span));
        let moment = |key| node.get(key).and_then(|field| read_moment(field, instance.clock));
        Job {
            release: moment("release").unwrap_or(job.release).max(0.0),
            due: moment("due"),
            weight: number("weight", WEIGHT).unwrap_or(job.weight),
            earliness_weight: number("earliness_weight", WEIGHT).unwrap_or(job.earliness_weight),
            deterioration: number("deterioration", RATE).unwrap_or(job.deterioration),
            family: node.get("family").and_then(|family| self.steps.families.read(family)).or(job.family),
            quantity: number("quantity", QUANTITY),
            ..job
        }
    }
}
