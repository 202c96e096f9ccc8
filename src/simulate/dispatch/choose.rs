//! The rule: which operation a free station takes, on which option, or how long it waits.

use super::layout::station_of;
use super::queue::NO_FAMILY;
use super::simulation::Simulation;
use crate::model::{Calendar, NO_MACHINE, Number, Pause};
use crate::simulate::timing::{Hours, Timing};

/// A wait below this share of the time is rounding.
const ROUNDING: f64 = 1e-12;

/// An operation on one of its options, as the floor expects it to go.
#[derive(Clone, Copy)]
struct Prospect {
    /// The option's place among all of the operation's, and among those on its machine.
    option: usize,
    choice: usize,
    /// When it can be taken: once all that it needs is there in time, and once that is also open.
    unblocked: f64,
    begin: f64,
    setup: f64,
    /// Both are the policy's.
    duration: f64,
    penalty: f64,
}

#[derive(Clone, Copy)]
struct Choice {
    /// In the queue.
    place: usize,
    operation: usize,
    prospect: Prospect,
    index: f64,
}

impl<'a> Simulation<'a> {
    #[inline]
    pub fn choose(&mut self, station: usize) {
        if !self.floor.stations[station].free.has_come(self.now) {
            return self.alert(station, self.now);
        }
        match self.first_ranked(station) {
            Some(choice) => self.follow(station, choice),
            None => self.wait(station, f64::INFINITY),
        }
    }

    /// Stations that choose at one moment may want the same units, so that with the highest index goes first.
    pub fn choose_in_turn(&mut self, stations: &mut Vec<usize>) {
        if let [only] = stations[..] {
            stations.clear();
            return self.choose(only);
        }
        let mut able = Vec::new();
        for station in stations.drain(..) {
            match self.first_ranked(station) {
                Some(choice) if self.is_due(station, choice.prospect) => able.push((choice.index, station)),
                Some(choice) => self.follow(station, choice),
                None => self.wait(station, f64::INFINITY),
            }
        }
        able.sort_by(|a, b| b.0.total_cmp(&a.0));
        able.into_iter().for_each(|(_, station)| self.choose(station));
    }

    #[inline]
    fn has_come(&self, time: f64) -> bool {
        time <= self.now * (1.0 + ROUNDING)
    }

    #[inline]
    fn is_due(&self, station: usize, prospect: Prospect) -> bool {
        self.has_come(prospect.begin)
            || (self.has_come(prospect.unblocked) && self.floor.stations[station].patient_until <= self.now)
    }

    #[inline]
    fn follow(&mut self, station: usize, Choice { place, operation, prospect, .. }: Choice) {
        if !self.is_due(station, prospect) {
            let only_hours = self.has_come(prospect.unblocked);
            let patient_until = &mut self.floor.stations[station].patient_until;
            if only_hours && patient_until.is_infinite() {
                *patient_until = prospect.begin;
            }
            let until = if only_hours { prospect.begin.min(*patient_until) } else { prospect.begin };
            return self.wait(station, until);
        }
        let chosen = self.best_option(station, operation, prospect);
        self.take(operation, chosen.option, chosen.choice);
        self.leave_queue(place, operation);
        self.alert(station, self.now);
    }

    /// The station chooses again at `until`, or as soon as there is news of what its queue waits for.
    fn wait(&mut self, station: usize, mut until: f64) {
        let (instance, centre, now) = (self.instance, self.layout.centres[station], self.now);
        for place in 0..self.floor.queues[centre].in_sight.len() {
            let operation = self.floor.queues[centre].in_sight[place].operation;
            let step = &self.layout.steps[operation];
            let (first, count) = self.options_at(station, operation);
            if count == 0 {
                continue;
            }
            until = until.min(self.next_news(operation));
            for option in (first..first + count)
                .filter(|_| !step.staffing.is_empty())
                .map(|place| instance.operations[operation].options[place])
            {
                for need in &instance.demands[option.demand].needs {
                    until = until.min(self.floor.units.next_news(instance, need.resource, now));
                }
            }
        }
        if until.is_finite() {
            self.alert(station, until);
        }
    }

