//! Turns what the steps of all jobs say about their order into a [`super::wait::Network`] of operations.
//!
//! Skipped steps and the completions of jobs take no time, so what waits for one of them waits for what that waits for.

use super::instance::Instance;
use super::orders::sort_topologically;
use super::wait::{Link, Wait};

/// A step by its job and its place in the route, or a job's completion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Milestone {
    Step { job: usize, place: usize },
    Completion { job: usize },
}

/// What one step of a route waits for.
#[derive(Clone, Debug)]
pub struct StepOrder {
    /// Each with its lag.
    pub after: Vec<(Milestone, f64)>,
    pub release: f64,
    pub is_skipped: bool,
}

#[derive(Debug)]
pub enum Unconnectable {
    /// Each waits for the next, and the last for the first.
    Cycle(Vec<Milestone>),
    TooManyLinks,
}

/// All milestones, numbered: each job's steps and then its completion.
struct Milestones {
    list: Vec<Milestone>,
    /// For each milestone, the numbers of those that it waits for, with their lags.
    after: Vec<Vec<(usize, f64)>>,
}

impl Milestones {
    fn new(routes: &[Vec<StepOrder>]) -> Self {
        let (mut list, mut firsts) = (Vec::new(), Vec::new());
        for (job, route) in routes.iter().enumerate() {
            firsts.push(list.len());
            list.extend((0..route.len()).map(|place| Milestone::Step { job, place }));
            list.push(Milestone::Completion { job });
        }
        let number = |milestone| match milestone {
            Milestone::Step { job, place } => firsts[job] + place,
            Milestone::Completion { job } => firsts[job] + routes[job].len(),
        };
        let mut after = Vec::with_capacity(list.len());
        for (own_job, route) in routes.iter().enumerate() {
            let mut is_last = vec![true; route.len()];
            for step in route {
                after.push(step.after.iter().map(|&(milestone, lag)| (number(milestone), lag)).collect());
                for &(milestone, _) in &step.after {
                    if let Milestone::Step { job, place } = milestone {
                        is_last.get_mut(place).filter(|_| job == own_job).map(std::mem::take);
                    }
                }
            }
            let lasts = (0..route.len()).filter(|&place| is_last[place]);
            after.push(lasts.map(|place| (firsts[own_job] + place, 0.0)).collect());
        }
        Self { list, after }
    }
}

impl Instance {
    /// `routes` has an entry for every step that was added to every job.
    pub fn connect(&mut self, routes: &[Vec<StepOrder>], most_links: usize) -> Result<(), Unconnectable> {
        let Milestones { list, after } = Milestones::new(routes);
        let waits_for: Vec<Vec<usize>> =
            after.iter().map(|after| after.iter().map(|entry| entry.0).collect()).collect();
        let order = sort_topologically(&waits_for, |milestone| milestone)
            .map_err(|cycle| Unconnectable::Cycle(cycle.into_iter().map(|milestone| list[milestone]).collect()))?;
        let mut indices = 0..;
        let operation_at = |&milestone: &Milestone| match milestone {
            Milestone::Step { job, place } if !routes[job][place].is_skipped => indices.next(),
            _ => None,
        };
        let operations: Vec<Option<usize>> = list.iter().map(operation_at).collect();

        let (mut waits, mut link_count) = (vec![Wait::default(); list.len()], 0);
        for milestone in order {
            let (release, may_overlap) = match list[milestone] {
                Milestone::Step { job, place } => (routes[job][place].release.max(self.jobs[job].release), true),
                Milestone::Completion { job } => (self.jobs[job].release, false),
            };
            let mut wait = Wait { release, ..Wait::default() };
            for &(earlier, lag) in &after[milestone] {
                let direct = operations[earlier].map(|from| Link {
                    from,
                    lag: 0.0,
                    overlaps: self.operations[from].transfer < 1.0,
                });
                let inherited = if direct.is_some() { &Wait::default() } else { &waits[earlier] };
                link_count += 1 + inherited.links.len();
                if link_count > most_links {
                    return Err(Unconnectable::TooManyLinks);
                }
                let delayed =
                    |link: &Link| Link { lag: link.lag + lag, overlaps: link.overlaps && may_overlap, ..*link };
                wait.links.extend(direct.iter().chain(&inherited.links).map(delayed));
                if direct.is_none() {
                    wait.release = wait.release.max(inherited.release + lag);
                }
            }
            // Of links that differ only in their lags, the longest counts.
            wait.links.sort_by(|a, b| (a.from, a.overlaps).cmp(&(b.from, b.overlaps)).then(b.lag.total_cmp(&a.lag)));
            wait.links.dedup_by_key(|link| (link.from, link.overlaps));
            waits[milestone] = wait;
        }

        let (mut starts, mut completions, mut skips) = (Vec::new(), Vec::new(), 0);
        for ((milestone, operation), wait) in list.into_iter().zip(operations).zip(waits) {
            match milestone {
                Milestone::Step { .. } if operation.is_some() => starts.push(wait),
                Milestone::Step { job, .. } => (self.jobs[job].skipped[skips].wait, skips) = (wait, skips + 1),
                Milestone::Completion { .. } => {
                    completions.push(wait);
                    skips = 0;
                }
            }
        }
        self.set_network(starts, completions);
        Ok(())
    }
}
