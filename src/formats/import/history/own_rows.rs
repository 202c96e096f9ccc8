//! Gives an operation the very durations that it has taken before: as a distribution, or as a scenario for each run.

use std::collections::HashMap;

use serde_json::{Value, json};

use super::bookings::{Bookings, index_in};
use super::ratios::{Planned, step_id, step_key};
use crate::formats::fault::Faults;
use crate::formats::import::draft::{Draft, refusal, some_of};
use crate::formats::json::{as_number, id_of, listed_mut, quoted};
use crate::formats::limits::{LIMITS, Limits, over};

/// Fewer observations say too little to stand for a distribution.
const FEWEST_OBSERVATIONS: usize = 3;
/// A copy of a route also copies its options, so this many of them count as one operation towards the limit.
const OPTIONS_PER_OPERATION: usize = 10;

struct Matcher<'a> {
    bookings: &'a Bookings<'a>,
    /// By job and step. Either is `None` throughout if the export has no such column.
    rows: HashMap<[Option<u32>; 2], Vec<usize>>,
    is_used: Vec<bool>,
    /// 0 unless the runs are to be scenarios.
    runs: usize,
    too_little: Vec<String>,
    replaced: usize,
    /// How many more durations the instance may get, since one row can serve every job. `None` past the limit.
    room: Option<usize>,
}

/// What is known of the operation that is being matched.
struct Target<'t> {
    names: [&'t str; 2],
    key: Option<[Option<u32>; 2]>,
    quantity: Option<f64>,
    setup: f64,
}

/// Gives each job that has only a part the part's operations, if they are `wanted`.
pub fn write_out_parts(instance: &mut Value, wanted: impl Fn(&Value, &[Value]) -> bool) -> Result<(), Faults> {
    let parts = instance["parts"].as_array().into_iter().flatten();
    let routes: HashMap<_, _> =
        parts.filter_map(|part| Some((id_of(&part["id"])?, part["operations"].as_array()?.clone()))).collect();
    let mut count = 0;
    for job in
        listed_mut(instance.get_mut("jobs")).filter(|job| job["operations"].is_null() && job["duration"].is_null())
    {
        let Some(route) = id_of(&job["part"]).and_then(|part| routes.get(&part)).filter(|route| wanted(job, route))
        else {
            continue;
        };
        count += route
            .iter()
            .map(|operation| operation["options"].as_array().map_or(0, Vec::len).max(OPTIONS_PER_OPERATION))
            .sum::<usize>();
        if let Some(excess) = over(count / OPTIONS_PER_OPERATION, LIMITS.operations, "operations") {
            return Err(refusal("too_large", excess));
        }
        job["operations"] = route.clone().into();
    }
    Ok(())
}

/// Says whether any operation has got its own durations. Where a model will see to the others, only rows that name
/// the job count as its own.
pub fn apply(draft: &mut Draft, bookings: &Bookings, has_model: bool, limits: &Limits) -> Result<bool, Faults> {
    let [has_jobs, has_steps] = [&bookings.jobs, &bookings.steps].map(|keys| !keys.names().is_empty());
    if !has_jobs && (has_model || !has_steps) {
        let warning = "the past durations name no job or step, and too few have a planned time, so they are not used";
        draft.warnings.extend((!has_model).then(|| warning.into()));
        return Ok(false);
    }
    let (most, instance) = (limits.scenario_cells / 4, &mut draft.document);
    let job_key = |job: &Value| index_in(&bookings.jobs, id_of(&job["id"]).as_deref());
    write_out_parts(instance, |job, _| !has_jobs || job_key(job).is_some())?;
    let mut matcher = Matcher::new(bookings, most);
    let operations =
        listed_mut(instance.get_mut("jobs")).map(|job| job["operations"].as_array().map_or(1, Vec::len)).sum::<usize>();
    if let Some(excess) = over(operations * matcher.runs, most, "pairs of operation and run") {
        return Err(refusal("too_large", excess));
    }
    for (index, job) in listed_mut(instance.get_mut("jobs")).enumerate() {
        let (id, quantity) =
            (id_of(&job["id"]).unwrap_or_else(|| format!("J{}", index + 1)), as_number(&job["quantity"]));
        let own = index_in(&bookings.jobs, Some(&id));
        let key = |step: Option<u32>| (own.is_some() == has_jobs && step.is_some() == has_steps).then_some([own, step]);
        matcher.replace(
            job,
            &Target { names: [&id, "1"], key: key(step_key(bookings, &Value::Null, 0)), quantity, setup: 0.0 },
        );
        for (index, operation) in listed_mut(job.get_mut("operations")).enumerate() {
            let (step, setup) = (step_id(operation, index), Planned::of(operation, operation).setup);
            let target =
                Target { names: [&id, &step], key: key(step_key(bookings, operation, index)), quantity, setup };
            matcher.replace(operation, &target);
            listed_mut(operation.get_mut("options")).for_each(|option| _ = matcher.replace(option, &target));
        }
    }
    if matcher.room.is_none() {
        let detail = format_args!(
            "the operations have more than {most} past durations in all; send fewer, or say whose each one is"
        );
        return Err(refusal("too_large", detail));
    }
    if let Some(fields) = instance.as_object_mut().filter(|_| matcher.runs > 0) {
        fields.insert("scenarios".into(), bookings.runs.names().iter().map(|run| json!({"id": run})).collect());
    }
    draft.warnings.extend(matcher.warnings().into_iter().filter(|_| !has_model));
    Ok(matcher.replaced > 0)
}

