//! What a planner reads in the terminal: how good the plan is, what can be promised, and who does what.

use std::collections::HashMap;

use serde_json::json;

use super::table::table;
use crate::figures::{bound, count, deadline, figure, moment, percent, zone_note};
use crate::formats::{InstanceFile, JobDocument, JobStatus, ResultDocument, ResultSummary};
use crate::model::{DEFAULT_CONFIDENCE, Instance, Job};
use crate::report::{Shown, opening_lines, words};
use crate::solve::{
    Changes, JobPromise, MachineAdvice, MovedOperation, Reference, Reported, ScheduleRow, SolutionDetails,
    SolutionSummary,
};

/// Characters of a machine's job order that are shown.
const ORDER_WIDTH: usize = 90;

pub fn heading(file: &InstanceFile) -> String {
    let name = file.name.as_ref().map(|name| format!("{name}: ")).unwrap_or_default();
    format!("{name}{}\n", words::size(file.summary()))
}

fn model_line(Shown { file, result }: Shown) -> String {
    let sampling = result.head.model.sampling;
    let (number, noun) =
        sampling.map_or((file.summary().scenarios, "scenario"), |sampling| (sampling.scenarios, "sample"));
    let model = json!(result.head.model);
    let risk = model["risk"].as_object().into_iter().flatten();
    let weights = model["weights"].as_object().into_iter().flatten();
    let terms =
        [("objective", &model["objective"])].into_iter().chain(weights.chain(risk).map(|(key, value)| (&**key, value)));
    let terms = terms.chain(model.get("execution").map(|execution| ("execution", execution)));
    let terms = terms.map(|(key, value)| match value.as_f64() {
        Some(number) => format!("{key} {number}"),
        None => format!("{key} {}", value.as_str().map_or_else(|| value.to_string(), String::from)),
    });
    format!("Model: {}, on {}", terms.collect::<Vec<_>>().join(", "), count(number, noun))
}

pub fn of_job(job: &JobDocument, file: &InstanceFile) -> String {
    let seconds = job.progress.as_ref().map_or(0.0, |progress| progress.elapsed_seconds);
    let mut parts = vec![match job.status {
        JobStatus::Cancelled => format!("Stopped after {seconds:.1} s, with the best plan so far."),
        _ => format!("Finished in {seconds:.1} s."),
    }];
    if job.results.len() > 1 {
        parts.push(frontier(&job.results));
        parts.push(
            "Below is the plan for the first threshold. For another: --risk threshold_penalty --threshold T".into(),
        );
    }
    parts.extend(job.result.iter().map(|result| of_result(Shown { file, result })));
    parts.join("\n\n")
}

/// What a planner needs comes first, and then the figures by which the plan was chosen.
pub fn of_result(shown: Shown) -> String {
    let (instance, result) = (shown.instance(), shown.result);
    let (solution, details) = (&result.head.solution, &result.details);
    let parts = [
        opening_lines(shown).join("\n"),
        promises(details, instance, result.head.model.confidence),
        orders(details, instance),
        unit_orders(details, instance),
        details.changes.as_ref().map(changes).unwrap_or_default(),
        [words::how_to_run(solution.execution), &zone_note(instance)].join(" ").trim().into(),
        [model_line(shown), verdict(solution, details.scenario_costs.len())].join("\n"),
        words::other_execution(&result.head, shown.unit()),
        costs(&result.head),
        gain(&result.head),
        weighted_parts(result),
    ];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}

fn frontier(results: &[ResultSummary]) -> String {
    let row = |result: &ResultSummary| {
        let Reported { value, metrics } = result.solution.reported();
        vec![
            result.solution.threshold.map(figure).unwrap_or_default(),
            figure(value),
            metrics.bad_scenarios.unwrap_or_default().to_string(),
            metrics.miss_probability.map(percent).unwrap_or_default(),
            figure(metrics.expected),
            figure(metrics.worst),
        ]
    };
    table(
        &["Threshold", "penalty", "bad scenarios", "risk to exceed", "expected", "worst"],
        &[],
        results.iter().map(row),
    )
}

