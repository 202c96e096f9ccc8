//! Runs a shop on mean durations under a rule: each machine that falls free takes the work with the highest index.

use super::plant_run::PlantRun;
use super::queue::{MOST_IN_SIGHT, Queue, Waiting};
use super::routing::Routing;
use super::rule::Rule;
use crate::algorithms::agenda::Agenda;
use crate::algorithms::problem::Problem;
use crate::algorithms::starts::keeping_holds;
use crate::model::{Feature, Hold, Number, Plan, Tally};
use crate::simulate::{Family, OneScenario, OptionRow, Tables};

/// A job joins its first queue this many typical durations before its release, so that a machine may wait for it.
const LOOK_AHEAD: f32 = 2.0;
/// What a pin with a time adds to its index, which puts it first once it is due.
const PIN_BOOST: f32 = 30.0;
/// A time within this share after a break's start counts as after the break.
const NUDGE: f32 = 1.0 + 2e-6;

#[derive(Clone, Copy)]
pub struct Station {
    pub family: Family,
    /// By the machine's clock: when it is free, and when it next chooses.
    pub free: f32,
    pub chooses: f32,
}

pub struct Simulation<'a> {
    problem: &'a Problem<'a>,
    pub tables: &'a Tables,
    pub routing: &'a Routing,
    pub plant: Option<PlantRun<'a>>,
    pub stations: Vec<Station>,
    pub queues: Vec<Queue>,
    agenda: Agenda,
    /// For each job, when it is through its last planned operation, in shop time.
    pub job_ends: Vec<f32>,
    /// For each pinned operation, whether its job or the pin before it has come and the other has not.
    half_freed: Vec<bool>,
    /// `(operation, machine)` in the order of the choices.
    choices: Vec<(usize, usize)>,
    plan_cost: f32,
}

impl<'a> Simulation<'a> {
    pub fn new(problem: &'a Problem, routing: &'a Routing) -> Self {
        let tables = problem.tables();
        Self {
            problem,
            tables,
            routing,
            plant: tables
                .plant
                .is_some()
                .then(|| PlantRun::new(problem, |operation| routing.steps[operation].follows_a_pin)),
            stations: Vec::new(),
            queues: tables.machines.iter().map(|_| Queue::default()).collect(),
            agenda: Agenda::new(tables.machines.len()),
            job_ends: tables.releases.clone(),
            half_freed: vec![false; tables.operations.len()],
            choices: Vec::new(),
            plan_cost: 0.0,
        }
    }

    /// The cost in the kernel's units, without a charge for change.
    pub fn run(&mut self, rule: &Rule) -> f32 {
        let (tables, jobs) = (self.tables, &self.problem.instance.jobs);
        self.reset(rule);
        let first_steps = if self.problem.features.has(Feature::Network) { usize::MAX } else { 1 };
        let mut unreleased = self.routing.jobs_by_release.iter().copied().peekable();
        loop {
            let next = self.agenda.earliest();
            let horizon = next.map_or(f32::INFINITY, |(time, _)| time + LOOK_AHEAD * tables.typical_duration);
            if let Some(first) = unreleased.next_if(|&job| tables.releases[job] <= horizon) {
                let with_first = |&job: &usize| tables.releases[job] == tables.releases[first];
                let released = std::iter::once(first).chain(std::iter::from_fn(|| unreleased.next_if(with_first)));
                let instance = self.problem.instance;
                let firsts = released.flat_map(|job| jobs[job].operations.clone().take(first_steps));
                let is_free = |&first: &usize| {
                    !matches!(tables.operations[first].hold, Hold::Running { .. })
                        && instance.predecessors(first).next().is_none()
                };
                self.release(rule, firsts.filter(is_free));
            } else if let Some((now, machine)) = next {
                if self.plant.is_some() {
                    self.choose::<true>(rule, machine, now)
                } else {
                    self.choose::<false>(rule, machine, now)
                }
            } else {
                return self.cost();
            }
        }
    }

    /// The plan of the last run. In a flow shop no job overtakes another, and a job ranks as its first operation does.
    pub fn plan(&self) -> Plan {
        if let Some(plant) = &self.plant {
            return self.problem.plan_of(&plant.slots, &[]);
        }
        let instance = self.problem.instance;
        let plan = Plan::from_assignments(instance.machines.len(), self.choices.iter().copied());
        if !self.problem.features.has(Feature::FlowShop) {
            return plan;
        }
        let order: Vec<_> = self.choices.iter().map(|&(operation, _)| operation).collect();
        keeping_holds(instance, &order, &plan.machines(instance))
    }

