//! Removes useless symbols, ε-productions and cycles.

use super::{Draft, joined};
use crate::error::Result;
use crate::grammar::{Body, Grammar, Symbol};
use crate::limits;

pub(crate) fn remove_useless(grammar: &Grammar) -> Result<Grammar> {
    let mut draft = Draft::of(grammar);
    for symbol in grammar.useless() {
        draft.rules[&symbol].clear();
    }
    draft.finish()
}

/// Leaves ε only as an alternative of a start symbol that stands in no body.
pub(crate) fn remove_epsilon(grammar: &Grammar) -> Result<Grammar> {
    let nullable = grammar.nullable();
    let mut draft = Draft::of(grammar);
    let mut total = 0;
    for (&head, bodies) in &mut draft.rules {
        let mut shortened = Vec::new();
        for body in bodies.iter() {
            let mut forms = vec![Body::new()];
            for &symbol in body {
                let without = if nullable[symbol.index()] { forms.clone() } else { Vec::new() };
                forms = forms.iter().map(|form| joined(form, &[symbol])).chain(without).collect();
                limits::PRODUCTIONS.check(total + forms.len())?;
            }
            total += forms.len();
            shortened.extend(forms.into_iter().filter(|form| !form.is_empty() && form[..] != [head]));
        }
        *bodies = shortened;
    }
    let start = draft.start;
    if nullable[start.index()] {
        if draft.rules.values().flatten().any(|body| body.contains(&start)) {
            draft.start = draft.fresh(start);
            draft.rules[&draft.start].push(Body::from_slice(&[start]));
        }
        draft.rules[&draft.start].push(Body::new());
    }
    draft.finish()
}

/// Removes `A ⇒+ A` by merging the nonterminals of each cycle, which all derive the same.
pub(crate) fn remove_cycles(grammar: &Grammar) -> Result<Grammar> {
    if grammar.cyclic().is_empty() {
        return Ok(grammar.clone());
    }
    let merged = merge_cycles(grammar)?;
    // A cycle that is left runs through symbols that vanish.
    if merged.cyclic().is_empty() { Ok(merged) } else { merge_cycles(&remove_epsilon(&merged)?) }
}

fn merge_cycles(grammar: &Grammar) -> Result<Grammar> {
    let units = grammar.units();
    let mut cyclic: Vec<(Symbol, Vec<bool>)> =
        grammar.cyclic().into_iter().map(|head| (head, units.reach(head))).collect();
    cyclic.sort_by_key(|(head, _)| *head != grammar.start());
    let mut leaders: Vec<Symbol> = (0..grammar.augmented().0).map(Symbol).collect();
    for (head, reach) in &cyclic {
        let leader = cyclic.iter().find(|(other, back)| reach[other.index()] && back[head.index()]);
        leaders[head.index()] = leader.map_or(*head, |(leader, _)| *leader);
    }
    let mut draft = Draft::of(grammar);
    draft.rules.values_mut().for_each(Vec::clear);
    for (_, production) in grammar.written() {
        let head = leaders[production.head.index()];
        let body: Body = production.body.iter().map(|symbol| leaders[symbol.index()]).collect();
        if body[..] != [head] {
            draft.rules[&head].push(body);
        }
    }
    draft.finish()
}

/// The grammar with every terminal that `keep` rejects left out of its bodies.
pub(crate) fn erase_terminals(grammar: &Grammar, keep: impl Fn(&str) -> bool) -> Result<Grammar> {
    let mut draft = Draft::of(grammar);
    for body in draft.rules.values_mut().flatten() {
        body.retain(|symbol| grammar.is_nonterminal(*symbol) || keep(grammar.name(*symbol)));
    }
    draft.finish()
}
