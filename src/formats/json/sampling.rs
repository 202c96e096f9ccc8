//! Reads how many scenarios to draw.

use super::reader::{Field, Form, Kind, Node};
use crate::formats::limits::{LIMITS, over};
use crate::model::{Instance, Risk, Sampling};

pub const FORM: Form = Form {
    name: "SamplingRequest",
    about: "The samples that stand in for chance. Their default sizes follow from the size of the instance.",
    fields: &[
        Field::optional("scenarios", Kind::Whole(1, LIMITS.search_samples), "How many scenarios to search on."),
        Field::optional("validation", Kind::Whole(2, LIMITS.validation_samples), "How many fresh ones to report on."),
        Field::optional("seed", Kind::Whole(0, u64::MAX), "Seeds both samples, apart from the search. Default: 0."),
    ],
    echoed: &[],
};

/// `None` where there is nothing to draw. The fields are checked all the same, so one model serves every instance.
pub fn read(node: Node, instance: Option<&Instance>, risk: Risk) -> Option<Sampling> {
    if !node.value.is_null() {
        node.object(&FORM)?;
    }
    let whole = |key, min, max| node.get(key).and_then(|field| field.whole(min, max));
    let scenarios = whole("scenarios", 1, LIMITS.search_samples);
    let validation = whole("validation", 2, LIMITS.validation_samples);
    let seed = whole("seed", 0, u64::MAX);
    let (instance, defaults) = (instance?, Sampling::default_for(instance?, risk)?);
    let size = |key, given: Option<u64>, default| {
        let width = instance.durations.len().max(instance.machines.len()).max(instance.jobs.len());
        let most = node.limits.scenario_cells / width;
        let size = given.map_or(most.clamp(2, default), |size| size as usize);
        if let Some(excess) = over(size.saturating_mul(width), node.limits.scenario_cells, "sampled durations") {
            node.field(key).fault("too_large", format_args!("{excess}: set `sampling.{key}` to at most {most}"));
        }
        size
    };
    Some(Sampling {
        scenarios: size("scenarios", scenarios, defaults.scenarios),
        validation: size("validation", validation, defaults.validation),
        seed: seed.unwrap_or(defaults.seed),
    })
}
