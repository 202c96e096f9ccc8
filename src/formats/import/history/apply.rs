//! Gives the instance's operations the distributions that the model has learnt for them.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::bookings::{Bookings, index_in};
use super::model::{Estimate, Model, rounded, variation};
use super::own_rows::write_out_parts;
use super::ratios::{Planned, Ratios, step_key};
use crate::formats::fault::Faults;
use crate::formats::import::draft::{Draft, machines_of, refusal};
use crate::formats::json::{as_number, id_of, listed_mut};
use crate::formats::limits::over;
use crate::model::SharedVariation;

/// An operation's machines keep one distribution unless their means, or their variances, differ by these factors.
const DISTINCT_MEANS: f64 = 1.05;
const DISTINCT_VARIANCES: f64 = 1.5;
/// An operation keeps at least this share of its variance, however much is shared.
const LEAST_OWN_SHARE: f64 = 0.1;
/// A setup is a plain number, so its variation goes to the work, by at most this factor on the work's own.
const MOST_WIDENING: f64 = 4.0;
/// Options that get a distribution of their own. This many take about 1 GB.
const MOST_OPTIONS: usize = 1_000_000;

struct Writer<'a> {
    bookings: &'a Bookings<'a>,
    ratios: &'a Ratios,
    model: &'a Model,
    /// The machines of each group.
    groups: HashMap<String, Vec<Value>>,
    /// The variance of the logarithm that the shared factors bring.
    shared: f64,
    options: usize,
}

/// An instance that states its own `shared_variation` keeps it. This gives the one that holds.
pub fn to_instance(
    draft: &mut Draft,
    bookings: &Bookings,
    ratios: &Ratios,
    model: &Model,
    learnt: SharedVariation,
) -> Result<SharedVariation, Faults> {
    let instance = &mut draft.document;
    let stated = |key| as_number(&instance["shared_variation"][key]).unwrap_or(0.0);
    let shared = match &instance["shared_variation"] {
        Value::Null => learnt,
        _ => SharedVariation { job: stated("job"), machine: stated("machine"), shop: stated("shop") },
    };
    let SharedVariation { job, machine, shop } = shared;
    if let Some(fields) = instance.as_object_mut().filter(|_| shared.is_some()) {
        fields.insert("shared_variation".into(), json!({"job": job, "machine": machine, "shop": shop}));
    }
    let mut groups = HashMap::<_, Vec<_>>::new();
    for machine in machines_of(instance) {
        id_of(&machine["group"])
            .into_iter()
            .for_each(|group| groups.entry(group).or_default().push(machine["id"].clone()));
    }
    let shared_variance = [job, machine, shop].iter().map(|own| (own * own).ln_1p()).sum();
    let mut writer = Writer { bookings, ratios, model, groups, shared: shared_variance, options: 0 };
    // How much of a booking is setup depends on the quantity, so such a part's orders each get their own operations.
    write_out_parts(instance, |_, operations| {
        operations.iter().any(|operation| Planned::of(&operation["options"][0], operation).setup > 0.0)
    })?;
    let mut quantities = HashMap::<_, Vec<f64>>::new();
    for job in listed_mut(instance.get_mut("jobs")) {
        let (part, quantity) = (id_of(&job["part"]), as_number(&job["quantity"]).unwrap_or(1.0));
        writer.write_route(job, part.clone().or(id_of(&job["id"])), quantity)?;
        quantities.entry(part).or_default().push(quantity);
    }
    for part in listed_mut(instance.get_mut("parts")) {
        let id = id_of(&part["id"]);
        let usual = quantities.get(&id).map_or(f64::INFINITY, |own| own.iter().sum::<f64>() / own.len() as f64);
        writer.write_route(part, id, usual)?;
    }
    Ok(shared)
}

