//! Reads one step of a route: the ways in which it can be done, and how long each takes.

use std::collections::HashMap;

use super::dates::MOMENT;
use super::distribution::TIME;
use super::duration;
use super::machines::Machines;
use super::order::{self, DeclaredOrder};
use super::resources::{NEEDS, Resources};
use super::setups::Families;
use crate::formats::json::reader::{Field, Form, Kind, Node, Span, as_number};
use crate::formats::limits::LIMITS;
use crate::model::{Demand, Duration, Instance, MachineOption, NO_MACHINE, Need, Notes, Operation, Pause, Shop, Step};

const PAUSE_NAMES: [&str; 3] = ["resume", "never", "unattended"];
const PAUSES: [Pause; 3] = [Pause::Resume, Pause::Never, Pause::Unattended];
const SHARE: Span = Span::positive(1.0);

pub const OPERATION: Form = Form {
    name: "Operation",
    about: "A step of a route. It has `machine` or `options`, unless it is `outside` or has `needs`. In a parallel shop, \
            neither means any machine.",
    fields: &[
        Field::optional("id", Kind::Id, "Unique within the job. Default: its position, from 1."),
        Field::optional("name", Kind::Text, "For people. Its row repeats it."),
        Field::optional("machine", Kind::Id, "The one machine that can do it, or a `group` of machines."),
        Field::optional("options", OPTIONS, "The ways to choose from. Not in a flow shop."),
        Field::optional("outside", Kind::Flag, "For subcontracting: no machine, no queue, and time by the wall clock."),
        Field::optional(
            "duration",
            duration::KIND,
            "A number, a list with one number for each scenario, an interval or a distribution. A plain 0 skips a step \
             that has no `setup`. It is required unless there is a `per_piece`, or every option has its own.",
        ),
        Field::optional(
            "per_piece",
            duration::KIND,
            "One draw of it, times the job's `quantity`, adds to the duration.",
        ),
        Field::optional("setup", Kind::Number(TIME), "Adds to the machine's changeover, except within a family."),
        Field::optional("family", Kind::Id, "Default: that of the job."),
        Field::optional("needs", NEEDS, "The resources that it holds besides its machine."),
        Field::optional(
            "pause",
            Kind::Choice(|| PAUSE_NAMES.to_vec()),
            "`resume`, the default: it pauses in closed time. `never`: it starts only where its mean duration fits. \
             `unattended`: it starts in open time, and runs on.",
        ),
        Field::optional("after", order::AFTER, "What must end before it starts. Default: the step before it."),
        Field::optional("lag", Kind::Number(TIME), "Time by the wall clock that must pass after each predecessor."),
        Field::optional("release", MOMENT, "Its earliest start."),
        Field::optional(
            "transfer",
            Kind::Number(SHARE),
            "The share of its work after which successors may start. Default: 1.",
        ),
        Field::META,
    ],
    echoed: &[],
};

const OPTIONS: Kind = Kind::List(&Kind::Either(&[Kind::Id, Kind::Object(&OPTION)]), LIMITS.machines);

const COST: Span = Span::closed(0.0, LIMITS.option_cost);

const OPTION: Form = Form {
    name: "MachineOption",
    about: "One way to do an operation. The id of its machine or group alone may stand for it.",
    fields: &[
        Field::optional("machine", Kind::Id, "A machine or a group. It is required unless there are `needs`."),
        Field::optional("duration", duration::KIND, "Default: that of the operation."),
        Field::optional("per_piece", duration::KIND, "Default: that of the operation."),
        Field::optional("setup", Kind::Number(TIME), "Default: that of the operation."),
        Field::optional("needs", NEEDS, "They add to the operation's. Options of one machine must differ in them."),
        Field::optional(
            "cost",
            Kind::Number(COST),
            "What choosing it adds to the objective's `option_cost`. Default: 0.",
        ),
    ],
    echoed: &[],
};

/// A step as it is written, which a part's orders share.
pub struct StepDraft {
    pub operation: Operation,
    pub order: DeclaredOrder,
    options: Vec<(Work, Vec<MachineOption>)>,
}

