//! The axes and the grid that the small charts share.

use maud::{Markup, html};

use super::scale::{Scale, Tick};
use crate::figures::{CostKind, CostUnit, HOUR, own_unit};

const WIDTH: f64 = 560.0;
const HEIGHT: f64 = 250.0;
pub const TOP: f64 = 26.0;
pub const BOTTOM: f64 = HEIGHT - 40.0;
pub const RIGHT: f64 = WIDTH - 24.0;
/// Of a digit, in the charts' font.
pub const CHARACTER_WIDTH: f64 = 7.0;

pub struct Axis<'a> {
    pub scale: Scale,
    pub ticks: Vec<Tick>,
    pub title: &'a str,
}

pub struct Frame<'a> {
    across: Axis<'a>,
    up: Axis<'a>,
    pub left: f64,
}

impl<'a> Axis<'a> {
    pub fn new(scale: Scale, title: &'a str) -> Self {
        Self { scale, ticks: scale.ticks(6.0), title }
    }

    /// Its labels are dates or have a unit, where the costs do.
    pub fn of_costs(scale: Scale, unit: CostUnit, title: &'a str) -> Self {
        let dated = || unit.instance.wall_clock().and_then(|(clock, zone)| scale.dated_ticks(5.0, clock, &zone));
        let with_unit = || {
            let own = unit.instance.seconds_per_unit?;
            let factor = if unit.kind == CostKind::Time && own < HOUR && scale.length() * own > 3.0 * HOUR {
                own / HOUR
            } else {
                1.0
            };
            let ticks = Scale { from: scale.from * factor, to: scale.to * factor }.ticks(5.0).into_iter();
            let name = if factor == 1.0 { own_unit(unit.instance) } else { " hours".into() };
            Some(ticks.map(|Tick { at, label }| Tick { at: at / factor, label: label + &name }).collect())
        };
        let ticks = match unit.kind {
            CostKind::Moment => dated().or_else(with_unit),
            CostKind::Time => with_unit(),
            CostKind::Plain => None,
        };
        ticks.map_or_else(|| Self::new(scale, title), |ticks| Self { scale, ticks, title })
    }
}

impl<'a> Frame<'a> {
    pub fn new(across: Axis<'a>, up: Axis<'a>) -> Self {
        let longest = up.ticks.iter().map(|tick| tick.label.len()).max().unwrap_or(0);
        Self { across, up, left: 16.0 + CHARACTER_WIDTH * longest.max(3) as f64 }
    }

    pub fn x(&self, value: f64) -> f64 {
        tenths(self.left + self.across.scale.share(value) * (RIGHT - self.left))
    }

    pub fn y(&self, value: f64) -> f64 {
        tenths(BOTTOM - self.up.scale.share(value) * (BOTTOM - TOP))
    }

    /// For a `polyline`.
    pub fn points(&self, values: impl IntoIterator<Item = [f64; 2]>) -> String {
        values.into_iter().map(|[across, up]| format!("{},{} ", self.x(across), self.y(up))).collect()
    }

    /// A labelled line through the whole chart, if the threshold lies within it.
    pub fn threshold(&self, at: f64, label: &str) -> Markup {
        let x = self.x(at);
        let clear_of_title = CHARACTER_WIDTH * (self.up.title.len() + label.len() / 2 + 2) as f64;
        html! {
            @if (self.left..=RIGHT).contains(&x) {
                line.threshold x1=(x) x2=(x) y1=(TOP - 6.0) y2=(BOTTOM) {}
                text.threshold x=(x.clamp(clear_of_title, RIGHT - 30.0)) y=(TOP - 11.0) text-anchor="middle" { (label) }
            }
        }
    }

    pub fn draw(&self, description: &str, content: Markup) -> Markup {
        html! {
            svg.chart.framed viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } role="group" aria-label=(description) {
                @for Tick { at, label } in &self.up.ticks {
                    line.grid x1=(self.left) x2=(RIGHT) y1=(self.y(*at)) y2=(self.y(*at)) {}
                    text.faint x=(self.left - 8.0) y=(self.y(*at) + 4.0) text-anchor="end" { (label) }
                }
                @for Tick { at, label } in &self.across.ticks {
                    line.grid x1=(self.x(*at)) x2=(self.x(*at)) y1=(TOP) y2=(BOTTOM + 4.0) {}
                    text.faint x=(self.x(*at)) y=(BOTTOM + 17.0) text-anchor="middle" { (label) }
                }
                line.axis x1=(self.left) x2=(RIGHT) y1=(BOTTOM) y2=(BOTTOM) {}
                text.faint x="0" y=(TOP - 11.0) { (self.up.title) }
                text.faint x=((self.left + RIGHT) / 2.0) y=(HEIGHT - 5.0) text-anchor="middle" { (self.across.title) }
                (content)
            }
        }
    }
}

pub fn tenths(coordinate: f64) -> f64 {
    (coordinate * 10.0).round() / 10.0
}