impl Writer<'_> {
    fn write_route(&mut self, owner: &mut Value, part: Option<String>, quantity: f64) -> Result<(), Faults> {
        let part = index_in(&self.bookings.parts, part.as_deref());
        if owner.get("duration").is_some() {
            self.write_operation(owner, [part, None], quantity);
        }
        for (index, operation) in listed_mut(owner.get_mut("operations")).enumerate() {
            self.write_operation(operation, [part, step_key(self.bookings, operation, index)], quantity);
            if let Some(excess) = over(self.options, MOST_OPTIONS, "options with a distribution of their own") {
                return Err(refusal("too_large", excess));
            }
        }
        Ok(())
    }

    fn write_operation(&mut self, operation: &mut Value, key: [Option<u32>; 2], quantity: f64) {
        let is_booked_here = operation.is_object() && operation["outside"] != true;
        let own = operation["options"].as_array().cloned().unwrap_or_else(|| vec![operation["machine"].clone()]);
        let is_given = |owner: &Value| {
            ["duration", "per_piece"].iter().any(|key| owner[key].is_array() || !owner[key]["values"].is_null())
        };
        if !is_booked_here || is_given(operation) || own.iter().any(is_given) {
            return;
        }
        let mut options: Vec<_> = own.iter().flat_map(|option| self.on_each_machine(option, key)).collect();
        let spread = |figure: fn(&Estimate) -> f64| {
            let figures = options.iter().map(|option| figure(&option.1));
            figures.clone().fold(0.0, f64::max) / figures.fold(f64::INFINITY, f64::min)
        };
        let are_alike = spread(|estimate| estimate.mean()) < DISTINCT_MEANS
            && spread(|estimate| estimate.variance) < DISTINCT_VARIANCES;
        let has_own_times =
            own.iter().any(|option| ["duration", "per_piece", "setup"].iter().any(|key| !option[key].is_null()));
        if are_alike && !has_own_times {
            let mean = |figure: fn(&Estimate) -> f64| {
                options.iter().map(|option| figure(&option.1)).sum::<f64>() / options.len() as f64
            };
            let estimate =
                Estimate { location: mean(|estimate| estimate.location), variance: mean(|estimate| estimate.variance) };
            return self.write_times(operation, Planned::of(operation, operation), estimate, quantity);
        }
        self.options += options.len();
        for (option, estimate) in &mut options {
            let planned = Planned::of(option, operation);
            for key in ["duration", "per_piece", "setup"].into_iter().filter(|key| !operation[key].is_null()) {
                option
                    .as_object_mut()
                    .into_iter()
                    .for_each(|fields| _ = fields.entry(key).or_insert(operation[key].clone()));
            }
            self.write_times(option, planned, *estimate, quantity);
        }
        if let Some(fields) = operation.as_object_mut() {
            fields.retain(|key, _| !["machine", "duration", "per_piece", "setup"].contains(&&**key));
            fields.insert("options".into(), options.into_iter().map(|option| option.0).collect());
        }
    }

    /// An option as an object for each machine of its group. Bookings may name the group in place of its machines.
    fn on_each_machine(&self, option: &Value, key: [Option<u32>; 2]) -> Vec<(Value, Estimate)> {
        let option = if option.is_object() { option.clone() } else { json!({"machine": option}) };
        let name = id_of(&option["machine"]);
        let group = index_in(&self.bookings.machines, name.as_deref());
        let on = |machine: &Value| {
            let booked = index_in(&self.bookings.machines, id_of(machine).as_deref()).or(group);
            let mut option = option.clone();
            option["machine"] = machine.clone();
            (option, self.model.estimate(self.ratios.groups_of(key, booked)))
        };
        name.and_then(|name| self.groups.get(&name))
            .map_or_else(|| vec![on(&option["machine"])], |members| members.iter().map(on).collect())
    }

    /// The setup and the work together get the estimate's mean and variance.
    fn write_times(&self, owner: &mut Value, planned: Planned, estimate: Estimate, quantity: f64) {
        let own = variation((estimate.variance - self.shared).max(LEAST_OWN_SHARE * estimate.variance));
        let (pieces, work) = (if planned.per_piece > 0.0 { quantity * planned.per_piece } else { 0.0 }, planned.fixed);
        // The two parts of the work are drawn independently, and would otherwise vary less than their sum does.
        let widening = (planned.setup + work + pieces) / work.hypot(pieces);
        let widening = if widening.is_finite() { widening.min(MOST_WIDENING) } else { 1.0 };
        for (key, time) in
            [("duration", planned.fixed), ("per_piece", planned.per_piece)].into_iter().filter(|time| time.1 > 0.0)
        {
            let mean = time * estimate.mean();
            owner[key] =
                json!({"distribution": "lognormal", "mean": rounded(mean), "std_dev": rounded(mean * own * widening)});
        }
        if planned.setup > 0.0 {
            owner["setup"] = rounded(planned.setup * estimate.mean()).into();
        }
    }
}
