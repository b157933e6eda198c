//! A parser's moves as people write them, in table cells and in traces.

use super::{Cited, Hash, Lexicon, words};
use crate::grammar::Symbol;
use crate::grammar::notation::spelling::find_arrow;

#[derive(Debug, Clone, PartialEq)]
pub(in crate::tasks) enum Said {
    /// To the state with this label, if one is named.
    Shift(Option<String>),
    Goto(String),
    /// An expansion or a reduction.
    Apply(Option<Cited>),
    Match(Option<Symbol>),
    /// A match to some authors, a recovery to others.
    Pop,
    Accept,
    Backtrack,
    Error,
}

impl Lexicon<'_> {
    fn ending(&self, text: &str) -> Option<Said> {
        let starts = |stems| words::starts(text, stems);
        if starts(words::BACKTRACK) || (starts(words::ERROR) && words::mentions(text, words::BACKTRACK)) {
            return Some(Said::Backtrack);
        }
        let is_error = [words::ERROR, words::SKIP, &["sync", "no entry", "mismatch", "not accept"]]
            .into_iter()
            .any(starts);
        is_error.then_some(Said::Error).or_else(|| starts(words::ACCEPT).then_some(Said::Accept))
    }

    /// `s5`, `shift 5`, `5`, `g5`, `r2`, `reduce A → α`, a bare production, `acc` or `error`.
    pub(in crate::tasks) fn lr_move(&self, text: &str) -> Option<Said> {
        let text = text.trim();
        if let Some((arrow, _)) = find_arrow(text).filter(|_| !words::starts(text, words::ERROR)) {
            let (start, _) = self.head_before(&text[..arrow])?;
            let lead = text[..start].trim();
            // What stands before the production may be another entry of a conflict.
            let is_entry = |part: &str| {
                !part.is_empty()
                    && matches!(self.lr_move(part.trim_end_matches(':')), Some(Said::Shift(_) | Said::Accept))
            };
            if lead.contains(['/', '|', ';'])
                || lead.split_once(',').is_some_and(|(first, _)| self.lr_move(first).is_some())
                || (lead.starts_with(char::is_alphabetic) && is_entry(lead) && lead.len() > 1)
            {
                return None;
            }
            let rule = if lead.ends_with(['(', '[']) {
                text[start..].strip_suffix([')', ']']).unwrap_or(&text[start..])
            } else {
                &text[start..]
            };
            return self.cited(rule).map(|cited| Said::Apply(Some(cited)));
        }
        let first = text
            .split([',', ';'])
            .next()
            .filter(|first| text[first.len()..].contains("go") || text[first.len()..].contains("GO"))
            .unwrap_or(text);
        let reduced = words::strip(first, words::REDUCE)
            .map(|rest| rest.trim_start_matches(|c: char| c.is_alphabetic() || c == ' '));
        if let Some(number) = reduced
            .or_else(|| first.strip_prefix(['r', 'R']).filter(|rest| !rest.starts_with(char::is_alphabetic)))
        {
            return if number.is_empty() {
                Some(Said::Apply(None))
            } else {
                self.numbered(number.trim()).map(|cited| Said::Apply(Some(cited)))
            };
        }
        if let Some(rest) = words::strip(text, words::SHIFT) {
            let target = rest.rsplit([' ', ',']).next().filter(|last| {
                rest.len() > last.len() || !self.has(last) || last.starts_with(|c: char| c.is_ascii_digit())
            });
            let target = target.and_then(words::state_label);
            let is_token = || {
                self.word(rest.trim_matches(['(', ')']), Hash::End).or(self.word(rest, Hash::End)).is_some()
            };
            return ((target.is_some() && !rest.contains('/') && !rest.contains(" r"))
                || rest.is_empty()
                || is_token())
            .then_some(Said::Shift(target));
        }
        if let Some(rest) = words::strip(text, words::GOTO) {
            return rest.rsplit([' ', '=']).next().and_then(words::state_label).map(Said::Goto);
        }
        match text.strip_prefix(['s', 'S', 'd', 'D', 'g', 'G']).map(str::trim_start) {
            _ if text.len() > 1 && self.ending(text).is_some() => {
                self.ending(text).filter(|said| *said != Said::Accept || !text.contains(['/', ',', '|', ';']))
            }
            Some("") if text.starts_with(['s', 'S']) => Some(Said::Shift(None)),
            Some(rest) if !rest.is_empty() && text.starts_with(['g', 'G']) => {
                words::state_label(rest).map(Said::Goto)
            }
            Some(rest) if !rest.is_empty() => {
                words::state_label(rest.trim_start_matches('_')).map(|label| Said::Shift(Some(label)))
            }
            _ => words::state_label(text).map(|label| Said::Shift(Some(label))),
        }
    }

    /// A production or its number, `match a`, `accept`, `backtrack` or `error`.
    pub(in crate::tasks) fn ll_move(&self, text: &str) -> Option<Said> {
        let text = text.trim();
        if let Some(ending) =
            self.ending(text).filter(|said| *said != Said::Backtrack || find_arrow(text).is_none())
        {
            return Some(ending);
        }
        if find_arrow(text).is_some() {
            return self
                .cited(text)
                .or_else(|| self.cited(text.rsplit_once([']', ':'])?.1.trim_start_matches([' ', '='])))
                .map(|cited| Said::Apply(Some(cited)));
        }
        if let Some(rest) = words::strip(text, words::MATCH) {
            let inner = rest
                .strip_prefix('(')
                .and_then(|rest| rest.strip_suffix(')'))
                .filter(|inner| !inner.is_empty());
            return Some(Said::Match(self.word(inner.unwrap_or(rest).trim(), Hash::End)));
        }
        if words::starts(text, words::POP) {
            return Some(if words::mentions(text, words::PUSH) { Said::Apply(None) } else { Said::Pop });
        }
        let is_expansion = words::starts(
            text,
            &["expand", "predict", "output", "apply", "rule", "produ", "espand", "derive"],
        );
        let number = if is_expansion {
            text.trim_start_matches(|c: char| c.is_alphabetic() || c == ' ')
        } else {
            text
        };
        match self.numbered(number) {
            None if is_expansion && number.is_empty() => Some(Said::Apply(None)),
            None if words::starts(text, words::PUSH) => Some(Said::Error),
            cited => cited.map(|cited| Said::Apply(Some(cited))),
        }
    }
}