impl<'a> Matcher<'a> {
    fn new(bookings: &'a Bookings, room: usize) -> Self {
        let mut rows = HashMap::<_, Vec<_>>::new();
        for (index, booking) in bookings.list.iter().enumerate() {
            rows.entry([booking.job, booking.step]).or_default().push(index);
        }
        let (is_used, runs) =
            (vec![false; bookings.list.len()], if bookings.are_scenarios { bookings.runs.names().len() } else { 0 });
        Self { bookings, rows, is_used, runs, too_little: Vec::new(), replaced: 0, room: Some(room) }
    }

    /// Replaces the work of a job, an operation or an option, unless it has none or is skipped.
    fn replace(&mut self, owner: &mut Value, target: &Target) -> Option<()> {
        let has_work = |key| !owner[key].is_null() && as_number(&owner[key]) != Some(0.0);
        let room = self.room.filter(|_| has_work("duration") || has_work("per_piece"))?;
        let (machine, setup) = (id_of(&owner["machine"]), as_number(&owner["setup"]).unwrap_or(target.setup));
        let booked_machine = index_in(&self.bookings.machines, machine.as_deref());
        let (mut values, mut by_run) = (Vec::new(), vec![(0.0, 0.0); self.runs]);
        for &index in target.key.and_then(|key| self.rows.get(&key)).into_iter().flatten() {
            let booking = &self.bookings.list[index];
            let is_on_machine = booking.machine.is_none() || machine.is_none() || booking.machine == booked_machine;
            if is_on_machine && booking.quantity.zip(target.quantity).is_none_or(|(booked, own)| booked == own) {
                self.is_used[index] = true;
                let work = (booking.actual - setup).max(0.0);
                values.push(work);
                let run = booking.run.and_then(|run| by_run.get_mut(run as usize));
                run.into_iter().for_each(|(sum, count)| (*sum, *count) = (*sum + work, *count + 1.0));
            }
        }
        if self.runs == 0 {
            self.room = room.checked_sub(values.len());
        }
        let is_thin =
            if self.runs == 0 { values.len() < FEWEST_OBSERVATIONS } else { by_run.iter().any(|run| run.1 == 0.0) };
        let [job, step] = target.names;
        self.too_little.extend(is_thin.then(|| format!("job {} operation {}", quoted(job), quoted(step))));
        let usual = values.iter().sum::<f64>() / values.len() as f64;
        owner["duration"] = match self.runs {
            0 if !is_thin => json!({"distribution": "empirical", "values": values}),
            1.. if !values.is_empty() => {
                by_run.into_iter().map(|(sum, count)| if count > 0.0 { sum / count } else { usual }).collect()
            }
            _ => return None,
        };
        owner.as_object_mut()?.shift_remove("per_piece");
        self.replaced += 1;
        Some(())
    }

    fn warnings(&self) -> Vec<String> {
        let outcome = match self.runs {
            0 => format!("have fewer than {FEWEST_OBSERVATIONS} past durations, and keep their planned ones"),
            _ => "are missing from some runs, and there take their mean, or without any history their planned duration"
                .into(),
        };
        let thin = (!self.too_little.is_empty())
            .then(|| format!("too little history: {} {outcome}", some_of(&self.too_little)));
        let unused = self.bookings.list.iter().zip(&self.is_used).filter(|(_, is_used)| !**is_used);
        let unused: Vec<_> = unused.map(|(booking, _)| booking.place.row.to_string()).collect();
        let remedy = if self.runs == 0 {
            "; to learn from other orders too, give ten or more bookings a planned time or a part"
        } else {
            ""
        };
        let unused = (!unused.is_empty())
            .then(|| format!("these rows of past durations match no operation: {}{remedy}", some_of(&unused)));
        thin.into_iter().chain(unused).collect()
    }
}
