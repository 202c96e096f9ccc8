//! The plan that a new one replaces, and what has moved between them.

#[derive(Clone, Debug)]
pub struct Previous {
    /// For each operation, unless it is new.
    pub places: Vec<Option<Place>>,
    /// What each moved operation adds to the cost in every scenario.
    pub change_weight: f64,
}

#[derive(Clone, Debug)]
pub struct Place {
    /// `None` if the instance no longer has it. Work without a machine has [`super::NO_MACHINE`], and an empty id.
    pub machine: Option<usize>,
    pub machine_id: String,
    /// Which of its options on that machine it took.
    pub choice: usize,
    /// Rises along each machine and each unit.
    pub rank: usize,
    pub start: Option<f64>,
}

impl Previous {
    /// Of a machine's operations, those that came from another machine, and the fewest that explain its new order.
    pub fn moved(&self, machine: usize, sequence: impl Iterator<Item = usize>) -> Vec<usize> {
        // Those that stay are a longest run of rising ranks. `ends[k]` ends the best run of `k + 1` so far.
        let (mut known, mut ends) = (Vec::new(), Vec::<(usize, usize)>::new());
        for (operation, place) in sequence.filter_map(|operation| Some((operation, self.places[operation].as_ref()?))) {
            let mut before = None;
            if place.machine == Some(machine) {
                let length = ends.partition_point(|&(rank, _)| rank < place.rank);
                before = length.checked_sub(1).map(|shorter| ends[shorter].1);
                match ends.get_mut(length) {
                    Some(end) => *end = (place.rank, known.len()),
                    None => ends.push((place.rank, known.len())),
                }
            }
            known.push((Some(operation), before));
        }
        let mut stays = ends.last().map(|&(_, index)| index);
        while let Some(index) = stays {
            (known[index].0, stays) = (None, known[index].1);
        }
        known.into_iter().filter_map(|(operation, _)| operation).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jump_moves_one_operation_and_new_work_moves_none() {
        let place = |machine, rank| {
            Some(Place { machine: Some(machine), machine_id: String::new(), choice: 0, rank, start: None })
        };
        let places = vec![place(0, 0), place(0, 1), place(0, 2), place(0, 3), None, place(1, 4)];
        let moved = |sequence: &[usize]| {
            Previous { places: places.clone(), change_weight: 1.0 }.moved(0, sequence.iter().copied())
        };
        assert_eq!(moved(&[4, 0, 1, 3]), [0_usize; 0]);
        assert_eq!(moved(&[3, 0, 5, 1, 2]), [3, 5]);
        assert_eq!(moved(&[1, 2, 3, 0]), [0]);
    }
}
