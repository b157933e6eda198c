//! Cuts unspaced bodies such as `aAd`, `E+T` and `lambda(Seq_Var)` into symbols.
//!
//! A word is cut only on evidence, since `IDENTIFIER` and `<=` are single terminals in a spaced grammar.

use rustc_hash::FxHashSet;

use super::plain::WrittenRule;
use super::spelling::{is_epsilon, is_name_char};
use crate::grammar::{Grammar, Word};

/// The longer first.
#[rustfmt::skip]
const USUAL_WORDS: [&str; 36] = [
    "identifier", "number", "return", "string", "lambda", "ident", "while", "begin", "false", "float", "print", "const",
    "digit", "other", "then", "else", "true", "bool", "char", "real", "void", "atom", "num", "int",
    "var", "let", "end", "for", "and", "not", "nil", "id", "if", "do", "or", "op",
];
const USUAL_OPERATORS: [&str; 8] = ["==", "!=", "<=", ">=", ":=", "&&", "++", "--"];

struct Cutter<'a> {
    heads: FxHashSet<&'a str>,
    /// Terminals that are declared, or known from the grammar being rewritten.
    terminals: FxHashSet<&'a str>,
    longest: usize,
    /// No alternative has a space in it.
    unspaced: bool,
    /// Every terminal is known, so any word that is made of symbols is cut.
    closed: bool,
}

/// Cuts the words of `rules` in place, and says so when terminals had to be assumed.
pub(super) fn unglue(
    rules: &mut [WrittenRule],
    declared: &[String],
    known: Option<&Grammar>,
) -> Option<String> {
    let heads: FxHashSet<&str> = rules.iter().map(|rule| rule.head.as_str()).collect();
    let mut terminals: FxHashSet<&str> = declared.iter().map(String::as_str).collect();
    terminals.extend(known.iter().flat_map(|known| known.terminals().map(|terminal| known.name(terminal))));
    let spaced = |pair: &[Word]| !pair.iter().any(|word| word.is("|") || word.quoted);
    let cutter = Cutter {
        longest: heads.iter().chain(&terminals).map(|name| name.len()).max().unwrap_or(0),
        unspaced: !rules.iter().any(|rule| rule.words.windows(2).any(spaced)),
        closed: known.is_some(),
        heads,
        terminals,
    };
    let open = || rules.iter().flat_map(|rule| &rule.words).filter(|word| !cutter.is_whole(word));
    let evidence: Vec<Vec<&str>> = open().filter_map(|word| cutter.cut_around_heads(&word.name)).collect();
    if evidence.is_empty() && !cutter.closed {
        return None;
    }
    let is_letter = |piece: &str| piece.chars().count() == 1 && piece.starts_with(char::is_alphanumeric);
    let glues_letters = evidence.iter().flat_map(|pieces| pieces.windows(2)).any(|pair| {
        pair.iter().all(|piece| piece.starts_with(is_name_char))
            && pair.iter().any(|piece| is_letter(piece) && !cutter.heads.contains(piece))
    });
    let seen: FxHashSet<&str> =
        evidence.iter().flatten().copied().chain(open().map(|word| word.name.as_str())).collect();
    let cut_word = |word: &Word| -> Vec<Word> {
        if cutter.is_whole(word) {
            return vec![word.clone()];
        }
        let pieces = cutter.cut_around_heads(&word.name).or_else(|| {
            let pieces = cutter.cut(&word.name, glues_letters || word.name.len() == 2);
            let familiar =
                pieces.iter().all(|piece| seen.contains(piece) || cutter.terminals.contains(piece));
            (!cutter.closed && (cutter.unspaced || familiar)).then_some(pieces)
        });
        pieces.map_or_else(|| vec![word.clone()], |pieces| pieces.into_iter().map(Word::bare).collect())
    };
    let cut: Vec<Vec<Word>> =
        rules.iter().map(|rule| rule.words.iter().flat_map(cut_word).collect()).collect();
    let assumed: indexmap::IndexSet<&str> = (cut.iter().flatten())
        .filter(|word| !word.is("|") && !cutter.heads.contains(word.name.as_str()) && !is_epsilon(&word.name))
        .map(|word| word.name.as_str())
        .collect();
    let note = format!(
        "unspaced text was cut into the terminals {}; put spaces between symbols, or declare %token names, if that is wrong",
        Vec::from_iter(assumed).join(" ")
    );
    for (rule, words) in rules.iter_mut().zip(cut) {
        rule.words = words;
    }
    Some(note)
}

