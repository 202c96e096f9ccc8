//! Looks words up in the files of all languages.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

const LANGUAGES: [&str; 7] = [
    include_str!("en.txt"),
    include_str!("de.txt"),
    include_str!("es.txt"),
    include_str!("fr.txt"),
    include_str!("it.txt"),
    include_str!("pt.txt"),
    include_str!("zh.txt"),
];

/// A shorter word would be found inside too many others.
const SHORTEST_PART_OF_COMPOUND: usize = 4;

#[derive(Default)]
struct Lexicon {
    /// Words are kept in their [`plain`] form.
    meanings: HashMap<String, Vec<&'static str>>,
    words: HashMap<&'static str, Vec<String>>,
}

static LEXICON: LazyLock<Lexicon> = LazyLock::new(|| {
    let mut lexicon = Lexicon::default();
    let lines = LANGUAGES.iter().flat_map(|language| language.lines()).filter(|line| !line.starts_with('#'));
    for (meaning, words) in lines.filter_map(|line| line.split_once(':')) {
        for word in words.split(',').map(plain).filter(|word| !word.is_empty()) {
            lexicon.meanings.entry(word.clone()).or_default().push(meaning);
            lexicon.words.entry(meaning).or_default().push(word);
        }
    }
    lexicon
});

/// Only the letters and digits, without case or accents.
pub fn plain(text: &str) -> String {
    if text.is_ascii() {
        return text.chars().filter(char::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase()).collect();
    }
    let letters = text.nfkd().filter(|&character| character.is_alphanumeric() && !is_combining_mark(character));
    letters.flat_map(char::to_lowercase).collect()
}

/// The [`plain`] words of a text.
pub fn tokens(text: &str) -> Vec<String> {
    let words = text.split(|character: char| !character.is_alphanumeric() && !is_combining_mark(character));
    words.map(plain).filter(|word| !word.is_empty()).collect()
}

pub fn meanings_of(plain_word: &str) -> &'static [&'static str] {
    LEXICON.meanings.get(plain_word).map_or(&[], Vec::as_slice)
}

pub fn words_for(meaning: &str) -> &'static [String] {
    LEXICON.words.get(meaning).map_or(&[], Vec::as_slice)
}

pub fn is(meaning: &str, text: &str) -> bool {
    meanings_of(&plain(text)).contains(&meaning)
}

/// What a text means in a group of meanings: `done` for "finished" in `status`.
pub fn which(group: &str, text: &str) -> Option<&'static str> {
    meanings_of(&plain(text)).iter().find_map(|meaning| meaning.strip_prefix(group)?.strip_prefix('.'))
}

/// The same for a group whose meanings are numbers.
pub fn index_in(group: &str, text: &str) -> Option<usize> {
    which(group, text)?.parse().ok()
}

/// The same for the longest start of the text that has a meaning, as "sep" has in "September".
pub fn which_begins(group: &str, text: &str) -> Option<usize> {
    const LONGEST_START: usize = 4;
    (1..=LONGEST_START).rev().find_map(|length| index_in(group, &text.chars().take(length).collect::<String>()))
}

/// Whether such a word is in the text, by itself or at either end of a compound.
pub fn mentions(meaning: &str, text: &str) -> bool {
    let (tokens, whole) = (tokens(text), plain(text));
    words_for(meaning).iter().any(|word| {
        let is_in = |token: &String| {
            token == word
                || word.len() >= SHORTEST_PART_OF_COMPOUND && (token.starts_with(word) || token.ends_with(word))
        };
        *word == whole || tokens.iter().any(is_in) || !word.is_ascii() && whole.contains(word)
    })
}

pub fn has_chinese_header(text: &str) -> bool {
    let is_chinese = |word: &&String| word.chars().filter(|&character| character >= '\u{4e00}').count() > 1;
    LEXICON.meanings.keys().filter(is_chinese).any(|word| text.contains(word))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::import::words::Role;

    #[test]
    fn every_meaning_is_one_that_english_has_and_no_word_has_two_of_one_group() {
        let is_role = |meaning: &str| Role::named(meaning.trim_end_matches('?')).is_some();
        for meaning in LEXICON.words.keys().filter(|meaning| !is_role(meaning)) {
            assert!(LANGUAGES[0].contains(&format!("\n{meaning}:")), "{meaning}");
        }
        let group =
            |meaning: &'static str| meaning.split('.').next().filter(|_| meaning.contains('.') || !is_role(meaning));
        let clash = |a: &'static str, b: &'static str| a != b && group(a) == group(b);
        let has_clash = |all: &[&'static str]| all.iter().any(|a| all.iter().any(|b| clash(a, b)));
        let clashes: Vec<_> = LEXICON.meanings.iter().filter(|(_, meanings)| has_clash(meanings)).collect();
        assert!(clashes.is_empty(), "{clashes:?}");
    }
}
