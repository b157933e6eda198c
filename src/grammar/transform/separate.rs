//! Repairs that add one new terminal, and so change the language only by that terminal.

use super::{Draft, joined};
use crate::grammar::{Body, Grammar};

/// Candidates, the most natural first: a separator between the members of a list,
/// then the new terminal at any one place in a body.
pub(crate) fn separations(grammar: &Grammar) -> impl Iterator<Item = Grammar> {
    let mut base = Draft::of(grammar);
    let separator = base.add_symbol([",", ";", "!", "sep"].map(String::from), true);
    let lists = grammar.nonterminals().filter_map(|head| {
        let member = match &base.rules[&head][..] {
            [list, empty] | [empty, list] if empty.is_empty() && list.len() > 1 => {
                list.strip_suffix(&[head])?
            }
            _ => return None,
        };
        let mut draft = base.clone();
        let tail = draft.fresh(head);
        let list = joined(member, &[tail]);
        draft.rules[&tail] = vec![joined(&[separator], &list), Body::new()];
        draft.rules[&head] = vec![list, Body::new()];
        Some(draft)
    });
    let lists: Vec<Draft> = lists.collect();
    let places = grammar.written().flat_map(|(_, rule)| (0..=rule.body.len()).map(move |at| (rule, at)));
    let insertions = places.map(move |(rule, at)| {
        let mut draft = base.clone();
        if let Some(body) = draft.rules[&rule.head].iter_mut().find(|body| **body == rule.body) {
            body.insert(at, separator);
        }
        draft
    });
    lists.into_iter().chain(insertions).filter_map(|draft| draft.finish().ok())
}
