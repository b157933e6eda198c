//! LALR(1) as students first meet it: LR(1) states of equal core, merged afterwards or on the fly.

use std::collections::VecDeque;

use super::{Automaton, Closure, Entry, Item, ItemSet, StateId, advance};
use crate::analysis::TermSet;
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, Symbol};

/// For each LR(0) state, the LR(1) states that have its core.
pub(crate) fn merge_groups(lr0: &Automaton, lr1: &Automaton) -> Vec<Vec<StateId>> {
    let mut cores = vec![StateId::START; lr1.states.len()];
    let mut groups = vec![Vec::new(); lr0.states.len()];
    // Breadth-first numbering puts a predecessor of each state before it.
    for (index, state) in lr1.states.iter().enumerate() {
        groups[cores[index].index()].push(StateId::at(index));
        for &(symbol, target) in &state.transitions {
            cores[target.index()] = lr0.state(cores[index]).goto(symbol).unwrap_or(StateId::START);
        }
    }
    groups
}

/// Adds the lookaheads of `more` to the same items in `entries`, and says whether any were new.
fn absorb(entries: &mut [Entry], more: &[Entry]) -> bool {
    let mut grew = false;
    for (item, lookaheads) in entries {
        more.iter()
            .filter(|(own, _)| own == item)
            .for_each(|(_, extra)| grew |= lookaheads.union_with(extra));
    }
    grew
}

/// The item sets that merging gives, under the LR(0) numbers. `closure` must be an LR(1) one.
pub(crate) fn merged(grammar: &Grammar, closure: Closure) -> Option<Vec<ItemSet>> {
    let cores = Closure { sets: None, ..closure };
    let (lr0, lr1) = (Automaton::new(grammar, cores).ok()?, Automaton::new(grammar, closure).ok()?);
    let (mut sets, canonical) = (lr0.item_sets(grammar, cores), lr1.item_sets(grammar, closure));
    for (set, group) in sets.iter_mut().zip(merge_groups(&lr0, &lr1)) {
        group.iter().for_each(|member| _ = absorb(&mut set.items, &canonical[member.index()].items));
    }
    Some(sets)
}

/// One GOTO taken while merging on the fly.
#[derive(Debug, Clone)]
pub(crate) struct MergeEvent {
    pub from: StateId,
    pub symbol: Symbol,
    pub to: StateId,
    /// The kernel of `to` afterwards.
    pub kernel: Vec<Entry>,
    pub is_new: bool,
}

/// The GOTOs that made a state or added to one. A state whose lookaheads grow is gone through again.
pub(crate) fn merge_on_the_fly(grammar: &Grammar, lr0: &Automaton, sets: &Sets) -> Vec<MergeEvent> {
    let mut kernels: Vec<Vec<Entry>> = vec![Vec::new(); lr0.states.len()];
    kernels[0].push((Item::START, TermSet::of(grammar.end())));
    let mut pending = VecDeque::from([StateId::START]);
    let mut events = Vec::new();
    while let Some(from) = pending.pop_front() {
        let items = Closure::lr1(sets).of(grammar, &kernels[from.index()]);
        for &(symbol, to) in &lr0.state(from).transitions {
            let kernel = &mut kernels[to.index()];
            let is_new = kernel.is_empty();
            if is_new {
                kernel.extend(lr0.state(to).kernel.iter().cloned());
            }
            if absorb(kernel, &advance(grammar, &items, symbol)) || is_new {
                events.push(MergeEvent { from, symbol, to, kernel: kernel.clone(), is_new });
                if !pending.contains(&to) {
                    pending.push_back(to);
                }
            }
        }
    }
    events
}
