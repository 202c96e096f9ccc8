//! Carries a choice out: times the operation by the plant's timing rule, and tells its followers.

use std::sync::Arc;

use super::floor::Taken;
use super::forecast::Forecast;
use super::layout::station_of;
use super::simulation::Simulation;
use crate::model::{Calendar, During, MachineOption, OpenHours, Pause, UnitUse};
use crate::simulate::plant_timing::{PlantStep, PlantTiming, Played, UnitHold};
use crate::simulate::timing::{Span, Timing};

impl Simulation<'_> {
    /// `place` is that of the option among all of the operation's, and `choice` among those on its machine.
    #[inline]
    pub fn take(&mut self, operation: usize, place: usize, choice: usize) {
        let (instance, option) = (self.instance, self.instance.operations[operation].options[place]);
        let (station, first_hold) = (station_of(instance, option.machine), self.floor.holds.len());
        let setups = self.setups(station, operation, option.demand);
        if let Some(staffing) = self.layout.steps[operation].staffing.get(place) {
            let (has_setup, mut are_like_first) = (setups[0] + setups[1] > 0.0, true);
            let calendar = |unit: usize| instance.units[unit].calendar.as_ref().map(Arc::as_ptr);
            for (&need, &usable) in instance.demands[option.demand].needs.iter().zip(&staffing.usable) {
                let candidates =
                    self.floor.units.candidates(instance, need, usable, self.now).take(need.count(has_setup));
                for (place, candidate) in candidates.enumerate() {
                    are_like_first &=
                        calendar(candidate.unit) == calendar(instance.resources[need.resource].units.start + place);
                    self.floor.holds.push(UnitHold {
                        unit: candidate.unit as u32,
                        during: need.during(place, has_setup),
                        previous: None,
                    });
                }
            }
            let own_hours = (!are_like_first).then(|| self.hours_with_holds(operation, option, first_hold));
            let hours = own_hours.as_ref().unwrap_or(&staffing.hours).each_ref().map(Option::as_deref);
            self.carry_out(operation, (option, choice), setups, hours, first_hold);
        } else {
            self.carry_out(operation, (option, choice), setups, [self.hours_of(station); 2], first_hold);
        }
        self.send_out();
    }

    /// Running work is first on its machine and on the units that it holds.
    pub fn go_on_with(&mut self, operation: usize) {
        let (own, first_hold) = (&self.instance.operations[operation], self.floor.holds.len());
        let held =
            own.held_units.iter().map(|&unit| UnitHold { unit: unit as u32, during: During::Work, previous: None });
        self.floor.holds.extend(held);
        let hours = self.hours_with_holds(operation, own.options[0], first_hold);
        self.carry_out(operation, (own.options[0], 0), [0.0; 2], hours.each_ref().map(Option::as_deref), first_hold);
    }

    /// Outside work starts as soon as it can.
    #[inline]
    pub fn send_out(&mut self) {
        while let Some(operation) = self.floor.to_send_out.pop() {
            let option = self.instance.operations[operation].options[0];
            let setups = self.setups(self.instance.machines.len(), operation, option.demand);
            self.carry_out(operation, (option, 0), setups, [None; 2], self.floor.holds.len());
        }
    }

    fn hours_with_holds(&self, operation: usize, option: MachineOption, first_hold: usize) -> [OpenHours; 2] {
        let units = self.floor.holds[first_hold..].iter().map(|hold| (hold.unit as usize, hold.during));
        self.instance.hours_of(operation, option, units).expect("usable units are open together")
    }

    /// The operation holds the units from `first_hold` on.
    fn carry_out(
        &mut self,
        operation: usize,
        (option, choice): (MachineOption, usize),
        [changeover, own_setup]: [f64; 2],
        [setup_hours, hours]: [Option<&Calendar>; 2],
        first_hold: usize,
    ) {
        let Self { instance, layout, policy, now, .. } = *self;
        let (own, step, floor) = (&instance.operations[operation], &layout.steps[operation], &mut *self.floor);
        let (station, setup) = (station_of(instance, option.machine), changeover + own_setup);
        let holds = &mut floor.holds[first_hold..];
        holds.iter_mut().for_each(|hold| hold.previous = floor.units.last_use[hold.unit as usize]);
        let held_back = if own.is_running() { 0.0 } else { policy.ranks[operation].not_before };
        let timing = &PlantTiming {
            work: Timing { setup, deterioration: instance.deterioration_of(operation), hours },
            setup_hours,
            setup_waits_for_job: own_setup > 0.0 || holds.iter().any(|hold| hold.during.covers_setup()),
            pause: own.pause,
            mean_duration: if own.pause == Pause::Never { layout.mean_durations[option.duration] } else { 0.0 },
            not_before: own.pinned_at.unwrap_or(0.0).max(held_back),
            transfer: own.transfer,
            is_running: own.is_running(),
            done: own.done,
        };
        let (begins, duration) = (floor.stations[station].free.actual_from(now), self.durations[option.duration]);
        let times = PlantStep { timing, wait: &step.wait, on_machine: None, holds }.times(
            begins,
            duration,
            Played(instance, &floor.times),
        );
        let expected = timing.unhindered(times.start, policy.planned[operation].on(option.machine, choice)[0]);
        let end = Forecast::new(times.end, times.start, expected.end);
        for hold in holds.iter() {
            let after_setup = Forecast::new(times.setup_end, times.setup_start, times.setup_end);
            let (used, free) = (
                UnitUse { operation: operation as u32, during: hold.during },
                if hold.during == During::Setup { after_setup } else { end },
            );
            floor.units.take(instance, hold.unit as usize, used, free);
        }
        (floor.times[operation], floor.spans[operation]) = (times, Span { start: times.start, end: times.end });
        (floor.setup_time, floor.option_cost) = (floor.setup_time + setup, floor.option_cost + option.cost);
        let (work, holds) = (timing.work.work_from(times.start, duration), first_hold..floor.holds.len());
        let there = &mut floor.stations[station];
        floor.taken.push(Taken { operation, option, choice, setup, work, on_machine: there.last, holds });
        there.patient_until = f64::INFINITY;
        if station < instance.machines.len() {
            (there.free, there.last, there.family, there.chooses) = (end, Some(operation), step.family, f64::INFINITY);
            there.frozen_left -= usize::from(own.frozen_rank.is_some() && !own.is_running());
            there.timed_pin.take_if(|pin| *pin == operation);
            self.alert(station, now);
        }
        let handover = Forecast::new(times.handover, times.start, expected.handover);
        self.floor.ends[operation] = [end, handover];
        for &(follower, link) in &step.followers {
            let coming = &mut self.floor.coming[follower];
            if let Some(link) = link {
                coming.arrival = coming.arrival.and(if link.overlaps { handover } else { end }.delayed(link.lag));
            }
            coming.leaders_left -= 1;
            if coming.leaders_left == 0 {
                self.announce(follower);
            }
        }
    }
}