    fn reset(&mut self, rule: &Rule) {
        let tables = self.tables;
        let stations = tables.machines.iter();
        self.stations.clear();
        self.stations.extend(stations.map(|row| Station {
            family: row.first_family,
            free: row.first_free,
            chooses: f32::INFINITY,
        }));
        self.agenda.clear();
        self.job_ends.copy_from_slice(&tables.releases);
        self.choices.clear();
        self.plan_cost = 0.0;
        if let Some(plant) = &mut self.plant {
            plant.reset();
            self.place_fixed_work(rule);
        } else if self.problem.features.has(Feature::Holds) {
            for (operation, row) in tables.operations.iter().enumerate() {
                if matches!(row.hold, Hold::Running { .. }) {
                    self.start(rule, operation, tables.options_of(operation)[0]);
                }
            }
        }
    }

    /// Of many jobs that are released together, the most urgent must be the ones that come into sight.
    fn release(&mut self, rule: &Rule, firsts: impl Iterator<Item = usize>) {
        let mut released: Vec<_> = firsts.filter_map(|first| self.free(rule, first)).collect();
        if released.len() > MOST_IN_SIGHT {
            released.sort_by(|a, b| b.cmp(a));
        }
        released.into_iter().for_each(|waiting| self.enqueue(waiting));
    }

    /// Notes that one thing which `operation` waits for is planned. It may join a queue once the last is.
    #[inline(always)]
    pub fn free(&mut self, rule: &Rule, operation: usize) -> Option<Waiting> {
        let (tables, step, row) = (self.tables, &self.routing.steps[operation], &self.tables.operations[operation]);
        let (mut arrives, mut boost) = (self.job_ends[row.job], rule.boosts[step.customer]);
        if let Some(plant) = &mut self.plant {
            arrives = plant.free(operation, tables.options_of(operation)[0].machine as usize)?;
            boost += if plant.player.plant.operations[operation].pinned_at.is_some() { PIN_BOOST } else { 0.0 };
        } else if step.follows_a_pin {
            self.half_freed[operation] = !self.half_freed[operation];
            if self.half_freed[operation] {
                return None;
            }
        }
        let log_weight = self.routing.log_weights[step.customer] + boost;
        let top_index = log_weight - rule.duration * step.log_duration - rule.work_left * step.log_work_left;
        let allowance = rule.leads[step.customer] * tables.typical_duration + rule.flow_allowance * step.work_left;
        let urgent_from = tables.due_dates[step.customer] - allowance;
        Some(Waiting {
            operation: operation as u32,
            family: row.needs_family,
            suits_all_alike: step.suits_all_alike,
            arrives,
            urgent_from,
            top_index,
            first_index: top_index - rule.slack / tables.typical_duration * urgent_from.at_least(0.0),
        })
    }

    #[inline(always)]
    pub fn enqueue(&mut self, waiting: Waiting) {
        if self.queues[self.routing.steps[waiting.operation as usize].centre].push(waiting) {
            self.alert_machines(waiting);
        }
    }

    #[inline(always)]
    fn alert_machines(&mut self, waiting: Waiting) {
        for option in self.tables.options_of(waiting.operation as usize) {
            let (machine, station) = (option.machine as usize, self.stations[option.machine as usize]);
            if station.chooses > station.free {
                let time = self.tables.to_machine_time(OneScenario, machine, waiting.arrives).at_least(station.free);
                if time < station.chooses {
                    self.choose_at(machine, time);
                }
            }
        }
    }

    #[inline(always)]
    pub fn choose_at(&mut self, machine: usize, time: f32) {
        self.stations[machine].chooses = time;
        let time = if time.is_finite() { self.tables.to_shop_time(OneScenario, machine, time * NUDGE) } else { time };
        self.agenda.set(machine, time);
    }

