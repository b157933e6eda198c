//! Conflicts: where, of which kind, between which productions, and on what input.

use crate::analysis::lr::{self, Action, StateId};
use crate::analysis::parse::{ConflictInputs, Symbols};
use crate::analysis::{Method, ll};
use crate::document::{Block, Text, say};
use crate::error::Result;
use crate::grammar::{ProductionId, Symbol};
use crate::tasks::Subject;

/// Inputs are searched for, and conflicts put into words, up to this many.
const MOST_TOLD: usize = 20;

#[derive(Debug, Clone)]
pub(crate) struct Conflict {
    /// A state's number, or a nonterminal's index under LL(1).
    pub row: u32,
    pub lookahead: Symbol,
    /// `shift/reduce`, `reduce/reduce`, `FIRST/FIRST` or `FIRST/FOLLOW`.
    pub kind: &'static str,
    /// Those that could be expanded or reduced.
    pub productions: Vec<ProductionId>,
    /// A shortest input that reaches it, ending in the lookahead.
    pub input: Option<Symbols>,
}

impl Subject<'_> {
    /// Every conflict, the first `with_inputs` of them with an input.
    pub fn conflicts(&self, method: Method, with_inputs: usize) -> Result<Vec<Conflict>> {
        let predictive = |cell: &[ll::LlEntry]| {
            let kind = if ll::is_first_first(self.grammar, self.analysis.sets(), cell) {
                "FIRST/FIRST"
            } else {
                "FIRST/FOLLOW"
            };
            Conflict {
                row: cell[0].row.0,
                lookahead: cell[0].column,
                kind,
                productions: cell.iter().map(|entry| entry.production).collect(),
                input: None,
            }
        };
        let bottom_up = |(state, cell): (StateId, &[(Symbol, Action)])| {
            let reduced = cell.iter().filter_map(|(_, action)| match action {
                Action::Go(_) => None,
                Action::Accept => Some(ProductionId::AUGMENTED),
                Action::Reduce(production) => Some(*production),
            });
            let kind = if lr::is_shift_reduce(cell) { "shift/reduce" } else { "reduce/reduce" };
            Conflict { row: state.0, lookahead: cell[0].0, kind, productions: reduced.collect(), input: None }
        };
        let mut conflicts: Vec<Conflict> = match method {
            Method::Ll1 => self.analysis.ll_table().conflicts().map(predictive).collect(),
            _ => self.analysis.lr_table(method)?.conflicts().map(bottom_up).collect(),
        };
        if with_inputs > 0 && !conflicts.is_empty() {
            let mut inputs = ConflictInputs::new(self.analysis.machine(method)?);
            conflicts
                .iter_mut()
                .take(with_inputs)
                .for_each(|conflict| conflict.input = inputs.reaching((conflict.row, conflict.lookahead)));
        }
        Ok(conflicts)
    }

    pub fn conflict_row(&self, method: Method, conflict: &Conflict) -> String {
        if method == Method::Ll1 {
            self.name(Symbol(conflict.row)).to_owned()
        } else {
            conflict.row.to_string()
        }
    }

    pub(in crate::tasks) fn tell_conflict(&self, method: Method, conflict: &Conflict) -> Text {
        let productions =
            conflict.productions.iter().map(|&id| self.production(id)).collect::<Vec<_>>().join("  ∕  ");
        let key = match conflict.kind {
            _ if method == Method::Ll1 => "conflict.ll",
            "shift/reduce" => "conflict.shift-reduce",
            _ => "conflict.reduce-reduce",
        };
        let text = say!(
            self.language,
            key,
            self.conflict_row(method, conflict),
            self.name(conflict.lookahead),
            conflict.kind,
            productions
        );
        let input =
            conflict.input.as_ref().map(|input| say!(self.language, "conflict.input", self.string(input)));
        text.then(self.why_conflict(method, conflict)).then(input.unwrap_or_default())
    }

    /// What the next stronger method does with the same cell, where it has no conflict at all.
    fn why_conflict(&self, method: Method, conflict: &Conflict) -> Text {
        let (stronger, key) = match method {
            Method::Lr0 => (Method::Slr1, "conflict.cured-by-follow"),
            Method::Slr1 => (Method::Lalr1, "conflict.cured-by-lookaheads"),
            Method::Lalr1 => (Method::Lr1, "conflict.cured-by-splitting"),
            Method::Ll1 | Method::Lr1 => return Text::default(),
        };
        if self.analysis.is_in(stronger) != Ok(true) {
            return Text::default();
        }
        let (state, lookahead) = (StateId(conflict.row), self.name(conflict.lookahead));
        if method == Method::Lalr1 {
            let group =
                self.merges().unwrap_or_default().into_iter().find(|(merged, _)| *merged == state.index());
            let names: Vec<String> =
                group.into_iter().flat_map(|(_, group)| group).map(|state| format!("I{}", state.0)).collect();
            return say!(self.language, key, names.join(", "));
        }
        let kept = self
            .analysis
            .lr_table(stronger)
            .map(|table| table.cell(state, conflict.lookahead))
            .unwrap_or_default();
        let dropped = conflict.productions.iter().find(|&&id| {
            id != ProductionId::AUGMENTED && !kept.contains(&(conflict.lookahead, Action::Reduce(id)))
        });
        dropped
            .map(|&id| say!(self.language, key, lookahead, self.name(self.grammar.head(id))))
            .unwrap_or_default()
    }

    /// Whether the grammar is in the class, and the conflicts if it is not.
    pub fn verdict_blocks(&self, method: Method) -> Result<Vec<Block>> {
        let verdict = self.analysis.verdict(method)?;
        let key = match (verdict.conflicts, verdict.settled) {
            (0, 0) => "verdict.member",
            (0, _) => "verdict.settled",
            _ => "verdict.conflicts",
        };
        let mut blocks =
            vec![Block::Paragraph(say!(self.language, key, method, verdict.conflicts, verdict.settled))];
        if verdict.conflicts > 0 {
            let conflicts = self.conflicts(method, MOST_TOLD)?;
            let more = (conflicts.len() > MOST_TOLD)
                .then(|| say!(self.language, "report.more", conflicts.len() - MOST_TOLD));
            blocks.push(Block::bullets(
                conflicts
                    .iter()
                    .take(MOST_TOLD)
                    .map(|conflict| self.tell_conflict(method, conflict))
                    .chain(more),
            ));
        }
        Ok(blocks)
    }
}
