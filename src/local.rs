//! Runs a request in this process, with no database, and answers with the documents that the service would.

use jiff::Timestamp;
use uuid::Uuid;

use crate::formats::{
    EvaluationDocument, EvaluationRequest, JobDocument, JobStatus, Progress, ResultDocument, ResultSummary,
    SolveRequest,
};
use crate::solve::{self, Cancel, Improvement, Solution};

pub fn solve(request: &SolveRequest, cancel: &Cancel, on_improvement: &(dyn Fn(Improvement) + Sync)) -> JobDocument {
    let SolveRequest { instance, model, settings, label, priority, meta, .. } = request;
    let (id, instance_id, started_at) = (Uuid::now_v7(), instance.id(), Timestamp::now());
    let outcome = solve::solve(&instance.instance, model, settings, cancel, on_improvement);
    let finished_at = Timestamp::now();
    let (mut results, mut result) = (Vec::new(), None);
    for Solution { summary, details } in outcome.solutions {
        let head = ResultSummary::new(Some(id), instance_id, &outcome.model, &settings.algorithm, finished_at, summary);
        results.push(head.without_lists());
        result.get_or_insert_with(|| ResultDocument::new(head, details, &outcome.warnings));
    }
    JobDocument {
        id,
        status: if cancel.is_cancelled() { JobStatus::Cancelled } else { JobStatus::Succeeded },
        instance_id,
        shop_id: None,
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
            best_value: results.first().map(|result| result.solution.value),
        }),
        warnings: outcome.warnings,
        error: None,
        callback: None,
        results,
        result,
    }
}

pub fn evaluate(request: &EvaluationRequest, cancel: &Cancel) -> EvaluationDocument {
    let EvaluationRequest { instance, model, plan, settings } = request;
    let mut outcome = solve::evaluate(&instance.instance, model, plan, settings, cancel);
    let Solution { summary, details } = outcome.solutions.swap_remove(0);
    let head = ResultSummary::new(None, instance.id(), &outcome.model, "evaluation", Timestamp::now(), summary);
    EvaluationDocument { result: ResultDocument::new(head, details, &outcome.warnings) }
}
