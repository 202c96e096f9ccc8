//! Reads the text formats of the scheduling literature.

use std::ops::Range;

use serde_json::{Value, json};

use super::draft::{Draft, refusal};
use super::options::{Format, ImportOptions};
use crate::formats::fault::Faults;
use crate::formats::limits::Limits;

/// A line's number, and what is wrong there.
type Misfit = (usize, String);
type Parse = fn(&mut Lines) -> Result<Value, Misfit>;

const FORMATS: [(Format, &str, Parse); 7] = [
    (Format::Jsplib, "jsplib", jsplib),
    (Format::TaillardJobShop, "taillard_job_shop", taillard_job_shop),
    (Format::TaillardFlowShop, "taillard_flow_shop", taillard_flow_shop),
    (Format::Fjsplib, "fjsplib", fjsplib),
    (Format::PCmax, "p_cmax", p_cmax),
    (Format::Scenarios, "scenarios", scenarios),
    (Format::Intervals, "intervals", intervals),
];

/// How the lines start that hold words and no data.
const CAPTIONS: [&str; 8] =
    ["#", "+++", "nb of jobs", "number of jobs", "processing times", "times", "machines", "instance"];

fn data_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_caption = |line: &str| {
        CAPTIONS
            .iter()
            .any(|caption| line.get(..caption.len()).is_some_and(|start| start.eq_ignore_ascii_case(caption)))
    };
    let lines = text
        .lines()
        .flat_map(|line| line.split('\r'))
        .zip(1..)
        .map(|(line, number)| (number, line.trim().trim_start_matches("p p_cmax")));
    lines.filter(move |(_, line)| !line.is_empty() && !is_caption(line))
}

/// Whether its first line of data is sizes, and nothing else.
pub fn is_benchmark(text: &str) -> bool {
    data_lines(text).next().is_some_and(|(_, line)| {
        line.split_whitespace().count() > 1 && line.split_whitespace().all(|word| word.parse::<f64>().is_ok())
    })
}

pub fn read(text: &str, options: &ImportOptions, limits: &Limits) -> Result<Draft, Faults> {
    if text.split_whitespace().nth(limits.scenario_cells / 4).is_some() {
        return Err(refusal("too_large", "the file has too many numbers; send a smaller instance"));
    }
    let lines: Vec<_> = data_lines(text).collect();
    // A job list's sizes and numbers could be those of a flow shop with one machine, so its own mark decides.
    let is_marked = text.contains("p p_cmax");
    let tried = FORMATS
        .iter()
        .filter(|format| options.format.map_or(is_marked == (format.0 == Format::PCmax), |named| named == format.0));
    let (mut fits, mut misfits) = (Vec::new(), Vec::new());
    for &(_, name, parse) in tried.rev() {
        let lines = Lines { left: &lines, number: 1, most_machines: limits.machines };
        match parse_all(lines, parse, options.index.unwrap_or(1)) {
            Ok(instances) => fits.push((name, instances)),
            Err((line, detail)) => misfits.push((line, name, detail)),
        }
    }
    if fits.len() > 1 {
        let names: Vec<_> = fits.iter().map(|fit| fit.0).collect();
        return Err(refusal(
            "ambiguous_file",
            format_args!("the file can be read as {}; set `format`", names.join(" or ")),
        ));
    }
    let Some((_, instances)) = fits.pop() else {
        let (line, name, detail) = misfits.into_iter().max_by_key(|misfit| misfit.0).unwrap_or_default();
        return Err(refusal(
            "unreadable_file",
            format_args!("line {line}, read as {name}: {detail}; correct it, or set `format`"),
        ));
    };
    choose(instances, options.index)
}

/// How many instances there are, and the one at `index`. The others are dropped, since a short line can name many
/// machines.
fn parse_all(mut lines: Lines, parse: Parse, index: usize) -> Result<(usize, Option<Value>), Misfit> {
    let (mut count, mut chosen) = (0, None);
    while count == 0 || !lines.left.is_empty() {
        let instance = parse(&mut lines)?;
        count += 1;
        chosen = chosen.or((count == index).then_some(instance));
    }
    Ok((count, chosen))
}

