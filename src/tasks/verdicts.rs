//! Answers that say yes or no to each of several labelled claims.

use super::mark::Finding;
use super::read::{Asides, Reading, Unread, words};
use super::tally::Tally;
use super::{Assessment, Question};
use crate::document::{Block, Cell, Form, Text, say};
use crate::reading::{Line, markup};

pub(super) struct Claims<'a> {
    pub question: &'a Question<'a>,
    pub labels: Vec<String>,
    /// The claims that a label, as the student wrote it, stands for.
    pub find: &'a dyn Fn(&str) -> Vec<usize>,
}

impl Claims<'_> {
    pub fn form(&self) -> Form {
        Form::Lines(self.labels.iter().map(|label| format!("{label}: ")).collect())
    }

    fn line(&self, claim: usize, verdict: bool) -> String {
        format!("{}: {}", self.labels[claim], self.question.yes_or_no(verdict))
    }

    pub fn solution(&self, verdicts: &[bool]) -> Block {
        Block::lines(verdicts.iter().enumerate().map(|(claim, verdict)| self.line(claim, *verdict)))
    }

    /// `label: yes`, `label no, because…` or `not label` at the start of `text`, and what follows.
    fn statement<'t>(&self, text: &'t str) -> Option<(Vec<usize>, Option<bool>, &'t str)> {
        let text = markup::strip_bullet(text);
        for (ticked, verdict) in [("[x] ", true), ("[X] ", true), ("[ ] ", false)] {
            if let Some(claims) = text.strip_prefix(ticked).map(self.find).filter(|claims| !claims.is_empty())
            {
                return Some((claims, Some(verdict), ""));
            }
        }
        let text = text.strip_prefix("Is it ").unwrap_or(text);
        if let Some(claims) = ["not ", "Not ", "non "]
            .iter()
            .find_map(|word| text.strip_prefix(word))
            .map(self.find)
            .filter(|claims| !claims.is_empty())
        {
            return Some((claims, Some(false), ""));
        }
        let joints = text.char_indices().take(400).filter(|(_, c)| ":=? \t,;".contains(*c)).map(|(at, _)| at);
        // The longest label first, since a sign that could end one may be a terminal in it.
        joints.collect::<Vec<_>>().into_iter().rev().find_map(|at| {
            let value =
                text[at..].trim_start_matches([':', '=', '?', ' ', '\t', ',', ';', '-', '—', '→', '>']);
            let verdict = words::yes_or_no(value);
            let is_unanswered =
                text[at + 1..].trim().is_empty() && text[at..].starts_with([':', '\t', ',', ';']);
            let claims = (verdict.is_some() || is_unanswered).then(|| (self.find)(text[..at].trim()))?;
            (!claims.is_empty())
                .then(|| (claims, verdict.map(|(yes, _)| yes), verdict.map_or("", |(_, rest)| rest)))
        })
    }

    pub fn read(&self, answer: &[Line]) -> Reading<Vec<Option<bool>>> {
        let lexicon = self.question.lexicon();
        let mut asides = Asides::new(lexicon);
        let mut written = vec![None; self.labels.len()];
        let mut columns: Vec<Vec<usize>> = Vec::new();
        for line in answer {
            let cells: Vec<_> = line.cells.iter().map(|cell| lexicon.clean(cell)).collect();
            let titles: Vec<Vec<usize>> = cells.iter().map(|cell| (self.find)(cell)).collect();
            if titles.iter().filter(|claims| !claims.is_empty()).count() > 1 {
                columns = titles;
                continue;
            }
            let below_titles = columns
                .iter()
                .zip(&cells)
                .filter_map(|(claims, cell)| Some((claims.clone(), words::yes_or_no(cell)?.0)));
            let mut stated: Vec<(Vec<usize>, bool)> = below_titles.collect();
            let text = lexicon.clean_line(line, "\t");
            let (mut rest, mut is_read) =
                (&*text, !stated.is_empty() || !(self.find)(&text).is_empty() && !line.cells.is_empty());
            for count in 0.. {
                let Some((claims, verdict, after)) = self.statement(rest) else { break };
                if count > self.labels.len() * 2 {
                    return Err(Unread::at(line, "verdict", rest));
                }
                if ["/", " /", " or "].iter().any(|sign| {
                    after.strip_prefix(sign).and_then(|other| words::yes_or_no(other.trim_start())).is_some()
                }) {
                    return Err(Unread::at(line, "verdict", rest));
                }
                stated.extend(verdict.map(|verdict| (claims, verdict)));
                (rest, is_read) = (after.trim_start_matches([',', ';', ' ', '\t']), true);
            }
            if !is_read {
                asides.skip_prose(line, "verdict", &text)?;
            }
            for (claim, verdict) in
                stated.iter().flat_map(|(claims, verdict)| claims.iter().map(|claim| (*claim, *verdict)))
            {
                if written[claim].replace(verdict) == Some(!verdict) {
                    return Err(Unread::at(line, "twice", &self.labels[claim]));
                }
            }
        }
        if written.iter().all(Option::is_none) {
            return Err(Unread::Nothing);
        }
        for (label, _) in self.labels.iter().zip(&written).filter(|(_, verdict)| verdict.is_none()) {
            asides
                .check_silent_on(label)
                .and(asides.check_silent_on(
                    label.split('(').next().filter(|stem| stem.len() > 2).unwrap_or(label),
                ))?;
        }
        Ok(written)
    }

    pub fn tally(written: &[Option<bool>], expected: &[bool]) -> Tally<usize> {
        let mut tally = Tally::default();
        for (claim, (written, expected)) in written.iter().zip(expected).enumerate() {
            if *written == Some(*expected) {
                tally.entries += 1;
            } else {
                tally.fault(claim, claim);
            }
        }
        tally
    }

    pub fn assess(
        &self,
        written: &[Option<bool>],
        expected: &[bool],
        tally: &Tally<usize>,
        reason: impl Fn(usize) -> Text,
    ) -> Assessment {
        let line = |(claim, verdict): (usize, &Option<bool>)| {
            Cell::from(
                verdict
                    .map_or_else(|| format!("{}:", self.labels[claim]), |verdict| self.line(claim, verdict)),
            )
        };
        let mut lines: Vec<Cell> = written.iter().enumerate().map(line).collect();
        tally.faults.iter().for_each(|fault| {
            fault.annotate(&mut lines[fault.detail], self.question.yes_or_no(expected[fault.detail]))
        });
        let message = |claim: usize| {
            say!(
                self.question.language,
                "verdict.expected",
                self.labels[claim],
                self.question.yes_or_no(expected[claim])
            )
            .then(reason(claim))
        };
        tally.assess(vec![Block::Lines(lines)], |&claim| Finding::new(&self.labels[claim], message(claim)))
    }
}
