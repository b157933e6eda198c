//! Error recovery: declared routines first, then yacc's `error`, then panic mode.
//!
//! It always ends, because only a few recoveries are tried at one token before that token is skipped.

use super::machine::Fed;
use super::{Machine, Move, Recovery, Stack, Symbols};
use crate::analysis::lr::LrTable;
use crate::analysis::sets::Sets;
use crate::grammar::{Repair, Routine, Symbol};

pub(super) struct Recoverer<'a> {
    machine: Machine<'a>,
    sets: &'a Sets,
    /// How many made-up tokens stand before the real input.
    inserted: usize,
    /// Repairs still allowed at this token; `None` before its first error.
    allowance: Option<usize>,
    resumed: bool,
}

impl<'a> Recoverer<'a> {
    pub fn new(machine: Machine<'a>, sets: &'a Sets) -> Self {
        Self { machine, sets, inserted: 0, allowance: None, resumed: false }
    }

    /// Keeps count after a move that took `read` tokens off the input.
    pub fn note(&mut self, action: Move, read: usize) {
        let (taken, added) = match action {
            Move::Error(Some(Recovery::Repair(Repair::Push(_), _))) => (0, 1),
            Move::Error(Some(Recovery::Resume { skipped, symbol, .. })) => {
                (skipped, usize::from(!self.machine.grammar().is_nonterminal(symbol)))
            }
            _ => (read, 0),
        };
        if taken > self.inserted {
            (self.allowance, self.resumed) = (None, false);
        }
        self.inserted = self.inserted.saturating_sub(taken) + added;
    }

    /// What to do about an error here; `None` gives up.
    pub fn plan(&mut self, stack: &Stack, input: &[Symbol]) -> Option<Recovery> {
        let grammar = self.machine.grammar();
        let skip = (input[0] != grammar.end()).then_some(Recovery::Repair(Repair::Skip, None));
        let allowance = self.allowance.get_or_insert(stack.symbols.len() + 2);
        *allowance = allowance.saturating_sub(1);
        let declared = grammar.routines().iter().position(|routine| self.covers(routine, stack, input[0]));
        if let Some(index) = declared.filter(|_| self.allowance != Some(0)) {
            return Some(Recovery::Repair(grammar.routines()[index].repair, Some(index)));
        }
        match self.machine {
            Machine::Ll(..) => {
                let top = Symbol(stack.row());
                // Popping the last symbol would leave the rest of the input unchecked.
                let synchronises = self.sets.follow(top).contains(input[0]) && stack.symbols.len() > 2;
                let pops =
                    top != grammar.end() && (skip.is_none() || synchronises || !grammar.is_nonterminal(top));
                if pops { Some(Recovery::Repair(Repair::Pop, None)) } else { skip }
            }
            Machine::Lr(..) if std::mem::replace(&mut self.resumed, true) => skip,
            Machine::Lr(_, table) => match grammar.error_token() {
                Some(_) if self.is_after_error(stack) => skip,
                Some(error) => self.resume_at_error(stack, error),
                None => self.panic(table, stack, input),
            },
        }
    }

    fn is_after_error(&self, stack: &Stack) -> bool {
        stack.symbols.last().copied() == self.machine.grammar().error_token()
    }

    fn covers(&self, routine: &Routine, stack: &Stack, next: Symbol) -> bool {
        let grammar = self.machine.grammar();
        let row = match self.machine {
            Machine::Ll(..) => grammar.name(Symbol(stack.row())).to_owned(),
            Machine::Lr(..) => stack.row().to_string(),
        };
        let possible = match routine.repair {
            Repair::Skip => next != grammar.end(),
            Repair::Pop => stack.symbols.len() > 1,
            Repair::Push(terminal) => self.machine.feed(&mut stack.clone(), terminal) != Fed::Rejected,
        };
        possible
            && (routine.rows.is_empty() || routine.rows.contains(&row))
            && (routine.terminals.is_empty() || routine.terminals.contains(&next))
    }

    /// Pops as few states as it takes for `error` to be shifted.
    fn resume_at_error(&self, stack: &Stack, error: Symbol) -> Option<Recovery> {
        let shifts_error = |&popped: &usize| {
            let mut rest = stack.clone();
            rest.truncate(stack.states.len() - popped);
            let moves = self.machine.moves(&rest, error);
            matches!(moves.first(), Some(Move::Shift(_))) || self.machine.feed(&mut rest, error) == Fed::Read
        };
        (0..stack.states.len()).find(shifts_error).map(|popped| Recovery::Resume {
            popped,
            skipped: 0,
            symbol: error,
        })
    }

    /// Pops to a state with a goto, takes its first nonterminal, and skips to a token that can come after it.
    fn panic(&self, table: &LrTable, stack: &Stack, input: &[Symbol]) -> Option<Recovery> {
        stack.states.iter().rev().enumerate().find_map(|(popped, &state)| {
            let mut gotos = self
                .machine
                .grammar()
                .nonterminals()
                .filter_map(|symbol| Some((symbol, table.goto(state, symbol)?)));
            let (symbol, target) = gotos.next()?;
            let skipped = input.iter().position(|&token| !table.cell(target, token).is_empty())?;
            Some(Recovery::Resume { popped, skipped, symbol })
        })
    }
}

pub(super) fn apply(machine: Machine, recovery: Recovery, stack: &mut Stack, input: &mut Symbols) {
    match recovery {
        Recovery::Repair(Repair::Skip, _) => _ = input.remove(0),
        Recovery::Repair(Repair::Pop, _) => stack.truncate(stack.symbols.len() - 1),
        Recovery::Repair(Repair::Push(terminal), _) => input.insert(0, terminal),
        Recovery::Resume { popped, skipped, symbol } => {
            stack.truncate(stack.symbols.len() - popped);
            input.drain(..skipped);
            match machine {
                Machine::Lr(grammar, table) if grammar.is_nonterminal(symbol) => {
                    stack.states.extend(table.goto(crate::analysis::lr::StateId(stack.row()), symbol));
                    stack.symbols.push(symbol);
                }
                _ => input.insert(0, symbol),
            }
        }
    }
}
