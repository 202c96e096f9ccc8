//! One run in progress: its start, its events, and the queues.

use super::floor::{Floor, Station};
use super::forecast::Forecast;
use super::layout::{Layout, Step, station_of};
use super::queue::{Coming, NO_FAMILY, Waiting};
use crate::model::{Calendar, Instance, Link, Policy};
use crate::simulate::plant_timing::first_free;
use crate::simulate::timing::Hours;

pub struct Simulation<'a> {
    pub instance: &'a Instance,
    pub layout: &'a Layout,
    pub policy: &'a Policy,
    /// The true ones. Only the timing of work that has been taken may read them.
    pub durations: &'a [f64],
    pub floor: &'a mut Floor,
    pub now: f64,
}

impl<'a> Simulation<'a> {
    pub fn run(&mut self) {
        self.reset();
        let (operations, mut choosers) = (self.layout.steps.len(), Vec::new());
        while let Some((now, event)) = self.floor.next_event() {
            self.now = now;
            if event < operations {
                self.floor.events.pop();
                self.join(event);
            } else if !self.layout.has_needs {
                self.pop_chooser().into_iter().for_each(|station| self.choose(station));
            } else {
                while self.floor.next_event().is_some_and(|(time, _)| time == now) {
                    choosers.extend(self.pop_chooser());
                }
                self.choose_in_turn(&mut choosers);
            }
        }
        assert_eq!(self.floor.taken.len(), operations, "a policy never deadlocks");
    }

    /// The station of the next event, unless that is out of date.
    fn pop_chooser(&mut self) -> Option<usize> {
        let index = self.floor.next_event()?.1 - self.layout.steps.len();
        self.floor.events.pop();
        let station = &mut self.floor.stations[index];
        (station.chooses == self.now).then(|| {
            station.chooses = f64::INFINITY;
            index
        })
    }

    fn reset(&mut self) {
        let Self { instance, layout, durations, now, .. } = *self;
        let station = |(index, &frozen_left): (usize, &usize)| {
            let machine = instance.machines.get(index);
            let free = machine.map_or(Forecast::certain(now), |machine| {
                let repair = machine.repair.map_or(0.0, |row| durations[row]);
                let free = first_free(now, repair, machine.setup_remaining, machine.calendar.as_deref());
                if machine.repair.is_some() { Forecast::unforeseen(free) } else { Forecast::certain(free) }
            });
            let (family, never) = (machine.and_then(|machine| machine.last_family), f64::INFINITY);
            Station { free, last: None, family, chooses: never, patient_until: never, frozen_left, timed_pin: None }
        };
        let coming =
            |step: &Step| Coming { leaders_left: step.leader_count, arrival: Forecast::certain(step.wait.release) };
        let floor = &mut *self.floor;
        floor.stations.clear();
        floor.stations.extend(layout.frozen_counts.iter().enumerate().map(station));
        floor.coming.clear();
        floor.coming.extend(layout.steps.iter().map(coming));
        floor.units.reset();
        floor.taken.clear();
        floor.holds.clear();
        (floor.setup_time, floor.option_cost) = (0.0, 0.0);
        for operation in (0..layout.steps.len()).filter(|&operation| layout.steps[operation].leader_count == 0) {
            self.announce(operation);
        }
        layout.running.iter().for_each(|&operation| self.go_on_with(operation));
        self.send_out();
    }

    /// Says when an operation whose leaders are all taken will join its queue.
    #[inline]
    pub fn announce(&mut self, operation: usize) {
        let (own, arrival) = (&self.instance.operations[operation], self.floor.coming[operation].arrival);
        if own.is_running() {
            return;
        }
        if self.layout.steps[operation].needs_nothing {
            return self.floor.to_send_out.push(operation);
        }
        let look_ahead = if own.is_held() { f64::INFINITY } else { self.policy.rates.look_ahead };
        let joins = arrival.comes_in_sight(look_ahead).max(self.policy.ranks[operation].not_before - look_ahead);
        self.floor.schedule(joins.max(self.now), operation);
    }

