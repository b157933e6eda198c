//! The textbook cures for ambiguity. None is sure to work, so the caller checks each candidate.

use super::{Draft, joined};
use crate::grammar::{Associativity, Body, Grammar, ProductionId, Symbol};

/// Candidates, the likeliest first: operator levels, matched and unmatched statements,
/// and the grammar without one of its productions.
pub(crate) fn disambiguations(grammar: &Grammar) -> impl Iterator<Item = Grammar> {
    let mut cured = Draft::of(grammar);
    for head in grammar.nonterminals() {
        if !match_statements(&mut cured, head) {
            stratify(&mut cured, grammar, head);
        }
    }
    let without = move |(id, _): (ProductionId, _)| {
        let mut draft = Draft::of(grammar);
        draft.rules[&grammar.head(id)].retain(|body| body[..] != *grammar.body(id));
        draft
    };
    std::iter::once(cured).chain(grammar.written().map(without)).filter_map(|draft| draft.finish().ok())
}

fn with_last(body: &[Symbol], last: Symbol) -> Body {
    joined(&body[..body.len() - 1], &[last])
}

/// The dangling else: `S → α S | α S β S | others`.
fn match_statements(draft: &mut Draft, head: Symbol) -> bool {
    let bodies = draft.rules[&head].clone();
    let open = || bodies.iter().filter(|body| body.last() == Some(&head) && body[0] != head);
    let pair = open().find_map(|short| {
        Some((short, open().find(|long| long.len() > short.len() && long.starts_with(short))?))
    });
    let Some((short, long)) = pair else { return false };
    let unmatched = draft.fresh_named(head, ["Unmatched".to_owned()]);
    let matched = draft.fresh_named(head, ["Matched".to_owned()]);
    let closed = joined(&with_last(short, matched), &long[short.len()..]);
    draft.rules[&unmatched].push(short.clone());
    for body in std::iter::once(&closed).chain(bodies.iter().filter(|body| *body != short && *body != long)) {
        if body.last() == Some(&head) {
            draft.rules[&matched].push(with_last(body, matched));
            draft.rules[&unmatched].push(with_last(body, unmatched));
        } else {
            draft.rules[&matched].push(body.clone());
        }
    }
    draft.rules[&head] = vec![Body::from_slice(&[matched]), Body::from_slice(&[unmatched])];
    true
}

/// One nonterminal for each level of infix operators, then one for prefix and one for postfix operators.
fn stratify(draft: &mut Draft, grammar: &Grammar, head: Symbol) {
    let ends =
        |id: ProductionId| (grammar.body(id).first() == Some(&head), grammar.body(id).last() == Some(&head));
    let of_kind = |kind| -> Vec<ProductionId> {
        grammar
            .alternatives(head)
            .iter()
            .copied()
            .filter(|&id| ends(id) == kind && grammar.body(id) != [head])
            .collect()
    };
    let (mut infix, prefix, postfix) =
        (of_kind((true, true)), of_kind((false, true)), of_kind((true, false)));
    if infix.is_empty() && (prefix.is_empty() || postfix.is_empty()) {
        return;
    }
    let level = |id: &ProductionId| grammar.production_precedence(*id).map(|precedence| precedence.level);
    infix.sort_by_key(level);
    let levels = infix.chunk_by(|a, b| level(a).is_some() && level(a) == level(b));
    let mut current = head;
    for group in levels.chain([&prefix[..], &postfix[..]]).filter(|group| !group.is_empty()) {
        let stem = grammar.name(head).trim_end_matches('\'');
        let next = draft.fresh_named(current, (1..).map(|number| format!("{stem}{number}")));
        let rewrite = |&id: &ProductionId| {
            let to_the_right =
                grammar.production_precedence(id).is_some_and(|p| p.associativity == Associativity::Right);
            let body = grammar.body(id);
            match ends(id) {
                (true, true) if to_the_right => joined(&[next], &with_last(&body[1..], current)),
                (true, true) => joined(&[current], &with_last(&body[1..], next)),
                (true, false) => joined(&[current], &body[1..]),
                _ => with_last(body, current),
            }
        };
        draft.rules[&current] = group.iter().map(rewrite).chain([Body::from_slice(&[next])]).collect();
        current = next;
    }
    draft.rules[&current] =
        of_kind((false, false)).into_iter().map(|id| Body::from_slice(grammar.body(id))).collect();
}
