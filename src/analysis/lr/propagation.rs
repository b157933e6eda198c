//! Spontaneous and propagated lookaheads: the Dragon book's algorithms 4.62 and 4.63.

use super::closure::Closer;
use super::{Automaton, Closure, Entry, Item, ItemSet, StateId};
use crate::analysis::TermSet;
use crate::analysis::sets::Sets;
use crate::grammar::Grammar;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct KernelItem {
    pub state: StateId,
    pub item: Item,
}

#[derive(Debug, Clone)]
pub(crate) struct Propagation {
    /// Every kernel item, state by state.
    pub items: Vec<KernelItem>,
    /// Pairs of indices into `items`: lookaheads propagate from the first to the second.
    pub edges: Vec<(usize, usize)>,
    /// The lookaheads of `items`: the spontaneous ones, then those after each pass that added any.
    pub passes: Vec<Vec<TermSet>>,
}

impl Propagation {
    pub fn new(grammar: &Grammar, lr0: &Automaton, sets: &Sets) -> Self {
        let mut items = Vec::new();
        let mut starts = Vec::new();
        for (index, state) in lr0.states.iter().enumerate() {
            starts.push(items.len());
            items.extend(
                state.kernel.iter().map(|(item, _)| KernelItem { state: StateId::at(index), item: *item }),
            );
        }
        let mut lookaheads = vec![TermSet::default(); items.len()];
        lookaheads[0].insert(grammar.end());
        // `ε` stands for the book's dummy lookahead `#`: it is no terminal either.
        let dummy = grammar.epsilon();
        let mut closer = Closer::new(grammar, Closure::lr1(sets));
        let mut edges = Vec::new();
        for (source, from) in items.iter().enumerate() {
            for (item, mut generated) in closer.entries(&[(from.item, TermSet::of(dummy))]) {
                let Some(state) = item.next(grammar).and_then(|symbol| lr0.state(from.state).goto(symbol))
                else {
                    continue;
                };
                let place = lr0.state(state).kernel.iter().position(|(own, _)| *own == item.advanced());
                let target = starts[state.index()] + place.unwrap_or(0);
                if generated.remove(dummy) {
                    edges.push((source, target));
                }
                lookaheads[target].union_with(&generated);
            }
        }
        let mut passes = Vec::new();
        loop {
            let mut next = lookaheads.clone();
            let grew =
                edges.iter().fold(false, |grew, &(from, to)| next[to].union_with(&lookaheads[from]) | grew);
            passes.push(std::mem::replace(&mut lookaheads, next));
            if !grew {
                return Self { items, edges, passes };
            }
        }
    }

    /// The LALR(1) item sets: the final kernels, closed.
    pub fn item_sets(&self, grammar: &Grammar, lr0: &Automaton, sets: &Sets) -> Vec<ItemSet> {
        let mut finals = self.passes.last().into_iter().flatten().cloned();
        let mut closer = Closer::new(grammar, Closure::lr1(sets));
        let mut item_sets = lr0.item_sets(grammar, Closure::LR0);
        for set in &mut item_sets {
            let kernel: Vec<Entry> = set.kernel().map(|(item, _)| *item).zip(&mut finals).collect();
            for (item, lookaheads) in closer.entries(&kernel) {
                if let Some(entry) = set.items.iter_mut().find(|(own, _)| *own == item) {
                    entry.1 = lookaheads;
                }
            }
        }
        item_sets
    }
}
