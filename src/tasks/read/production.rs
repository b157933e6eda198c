//! Productions as answers cite them: in full, by their body, or by a number.

use smallvec::SmallVec;

use super::{Hash, Lexicon};
use crate::grammar::notation::spelling::{find_arrow, is_name_char, strip_label};
use crate::grammar::{Grammar, ProductionId, Symbol};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::tasks) enum Cited {
    Known(ProductionId),
    /// Its meaning depends on where the student's numbering starts.
    Number(u32),
    /// Made of the grammar's symbols, but none of its productions.
    Foreign,
}

impl Cited {
    /// Stands in tables for a production that the grammar does not have.
    pub const NONE: ProductionId = ProductionId(u32::MAX);

    /// `offset` is what the student adds to each production's own number.
    pub fn resolve(self, grammar: &Grammar, offset: i64) -> ProductionId {
        match self {
            Self::Known(id) => id,
            Self::Number(number)
                if (0..=grammar.production_count() as i64).contains(&(i64::from(number) - offset)) =>
            {
                ProductionId((i64::from(number) - offset) as u32)
            }
            _ => Self::NONE,
        }
    }

    /// The numberings to try: the sheet's own first.
    pub fn offsets(printed: i64) -> impl Iterator<Item = i64> + Clone {
        std::iter::once(printed).chain([0, 1, -1].into_iter().filter(move |offset| *offset != printed))
    }
}

impl Lexicon<'_> {
    /// `3`, `(3)`, `p3` or `2.1`.
    pub(in crate::tasks) fn numbered(&self, text: &str) -> Option<Cited> {
        let digits = text
            .trim_start_matches(['(', '[', '#', 'p', 'P', 'r', 'R', '_', ' '])
            .trim_end_matches([')', ']', '.']);
        let Some((line, place)) = digits.split_once('.') else {
            return digits.parse().ok().filter(|_| !digits.starts_with('+')).map(Cited::Number);
        };
        let (line, place): (usize, usize) = (line.parse().ok()?, place.parse().ok()?);
        let lengths = || self.grammar.rule_lines().map(<[_]>::len);
        let exists = line > 0 && lengths().nth(line - 1).is_some_and(|length| (1..=length).contains(&place));
        Some(if exists {
            Cited::Known(ProductionId((lengths().take(line - 1).sum::<usize>() + place) as u32))
        } else {
            Cited::Foreign
        })
    }

    /// The production of `head` whose body is `text`. Under a name that is no nonterminal,
    /// only the augmented production can be meant.
    pub(in crate::tasks) fn with_body(&self, head: Option<Symbol>, text: &str) -> Option<Cited> {
        let (grammar, text) = (self.grammar, text.trim());
        let alternatives = head.map_or(&[][..], |head| grammar.alternatives(head));
        let body = self.string(text, Hash::Epsilon).ok()?;
        let find = |fits: &dyn Fn(&[Symbol]) -> bool| {
            alternatives.iter().copied().find(|&id| fits(grammar.body(id)))
        };
        let known = find(&|own| *own == body[..]).or_else(|| find(&|own| self.is_glued(text, own)));
        let is_augmented = body[..] == [grammar.start(), grammar.end()]
            || (body[..] == [grammar.start()]
                && head != Some(grammar.start())
                && (head.is_none() || grammar.name(head?).ends_with('\'')));
        known
            .or(is_augmented.then_some(ProductionId::AUGMENTED))
            .map(Cited::Known)
            .or(head.map(|_| Cited::Foreign))
    }

    /// The head that ends `text`: its start, and the nonterminal unless the name is new.
    pub(in crate::tasks) fn head_before(&self, text: &str) -> Option<(usize, Option<Symbol>)> {
        let text = text.trim_end();
        let start = match text.strip_suffix('>').and_then(|inner| inner.rfind('<')) {
            Some(open) => open,
            None => text.trim_end_matches(|c: char| (is_name_char(c) && c < '\u{2e80}') || c == '@').len(),
        };
        // A name such as `if-stmt` runs on beyond its last word.
        let spaced = text.trim_end_matches(|c: char| !c.is_whitespace() && c != '[').len();
        let longer = (spaced < start).then(|| self.nonterminal(&text[spaced..])).flatten();
        (start < text.len()).then(|| {
            longer.map_or_else(|| (start, self.nonterminal(&text[start..])), |head| (spaced, Some(head)))
        })
    }

    /// `A → α`, perhaps with a number before or after it, or with words before it and a remark after it.
    pub(in crate::tasks) fn cited(&self, text: &str) -> Option<Cited> {
        let (at, length) = find_arrow(text)?;
        let (start, head) = self.head_before(&text[..at])?;
        let (before, body) = (text[..start].trim(), text[at + length..].trim());
        let is_lead_in = |word: &str| {
            self.cut(word, Hash::End).is_err() || word.len() > 3 || !word.starts_with(char::is_alphabetic)
        };
        if !(before.is_empty() || strip_label(text).0.is_some() || before.split_whitespace().all(is_lead_in))
        {
            return None;
        }
        let body =
            if before.ends_with(['(', '[']) { body.strip_suffix([')', ']']).unwrap_or(body) } else { body };
        let whole = self.with_body(head, body);
        if whole.is_some_and(|cited| cited != Cited::Foreign) || find_arrow(body).is_some() {
            return whole;
        }
        let is_remark = |remark: &str| {
            let inner = remark.trim_start_matches([',', ';', '(', ' ']);
            let word = inner.split(|c: char| !c.is_alphabetic()).next().unwrap_or("");
            let is_number = remark.trim_start().starts_with('(') && self.numbered(remark).is_some();
            self.cut(remark, Hash::End).is_err()
                && (is_number
                    || (word.len() > 2
                        && self.cut(word, Hash::End).is_err()
                        && !super::words::starts(word, super::words::SHIFT)))
        };
        let mut cuts = body
            .char_indices()
            .take(200)
            .filter(|(_, c)| " ,;".contains(*c) || *c > '\u{2e80}')
            .map(|(at, _)| body.split_at(at));
        whole.or_else(|| {
            cuts.find(|(_, remark)| is_remark(remark)).and_then(|(body, _)| self.with_body(head, body))
        })
    }
}