#[derive(Clone)]
struct Work {
    fixed: Duration,
    per_piece: Option<Duration>,
}

impl Work {
    fn of(&self, quantity: f64) -> Duration {
        let fixed = self.fixed.clone();
        self.per_piece.as_ref().map_or(fixed.clone(), |per_piece| fixed.plus_pieces(quantity, per_piece))
    }
}

impl StepDraft {
    pub fn step(&self, quantity: f64) -> Step {
        let options = self.options.iter().map(|(work, options)| (work.of(quantity), options.clone()));
        Step { options: options.collect(), operation: self.operation.clone() }
    }
}

pub struct StepReader {
    pub machines: Machines,
    pub resources: Resources,
    pub families: Families,
    /// Their number, unless a fault hides it.
    pub scenarios: Option<usize>,
}

impl StepReader {
    pub fn read_operation(&mut self, node: Node, id: String, instance: &mut Instance) -> Option<StepDraft> {
        node.object(&OPERATION)?;
        let notes = Notes {
            name: node.get("name").and_then(|name| name.text()),
            meta: node.get("meta").map(|meta| meta.value.clone()),
        };
        let operation = Operation {
            family: node.get("family").and_then(|family| self.families.read(family)),
            pause: node
                .get("pause")
                .and_then(|pause| pause.choice("pause", &PAUSE_NAMES))
                .map_or(Pause::Resume, |index| PAUSES[index]),
            transfer: node.get("transfer").and_then(|share| share.number(SHARE)).unwrap_or(1.0),
            notes: (notes.name.is_some() || notes.meta.is_some()).then(|| notes.into()),
            ..Operation::new(id)
        };
        node.get("outside").and_then(|flag| flag.flag());
        let order = DeclaredOrder::read(node, instance.clock);
        let mut demand =
            Demand { setup: node.get("setup").and_then(|setup| setup.number(TIME)).unwrap_or(0.0), needs: Vec::new() };
        self.resources.read_needs(node, instance, &mut demand);
        let options = if !node.has_both("machine", "options")
            && !is_outside(node)
            && let Some(list) = node.get("options")
        {
            self.read_options(node, list, &demand, instance)?
        } else {
            let (machines, demand) = (self.machines_of(node, instance.shop), instance.add_demand(demand));
            let work = self.read_work(node, None)?;
            vec![(
                work,
                machines?.into_iter().map(|machine| MachineOption { demand, ..MachineOption::on(machine) }).collect(),
            )]
        };
        let draft = StepDraft { operation, order, options };
        if instance.shop == Shop::Flow && draft.options.iter().map(|(_, options)| options.len()).sum::<usize>() > 1 {
            let list = node.get("options").unwrap_or(node.field("machine"));
            return list
                .refuse("wrong_shop", "a flow shop has one machine a stage; name that, or set `shop` to \"job_shop\"");
        }
        Some(draft)
    }

    /// The one step of a job with a plain `duration`.
    pub fn read_for_any_machine(&self, job: Node, id: String) -> Option<StepDraft> {
        let work = Work { fixed: duration::read(job, "duration", self.scenarios)?, per_piece: None };
        let options = vec![(work, self.machines.all()?.map(MachineOption::on).collect())];
        Some(StepDraft { operation: Operation::new(id), order: DeclaredOrder::default(), options })
    }

    fn machines_of(&mut self, operation: Node, shop: Shop) -> Option<Vec<usize>> {
        if is_outside(operation) {
            for field in
                ["machine", "options", "needs", "setup", "pause"].into_iter().filter_map(|key| operation.get(key))
            {
                let detail = format_args!("`outside` work has no {}; remove one of the two", field.name());
                field.fault("conflicting_fields", detail);
            }
            return Some(vec![NO_MACHINE]);
        }
        match operation.get("machine") {
            None if shop == Shop::Parallel => Some(self.machines.all()?.collect()),
            None if has_needs(operation) => Some(vec![NO_MACHINE]),
            _ => self
                .machines
                .find(operation.require("machine", "name the machine that does this step, or list `options`")?),
        }
    }

