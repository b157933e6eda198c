//! LR items, automata and tables. One construction serves LR(0) and LR(1).

mod automaton;
mod closure;
mod lalr;
mod merge;
mod propagation;
mod table;

use smallvec::SmallVec;

use super::TermSet;
use crate::grammar::{Grammar, ProductionId, Symbol};

pub(crate) use automaton::{Automaton, State};
pub(crate) use closure::Closure;
pub(super) use lalr::lalr_lookaheads;
pub(crate) use merge::{merge_groups, merge_on_the_fly, merged};
pub(crate) use propagation::{KernelItem, Propagation};
pub(super) use table::verdict;
pub(crate) use table::{Action, LrTable, is_shift_reduce};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StateId(pub u32);

impl StateId {
    pub const START: Self = Self(0);

    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A production with a dot before the symbol at index `dot`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Item {
    pub production: ProductionId,
    pub dot: u32,
}

impl Item {
    pub const START: Self = Self { production: ProductionId::AUGMENTED, dot: 0 };

    /// The symbols after the dot.
    pub fn rest(self, grammar: &Grammar) -> &[Symbol] {
        &grammar.body(self.production)[self.dot as usize..]
    }

    pub fn next(self, grammar: &Grammar) -> Option<Symbol> {
        grammar.body(self.production).get(self.dot as usize).copied()
    }

    pub fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }

    pub fn is_kernel(self) -> bool {
        self.dot > 0 || self.production == ProductionId::AUGMENTED
    }
}

/// An item with its lookaheads, of which LR(0) has none.
pub(crate) type Entry = (Item, TermSet);

/// For each state, the lookaheads of each of its reductions.
pub(crate) type Lookaheads = Vec<SmallVec<[TermSet; 1]>>;

/// A state written out in full: its kernel, then its closure in order of discovery.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct ItemSet {
    pub items: Vec<Entry>,
    pub transitions: Vec<(Symbol, StateId)>,
}

impl ItemSet {
    pub fn kernel(&self) -> impl Iterator<Item = &Entry> + Clone {
        self.items.iter().filter(|(item, _)| item.is_kernel())
    }

    pub fn lookaheads(&self, item: Item) -> Option<&TermSet> {
        self.items.iter().find(|(own, _)| *own == item).map(|(_, lookaheads)| lookaheads)
    }

    pub fn goto(&self, symbol: Symbol) -> Option<StateId> {
        goto(&self.transitions, symbol)
    }
}

fn goto(transitions: &[(Symbol, StateId)], symbol: Symbol) -> Option<StateId> {
    transitions.iter().find(|(own, _)| *own == symbol).map(|(_, target)| *target)
}

/// The kernel of GOTO(`items`, `symbol`).
pub(crate) fn advance(grammar: &Grammar, items: &[Entry], symbol: Symbol) -> Vec<Entry> {
    let moves = items.iter().filter(|(item, _)| item.next(grammar) == Some(symbol));
    moves.map(|(item, lookaheads)| (item.advanced(), lookaheads.clone())).collect()
}
