//! The LL(1) table: the Dragon book's algorithm 4.31.

use super::TermSet;
use super::misconception::{Cause, SetError};
use super::sets::{Sets, misread_first_of};
use crate::grammar::{Grammar, ProductionId, Symbol};

/// One production in one cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LlEntry {
    pub row: Symbol,
    pub column: Symbol,
    pub production: ProductionId,
}

/// The entries in order of row, column and production.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct LlTable(Vec<LlEntry>);

impl LlTable {
    /// The table that results from `sets`, for a student who holds `cause` if one is given.
    pub fn new(grammar: &Grammar, sets: &Sets, cause: Option<Cause>) -> Self {
        let body_error = match cause {
            Some(Cause::FirstStopsAtNullable) => Some(SetError::FirstCopiesFirstSymbol),
            Some(Cause::FirstEpsilonLeaks) => Some(SetError::FirstEpsilonLeaks),
            _ => None,
        };
        let mut entries = Vec::with_capacity(grammar.production_count() * 2);
        let mut vanishing = Vec::new();
        for (production, rule) in grammar.written() {
            let mut columns = misread_first_of(grammar, &sets.first, &rule.body, body_error);
            if columns.remove(grammar.epsilon()) && cause != Some(Cause::Ll1EpsilonRuleMissing) {
                columns.union_with(sets.follow(rule.head));
                columns.remove(grammar.epsilon());
                if cause == Some(Cause::Ll1EpsilonRuleEverywhere) {
                    vanishing.push((rule.head, production));
                }
            }
            entries.extend(columns.iter().map(|column| LlEntry { row: rule.head, column, production }));
        }
        for (row, production) in vanishing {
            let taken: TermSet =
                entries.iter().filter(|entry| entry.row == row).map(|entry| entry.column).collect();
            let free = grammar.lookaheads().filter(|&column| !taken.contains(column));
            entries.extend(free.map(|column| LlEntry { row, column, production }));
        }
        Self::from_entries(entries)
    }

    pub fn from_entries(mut entries: Vec<LlEntry>) -> Self {
        entries.sort_unstable();
        entries.dedup();
        Self(entries)
    }

    pub fn cell(&self, row: Symbol, column: Symbol) -> &[LlEntry] {
        let rest = &self.0[self.0.partition_point(|entry| (entry.row, entry.column) < (row, column))..];
        &rest[..rest.iter().take_while(|entry| (entry.row, entry.column) == (row, column)).count()]
    }

    /// The cells that are not empty.
    pub fn cells(&self) -> impl Iterator<Item = &[LlEntry]> {
        self.0.chunk_by(|a, b| (a.row, a.column) == (b.row, b.column))
    }

    pub fn conflicts(&self) -> impl Iterator<Item = &[LlEntry]> {
        self.cells().filter(|cell| cell.len() > 1)
    }

    /// The empty cells under FOLLOW, where panic mode gives up on a nonterminal.
    pub fn is_synch(&self, sets: &Sets, row: Symbol, column: Symbol) -> bool {
        sets.follow(row).contains(column) && self.cell(row, column).is_empty()
    }
}

impl LlEntry {
    /// Whether FIRST of the body puts it there, rather than FOLLOW of the head.
    pub fn is_by_first(self, grammar: &Grammar, sets: &Sets) -> bool {
        sets.first_of(grammar, grammar.body(self.production)).contains(self.column)
    }
}

/// Whether two bodies in a cell can both start with its terminal, or both vanish.
/// Any other conflict is FIRST/FOLLOW.
pub(crate) fn is_first_first(grammar: &Grammar, sets: &Sets, cell: &[LlEntry]) -> bool {
    let by_first = cell.iter().filter(|entry| entry.is_by_first(grammar, sets)).count();
    by_first > 1 || by_first == 0
}
