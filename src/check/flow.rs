//! All machines of a flow shop take the jobs in one order.

use super::schedule::Schedule;
use super::{Checked, Rule, Violation};
use crate::model::Shop;

/// Jobs may skip machines, so the machines' orders agree exactly if together they have no cycle.
pub fn check(schedule: &Schedule) -> Checked {
    let instance = schedule.instance;
    if instance.shop != Shop::Flow {
        return Ok(());
    }
    let mut followers = vec![Vec::new(); instance.jobs.len()];
    let mut waits_for = vec![0_usize; instance.jobs.len()];
    for pair in schedule.sequences.iter().flat_map(|sequence| sequence.array_windows::<2>()) {
        let [earlier, later] = pair.map(|operation| instance.operations[operation].job);
        followers[earlier].push(later);
        waits_for[later] += 1;
    }
    let mut ready: Vec<_> = (0..waits_for.len()).filter(|&job| waits_for[job] == 0).collect();
    while let Some(job) = ready.pop() {
        for &follower in &followers[job] {
            waits_for[follower] -= 1;
            if waits_for[follower] == 0 {
                ready.push(follower);
            }
        }
    }
    let Some(stuck) = waits_for.iter().position(|&count| count > 0) else { return Ok(()) };
    let detail = format!("the machines disagree on the order of the jobs up to {:?}", instance.jobs[stuck].id);
    Err(Violation { rule: Rule::OneJobOrder, detail })
}
