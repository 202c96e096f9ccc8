//! The least penalty found at each threshold.

use maud::{Markup, html};

use super::frame::{Axis, Frame};
use super::scale::Scale;
use crate::figures::{amount, percent};

pub struct FrontierPoint {
    pub threshold: f64,
    pub penalty: f64,
    pub miss_probability: f64,
    /// Where a click leads.
    pub link: Option<String>,
    pub is_current: bool,
}

/// `points` go by rising threshold.
pub fn frontier(points: &[FrontierPoint], marked: Option<f64>) -> Markup {
    let thresholds = Scale::covering(points.iter().map(|point| point.threshold)).padded(0.04);
    let penalties = Scale::covering(points.iter().map(|point| point.penalty).chain([0.0])).padded(0.05);
    let frame = Frame::new(Axis::new(thresholds, "threshold T"), Axis::new(penalties, "penalty"));
    let radius = (160.0 / points.len() as f64).clamp(2.0, 5.5);
    let dot = |point: &FrontierPoint| {
        let (x, y) = (frame.x(point.threshold), frame.y(point.penalty));
        html! {
            title {
                "T = " (amount(point.threshold)) ": penalty " (amount(point.penalty))
                ", risk of passing it " (percent(point.miss_probability))
            }
            circle.reach cx=(x) cy=(y) r=(2.4 * radius) {}
            circle.point.current[point.is_current] cx=(x) cy=(y) r=(radius) {}
        }
    };
    let content = html! {
        @if let Some(threshold) = marked { (frame.threshold(threshold, &format!("T = {}", amount(threshold)))) }
        polyline.curve points=(frame.points(points.iter().map(|point| [point.threshold, point.penalty]))) {}
        @for point in points {
            @match &point.link {
                Some(link) => a href=(link) { (dot(point)) },
                None => g { (dot(point)) },
            }
        }
    };
    frame.draw("The least penalty found at each threshold", content)
}
