//! The style sheets, the scripts and the icon, from the binary itself.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};

use crate::http::Path;
use crate::report::{BOARD_SCRIPT, STYLE};

const CSS: &str = "text/css; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";

pub async fn asset(Path(name): Path<String>) -> Response {
    let (media_type, text) = match name.as_str() {
        "report.css" => (CSS, STYLE.as_str()),
        "pages.css" => (CSS, include_str!("assets/pages.css")),
        "board.js" => (SCRIPT, BOARD_SCRIPT),
        "actions.js" => (SCRIPT, include_str!("assets/actions.js")),
        "files.js" => (SCRIPT, include_str!("assets/files.js")),
        "moves.js" => (SCRIPT, include_str!("assets/moves.js")),
        "live.js" => (SCRIPT, include_str!("assets/live.js")),
        "problems.js" => (SCRIPT, include_str!("assets/problems.js")),
        "icon.svg" => ("image/svg+xml", include_str!("assets/icon.svg")),
        _ => return StatusCode::NOT_FOUND.into_response(),
    };
    ([(header::CONTENT_TYPE, media_type)], text).into_response()
}
