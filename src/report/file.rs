//! A result as one HTML file, which loads nothing.

use maud::{PreEscaped, html};

use super::assets::{BOARD_SCRIPT, STYLE, hash_source};
use super::board::Alternatives;
use super::layout;
use super::shown::Shown;
use crate::formats::JobDocument;

pub fn as_file(shown: Shown, job: Option<&JobDocument>) -> String {
    let [style, script] = [STYLE.as_str(), BOARD_SCRIPT].map(hash_source);
    let policy = format!("default-src 'none'; style-src {style}; script-src {script}; img-src data:; base-uri 'none'");
    let head = html! {
        meta http-equiv="Content-Security-Policy" content=(policy);
        link rel="icon" href="data:,";
        style { (PreEscaped(STYLE.as_str())) }
    };
    let made =
        html! { p.faint { "Made by Steadyshop on " (shown.result.head.created_at.strftime("%Y-%m-%d at %H:%M UTC")) } };
    let body = html! {
        main { (layout::result(shown, job, made, Alternatives::Embedded)) }
        script type="module" { (PreEscaped(BOARD_SCRIPT)) }
    };
    layout::document(shown.title(job), head, body)
}
