//! Turns the rows of one route into its steps: which rows are one step, and in which order the steps come.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::values::{Record, Step, Way};
use crate::formats::import::cells::{Cells, Moment, Reading, Term};
use crate::formats::import::tables::in_option;
use crate::formats::import::words::Role;
use crate::formats::json::quoted;

/// One row of a table of routings.
pub struct Line<'a> {
    pub record: Record<'a>,
    pub way: Way,
    pub scenario: usize,
}

/// What holds for all routes of a table.
pub struct Rules {
    /// The column that tells steps apart.
    label: Option<Role>,
    /// Whether rows with one label are that step's options. In a log of events they are repeats.
    has_options: bool,
    /// The header of the operations, where the table has steps too.
    operations: Option<String>,
    scenarios: Vec<String>,
}

impl Rules {
    pub fn of(cells: &Cells, routes: &[Vec<Line>], scenarios: &[String]) -> Self {
        let varies = |role| {
            let differ = |pair: &[Line]| pair[0].record.terms.name(role) != pair[1].record.terms.name(role);
            routes.iter().any(|lines| lines.windows(2).any(differ))
        };
        // An ERP may export a "sequence" that is the same for a whole route.
        let is_constant = cells.has(&[Role::Operation]) && !varies(Role::Step) && varies(Role::Operation);
        let label = cells.column(Role::Step).filter(|_| !is_constant).or(cells.column(Role::Operation));
        let is_vague = label.is_some_and(|column| column.role == Role::Operation && !column.is_sure);
        let operations =
            cells.column(Role::Operation).filter(|_| label.is_some_and(|column| column.role == Role::Step));
        Self {
            label: label.map(|column| column.role),
            has_options: !is_vague && !cells.has(&[Role::Start]),
            operations: operations.map(|column| in_option(&column.header)),
            scenarios: scenarios.to_vec(),
        }
    }

    fn label_of<'l>(&self, record: &'l Record) -> Option<&'l str> {
        record.terms.name(self.label?)
    }
}

pub fn steps_of<'a>(mut lines: Vec<Line<'a>>, rules: &Rules, reading: &Reading) -> Vec<Step<'a>> {
    restore_lost_zeros(&mut lines, rules, reading);
    let labels: Option<Vec<_>> = lines.iter().map(|line| rules.label_of(&line.record)).collect();
    let is_numbered = labels.is_some_and(|labels| are_numbered(&labels));
    let starts: Option<Vec<_>> = lines.iter().map(started).collect();
    if !is_numbered && starts.is_some() {
        lines.sort_by(|a, b| started(a).partial_cmp(&started(b)).unwrap_or(Ordering::Equal));
    }
    let mut steps: Vec<_> =
        group(lines, rules, is_numbered).into_iter().filter_map(|lines| merge(lines, rules, reading)).collect();
    if is_numbered {
        sort_by_number(&mut steps, rules, reading);
    } else if steps.len() > 1
        && rules.label.is_some()
        && starts.is_none()
        && steps.iter().all(|step| !step.record.terms.flag(Role::Delivery))
    {
        reading.warn("some steps have no number, so their routes follow the order of the rows");
    } else if starts.is_none() && steps.len() > 2 {
        sort_before_delivery(&mut steps, rules, reading);
    }
    steps.sort_by_key(|step| step.record.terms.flag(Role::Delivery));
    name_steps(&mut steps, rules, is_numbered, reading);
    steps
}

/// A delivery's label says nothing about the others.
fn sort_before_delivery(steps: &mut [Step], rules: &Rules, reading: &Reading) {
    steps.sort_by_key(|step| step.record.terms.flag(Role::Delivery));
    let count = steps.partition_point(|step| !step.record.terms.flag(Role::Delivery));
    let labels: Option<Vec<_>> = steps[..count].iter().map(|step| rules.label_of(&step.record)).collect();
    if labels.is_some_and(|labels| are_numbered(&labels)) {
        sort_by_number(&mut steps[..count], rules, reading);
    }
}

fn started(line: &Line) -> Option<f64> {
    match line.record.terms.moment(Role::Start)? {
        Moment::Stamp(stamp) => Some(stamp.as_millisecond() as f64),
        Moment::Time(time) => Some(time),
        Moment::Day(_) | Moment::Clock(_) => None,
    }
}