fn choose((count, chosen): (usize, Option<Value>), index: Option<usize>) -> Result<Draft, Faults> {
    let mut draft = Draft::of(chosen.ok_or_else(|| {
        refusal("bad_option", format_args!("the file has no instance of that `index`; use 1 to {count}"))
    })?);
    draft.warnings.extend(
        (count > 1 && index.is_none())
            .then(|| format!("this is the first of {count} instances in the file; `index` picks another")),
    );
    Ok(draft)
}

struct Lines<'a> {
    left: &'a [(usize, &'a str)],
    /// Of the line that was last read.
    number: usize,
    most_machines: usize,
}

impl Lines<'_> {
    fn misfit<T>(&self, detail: impl Into<String>) -> Result<T, Misfit> {
        Err((self.number, detail.into()))
    }

    fn any(&mut self) -> Result<Vec<f64>, Misfit> {
        let Some(&(number, line)) = self.left.split_off_first() else { return self.misfit("the file ends too soon") };
        self.number = number;
        let parse = |word: &str| word.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0);
        line.split_whitespace()
            .map(parse)
            .collect::<Option<_>>()
            .map_or_else(|| self.misfit("something is not a number of 0 or more"), Ok)
    }

    fn of(&mut self, count: usize) -> Result<Vec<f64>, Misfit> {
        let numbers = self.any()?;
        if numbers.len() == count {
            Ok(numbers)
        } else {
            self.misfit(format!("it has {} numbers, where {count} belong", numbers.len()))
        }
    }

    fn matrix(&mut self, rows: usize, columns: usize) -> Result<Vec<Vec<f64>>, Misfit> {
        (0..rows).map(|_| self.of(columns)).collect()
    }

    fn count(&self, number: f64) -> Result<usize, Misfit> {
        if number >= 1.0 && number.fract() == 0.0 && number < 1e9 {
            Ok(number as usize)
        } else {
            self.misfit(format!("{number} is no count"))
        }
    }

    /// The jobs and the machines, and the rest of a line that has one of these lengths.
    fn sizes(&mut self, lengths: &[usize]) -> Result<(usize, usize, Vec<f64>), Misfit> {
        let mut numbers = self.any()?;
        if !lengths.contains(&numbers.len()) {
            return self.misfit(format!("the sizes are {} numbers, where {} belong", numbers.len(), lengths[0]));
        }
        let (jobs, machines) = (self.count(numbers[0])?, self.count(numbers[1])?);
        if machines > self.most_machines {
            return self.misfit(format!("{machines} machines are over the limit of {}", self.most_machines));
        }
        Ok((jobs, machines, numbers.split_off(2)))
    }

    fn step(&self, machine: f64, machines: &Range<usize>, duration: impl Into<Value>) -> Result<Value, Misfit> {
        if machine.fract() != 0.0 || !machines.contains(&(machine as usize)) {
            return self.misfit(format!("{machine} is no machine from {} to {}", machines.start, machines.end - 1));
        }
        Ok(json!({"machine": format!("M{machine}"), "duration": duration.into()}))
    }
}

fn shop(
    kind: &str,
    machines: Range<usize>,
    routes: impl Iterator<Item = Result<Value, Misfit>>,
) -> Result<Value, Misfit> {
    let jobs: Value =
        routes.map(|route| Ok(Value::from_iter([("operations", route?)]))).collect::<Result<_, Misfit>>()?;
    Ok(Value::from_iter([
        ("shop", kind.into()),
        ("machines", machines.map(|number| format!("M{number}")).collect()),
        ("jobs", jobs),
    ]))
}

fn jsplib(lines: &mut Lines) -> Result<Value, Misfit> {
    let (jobs, machines, _) = lines.sizes(&[2])?;
    shop(
        "job_shop",
        0..machines,
        (0..jobs).map(|_| {
            lines.of(2 * machines)?.chunks(2).map(|pair| lines.step(pair[0], &(0..machines), pair[1])).collect()
        }),
    )
}