    #[inline]
    fn machine_of(&self, station: usize) -> usize {
        if station < self.instance.machines.len() { station } else { NO_MACHINE }
    }

    /// Equal indices go to the operation that the instance lists first.
    #[inline]
    fn first_ranked(&mut self, station: usize) -> Option<Choice> {
        let now = self.now;
        let pin = self.floor.stations[station].timed_pin.and_then(|pin| Some((pin, self.soonest_here(station, pin)?)));
        let is_restricted = pin.is_some() || self.floor.stations[station].frozen_left > 0;
        let (mut best, mut highest): (Option<Choice>, f64) = (None, f64::NEG_INFINITY);
        let mut place = 0;
        loop {
            let Some((found, operation, at_best)) = self.next_contender(station, place, highest) else { return best };
            place = found;
            let (first, count) = self.options_at(station, operation);
            for choice in 0..count {
                let Some(prospect) = self.prospect(station, operation, first + choice, choice, now) else { continue };
                if is_restricted && !self.may_go_next(station, operation, prospect, pin) {
                    continue;
                }
                let index = self.index(station, operation, prospect, at_best);
                if best.is_none_or(|best| index > best.index || (index == best.index && operation < best.operation)) {
                    (best, highest) = (
                        Some(Choice { place, operation, prospect, index }),
                        if self.layout.has_timed_pins { highest } else { index },
                    );
                }
            }
            place += 1;
        }
    }

    /// The next operation in the queue, `from` on, whose index may reach `highest`: its place, its number, and its
    /// index without setup or wait. Every further term only takes off, so most are passed over on their slack and
    /// changeover alone.
    #[inline]
    fn next_contender(&self, station: usize, from: usize, highest: f64) -> Option<(usize, usize, f64)> {
        let setups = self.instance.machines.get(station).and_then(|machine| machine.setups.as_ref());
        let Some((setups, family)) = setups.zip(self.floor.stations[station].family) else {
            return self.scan(station, from, highest, |_| 0.0);
        };
        let rate = self.policy.setup_rates[station] * (1.0 - ROUNDING);
        if !setups.listed().is_empty() {
            return self.scan(station, from, highest, |to| {
                if to == NO_FAMILY { 0.0 } else { rate * setups.between(family, to) }
            });
        }
        // Which operations need a changeover is too irregular for a branch.
        let terms = [0.0, rate * setups.default_length()];
        self.scan(station, from, highest, |to| terms[usize::from((to != family) & (to != NO_FAMILY))])
    }

    /// `changeover` gives what the changeover to a family takes off, if nothing shares it.
    #[inline(always)]
    fn scan(
        &self,
        station: usize,
        from: usize,
        highest: f64,
        changeover: impl Fn(usize) -> f64,
    ) -> Option<(usize, usize, f64)> {
        let (rates, queue) = (self.policy.rates, &self.floor.queues[self.layout.centres[station]].in_sight);
        queue[from..].iter().zip(from..).find_map(|(own, place)| {
            let at_best = own.priority - rates.slack * (own.urgent_from - self.now).at_least(0.0);
            ((at_best - highest) * self.sharing(own.batch) >= changeover(own.family)).then_some((
                place,
                own.operation,
                at_best,
            ))
        })
    }

    /// What a setup's length is divided by.
    #[inline(always)]
    fn sharing(&self, batch: usize) -> f64 {
        1.0 + self.policy.rates.batch * f64::from(self.floor.batch_sizes[batch] - 1)
    }

    /// The place of the operation's first option at a station, and how many it has there. Plain options differ only in
    /// their machine, so the place is found only once one is taken.
    #[inline]
    fn options_at(&self, station: usize, operation: usize) -> (usize, usize) {
        if self.layout.steps[operation].is_plain {
            return (0, 1);
        }
        let (options, machine) = (&self.instance.operations[operation].options, self.machine_of(station));
        let first = options.partition_point(|option| option.machine < machine);
        (first, options[first..].iter().take_while(|option| option.machine == machine).count())
    }