/// A spreadsheet saves the 1.10 that follows 1.9 as 1.1.
fn restore_lost_zeros(lines: &mut [Line], rules: &Rules, reading: &Reading) {
    let mut seen = HashSet::new();
    let mut before = String::new();
    for Line { record, .. } in lines {
        let Some((role, mut label)) = rules.label.zip(rules.label_of(record).map(String::from)) else { return };
        let counts = |label: &str| {
            label.split_once('.').and_then(|(stem, last)| Some((stem.to_owned(), last.parse::<u32>().ok()?)))
        };
        let full = format!("{label}0");
        let follows = counts(&before)
            .zip(counts(&full))
            .is_some_and(|(before, own)| before.0 == own.0 && own.1.wrapping_sub(before.1) <= 1);
        if follows && seen.contains(&label) {
            reading.warn(format_args!(
                "{}: step {label} after {before} is read as {full}; to keep such zeros, format the steps as text",
                record.place
            ));
            record.terms.set(role, Term::Name(full.clone()));
            label = full;
        }
        seen.insert(label.clone());
        before = label;
    }
}

/// Whether all labels are one stem and a number, such as `OP10`, `1.2` or `30a`. The size in "Saw 120 mm" is none.
fn are_numbered(labels: &[&str]) -> bool {
    let stem = |label: &str| {
        let (stem, number) = label.split_at(label.find(|sign: char| sign.is_ascii_digit())?);
        let number = number.strip_suffix(|sign: char| sign.is_ascii_alphabetic()).unwrap_or(number);
        // In `J1_O2` the stem reaches to the last letter.
        let last_letter = number
            .rfind(char::is_alphabetic)
            .and_then(|at| Some(at + number[at..].find(|sign: char| sign.is_ascii_digit())?));
        let (middle, number) = number.split_at(last_letter.unwrap_or(0));
        (!number.contains(char::is_alphabetic)).then(|| (stem.trim_end().to_owned() + middle).to_lowercase())
    };
    labels
        .first()
        .and_then(|first| stem(first))
        .is_some_and(|first| labels.iter().all(|label| stem(label).as_ref() == Some(&first)))
}

/// Rows with one number are one step. Rows with one name are so only where they follow each other.
fn group<'a>(lines: Vec<Line<'a>>, rules: &Rules, is_numbered: bool) -> Vec<Vec<Line<'a>>> {
    let (mut groups, mut indices) = (Vec::<Vec<Line>>::new(), HashMap::new());
    let (mut visits, mut previous) = (HashMap::new(), HashMap::new());
    for line in lines {
        let operation = line.record.terms.name(Role::Operation).filter(|_| rules.operations.is_some());
        let name = [rules.label_of(&line.record), operation].map(|label| label.map(String::from));
        let before = previous.insert(line.scenario, (name.clone(), line.way.clone(), started(&line)));
        let goes_on = before.is_some_and(|(last, way, start)| {
            rules.label.is_some() && last == name && (rules.has_options || way == line.way && start == started(&line))
        });
        let visit = visits.entry((line.scenario, name.clone())).or_insert(0);
        *visit += usize::from(!(goes_on || is_numbered && rules.has_options));
        let index = *indices.entry((name, *visit)).or_insert(groups.len());
        groups.resize_with(groups.len().max(index + 1), Vec::new);
        groups[index].push(line);
    }
    groups
}

/// Equal rows are one, as when an ERP repeats a step for each of its components.
fn merge<'a>(lines: Vec<Line<'a>>, rules: &Rules, reading: &Reading) -> Option<Step<'a>> {
    let mut step = Step::unlabelled(lines.first()?.record.place, Vec::new());
    let (mut by_scenario, mut seen) = (Vec::<Vec<(usize, Way)>>::new(), HashMap::new());
    for Line { record, way, scenario } in lines {
        if let Err((role, earlier, own)) = step.record.terms.merge(record.terms) {
            let detail = format_args!(
                "the step's `{}` is {own} here, but {earlier} in an earlier row; make them agree",
                role.name()
            );
            reading.fault(record.place, "conflicting_cells", detail);
        }
        let means = [Role::Operator, Role::Setter, Role::Tool].map(|role| way.terms.names(role).collect::<String>());
        let index = *seen.entry((way.machine().map(str::to_lowercase), means)).or_insert(by_scenario.len());
        by_scenario.resize_with(by_scenario.len().max(index + 1), Vec::new);
        match by_scenario[index].iter().find(|known| known.0 == scenario) {
            None => by_scenario[index].push((scenario, way)),
            Some((_, known)) if *known == way => {}
            Some(_) => {
                let detail = "an earlier row has this step on this machine with other times; number the steps apart, or remove one";
                return reading.refuse(record.place, "conflicting_cells", detail);
            }
        }
    }
    for ways in by_scenario {
        step.ways.push(across_scenarios(ways, rules, &step.record, reading)?);
    }
    Some(step)
}

