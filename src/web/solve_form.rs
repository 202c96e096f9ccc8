//! Asks for the goal and the attitude to risk, in plain words. Each field's name is its JSON Pointer in the request.

use jiff::{SignedDuration, Timestamp};
use maud::{Markup, html};
use serde_json::{Value, json};

use crate::algorithms::AUTO;
use crate::figures::moment;
use crate::formats::{EXECUTIONS, InstanceFile, OBJECTIVES, ObjectiveName};
use crate::model::{Objective, Shop};

const DEFAULT_SECONDS: f64 = 3.0;
/// A plan that starts within a week of today is taken to be a real one.
const NEAR: SignedDuration = SignedDuration::from_hours(7 * 24);
const CLOCKS: [(&str, &str, &str); 2] = [
    ("wall", "The real clock", "For daily use"),
    ("events", "I move it on myself", "To try things out, or for another week than this"),
];

/// In the order of [`EXECUTIONS`].
const EXECUTIONS_IN_WORDS: [(&str, &str); 3] = [
    ("Keep the order", "Each machine works through its list"),
    ("Dispatch", "Each free machine takes the most urgent work that is there"),
    ("Whichever is better", "Steadyshop tries both on your orders, and takes the one that serves the goal better"),
];

fn goal(objective: ObjectiveName) -> &'static str {
    match objective {
        ObjectiveName::Makespan => "Finish all work early",
        ObjectiveName::WeightedCompletion => "Finish each order early, the important ones first",
        ObjectiveName::WeightedTardiness => "Orders on time",
        ObjectiveName::EarlinessTardiness => "Finish just in time, neither late nor early",
        ObjectiveName::WeightedSum => "Weigh the costs as the file says",
    }
}

/// Each as its `risk`, its name and what it does. One with a null `threshold` asks for it.
fn attitudes() -> Vec<(Value, &'static str, &'static str)> {
    vec![
        (json!({"measure": "expected"}), "Best on average", "Good and bad days count alike"),
        (json!({"measure": "cvar", "level": 0.9}), "Guard against bad days", "Best in the worst tenth of outcomes"),
        (json!({"measure": "worst_case"}), "Guard against the worst", "Best if everything goes wrong"),
        (
            json!({"measure": "miss_probability", "threshold": null}),
            "Keep a limit",
            "Least risk of passing a limit on lateness, or on the finish",
        ),
        (json!({"measure": "threshold_penalty", "threshold": null}), "Stay near a limit", "Large overruns count most"),
        (json!({"measure": "threshold_frontier"}), "Show me the choices", "A plan for each of a range of limits"),
    ]
}

