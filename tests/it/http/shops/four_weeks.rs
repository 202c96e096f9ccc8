//! A simulated floor that does what its queues say, and books it as carelessly as a real one.

use std::collections::{BTreeSet, HashMap};

use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::{Value, json};

use super::Shop;
use crate::http::samples::{number, text, with};
use crate::http::server::Server;

crate::database::on_both_databases!(crate::http::server::with_server: four_weeks_of_imperfect_bookings_never_stop_a_replan);

const MACHINES: [(&str, &str); 5] =
    [("saw", "cutting"), ("mill1", "milling"), ("mill2", "milling"), ("drill", "drilling"), ("bench", "fitting")];
const GROUPS: [&str; 4] = ["cutting", "milling", "drilling", "fitting"];
/// In minutes. The floor acts at whole steps, in one shift from the start of each weekday.
const STEP: u32 = 20;
const SHIFT: u32 = 480;
const DAY: u32 = 1440;

struct Order {
    /// The mean duration of each step.
    steps: Vec<u32>,
    next: usize,
    is_running: bool,
}

#[derive(Default)]
struct Machine {
    /// The order, and the steps of time that it still takes.
    work: Option<(String, u32)>,
    down_until: Option<u32>,
}

struct Floor<'a> {
    shop: Shop<'a>,
    random: Random,
    now: u32,
    orders: HashMap<String, Order>,
    machines: [Machine; 5],
    /// Each event with the time at which it arrives.
    on_the_way: Vec<(u32, Value)>,
    delivered: Vec<Value>,
    /// The orders whose last end was never booked.
    never_closed: BTreeSet<String>,
    event_count: usize,
}

impl Floor<'_> {
    /// Of bookings, some come twice, late or never. It returns whether this one will come.
    fn tell(&mut self, event: Value, is_booking: bool) -> bool {
        self.event_count += 1;
        let event = with(event, json!({"id": self.event_count, "at": self.now}));
        let late = self.random.random_range(STEP..2 * DAY);
        let delays: &[u32] = match self.random.random_range(0..20) {
            0 if is_booking => &[],
            1 | 2 if is_booking => &[late],
            3 => &[0, late],
            4 => &[0, 0],
            _ => &[0],
        };
        self.on_the_way.extend(delays.iter().map(|delay| (self.now + delay, event.clone())));
        !delays.is_empty()
    }

    fn deliver(&mut self, until: u32) {
        let mut events: Vec<_> = self.on_the_way.extract_if(.., |own| own.0 <= until).map(|own| own.1).collect();
        events.shuffle(&mut self.random);
        self.shop.send(json!(events));
        self.delivered.extend(events);
    }

    fn add_order(&mut self) {
        let (id, random) = (format!("WO-{}", self.orders.len()), &mut self.random);
        let groups: Vec<_> = GROUPS.iter().filter(|&&group| group == "milling" || random.random_ratio(2, 3)).collect();
        let steps: Vec<u32> = groups.iter().map(|_| random.random_range(40..140)).collect();
        let operation = |(group, mean): (&&&str, &u32)| json!({"machine": group, "duration": {"distribution": "lognormal", "mean": mean, "std_dev": mean / 3}});
        let (operations, family): (Value, _) =
            (groups.iter().zip(&steps).map(operation).collect(), random.random_range(0..3));
        let job = json!({"id": id, "family": family, "due": self.now + random.random_range(DAY..5 * DAY), "operations": operations});
        self.tell(json!({"type": "job_added", "job": job}), false);
        self.orders.insert(id, Order { steps, next: 0, is_running: false });
    }

    /// Work ends, and machines break down and come up again.
    fn advance(&mut self, place: usize) {
        let (machine, name) = (&mut self.machines[place], MACHINES[place].0);
        if let Some(until) = machine.down_until {
            if until <= self.now {
                machine.down_until = None;
                self.tell(json!({"type": "machine_up", "machine": name}), false);
            }
        } else if let Some((job, _)) = machine.work.take_if(|work| {
            work.1 -= 1;
            work.1 == 0
        }) {
            let order = self.orders.get_mut(&job).unwrap();
            (order.next, order.is_running) = (order.next + 1, false);
            let (step, is_last) = (order.next, order.next == order.steps.len());
            if !self.tell(json!({"type": "finished", "job": job, "operation": step, "machine": name}), true) && is_last
            {
                self.never_closed.insert(job);
            }
        } else if self.random.random_ratio(1, 150) {
            machine.down_until = Some(self.now + self.random.random_range(STEP..DAY));
            let repair = self.random.random::<bool>().then(|| json!({"distribution": "exponential", "mean": 600}));
            self.tell(json!({"type": "machine_down", "machine": name, "repair": repair}), false);
        }
    }

    /// The operator takes the first item that is really there, whatever the bookings say.
    fn start_work(&mut self, place: usize) {
        let name = MACHINES[place].0;
        let is_there = |item: &&Value| {
            self.orders
                .get(text(&item["job"]))
                .is_some_and(|own| !own.is_running && text(&item["operation"]).parse() == Ok(own.next + 1))
        };
        let Some(item) = self.shop.queue(name).iter().find(is_there).cloned() else { return };
        let order = self.orders.get_mut(text(&item["job"])).unwrap();
        let minutes = f64::from(order.steps[order.next]) * self.random.random_range(0.45..1.4);
        (order.is_running, self.machines[place].work) =
            (true, Some((text(&item["job"]).into(), (minutes as u32).div_ceil(STEP))));
        self.tell(
            json!({"type": "started", "job": item["job"], "operation": item["operation"], "machine": name}),
            true,
        );
    }

    fn replan(&self, execution: &str) {
        let job = self.shop.plan(json!({"release": true, "model": {"execution": execution}}));
        let (instance, result) = (self.shop.get("/instance"), &job["result"]);
        assert_eq!(self.shop.get("")["released_result_id"], result["id"]);
        // A job fails if no plan passes the checker, and warns if its best one does not.
        assert!(
            !job["warnings"].to_string().contains("final check") && !job["warnings"].to_string().contains("until then"),
            "{}",
            job["warnings"]
        );
        let mut ends = HashMap::new();
        for row in result["schedule"].as_array().unwrap().iter().filter(|row| row["status"] != "finished") {
            let free =
                ends.insert(text(&row["machine"]), number(&row["end"])).unwrap_or(number(&instance["state"]["now"]));
            assert!(row["status"] == "running" || number(&row["start"]) >= free, "{row}");
        }
        assert_eq!(
            self.shop.get("/forecast")["jobs"].as_array().unwrap().len(),
            instance["jobs"].as_array().unwrap().len()
        );
    }
}

