//! Sections 3.3.2 and 3.3.6: new columns from the bucketed dynamic programme. It can miss some, so it proves nothing.

use super::column::Column;
use super::master::Duals;
use super::settings::Settings;
use crate::algorithms::control::Control;
use crate::algorithms::packing::Items;

/// The paper's buckets are 1 wide, for durations of up to 100.
const BUCKETS_IN_LONGEST_JOB: f64 = 100.0;
const MOST_BUCKETS: f64 = 4000.0;
/// A column must pay more than HiGHS' tolerance, or one that the master has would come again.
const LEAST_GAIN: f64 = 1e-6;
const NOTHING: u32 = u32::MAX;

/// The cheapest set of jobs found that finishes in a bucket.
#[derive(Clone, Copy)]
struct State {
    finish: f64,
    /// F
    cost: f64,
    last_link: u32,
}

/// One round: for each machine, columns of negative reduced cost that finish before `ceiling`.
pub fn price(
    items: &Items,
    settings: &Settings,
    duals: &Duals,
    ceiling: f64,
    control: &mut Control,
) -> Option<Vec<(usize, Column)>> {
    let (mut priced, mut chosen) = (Vec::<Column>::new(), Vec::new());
    for machine in 0..duals.machines.len() {
        let mut columns = Vec::new();
        if settings.share_columns {
            let costs = priced.iter().map(|column| (duals.reduced_cost(machine, column), column));
            columns.extend(cheapest(costs, settings.columns).cloned());
        }
        if columns.is_empty() {
            columns = programme(items, duals, machine, ceiling, settings.columns, control)?;
            priced.extend_from_slice(&columns);
        }
        chosen.extend(columns.into_iter().map(|column| (machine, column)));
    }
    Some(chosen)
}

/// The `count` with the lowest reduced costs, of those that pay.
fn cheapest<T>(costs: impl Iterator<Item = (f64, T)>, count: usize) -> impl Iterator<Item = T> {
    let mut paying: Vec<_> = costs.filter(|(cost, _)| *cost < -LEAST_GAIN).collect();
    paying.sort_by(|a, b| a.0.total_cmp(&b.0));
    paying.into_iter().take(count).map(|(_, entry)| entry)
}

/// Algorithm 2.
fn programme(
    items: &Items,
    duals: &Duals,
    machine: usize,
    ceiling: f64,
    count: usize,
    control: &mut Control,
) -> Option<Vec<Column>> {
    let longest = items.list.iter().map(|item| item.duration).fold(0.0, f64::max);
    let buckets = (BUCKETS_IN_LONGEST_JOB * (ceiling / longest)).min(MOST_BUCKETS);
    let width = ceiling / buckets;
    let own = duals.machines[machine];
    let mut states = vec![State { finish: 0.0, cost: f64::INFINITY, last_link: NOTHING }; buckets as usize + 2];
    states[0].cost = 0.0;
    // A job, and the link before it.
    let mut links: Vec<(usize, u32)> = Vec::new();
    // A job without a price would only make a column later.
    for (job, (item, &price)) in items.list.iter().zip(&duals.jobs).enumerate().filter(|(_, (_, price))| **price > 0.0)
    {
        // Downward, so that no state takes the job twice.
        for bucket in (0..states.len()).rev() {
            let base = states[bucket];
            let finish = item.end_after(base.finish);
            if base.cost < f64::INFINITY && finish < ceiling {
                let cost = base.cost - price - (finish - base.finish) * own.time;
                if let Some(state) = states.get_mut((finish / width).ceil() as usize).filter(|state| cost < state.cost)
                {
                    *state = State { finish, cost, last_link: links.len() as u32 };
                    links.push((job, base.last_link));
                }
            }
        }
    }
    control.spend(states.len() as u64 / 4).then_some(())?;

    let trace = |state: &State| {
        let link = |index: u32| links.get(index as usize);
        let chain = std::iter::successors(link(state.last_link), |&&(_, before)| link(before));
        let mut jobs: Vec<_> = chain.map(|&(job, _)| job).collect();
        jobs.reverse();
        Column::new(items, &jobs)
    };
    Some(cheapest(states.iter().map(|state| (state.cost - own.column, state)), count).map(trace).collect())
}