    #[inline]
    fn join(&mut self, operation: usize) {
        let (rank, is_held) = (self.policy.ranks[operation], self.instance.operations[operation].is_held());
        let queue = &mut self.floor.queues[self.layout.steps[operation].centre];
        if queue.is_full() && !is_held {
            queue.put_behind(operation, rank.priority - self.policy.rates.slack * rank.urgent_from);
        } else {
            self.bring_into_sight(operation);
        }
    }

    #[inline]
    fn bring_into_sight(&mut self, operation: usize) {
        let (own, step, rank) =
            (&self.instance.operations[operation], &self.layout.steps[operation], self.policy.ranks[operation]);
        let waiting = Waiting {
            operation,
            priority: rank.priority,
            urgent_from: rank.urgent_from,
            family: step.family.unwrap_or(NO_FAMILY),
            batch: step.batch,
        };
        self.floor.queues[step.centre].in_sight.push(waiting);
        self.floor.batch_sizes[step.batch] += 1;
        if own.pinned_at.is_some() && own.options[0].machine < self.instance.machines.len() {
            self.floor.stations[own.options[0].machine].timed_pin = Some(operation);
        }
        own.options.iter().for_each(|option| self.alert(station_of(self.instance, option.machine), self.now));
    }

    #[inline]
    pub fn leave_queue(&mut self, place: usize, operation: usize) {
        let step = &self.layout.steps[operation];
        self.floor.queues[step.centre].in_sight.swap_remove(place);
        self.floor.batch_sizes[step.batch] -= 1;
        if let Some(next) = self.floor.queues[step.centre].next_behind() {
            self.bring_into_sight(next);
        }
    }

    /// Lets a station choose at `time`, or once it is free and open, unless it chooses sooner anyway.
    #[inline]
    pub fn alert(&mut self, index: usize, time: f64) {
        let station = &self.floor.stations[index];
        let time = station.free.actual_from(time);
        if time >= station.chooses {
            return;
        }
        let hours = self.hours_of(index);
        let time = if hours.never_pauses(time, time.next_up()) { time } else { hours.opening(time) };
        if time < station.chooses {
            self.floor.stations[index].chooses = time;
            self.floor.schedule(time, self.layout.steps.len() + index);
        }
    }

    /// When an operation in a queue is expected, as [`Forecast::seen_at`] has it.
    #[inline]
    pub fn expected_arrival(&self, operation: usize) -> f64 {
        let (arrival, wait) = (self.floor.coming[operation].arrival, &self.layout.steps[operation].wait);
        if arrival.has_come(self.now) {
            return self.now;
        }
        let links = wait.links.iter().map(|link| self.passing_on(link).seen_after(link.lag, self.now));
        links.fold(wait.release.max(self.now), f64::max)
    }

    /// When the floor next hears of its arrival, or of a predecessor.
    pub fn next_news(&self, operation: usize) -> f64 {
        let links =
            self.layout.steps[operation].wait.links.iter().map(|link| self.passing_on(link).next_news(self.now));
        links.fold(self.floor.coming[operation].arrival.next_news(self.now), f64::min)
    }

    #[inline]
    fn passing_on(&self, link: &Link) -> Forecast {
        self.floor.ends[link.from][usize::from(link.overlaps)]
    }

    #[inline]
    pub fn hours_of(&self, station: usize) -> Option<&'a Calendar> {
        self.instance.machines.get(station)?.calendar.as_deref()
    }

    /// The machine's changeover to an operation, and its option's own setup.
    #[inline]
    pub fn setups(&self, station: usize, operation: usize, demand: usize) -> [f64; 2] {
        self.setups_from(self.floor.stations[station].family, station, operation, demand)
    }

    #[inline]
    pub fn setups_from(&self, from: Option<usize>, station: usize, operation: usize, demand: usize) -> [f64; 2] {
        let to = self.layout.steps[operation].family;
        [self.instance.changeover(station, from, to), self.instance.own_setup(demand, from, to)]
    }
}
