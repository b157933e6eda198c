//! What the parsing chapter computes about a grammar. Nothing here reads, prints or knows a student.

pub(crate) mod cures;
pub(crate) mod language;
pub(crate) mod ll;
pub(crate) mod llk;
pub(crate) mod lr;
mod method;
pub(crate) mod misconception;
pub(crate) mod parse;
pub(crate) mod sets;
mod term_set;

use std::sync::OnceLock;

use crate::error::Result;
use crate::grammar::Grammar;
use ll::LlTable;
use lr::{Automaton, Closure, ItemSet, Lookaheads, LrTable};
use sets::Sets;

pub use method::Method;
pub(crate) use term_set::TermSet;

/// How a grammar fares under one method.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Verdict {
    /// Cells with two or more entries that precedence left unsettled.
    pub conflicts: usize,
    pub settled: usize,
    pub shift_reduce: bool,
    pub reduce_reduce: bool,
}

impl Verdict {
    pub fn is_member(self) -> bool {
        self.conflicts + self.settled == 0
    }
}

/// A grammar with everything computed about it so far. Each part is computed once, when first needed.
#[derive(Debug)]
pub struct Analysis {
    grammar: Grammar,
    sets: OnceLock<Sets>,
    ll_table: OnceLock<LlTable>,
    lr0: OnceLock<Result<Automaton>>,
    lr1: OnceLock<Result<Automaton>>,
    lookaheads: [OnceLock<Lookaheads>; 5],
    verdicts: [OnceLock<Verdict>; 5],
    lr_tables: [OnceLock<LrTable>; 5],
    item_sets: [OnceLock<Vec<ItemSet>>; 5],
}

impl Analysis {
    /// Computes nothing yet.
    pub fn new(grammar: Grammar) -> Self {
        Self {
            grammar,
            sets: OnceLock::new(),
            ll_table: OnceLock::new(),
            lr0: OnceLock::new(),
            lr1: OnceLock::new(),
            lookaheads: Default::default(),
            verdicts: Default::default(),
            lr_tables: Default::default(),
            item_sets: Default::default(),
        }
    }

    /// The grammar under analysis.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// FIRST of a symbol, with `ε` if it is nullable; `None` if the grammar has no such symbol.
    pub fn first(&self, symbol: &str) -> Option<Vec<&str>> {
        Some(self.names(self.sets().first(self.grammar.symbol(symbol)?)))
    }

    /// FOLLOW of a nonterminal; `None` if the grammar has no such nonterminal.
    pub fn follow(&self, nonterminal: &str) -> Option<Vec<&str>> {
        let symbol =
            self.grammar.symbol(nonterminal).filter(|&symbol| self.grammar.is_nonterminal(symbol))?;
        Some(self.names(self.sets().follow(symbol)))
    }

    /// Whether the method's table has no conflict and precedence settled nothing.
    ///
    /// # Errors
    /// When the answer needs an automaton that is past the size limit.
    pub fn is_in(&self, class: Method) -> Result<bool> {
        if class == Method::Lr1 && self.lr1.get().is_none_or(Result::is_err) {
            // Merging states adds reduce/reduce conflicts only, so LALR(1) often decides.
            let merged = self.verdict(Method::Lalr1)?;
            if merged.is_member()
                || ((merged.shift_reduce || merged.settled > 0) && self.grammar.useless().is_empty())
            {
                return Ok(merged.is_member());
            }
        }
        Ok(self.verdict(class)?.is_member())
    }

    pub(crate) fn names(&self, set: &TermSet) -> Vec<&str> {
        set.iter().map(|member| self.grammar.name(member)).collect()
    }

    pub(crate) fn sets(&self) -> &Sets {
        self.sets.get_or_init(|| Sets::new(&self.grammar, None))
    }

    pub(crate) fn ll_table(&self) -> &LlTable {
        self.ll_table.get_or_init(|| LlTable::new(&self.grammar, self.sets(), None))
    }

    /// The canonical LR(1) automaton for `Lr1`, and the LR(0) one for every other method.
    pub(crate) fn automaton(&self, method: Method) -> Result<&Automaton> {
        let built = match method {
            Method::Lr1 => self.lr1.get_or_init(|| Automaton::new(&self.grammar, Closure::lr1(self.sets()))),
            _ => self.lr0.get_or_init(|| Automaton::new(&self.grammar, Closure::LR0)),
        };
        built.as_ref().map_err(Clone::clone)
    }

    pub(crate) fn lookaheads(&self, method: Method) -> Result<&Lookaheads> {
        let automaton = self.automaton(method)?;
        Ok(self.lookaheads[method as usize].get_or_init(|| match method {
            Method::Lalr1 => lr::lalr_lookaheads(&self.grammar, automaton, &self.grammar.nullable()),
            Method::Slr1 => automaton.follow_lookaheads(&self.grammar, self.sets()),
            Method::Lr1 => automaton.own_lookaheads(),
            Method::Lr0 | Method::Ll1 => automaton.all_lookaheads(&self.grammar),
        }))
    }

    pub(crate) fn verdict(&self, method: Method) -> Result<Verdict> {
        let slot = &self.verdicts[method as usize];
        if method == Method::Ll1 {
            return Ok(*slot.get_or_init(|| Verdict {
                conflicts: self.ll_table().conflicts().count(),
                ..Verdict::default()
            }));
        }
        let (automaton, lookaheads) = (self.automaton(method)?, self.lookaheads(method)?);
        Ok(*slot.get_or_init(|| lr::verdict(&self.grammar, automaton, lookaheads)))
    }

    pub(crate) fn lr_table(&self, method: Method) -> Result<&LrTable> {
        let (automaton, lookaheads) = (self.automaton(method)?, self.lookaheads(method)?);
        Ok(self.lr_tables[method as usize].get_or_init(|| LrTable::new(&self.grammar, automaton, lookaheads)))
    }

    /// Every state with its closure, with lookaheads for `Lalr1` and `Lr1`.
    pub(crate) fn item_sets(&self, method: Method) -> Result<&[ItemSet]> {
        let automaton = self.automaton(method)?;
        let (grammar, slot) = (&self.grammar, if method == Method::Slr1 { Method::Lr0 } else { method });
        Ok(self.item_sets[slot as usize].get_or_init(|| match method {
            Method::Lr1 => automaton.item_sets(grammar, Closure::lr1(self.sets())),
            Method::Lalr1 => lr::Propagation::new(grammar, automaton, self.sets()).item_sets(
                grammar,
                automaton,
                self.sets(),
            ),
            _ => automaton.item_sets(grammar, Closure::LR0),
        }))
    }
}
