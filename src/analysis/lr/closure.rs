//! CLOSURE of an item set, with or without lookaheads.

use super::{Entry, Item};
use crate::analysis::TermSet;
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, Symbol};

/// Which closure to take. The default is the right one for LR(0).
#[derive(Debug, Clone, Copy)]
pub(crate) struct Closure<'s> {
    /// The FIRST sets from which lookaheads come.
    pub sets: Option<&'s Sets>,
    /// A student's error: items added by the closure are not closed in turn.
    pub one_level: bool,
    /// A student's error: each item is looked at once, even if its lookaheads grow later.
    pub one_pass: bool,
    /// A student's error: items keep the lookaheads with which they were first added.
    pub first_come: bool,
}

impl<'s> Closure<'s> {
    pub const LR0: Self = Self { sets: None, one_level: false, one_pass: false, first_come: false };

    pub fn lr1(sets: &'s Sets) -> Self {
        Self { sets: Some(sets), ..Self::LR0 }
    }

    pub fn of(self, grammar: &Grammar, kernel: &[Entry]) -> Vec<Entry> {
        Closer::new(grammar, self).entries(kernel)
    }
}

/// Takes closures, one after another, in the same buffers.
pub(super) struct Closer<'a> {
    grammar: &'a Grammar,
    closure: Closure<'a>,
    pub items: Vec<Item>,
    /// All items that the closure adds for one nonterminal share their lookaheads.
    shared: Vec<TermSet>,
    opened: Vec<bool>,
    opened_list: Vec<Symbol>,
}

impl<'a> Closer<'a> {
    pub fn new(grammar: &'a Grammar, closure: Closure<'a>) -> Self {
        let shared = vec![TermSet::default(); grammar.symbol_count()];
        Self {
            grammar,
            closure,
            items: Vec::with_capacity(16),
            shared,
            opened: vec![false; grammar.symbol_count()],
            opened_list: Vec::new(),
        }
    }

    /// The lookaheads of `self.items[index]` after closing `kernel`.
    pub fn lookaheads<'k>(&'k self, kernel: &'k [Entry], index: usize) -> &'k TermSet {
        kernel.get(index).map_or_else(
            || &self.shared[self.grammar.head(self.items[index].production).index()],
            |(_, own)| own,
        )
    }

    pub fn close(&mut self, kernel: &[Entry]) {
        for symbol in self.opened_list.drain(..) {
            self.opened[symbol.index()] = false;
            self.shared[symbol.index()].clear();
        }
        self.items.clear();
        self.items.extend(kernel.iter().map(|(item, _)| *item));
        while self.pass(kernel) && !self.closure.one_pass {}
    }

    /// Looks at each item once, and says whether lookaheads grew for items that were already there.
    fn pass(&mut self, kernel: &[Entry]) -> bool {
        let grammar = self.grammar;
        let mut grew = false;
        let mut index = 0;
        while index < if self.closure.one_level { kernel.len() } else { self.items.len() } {
            let item = self.items[index];
            index += 1;
            let Some(next) = item.next(grammar).filter(|&next| grammar.is_nonterminal(next)) else {
                continue;
            };
            let known = self.opened[next.index()];
            if let Some(sets) = self.closure.sets.filter(|_| !(known && self.closure.first_come)) {
                let mut lookaheads = sets.first_of(grammar, &item.rest(grammar)[1..]);
                if lookaheads.remove(grammar.epsilon()) {
                    lookaheads.union_with(self.lookaheads(kernel, index - 1));
                }
                // No LR(1) item exists without a lookahead; this happens with useless symbols only.
                if lookaheads.is_empty() {
                    continue;
                }
                grew |= self.shared[next.index()].union_with(&lookaheads) && known;
            }
            if !known {
                self.opened[next.index()] = true;
                self.opened_list.push(next);
                self.items
                    .extend(grammar.alternatives(next).iter().map(|&production| Item { production, dot: 0 }));
            }
        }
        grew
    }

    pub fn entries(&mut self, kernel: &[Entry]) -> Vec<Entry> {
        self.close(kernel);
        let mut entries: Vec<Entry> = Vec::with_capacity(self.items.len());
        for (index, &item) in self.items.iter().enumerate() {
            // A given set may hold closure items already.
            match kernel.iter().position(|(own, _)| *own == item).filter(|&given| given < index) {
                Some(given) if given < entries.len() => {
                    _ = entries[given].1.union_with(self.lookaheads(kernel, index))
                }
                _ => entries.push((item, self.lookaheads(kernel, index).clone())),
            }
        }
        entries
    }
}
