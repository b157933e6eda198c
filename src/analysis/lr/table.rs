//! ACTION and GOTO, with conflicts settled by precedence as yacc does.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Automaton, Lookaheads, State, StateId};
use crate::analysis::{TermSet, Verdict};
use crate::grammar::{Associativity, Grammar, ProductionId, Symbol};

/// In the order of yacc's defaults: shift before reduce, and the earlier rule first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Action {
    /// A shift under a terminal, a goto under a nonterminal.
    Go(StateId),
    Accept,
    Reduce(ProductionId),
}

type Actions = SmallVec<[Action; 2]>;

/// A cell that precedence changed.
#[derive(Debug, Clone)]
pub(crate) struct Settled {
    pub state: StateId,
    pub terminal: Symbol,
    pub before: Actions,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct LrTable {
    /// For each state, its entries in order of column and action.
    pub rows: Vec<Vec<(Symbol, Action)>>,
    pub settled: Vec<Settled>,
}

impl LrTable {
    pub fn new(grammar: &Grammar, automaton: &Automaton, lookaheads: &Lookaheads) -> Self {
        let mut table = Self { rows: Vec::with_capacity(automaton.states.len()), settled: Vec::new() };
        for (index, (state, lookaheads)) in automaton.states.iter().zip(lookaheads).enumerate() {
            let mut row: Vec<(Symbol, Action)> = Vec::with_capacity(
                state.transitions.len() + lookaheads.iter().map(TermSet::len).sum::<usize>(),
            );
            row.extend(state.transitions.iter().map(|&(symbol, target)| (symbol, Action::Go(target))));
            for (action, columns) in reductions(grammar, state, lookaheads) {
                row.extend(columns.iter().map(|column| (column, action)));
            }
            if grammar.has_precedence() {
                for terminal in contested(grammar, state, lookaheads).iter() {
                    let before = cell(grammar, state, lookaheads, terminal);
                    let after = settle(grammar, terminal, before.clone());
                    if after != before {
                        row.retain(|(column, action)| *column != terminal || after.contains(action));
                        table.settled.push(Settled { state: StateId::at(index), terminal, before });
                    }
                }
            }
            row.sort_unstable();
            table.rows.push(row);
        }
        table
    }

    pub fn cell(&self, state: StateId, column: Symbol) -> &[(Symbol, Action)] {
        let row = self.rows.get(state.index()).map_or(&[][..], Vec::as_slice);
        let rest = &row[row.partition_point(|(own, _)| *own < column)..];
        &rest[..rest.iter().take_while(|(own, _)| *own == column).count()]
    }

    pub fn goto(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        match self.cell(state, symbol).first()? {
            (_, Action::Go(target)) => Some(*target),
            _ => None,
        }
    }

    /// The cells of one state that are not empty.
    pub fn cells(&self, state: StateId) -> impl Iterator<Item = &[(Symbol, Action)]> + Clone {
        self.rows[state.index()].chunk_by(|a, b| a.0 == b.0)
    }

    pub fn states(&self) -> impl Iterator<Item = StateId> + Clone + use<> {
        (0..self.rows.len()).map(StateId::at)
    }

    pub fn cell_count(&self) -> usize {
        self.states().map(|state| self.cells(state).count()).sum()
    }

    pub fn conflicts(&self) -> impl Iterator<Item = (StateId, &[(Symbol, Action)])> {
        self.states()
            .flat_map(|state| self.cells(state).filter(|cell| cell.len() > 1).map(move |cell| (state, cell)))
    }
}

/// The kind of a conflict. Accepting counts as reducing by production 0.
pub(crate) fn is_shift_reduce(cell: &[(Symbol, Action)]) -> bool {
    matches!(cell.first(), Some((_, Action::Go(_))))
}

/// Counts conflicts without filling in the table, which is most of the work for a large grammar.
pub(crate) fn verdict(grammar: &Grammar, automaton: &Automaton, lookaheads: &Lookaheads) -> Verdict {
    let mut verdict = Verdict::default();
    for (state, lookaheads) in automaton.states.iter().zip(lookaheads) {
        for terminal in contested(grammar, state, lookaheads).iter() {
            let actions = settle(grammar, terminal, cell(grammar, state, lookaheads, terminal));
            let shifts = usize::from(matches!(actions.first(), Some(Action::Go(_))));
            verdict.conflicts += usize::from(actions.len() > 1);
            verdict.settled += usize::from(actions.len() <= 1);
            verdict.shift_reduce |= shifts == 1 && actions.len() > 1;
            verdict.reduce_reduce |= actions.len() - shifts > 1;
        }
    }
    verdict
}

fn reductions<'a>(
    grammar: &'a Grammar,
    state: &'a State,
    lookaheads: &'a [TermSet],
) -> impl Iterator<Item = (Action, TermSet)> {
    state.reductions.iter().zip(lookaheads).map(|((production, _), columns)| {
        if *production == ProductionId::AUGMENTED {
            return (Action::Accept, TermSet::of(grammar.end()));
        }
        let mut columns = columns.clone();
        columns.remove(grammar.epsilon());
        (Action::Reduce(*production), columns)
    })
}

/// The columns that have two or more entries before precedence is applied.
fn contested(grammar: &Grammar, state: &State, lookaheads: &[TermSet]) -> TermSet {
    let mut contested = TermSet::default();
    if state.reductions.is_empty() || state.reductions.len() + state.transitions.len() < 2 {
        return contested;
    }
    let mut taken: TermSet = state
        .transitions
        .iter()
        .map(|(symbol, _)| *symbol)
        .filter(|&symbol| symbol < grammar.end())
        .collect();
    for (_, columns) in reductions(grammar, state, lookaheads) {
        contested.union_with(&taken.intersection(&columns));
        taken.union_with(&columns);
    }
    contested
}

fn cell(grammar: &Grammar, state: &State, lookaheads: &[TermSet], terminal: Symbol) -> Actions {
    let reducing = reductions(grammar, state, lookaheads).filter(|(_, columns)| columns.contains(terminal));
    state.goto(terminal).map(Action::Go).into_iter().chain(reducing.map(|(action, _)| action)).collect()
}

/// Weighs each reduction in turn against the shift, for as long as the shift stands.
fn settle(grammar: &Grammar, terminal: Symbol, mut actions: Actions) -> Actions {
    let Some(token) = grammar.terminal_precedence(terminal) else { return actions };
    let mut at = 1;
    while let (Some(Action::Go(_)), Some(&Action::Reduce(production))) = (actions.first(), actions.get(at)) {
        let order = grammar.production_precedence(production).map(|rule| rule.level.cmp(&token.level));
        match (order, token.associativity) {
            (None, _) | (Some(Ordering::Equal), Associativity::Unspecified) => at += 1,
            (Some(Ordering::Less), _) | (Some(Ordering::Equal), Associativity::Right) => {
                _ = actions.remove(at)
            }
            (Some(Ordering::Greater), _) | (Some(Ordering::Equal), Associativity::Left) => {
                _ = actions.remove(0)
            }
            (Some(Ordering::Equal), Associativity::Nonassoc) => {
                actions.remove(at);
                actions.remove(0);
                // The cell is now an error, unless other reductions still quarrel over it.
                if actions.len() == 1 {
                    actions.clear();
                }
            }
        }
    }
    actions
}
