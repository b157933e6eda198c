//! Marks answers that are sets: each member that is expected or written is one entry.

use std::hash::Hash;

use super::mark::{Assessment, Finding};
use super::subject::braced;
use super::tally::Tally;
use crate::document::{Block, Cell, Language, Text, say};

#[derive(Debug, Clone)]
pub(super) struct Difference<M> {
    /// Which of the answer's sets.
    pub set: usize,
    pub member: M,
    pub is_missing: bool,
}

pub(super) fn compare<M: Clone + Eq + Hash, E: IntoIterator<Item = M>>(
    written: &[Vec<M>],
    expected: impl IntoIterator<Item = E>,
) -> Tally<Difference<M>> {
    let mut tally = Tally::default();
    let mut wanted = Vec::new();
    for (set, (written, expected)) in written.iter().zip(expected).enumerate() {
        wanted.clear();
        wanted.extend(expected);
        let missing = wanted.iter().filter(|member| !written.contains(member)).map(|member| (member, true));
        let surplus = written
            .iter()
            .enumerate()
            .filter(|(at, member)| !wanted.contains(member) && !written[..*at].contains(member));
        for (member, is_missing) in missing.chain(surplus.map(|(_, member)| (member, false))) {
            tally.fault((set, member), Difference { set, member: member.clone(), is_missing });
        }
        tally.entries += wanted.iter().filter(|member| written.contains(member)).count();
    }
    tally
}

/// How the sets of one answer are named and explained.
pub(super) struct Wording<'a, M> {
    pub language: Language,
    pub title: &'a dyn Fn(usize) -> String,
    pub member: &'a dyn Fn(&M) -> String,
    pub rule: &'a dyn Fn(&Difference<M>) -> Text,
}

impl<M> Wording<'_, M> {
    pub fn note(&self, difference: &Difference<M>) -> String {
        say!(
            self.language,
            if difference.is_missing { "note.add" } else { "note.remove" },
            (self.member)(&difference.member)
        )
        .to_string()
    }

    pub fn finding(&self, difference: &Difference<M>) -> Finding {
        let title = (self.title)(difference.set);
        let message = say!(
            self.language,
            if difference.is_missing { "set.lacks" } else { "set.surplus" },
            title,
            (self.member)(&difference.member)
        );
        Finding::new(title, message.then((self.rule)(difference)))
    }

    /// Shows each set on a line of its own.
    pub fn assess(&self, written: &[Vec<M>], tally: &Tally<Difference<M>>) -> Assessment {
        let line = |(set, members): (usize, &Vec<M>)| {
            Cell::from(format!("{} = {}", (self.title)(set), braced(members.iter().map(self.member))))
        };
        let mut lines: Vec<Cell> = written.iter().enumerate().map(line).collect();
        for fault in &tally.faults {
            fault.annotate(&mut lines[fault.detail.set], self.note(&fault.detail));
        }
        tally.assess(vec![Block::Lines(lines)], |difference| self.finding(difference))
    }
}
