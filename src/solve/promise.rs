//! What can be said of a job's completion.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct JobPromise {
    pub id: String,
    pub expected_completion: f64,
    /// The median, which unlike the mean never falls into closed time. A stored result may lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub p50_completion: Option<f64>,
    pub p90_completion: f64,
    /// The completion that holds with the model's `confidence`.
    pub promised_completion: f64,
    /// With the instance's `start`: the same as a timestamp.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub promised_at: Option<String>,
    /// Null for a job without a due date.
    pub on_time_probability: Option<f64>,
}

/// How likely a job is to keep its due date, in the three grades that people are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Punctuality {
    OnTime,
    AtRisk,
    Late,
}

impl Punctuality {
    pub const ALL: [Self; 3] = [Self::OnTime, Self::AtRisk, Self::Late];
    /// From this probability on, a job counts as on time. It is that of a promise by default.
    pub const SAFE: f64 = 0.9;
    /// Below this one, it is more likely to be late than not.
    const EVEN: f64 = 0.5;
}

impl JobPromise {
    /// `None` without a due date.
    pub fn punctuality(&self) -> Option<Punctuality> {
        // Sums of probabilities have rounding errors.
        let chance = self.on_time_probability? + 1e-9;
        Some(Punctuality::ALL[[Punctuality::SAFE, Punctuality::EVEN].iter().filter(|&&least| chance < least).count()])
    }

    /// The median. Without uncertainty, the mean can stand in for one that was not stored.
    pub fn likely_completion(&self, is_uncertain: bool) -> Option<f64> {
        self.p50_completion.or((!is_uncertain).then_some(self.expected_completion))
    }
}
