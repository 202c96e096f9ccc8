//! A plan as linked lists: each operation lies on its job's chain and on its machine's.
//!
//! Nodes `0..operations` are the operations. Every chain has an end node on either side, so no link is ever absent.
//!
//! Where routes branch, an operation has further neighbours in its job. Only code that is compiled with `BRANCHES` sees
//! those.

use crate::model::{Instance, MachineOption, Plan};

/// The two sides of a node. Most searches work the same in both directions.
pub const BEFORE: usize = 0;
pub const AFTER: usize = 1;

#[derive(Clone)]
pub struct Chains {
    operations: usize,
    jobs: usize,
    in_job: [Vec<u32>; 2],
    /// For each node. They are empty unless the instance has a network.
    further_in_job: [Vec<Vec<u32>>; 2],
    on_machine: [Vec<u32>; 2],
    options: Vec<MachineOption>,
}

/// Enough of [`Chains`] to rebuild its plan, and quick to copy.
#[derive(Default)]
pub struct Snapshot(Vec<u32>);

impl Chains {
    pub fn new(instance: &Instance, plan: &Plan) -> Self {
        let (operations, jobs) = (instance.operations.len(), instance.jobs.len());
        let nodes = operations + 2 * (jobs + instance.machines.len());
        let unlinked = || [0, 1].map(|_| (0..nodes as u32).collect::<Vec<_>>());
        let machines = plan.machines(instance);
        let options = instance.operations.iter().zip(machines).filter_map(|(work, machine)| work.option_on(machine));
        let mut chains = Self {
            operations,
            jobs,
            in_job: unlinked(),
            further_in_job: Default::default(),
            on_machine: unlinked(),
            options: options.collect(),
        };
        for (index, job) in instance.jobs.iter().enumerate() {
            let ends = [BEFORE, AFTER].map(|side| chains.job_end(index, side));
            link_all(&mut chains.in_job, ends, job.operations.clone());
        }
        for (machine, sequence) in plan.sequences.iter().enumerate() {
            let ends = [BEFORE, AFTER].map(|side| chains.machine_end(machine, side));
            link_all(&mut chains.on_machine, ends, sequence.iter().copied());
        }
        if instance.network.is_some() {
            chains.link_branches(instance);
        }
        chains
    }

    /// An operation's first neighbour is its job's end node, and all that it is linked with are further ones.
    fn link_branches(&mut self, instance: &Instance) {
        self.further_in_job = [0, 1].map(|_| vec![Vec::new(); self.node_count()]);
        for (index, operation) in instance.operations.iter().enumerate() {
            [BEFORE, AFTER]
                .into_iter()
                .for_each(|side| self.in_job[side][index] = self.job_end(operation.job, side) as u32);
            self.further_in_job[BEFORE][index].extend(instance.predecessors(index).map(|earlier| earlier as u32));
            self.further_in_job[AFTER][index].extend(instance.successors(index).map(|later| later as u32));
        }
    }

    pub fn node_count(&self) -> usize {
        self.in_job[BEFORE].len()
    }

    #[inline(always)]
    pub fn is_operation(&self, node: usize) -> bool {
        node < self.operations
    }

    #[inline(always)]
    pub fn job_end(&self, job: usize, side: usize) -> usize {
        self.operations + 2 * job + side
    }

    #[inline(always)]
    pub fn machine_end(&self, machine: usize, side: usize) -> usize {
        self.operations + 2 * (self.jobs + machine) + side
    }

    #[inline(always)]
    pub fn in_job(&self, node: usize, side: usize) -> usize {
        self.in_job[side][node] as usize
    }

    /// [`Self::in_job`], and all further such neighbours.
    #[inline(always)]
    pub fn all_in_job<const BRANCHES: bool>(&self, node: usize, side: usize) -> impl Iterator<Item = usize> {
        let further = if BRANCHES { &self.further_in_job[side][node][..] } else { &[] };
        std::iter::once(self.in_job(node, side)).chain(further.iter().map(|&neighbour| neighbour as usize))
    }

    #[inline(always)]
    pub fn on_machine(&self, node: usize, side: usize) -> usize {
        self.on_machine[side][node] as usize
    }

    #[inline(always)]
    pub fn option(&self, operation: usize) -> MachineOption {
        self.options[operation]
    }

    /// The operations on `side` of a node on its machine, the nearest first.
    #[inline(always)]
    pub fn beyond(&self, node: usize, side: usize) -> impl Iterator<Item = usize> {
        let next = move |&node: &usize| Some(self.on_machine(node, side)).filter(|&next| self.is_operation(next));
        std::iter::successors(next(&node), next)
    }

    pub fn sequence(&self, machine: usize) -> impl Iterator<Item = usize> {
        self.beyond(self.machine_end(machine, BEFORE), AFTER)
    }

    /// Takes `operation` out of its machine's chain and puts it on `side` of `anchor`, which is on `option`'s machine.
    #[inline(always)]
    pub fn place(&mut self, operation: usize, option: MachineOption, side: usize, anchor: usize) {
        let links = &mut self.on_machine;
        link(links, links[BEFORE][operation] as usize, AFTER, links[AFTER][operation] as usize);
        link(links, operation, side, links[side][anchor] as usize);
        link(links, anchor, side, operation);
        self.options[operation] = option;
    }

    pub fn save(&self, snapshot: &mut Snapshot) {
        snapshot.0.clone_from(&self.on_machine[AFTER]);
    }

    pub fn plan(&self, snapshot: &Snapshot) -> Plan {
        let machines = (self.node_count() - self.operations) / 2 - self.jobs;
        let after = |&node: &usize| Some(snapshot.0[node] as usize).filter(|&next| self.is_operation(next));
        let sequence = |machine| std::iter::successors(after(&self.machine_end(machine, BEFORE)), after).collect();
        Plan::new((0..machines).map(sequence).collect())
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot(self.on_machine[AFTER].clone())
    }
}

#[inline(always)]
fn link(links: &mut [Vec<u32>; 2], node: usize, side: usize, neighbour: usize) {
    links[side][node] = neighbour as u32;
    links[1 - side][neighbour] = node as u32;
}

fn link_all(links: &mut [Vec<u32>; 2], [mut last, end]: [usize; 2], operations: impl Iterator<Item = usize>) {
    for node in operations.chain([end]) {
        link(links, last, AFTER, node);
        last = node;
    }
}
