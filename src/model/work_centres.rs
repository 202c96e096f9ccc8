//! Groups machines that share work.

/// For each of `count` machines, its work centre, numbered as one of its machines. Each of `groups` lists the machines
/// that one operation may use.
pub fn work_centres(count: usize, groups: impl Iterator<Item = Vec<usize>>) -> Vec<usize> {
    fn root(parents: &mut [usize], mut machine: usize) -> usize {
        while parents[machine] != machine {
            (parents[machine], machine) = (parents[parents[machine]], parents[machine]);
        }
        machine
    }
    let mut parents: Vec<usize> = (0..count).collect();
    for group in groups {
        let first = root(&mut parents, group[0]);
        for &machine in &group[1..] {
            let other = root(&mut parents, machine);
            parents[other] = first;
        }
    }
    (0..count).map(|machine| root(&mut parents, machine)).collect()
}
