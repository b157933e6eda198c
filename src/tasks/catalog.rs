//! The list of tasks. A new kind of question is one file and one line here.

use super::classify::Classify;
use super::conflicts::{ConflictInput, Conflicts};
use super::derivation::{Ambiguous, Derivation};
use super::first_of_string::FirstOfString;
use super::free_text::FreeText;
use super::handle::Handle;
use super::item_set::OneItemSet;
use super::items::Items;
use super::k_sets::{KSets, LeastK};
use super::ll_table::LlTableTask;
use super::lr_table::LrTableTask;
use super::merges::Merges;
use super::nullable::Nullable;
use super::parse_tree::ParseTree;
use super::propagation::Lookaheads;
use super::rewrite::Rewrite;
use super::sets::SetsTask;
use super::trace::Trace;
use super::viable::ViablePrefixes;
use super::{Given, Task};
use crate::analysis::Method::{self, Lalr1, Ll1, Lr0, Lr1, Slr1};
use crate::analysis::language::Side;
use crate::error::{Error, Result};
use crate::generate::Demand::{
    self, DeepClosure, FollowMatters, GrowingLookaheads, SharperThanFollow, StatesMerge,
};
use crate::generate::Request;

pub(crate) struct Kind {
    pub name: &'static str,
    /// What it is worth unless the sheet says otherwise.
    pub points: f64,
    pub(super) task: &'static dyn Task,
    /// The ends of its catalogue keys `ask.…` and `hint.…`.
    pub(super) wording: &'static str,
    pub(super) hint: &'static str,
    method: Method,
    /// The fields of [`Given`] that it uses.
    pub takes: &'static [&'static str],
    /// A target that a generated grammar must also meet, in which `METHOD` stands for the question's.
    needs: &'static str,
    pub demands: &'static [Demand],
    /// Whether its work takes a search to find out, and so cannot guide each step of the generator.
    pub is_slow: bool,
}

const fn kind(name: &'static str, points: f64, hint: &'static str, task: &'static dyn Task) -> Kind {
    Kind {
        name,
        points,
        task,
        wording: name,
        hint,
        method: Lalr1,
        takes: &[],
        needs: "",
        demands: &[],
        is_slow: false,
    }
}

impl Kind {
    const fn by(self, method: Method) -> Self {
        Self { method, ..self }
    }

    const fn worded(self, wording: &'static str) -> Self {
        Self { wording, ..self }
    }

    const fn takes(self, takes: &'static [&'static str]) -> Self {
        Self { takes, ..self }
    }

    const fn needs(self, needs: &'static str) -> Self {
        Self { needs, ..self }
    }

    const fn demands(self, demands: &'static [Demand]) -> Self {
        Self { demands, ..self }
    }

    const fn slow(self) -> Self {
        Self { is_slow: true, ..self }
    }

    pub fn named(name: &str) -> Result<&'static Self> {
        let folded =
            name.trim().to_lowercase().replace('_', "-").replace("slr-", "slr1-").replace("lalr-", "lalr1-");
        TASKS
            .iter()
            .find(|kind| kind.name == folded)
            .ok_or_else(|| Error::unknown("task", name, TASKS.iter().map(|kind| kind.name)))
    }

    /// Refuses what this task would silently ignore.
    pub fn check(&self, given: &Given) -> Result<()> {
        let fields = [
            ("input", given.input.is_some()),
            ("symbol", given.symbol.is_some()),
            ("method", given.method.is_some()),
            ("k", given.k.is_some()),
            ("solution", given.solution.is_some()),
        ];
        if let Some((field, _)) =
            fields.into_iter().find(|(field, is_set)| *is_set && !self.takes.contains(field))
        {
            return Err(Error::new(
                format!("`{}` takes no `{field}`", self.name),
                format!("remove the `{field}`"),
            ));
        }
        if given.k.is_some_and(|k| !(1..=crate::analysis::llk::MOST_K).contains(&k)) {
            return Err(Error::new(
                "`k` is out of range",
                format!("choose from 1 to {}", crate::analysis::llk::MOST_K),
            ));
        }
        let method = given.method.as_deref().map(str::parse::<Method>).transpose()?;
        if method == Some(Ll1) && !self.name.starts_with("conflict") {
            return Err(Error::new(
                format!("`{}` is about LR parsing", self.name),
                "choose lr0, slr1, lalr1 or lr1",
            ));
        }
        Ok(())
    }

    pub(super) fn method_for(&self, given: &Given) -> Method {
        given.method.as_deref().and_then(Method::from_name).unwrap_or(self.method)
    }

    /// Narrows a request to the grammars on which the task makes sense and tests something.
    pub fn narrow(&self, mut request: Request, given: &Given) -> Result<Request> {
        let needed = self.needs.replace("METHOD", self.method_for(given).id());
        if !needed.is_empty() {
            let refuse = |error: Error| {
                Error::new(
                    format!("`{}` needs a grammar that is `{needed}`, but {}", self.name, error.cause()),
                    "change the target or the task",
                )
            };
            let narrowed = Request::new(request.target.and(needed.parse()?), request.bounds, request.names)
                .map_err(refuse)?;
            request = narrowed.demanding(&request.demands);
        }
        Ok(request.demanding(self.demands))
    }
}

