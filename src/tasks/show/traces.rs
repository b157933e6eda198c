//! A parser's steps as a table.

use crate::analysis::lr::StateId;
use crate::analysis::parse::{Move, Recovery, Stack, Step};
use crate::document::{Block, Grid, GridKind};
use crate::grammar::{Repair, Symbol};
use crate::tasks::Subject;
use crate::tasks::conventions::StackTop;

impl Subject<'_> {
    pub(in crate::tasks) fn trace_frame(&self, with_states: bool) -> Grid {
        let keys = ["title.stack", "title.symbols", "title.input", "title.action"];
        let titles = keys
            .into_iter()
            .filter(|key| with_states || *key != "title.symbols")
            .map(|key| self.language.word(key));
        Grid { flush_right: Some(1 + usize::from(with_states)), ..Grid::new(GridKind::Steps, titles) }
    }

    /// The symbols of a stack, with an LL stack's top where the course has it.
    pub(in crate::tasks) fn stack_text(&self, symbols: &[Symbol], top_down: bool) -> String {
        if top_down && self.conventions.stack_top == StackTop::Left {
            self.string(symbols.iter().rev())
        } else {
            self.string(symbols)
        }
    }

    /// A move in words, with states named by `label`. The words are the textbook's in every language.
    pub fn move_text(&self, step: &Step, label: &dyn Fn(StateId) -> String) -> String {
        let (next, top) = (self.token(step.input[0]), self.string(step.stack.symbols.last()));
        match step.action {
            Move::Expand(production) => self.production(production),
            Move::Match => format!("match {next}"),
            Move::Shift(target) => {
                target.map_or_else(|| "shift".to_owned(), |target| format!("s{}", label(target)))
            }
            Move::Reduce(production) if step.stack.states.is_empty() => {
                format!("reduce {}", self.production(production))
            }
            Move::Reduce(production) => {
                format!("r{}: {}", self.number(production), self.production(production))
            }
            Move::Accept => "accept".to_owned(),
            Move::Backtrack => "backtrack".to_owned(),
            Move::Error(None) => "error".to_owned(),
            Move::Error(Some(Recovery::Resume { popped, skipped, symbol })) => {
                format!("error: pop {popped}, skip {skipped}, push {}", self.token(symbol))
            }
            Move::Error(Some(Recovery::Repair(repair, routine))) => {
                let message = routine
                    .map(|index| format!(" ({})", self.grammar.routines()[index].message))
                    .unwrap_or_default();
                match repair {
                    Repair::Skip => format!("error: skip {next}{message}"),
                    Repair::Pop => format!("error: pop {top}{message}"),
                    Repair::Push(terminal) => format!("error: push {}{message}", self.token(terminal)),
                }
            }
        }
    }

    /// `states` is the number of states of the table, and `None` for a parser without one.
    pub fn trace_grid(&self, steps: &[Step], top_down: bool, states: Option<usize>) -> Block {
        let mut grid = self.trace_frame(states.is_some());
        let mut push = |stack: &Stack, input: &[Symbol], action: String| {
            let numbers = stack.states.iter().map(|state| state.0.to_string()).collect::<Vec<_>>().join(" ");
            let stacks = if states.is_some() {
                vec![numbers, self.string(&stack.symbols[1..])]
            } else {
                vec![self.stack_text(&stack.symbols, top_down)]
            };
            grid.push(stacks.into_iter().chain([self.string(input), action]));
        };
        for step in steps {
            match states.filter(|_| self.conventions.augment_with_end && step.action == Move::Accept) {
                None => push(&step.stack, &step.input, self.move_text(step, &|state| state.0.to_string())),
                Some(last) => {
                    push(&step.stack, &step.input, format!("s{last}"));
                    let mut stack = step.stack.clone();
                    stack.states.push(StateId::at(last));
                    stack.symbols.push(self.grammar.end());
                    push(&stack, &[], "accept".to_owned());
                }
            }
        }
        Block::Grid(grid)
    }
}