fn verdict(solution: &SolutionSummary, scenarios: usize) -> String {
    let proof = match solution.lower_bound {
        _ if solution.optimal => ", proven optimal".into(),
        _ if solution.validation.is_some() && solution.worst_case.is_none() => " on the search's sample".into(),
        Some(least) if least > 0.0 => format!("; no plan is below {}", bound(least, f64::floor)),
        _ => ", not proven optimal".into(),
    };
    let mut lines = vec![format!("Value {}{proof}.", figure(solution.value))];
    match (&solution.worst_case, &solution.validation) {
        (Some(guarantee), _) => lines
            .push(format!("No durations in the intervals cost more than {}.", bound(guarantee.upper_bound, f64::ceil))),
        (None, Some(fresh)) => {
            let [value, low, high] = [fresh.value, fresh.expected_ci95[0], fresh.expected_ci95[1]].map(figure);
            lines.push(format!(
                "On fresh samples it is {value}, and the expected cost is {low} to {high} with 95% confidence."
            ));
        }
        (None, None) => {}
    }
    let metrics = &solution.metrics;
    if let (Some(threshold), Some(bad), Some(miss)) =
        (solution.threshold, metrics.bad_scenarios, metrics.miss_probability)
    {
        let fresh_miss = solution.validation.as_ref().and_then(|fresh| fresh.metrics.miss_probability);
        let (threshold, miss) = (figure(threshold), percent(fresh_miss.unwrap_or(miss)));
        lines.push(format!(
            "Threshold {threshold}: reached in {bad} of {scenarios} scenarios; the risk to exceed it is {miss}."
        ));
    }
    let reference = |name, Reference { value, proven, .. }| {
        format!("Best {name} of any plan{}: {}.", if proven { "" } else { " found" }, figure(value))
    };
    lines.extend(solution.references.best_expected.map(|best| reference("expected cost", best)));
    lines.extend(solution.references.best_worst.map(|best| reference("worst case", best)));
    lines.join("\n")
}

fn costs(ResultSummary { solution, model, .. }: &ResultSummary) -> String {
    let row = |name: &str, Reported { value, metrics }| {
        let figures = [value, metrics.expected, metrics.std_dev, metrics.best, metrics.p90, metrics.worst];
        std::iter::once(name.to_owned()).chain(figures.map(figure)).collect()
    };
    let mut rows = vec![row("this plan", solution.reported())];
    rows.extend(solution.reported_baseline().map(|baseline| row("planned on mean durations", baseline)));
    let title =
        model.sampling.map_or("Cost".into(), |sampling| format!("Cost in {} fresh samples", sampling.validation));
    table(&[&title, "value", "expected", "std dev", "best", "p90", "worst"], &[], rows.into_iter())
}

/// Empty without a baseline, or if that has the same value.
fn gain(result: &ResultSummary) -> String {
    let baseline = result.solution.baseline.as_ref();
    let Some((gain, [low, high])) = baseline.and_then(|own| own.gain.filter(|&gain| gain != 0.0).zip(own.gain_ci95))
    else {
        return String::new();
    };
    let interval =
        if low < high { format!(" ({} to {} with 95% confidence)", figure(low), figure(high)) } else { String::new() };
    if low > 0.0 {
        format!("The gain over planning on mean durations is {}{interval}.", figure(gain))
    } else {
        format!("No gain over planning on mean durations is shown: the difference is {}{interval}.", figure(gain))
    }
}

/// Empty unless the objective is a weighted sum.
fn weighted_parts(result: &ResultDocument) -> String {
    let parts = result.weighted_parts();
    if parts.is_empty() {
        return String::new();
    }
    let row = |(key, weight, amount): (String, f64, f64)| {
        vec![key, weight.to_string(), figure(amount), figure(weight * amount)]
    };
    table(&["Part of the cost", "weight", "expected amount", "cost"], &[], parts.into_iter().map(row))
}