    /// `now` is in shop time. The machine chooses only once some of its work has arrived, and may then still wait for
    /// other.
    #[inline(always)]
    fn choose<const IN_PLANT: bool>(&mut self, rule: &Rule, machine: usize, now: f32) {
        let (tables, station, centre) = (self.tables, self.stations[machine], self.routing.centres[machine]);
        let [slack, setup, idle] = [rule.slack, rule.setup, rule.idle].map(|rate| rate / tables.typical_duration);
        let (setups, idle_already) = (&tables.machines[machine].setups, station.chooses - station.free);
        let (mut chosen, mut highest, mut first_arrival) = (None, f32::NEG_INFINITY, f32::INFINITY);
        for (place, waiting) in self.queues[centre].in_sight.iter().enumerate() {
            if !waiting.suits_all_alike && tables.option_on(waiting.operation as usize, machine).is_none() {
                continue;
            }
            let (mut setup_time, mut may_start) = (setups.between(station.family, waiting.family), waiting.arrives);
            if let Some(plant) = self.plant.as_ref().filter(|_| IN_PLANT) {
                let options = tables.options_on(waiting.operation as usize, machine);
                setup_time += tables.own_setup(station.family, waiting.family, options[0]);
                may_start = may_start.at_least(plant.units_free(options));
            }
            let idle_time = (may_start - now - (setup_time - idle_already).at_least(0.0)).at_least(0.0);
            let index = waiting.top_index
                - slack * (waiting.urgent_from - now).at_least(0.0)
                - setup * setup_time
                - idle * idle_time;
            if index > highest {
                (chosen, highest) = (Some(place), index);
            }
            first_arrival = first_arrival.at_most(waiting.arrives);
        }
        let Some(place) = chosen else { return self.choose_at(machine, f32::INFINITY) };
        let first_arrival = tables.to_machine_time(OneScenario, machine, first_arrival);
        if first_arrival > station.chooses {
            return self.choose_at(machine, first_arrival);
        }
        if IN_PLANT {
            return self.take_in_plant(rule, machine, place, highest);
        }
        let waiting = self.queues[centre].in_sight[place];
        self.remove_from_queue(centre, place);
        let operation = waiting.operation as usize;
        let option = if waiting.suits_all_alike {
            OptionRow { machine: machine as u32, ..tables.options_of(operation)[0] }
        } else {
            self.best_option(operation, machine)
        };
        self.start(rule, operation, option);
    }

    #[inline(always)]
    pub fn remove_from_queue(&mut self, centre: usize, place: usize) {
        if let Some(next) = self.queues[centre].remove(place) {
            self.alert_machines(next);
        }
    }

    /// A machine that is free now is no bargain if another would finish sooner or charge much less.
    fn best_option(&self, operation: usize, chooser: usize) -> OptionRow {
        let weight = self.routing.log_weights[self.tables.operations[operation].job].exp();
        let merit = |option: &OptionRow| {
            let end = self.tables.to_shop_time(OneScenario, option.machine as usize, self.end_of(operation, *option).0);
            (end + self.tables.cost_of(*option) / weight, option.machine as usize != chooser)
        };
        let options = self.tables.options_of(operation).iter().map(|option| (merit(option), *option));
        let best = options.min_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        best.expect("operations have a machine").1
    }

    /// When the operation would end as the machine's next, by that machine's clock, and its setup.
    #[inline(always)]
    fn end_of(&self, operation: usize, option: OptionRow) -> (f32, f32) {
        let (tables, row, machine) = (self.tables, &self.tables.operations[operation], option.machine as usize);
        let station = self.stations[machine];
        let timing = Tables::timing(
            tables.machines[machine].setups.between(station.family, row.needs_family),
            row.deterioration,
        );
        let job_ready = tables.to_machine_time(OneScenario, machine, self.job_ends[row.job]);
        (timing.end(job_ready, station.free, tables.mean_durations[option.duration as usize]), timing.setup)
    }

    #[inline(always)]
    fn start(&mut self, rule: &Rule, operation: usize, option: OptionRow) {
        let (row, machine) = (&self.tables.operations[operation], option.machine as usize);
        let (end, setup) = self.end_of(operation, option);
        (self.stations[machine].family, self.stations[machine].free) = (row.family, end);
        self.choose_at(machine, end);
        self.job_ends[row.job] = self.tables.to_shop_time(OneScenario, machine, end);
        self.choices.push((operation, machine));
        self.plan_cost += self.tables.setup_weight * setup + self.tables.cost_of(option);
        for next in [self.problem.instance.next_in_job(operation), self.routing.steps[operation].next_pin] {
            if let Some(waiting) = next.and_then(|next| self.free(rule, next)) {
                self.enqueue(waiting);
            }
        }
    }

    fn cost(&mut self) -> f32 {
        if let Some(plant) = &self.plant {
            self.job_ends.iter_mut().enumerate().for_each(|(job, end)| *end = plant.player.completion(job));
            return plant.player.planned_cost();
        }
        let kernel = self.problem.kernel();
        let ends = self.job_ends.iter().enumerate();
        let ends = ends.map(|(job, &end)| (job, self.tables.completion(OneScenario, kernel, job, end)));
        let tally = ends.fold(Tally::default(), |tally, (job, end)| tally.with_job(end, kernel.job_cost(job, end)));
        tally.cost(kernel.makespan_weight) + self.plan_cost
    }
}
