//! FIRST and FOLLOW as least fixpoints, with the reason for each member.

use super::TermSet;
use super::misconception::SetError;
use crate::grammar::{Grammar, ProductionId, Symbol};

/// Both tables are indexed by symbol. FIRST holds `ε` for a nullable symbol.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Sets {
    pub first: Vec<TermSet>,
    pub follow: Vec<TermSet>,
}

/// Members that joined a set together.
#[derive(Debug, Clone)]
pub(crate) struct Addition {
    /// The pass over the productions, from 1.
    pub round: usize,
    pub owner: Symbol,
    pub members: TermSet,
    pub production: ProductionId,
    /// Whether they came from the FOLLOW of the production's head.
    pub inherited: bool,
}

type Log<'a> = Option<&'a mut Vec<Addition>>;

impl Sets {
    pub fn new(grammar: &Grammar, error: Option<SetError>) -> Self {
        Self::from_first(grammar, first_sets(grammar, error, None), error)
    }

    /// Completes given FIRST sets, right or wrong, with the FOLLOW sets that result from them.
    pub fn from_first(grammar: &Grammar, first: Vec<TermSet>, error: Option<SetError>) -> Self {
        Self { follow: follow_sets(grammar, &first, error, None), first }
    }

    pub fn first(&self, symbol: Symbol) -> &TermSet {
        &self.first[symbol.index()]
    }

    pub fn follow(&self, symbol: Symbol) -> &TermSet {
        &self.follow[symbol.index()]
    }

    pub fn first_of(&self, grammar: &Grammar, symbols: &[Symbol]) -> TermSet {
        first_of(grammar, &self.first, symbols)
    }

    pub fn vanishes(&self, grammar: &Grammar, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.first(symbol).contains(grammar.epsilon()))
    }

    pub fn first_rounds(grammar: &Grammar) -> Vec<Addition> {
        let mut log = Vec::new();
        first_sets(grammar, None, Some(&mut log));
        log
    }

    pub fn follow_rounds(&self, grammar: &Grammar) -> Vec<Addition> {
        let mut log = Vec::new();
        follow_sets(grammar, &self.first, None, Some(&mut log));
        log
    }
}

fn first_of(grammar: &Grammar, first: &[TermSet], symbols: &[Symbol]) -> TermSet {
    let mut set = TermSet::default();
    for symbol in symbols {
        set.union_with(&first[symbol.index()]);
        if !set.remove(grammar.epsilon()) {
            return set;
        }
    }
    set.insert(grammar.epsilon());
    set
}

/// FIRST of a string as a student who makes `error` takes it.
pub(crate) fn misread_first_of(
    grammar: &Grammar,
    first: &[TermSet],
    body: &[Symbol],
    error: Option<SetError>,
) -> TermSet {
    let epsilon = grammar.epsilon();
    let mut set = first_of(grammar, first, body);
    let Some(leader) = body.first().map(|symbol| &first[symbol.index()]) else { return set };
    match error {
        Some(SetError::FirstCopiesFirstSymbol) => set = leader.clone(),
        Some(SetError::FirstTerminalsOfFirstSymbol) => set = set.intersection(leader),
        Some(SetError::FirstWithoutChains) => set = leader.minus(&TermSet::of(epsilon)),
        Some(SetError::FirstEpsilonLeaks) if leader.contains(epsilon) => set.insert(epsilon),
        _ => {}
    }
    set
}

/// Adds `addition.members` to their set, logs those that are new, and says whether any were.
fn add(sets: &mut [TermSet], mut addition: Addition, log: &mut Log) -> bool {
    let set = &mut sets[addition.owner.index()];
    let Some(log) = log else { return set.union_with(&addition.members) };
    addition.members = addition.members.minus(set);
    let grew = set.union_with(&addition.members);
    log.extend(grew.then_some(addition));
    grew
}

