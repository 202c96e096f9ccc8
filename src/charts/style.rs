//! The charts' style sheet.
//!
//! A Gantt chart is laid out in percent, so zooming only changes its width. What needs room says from which
//! width on it shows, and the browser does the rest.

/// For any chart. It avoids CSS variables, which most programs that open an SVG file do not know.
pub const COLOURS: &str = include_str!("colours.css");

pub const ZOOM_LEVELS: usize = 13;
const NARROWEST: f64 = 480.0;

/// In pixels. Each level is √2 times as wide as the one before.
pub fn width_at(level: usize) -> f64 {
    (NARROWEST * 2_f64.sqrt().powi(level as i32)).round()
}

/// The class `from3` shows from level 3 on, and `at3` only at that level.
pub fn style_for_pages() -> String {
    let rule = |level| {
        let (width, below) = (width_at(level), level - 1);
        format!(
            "@container (width < {width}px) {{ .from{level}, .at{level} {{ display: none }} }}\n\
             @container (width >= {width}px) {{ .at{below} {{ display: none }} }}\n"
        )
    };
    std::iter::once(COLOURS.to_owned()).chain((1..ZOOM_LEVELS).map(rule)).collect()
}