fn intervals(lines: &mut Lines) -> Result<Value, Misfit> {
    let (jobs, machines, _) = lines.sizes(&[2])?;
    let route = |_| {
        lines
            .of(3 * machines)?
            .chunks(3)
            .map(|step| lines.step(step[0], &(0..machines), json!({"min": step[1], "max": step[2]})))
            .collect()
    };
    shop("job_shop", 0..machines, (0..jobs).map(route))
}

fn taillard_job_shop(lines: &mut Lines) -> Result<Value, Misfit> {
    let (jobs, machines, _) = lines.sizes(&[6, 2])?;
    let durations = lines.matrix(jobs, machines)?;
    let route = |durations| {
        lines
            .of(machines)?
            .into_iter()
            .zip(durations)
            .map(|(machine, duration): (f64, f64)| lines.step(machine, &(1..machines + 1), duration))
            .collect()
    };
    shop("job_shop", 1..machines + 1, durations.into_iter().map(route))
}

fn taillard_flow_shop(lines: &mut Lines) -> Result<Value, Misfit> {
    let (jobs, machines, _) = lines.sizes(&[5, 2])?;
    let durations = lines.matrix(machines, jobs)?;
    let route = |job: usize| {
        durations
            .iter()
            .zip(1..)
            .map(|(row, machine)| lines.step(f64::from(machine), &(1..machines + 1), row[job]))
            .collect()
    };
    shop("flow_shop", 1..machines + 1, (0..jobs).map(route))
}

fn scenarios(lines: &mut Lines) -> Result<Value, Misfit> {
    let (jobs, machines, rest) = lines.sizes(&[3])?;
    let (count, routes) = (lines.count(rest[0])?, lines.matrix(jobs, machines)?);
    let tables: Vec<_> = (0..count).map(|_| lines.matrix(jobs, machines)).collect::<Result<_, _>>()?;
    let step = |job: usize, step: usize| {
        lines.step(routes[job][step], &(0..machines), tables.iter().map(|table| table[job][step]).collect::<Value>())
    };
    shop("job_shop", 0..machines, (0..jobs).map(|job| (0..machines).map(|index| step(job, index)).collect()))
}

fn fjsplib(lines: &mut Lines) -> Result<Value, Misfit> {
    let (jobs, machines, _) = lines.sizes(&[3, 2])?;
    let route = |_| {
        let mut numbers = lines.any()?.into_iter();
        let mut next = || numbers.next().map_or_else(|| lines.misfit("the job ends too soon"), Ok);
        let steps = lines.count(next()?)?;
        let operation = |_| {
            let options: Result<Value, _> =
                (0..lines.count(next()?)?).map(|_| lines.step(next()?, &(1..machines + 1), next()?)).collect();
            Ok(Value::from_iter([("options", options?)]))
        };
        let route = (0..steps).map(operation).collect::<Result<Value, Misfit>>()?;
        if numbers.next().is_some() { lines.misfit("numbers follow the job's last operation") } else { Ok(route) }
    };
    shop("job_shop", 1..machines + 1, (0..jobs).map(route))
}

fn p_cmax(lines: &mut Lines) -> Result<Value, Misfit> {
    let ((jobs, machines, _), mut durations) = (lines.sizes(&[2])?, Vec::new());
    while !lines.left.is_empty() {
        durations.extend(lines.any()?);
    }
    if durations.len() == jobs + 1 {
        durations.pop_if(|closing| *closing == 0.0);
    }
    if durations.len() != jobs {
        return lines.misfit(format!("there are {} durations for {jobs} jobs", durations.len()));
    }
    let jobs: Value = durations.into_iter().map(|duration| json!({"duration": duration})).collect();
    Ok(json!({"shop": "parallel", "machines": machines, "jobs": jobs}))
}
