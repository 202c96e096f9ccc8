//! A policy by ids, as results show it and evaluations take it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::model::{Frozen, Instance, Names, PlannedOption, PlannedWork, Policy, Rank, Rates};

/// All that the dispatching rule needs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = Policy)]
pub struct PolicyDocument {
    pub rates: Rates,
    pub machines: Vec<PolicyMachine>,
    pub operations: Vec<PolicyOperation>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PolicyMachine {
    pub machine: String,
    /// What each unit of setup time takes off an operation's index there.
    pub setup_rate: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PolicyOperation {
    pub job: String,
    pub operation: String,
    /// Its index once it is urgent, if it needs no setup and can start at once.
    pub priority: f64,
    pub urgent_from: f64,
    /// It is held back until then.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub not_before: Option<f64>,
    /// The planned duration, on all options but those listed.
    pub duration: f64,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub options: Vec<PolicyOption>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub frozen: Option<PolicyFrozen>,
}

/// In a frozen zone, an operation keeps its machine, and there the order of these ranks, ahead of all other work.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PolicyFrozen {
    /// Null for work without a machine.
    pub machine: Option<String>,
    pub rank: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PolicyOption {
    /// Null for work without a machine.
    pub machine: Option<String>,
    /// Which of the operation's options on that machine, from 1.
    pub option: usize,
    pub duration: f64,
    /// What it costs more than the cheapest, as the delay that would cost as much.
    pub penalty: f64,
}

/// Why a document is no policy for an instance.
#[derive(Debug)]
pub struct PolicyError {
    /// The list at fault, and the entry of it with its field.
    pub list: &'static str,
    pub place: Option<(usize, &'static str)>,
    pub code: &'static str,
    pub detail: String,
}

impl PolicyDocument {
    pub fn of(instance: &Instance, policy: &Policy) -> Self {
        let machines = instance.machines.iter().zip(&policy.setup_rates);
        let option = |own: &PlannedOption| PolicyOption {
            machine: instance.machine_id(own.machine).map(String::from),
            option: own.choice + 1,
            duration: own.duration,
            penalty: own.penalty,
        };
        let operation = |(index, (rank, planned)): (usize, (&Rank, &PlannedWork))| PolicyOperation {
            job: instance.job_of(index).id.clone(),
            operation: instance.operations[index].id.clone(),
            priority: rank.priority,
            urgent_from: rank.urgent_from,
            not_before: Some(rank.not_before).filter(|&time| time > 0.0),
            duration: planned.duration,
            options: planned.options.iter().map(option).collect(),
            frozen: policy.frozen.binary_search_by_key(&index, |own| own.operation).ok().map(|place| PolicyFrozen {
                machine: instance.machine_id(policy.frozen[place].machine).map(String::from),
                rank: policy.frozen[place].rank,
            }),
        };
        Self {
            rates: policy.rates,
            machines: machines
                .map(|(own, &setup_rate)| PolicyMachine { machine: own.id.clone(), setup_rate })
                .collect(),
            operations: policy.ranks.iter().zip(policy.planned.iter()).enumerate().map(operation).collect(),
        }
    }

    /// Entries for steps that are finished or skipped are passed over.
    pub fn resolve(&self, instance: &Instance) -> Result<Policy, Vec<PolicyError>> {
        let (names, mut errors) = (Names::of(instance), Vec::new());
        let mut refuse = |list, place, code, detail| errors.push(PolicyError { list, place, code, detail });
        let unknown = |id: &str| {
            format!("the instance has no machine \"{id}\"; use the policy with the shop that it was made for")
        };
        let mut setup_rates = vec![None; instance.machines.len()];
        for (place, own) in self.machines.iter().enumerate() {
            let place = Some((place, "machine"));
            match names.machine(Some(&own.machine)).map(|machine| setup_rates[machine].replace(own.setup_rate)) {
                None => refuse("machines", place, "unknown_machine", unknown(&own.machine)),
                Some(Some(_)) => {
                    refuse("machines", place, "duplicate_id", "that machine has an entry already; remove one".into())
                }
                Some(None) => {}
            }
        }
        for (machine, _) in instance.machines.iter().zip(&setup_rates).filter(|(_, rate)| rate.is_none()) {
            refuse("machines", None, "missing_machine", format!("machine \"{}\" has no entry; add one", machine.id));
        }
        let (mut entries, mut frozen) = (vec![None; instance.operations.len()], Vec::new());
        for (place, own) in self.operations.iter().enumerate() {
            let mut refuse = |key, code, detail| refuse("operations", Some((place, key)), code, detail);
            let index = match names.operation(&own.job, &own.operation) {
                Ok(Some(index)) => index,
                Ok(None) => continue,
                Err((key, code, detail)) => {
                    refuse(key, code, detail);
                    continue;
                }
            };
            if let Some(own) = own.frozen.as_ref().filter(|_| !instance.operations[index].is_running()) {
                match names.machine(own.machine.as_deref()) {
                    Some(machine) => frozen.push(Frozen { operation: index, machine, rank: own.rank }),
                    None => refuse("frozen", "unknown_machine", unknown(own.machine.as_deref().unwrap_or_default())),
                }
            }
            let mut options = Vec::new();
            for &PolicyOption { ref machine, option, duration, penalty } in &own.options {
                match names.machine(machine.as_deref()) {
                    Some(machine) => options.push(PlannedOption { machine, choice: option - 1, duration, penalty }),
                    None => refuse("options", "unknown_machine", unknown(machine.as_deref().unwrap_or_default())),
                }
            }
            options.sort_by_key(|option| (option.machine, option.choice));
            if options.array_windows().any(|[a, b]| (a.machine, a.choice) == (b.machine, b.choice)) {
                refuse("options", "duplicate_id", "an option has two entries; remove one".into());
            }
            let rank = Rank {
                priority: own.priority,
                urgent_from: own.urgent_from,
                not_before: own.not_before.unwrap_or(0.0),
            };
            if entries[index].replace((rank, PlannedWork { duration: own.duration, options })).is_some() {
                refuse(
                    "operation",
                    "duplicate_operation",
                    format!("{} has an entry already; remove one", instance.describe(index)),
                );
            }
        }
        for index in (0..entries.len()).filter(|&index| entries[index].is_none()) {
            refuse(
                "operations",
                None,
                "missing_operation",
                format!("{} has no entry; add one", instance.describe(index)),
            );
        }
        frozen.sort_by_key(|own| own.operation);
        let thawed = if frozen.is_empty() { Vec::new() } else { instance.clone().freeze_work(&frozen) };
        for (index, _) in thawed {
            let detail = format!(
                "{} cannot be `frozen` there, against its options, its predecessors or the pins; remove `frozen` from it",
                instance.describe(index)
            );
            refuse("operations", None, "breaks_hold", detail);
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        let (ranks, planned): (_, Vec<_>) = entries.into_iter().flatten().unzip();
        Ok(Policy {
            rates: self.rates,
            setup_rates: setup_rates.into_iter().flatten().collect(),
            ranks,
            planned: planned.into(),
            frozen,
        })
    }
}
