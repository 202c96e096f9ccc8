//! How the chance to keep a threshold rises with it.

use maud::{Markup, html};

use super::frame::{Axis, Frame};
use super::scale::{Scale, Tick};
use crate::figures::{CostUnit, percent};

pub struct FrontierPoint {
    pub threshold: f64,
    /// The probability of a cost that is not above it.
    pub chance: f64,
    /// Where a click leads.
    pub link: Option<String>,
    pub is_current: bool,
}

/// `points` go by rising threshold.
pub fn frontier(points: &[FrontierPoint], marked: Option<f64>, unit: CostUnit) -> Markup {
    let thresholds = Scale::covering(points.iter().map(|point| point.threshold)).padded(0.04);
    let chances = Scale::covering(points.iter().map(|point| point.chance).chain([0.9, 1.0])).padded(0.05);
    let ticks = chances.ticks(6.0).into_iter().map(|Tick { at, .. }| Tick { at, label: percent(at) }).collect();
    let frame = Frame::new(
        Axis::of_costs(thresholds, unit, "the limit T"),
        Axis { scale: chances, ticks, title: "chance to keep it" },
    );
    let radius = (160.0 / points.len() as f64).clamp(2.0, 5.5);
    let dot = |point: &FrontierPoint| {
        let (x, y) = (frame.x(point.threshold), frame.y(point.chance));
        html! {
            title { "T = " (unit.show(point.threshold)) ": the chance to keep it is " (percent(point.chance)) }
            circle.reach cx=(x) cy=(y) r=(2.4 * radius) {}
            circle.point.current[point.is_current] cx=(x) cy=(y) r=(radius) {}
        }
    };
    let content = html! {
        @if let Some(threshold) = marked { (frame.threshold(threshold, "T")) }
        polyline.curve points=(frame.points(points.iter().map(|point| [point.threshold, point.chance]))) {}
        @for point in points {
            @match &point.link {
                Some(link) => a href=(link) { (dot(point)) },
                None => g { (dot(point)) },
            }
        }
    };
    frame.draw("The chance to keep each limit", content)
}
