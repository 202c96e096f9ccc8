//! Runs a request in this process, with no database, and answers with the documents that the service would.

use jiff::Timestamp;
use uuid::Uuid;

use crate::formats::{
    EvaluationDocument, EvaluationRequest, JobDocument, JobStatus, Progress, ResultDocument, SolveRequest,
};
use crate::solve::{self, Cancel, Improvement};

pub fn solve(request: &SolveRequest, cancel: &Cancel, on_improvement: &(dyn Fn(Improvement) + Sync)) -> JobDocument {
    let SolveRequest { instance, model, settings, label, priority, meta, .. } = request;
    let (id, instance_id, started_at) = (Uuid::now_v7(), instance.id(), Timestamp::now());
    let outcome = solve::solve(&instance.instance, model, settings, cancel, on_improvement);
    let finished_at = Timestamp::now();
    let document = |solution| {
        ResultDocument::new(Uuid::now_v7(), Some(id), instance_id, model, &settings.algorithm, finished_at, solution)
    };
    let results: Vec<_> = outcome.solutions.into_iter().map(document).collect();
    JobDocument {
        id,
        status: if cancel.is_cancelled() { JobStatus::Cancelled } else { JobStatus::Succeeded },
        instance_id,
        label: label.clone(),
        meta: meta.clone(),
        priority: *priority,
        attempts: 1,
        created_at: started_at,
        started_at: Some(started_at),
        finished_at: Some(finished_at),
        progress: Some(Progress {
            stage: "done".into(),
            elapsed_seconds: finished_at.duration_since(started_at).as_secs_f64(),
            best_value: results.first().map(|result| result.head.solution.value),
        }),
        warnings: outcome.warnings,
        error: None,
        callback: None,
        results: results.iter().map(ResultDocument::summary).collect(),
        result: results.into_iter().next(),
    }
}

pub fn evaluate(request: &EvaluationRequest, cancel: &Cancel) -> EvaluationDocument {
    let EvaluationRequest { instance, model, plan, settings } = request;
    let mut outcome = solve::evaluate(&instance.instance, model, plan, settings, cancel);
    let solution = outcome.solutions.swap_remove(0);
    let result =
        ResultDocument::new(Uuid::now_v7(), None, instance.id(), model, "evaluation", Timestamp::now(), solution);
    EvaluationDocument { result, warnings: outcome.warnings }
}