/// `request` is what the form's fields are laid over.
pub fn solve_form(file: &InstanceFile, request: &Value) -> Markup {
    let request = &with_weights_as_objective(request);
    let own_weights = Some(&request["model"]["objective"]).filter(|objective| objective.is_object());
    let has_due_dates = file.instance.has_due_dates();
    let usual = if has_due_dates { "weighted_tardiness" } else { "makespan" };
    let objective =
        request["model"]["objective"].as_str().unwrap_or(if request["model"].is_null() { usual } else { "makespan" });
    let (own_risk, mut attitudes) = (&request["model"]["risk"], attitudes());
    if !own_risk.is_null() && attitudes.iter().all(|attitude| attitude.0 != *own_risk) {
        attitudes.insert(0, (own_risk.clone(), "As the file says", ""));
    }
    let chosen = attitudes.iter().position(|attitude| attitude.0 == *own_risk).unwrap_or(0);
    let is_general = request["solver"]["algorithm"].as_str().is_none_or(|name| name == AUTO.name);
    let usual_execution =
        if is_general && has_due_dates && request["model"].is_null() { "best" } else { "fixed_order" };
    // A request that replans or names a paper's algorithm is a single question, and no shop to follow.
    let now = file.instance.clock.and_then(|clock| clock.moment_of(file.instance.now.unwrap_or(0.0)));
    let is_shop = now.is_some() && is_general && request["replan"].is_null();
    let is_today = now.is_some_and(|now| now.duration_until(Timestamp::now()).abs() <= NEAR);
    let goals = Objective::PRESETS.into_iter().zip(OBJECTIVES);
    html! {
        form.card.solve data-post=(if is_shop { "/shops" } else { "/jobs" }) data-request=(request) {
            fieldset {
                legend { "The goal" }
                @if let Some(weights) = own_weights {
                    label.choice {
                        input type="radio" name="/model/objective" value=(weights) data-json checked;
                        (goal(ObjectiveName::WeightedSum))
                        span.faint { (in_short(weights)) }
                    }
                }
                @for (each, name) in goals.filter(|(each, _)| has_due_dates || !each.needs_due_dates()) {
                    label.choice {
                        input type="radio" name="/model/objective" value=(name)
                            checked[own_weights.is_none() && name == objective];
                        (goal(ObjectiveName::of(each)))
                    }
                }
            }
            fieldset hidden[!file.instance.is_uncertain()] {
                legend { "Your attitude to risk" }
                @for (index, (risk, name, effect)) in attitudes.iter().enumerate() {
                    @let needs_limit = risk.get("threshold").is_some_and(Value::is_null);
                    label.choice {
                        input type="radio" name="/model/risk" value=(risk) data-json data-needs-limit[needs_limit]
                            checked[index == chosen];
                        (name)
                        span.faint { @if effect.is_empty() { (in_short(risk)) } @else { (effect) } }
                    }
                }
            }
            @if file.instance.is_uncertain() && file.instance.shop != Shop::Flow {
                fieldset {
                    legend { "When work runs late or early" }
                    @for (name, (title, effect)) in EXECUTIONS.into_iter().zip(EXECUTIONS_IN_WORDS) {
                        label.choice {
                            input type="radio" name="/model/execution" value=(name)
                                checked[request["model"]["execution"].as_str().unwrap_or(usual_execution) == name];
                            (title)
                            span.faint { (effect) }
                        }
                    }
                }
            }
            @if is_shop {
                fieldset {
                    legend { "The shop's time" }
                    @for (clock, title, effect) in CLOCKS {
                        label.choice { input type="radio" name="/clock" value=(clock) checked[is_today == (clock == "wall")]; (title) span.faint { (effect) } }
                    }
                }
            }
            .fields {
                label.field.limit hidden {
                    "The limit T"
                    input name="/model/risk/threshold" required disabled;
                    small.faint {
                        @if file.instance.clock.is_some() { "To finish early, a date such as " (moment(&file.instance, 0.0)) ". " } @else { "To finish early, the finish time. " }
                        "For another goal, the " @if file.time_unit().is_some() { "hours" } @else { "time" } " summed over all orders."
                    }
                }
                (seconds(request["solver"]["time_limit_seconds"].as_f64()))
                label.field { "Name" input name="/label" value=[request["label"].as_str().or(file.name.as_deref())]; }
            }
            .answer {}
            p.actions {
                button.primary { "Make the plan" }
                @if is_shop { button data-post="/jobs" { "Only try it, with no follow-up" } }
            }
        }
    }
}

/// The choice of a goal sets only `objective`, and would otherwise leave `weights` behind.
fn with_weights_as_objective(request: &Value) -> Value {
    let mut request = request.clone();
    if let Some(weights) = request.pointer_mut("/model/weights").map(Value::take).filter(Value::is_object) {
        request["model"]["objective"] = weights;
    }
    request
}

pub fn seconds(given: Option<f64>) -> Markup {
    html! {
        label.field {
            "Seconds to search"
            input name="/solver/time_limit_seconds" inputmode="decimal" value=(given.unwrap_or(DEFAULT_SECONDS))
                required;
        }
    }
}

/// Such as `threshold penalty, threshold ratio 1.05`.
fn in_short(fields: &Value) -> String {
    let term = |(name, value): (&String, &Value)| match value.as_str() {
        Some(text) if name == "measure" => text.to_owned(),
        _ => format!("{name} {value}"),
    };
    fields.as_object().into_iter().flatten().map(term).collect::<Vec<_>>().join(", ").replace('_', " ")
}
