//! Samples are cut by an estimate of their work, so these tests need no clock.

use std::time::Duration as Time;

use super::*;
use crate::model::{Distribution, Sampling};
use crate::solve::evidence::Evidence;
use crate::solve::workload::Workload;

const HUGE: Sampling = Sampling { scenarios: 100_000, validation: 1_000_000, seed: 0 };

fn shop() -> (Instance, Model) {
    let mut instance = Instance::new(Shop::Parallel, vec![Machine::new("saw")], &[1.0]);
    let duration = || Duration::Random(Distribution::Pert { min: 1.0, mode: 2.0, max: 9.0 }.into());
    (0..20).for_each(|id| instance.add_job(Job::new(id.to_string()), vec![Step::new("1", duration(), [0])]));
    (instance, Model { sampling: Some(HUGE), ..Model::default() })
}

#[test]
fn samples_shrink_with_the_time_limit_and_small_ones_never_do() {
    let (instance, model) = shop();
    let fit = |wanted, seconds| Workload::new(&instance, &model).fit(wanted, Time::from_secs_f64(seconds));
    let [short, long] = [0.2, 1.0].map(|seconds| fit(HUGE, seconds));
    assert!(short.validation < 20_000 && short.scenarios < 20_000, "{short:?}");
    assert!(long.validation.abs_diff(5 * short.validation) <= 5, "{long:?}");
    assert_eq!(fit(HUGE, 600.0), HUGE);
    let usual = Sampling::default_for(&instance, Risk::Expected).unwrap();
    assert_eq!(fit(usual, 0.001), usual);
}

#[test]
fn a_cancel_is_heard_while_samples_are_drawn() {
    let (instance, model) = shop();
    let (cancel, small_search) =
        (Cancel::default(), Model { sampling: Some(Sampling { scenarios: 8, ..HUGE }), ..model.clone() });
    let evidence = Evidence::new(&instance, &small_search, None, &cancel);
    cancel.cancel();
    assert!(evidence.sampling_used().unwrap().validation < HUGE.validation / 20);
    let outcome = solve(&instance, &model, &counted(1_000_000), &cancel, &|_| ());
    let used = outcome.model.sampling.unwrap();
    assert!(used.scenarios < HUGE.scenarios / 5 && used.validation < HUGE.validation / 20, "{used:?}");
    assert!(outcome.warnings.iter().any(|warning| warning.contains(&format!("the report {} of", used.validation))));
}
