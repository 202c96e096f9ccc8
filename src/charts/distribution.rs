//! How the costs of two plans are spread, one above the other on one axis.

use maud::{Markup, html};

use super::frame::{Axis, BOTTOM, Frame, RIGHT, TOP, tenths};
use super::scale::Scale;
use crate::figures::{CostUnit, percent};
use crate::model::{Histogram, Metrics};

/// Kept free for a row's name and its marks.
const HEADROOM: f64 = 34.0;
/// A label's anchor and its gap, on either side of its mark.
const BEFORE: (&str, f64) = ("end", -3.0);
const AFTER: (&str, f64) = ("start", 3.0);

pub struct Spread<'a> {
    pub name: &'a str,
    pub histogram: &'a Histogram,
    pub metrics: &'a Metrics,
}

pub fn distribution(spreads: &[Spread], threshold: Option<f64>, cost_name: &str, unit: CostUnit) -> Markup {
    let ends = || spreads.iter().flat_map(|spread| [spread.histogram.from, spread.histogram.to]);
    // A threshold far off would squeeze the bars into one.
    let reach = Scale::covering(ends()).padded(1.0);
    let costs = Scale::covering(ends().chain(threshold.filter(|at| (reach.from..=reach.to).contains(at)))).padded(0.05);
    let rows = Axis { scale: Scale { from: 0.0, to: 1.0 }, ticks: Vec::new(), title: "" };
    let frame = Frame::new(Axis::of_costs(costs, unit, cost_name), rows);

    let width_of = |histogram: &Histogram| histogram.bin_width().max(costs.length() / 150.0);
    let peak_of =
        |histogram: &Histogram| histogram.probabilities.iter().copied().fold(0.0, f64::max) / width_of(histogram);
    let peak = spreads.iter().map(|spread| peak_of(spread.histogram)).fold(0.0, f64::max);
    let row_height = (BOTTOM - TOP) / spreads.len() as f64;
    let row = |index: usize, Spread { name, histogram, metrics }: &Spread| {
        let (top, floor) = (TOP + index as f64 * row_height, TOP + (index + 1) as f64 * row_height);
        let width = width_of(histogram);
        html! {
            g.second[index > 0] {
                @for (bin, &probability) in histogram.probabilities.iter().enumerate().filter(|bin| *bin.1 > 0.0) {
                    @let from = histogram.from + bin as f64 * histogram.bin_width();
                    @let height = tenths((probability / width / peak * (row_height - HEADROOM)).max(1.5));
                    rect.bin x=(frame.x(from)) y=(tenths(floor - height)) height=(height)
                        width=(tenths((frame.x(from + width) - frame.x(from) - 1.0).max(2.0))) {
                        title {
                            (unit.show(from)) " to " (unit.show(from + histogram.bin_width())) ": " (percent(probability))
                        }
                    }
                }
            }
            line.axis x1=(frame.left) x2=(RIGHT) y1=(floor) y2=(floor) {}
            @for (label, at, (anchor, gap)) in [("half", metrics.p50, BEFORE), ("9 in 10", metrics.p90, AFTER)] {
                line.mark x1=(frame.x(at)) x2=(frame.x(at)) y1=(top + 21.0) y2=(floor) {}
                text.faint x=(frame.x(at) + gap) y=(top + 30.0) text-anchor=(anchor) { (label) }
            }
            text.name x=(frame.left) y=(top + 15.0) { (name) }
        }
    };
    let content = html! {
        @if let Some(threshold) = threshold { (frame.threshold(threshold, "T")) }
        @for (index, spread) in spreads.iter().enumerate() { (row(index, spread)) }
    };
    frame.draw("How probable each cost is", content)
}
