//! Lists of symbols, with or without brackets, whose separator may itself be a member.

use super::{Hash, Lexicon, words};
use crate::grammar::{Body, Symbol};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(in crate::tasks) enum Member {
    Symbol(Symbol),
    /// A letter or a misspelt name that is no symbol of the grammar.
    Foreign(String),
}

impl Member {
    pub fn symbol(&self) -> Option<Symbol> {
        if let Self::Symbol(symbol) = self { Some(*symbol) } else { None }
    }
}

/// The inside of `{…}` or `[…]` and what follows it; all of `text` if it has no brackets.
pub(in crate::tasks) fn unbracket<'t>(lexicon: &Lexicon, text: &'t str) -> Option<(&'t str, &'t str)> {
    let text = text.trim();
    let (opener, closer) = match text.as_bytes().first() {
        Some(b'{') => ("{", "}"),
        Some(b'[') => ("[", "]"),
        _ => return Some((text, "")),
    };
    let end = if lexicon.has(closer) { text.rfind(closer) } else { text.find(closer) };
    match end {
        Some(end) => Some((text[1..end].trim(), text[end + 1..].trim())),
        None => lexicon.has(opener).then_some((text, "")),
    }
}

/// Words and separators. A quoted symbol is one word whatever it holds.
fn pieces<'t>(lexicon: &Lexicon, mut text: &'t str, separators: &str) -> Vec<&'t str> {
    let mut pieces = Vec::new();
    while let Some(first) = text.trim_start().chars().next() {
        text = text.trim_start();
        let quoted = matches!(first, '\'' | '"').then(|| {
            text.match_indices(first)
                .skip(1)
                .take(3)
                .map(|(at, _)| at + 1)
                .find(|&end| lexicon.word(&text[..end], Hash::End).is_some())
        });
        let ends = |c: char| c.is_whitespace() || separators.contains(c);
        let length = quoted
            .flatten()
            .unwrap_or_else(|| if ends(first) { 1 } else { text.find(ends).unwrap_or(text.len()) });
        pieces.push(&text[..length]);
        text = &text[length..];
    }
    pieces
}

/// Drops the separators, keeping one where it can only be a member: doubled, first or last.
fn drop_separators<'t>(
    lexicon: &Lexicon,
    pieces: Vec<&'t str>,
    separators: &str,
    spaced: bool,
) -> Vec<&'t str> {
    let is_separator = |piece: &str| piece.len() == 1 && separators.contains(piece);
    if pieces.iter().any(|piece| is_separator(piece) && !lexicon.has(piece)) {
        return pieces.into_iter().filter(|piece| !is_separator(piece) || lexicon.has(piece)).collect();
    }
    let separates_all =
        |separator: &&str| pieces.len() > 1 && pieces.windows(2).all(|pair| pair.contains(separator));
    let Some(separator) =
        (0..separators.len()).map(|at| &separators[at..=at]).find(separates_all).filter(|_| !spaced)
    else {
        return pieces;
    };
    let runs: Vec<&[&str]> = pieces.chunk_by(|a, b| *a == separator && *b == separator).collect();
    let is_member = |(at, run): &(usize, &&[&str])| {
        run[0] != separator || run.len() > 1 || *at == 0 || at + 1 == runs.len()
    };
    runs.iter().enumerate().filter(is_member).map(|(_, run)| run[0]).collect()
}

/// The members of a list without its brackets, or the word that cannot be read.
/// `spaced` says that this author separates members by spaces alone.
pub(in crate::tasks) fn read_list<'t>(
    lexicon: &Lexicon,
    text: &'t str,
    separators: &str,
    hash: Hash,
    spaced: bool,
) -> Result<Vec<Member>, &'t str> {
    if text.is_empty() || (!lexicon.has(text) && (words::is_none(text) || text == "-")) {
        return Ok(Vec::new());
    }
    let mut members = Vec::new();
    for piece in drop_separators(lexicon, pieces(lexicon, text, separators), separators, spaced) {
        match lexicon.cut(piece, hash) {
            Ok(symbols) => members.extend(symbols.into_iter().map(Member::Symbol)),
            Err(_) if is_plausible_symbol(lexicon, piece) => members.push(Member::Foreign(piece.to_owned())),
            Err(_) => return Err(piece),
        }
    }
    Ok(members)
}

fn is_plausible_symbol(lexicon: &Lexicon, word: &str) -> bool {
    let names = lexicon
        .grammar
        .terminals()
        .map(|terminal| lexicon.grammar.name(terminal))
        .filter(|name| name.len() > 3);
    let is_single =
        word.len() == 1 && word.starts_with(|c: char| c.is_ascii_lowercase() || "+*/()".contains(c));
    is_single || crate::error::nearest(word, names).is_some()
}

/// A list whose members are strings of symbols, separated by commas or semicolons.
pub(in crate::tasks) fn read_strings<'t>(
    lexicon: &Lexicon,
    text: &'t str,
    hash: Hash,
) -> Result<Vec<Body>, &'t str> {
    if words::is_none(text) {
        return Ok(Vec::new());
    }
    let separator = if !text.contains(',') && !lexicon.has(";") { ";" } else { "," };
    let pieces = pieces(lexicon, text, separator);
    let members = pieces.split(|piece| *piece == separator);
    // A bare comma could end a member or belong to one.
    if lexicon.has(separator) && pieces.len() > 1 && members.clone().any(<[&str]>::is_empty) {
        return Err(text);
    }
    let string = |words: &[&'t str]| {
        words
            .iter()
            .map(|word| lexicon.string(word, hash))
            .collect::<Result<Vec<_>, _>>()
            .map(|parts| parts.into_iter().flatten().collect())
    };
    members.filter(|words| !words.is_empty()).map(string).collect()
}
