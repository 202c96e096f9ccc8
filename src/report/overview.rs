//! What a planner wants to know first: how many orders are on time, which are at risk, and why.

use maud::{Markup, html};

use crate::figures::{amount, by_when, count, moment, percent, rounded_up, span, until_when, when};
use crate::model::{DEFAULT_CONFIDENCE, Instance, Machine};
use crate::solve::{Delay, DelayParts, Punctuality, SolutionDetails};

/// The opening names this many orders at risk, and for each this many that are ahead of it.
const RISKS_NAMED: usize = 5;
const ORDERS_AHEAD: usize = 3;

/// A plan with its promises, whether it is a stored result or a shop's forecast.
#[derive(Clone, Copy)]
pub struct Overview<'a> {
    pub instance: &'a Instance,
    pub details: &'a SolutionDetails,
    pub confidence: Option<f64>,
    /// The path to which an order's id is added to reach its page. A file has none.
    pub order_path: Option<&'a str>,
}

/// A table's cell for a point in time.
pub fn date_cell(instance: &Instance, time: Option<f64>) -> Markup {
    cell(instance, time, when)
}

pub fn due_cell(instance: &Instance, due: Option<f64>) -> Markup {
    cell(instance, due, until_when)
}

/// Without dates, the unit is left to a note below the table.
fn cell(instance: &Instance, time: Option<f64>, write: fn(&Instance, f64) -> String) -> Markup {
    let text = time
        .map(|time| if instance.clock.is_some() { write(instance, time) } else { moment(instance, time) })
        .unwrap_or_default();
    let (weekday, rest) = text.split_at(text.find(' ').map_or(0, |space| space + 1));
    html! { td.number data-value=[time] { @if !weekday.is_empty() { span.faint { (weekday) } } (rest) } }
}

/// Such as `A, B and C`.
pub fn listing(names: &[String]) -> String {
    match names {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => names.concat(),
    }
}