fn promises(details: &SolutionDetails, instance: &Instance, confidence: Option<f64>) -> String {
    let jobs = details.jobs_by_risk().into_iter().map(|index| (&details.jobs[index], &instance.jobs[index]));
    let row = |(promise, job): (&JobPromise, &Job)| {
        let mut cells = vec![
            promise.id.clone(),
            promise.likely_completion(true).map(|end| moment(instance, end)).unwrap_or_default(),
            deadline(instance, promise.promised_completion),
        ];
        cells.extend(
            job.due.map(|due| moment(instance, due)).into_iter().chain(promise.on_time_probability.map(percent)),
        );
        cells
    };
    let promised = format!("promise ({}%)", figure(100.0 * confidence.unwrap_or(DEFAULT_CONFIDENCE)));
    let header = ["Order", "likely end", &promised, "due", "on time"];
    let columns = if instance.has_due_dates() { header.len() } else { 3 };
    table(&header[..columns], &[], jobs.map(row))
}

fn changes(changes: &Changes) -> String {
    if changes.moved.is_empty() {
        return "Nothing has moved.".into();
    }
    let row = |moved: &MovedOperation| {
        [&moved.job, &moved.operation, &moved.previous_machine, &moved.machine].map(String::clone).into()
    };
    let charge = (changes.cost > 0.0)
        .then(|| format!("\nThe costs below include a charge for change of {}.", figure(changes.cost)));
    table(&["Moved order", "step", "from", "to"], &[1, 2, 3], changes.moved.iter().map(row))
        + &charge.unwrap_or_default()
}

/// Empty if no machine has any work.
fn orders(details: &SolutionDetails, instance: &Instance) -> String {
    let mut lists = HashMap::<_, Vec<&ScheduleRow>>::new();
    details
        .schedule
        .iter()
        .filter(|row| row.is_to_do())
        .for_each(|row| lists.entry(row.machine.as_ref()).or_default().push(row));
    let row = |machine: &MachineAdvice| {
        let rows = lists.get(&Some(&machine.id))?;
        let shares = [machine.utilisation, machine.bottleneck_probability].map(percent);
        Some(
            [machine.id.clone(), last_end(rows, instance)].into_iter().chain(shares).chain([job_order(rows)]).collect(),
        )
    };
    let rows: Vec<_> = details.machines.iter().filter_map(row).collect();
    if rows.is_empty() {
        String::new()
    } else {
        table(&["Machine", "ends", "busy", "bottleneck", "orders in turn"], &[4], rows.into_iter())
    }
}

/// Empty if no unit has any work.
fn unit_orders(details: &SolutionDetails, instance: &Instance) -> String {
    let mut lists = HashMap::<_, Vec<&ScheduleRow>>::new();
    for row in details.schedule.iter().filter(|row| row.is_to_do()) {
        row.resources.iter().for_each(|held| lists.entry((&*held.resource, held.unit)).or_default().push(row));
    }
    let row = |(resource, number): (&str, usize)| {
        Some(vec![resource.into(), number.to_string(), job_order(lists.get(&(resource, number))?)])
    };
    let rows = (0..instance.units.len()).map(|unit| instance.name_of_unit(unit)).filter_map(row);
    if lists.is_empty() {
        String::new()
    } else {
        table(&["Resource", "unit", "orders in turn"], &[2], rows.collect::<Vec<_>>().into_iter())
    }
}

fn last_end(rows: &[&ScheduleRow], instance: &Instance) -> String {
    moment(instance, rows.last().map_or(0.0, |row| row.end))
}

fn job_order(rows: &[&ScheduleRow]) -> String {
    let mut text = rows[0].job.clone();
    for (shown, row) in rows.iter().enumerate().skip(1) {
        if text.chars().count() + row.job.chars().count() > ORDER_WIDTH {
            return format!("{text} and {} more", rows.len() - shown);
        }
        text = format!("{text}, {}", row.job);
    }
    text
}
