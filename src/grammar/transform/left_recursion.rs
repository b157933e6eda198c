//! Removes left recursion: the Dragon book's algorithm 4.19.

use super::{Draft, joined, remove_cycles, remove_epsilon, remove_useless};
use crate::error::Result;
use crate::grammar::{Body, Grammar, Symbol};
use crate::limits;

pub(crate) fn remove_left_recursion(grammar: &Grammar) -> Result<Grammar> {
    if grammar.left_recursion().is_empty() {
        return Ok(grammar.clone());
    }
    let reduced = remove_useless(grammar)?;
    // The algorithm is sure only without ε-productions and cycles, but is often right with them,
    // and then gives the smaller grammar that a student would write.
    match substitute(&reduced) {
        Ok(direct) if direct.left_recursion().is_empty() => Ok(direct),
        _ => substitute(&remove_cycles(&remove_useless(&remove_epsilon(&reduced)?)?)?),
    }
}

fn substitute(grammar: &Grammar) -> Result<Grammar> {
    let corners = grammar.left_corners();
    let mut draft = Draft::of(grammar);
    let mut done: Vec<(Symbol, Vec<bool>)> = Vec::new();
    for head in grammar.nonterminals().filter(|&head| corners.loops(head)) {
        // Only an earlier nonterminal that leads back here needs substituting.
        for (earlier, _) in done.iter().filter(|(_, reach)| reach[head.index()]) {
            let mut bodies = Vec::new();
            for body in &draft.rules[&head] {
                bodies.extend(if body.first() == Some(earlier) {
                    draft.expand_first(body)
                } else {
                    vec![body.clone()]
                });
                limits::PRODUCTIONS.check(bodies.len())?;
            }
            draft.rules[&head] = bodies;
        }
        remove_immediate(&mut draft, head);
        draft.check_size()?;
        done.push((head, corners.reach(head)));
    }
    remove_useless(&draft.finish()?)
}

/// `A → A α | β` becomes `A → β A'` and `A' → α A' | ε`.
fn remove_immediate(draft: &mut Draft, head: Symbol) {
    let bodies = draft.rules[&head].iter().filter(|body| body[..] != [head]).cloned();
    let (recursive, others): (Vec<Body>, Vec<Body>) = bodies.partition(|body| body.first() == Some(&head));
    if recursive.is_empty() {
        draft.rules[&head] = others;
        return;
    }
    let tail = draft.fresh(head);
    draft.rules[&head] = others.iter().map(|body| joined(body, &[tail])).collect();
    draft.rules[&tail] =
        recursive.iter().map(|body| joined(&body[1..], &[tail])).chain([Body::new()]).collect();
}
