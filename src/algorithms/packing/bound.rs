//! A lower bound on the makespan, from prices on the jobs.
//!
//! Whatever the prices, some machine must earn its share of their sum, and the pricing tells how soon any set can. So
//! the bound rests on the pricing alone. The prices come from the linear program that covers all jobs with the fewest
//! sets that finish by the bound so far (Gilmore and Gomory); an error in it can only weaken the bound.

use super::items::Items;
use super::pricing::Frontier;
use crate::algorithms::control::Control;
use crate::algorithms::linear::{Constraint, Program};
use crate::algorithms::search::Search;

/// Larger programs take longer than a bound is worth.
const MOST_ITEMS: usize = 500;
/// Prices stay this close to those of the best bound, which spares many rounds (Wentges).
const SMOOTHING: f64 = 0.7;
const SETS_PER_ROUND: usize = 8;
/// A program that needs at most this share of a machine too many has nothing left to give.
const CLOSE_ENOUGH: f64 = 2e-5;
const ROUNDING: f64 = 1e-12;

pub fn raise_bound(search: &Search, items: &Items, start: &[Vec<usize>], control: &mut Control) -> Option<()> {
    let (count, machines) = (items.list.len(), items.machines as f64);
    let horizon = items.makespan(start);
    (count <= MOST_ITEMS).then_some(())?;
    let mut program = Program::for_new_columns();
    let rows: Vec<Constraint> = (0..count).map(|_| program.require([], 1.0..)).collect::<Option<_>>()?;
    let add =
        |program: &mut Program, set: &[usize]| program.column(1.0, 0.0.., set.iter().map(|&item| (rows[item], 1.0)));
    (0..count).try_for_each(|item| add(&mut program, &[item]).map(drop))?;

    let mut bound = search.cost_bound() - items.release;
    let mut centre = first_prices(items, start);
    let (mut duals, mut smoothing) = (centre.clone(), 1.0);
    while bound < horizon * (1.0 - ROUNDING) && search.goes_on(control, 1) {
        let prices: Vec<f64> =
            centre.iter().zip(&duals).map(|(centre, dual)| dual + smoothing * (centre - dual)).collect();
        let frontier = Frontier::new(items, &prices, horizon, control)?;
        let share = prices.iter().sum::<f64>() / machines;
        let soonest = frontier.labels.iter().find(|label| label.profit >= share * (1.0 - ROUNDING));
        let proven = soonest.map_or(horizon, |label| label.finish);
        if proven > bound {
            (bound, centre) = (proven, prices);
            search.raise_cost_bound(items.release + bound);
        }

        let in_time = frontier.labels.iter().rev().skip_while(|label| label.finish > bound * (1.0 + ROUNDING));
        let sets = in_time.map(|label| frontier.items(label).collect::<Vec<_>>()).take(4 * SETS_PER_ROUND);
        let pays = |set: &Vec<usize>| smoothing == 1.0 || set.iter().map(|&item| duals[item]).sum::<f64>() > 1.0 + 1e-7;
        let sets: Vec<_> = sets.filter(pays).take(SETS_PER_ROUND).collect();
        if sets.is_empty() {
            smoothing = (smoothing > 0.0).then_some(0.0)?;
            continue;
        }
        sets.iter().try_for_each(|set| add(&mut program, set).map(drop))?;
        let answer = program.solve(control);
        (answer.bound? > machines * (1.0 + if items.are_whole() { 1e-9 } else { CLOSE_ENOUGH })).then_some(())?;
        let row_duals = answer.duals?;
        (duals, smoothing) = (rows.iter().map(|row| row_duals[row.index].max(0.0)).collect(), SMOOTHING);
    }
    Some(())
}

/// What each item adds to its machine's finish in a good plan, scaled so that a machine earns 1.
fn first_prices(items: &Items, sets: &[Vec<usize>]) -> Vec<f64> {
    let mut prices = vec![0.0; items.list.len()];
    for set in sets {
        let without = |place: usize| items.finish(&[&set[..place], &set[place + 1..]].concat());
        set.iter().enumerate().for_each(|(place, &item)| prices[item] = items.finish(set) - without(place));
    }
    let scale = items.machines as f64 / prices.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    prices.iter().map(|price| price * scale).collect()
}
