//! Searches for short inputs: one that reaches a conflict, and one that tells two parsers apart.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::Fed;
use super::{Machine, Move, Stack, Symbols};
use crate::analysis::language::shortest_yields;
use crate::analysis::lr::{Action, LrTable};
use crate::grammar::{Grammar, Symbol};

/// A table cell: the row is a state's or a nonterminal's index.
pub(crate) type Cell = (u32, Symbol);

/// Configurations tried for one token, in all for the conflicts of a table, and for a pair of parsers.
const TOKEN_WORK: usize = 300;
const SEARCH_WORK: usize = 200_000;
const COMPARISON_WORK: usize = 4_000;

/// Follows every entry of each cell. Returns the stacks that read `next`, and notes the conflicts met.
fn branch(
    machine: Machine,
    stack: &Stack,
    next: Symbol,
    met: &mut Vec<Cell>,
    work: &mut usize,
) -> Vec<Stack> {
    let mut read = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = VecDeque::from([stack.clone()]);
    while let Some(stack) = pending.pop_front().filter(|_| seen.len() < TOKEN_WORK) {
        *work += 1;
        let moves = machine.moves(&stack, next);
        if moves.len() > 1 && !met.contains(&(stack.row(), next)) {
            met.push((stack.row(), next));
        }
        for action in moves {
            let mut after = stack.clone();
            match (machine.apply(action, &mut after, next), action) {
                (true, Move::Match | Move::Shift(_)) => read.push(after),
                (true, _) if seen.insert(after.clone()) => pending.push_back(after),
                _ => {}
            }
        }
    }
    read
}

/// The conflicts that a parser can meet while it looks at the last of `tokens`.
pub(crate) fn conflicts_met(machine: Machine, tokens: &[Symbol]) -> Vec<Cell> {
    let (mut stacks, mut met) = (vec![machine.start()], Vec::new());
    for &token in tokens {
        met.clear();
        stacks = stacks
            .iter()
            .take(TOKEN_WORK)
            .flat_map(|stack| branch(machine, stack, token, &mut met, &mut 0))
            .collect();
    }
    met
}

/// Finds for each conflict a shortest input that ends in its lookahead and makes the parser consult it.
pub(crate) struct ConflictInputs<'a> {
    machine: Machine<'a>,
    /// For an LR table, a shortest input that leaves each state on top.
    arrivals: Vec<Option<Symbols>>,
    found: FxHashMap<Cell, Symbols>,
    frontier: VecDeque<(Stack, Symbols)>,
    seen: FxHashSet<Stack>,
    work: usize,
}

impl<'a> ConflictInputs<'a> {
    pub fn new(machine: Machine<'a>) -> Self {
        let arrivals = match machine {
            Machine::Lr(grammar, table) => arrivals(grammar, table),
            Machine::Ll(..) => Vec::new(),
        };
        let frontier = VecDeque::from([(machine.start(), Symbols::new())]);
        Self { machine, arrivals, found: FxHashMap::default(), frontier, seen: FxHashSet::default(), work: 0 }
    }

    /// `None` when no input reaches the cell, or none was found within the bound on work.
    pub fn reaching(&mut self, cell: Cell) -> Option<Symbols> {
        // The shortest way to the state is nearly always one on which this lookahead gets there too.
        if let Some(Some(mut input)) = self.arrivals.get(cell.0 as usize).cloned() {
            input.push(cell.1);
            if conflicts_met(self.machine, &input).contains(&cell) {
                return Some(input);
            }
        }
        while !self.found.contains_key(&cell) && self.work < SEARCH_WORK {
            let (stack, prefix) = self.frontier.pop_front()?;
            for next in self.machine.grammar().lookaheads() {
                let input = || prefix.iter().copied().chain([next]).collect();
                let mut met = Vec::new();
                for after in branch(self.machine, &stack, next, &mut met, &mut self.work) {
                    if self.seen.insert(after.clone()) {
                        self.frontier.push_back((after, input()));
                    }
                }
                met.into_iter().for_each(|cell| _ = self.found.entry(cell).or_insert_with(input));
            }
        }
        self.found.get(&cell).cloned()
    }
}

/// Dijkstra's algorithm over the table's shifts and gotos, weighted by shortest yields.
fn arrivals(grammar: &Grammar, table: &LrTable) -> Vec<Option<Symbols>> {
    let yields = shortest_yields(grammar);
    let mut inputs: Vec<Option<Symbols>> = vec![None; table.rows.len()];
    inputs[0] = Some(Symbols::new());
    let mut pending = BinaryHeap::from([Reverse((0, 0))]);
    while let Some(Reverse((length, state))) = pending.pop() {
        let Some(here) = inputs[state].clone().filter(|input| input.len() == length) else { continue };
        for (symbol, action) in &table.rows[state] {
            let (Action::Go(target), Some(tokens)) = (action, &yields[symbol.index()]) else { continue };
            if inputs[target.index()].as_ref().is_none_or(|known| length + tokens.len() < known.len()) {
                inputs[target.index()] = Some(here.iter().chain(tokens).copied().collect());
                pending.push(Reverse((length + tokens.len(), target.index())));
            }
        }
    }
    inputs
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Disagreement {
    RejectsSentence,
    AcceptsNonSentence,
    CannotChoose,
}

/// A shortest input on which `student` goes wrong, where `key` is a parser without conflicts.
pub(crate) fn first_disagreement(key: Machine, student: Machine) -> Option<(Symbols, Disagreement)> {
    let end = key.grammar().end();
    let feed = |machine: Machine, stack: &Result<Stack, Fed>, next| {
        let mut stack = stack.as_ref().map_err(|fed| *fed)?.clone();
        match machine.feed(&mut stack, next) {
            Fed::Read => Ok(stack),
            // Accepting early ignores the rest, which is wrong for some ending or other.
            stopped => Err(stopped),
        }
    };
    let work = (key.grammar().production_count().pow(2) * 4).clamp(100, COMPARISON_WORK);
    let mut pending = VecDeque::from([(Ok(key.start()), Ok(student.start()), Symbols::new())]);
    let mut seen = FxHashSet::default();
    while let Some((right, own, input)) = pending.pop_front().filter(|_| seen.len() < work) {
        match (feed(key, &right, end) == Err(Fed::Accepted), feed(student, &own, end)) {
            (true, Err(Fed::Undecided)) => return Some((input, Disagreement::CannotChoose)),
            (true, Err(Fed::Rejected)) => return Some((input, Disagreement::RejectsSentence)),
            (false, Err(Fed::Accepted)) => return Some((input, Disagreement::AcceptsNonSentence)),
            _ => {}
        }
        for next in key.grammar().terminals() {
            let pair = (feed(key, &right, next), feed(student, &own, next));
            let alive = pair.0.is_ok() || matches!(pair.1, Ok(_) | Err(Fed::Accepted));
            if alive && seen.insert(std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, &pair)) {
                pending.push_back((pair.0, pair.1, input.iter().copied().chain([next]).collect()));
            }
        }
    }
    None
}
