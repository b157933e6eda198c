//! Tells remarks and working, which may be passed over, from parts of an answer that were not understood.

use super::{Hash, Lexicon, Reading, Unread, words};
use crate::grammar::notation::spelling::{find_arrow, strip_label};
use crate::reading::{Line, markup};

/// The lines that were passed over.
#[derive(Debug)]
pub(in crate::tasks) struct Asides<'a> {
    lexicon: &'a Lexicon<'a>,
    prose: Vec<&'a Line>,
}

impl Lexicon<'_> {
    /// How many words are neither symbols nor names of parser moves.
    fn natural_words(&self, text: &str) -> usize {
        let moves = [words::SHIFT, words::REDUCE, words::ACCEPT, words::ERROR, words::MATCH];
        let is_natural = |word: &&str| {
            word.chars().count() > 1
                && self.cut(word, Hash::End).is_err()
                && !moves.iter().any(|stems| words::starts(word, stems))
        };
        let weight = |word: &str| if word.starts_with(|c: char| c > '\u{2e80}') { 2 } else { 1 };
        text.split(|c: char| !c.is_alphabetic()).filter(is_natural).take(8).map(weight).sum()
    }

    pub(in crate::tasks) fn is_prose(&self, text: &str) -> bool {
        match self.natural_words(text) {
            0 => false,
            1 => {
                !text.contains(['=', '{', '→', '>', '$', '|'])
                    && text.split_whitespace().count() <= 3
                    && !text.starts_with(|c: char| c.is_ascii_digit())
            }
            _ => true,
        }
    }

    /// Whether a line is a heading, or restates a production, an item, a set or the input.
    fn is_working(&self, text: &str) -> bool {
        let text = markup::strip_bullet(text);
        let rule = strip_label(text).1.trim_start_matches(['[', '{', ' ']);
        let is_rule = find_arrow(rule)
            .is_some_and(|(at, _)| rule[..at].split_whitespace().count() == 1 && !rule.contains('\t'));
        let is_set =
            [words::FIRST, words::FOLLOW, words::NULLABLE].iter().any(|stems| words::starts(text, stems));
        let is_legend = ["s =", "r =", "si ", "where ", "legend", "key:", "note", "blank", "empty"]
            .iter()
            .any(|start| text.to_lowercase().starts_with(start));
        let is_goto = words::strip(text, words::GOTO).is_some_and(|rest| rest.starts_with('('));
        let has_items = words::state_label(text.split([':', '=']).next().unwrap_or(text)).is_some()
            && (text.contains('•') || (text.contains([':', '=']) && find_arrow(text).is_some()));
        is_rule
            || is_legend
            || is_set
            || is_goto
            || has_items
            || text.ends_with(':')
            || !text.contains(char::is_alphanumeric) && self.cut(text, Hash::End).is_err() && text.len() < 3
    }
}

impl<'a> Asides<'a> {
    pub fn new(lexicon: &'a Lexicon<'a>) -> Self {
        Self { lexicon, prose: Vec::new() }
    }

    /// Passes over prose, and complains of anything else with `reason`.
    pub fn skip_prose(&mut self, line: &'a Line, reason: &'static str, detail: &str) -> Reading<()> {
        let text = self.lexicon.clean_line(line, " ");
        if text.is_empty() || text.starts_with("##") || text.starts_with("# ") {
            return Ok(());
        }
        if !self.lexicon.is_prose(&text) {
            return Err(Unread::at(line, reason, detail));
        }
        self.prose.push(line);
        Ok(())
    }

    /// Passes over working as well.
    pub fn skip(&mut self, line: &'a Line, reason: &'static str, detail: &str) -> Reading<()> {
        let is_row =
            line.cells.iter().filter(|cell| !cell.is_empty()).count() > 2 && !line.text.contains(['•', '.']);
        if !is_row && self.lexicon.is_working(&self.lexicon.clean_line(line, " ")) {
            Ok(())
        } else {
            self.skip_prose(line, reason, detail)
        }
    }

    /// Complains if prose speaks of `name`, for which no entry was read: it may give that entry in words.
    pub fn check_silent_on(&self, name: &str) -> Reading<()> {
        let speaks = |line: &&&Line| {
            let text = self.lexicon.clean_line(line, " ");
            text.split(|c: char| !c.is_alphanumeric() && c != '\'' && c != '_').any(|word| word == name)
                || (name.contains('(') && text.contains(name))
        };
        self.prose.iter().find(speaks).map_or(Ok(()), |line| Err(Unread::at(line, "in-words", name)))
    }
}