fn four_weeks_of_imperfect_bookings_never_stop_a_replan(server: &Server) {
    let shifts = json!({"time_zone": "UTC", "hours": [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "14:00"}]});
    let machines = MACHINES.map(|(id, group)| json!({"id": id, "group": group, "setups": {"default": 10}}));
    let first = json!({"id": "first", "family": 0, "due": DAY, "operations": [{"machine": "saw", "duration": 60}]});
    let settings = json!({
        "instance": {"start": "2027-03-01T06:00:00Z", "time_unit": "minutes", "shifts": shifts, "machines": machines, "jobs": [first]},
        "model": {"objective": "weighted_tardiness", "sampling": {"scenarios": 16, "validation": 32}},
        "clock": "events", "replan": {"frozen_for": 60, "change_weight": 5},
    });
    let orders = HashMap::from([("first".into(), Order { steps: vec![60], next: 0, is_running: false })]);
    let (machines, on_the_way, delivered, never_closed, event_count) = Default::default();
    let (shop, random) = (Shop::create(server, settings.clone()), Random::seed_from_u64(17));
    let mut floor = Floor { shop, random, now: 0, orders, machines, on_the_way, delivered, never_closed, event_count };
    (0..8).for_each(|_| floor.add_order());
    for day in (0..28).filter(|day| day % 7 < 5) {
        for minute in (0..=SHIFT).step_by(STEP as usize) {
            floor.now = day * DAY + minute;
            (0..MACHINES.len()).filter(|_| minute > 0).for_each(|place| floor.advance(place));
            if floor.random.random_ratio(1, 5) {
                floor.add_order();
            }
            floor.tell(json!({"type": "tick"}), false);
            floor.deliver(floor.now);
            if minute == 0 {
                floor.replan(["fixed_order", "dispatch"][day as usize / 7 % 2]);
            }
            for place in (0..MACHINES.len()).filter(|_| minute < SHIFT) {
                if floor.machines[place].work.is_none() && floor.machines[place].down_until.is_none() {
                    floor.start_work(place);
                }
            }
        }
    }
    floor.deliver(u32::MAX);

    let (instance, accuracy) = (floor.shop.get("/instance"), floor.shop.get("/accuracy"));
    let mut open: BTreeSet<_> =
        floor.orders.iter().filter(|(_, own)| own.next < own.steps.len()).map(|own| own.0.clone()).collect();
    assert!(
        open.len() < 25 && !floor.never_closed.is_empty() && number(&accuracy["promised"]) > 40.0,
        "{open:?} {accuracy}"
    );
    open.append(&mut floor.never_closed);
    assert_eq!(
        instance["jobs"].as_array().unwrap().iter().map(|job| text(&job["id"]).to_owned()).collect::<BTreeSet<_>>(),
        open
    );
    floor.shop.wait_until_open_events(floor.event_count / 4);

    let twin = Shop::create(server, settings);
    floor.delivered.shuffle(&mut floor.random);
    twin.send(json!(floor.delivered));
    assert_eq!(
        twin.get("/instance"),
        floor.shop.get("/instance"),
        "all at once and in another order, the events give the same shop"
    );
}
