//! Left factoring (the Dragon book's algorithm 4.21) and the substitutions that prepare it.

use super::{Draft, joined, remove_useless};
use crate::error::Result;
use crate::grammar::{Body, Grammar, Symbol};
use crate::limits;

pub(crate) fn left_factor(grammar: &Grammar) -> Result<Grammar> {
    if grammar.common_prefixes().is_empty() {
        return Ok(grammar.clone());
    }
    // A round trip drops repeated bodies, which no factoring could tell apart.
    let mut draft = Draft::of(&Draft::of(grammar).finish()?);
    let mut index = 0;
    while let Some((&head, bodies)) = draft.rules.get_index(index) {
        let shares = |at: &usize| {
            !bodies[*at].is_empty()
                && bodies[at + 1..].iter().any(|other| other.first() == bodies[*at].first())
        };
        let Some(place) = (0..bodies.len()).find(shares) else {
            index += 1;
            continue;
        };
        let (group, mut kept): (Vec<Body>, Vec<Body>) =
            bodies.iter().cloned().partition(|body| body.first() == bodies[place].first());
        let length = (1..)
            .find(|&at| group.iter().any(|body| at >= body.len() || body.get(at) != group[0].get(at)))
            .unwrap_or(1);
        let tail = draft.fresh(head);
        kept.insert(place, joined(&group[0][..length], &[tail]));
        let mut tails: Vec<Body> = group.iter().map(|body| Body::from_slice(&body[length..])).collect();
        tails.sort_by_key(|body| body.is_empty());
        draft.rules[&head] = kept;
        draft.rules[&tail] = tails;
        limits::SYMBOLS.check(draft.symbols.len())?;
    }
    draft.finish()
}

/// Substitutes `leader` where it starts an alternative of `head`, so that factoring can see behind it.
pub(crate) fn expose_prefixes(grammar: &Grammar, head: Symbol, leader: Symbol) -> Result<Grammar> {
    let mut draft = Draft::of(grammar);
    let expand = |body: &Body| {
        if body.first() == Some(&leader) { draft.expand_first(body) } else { vec![body.clone()] }
    };
    draft.rules[&head] = draft.rules[&head].iter().flat_map(expand).collect();
    remove_useless(&draft.finish()?)
}
