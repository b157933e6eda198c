//! The cells of a trace's stack columns: symbols, states, or the two interleaved.

use crate::analysis::parse::Symbols;
use crate::tasks::read::{Hash, Lexicon, words};

/// Takes off brackets and separators, where they are no symbols of the grammar.
pub(super) fn undress(lexicon: &Lexicon, text: &str) -> String {
    let is_dressing =
        |c: char| matches!(c, ',' | '[' | ']' | '|' | ';') && !lexicon.has(c.encode_utf8(&mut [0; 4]));
    text.replace(is_dressing, " ")
}

/// Symbols, `$` included.
pub(super) fn symbols(lexicon: &Lexicon, text: &str) -> Option<Symbols> {
    let is_blank = !lexicon.has(text) && words::is_empty_cell(text);
    if is_blank {
        Some(Symbols::new())
    } else {
        lexicon
            .string(text, Hash::End)
            .or_else(|_| lexicon.string(&undress(lexicon, text), Hash::End).map_err(drop))
            .ok()
    }
}

pub(super) fn without_marker<'t>(lexicon: &Lexicon, text: &'t str) -> &'t str {
    text.trim_matches(|c: char| {
        c == ' ' || c == '$' || (matches!(c, '#' | '⊥' | '⊣') && !lexicon.has(c.encode_utf8(&mut [0; 4])))
    })
}

/// Labels with gaps between them.
pub(super) fn states(lexicon: &Lexicon, text: &str) -> Option<Vec<String>> {
    let parts = without_marker(lexicon, text)
        .split([' ', ',', '[', ']', '(', ')', '|'])
        .filter(|part| !part.is_empty());
    parts
        .map(|part| {
            if part.bytes().all(|byte| byte.is_ascii_digit()) {
                Some(part.to_owned())
            } else {
                words::state_label(part)
            }
        })
        .collect()
}

/// Cuts labels that are written without gaps, as in `01611`. A move keeps the bottom of the stack
/// and adds one state, so the row before says where; `depths` are the likely lengths, best first.
pub(super) fn unglue(
    parts: &[String],
    before: &[String],
    depths: impl Iterator<Item = usize>,
) -> Vec<String> {
    let text = parts.concat();
    let keeping = |kept: usize| {
        let top = text
            .strip_prefix(&before.get(..kept)?.concat())
            .filter(|top| top.len() == 1 || (top.len() == 2 && !top.starts_with('0')))?;
        Some([&before[..kept], &[top.to_owned()]].concat())
    };
    let likely =
        depths.filter_map(|depth| depth.checked_sub(1)).chain((0..=before.len()).rev()).find_map(keeping);
    likely.unwrap_or_else(|| text.chars().map(String::from).collect())
}

/// `0 E 1 + 6` or `$0E1+6`.
pub(super) fn interleaved(lexicon: &Lexicon, text: &str) -> Option<(Symbols, Vec<String>)> {
    let text = undress(lexicon, without_marker(lexicon, text));
    let (mut symbols, mut labels) = (Symbols::new(), Vec::new());
    // Among glued digits that may be terminals, only labels of one digit can be told.
    let has_digits = (0..10u8).any(|digit| lexicon.has(&digit.to_string()));
    let longest = if has_digits && !text.trim().contains(' ') { 1 } else { usize::MAX };
    let mut rest = text.trim();
    while !rest.is_empty() {
        let wants_label = labels.len() <= symbols.len();
        let number = if wants_label { rest.trim_start_matches(['I', 's', 'q', '_']) } else { "" };
        let digits = number.bytes().take_while(u8::is_ascii_digit).take(longest).count();
        if digits > 0 {
            labels.push(number[..digits].to_owned());
            rest = &number[digits..];
        } else if wants_label && !symbols.is_empty() {
            return None;
        } else {
            let (symbol, length) = lexicon.leading(rest)?;
            // The start state may be left out.
            labels.resize(labels.len().max(1), String::new());
            symbols.push(symbol);
            rest = &rest[length..];
        }
        rest = rest.trim_start();
    }
    symbols.retain(|symbol| *symbol != lexicon.grammar.end());
    Some((symbols, labels))
}