const INPUT: &[&str] = &["input"];
const METHOD: &[&str] = &["method"];
const BOTH: &[&str] = &["input", "method"];
const GOTO: &[&str] = &["input", "symbol"];
const SOLUTION: &[&str] = &["solution"];

#[rustfmt::skip]
pub(crate) static TASKS: &[Kind] = &[
    kind("nullable", 1.0, "nullable", &Nullable).needs("nullable").demands(&[Demand::NullableChain]),
    kind("first", 2.0, "first", &SetsTask::First).demands(&[Demand::First]),
    kind("follow", 2.0, "follow", &SetsTask::Follow).demands(&[Demand::Follow]),
    kind("first-of-string", 1.0, "first", &FirstOfString).takes(INPUT),
    kind("first-k", 3.0, "strings", &KSets::First).takes(&["k"]),
    kind("follow-k", 3.0, "strings", &KSets::Follow).takes(&["k"]),
    kind("ll-k", 2.0, "least-k", &LeastK).takes(&["k"]).slow(),

    kind("leftmost-derivation", 2.0, "derivation", &Derivation(Side::Left)).takes(INPUT),
    kind("rightmost-derivation", 2.0, "derivation", &Derivation(Side::Right)).takes(INPUT),
    kind("parse-tree", 2.0, "tree", &ParseTree).takes(INPUT),
    kind("ambiguity", 3.0, "ambiguity", &Ambiguous).needs("ambiguous").slow(),

    kind("remove-useless", 2.0, "grammar", &Rewrite::Useless).takes(SOLUTION).slow(),
    kind("remove-epsilon", 2.0, "grammar", &Rewrite::Epsilon).takes(SOLUTION).needs("nullable").slow(),
    kind("remove-cycles", 2.0, "grammar", &Rewrite::Cycles).takes(SOLUTION).slow(),
    kind("remove-left-recursion", 3.0, "grammar", &Rewrite::LeftRecursion).takes(SOLUTION).needs("left-recursive").slow(),
    kind("left-factor", 2.0, "grammar", &Rewrite::Prefixes).takes(SOLUTION).needs("common-prefix").slow(),
    kind("make-ll1", 4.0, "grammar", &Rewrite::Ll1).takes(SOLUTION).needs("!ll1").slow(),
    kind("remove-ambiguity", 4.0, "grammar", &Rewrite::Ambiguity).takes(SOLUTION).needs("ambiguous").slow(),
    kind("repair-ll1", 3.0, "grammar", &Rewrite::Separator).takes(SOLUTION).needs("!ll1").slow(),
    kind("yacc-grammar", 3.0, "yacc", &Rewrite::Yacc).takes(SOLUTION).needs("!lalr1").slow(),

    kind("ll1-table", 4.0, "ll-table", &LlTableTask::Plain).by(Ll1).demands(&[Demand::LlTable]),
    kind("ll1-synch-table", 4.0, "ll-table", &LlTableTask::Synch).by(Ll1).needs("ll1").demands(&[Demand::LlTable]),
    kind("repaired-ll1-table", 4.0, "own-ll-table", &LlTableTask::Repaired).by(Ll1).takes(SOLUTION).needs("!ll1").slow(),
    kind("ll1-trace", 3.0, "ll-trace", &Trace::Plain).by(Ll1).worded("trace").takes(INPUT).needs("ll1"),
    kind("ll1-recovery-trace", 3.0, "ll-trace", &Trace::Recovering).by(Ll1).takes(INPUT).needs("ll1"),
    kind("backtracking-trace", 3.0, "ll-trace", &Trace::Backtracking).by(Ll1).takes(INPUT).needs("!left-recursive"),

    kind("shift-reduce-trace", 3.0, "symbol-trace", &Trace::ShiftReduce).takes(INPUT),
    kind("handle", 1.0, "handle", &Handle).takes(INPUT),
    kind("viable-prefixes", 2.0, "yes-no", &ViablePrefixes).takes(INPUT),
    kind("valid-items", 2.0, "item-set", &OneItemSet::Valid).by(Lr0).takes(INPUT),
    kind("lr0-closure", 1.0, "item-set", &OneItemSet::Closure).by(Lr0).worded("closure").takes(INPUT).demands(&[DeepClosure]),
    kind("lr1-closure", 2.0, "lookahead-item-set", &OneItemSet::Closure).by(Lr1).worded("closure").takes(INPUT).demands(&[DeepClosure]),
    kind("lr0-goto", 1.0, "item-set", &OneItemSet::Goto).by(Lr0).worded("goto").takes(GOTO),
    kind("lr1-goto", 2.0, "lookahead-item-set", &OneItemSet::Goto).by(Lr1).worded("goto").takes(GOTO),

    kind("lr0-items", 4.0, "items", &Items::Whole).by(Lr0).worded("items").demands(&[DeepClosure]),
    kind("lalr1-items", 5.0, "lookahead-items", &Items::Whole).by(Lalr1).worded("items").demands(&[DeepClosure, StatesMerge, SharperThanFollow]),
    kind("lr1-items", 5.0, "lookahead-items", &Items::Whole).by(Lr1).worded("items").demands(&[DeepClosure, StatesMerge, GrowingLookaheads]),
    kind("kernel-items", 3.0, "items", &Items::Kernels).by(Lr0),
    kind("lalr1-merges", 2.0, "merges", &Merges).demands(&[StatesMerge]),
    kind("lalr1-propagation", 4.0, "propagation", &Lookaheads::Spontaneous),
    kind("lalr1-passes", 4.0, "passes", &Lookaheads::Passes),

    kind("lr0-table", 4.0, "lr-table", &LrTableTask::Plain).by(Lr0).worded("lr-table"),
    kind("slr1-table", 4.0, "lr-table", &LrTableTask::Plain).by(Slr1).worded("lr-table").demands(&[FollowMatters]),
    kind("lalr1-table", 5.0, "lr-table", &LrTableTask::Plain).by(Lalr1).worded("lr-table").demands(&[StatesMerge, SharperThanFollow]),
    kind("lr1-table", 5.0, "lr-table", &LrTableTask::Plain).by(Lr1).worded("lr-table").demands(&[StatesMerge]),
    kind("precedence-table", 4.0, "lr-table", &LrTableTask::Settled).takes(METHOD).needs("shift-reduce(METHOD)"),

    kind("lr0-trace", 3.0, "lr-trace", &Trace::Plain).by(Lr0).worded("trace").takes(INPUT).needs("lr0"),
    kind("slr1-trace", 3.0, "lr-trace", &Trace::Plain).by(Slr1).worded("trace").takes(INPUT).needs("slr1"),
    kind("lalr1-trace", 3.0, "lr-trace", &Trace::Plain).by(Lalr1).worded("trace").takes(INPUT).needs("lalr1"),
    kind("lr1-trace", 3.0, "lr-trace", &Trace::Plain).by(Lr1).worded("trace").takes(INPUT).needs("lr1"),
    kind("yacc-trace", 3.0, "lr-trace", &Trace::Yacc).takes(INPUT).needs("!lalr1"),
    kind("lr-recovery-trace", 3.0, "lr-trace", &Trace::Recovering).takes(BOTH).needs("METHOD"),

    kind("conflicts", 3.0, "conflicts", &Conflicts).takes(METHOD).needs("!METHOD"),
    kind("conflict-input", 2.0, "tokens", &ConflictInput).takes(METHOD).needs("!METHOD").slow(),
    kind("classify", 2.0, "yes-no", &Classify),
    kind("free-text", 2.0, "free-text", &FreeText).takes(SOLUTION),
];