/// One way from its rows in all scenarios.
fn across_scenarios(mut ways: Vec<(usize, Way)>, rules: &Rules, step: &Record, reading: &Reading) -> Option<Way> {
    ways.sort_by_key(|way| way.0);
    if rules.scenarios.len() < 2 {
        return ways.pop().map(|way| way.1);
    }
    if let Some(missing) = (0..rules.scenarios.len()).find(|&index| ways.get(index).is_none_or(|way| way.0 != index)) {
        let detail = format_args!(
            "this step has no row for its machine in scenario {}; add one",
            quoted(&rules.scenarios[missing])
        );
        return reading.refuse(step.place, "empty_cell", detail);
    }
    if ways.iter().any(|way| way.1.terms != ways[0].1.terms) {
        return reading.refuse(
            step.place,
            "conflicting_cells",
            "only this step's duration may differ between scenarios; make its other values agree",
        );
    }
    let listed =
        |time: fn(&Way) -> &Option<Value>| ways.iter().map(|way| time(&way.1).clone()).collect::<Option<Value>>();
    Some(Way { duration: listed(|way| &way.duration), per_piece: listed(|way| &way.per_piece), ..ways[0].1.clone() })
}

/// 1.10 follows 1.9 in an outline, and precedes 1.2 among decimals. The rows' own order settles which is meant.
fn sort_by_number(steps: &mut [Step], rules: &Rules, reading: &Reading) {
    let label = |step: &Step| rules.label_of(&step.record).unwrap_or_default().to_owned();
    let outline = |step: &Step| {
        let label = label(step);
        let runs = label.split(|sign: char| !sign.is_ascii_digit()).filter(|digits| !digits.is_empty());
        (
            runs.map(|digits| digits.parse().unwrap_or(u128::MAX)).collect::<Vec<_>>(),
            label.chars().last().filter(char::is_ascii_alphabetic),
        )
    };
    let decimal = |step: &Step| label(step).replace(',', ".").parse::<f64>().ok();
    let has_tenth =
        steps.iter().map(label).any(|label| label.contains('.') && label.ends_with('0') && !label.ends_with(".0"));
    let are_decimals = !has_tenth && steps.iter().all(|step| decimal(step).is_some());
    if steps.is_sorted_by_key(outline) && steps.iter().all(|step| !label(step).starts_with('-'))
        || are_decimals && steps.is_sorted_by_key(decimal)
    {
        return;
    }
    steps.sort_by_cached_key(outline);
    if are_decimals && !steps.is_sorted_by_key(decimal) {
        steps.sort_by(|a, b| decimal(a).partial_cmp(&decimal(b)).unwrap_or(Ordering::Equal));
        reading.warn(format_args!(
            "{}: steps such as 1.25 are ordered as decimals, before 1.3; for an outline, put the rows in its order",
            steps[0].record.place
        ));
    }
}

/// A name that comes again in a route gets a count.
fn name_steps(steps: &mut [Step], rules: &Rules, is_numbered: bool, reading: &Reading) {
    let mut taken = HashSet::new();
    let mut counts = HashMap::new();
    for step in steps {
        let Some(label) = step.record.terms.name(Role::StepKey).or(rules.label_of(&step.record)) else { continue };
        if let Some(operations) =
            rules.operations.as_ref().filter(|_| is_numbered && rules.has_options && taken.contains(label))
        {
            let detail = format_args!(
                "an earlier row has another operation as step {}; number them apart, or set `columns` to step={operations}",
                quoted(label)
            );
            reading.fault(step.record.place, "conflicting_cells", detail);
        }
        let (count, mut id) = (counts.entry(label.to_owned()).or_insert(1), label.to_owned());
        while !taken.insert(id.clone()) {
            *count += 1;
            id = format!("{label} ({count})");
        }
        step.id = Some(id);
    }
}