/// Splits a cell into its entries, though a separator may also be a terminal inside one.
/// `read` gives an entry and whether it is sure to be a whole one.
pub(in crate::tasks) fn split_entries<T>(
    text: &str,
    mut read: impl FnMut(&str) -> Option<(T, bool)>,
) -> Option<SmallVec<[T; 2]>> {
    let mut entries = SmallVec::new();
    for mut rest in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        while !rest.is_empty() {
            let whole = match read(rest) {
                Some((entry, true)) => {
                    entries.push(entry);
                    break;
                }
                _ if rest.len() > 400 => return None,
                unsure => unsure,
            };
            let next_rule = |at: usize| {
                find_arrow(&rest[at..])
                    .is_some_and(|(arrow, _)| rest[at..at + arrow].split_whitespace().count() == 1)
            };
            let is_short =
                |at: usize| rest[..at].ends_with(|c: char| c.is_ascii_digit()) && !rest.contains(['>', '→']);
            let cuts = || {
                rest.char_indices()
                    .filter(|&(at, c)| {
                        at > 0 && (",/|;".contains(c) || (c == ' ' && (next_rule(at) || is_short(at))))
                    })
                    .map(|(at, _)| at)
            };
            let mut first = |at: usize, sure: bool| {
                read(rest[..at].trim()).filter(|(_, is_sure)| *is_sure || !sure).map(|(entry, _)| (entry, at))
            };
            let sure = cuts().rev().find_map(|at| first(at, true));
            match (sure, whole) {
                (None, Some((entry, _))) => {
                    entries.push(entry);
                    break;
                }
                (sure, _) => {
                    let (entry, at) = sure.or_else(|| cuts().find_map(|at| first(at, false)))?;
                    entries.push(entry);
                    let after = rest[at..].trim_start();
                    rest = after.strip_prefix([',', '/', '|', ';']).unwrap_or(after).trim_start();
                }
            }
        }
    }
    Some(entries)
}
