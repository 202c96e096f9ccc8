//! The best value so far, against the time that the search has run.

use maud::{Markup, html};

use super::frame::{Axis, Frame};
use super::scale::{Scale, Tick};
use crate::figures::amount;

const EARLIEST_SECONDS: f64 = 1e-3;

/// `finds` are seconds and values, oldest first. Time is logarithmic, because most finds come early.
pub fn convergence(finds: &[[f64; 2]], elapsed_seconds: f64, value_name: &str) -> Markup {
    let place = |seconds: f64| seconds.max(EARLIEST_SECONDS).log10();
    let until = finds.iter().map(|find| find[0]).fold(elapsed_seconds, f64::max);
    let from = place(finds.first().map_or(0.0, |first| first[0]).min(until / 100.0)).floor();
    let time = Scale { from, to: place(until).max(from + 1.0) };
    let powers = (from as i32..=time.to.floor() as i32).map(f64::from);
    let ticks = powers.map(|at| Tick { at, label: format!("{} s", amount(10_f64.powf(at))) }).collect();
    let values = Scale::covering(finds.iter().map(|find| find[1])).padded(0.05);
    let frame = Frame::new(Axis { scale: time, ticks, title: "time searched" }, Axis::new(values, value_name));

    let ends = finds.iter().skip(1).map(|next| next[0]).chain([until]);
    let stairs = finds.iter().zip(ends).flat_map(|(&[start, value], end)| [[place(start), value], [place(end), value]]);
    let content = html! {
        polyline.curve points=(frame.points(stairs)) {}
        @if let Some(&[seconds, value]) = finds.last() {
            circle.point.current cx=(frame.x(place(seconds))) cy=(frame.y(value)) r="4" {
                title { (amount(value)) " after " (amount(seconds)) " s" }
            }
        }
    };
    frame.draw("The best value so far, over time", content)
}
