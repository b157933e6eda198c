//! FIRST_k, FOLLOW_k, and the least k for which a grammar is LL(k) or strong LL(k).

use super::mark::Finding;
use super::members::{Wording, compare};
use super::read::{Asides, Hash, Reading, SetKind, Unread, read_sets, read_strings, words};
use super::tally::Tally;
use super::{Assessment, Earlier, Question, Task};
use crate::analysis::llk::{Lookahead, Strings, least_k};
use crate::document::{Block, Cell, Form, Text, say};
use crate::error::Result;
use crate::grammar::{Body, Symbol};
use crate::reading::Line;

pub(super) enum KSets {
    First,
    Follow,
}

impl KSets {
    fn sets(&self, question: &Question) -> Result<Vec<Strings>> {
        let lookahead = Lookahead::new(question.grammar, question.k())?;
        let all = if matches!(self, Self::First) { lookahead.first } else { lookahead.follow()? };
        Ok(question.grammar.nonterminals().map(|owner| all[owner.index()].clone()).collect())
    }

    fn title(&self, question: &Question, owner: Symbol) -> String {
        format!(
            "{}_{}({})",
            if matches!(self, Self::First) { "FIRST" } else { "FOLLOW" },
            question.k(),
            question.name(owner)
        )
    }
}

impl Task for KSets {
    fn form(&self, question: &Question) -> Form {
        Form::Lines(
            question.grammar.nonterminals().map(|owner| self.title(question, owner) + " = ").collect(),
        )
    }

    fn solve(&self, question: &Question) -> Result<Vec<Block>> {
        let line = |(owner, set)| format!("{} = {}", self.title(question, owner), question.k_set(&set));
        Ok(vec![Block::lines(question.grammar.nonterminals().zip(self.sets(question)?).map(line))])
    }

    fn work(&self, question: &Question) -> Result<usize> {
        Ok(self.sets(question)?.iter().map(Strings::len).sum())
    }

    fn mark(&self, question: &Question, answer: &[Line], _: &mut Earlier) -> Reading<Assessment> {
        let (lexicon, end) = (question.lexicon(), question.grammar.end());
        let (kind, hash, rule) = match self {
            Self::First => (SetKind::First, Hash::Epsilon, "why.first-k"),
            Self::Follow => (SetKind::Follow, Hash::End, "why.follow-k"),
        };
        // Books close a short FOLLOW string with one `$`, with several, or with none.
        let close = |mut string: Body| {
            while string.last() == Some(&end) {
                string.pop();
            }
            string.extend((kind == SetKind::Follow && string.len() < question.k()).then_some(end));
            string
        };
        let read = |list: &str, line: &Line| {
            Ok(read_strings(lexicon, list, hash)
                .map_err(|word| Unread::at(line, "symbol", word))?
                .into_iter()
                .map(close)
                .collect())
        };
        let written: Vec<Vec<Body>> = read_sets(lexicon, answer, kind)?
            .resolve(lexicon, read)?
            .into_iter()
            .map(Option::unwrap_or_default)
            .collect();
        let owners: Vec<Symbol> = question.grammar.nonterminals().collect();
        let wording = Wording {
            language: question.language,
            title: &|set| self.title(question, owners[set]),
            member: &|string| question.k_string(string),
            rule: &|difference| {
                say!(question.language, rule, question.k(), question.name(owners[difference.set]))
            },
        };
        Ok(wording.assess(&written, &compare(&written, self.sets(question)?)))
    }
}

pub(super) struct LeastK;

impl LeastK {
    fn titles(question: &Question) -> [&'static str; 2] {
        ["LL(k)", question.language.word("title.strong")]
    }

    fn least(question: &Question) -> Result<[Option<usize>; 2]> {
        least_k(question.grammar, question.k()).map(|least| [least.ll, least.strong])
    }

    fn line(question: &Question, row: usize, k: Option<usize>) -> String {
        format!(
            "{}: {}",
            Self::titles(question)[row],
            k.map_or_else(|| question.language.word("word.none").to_owned(), |k| k.to_string())
        )
    }
}

impl Task for LeastK {
    fn form(&self, question: &Question) -> Form {
        Form::Lines(Self::titles(question).map(|title| format!("{title}: ")).to_vec())
    }

    fn solve(&self, question: &Question) -> Result<Vec<Block>> {
        Ok(vec![Block::lines(
            Self::least(question)?.into_iter().enumerate().map(|(row, k)| Self::line(question, row, k)),
        )])
    }

    fn explain(&self, question: &Question) -> Result<Vec<Block>> {
        question.lookahead_blocks(question.k())
    }

    fn work(&self, question: &Question) -> Result<usize> {
        Self::least(question).map(|least| least.len())
    }

    fn mark(&self, question: &Question, answer: &[Line], _: &mut Earlier) -> Reading<Assessment> {
        let mut asides = Asides::new(question.lexicon());
        let mut written: [Option<Option<usize>>; 2] = [None; 2];
        for line in answer {
            let text = question.lexicon().clean_line(line, ":").to_lowercase();
            let Some((label, value)) = text
                .split_once([':', '='])
                .filter(|(label, _)| label.contains("ll(k)") || label.contains("ll (k)"))
            else {
                asides.skip_prose(line, "verdict", "")?;
                continue;
            };
            let value = value.trim().trim_start_matches(['k', '=', ' ']).trim_start_matches("ll(");
            let number = value
                .split(|c: char| !c.is_ascii_digit())
                .next()
                .and_then(|digits| digits.parse::<usize>().ok());
            let k = match number {
                _ if value.is_empty() => continue,
                Some(k) => Some(k).filter(|k| *k <= question.k()),
                None if words::is_none(value) || words::yes_or_no(value).is_some_and(|(yes, _)| !yes) => None,
                None => return Err(Unread::at(line, "verdict", value)),
            };
            let row = usize::from(words::mentions(label, &["strong", "fort", "sll", "stark", "fuerte"]));
            if written[row].replace(k).is_some_and(|before| before != k) {
                return Err(Unread::at(line, "twice", label));
            }
        }
        if written == [None; 2] {
            return Err(Unread::Nothing);
        }
        let (mut tally, mut lines) = (Tally::default(), Vec::new());
        for (row, expected) in Self::least(question)?.into_iter().enumerate() {
            let mut line = Cell::from(written[row].map(|k| Self::line(question, row, k)).unwrap_or_default());
            if written[row] == Some(expected) {
                tally.entries += 1;
            } else {
                written[row].map_or_else(|| asides.check_silent_on("LL"), |_| Ok(()))?;
                tally.fault(row, (row, expected)).annotate(&mut line, Self::line(question, row, expected));
            }
            lines.push(line);
        }
        let message = |row: usize, k: Option<usize>| -> Text {
            say!(
                question.language,
                if k.is_some() { "show.least-k" } else { "show.no-k" },
                Self::titles(question)[row],
                k.unwrap_or(question.k())
            )
        };
        Ok(tally.assess(vec![Block::Lines(lines)], |&(row, k)| {
            Finding::new(Self::titles(question)[row], message(row, k))
        }))
    }
}
