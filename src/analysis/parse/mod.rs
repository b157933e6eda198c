//! Parsers that record their steps.

mod descent;
mod explore;
mod machine;
mod recover;

use smallvec::SmallVec;

use super::lr::StateId;
use super::{Analysis, Method};
use crate::error::{Error, Result};
use crate::grammar::{Grammar, ProductionId, Repair, Symbol};
use crate::limits;

pub(crate) use descent::backtracking_trace;
pub(crate) use explore::{ConflictInputs, Disagreement, conflicts_met, first_disagreement};
pub(crate) use machine::Machine;

/// A stack that grows by more between two tokens is taken to grow for ever.
const MOST_GROWTH: usize = 500;

pub(crate) type Symbols = SmallVec<[Symbol; 12]>;

/// A parser's stack, top last. Both lists start with a bottom entry; `states` is empty for top-down parsers.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Stack {
    pub symbols: Symbols,
    pub states: SmallVec<[StateId; 12]>,
}

impl Clone for Stack {
    fn clone(&self) -> Self {
        Self { symbols: SmallVec::from_slice(&self.symbols), states: SmallVec::from_slice(&self.states) }
    }
}

impl Stack {
    fn truncate(&mut self, height: usize) {
        self.symbols.truncate(height);
        self.states.truncate(height);
    }

    /// What selects the table's row: the top state, or else the top symbol.
    fn row(&self) -> u32 {
        self.states.last().map(|state| state.0).or(self.symbols.last().map(|symbol| symbol.0)).unwrap_or(0)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Move {
    Expand(ProductionId),
    Match,
    /// To no state in a trace of symbols only.
    Shift(Option<StateId>),
    Reduce(ProductionId),
    Accept,
    Backtrack,
    Error(Option<Recovery>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Recovery {
    /// With the index of the `%recover` routine that asked for it, if one did.
    Repair(Repair, Option<usize>),
    /// Pops states and skips tokens, then pushes a nonterminal or goes on with `error` as the next token.
    Resume { popped: usize, skipped: usize, symbol: Symbol },
}

/// A configuration and the move made from it.
#[derive(Debug, Clone)]
pub(crate) struct Step {
    pub stack: Stack,
    /// What is left to read, ending in `$`.
    pub input: Symbols,
    pub action: Move,
}

/// Whether a trace ends in `accept` with no error on the way.
pub(crate) fn is_accepted(steps: &[Step]) -> bool {
    steps.last().is_some_and(|step| step.action == Move::Accept)
        && !steps.iter().any(|step| matches!(step.action, Move::Error(_)))
}

fn with_end(grammar: &Grammar, tokens: &[Symbol]) -> Symbols {
    tokens.iter().copied().chain([grammar.end()]).collect()
}

impl Analysis {
    pub(crate) fn machine(&self, method: Method) -> Result<Machine<'_>> {
        Ok(match method {
            Method::Ll1 => Machine::Ll(self.grammar(), self.ll_table()),
            _ => Machine::Lr(self.grammar(), self.lr_table(method)?),
        })
    }

    pub(crate) fn trace(&self, method: Method, tokens: &[Symbol], recovers: bool) -> Result<Vec<Step>> {
        self.machine(method)?.trace(tokens, recovers.then(|| self.sets()))
    }
}

impl Machine<'_> {
    /// Runs the parser, taking the first entry of a cell in conflict. With `sets` it recovers from errors.
    pub fn trace(self, tokens: &[Symbol], sets: Option<&super::sets::Sets>) -> Result<Vec<Step>> {
        limits::INPUT_TOKENS.check(tokens.len())?;
        let (mut stack, mut input) = (self.start(), with_end(self.grammar(), tokens));
        let mut recoverer = sets.map(|sets| recover::Recoverer::new(self, sets));
        let mut guard = machine::LoopGuard::new(&stack, MOST_GROWTH);
        let mut steps = Vec::with_capacity(tokens.len() * 3 + 4);
        loop {
            let action = self.moves(&stack, input[0]).first().copied();
            let action = action.unwrap_or_else(|| {
                Move::Error(recoverer.as_mut().and_then(|recoverer| recoverer.plan(&stack, &input)))
            });
            steps.push(Step { stack: stack.clone(), input: Symbols::from_slice(&input), action });
            limits::TRACE_STEPS.check(steps.len())?;
            let unread = input.len();
            match action {
                Move::Accept | Move::Error(None) => return Ok(steps),
                Move::Error(Some(recovery)) => recover::apply(self, recovery, &mut stack, &mut input),
                _ if !self.apply(action, &mut stack, input[0]) => {
                    // Only a student's table lacks the goto that a reduction needs.
                    steps.push(Step { stack, input, action: Move::Error(None) });
                    return Ok(steps);
                }
                Move::Match | Move::Shift(_) => _ = input.remove(0),
                _ => {}
            }
            if let Some(recoverer) = &mut recoverer {
                recoverer.note(action, unread - input.len().min(unread));
            }
            if !matches!(action, Move::Expand(_) | Move::Reduce(_)) {
                guard = machine::LoopGuard::new(&stack, MOST_GROWTH);
            } else if guard.is_stuck(&stack) {
                return Err(Error::new(
                    format!(
                        "the parser would never stop: it goes round without reading `{}`",
                        self.grammar().name(input[0])
                    ),
                    "remove the left recursion or the cycle first (`parsedrill transform`)",
                ));
            }
        }
    }
}

/// The moves of a shift-reduce parser that builds `tree`, with symbols only.
pub(crate) fn shift_reduce_trace(
    grammar: &Grammar,
    tree: &super::language::Tree,
    tokens: &[Symbol],
) -> Vec<Step> {
    let (mut stack, mut input) = (Stack::default(), with_end(grammar, tokens));
    stack.symbols.push(grammar.end());
    let mut steps = Vec::new();
    for node in tree.postorder() {
        let action = node.production.map_or(Move::Shift(None), Move::Reduce);
        steps.push(Step { stack: stack.clone(), input: input.clone(), action });
        stack.truncate(stack.symbols.len() - node.children.len());
        stack.symbols.push(if node.production.is_some() { node.symbol } else { input.remove(0) });
    }
    steps.push(Step { stack, input, action: Move::Accept });
    steps
}
