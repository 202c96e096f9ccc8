//! UNCSA (section 3.2) and its rival ICSA: cuckoo searches that differ in how their worst nests search nearby.

use rand::prelude::*;

use super::cutting_plane::CUTTING_PLANE;
use super::jobs::{FITS, HANDLES, Place};
use super::loads::Move;
use super::moves::{KINDS, insert_and_swap};
use super::nest::{Levy, Nest};
use super::walk::{NESTS, Walk, on_threads};
use crate::algorithms::algorithm::{Algorithm, Method, Parameter, ParameterKind, Parameters};
use crate::algorithms::control::{Control, Random};
use crate::algorithms::papers::declare::{generations, population, share};
use crate::algorithms::papers::genetic::{Individual, rank};
use crate::algorithms::search::Search;
use crate::model::Plan;

pub const CUCKOO_UNITED: Algorithm = Algorithm {
    name: "cuckoo_united",
    summary: "A cuckoo search whose worst plans try the moves of all their bad scenarios (Xie, 2021).",
    fits: FITS,
    parameters: &[POPULATION, UNITED.generations, STEP, BETA, GREEDY, UNITED.worst_share, ACCEPT_WORSE],
    builds_on_auto: false,
    handles: HANDLES,
    check: |_, _| None,
    method: Method::InTwoStages { first: &CUTTING_PLANE, second: run_united },
};

pub const CUCKOO: Algorithm = Algorithm {
    name: "cuckoo",
    summary: "A cuckoo search whose worst plans try random moves (Laha and Gupta, as Xie, 2021, runs it).",
    fits: FITS,
    parameters: &[POPULATION, PLAIN.generations, STEP, BETA, GREEDY, PLAIN.worst_share],
    builds_on_auto: false,
    handles: HANDLES,
    check: |_, _| None,
    method: Method::OnScenarios(|search, given, control| {
        on_threads(search, control, |walk, random| PLAIN.evolve(given, None, 0.0, walk, random));
    }),
};

const POPULATION: Parameter = population(NESTS);
const STEP: Parameter = Parameter {
    name: "step",
    about: "The factor α on a Lévy flight's steps. The first positions lie between 0 and 1.",
    kind: ParameterKind::Number { min: 0.0, max: 1000.0 },
    default: Some(1.0),
};
const BETA: Parameter = Parameter {
    name: "beta",
    about: "The exponent of the Lévy distribution. The lower it is, the more steps are long.",
    kind: ParameterKind::Number { min: 1.0, max: 1.99 },
    default: Some(1.5),
};
const GREEDY: Parameter = Parameter {
    name: "greedy",
    about: "Whether every nest refuses a flight to a worse plan. Otherwise only the best nest does.",
    kind: ParameterKind::Flag,
    default: Some(0.0),
};
const ACCEPT_WORSE: Parameter =
    share("accept_worse", "The chance that a nest takes its best move though that is no gain.", Some(0.5));

const fn worst_share(default: f64) -> Parameter {
    share("worst_share", "The share of the nests, from the worst, that try moves in a generation.", Some(default))
}

struct Variant {
    generations: Parameter,
    worst_share: Parameter,
    neighbourhood: fn(&mut Walk, &mut Random) -> Option<Vec<Move>>,
}

const UNITED: Variant =
    Variant { generations: generations(250), worst_share: worst_share(0.25), neighbourhood: |walk, _| united(walk) };
const PLAIN: Variant = Variant {
    generations: generations(500),
    worst_share: worst_share(0.3),
    neighbourhood: |walk, random| Some(KINDS.iter().filter_map(|&kind| walk.draw_move(kind, random)).collect()),
};

fn run_united(search: &Search, given: &Parameters, control: &mut Control) {
    // Read before the threads begin, which would each find another.
    let start = search.best_so_far().map(|best| places_of(&best.plan));
    on_threads(search, control, |walk, random| {
        UNITED.evolve(given, start.as_deref(), ACCEPT_WORSE.value(given), walk, random)
    });
}

fn places_of(plan: &Plan) -> Vec<Place> {
    let in_use = plan.sequences.iter().filter(|jobs| !jobs.is_empty());
    in_use.enumerate().flat_map(|(machine, jobs)| jobs.iter().map(move |&job| (job, machine))).collect()
}

/// Figure 3.7: the insert and the swap of each bad scenario, each move once.
pub(super) fn united(walk: &mut Walk) -> Option<Vec<Move>> {
    let mut moves = Vec::new();
    for scenario in walk.bad_scenarios().collect::<Vec<_>>() {
        moves.extend(insert_and_swap(&walk.loads, scenario).into_iter().flatten());
        walk.book(1)?;
    }
    moves.sort_unstable();
    moves.dedup();
    Some(moves)
}

impl Variant {
    /// Section 3.2.7.
    fn evolve(
        &self,
        given: &Parameters,
        start: Option<&[Place]>,
        accept_worse: f64,
        walk: &mut Walk,
        random: &mut Random,
    ) -> Option<()> {
        let (levy, is_greedy) = (Levy::new(STEP.value(given), BETA.value(given)), GREEDY.value(given) == 1.0);
        let count = POPULATION.value(given) as usize;
        let first_bad = count - (self.worst_share.value(given) * count as f64).round() as usize;

        let mut plans = walk.starts(count, random)?;
        rank(&mut plans);
        if let Some(start) = start {
            plans[count - 1] = Individual { genes: start.to_vec(), cost: walk.go_to(start.iter().copied())? };
        }
        let mut nests: Vec<_> =
            plans.into_iter().map(|plan| Individual { genes: Nest::new(plan.genes), cost: plan.cost }).collect();

        for _ in 0..self.generations.value(given) as u64 {
            rank(&mut nests);
            for (place, nest) in nests.iter_mut().enumerate() {
                let genes = nest.genes.moved(|_| levy.step(random));
                let cost = walk.go_to(genes.places.iter().copied())?;
                if cost <= nest.cost || (!is_greedy && place > 0) {
                    *nest = Individual { genes, cost };
                }
            }
            rank(&mut nests);
            for nest in &mut nests[first_bad..] {
                self.search_nearby(nest, accept_worse, walk, random)?;
            }
        }
        Some(())
    }

    /// Figure 3.8, with its comparison the right way round.
    fn search_nearby(
        &self,
        nest: &mut Individual<Nest>,
        accept_worse: f64,
        walk: &mut Walk,
        random: &mut Random,
    ) -> Option<()> {
        walk.go_to(nest.genes.places.iter().copied())?;
        let moves = (self.neighbourhood)(walk, random)?;
        let tried: Vec<_> =
            moves.into_iter().map(|change| Some((walk.try_move(change)?, change))).collect::<Option<_>>()?;
        if let Some((value, best)) = tried.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))
            && (value < walk.value || random.random_bool(accept_worse))
        {
            walk.make(best);
            (nest.genes.places, nest.cost) = (walk.loads.places().collect(), walk.value);
        }
        Some(())
    }
}
