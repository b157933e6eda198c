//! LALR(1) lookaheads from the LR(0) automaton, by the relations of DeRemer and Pennello,
//! "Efficient Computation of LALR(1) Look-Ahead Sets" (TOPLAS 4(4), 1982).

use smallvec::SmallVec;

use super::{Automaton, Lookaheads, StateId};
use crate::analysis::TermSet;
use crate::grammar::{Grammar, Symbol};

/// The transitions on nonterminals, numbered so that those of one state lie together, in order of symbol.
struct Gotos {
    all: Vec<(Symbol, StateId)>,
    starts: Vec<usize>,
}

impl Gotos {
    fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        let mut gotos = Self { all: Vec::new(), starts: vec![0] };
        for state in &automaton.states {
            let start = gotos.all.len();
            gotos.all.extend(state.transitions.iter().filter(|(symbol, _)| grammar.is_nonterminal(*symbol)));
            gotos.all[start..].sort_unstable();
            gotos.starts.push(gotos.all.len());
        }
        gotos
    }

    fn from(&self, state: StateId) -> std::ops::Range<usize> {
        self.starts[state.index()]..self.starts[state.index() + 1]
    }

    fn find(&self, state: StateId, symbol: Symbol) -> usize {
        let range = self.from(state);
        range.start + self.all[range].partition_point(|(own, _)| *own < symbol)
    }
}

type Edges = Vec<SmallVec<[u32; 4]>>;

pub(crate) fn lalr_lookaheads(grammar: &Grammar, automaton: &Automaton, nullable: &[bool]) -> Lookaheads {
    let gotos = Gotos::new(grammar, automaton);
    let shifted = |state: &super::State| {
        state.transitions.iter().map(|(symbol, _)| *symbol).filter(|&symbol| symbol < grammar.end()).collect()
    };
    let shifts: Vec<TermSet> = automaton.states.iter().map(shifted).collect();
    let mut follow: Vec<TermSet> =
        gotos.all.iter().map(|(_, target)| shifts[target.index()].clone()).collect();
    follow[gotos.find(StateId::START, grammar.start())].insert(grammar.end());
    let read_through = |(_, target): &(Symbol, StateId)| {
        gotos
            .from(*target)
            .filter(|&next| nullable[gotos.all[next].0.index()])
            .map(|next| next as u32)
            .collect()
    };
    close_over(&gotos.all.iter().map(read_through).collect(), &mut follow);

    let mut includes: Edges = vec![SmallVec::new(); gotos.all.len()];
    let mut lookback: Vec<(StateId, u32, u32)> = Vec::new();
    // Most walks are one step long and start in a state with hundreds of transitions.
    let mut first_step = vec![StateId::START; grammar.symbol_count()];
    for (index, state) in automaton.states.iter().enumerate() {
        let origin = StateId::at(index);
        if !gotos.from(origin).is_empty() {
            state.transitions.iter().for_each(|&(symbol, target)| first_step[symbol.index()] = target);
        }
        for goto in gotos.from(origin) {
            for &production in grammar.alternatives(gotos.all[goto].0) {
                let body = grammar.body(production);
                let last_solid = body.iter().rposition(|symbol| !nullable[symbol.index()]).unwrap_or(0);
                let mut here = origin;
                for (at, &symbol) in body.iter().enumerate() {
                    here = if grammar.is_nonterminal(symbol) {
                        let inner = gotos.find(here, symbol);
                        if at >= last_solid {
                            includes[inner].push(goto as u32);
                        }
                        gotos.all[inner].1
                    } else if at == 0 {
                        first_step[symbol.index()]
                    } else {
                        automaton.state(here).goto(symbol).unwrap_or(here)
                    };
                }
                let reduction =
                    automaton.state(here).reductions.partition_point(|(own, _)| *own < production);
                lookback.push((here, reduction as u32, goto as u32));
            }
        }
    }
    close_over(&includes, &mut follow);

    let mut lookaheads = automaton.own_lookaheads();
    for (state, reduction, goto) in lookback {
        lookaheads[state.index()][reduction as usize].union_with(&follow[goto as usize]);
    }
    lookaheads
}

/// Makes each set the union of all that it reaches: the paper's `digraph`, without recursion.
fn close_over(edges: &Edges, sets: &mut [TermSet]) {
    const DONE: usize = usize::MAX;
    let mut depths = vec![0; sets.len()];
    let mut component = Vec::new();
    let mut calls: Vec<(usize, usize, usize)> = Vec::new();
    for root in 0..sets.len() {
        if depths[root] != 0 {
            continue;
        }
        component.push(root);
        depths[root] = component.len();
        calls.push((root, component.len(), 0));
        while let Some((node, entered_at, edge)) = calls.pop() {
            match edges[node].get(edge).map(|&next| next as usize) {
                Some(next) if depths[next] == 0 => {
                    component.push(next);
                    depths[next] = component.len();
                    calls.extend([(node, entered_at, edge), (next, component.len(), 0)]);
                }
                Some(next) => {
                    depths[node] = depths[node].min(depths[next]);
                    if let Ok([own, reached]) = sets.get_disjoint_mut([node, next]) {
                        own.union_with(reached);
                    }
                    calls.push((node, entered_at, edge + 1));
                }
                None if depths[node] == entered_at => {
                    for member in component.drain(entered_at - 1..) {
                        depths[member] = DONE;
                        if member != node {
                            sets[member] = sets[node].clone();
                        }
                    }
                }
                None => {}
            }
        }
    }
}
