//! What a grammar must have for a task on it to test anything: no usual misconception may give
//! the right answer by luck.

use serde::{Deserialize, Serialize};

use crate::analysis::ll::LlTable;
use crate::analysis::lr::{Closure, Item};
use crate::analysis::misconception::{Cause, SetError};
use crate::analysis::sets::{first_sets, follow_sets};
use crate::analysis::{Analysis, Method, TermSet};

/// Lock files name those that a sheet had to waive, so none is ever renamed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Demand {
    /// Some nonterminal is nullable only through others, and some is not nullable.
    NullableChain,
    First,
    Follow,
    /// A nullable production goes under FOLLOW, and not under everything.
    LlTable,
    /// A closure goes more than one level deep.
    DeepClosure,
    /// Lookaheads of an item grow after it was added.
    GrowingLookaheads,
    /// FOLLOW settles a conflict of the LR(0) table.
    FollowMatters,
    StatesMerge,
    /// Some LALR(1) lookaheads are fewer than FOLLOW.
    SharperThanFollow,
}

/// A misconception about sets must change this many members, or it could not be told from a slip.
const EVIDENT: usize = 2;

fn lack(a: &[TermSet], b: &[TermSet]) -> usize {
    let differing = a.iter().zip(b).filter(|(a, b)| a != b);
    EVIDENT.saturating_sub(differing.map(|(a, b)| a.minus(b).len() + b.minus(a).len()).sum())
}

/// Stops as soon as the sum passes `most`.
fn sum_beyond(most: usize, mut terms: impl Iterator<Item = usize>) -> usize {
    terms.try_fold(0, |sum, term| Some(sum + term).filter(|sum| *sum <= most)).unwrap_or(most + 1)
}

impl Demand {
    /// Completes "a grammar in which…".
    pub fn description(self) -> &'static str {
        match self {
            Self::NullableChain => "a nonterminal is nullable only through others",
            Self::First => "FIRST looks past a nullable symbol and takes two passes",
            Self::Follow => "FOLLOW is inherited through a nullable tail and takes two passes",
            Self::LlTable => "a nullable production goes under FOLLOW",
            Self::DeepClosure => "a closure is more than one level deep",
            Self::GrowingLookaheads => "lookaheads grow during a closure",
            Self::FollowMatters => "FOLLOW settles an LR(0) conflict",
            Self::StatesMerge => "LR(1) states merge",
            Self::SharperThanFollow => "LALR(1) lookaheads are fewer than FOLLOW",
        }
    }

    /// How far the grammar is from meeting it; 0 if it does. Counting may stop beyond `most`.
    pub fn shortfall(self, analysis: &Analysis, most: usize) -> usize {
        let (grammar, sets) = (analysis.grammar(), analysis.sets());
        let states = |method| analysis.automaton(method).map_or(0, |automaton| automaton.states.len());
        let conflicts = |method| analysis.verdict(method).map_or(0, |verdict| verdict.conflicts);
        let differs_in_some_state = |right: Closure, wrong: Closure, lookaheads: TermSet| {
            let kernels = analysis
                .automaton(Method::Lr0)
                .into_iter()
                .flat_map(|automaton| &automaton.states)
                .filter(|state| state.transitions.len() > 1);
            kernels.into_iter().any(|state| {
                let kernel: Vec<(Item, TermSet)> =
                    state.kernel.iter().map(|(item, _)| (*item, lookaheads.clone())).collect();
                right.of(grammar, &kernel) != wrong.of(grammar, &kernel)
            })
        };
        let met = match self {
            Self::NullableChain => {
                let is_empty_at_once =
                    |head| grammar.alternatives(head).iter().any(|&id| grammar.body(id).is_empty());
                grammar.nonterminals().any(|head| sets.vanishes(grammar, &[head]) && !is_empty_at_once(head))
                    && grammar.nonterminals().any(|head| !sets.vanishes(grammar, &[head]))
            }
            Self::First => {
                let errors = [
                    SetError::FirstOmitsEpsilon,
                    SetError::FirstTerminalsOfFirstSymbol,
                    SetError::FirstEpsilonLeaksAtTheEnd,
                    SetError::FirstPasses(1),
                ];
                return sum_beyond(
                    most,
                    errors
                        .into_iter()
                        .map(|error| lack(&first_sets(grammar, Some(error), None), &sets.first)),
                );
            }
            Self::Follow => {
                let under = |error| follow_sets(grammar, &sets.first, Some(error), None);
                let errors =
                    [SetError::FollowPasses(1), SetError::FollowAlwaysInherited, SetError::FollowBackwards];
                let through_tail = std::iter::once_with(|| {
                    lack(&under(SetError::FollowSeesNextOnly), &under(SetError::FollowTerminalsOfNext))
                });
                return sum_beyond(
                    most,
                    through_tail.chain(errors.into_iter().map(|error| lack(&under(error), &sets.follow))),
                );
            }
            Self::LlTable => {
                let causes = [Cause::Ll1EpsilonRuleMissing, Cause::Ll1EpsilonRuleEverywhere];
                return causes
                    .into_iter()
                    .filter(|&cause| LlTable::new(grammar, sets, Some(cause)) == *analysis.ll_table())
                    .count()
                    * EVIDENT;
            }
            Self::DeepClosure => differs_in_some_state(
                Closure::LR0,
                Closure { one_level: true, ..Closure::LR0 },
                TermSet::default(),
            ),
            Self::GrowingLookaheads => differs_in_some_state(
                Closure::lr1(sets),
                Closure { one_pass: true, ..Closure::lr1(sets) },
                TermSet::of(grammar.end()),
            ),
            Self::FollowMatters => conflicts(Method::Lr0) > conflicts(Method::Slr1),
            Self::StatesMerge => states(Method::Lr1) > states(Method::Lr0),
            Self::SharperThanFollow => analysis
                .lookaheads(Method::Slr1)
                .ok()
                .zip(analysis.lookaheads(Method::Lalr1).ok())
                .is_some_and(|(follow, sharp)| follow != sharp),
        };
        usize::from(!met) * EVIDENT
    }
}
