//! Gives the plain durations of an instance a spread.

use serde_json::{Value, json};

use super::draft::refusal;
use super::options::ImportOptions;
use crate::formats::fault::Faults;
use crate::formats::json::{as_number, listed_mut, quoted};

pub fn apply(instance: &mut Value, options: &ImportOptions) -> Result<(), Faults> {
    let widen: Box<dyn Fn(f64) -> Value> = match (&options.spread, options.cv) {
        (None, None) => return Ok(()),
        (Some(text), None) => {
            let percent = percent(text).ok_or_else(|| {
                refusal(
                    "bad_option",
                    format_args!("`spread` is {}; use a percentage up to 100, such as 20%", quoted(text)),
                )
            })?;
            let (low, high) = (100.0 - percent, 100.0 + percent);
            Box::new(move |plain| json!({"min": plain * low / 100.0, "max": plain * high / 100.0}))
        }
        (None, Some(cv)) if (0.0..=10.0).contains(&cv) => {
            Box::new(move |plain| json!({"distribution": "lognormal", "mean": plain, "std_dev": cv * plain}))
        }
        (None, Some(cv)) => {
            return Err(refusal("bad_option", format_args!("`cv` is {cv}; use a number from 0 to 10, such as 0.25")));
        }
        (Some(_), Some(_)) => return Err(refusal("bad_option", "`spread` and `cv` exclude each other; remove one")),
    };
    for key in ["jobs", "parts"] {
        listed_mut(instance.get_mut(key)).for_each(|owner| widen_all(owner, &widen));
    }
    Ok(())
}

/// Without its sign, 0.2 could be meant as a share.
fn percent(text: &str) -> Option<f64> {
    let number: f64 = text.trim_start_matches(['±', '+', '/', '-', ' ']).trim_end_matches(['%', ' ']).parse().ok()?;
    (if text.contains('%') { 0.0 } else { 1.0 }..=100.0).contains(&number).then_some(number)
}

/// A plain 0 stays a skipped step.
fn widen_all(owner: &mut Value, widen: &dyn Fn(f64) -> Value) {
    for key in ["duration", "per_piece"] {
        if let Some(duration) = owner.get_mut(key)
            && let Some(plain) = as_number(duration).filter(|&plain| plain > 0.0)
        {
            *duration = widen(plain);
        }
    }
    for key in ["operations", "options"] {
        listed_mut(owner.get_mut(key)).for_each(|inner| widen_all(inner, widen));
    }
}
