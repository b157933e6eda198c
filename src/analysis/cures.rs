//! Searches for a rewriting with a wanted property. No algorithm is sure to find one, so each
//! tries the textbook cures and returns only what it has checked.

use super::language::{Effort, compare};
use super::{Analysis, Method};
use crate::grammar::Grammar;
use crate::grammar::transform::{
    disambiguations, expose_prefixes, left_factor, remove_left_recursion, separations,
};

/// Rounds of substitution before giving up, and the size past which no student would follow.
const ROUNDS: usize = 4;
const MOST_PRODUCTIONS: usize = 120;

pub(crate) fn is_in(grammar: &Grammar, class: Method) -> bool {
    Analysis::new(grammar.clone()).is_in(class) == Ok(true)
}

/// An LL(1) grammar for the same language.
pub(crate) fn make_ll1(grammar: &Grammar, effort: Effort) -> Option<Grammar> {
    if grammar.production_count() > MOST_PRODUCTIONS {
        return None;
    }
    let cured =
        || if is_in(grammar, Method::Lr1) { None } else { factor_out(&remove_ambiguity(grammar, effort)?) };
    factor_out(grammar).or_else(cured)
}

fn factor_out(grammar: &Grammar) -> Option<Grammar> {
    let mut grammar = remove_left_recursion(&left_factor(grammar).ok()?).ok()?;
    for _ in 0..=ROUNDS {
        let analysis = Analysis::new(
            left_factor(&grammar).ok().filter(|factored| factored.production_count() <= MOST_PRODUCTIONS)?,
        );
        let factored = analysis.grammar();
        let Some(cell) = analysis.ll_table().conflicts().next() else { return Some(factored.clone()) };
        let leaders = cell.iter().filter_map(|entry| factored.body(entry.production).first().copied());
        let leader = leaders.filter(|&leader| factored.is_nonterminal(leader)).min()?;
        grammar = expose_prefixes(factored, cell[0].row, leader).ok()?;
    }
    None
}

/// An LR(1) grammar, hence an unambiguous one, whose language agrees as far as `effort` can tell.
pub(crate) fn remove_ambiguity(grammar: &Grammar, effort: Effort) -> Option<Grammar> {
    let candidates = disambiguations(grammar).take(MOST_PRODUCTIONS);
    candidates
        .into_iter()
        .find(|cured| is_in(cured, Method::Lr1) && compare(grammar, cured, effort).difference.is_none())
}

/// An LL(1) grammar that differs by one new terminal.
pub(crate) fn repair_with_separator(grammar: &Grammar) -> Option<Grammar> {
    separations(grammar).take(MOST_PRODUCTIONS * 4).find(|repaired| is_in(repaired, Method::Ll1))
}
