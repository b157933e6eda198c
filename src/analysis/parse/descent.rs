//! Recursive descent with backtracking, trying alternatives in the order written.

use super::{Move, Stack, Step, Symbols, with_end};
use crate::error::{Error, Result};
use crate::grammar::{Grammar, Symbol};
use crate::limits;

/// A symbol still to be found, with how many calls above it have been made at `position`.
#[derive(Clone, Copy)]
struct Goal {
    symbol: Symbol,
    position: usize,
    calls: usize,
}

#[derive(Clone)]
struct Attempt {
    goals: Vec<Goal>,
    position: usize,
    /// Which alternative of the top goal to try.
    alternative: usize,
}

pub(crate) fn backtracking_trace(grammar: &Grammar, tokens: &[Symbol]) -> Result<Vec<Step>> {
    limits::INPUT_TOKENS.check(tokens.len())?;
    let input = with_end(grammar, tokens);
    let goals =
        [grammar.end(), grammar.start()].map(|symbol| Goal { symbol, position: 0, calls: 0 }).to_vec();
    let mut attempts = vec![Attempt { goals, position: 0, alternative: 0 }];
    let mut steps = Vec::new();
    while let Some(Attempt { mut goals, position, alternative }) = attempts.pop() {
        let stack = Stack { symbols: goals.iter().map(|goal| goal.symbol).collect(), ..Stack::default() };
        let top = goals[goals.len() - 1];
        let action = if let Some(&production) = grammar.alternatives(top.symbol).get(alternative) {
            let calls = if top.position == position { top.calls + 1 } else { 1 };
            if calls > grammar.nonterminals().len() {
                return Err(left_recursion(grammar, top.symbol));
            }
            if alternative + 1 < grammar.alternatives(top.symbol).len() {
                attempts.push(Attempt { goals: goals.clone(), position, alternative: alternative + 1 });
            }
            goals.pop();
            goals.extend(grammar.body(production).iter().rev().map(|&symbol| Goal {
                symbol,
                position,
                calls,
            }));
            attempts.push(Attempt { goals, position, alternative: 0 });
            Move::Expand(production)
        } else if top.symbol != input[position] {
            if attempts.is_empty() { Move::Error(None) } else { Move::Backtrack }
        } else if top.symbol == grammar.end() {
            attempts.clear();
            Move::Accept
        } else {
            goals.pop();
            attempts.push(Attempt { goals, position: position + 1, alternative: 0 });
            Move::Match
        };
        limits::INPUT_TOKENS.check(stack.symbols.len()).and(limits::TRACE_STEPS.check(steps.len() + 1))?;
        steps.push(Step { stack, input: Symbols::from_slice(&input[position..]), action });
    }
    Ok(steps)
}

fn left_recursion(grammar: &Grammar, fallback: Symbol) -> Error {
    let recursive = grammar.left_recursion();
    let culprit = recursive
        .iter()
        .find(|(symbol, _)| *symbol == fallback)
        .or(recursive.first())
        .map_or(fallback, |(symbol, _)| *symbol);
    Error::new(
        format!(
            "`{}` is left-recursive, so recursive descent calls it for ever without reading a token",
            grammar.name(culprit)
        ),
        "remove the left recursion first: `parsedrill transform --remove-left-recursion`",
    )
}