pub(crate) fn first_sets(grammar: &Grammar, error: Option<SetError>, mut log: Log) -> Vec<TermSet> {
    let own = |symbol| if grammar.is_nonterminal(symbol) { TermSet::default() } else { TermSet::of(symbol) };
    let mut first: Vec<TermSet> = (0..grammar.symbol_count() as u32).map(Symbol).map(own).collect();
    for round in 1.. {
        let mut grew = false;
        for (production, rule) in grammar.written() {
            let members = misread_first_of(grammar, &first, &rule.body, error);
            grew |= add(
                &mut first,
                Addition { round, owner: rule.head, members, production, inherited: false },
                &mut log,
            );
        }
        if !grew || error == Some(SetError::FirstPasses(round)) {
            break;
        }
    }
    let epsilon = grammar.epsilon();
    if error == Some(SetError::FirstOmitsEpsilon) {
        grammar.nonterminals().for_each(|symbol| _ = first[symbol.index()].remove(epsilon));
    } else if error == Some(SetError::FirstEpsilonLeaksAtTheEnd) {
        let leaks =
            |body: &[Symbol]| body.first().is_some_and(|leader| first[leader.index()].contains(epsilon));
        let leaking: Vec<Symbol> =
            grammar.written().filter(|(_, rule)| leaks(&rule.body)).map(|(_, rule)| rule.head).collect();
        leaking.into_iter().for_each(|head| first[head.index()].insert(epsilon));
    }
    first
}

/// One place where a nonterminal stands in a body.
struct Occurrence {
    production: ProductionId,
    owner: Symbol,
    after: TermSet,
    inherits: bool,
}

fn occurrences(grammar: &Grammar, first: &[TermSet], error: Option<SetError>) -> Vec<Occurrence> {
    let mut found = Vec::with_capacity(grammar.production_count() * 2);
    for (production, rule) in grammar.written() {
        for (at, &owner) in
            rule.body.iter().enumerate().filter(|(_, symbol)| grammar.is_nonterminal(**symbol))
        {
            let rest = &rule.body[at + 1..];
            let mut after = first_of(grammar, first, rest);
            let vanishes = after.remove(grammar.epsilon());
            let next = || first_of(grammar, first, &rest[..rest.len().min(1)]);
            let next_vanishes = || next().contains(grammar.epsilon());
            match error {
                Some(SetError::FollowHasEpsilon) if vanishes && !rest.is_empty() => {
                    after.insert(grammar.epsilon())
                }
                Some(SetError::FollowHasEpsilonOfNext) if !rest.is_empty() && next_vanishes() => {
                    after.insert(grammar.epsilon())
                }
                Some(
                    SetError::FollowSeesNextOnly
                    | SetError::FollowTerminalsOfNext
                    | SetError::FollowInheritsPastNext,
                ) => {
                    after = after.intersection(&next());
                }
                _ => {}
            }
            let inherits = match error {
                Some(SetError::FollowNotInherited) => false,
                Some(SetError::FollowAlwaysInherited) => true,
                Some(SetError::FollowSeesNextOnly) => rest.is_empty(),
                Some(SetError::FollowInheritsPastNext) => next_vanishes(),
                _ => vanishes,
            };
            found.push(Occurrence { production, owner, after, inherits });
        }
    }
    found
}

pub(crate) fn follow_sets(
    grammar: &Grammar,
    first: &[TermSet],
    error: Option<SetError>,
    mut log: Log,
) -> Vec<TermSet> {
    let mut follow = vec![TermSet::default(); grammar.symbol_count()];
    if error != Some(SetError::FollowOmitsEndMarker) {
        let (members, production) = (TermSet::of(grammar.end()), ProductionId::AUGMENTED);
        add(
            &mut follow,
            Addition { round: 1, owner: grammar.start(), members, production, inherited: false },
            &mut log,
        );
    }
    let forwards = error != Some(SetError::FollowBackwards);
    let backwards = matches!(error, Some(SetError::FollowBackwards | SetError::FollowBothWays));
    let occurrences = occurrences(grammar, first, error);
    for round in 1.. {
        let mut grew = false;
        for &Occurrence { production, owner, ref after, inherits } in &occurrences {
            if round == 1 {
                grew |= add(
                    &mut follow,
                    Addition { round, owner, members: after.clone(), production, inherited: false },
                    &mut log,
                );
            }
            let head = grammar.head(production);
            for (wanted, from, owner) in [(forwards, head, owner), (backwards, owner, head)] {
                if inherits && wanted {
                    let members = follow[from.index()].clone();
                    grew |= add(
                        &mut follow,
                        Addition { round, owner, members, production, inherited: true },
                        &mut log,
                    );
                }
            }
        }
        if !grew || error == Some(SetError::FollowPasses(round)) {
            break;
        }
    }
    follow
}
