//! The style sheet and the script that a result needs.

use std::sync::LazyLock;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha2::{Digest, Sha256};

use crate::charts;

pub static STYLE: LazyLock<String> =
    LazyLock::new(|| include_str!("style.css").to_owned() + &charts::style_for_pages());
pub const BOARD_SCRIPT: &str = concat!(include_str!("folding.js"), include_str!("board.js"), include_str!("orders.js"));

/// What a content security policy lists to allow this inline style or script, and no other.
pub fn hash_source(inline: &str) -> String {
    // A browser hashes the text as it has parsed it, and a checkout on Windows may have other line ends.
    format!("'sha256-{}'", STANDARD.encode(Sha256::digest(inline.replace("\r\n", "\n"))))
}