impl Cutter<'_> {
    fn is_symbol(&self, name: &str) -> bool {
        self.heads.contains(name) || self.terminals.contains(name)
    }

    /// A longer name in the wrong letter case is cut out too, so that it gets its warning.
    fn is_like_head(&self, name: &str) -> bool {
        self.heads.contains(name)
            || (name.len() > 3 && self.heads.iter().any(|head| head.eq_ignore_ascii_case(name)))
    }

    fn is_whole(&self, word: &Word) -> bool {
        word.quoted
            || word.name.len() == 1
            || self.is_symbol(&word.name)
            || word.is("%prec")
            || is_epsilon(&word.name)
    }

    /// The pieces of a word that has a nonterminal glued into it.
    fn cut_around_heads<'w>(&self, word: &'w str) -> Option<Vec<&'w str>> {
        let glued = word.contains(|c: char| !is_name_char(c) && c != '-') || !word.contains('-');
        if !self.closed && !glued && word.split('-').all(|part| part.len() > 1 && !part.contains('\'')) {
            return None;
        }
        let pieces = self.cut(word, false);
        let telling =
            |piece: &&str| self.is_like_head(piece) || (self.closed && self.terminals.contains(piece));
        (pieces.len() > 1 && pieces.iter().any(telling)).then_some(pieces)
    }

    /// Cuts at punctuation, then inside each run of letters where that reads well or is `forced`.
    fn cut<'w>(&self, word: &'w str, forced: bool) -> Vec<&'w str> {
        if let Some(pieces) = self.cut_into_symbols(word).filter(|_| self.closed) {
            return pieces;
        }
        let mut pieces = Vec::new();
        let mut rest = word;
        while let Some(first) = rest.chars().next() {
            let run = &rest[..rest.find(|c| !is_name_char(c)).unwrap_or(rest.len())];
            if run.is_empty() {
                let usual =
                    USUAL_OPERATORS.iter().find(|operator| rest.starts_with(**operator) && !self.closed);
                let length =
                    self.symbol_at(rest).or(usual.map(|operator| operator.len())).unwrap_or(first.len_utf8());
                pieces.push(&rest[..length]);
                rest = &rest[length..];
            } else {
                pieces.extend(self.cut_run(run, forced).unwrap_or_else(|| vec![run]));
                rest = &rest[run.len()..];
            }
        }
        pieces
    }

    fn symbol_at(&self, text: &str) -> Option<usize> {
        let fits = |&length: &usize| {
            text.get(..length).is_some_and(|name| self.is_symbol(name)) && !text[length..].starts_with('\'')
        };
        (1..=self.longest.min(text.len())).rev().find(fits)
    }

    fn cut_into_symbols<'w>(&self, mut text: &'w str) -> Option<Vec<&'w str>> {
        let mut pieces = Vec::new();
        while !text.is_empty() {
            let (piece, rest) = text.split_at(self.symbol_at(text)?);
            pieces.push(piece);
            text = rest;
        }
        Some(pieces)
    }

    fn cut_run<'w>(&self, run: &'w str, forced: bool) -> Option<Vec<&'w str>> {
        if self.closed {
            return self.cut_into_symbols(run);
        }
        if self.is_symbol(run) || USUAL_WORDS.iter().any(|usual| run.eq_ignore_ascii_case(usual)) {
            return None;
        }
        let mut pieces = Vec::new();
        let (mut rest, mut loose_in_a_row, mut most_loose, mut has_head) = (run, 0, 0, false);
        while let Some(first) = rest.chars().next() {
            let usual = USUAL_WORDS.iter().find(|usual| rest.starts_with(**usual)).map(|usual| usual.len());
            let known = self.symbol_at(rest).max(usual);
            if known.is_none() && (first == '_' || first == '\'' || first.is_uppercase()) {
                return None;
            }
            let (piece, after) = rest.split_at(known.unwrap_or(first.len_utf8()));
            // `E1` beside `E` and `exprs` beside `expr` are more likely names than glue.
            has_head |=
                self.heads.contains(piece) && (first.is_uppercase() && (self.unspaced || piece.len() <= 2));
            loose_in_a_row = if known.is_some() { 0 } else { loose_in_a_row + 1 };
            most_loose = most_loose.max(loose_in_a_row);
            pieces.push(piece);
            rest = after;
        }
        let numbered = pieces.len() == 2 && run.ends_with(|c: char| c.is_ascii_digit());
        let capitalised =
            run.starts_with(char::is_uppercase) && pieces.len() == most_loose + 1 && most_loose > 1;
        (forced || (has_head && (self.unspaced || !(numbered || capitalised || most_loose > 2))))
            .then_some(pieces)
    }
}
