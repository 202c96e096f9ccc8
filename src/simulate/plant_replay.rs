//! The plain replay of a plan that takes the plant's timing rule.

use super::graph::Node;
use super::plant_timing::{PlantStep, PlantTiming, Played, Times, UnitHold, first_free, job_ready};
use super::timing::Timing;
use crate::model::{Calendar, During, Instance, MachineOption, OpenHours, Plan, Wait, is_close};

pub struct PlantReplay<'a> {
    instance: &'a Instance,
    /// In the order of the graph's nodes.
    steps: Vec<Resolved>,
}

/// What a [`PlantStep`] borrows.
struct Resolved {
    node: Node,
    timing: PlantTiming<f64, OpenHours>,
    wait: Wait,
    holds: Vec<UnitHold>,
}

impl Resolved {
    fn new(instance: &Instance, plan: &Plan, node: Node, holds: Vec<UnitHold>) -> Self {
        let (Node { operation: index, option, on_machine }, job) = (node, instance.job_of(node.operation));
        let (operation, units) =
            (&instance.operations[index], holds.iter().map(|hold| (hold.unit as usize, hold.during)));
        let [setup_hours, hours] =
            instance.hours_of(index, option, units).expect("plans use units that are open together");
        let own_setup = instance.own_setup_before(index, option, on_machine);
        let setup = instance.setup_before(index, option.machine, on_machine) + own_setup;
        let timing = PlantTiming {
            work: Timing { setup, deterioration: instance.deterioration_of(index), hours },
            setup_hours,
            setup_waits_for_job: own_setup > 0.0 || holds.iter().any(|hold| hold.during.covers_setup()),
            pause: operation.pause,
            mean_duration: instance.mean_duration(option.duration),
            not_before: operation.pinned_at.into_iter().chain(plan.held_until(index)).fold(0.0, f64::max),
            transfer: operation.transfer,
            is_running: operation.is_running(),
            done: operation.done,
        };
        let wait = instance.start_wait(index).into_owned();
        Self { node, timing, wait: Wait { release: wait.release.max(job.release), ..wait }, holds }
    }

    fn with_step<T>(&self, read: impl FnOnce(PlantStep<f64, Option<&Calendar>>) -> T) -> T {
        let PlantTiming {
            ref work,
            ref setup_hours,
            setup_waits_for_job,
            pause,
            mean_duration,
            not_before,
            transfer,
            is_running,
            done,
        } = self.timing;
        let work = Timing { setup: work.setup, deterioration: work.deterioration, hours: work.hours.as_deref() };
        let setup_hours = setup_hours.as_deref();
        let timing = &PlantTiming {
            work,
            setup_hours,
            setup_waits_for_job,
            pause,
            mean_duration,
            not_before,
            transfer,
            is_running,
            done,
        };
        read(PlantStep { timing, wait: &self.wait, on_machine: self.node.on_machine, holds: &self.holds })
    }
}

impl<'a> PlantReplay<'a> {
    pub fn new(instance: &'a Instance, plan: &Plan, nodes: &[Node]) -> Self {
        let mut holds = plan.holds(instance);
        let step = |&node: &Node| Resolved::new(instance, plan, node, std::mem::take(&mut holds[node.operation]));
        Self { instance, steps: nodes.iter().map(step).collect() }
    }

    /// For each step, the length of its whole setup.
    pub fn setups(&self) -> impl Iterator<Item = f64> {
        self.steps.iter().map(|step| step.timing.work.setup)
    }

    pub fn play(&self, durations: &[f64], times: &mut Vec<Times>) {
        times.resize(self.steps.len(), Times::default());
        for resolved in &self.steps {
            let Node { operation, option, .. } = resolved.node;
            let (first_free, earlier) = (self.first_free(option, durations), Played(self.instance, times));
            times[operation] = resolved.with_step(|step| step.times(first_free, durations[option.duration], earlier));
        }
    }

    fn first_free(&self, option: MachineOption, durations: &[f64]) -> f64 {
        let now = self.instance.now.unwrap_or(0.0);
        self.instance.machines.get(option.machine).map_or(now, |machine| {
            let repair = machine.repair.map_or(0.0, |row| durations[row]);
            first_free(now, repair, machine.setup_remaining, machine.calendar.as_deref())
        })
    }

    /// For each operation, when it first takes any of its units.
    pub fn claims(&self, times: &[Times]) -> Vec<f64> {
        let mut claims = vec![0.0; times.len()];
        for resolved in &self.steps {
            claims[resolved.node.operation] = resolved.with_step(|step| step.claim(&times[resolved.node.operation]));
        }
        claims
    }

    /// Marks all that a marked operation has waited for, down to the start of the plan.
    pub fn trace_critical(&self, durations: &[f64], times: &[Times], critical: &mut [bool]) {
        let earlier = Played(self.instance, times);
        for resolved in self.steps.iter().rev() {
            let Node { operation, option, on_machine } = resolved.node;
            if !critical[operation] {
                continue;
            }
            let (own, first_free) = (times[operation], self.first_free(option, durations));
            let [for_setup, for_work] = resolved.with_step(|step| step.waits(first_free, earlier));
            let ready = for_work.max(own.setup_end);
            let decides = |time: f64, is_for_setup: bool| {
                is_close(time, ready) || (is_for_setup && is_close(own.setup_end, ready) && is_close(time, for_setup))
            };
            let job_ready = job_ready(&resolved.wait, earlier, 0.0);
            let job_decides = !resolved.timing.is_running && decides(job_ready, resolved.timing.setup_waits_for_job);
            // The end is that of the last pieces if it would be sooner without the links that overlap.
            let is_stretched = resolved.wait.links.iter().any(|link| link.overlaps) && {
                let wait = &Wait { release: own.start, ..Wait::default() };
                let alone = resolved.with_step(|step| {
                    PlantStep { wait, ..step }.times(first_free, durations[option.duration], earlier)
                });
                !is_close(alone.end, own.end)
            };
            for link in &resolved.wait.links {
                let is_last = is_close(times[link.from].passes_on(link.overlaps) + link.lag, job_ready);
                critical[link.from] |= if is_stretched { link.overlaps } else { job_decides && is_last };
            }
            let on_units = resolved.holds.iter().filter_map(|hold| Some((hold.previous?, hold.during.covers_setup())));
            let on_units = on_units.map(|(used, is_for_setup)| (used.operation as usize, used.during, is_for_setup));
            let on_machine = on_machine.map(|previous| (previous, During::Work, true));
            for (previous, during, is_for_setup) in on_units.chain(on_machine).filter(|_| !is_stretched) {
                critical[previous] |= decides(times[previous].release(during), is_for_setup);
            }
        }
    }
}
