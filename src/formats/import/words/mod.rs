//! The words of each language, and what headers mean by them. A language is one file of text; `en.txt` has the format.

mod headers;
mod lexicon;
mod roles;

pub use headers::{Header, counted_by, is_total, looks_like_timing, mentions_total};
pub use lexicon::{has_chinese_header, index_in, is, mentions, plain, tokens, which, which_begins};
pub use roles::{Kind, Role};
