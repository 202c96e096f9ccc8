//! Orders in which nothing comes before what it waits for.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

/// Sequence number `sequence` has `earlier` just before `later`, which it and the others cannot all agree to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub sequence: usize,
    pub earlier: usize,
    pub later: usize,
}

/// An order of `0..count` that keeps the order of every sequence. Low numbers go first where there is a choice.
pub fn merge_orders<S: AsRef<[usize]>>(
    count: usize,
    sequences: impl Iterator<Item = S>,
) -> Result<Vec<usize>, Conflict> {
    let (mut leaving, mut waits) = (vec![Vec::new(); count], vec![0_usize; count]);
    for (sequence, items) in sequences.enumerate() {
        for &[earlier, later] in items.as_ref().array_windows() {
            leaving[earlier].push(Conflict { sequence, earlier, later });
            waits[later] += 1;
        }
    }
    let mut ready: BinaryHeap<_> = (0..count).filter(|&item| waits[item] == 0).map(Reverse).collect();
    let mut order = Vec::with_capacity(count);
    while let Some(Reverse(item)) = ready.pop() {
        order.push(item);
        for Conflict { later, .. } in std::mem::take(&mut leaving[item]) {
            waits[later] -= 1;
            ready.extend((waits[later] == 0).then_some(Reverse(later)));
        }
    }
    last_of_a_cycle(&leaving).map_or(Ok(order), Err)
}

/// Every item that is left waits for another that is left, so walking back from one must end in a cycle.
fn last_of_a_cycle(leaving: &[Vec<Conflict>]) -> Option<Conflict> {
    let mut entering: Vec<Option<Conflict>> = vec![None; leaving.len()];
    for &link in leaving.iter().flatten() {
        entering[link.later] = entering[link.later].filter(|known| known.sequence <= link.sequence).or(Some(link));
    }
    let walk = std::iter::successors(entering.iter().find_map(|&link| link), |link| entering[link.earlier]);
    walk.skip(leaving.len()).take(leaving.len()).max_by_key(|link| link.sequence)
}

/// An order of all items, in which each comes after those that it `waits_for`. The lowest `rank` goes first where there
/// is a choice. The error is a cycle, in which each item waits for the next and the last for the first.
pub fn sort_topologically<R: Ord>(
    waits_for: &[Vec<usize>],
    rank: impl Fn(usize) -> R,
) -> Result<Vec<usize>, Vec<usize>> {
    let (mut followers, mut waits) = (vec![Vec::new(); waits_for.len()], Vec::with_capacity(waits_for.len()));
    for (item, earlier) in waits_for.iter().enumerate() {
        earlier.iter().for_each(|&earlier| followers[earlier].push(item));
        waits.push(earlier.len());
    }
    let entry = |item: usize| Reverse((rank(item), item));
    let mut ready: BinaryHeap<_> = (0..waits.len()).filter(|&item| waits[item] == 0).map(entry).collect();
    let mut order = Vec::with_capacity(waits.len());
    while let Some(Reverse((_, item))) = ready.pop() {
        order.push(item);
        for &follower in &followers[item] {
            waits[follower] -= 1;
            ready.extend((waits[follower] == 0).then(|| entry(follower)));
        }
    }
    let is_stuck = |&item: &usize| waits[item] > 0;
    let Some(first) = (0..waits.len()).find(is_stuck) else { return Ok(order) };
    Err(walk_into_cycle(first, |item| {
        waits_for[item].iter().copied().find(is_stuck).expect("it waits for a stuck one")
    }))
}

/// The cycle that a walk from `item` ends in.
pub fn walk_into_cycle(mut item: usize, next: impl Fn(usize) -> usize) -> Vec<usize> {
    let (mut visited_at, mut trail) = (HashMap::new(), Vec::new());
    while !visited_at.contains_key(&item) {
        visited_at.insert(item, trail.len());
        trail.push(item);
        item = next(item);
    }
    trail.split_off(visited_at[&item])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn partial_orders_merge_and_the_last_to_disagree_is_blamed() {
        let merge = |sequences: &[&[usize]]| merge_orders(4, sequences.iter().map(|items| items.to_vec()));
        assert_eq!(merge(&[&[2, 1], &[1, 0]]), Ok(vec![2, 1, 0, 3]));
        let blamed = Conflict { sequence: 2, earlier: 0, later: 2 };
        assert_eq!(merge(&[&[2, 1], &[1, 0, 3], &[0, 2], &[2, 1]]), Err(blamed));
    }
}
