//! What every run under a policy needs to know of a shop.

use std::collections::HashMap;
use std::sync::Arc;

use crate::model::{
    Instance, Link, MachineOption, NO_MACHINE, OpenHours, Operation, Pause, Wait, held_pairs, list_order, work_centres,
};
use crate::simulate::scenarios::Scenarios;

#[derive(Clone)]
pub struct Layout {
    pub steps: Vec<Step>,
    /// A *station* is a machine, and the last stands for all work that has none. This gives each one's work centre.
    pub centres: Vec<usize>,
    /// How many pairs of a work centre and a family there are.
    pub batch_count: usize,
    /// In an order in which none comes before what it waits for.
    pub running: Vec<usize>,
    /// For each station, its frozen operations that are not running.
    pub frozen_counts: Vec<usize>,
    pub has_needs: bool,
    pub has_timed_pins: bool,
    pub mean_durations: Vec<f64>,
}

#[derive(Clone)]
pub struct Step {
    pub centre: usize,
    pub family: Option<usize>,
    /// The number of its pair of a work centre and a family.
    pub batch: usize,
    /// Its `release` includes the job's.
    pub wait: Wait,
    /// The operations that cannot be taken before it is: its successors with their links, and what is held behind it.
    pub followers: Vec<(usize, Option<Link>)>,
    /// How often it is among the followers of others.
    pub leader_count: u32,
    /// Whether it may run on each machine of its work centre, which all have the same hours, and takes nothing else.
    pub is_plain: bool,
    /// Whether it is done outside, so that there is nothing to choose.
    pub needs_nothing: bool,
    /// For each option, if any has needs.
    pub staffing: Vec<Staffing>,
}

#[derive(Clone)]
pub struct Staffing {
    /// For each need, how many of its resource's first units it may take.
    pub usable: Vec<usize>,
    /// The hours of its setup and of its work with the very first units, which have the most.
    pub hours: [OpenHours; 2],
}

impl Layout {
    pub fn new(instance: &Instance) -> Self {
        let stations = instance.machines.len() + 1;
        let of_operation =
            |own: &Operation| own.options.iter().map(|option| station_of(instance, option.machine)).collect();
        let centres = work_centres(stations, instance.operations.iter().map(of_operation));
        let (mut sizes, mut has_one_calendar) = (vec![0; stations], vec![true; stations]);
        let calendar =
            |station: usize| instance.machines.get(station).map(|own| own.calendar.as_ref().map(Arc::as_ptr));
        for (station, &centre) in centres.iter().enumerate() {
            sizes[centre] += 1;
            has_one_calendar[centre] &= calendar(station).is_some() && calendar(station) == calendar(centre);
        }
        let mut batches = HashMap::new();
        let step = |(index, own): (usize, &Operation)| {
            let (centre, family) = (centres[station_of(instance, own.options[0].machine)], instance.family_of(index));
            // Operations without a family share no setup.
            let (key, count) = (family.map(|family| (centre, family)).ok_or(index), batches.len());
            let wait = instance.start_wait(index).into_owned();
            let has_needs = |option: &MachineOption| !instance.demands[option.demand].needs.is_empty();
            let is_free = !own.is_held() && own.pause != Pause::Never;
            let covers_centre =
                own.options.len() == sizes[centre] && own.options.is_sorted_by(|a, b| a.machine < b.machine);
            let staffed = own.options.iter().filter(|_| !own.is_running());
            Step {
                centre,
                family,
                batch: *batches.entry(key).or_insert(count),
                wait: Wait { release: wait.release.max(instance.job_of(index).release), ..wait },
                followers: Vec::new(),
                leader_count: instance.predecessors(index).count() as u32,
                is_plain: is_free
                    && covers_centre
                    && has_one_calendar[centre]
                    && own.options.iter().all(|option| option.demand == 0),
                needs_nothing: matches!(own.options[..], [only] if only.machine == NO_MACHINE && !has_needs(&only)),
                staffing: match own.options.iter().any(has_needs) {
                    true => staffed.map(|&option| Staffing::of(instance, index, option)).collect(),
                    false => Vec::new(),
                },
            }
        };
        let mut steps: Vec<_> = instance.operations.iter().enumerate().map(step).collect();
        for later in 0..steps.len() {
            for link in steps[later].wait.links.clone() {
                steps[link.from].followers.push((later, Some(link)));
            }
        }
        for [earlier, later] in
            held_pairs(instance).into_iter().filter(|&[_, later]| instance.operations[later].is_held())
        {
            steps[earlier].followers.push((later, None));
            steps[later].leader_count += 1;
        }
        let mut frozen_counts = vec![0; stations];
        for own in instance.operations.iter().filter(|own| own.frozen_rank.is_some() && !own.is_running()) {
            frozen_counts.get_mut(own.options[0].machine).into_iter().for_each(|count| *count += 1);
        }
        let mut running = Vec::new();
        if instance.operations.iter().any(Operation::is_running) {
            running = list_order(instance, (0..steps.len()).collect());
            running.retain(|&operation| instance.operations[operation].is_running());
        }
        let has_timed_pins = instance.has_timed_pins();
        let must_fit = instance.operations.iter().any(|own| own.pause == Pause::Never);
        let needs_means = has_timed_pins || must_fit || instance.previous.is_some();
        Self {
            steps,
            centres,
            batch_count: batches.len(),
            running,
            frozen_counts,
            has_needs: instance.has_needs(),
            has_timed_pins,
            mean_durations: if needs_means { Scenarios::listed(instance).means() } else { Vec::new() },
        }
    }
}

impl Staffing {
    fn of(instance: &Instance, operation: usize, option: MachineOption) -> Self {
        let usable = instance.usable_units(operation, option).expect("impossible options are left out when read");
        let needs = instance.demands[option.demand].needs.iter();
        let units = needs.flat_map(|need| {
            let first = instance.resources[need.resource].units.start;
            (0..need.count(true)).map(move |place| (first + place, need.during(place, true)))
        });
        Self { usable, hours: instance.hours_of(operation, option, units).expect("the first units are usable") }
    }
}

#[inline]
pub fn station_of(instance: &Instance, machine: usize) -> usize {
    machine.min(instance.machines.len())
}
