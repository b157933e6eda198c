//! The canonical collection of item sets, numbered breadth first.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::closure::Closer;
use super::{Closure, Entry, Item, ItemSet, Lookaheads, LrTable, StateId};
use crate::analysis::sets::Sets;
use crate::analysis::{Method, TermSet};
use crate::error::Result;
use crate::grammar::{Grammar, ProductionId, Symbol};
use crate::limits;

/// A state keeps its kernel only: closures of a large grammar would fill the memory.
#[derive(Debug, Clone, Default)]
pub(crate) struct State {
    pub kernel: SmallVec<[Entry; 2]>,
    /// In the order in which their symbols first stand after a dot.
    pub transitions: SmallVec<[(Symbol, StateId); 4]>,
    /// In order of production number.
    pub reductions: SmallVec<[(ProductionId, TermSet); 1]>,
}

impl State {
    pub fn goto(&self, symbol: Symbol) -> Option<StateId> {
        super::goto(&self.transitions, symbol)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Automaton {
    pub states: Vec<State>,
}

impl Automaton {
    pub fn new(grammar: &Grammar, closure: Closure) -> Result<Self> {
        let limit = if closure.sets.is_some() { limits::LR1_STATES } else { limits::LR0_STATES };
        let end = closure.sets.map(|_| TermSet::of(grammar.end())).unwrap_or_default();
        let mut states = Vec::with_capacity(24);
        states.push(State { kernel: smallvec::smallvec![(Item::START, end)], ..State::default() });
        let mut numbers =
            FxHashMap::<SmallVec<[u64; 4]>, StateId>::with_capacity_and_hasher(24, Default::default());
        let mut closer = Closer::new(grammar, closure);
        // For each symbol, the places in the closure of the items that have it after their dot.
        let mut movers: Vec<SmallVec<[u32; 4]>> = vec![SmallVec::new(); grammar.symbol_count()];
        let (mut symbols, mut sorted, mut key) = (Vec::new(), Vec::new(), Vec::new());
        let (mut done, mut items) = (0, 0);
        while done < states.len() {
            let mut state = std::mem::take(&mut states[done]);
            closer.close(&state.kernel);
            let lookaheads = |at: u32| closer.lookaheads(&state.kernel, at as usize);
            for (item, at) in closer.items.iter().zip(0..) {
                let Some(symbol) = item.next(grammar) else {
                    state.reductions.push((item.production, lookaheads(at).clone()));
                    continue;
                };
                if movers[symbol.index()].is_empty() {
                    symbols.push(symbol);
                }
                movers[symbol.index()].push(at);
            }
            state.transitions.reserve_exact(symbols.len());
            for symbol in symbols.drain(..) {
                let places = &mut movers[symbol.index()];
                sorted.clear();
                sorted.extend(places.iter().map(|&at| (closer.items[at as usize], at)));
                sorted.sort_unstable();
                key.clear();
                for &(item, at) in &sorted {
                    key.push(u64::from(item.production.0) << 32 | u64::from(item.dot));
                    if closure.sets.is_some() {
                        let start = key.len();
                        key.extend(lookaheads(at).words());
                        key[start - 1] |= ((key.len() - start) as u64) << 16;
                    }
                }
                let target = numbers.get(&key[..]).copied().unwrap_or_else(|| {
                    let kernel = places
                        .iter()
                        .map(|&at| (closer.items[at as usize].advanced(), lookaheads(at).clone()));
                    states.push(State { kernel: kernel.collect(), ..State::default() });
                    numbers.insert(SmallVec::from_slice(&key), StateId::at(states.len() - 1));
                    StateId::at(states.len() - 1)
                });
                places.clear();
                state.transitions.push((symbol, target));
            }
            state.reductions.sort_unstable_by_key(|(production, _)| *production);
            states[done] = state;
            done += 1;
            items += closer.items.len();
            limit.check(states.len())?;
            limits::LR_ITEMS.check(items)?;
        }
        Ok(Self { states })
    }

    /// The automaton that a list of item sets, perhaps a student's, describes.
    pub fn from_item_sets(grammar: &Grammar, sets: &[ItemSet]) -> Self {
        let state = |set: &ItemSet| {
            let complete = set.items.iter().filter(|(item, _)| item.next(grammar).is_none());
            let mut reductions: SmallVec<_> =
                complete.map(|(item, lookaheads)| (item.production, lookaheads.clone())).collect();
            reductions.sort_unstable_by_key(|(production, _)| *production);
            State {
                kernel: set.kernel().cloned().collect(),
                transitions: SmallVec::from_slice(&set.transitions),
                reductions,
            }
        };
        Self { states: sets.iter().map(state).collect() }
    }

    pub fn state(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }

    /// The state that a viable prefix leads to.
    pub fn walk(&self, symbols: &[Symbol]) -> Option<StateId> {
        symbols.iter().try_fold(StateId::START, |state, &symbol| self.state(state).goto(symbol))
    }

    pub fn item_sets(&self, grammar: &Grammar, closure: Closure) -> Vec<ItemSet> {
        let mut closer = Closer::new(grammar, closure);
        let write_out = |state: &State| ItemSet {
            items: closer.entries(&state.kernel),
            transitions: state.transitions.to_vec(),
        };
        self.states.iter().map(write_out).collect()
    }

    /// The table of `method`. For LALR(1) and LR(1), the items must carry their own lookaheads.
    pub fn table(&self, grammar: &Grammar, method: Method, sets: &Sets) -> LrTable {
        let lookaheads = match method {
            Method::Lr0 => self.all_lookaheads(grammar),
            Method::Slr1 => self.follow_lookaheads(grammar, sets),
            _ => self.own_lookaheads(),
        };
        LrTable::new(grammar, self, &lookaheads)
    }

    fn lookaheads_by(&self, pick: impl Fn(&(ProductionId, TermSet)) -> TermSet) -> Lookaheads {
        self.states.iter().map(|state| state.reductions.iter().map(&pick).collect()).collect()
    }

    /// Those of the items themselves, as LR(1) has them.
    pub fn own_lookaheads(&self) -> Lookaheads {
        self.lookaheads_by(|(_, own)| own.clone())
    }

    /// FOLLOW of the head, as SLR(1) has them.
    pub fn follow_lookaheads(&self, grammar: &Grammar, sets: &Sets) -> Lookaheads {
        self.lookaheads_by(|(production, _)| sets.follow(grammar.head(*production)).clone())
    }

    /// Every column, as LR(0) has them.
    pub fn all_lookaheads(&self, grammar: &Grammar) -> Lookaheads {
        let all: TermSet = grammar.lookaheads().collect();
        self.lookaheads_by(|_| all.clone())
    }
}
