//! Each chart as SVG, drawn once for the pages, the report and the downloads.

mod convergence;
mod distribution;
mod frame;
mod frontier;
mod gantt;
mod scale;
mod style;

pub use convergence::convergence;
pub use distribution::{Spread, distribution};
pub use frontier::{FrontierPoint, frontier};
pub use gantt::Gantt;
pub use style::{COLOURS, style_for_pages};