    /// An option takes from its `operation` what it does not say itself.
    fn read_work(&self, owner: Node, operation: Option<Node>) -> Option<Work> {
        let holder = |key| [Some(owner), operation].into_iter().flatten().find(|holder| holder.get(key).is_some());
        let per_piece = holder("per_piece").map(|holder| duration::read(holder, "per_piece", self.scenarios));
        let fixed = match holder("duration") {
            None if per_piece.is_some() => Duration::Known(0.0),
            holder => duration::read(holder.unwrap_or(owner), "duration", self.scenarios)?,
        };
        Some(Work { fixed, per_piece: per_piece.map_or(Some(None), |read| read.map(Some))? })
    }

    fn read_options(
        &mut self,
        operation: Node,
        list: Node,
        common: &Demand,
        instance: &mut Instance,
    ) -> Option<Vec<(Work, Vec<MachineOption>)>> {
        list.list("option", LIMITS.machines)?;
        let has_work = |node: Node| node.get("duration").or(node.get("per_piece")).is_some();
        // Its own fields are read first and once, so that a fault in them is not repeated for each option.
        let is_shared = has_work(operation) || !list.items().all(has_work);
        let shared = is_shared.then(|| self.read_work(operation, None));
        let (mut seen, mut options, mut sharing) = (HashMap::<usize, Vec<Vec<Need>>>::new(), Vec::new(), Vec::new());
        let common_index = instance.add_demand(common.clone());
        for node in list.items() {
            let machines = self.machines_of_option(node, operation);
            let mut demand = Demand {
                setup: node.get("setup").and_then(|setup| setup.number(TIME)).unwrap_or(common.setup),
                ..common.clone()
            };
            self.resources.read_needs(node, instance, &mut demand);
            for &machine in machines.iter().flatten() {
                let known = seen.entry(machine).or_default();
                if known.contains(&demand.needs) {
                    node.fault("duplicate_id", "this machine is among the `options` twice; remove one");
                }
                known.push(demand.needs.clone());
            }
            let cost = node.get("cost").and_then(|cost| cost.number(COST)).unwrap_or(0.0);
            let demand = if demand == *common { common_index } else { instance.add_demand(demand) };
            let own = machines.into_iter().flatten().map(|machine| MachineOption {
                demand,
                cost,
                ..MachineOption::on(machine)
            });
            if !has_work(node) {
                sharing.extend(own);
            } else if let Some(work) = self.read_work(node, shared.iter().flatten().next().map(|_| operation)) {
                options.push((work, own.collect::<Vec<_>>()));
            }
        }
        if let Some(shared) = shared {
            options.push((shared?, sharing));
        }
        options.retain(|(_, options)| !options.is_empty());
        let is_skip = |(work, options): &(Work, Vec<MachineOption>)| {
            work.of(1.0).is_skip() && options.iter().all(|option| instance.demands[option.demand].setup == 0.0)
        };
        if options.iter().any(is_skip) && !options.iter().all(is_skip) {
            return list.refuse(
                "mixed_skip",
                "a `duration` of 0 skips the whole step, but other options take time; remove the machines that \
                 cannot do it",
            );
        }
        (!options.is_empty()).then_some(options)
    }

    fn machines_of_option(&mut self, option: Node, operation: Node) -> Option<Vec<usize>> {
        if !option.value.is_object() {
            return self.machines.find(option);
        }
        option.object(&OPTION)?;
        if option.get("machine").is_none() && (has_needs(option) || has_needs(operation)) {
            return Some(vec![NO_MACHINE]);
        }
        self.machines.find(option.require("machine", "name the machine")?)
    }
}

/// A faulty flag counts as false, and [`StepReader::read_operation`] notes the fault.
pub fn is_outside(operation: Node) -> bool {
    operation.get("outside").is_some_and(|flag| flag.value == true || as_number(flag.value) == Some(1.0))
}

fn has_needs(owner: Node) -> bool {
    owner.get("needs").is_some_and(|needs| needs.value.as_array().is_none_or(|list| !list.is_empty()))
}
