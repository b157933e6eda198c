//! From statements about sets, which may repeat or refer to one another, to one value for each.

use super::{Lexicon, Reading, Unread, WrittenSets};
use crate::grammar::Symbol;
use crate::reading::Line;

impl WrittenSets<'_> {
    /// Each nonterminal's members, or `None` where the answer is silent. `read` reads one list.
    pub fn resolve<M: Clone + PartialEq>(
        &self,
        lexicon: &Lexicon,
        read: impl Fn(&str, &Line) -> Reading<Vec<M>>,
    ) -> Reading<Vec<Option<Vec<M>>>> {
        let grammar = lexicon.grammar;
        let row = |owner: Symbol| owner.index() - grammar.epsilon().index() - 1;
        let mut sets: Vec<Option<Vec<M>>> = Vec::new();
        let mut references = Vec::new();
        for owner in grammar.nonterminals() {
            let about = self.statements.iter().filter(|statement| statement.owner == owner);
            let has_own = about.clone().any(|statement| !statement.implied);
            let mut value: Option<Vec<M>> = None;
            let mut pending = None;
            for statement in about.filter(|statement| statement.implied != has_own) {
                let mut members = Vec::new();
                for list in &statement.lists {
                    members.extend(read(list, statement.line)?);
                }
                // Working only ever adds to a set, so any other restatement is a second answer.
                if statement.references.is_empty()
                    && value.iter().flatten().any(|member| !members.contains(member))
                {
                    return Err(Unread::at(statement.line, "twice", grammar.name(owner)));
                }
                if statement.references.is_empty() || value.is_none() {
                    (value, pending) = (Some(members), Some(statement));
                }
            }
            if value.is_none() {
                self.asides.check_silent_on(grammar.name(owner))?;
            }
            references.extend(pending.iter().flat_map(|statement| {
                statement.references.iter().map(|&source| (owner, source, statement.line))
            }));
            sets.push(value);
        }
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &(owner, source, line) in &references {
                let members = sets
                    .get(row(source))
                    .cloned()
                    .flatten()
                    .ok_or_else(|| Unread::at(line, "set", grammar.name(source)))?;
                let set = sets[row(owner)].get_or_insert_default();
                for member in members {
                    if !set.contains(&member) {
                        set.push(member);
                        grew = true;
                    }
                }
            }
        }
        if sets.iter().all(Option::is_none) { Err(Unread::Nothing) } else { Ok(sets) }
    }

    /// A line of `owner` in which a comma between two spaces may be a member, if nothing shows how
    /// this author writes commas.
    pub fn doubtful_comma(&self, owner: Symbol) -> Option<&Line> {
        let is_tight = |list: &String| list.replace(" , ", " ").contains(',');
        let is_known = self.statements.iter().flat_map(|statement| &statement.lists).any(is_tight);
        let has_loose = |lists: &[String]| lists.iter().any(|list| list.contains(" , "));
        self.statements
            .iter()
            .find(|statement| !is_known && statement.owner == owner && has_loose(&statement.lists))
            .map(|statement| statement.line)
    }

    /// Whether this author separates members by spaces alone, so that a comma is a member.
    pub fn is_spaced(&self) -> bool {
        let is_bare = |word: &&str| !word.contains([',', ';']);
        let has_gap = |list: &String| {
            list.split_whitespace()
                .zip(list.split_whitespace().skip(1))
                .any(|(a, b)| is_bare(&a) && is_bare(&b))
        };
        self.statements.iter().flat_map(|statement| &statement.lists).any(has_gap)
    }
}