    #[inline]
    fn index(&self, station: usize, operation: usize, prospect: Prospect, at_best: f64) -> f64 {
        let (rates, is_due) = (self.policy.rates, self.has_come(prospect.begin));
        if self.layout.has_timed_pins && self.instance.operations[operation].pinned_at.is_some() {
            return if is_due { f64::MAX } else { f64::MIN };
        }
        // Work without a machine keeps nothing idle, so what can begin goes first, and then what can soonest.
        if station == self.instance.machines.len() {
            return if is_due { at_best } else { index_of_later_work(prospect.begin - self.now) };
        }
        let slowness = (prospect.duration + prospect.penalty - self.policy.planned[operation].duration).max(0.0);
        let wait = (prospect.begin - self.now).at_least(0.0);
        at_best
            - self.policy.setup_rates[station] * prospect.setup / self.sharing(self.layout.steps[operation].batch)
            - rates.wait * wait
            - rates.slowness * slowness
    }

    /// Nothing goes before frozen work, or so that a pin with a time would be late.
    fn may_go_next(
        &self,
        station: usize,
        operation: usize,
        prospect: Prospect,
        pin: Option<(usize, Prospect)>,
    ) -> bool {
        if self.floor.stations[station].frozen_left > 0 {
            return self.instance.operations[operation].frozen_rank.is_some();
        }
        pin.filter(|&(pin, _)| pin != operation).is_none_or(|(pin, own)| {
            let demand = self.instance.operations[pin].options[own.option].demand;
            let setup: f64 = self.setups_from(self.layout.steps[operation].family, station, pin, demand).iter().sum();
            let after = |time: f64, setup: f64| self.hours_of(station).end_of_work(time, setup);
            after(self.expected_end(station, operation, prospect), setup)
                <= after(own.begin, own.setup) * (1.0 + ROUNDING)
        })
    }

    fn soonest_here(&mut self, station: usize, operation: usize) -> Option<Prospect> {
        let (first, count) = self.options_at(station, operation);
        let prospects =
            (0..count).filter_map(|choice| self.prospect(station, operation, first + choice, choice, self.now));
        prospects.min_by(|a, b| a.begin.total_cmp(&b.begin))
    }

    /// `None` if something that it waits for is overdue, or cannot be foreseen. The station is free at `free`.
    #[inline(always)]
    fn prospect(
        &mut self,
        station: usize,
        operation: usize,
        option: usize,
        choice: usize,
        free: f64,
    ) -> Option<Prospect> {
        let arrival = self.expected_arrival(operation);
        if arrival.is_infinite() {
            return None;
        }
        let [duration, penalty] = self.policy.planned[operation].on(self.machine_of(station), choice);
        let not_before = self.policy.ranks[operation].not_before;
        if !self.layout.steps[operation].is_plain {
            let begin = Prospect { option, choice, unblocked: free, begin: free, setup: 0.0, duration, penalty };
            return self.prospect_in_plant(station, operation, begin, [arrival, not_before]);
        }
        let [setup, _] = self.setups(station, operation, 0);
        let begin = free.max(arrival.max(not_before) - setup);
        Some(Prospect { option, choice, unblocked: begin, begin, setup, duration, penalty })
    }