impl Overview<'_> {
    /// How many of the open orders with a due date are on time, at risk and late.
    pub fn tally(self) -> [usize; 3] {
        let open = self.details.jobs.iter().zip(&self.instance.jobs).filter(|(_, job)| !job.operations.is_empty());
        let kinds: Vec<_> = open.filter_map(|(promise, _)| promise.punctuality()).collect();
        Punctuality::ALL.map(|kind| kinds.iter().filter(|&&own| own == kind).count())
    }

    /// `None` if no open order has a due date.
    pub fn punctuality(self) -> Option<String> {
        let ([on_time, at_risk, late], is) = (self.tally(), |number| if number == 1 { "is" } else { "are" });
        let total = Some(on_time + at_risk + late).filter(|&total| total > 0)?;
        let first = match (total, on_time) {
            (1, 1) => "The order is on time.".into(),
            _ if on_time == total => format!("All {total} orders are on time."),
            _ => format!("{on_time} of {} {} on time.", count(total, "order"), is(on_time)),
        };
        let likely = if self.instance.is_uncertain() { "likely to be " } else { "" };
        let others = [(at_risk, "at risk".into()), (late, format!("{likely}late"))];
        let others: Vec<_> = others
            .iter()
            .filter(|own| own.0 > 0)
            .map(|(number, state)| format!("{number} {} {state}", is(*number)))
            .collect();
        Some(if others.is_empty() { first } else { format!("{first} {}.", others.join(", and ")) })
    }

    /// The orders most at risk, each with what follows its id in a sentence or two.
    pub fn risks(self) -> Vec<(usize, String)> {
        let is_at_risk = |&job: &usize| {
            !self.instance.jobs[job].operations.is_empty()
                && self.details.jobs[job].punctuality().is_some_and(|kind| kind != Punctuality::OnTime)
        };
        let jobs: Vec<_> = self.details.jobs_by_risk().into_iter().filter(is_at_risk).take(RISKS_NAMED).collect();
        let delays = if jobs.is_empty() { Vec::new() } else { self.delays(&jobs) };
        jobs.into_iter()
            .zip(delays)
            .map(|(job, delay)| (job, format!("{} {}", self.outlook(job), self.cause(job, &delay))))
            .collect()
    }

    pub fn delays(self, jobs: &[usize]) -> Vec<Delay> {
        Delay::on_mean_durations(self.instance, &self.details.plan(self.instance), jobs)
    }

    /// What follows an order's id: its due date and its promise.
    pub fn outlook(self, job: usize) -> String {
        let (instance, promise) = (self.instance, &self.details.jobs[job]);
        let end = by_when(instance, promise.promised_completion);
        match instance.jobs[job].due.map(|due| until_when(instance, due)).zip(promise.on_time_probability) {
            Some((due, chance)) if instance.is_uncertain() => {
                format!(
                    "is due {due}, and its chance to be on time is {}. It can be promised for {end}.",
                    percent(chance)
                )
            }
            Some((due, _)) => format!("is due {due}, and ends {end}."),
            None => format!("can be promised for {end}."),
        }
    }

    /// The greatest part of its time that planning could save.
    pub fn cause(self, job: usize, delay: &Delay) -> String {
        let DelayParts { work, setup, queue, closed, resource, lag, predecessor } = delay.parts;
        let (own, length) = (&self.instance.jobs[job], |time| span(self.instance, time));
        let longest = queue.max(resource).max(predecessor);
        match delay.queues.first() {
            _ if own.due.is_some_and(|due| due < own.release) => "Its due date has passed before it can go on.".into(),
            _ if let Some((machine, back)) = self.stopped_machine(job).filter(|_| closed > longest) => {
                format!("It was begun on {machine}, which is down or closed until {}.", when(self.instance, back))
            }
            _ if longest <= 0.0 => {
                let closed =
                    if closed > 0.0 { format!(", and closed time adds {}", length(closed)) } else { String::new() };
                format!("It never waits: its own steps take {}{closed}.", length(work + setup + lag))
            }
            Some(first) if longest == queue => {
                let ahead = &first.jobs[..first.jobs.len().min(ORDERS_AHEAD)];
                let behind = if ahead.is_empty() { String::new() } else { format!(", behind {}", listing(ahead)) };
                format!("It waits {} for {}{behind}.", length(first.time), first.machine)
            }
            _ if longest == resource => format!("It waits {} for an operator or a tool.", length(resource)),
            _ => format!("It waits {} for other orders or for material.", length(longest)),
        }
    }

    /// The machine that the order is running on, with the time at which it goes on, if it stands while others work.
    fn stopped_machine(&self, job: usize) -> Option<(&str, f64)> {
        let (instance, now) = (self.instance, self.instance.now?);
        let opening = |machine: &Machine| machine.calendar.as_ref().map_or(now, |hours| hours.next_open(now));
        let running = instance.operations[instance.jobs[job].operations.clone()]
            .iter()
            .find(|operation| operation.is_running())?;
        let own = instance.machines.get(running.options[0].machine)?;
        instance.machines.iter().any(|other| opening(other) < opening(own)).then(|| (&*own.id, opening(own)))
    }

    /// The sentence on punctuality and the orders at risk.
    pub fn opening(self) -> Markup {
        let (risks, [_, at_risk, late]) = (self.risks(), self.tally());
        html! {
            @if let Some(sentence) = self.punctuality() { p.headline { strong { (sentence) } } }
            @if !risks.is_empty() {
                ul.risks {
                    @for (job, text) in &risks { li { (self.order_link(*job)) " " (text) } }
                    @if at_risk + late > risks.len() { li.faint { "The table of orders has the other " (at_risk + late - risks.len()) "." } }
                }
            }
        }
    }

    /// It leads to the order's page, or in a file to its place in the chart.
    pub fn order_link(self, job: usize) -> Markup {
        let id = &self.instance.jobs[job].id;
        match self.order_path {
            Some(_) => self.link_to(id),
            None => html! { button.link type="button" data-follow=(job) { (id) } },
        }
    }

    pub fn link_to(self, id: &str) -> Markup {
        html! { @if let Some(path) = self.order_path { a href={ (path) (in_query(id)) } { (id) } } @else { (id) } }
    }

    pub fn promise_cell(self, promised: f64) -> Markup {
        date_cell(self.instance, Some(rounded_up(self.instance, promised)))
    }

    /// In percent.
    pub fn confidence(self) -> String {
        amount(100.0 * self.confidence.unwrap_or(DEFAULT_CONFIDENCE))
    }
}

pub fn in_query(text: &str) -> String {
    url::form_urlencoded::byte_serialize(text.as_bytes()).collect()
}
