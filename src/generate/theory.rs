//! Refuses the targets that no reduced grammar can meet, and says why.

use super::target::{Literal, Property, Target};
use crate::analysis::Method::{Lalr1, Ll1, Lr0, Lr1, Slr1};
use crate::error::{Error, Result};
use crate::grammar::shape::LeftRecursion;
use Property::{
    Ambiguous, Class, CommonPrefix, FirstFirst, FirstFollow, LeftRecursive, Ll2, Nullable, Recursive,
    ReduceReduce, ShiftReduce,
};

/// At least one of the literals holds, for the reason given.
type Law = (Vec<Literal>, &'static str);

/// With more properties than this, the search is left to find out.
const MOST_PROPERTIES: usize = 12;

fn laws() -> Vec<Law> {
    let implies = |premise, conclusion, reason| (vec![(premise, false), (conclusion, true)], reason);
    let excludes = |one, other, reason| (vec![(one, false), (other, false)], reason);
    let mut laws = vec![
        implies(Class(Lr0), Class(Slr1), "every LR(0) grammar is SLR(1)"),
        implies(Class(Slr1), Class(Lalr1), "every SLR(1) grammar is LALR(1)"),
        implies(Class(Lalr1), Class(Lr1), "every LALR(1) grammar is LR(1)"),
        implies(Class(Ll1), Class(Lr1), "every LL(1) grammar is LR(1)"),
        implies(Class(Ll1), Ll2, "every LL(1) grammar is LL(2)"),
        excludes(Class(Ll1), LeftRecursive(None), "no left-recursive grammar is LL(1)"),
        excludes(Ll2, LeftRecursive(None), "no left-recursive grammar is LL(k) for any k"),
        excludes(Class(Lr1), Ambiguous, "no ambiguous grammar is LR(1)"),
        excludes(Ll2, Ambiguous, "no ambiguous grammar is LL(k) for any k"),
        excludes(
            Class(Lr1),
            LeftRecursive(Some(LeftRecursion::Hidden)),
            "no grammar with hidden left recursion is LR(k) for any k",
        ),
        excludes(
            Class(Ll1),
            CommonPrefix,
            "alternatives that start with the same token are an LL(1) conflict",
        ),
        excludes(Class(Ll1), FirstFirst, "an LL(1) table has no conflict"),
        excludes(Class(Ll1), FirstFollow, "an LL(1) table has no conflict"),
        (
            vec![(Class(Ll1), true), (FirstFirst, true), (FirstFollow, true)],
            "an LL(1) conflict is FIRST/FIRST or FIRST/FOLLOW",
        ),
        implies(FirstFollow, Nullable, "a FIRST/FOLLOW conflict needs a nullable production"),
        (
            vec![(Class(Ll1), false), (Nullable, true), (Class(Lr0), true)],
            "an LL(1) grammar without ε-productions is LR(0)",
        ),
        implies(LeftRecursive(None), Recursive, "left recursion is recursion"),
        implies(
            LeftRecursive(Some(LeftRecursion::Hidden)),
            Nullable,
            "hidden left recursion needs a nullable symbol",
        ),
        implies(
            ShiftReduce(Lalr1),
            ShiftReduce(Lr1),
            "merging LR(1) states never adds a shift/reduce conflict",
        ),
    ];
    for kind in [LeftRecursion::Immediate, LeftRecursion::Indirect, LeftRecursion::Hidden] {
        laws.push(implies(
            LeftRecursive(Some(kind)),
            LeftRecursive(None),
            "that is a kind of left recursion",
        ));
    }
    for method in [Lr0, Slr1, Lalr1, Lr1] {
        laws.extend([ShiftReduce(method), ReduceReduce(method)].map(|conflict| {
            excludes(Class(method), conflict, "a grammar is in a class only if that table has no conflict")
        }));
        laws.push((
            vec![(Class(method), true), (ShiftReduce(method), true), (ReduceReduce(method), true)],
            "an LR conflict is shift/reduce or reduce/reduce",
        ));
    }
    for (weaker, stronger) in [(Lr0, Slr1), (Slr1, Lalr1), (Lalr1, Lr1)] {
        laws.extend([ShiftReduce, ReduceReduce].map(|kind| {
            implies(kind(stronger), kind(weaker), "a weaker method has every conflict of a stronger one")
        }));
    }
    laws
}

/// The shortest chain of laws by which `facts` contradict each other, if they do.
fn contradiction(laws: &[Law], facts: &[Literal]) -> Option<Vec<&'static str>> {
    let mut known: Vec<(Literal, Vec<&str>)> = facts.iter().map(|fact| (*fact, Vec::new())).collect();
    loop {
        let denial = |(property, wanted): Literal| {
            known.iter().find(|(fact, _)| *fact == (property, !wanted)).map(|(_, reasons)| reasons)
        };
        let mut learnt = Vec::new();
        for (options, reason) in laws {
            let reasons = || {
                options
                    .iter()
                    .filter_map(|option| denial(*option))
                    .flatten()
                    .copied()
                    .chain([*reason])
                    .collect()
            };
            match options.iter().filter(|option| denial(**option).is_none()).collect::<Vec<_>>()[..] {
                [] => return Some(reasons()),
                [only] if known.iter().all(|(fact, _)| fact != only) => learnt.push((*only, reasons())),
                _ => {}
            }
        }
        if learnt.is_empty() {
            return None;
        }
        known.extend(learnt);
    }
}

impl Target {
    /// Fails if every way of meeting the target breaks a law.
    pub(crate) fn check_possible(&self) -> Result<()> {
        let mut properties: Vec<Property> = Vec::new();
        for (property, _) in self.literals() {
            properties.extend((!properties.contains(&property)).then_some(property));
        }
        if properties.len() > MOST_PROPERTIES {
            return Ok(());
        }
        let laws = laws();
        let mut reasons = indexmap::IndexSet::new();
        for choice in 0..1u32 << properties.len() {
            let facts: Vec<Literal> = properties
                .iter()
                .zip(0..)
                .map(|(property, bit)| (*property, choice >> bit & 1 == 1))
                .collect();
            if self.distance_by(0, &|literal| facts.contains(&literal)) == 0 {
                let Some(chain) = contradiction(&laws, &facts) else { return Ok(()) };
                reasons.extend(chain);
            }
        }
        let why = if reasons.is_empty() {
            "it asks for a property and its opposite".to_owned()
        } else {
            Vec::from_iter(reasons).join(", and ")
        };
        Err(Error::new(format!("no grammar meets this target: {why}"), "drop one of its conditions"))
    }
}