    /// Puts off a prospect's times for its arrival, its hold, its units and its hours.
    fn prospect_in_plant(
        &mut self,
        station: usize,
        operation: usize,
        at_once: Prospect,
        [arrival, held]: [f64; 2],
    ) -> Option<Prospect> {
        let (instance, own) = (self.instance, &self.instance.operations[operation]);
        let demand = own.options[at_once.option].demand;
        let [changeover, own_setup] = self.setups(station, operation, demand);
        let (setup, needs) = (changeover + own_setup, &instance.demands[demand].needs);
        let waits_for_job = own_setup > 0.0 || needs.iter().any(|need| need.setup > 0);
        let mut unblocked = at_once.begin.max(if waits_for_job { arrival } else { arrival - setup }).max(held - setup);
        if let Some(at) = own.pinned_at {
            unblocked = unblocked.max(self.hours_of(station).map_or(at - setup, |hours| hours.before_work(at, setup)));
        }
        let (staffing, mut begin) = (self.layout.steps[operation].staffing.get(at_once.option), unblocked);
        for (&need, &usable) in needs.iter().zip(staffing.iter().flat_map(|staffing| &staffing.usable)) {
            let mut candidates = self.floor.units.candidates(instance, need, usable, self.now);
            for place in 0..need.count(setup > 0.0) {
                let unit = candidates.next()?;
                let lead = if need.during(place, setup > 0.0).covers_setup() { 0.0 } else { setup };
                (unblocked, begin) = (unblocked.max(unit.free - lead), begin.max(unit.ready - lead));
            }
        }
        if let Some(hours) = self.work_hours(station, operation, at_once.option).filter(|_| own.pause == Pause::Never) {
            let mut lengths = [setup + at_once.duration, at_once.duration].into_iter();
            begin = lengths
                .find(|&length| hours.always_has_room_for(length))
                .map_or(begin, |length| hours.first_fit(begin, length));
        }
        Some(Prospect { unblocked, begin, setup, ..at_once })
    }

    /// As they are with the first units.
    fn work_hours(&self, station: usize, operation: usize, option: usize) -> Option<&'a Calendar> {
        let staffing = self.layout.steps[operation].staffing.get(option);
        staffing.map_or(self.hours_of(station), |staffing| staffing.hours[1].as_deref())
    }

    fn expected_end(&self, station: usize, operation: usize, prospect: Prospect) -> f64 {
        let (hours, deterioration) =
            (self.work_hours(station, operation, prospect.option), self.instance.deterioration_of(operation));
        let timing = Timing { setup: prospect.setup, deterioration, hours };
        match self.instance.operations[operation].pause {
            Pause::Resume => timing.end(prospect.begin, prospect.begin, prospect.duration),
            _ => {
                let start = hours.opening(timing.machine_ready(prospect.begin));
                start + timing.work_from(start, prospect.duration)
            }
        }
    }

    /// The operation goes to another option if that is expected to end it sooner. One with needs must be able to begin
    /// now, since it would keep its units idle.
    #[inline]
    fn best_option(&mut self, station: usize, operation: usize, own: Prospect) -> Prospect {
        let (instance, step, now) = (self.instance, &self.layout.steps[operation], self.now);
        let options = &instance.operations[operation].options;
        let place = if step.is_plain { options.partition_point(|option| option.machine < station) } else { own.option };
        let own = Prospect { option: place, ..own };
        let is_as_good_as_any = step.is_plain && own.setup == 0.0 && self.policy.planned[operation].options.is_empty();
        if options.len() == 1 || is_as_good_as_any {
            return own;
        }
        let (mut best, mut choice) = ((self.expected_end(station, operation, own) + own.penalty, own), 0);
        for (place, option) in options.iter().enumerate() {
            choice = if place > 0 && options[place - 1].machine == option.machine { choice + 1 } else { 0 };
            let other = station_of(instance, option.machine);
            let there = &self.floor.stations[other];
            let free = there.free.seen_at(now);
            if place == own.option
                || free >= best.0
                || (other != station && (there.timed_pin.is_some() || there.frozen_left > 0))
            {
                continue;
            }
            let Some(prospect) = self.prospect(other, operation, place, choice, free) else { continue };
            let merit = self.expected_end(other, operation, prospect)
                + prospect.penalty
                + self.policy.rates.detour * (free - now);
            if merit < best.0 && (self.has_come(prospect.begin) || instance.demands[option.demand].needs.is_empty()) {
                best = (merit, prospect);
            }
        }
        best.1
    }
}

/// Work without a machine that cannot begin yet ranks below all that can, above a pin that is not due, and the lower
/// the longer its `wait`.
fn index_of_later_work(wait: f64) -> f64 {
    // The logarithm of any time is below 1,000, so with this factor the index stays finite.
    const PER_LOGARITHM: f64 = 1e-3;
    f64::MIN / 2.0 * (1.0 + PER_LOGARITHM * wait.ln_1p())
}
