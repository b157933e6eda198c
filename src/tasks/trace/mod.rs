//! Traces of every kind of parser.

mod carry;
mod compare;
mod read;
mod report;
mod stacks;

use rand::rngs::ChaCha8Rng;

use super::read::{Cited, Reading, Said, Unread};
use super::tally::best_reading;
use super::{Assessment, Earlier, Given, Question, Task, Wish};
use crate::analysis::Method;
use crate::analysis::language::Tree;
use crate::analysis::parse::{Move, Step, backtracking_trace, shift_reduce_trace};
use crate::document::{Block, Form};
use crate::error::{Error, Result};
use crate::grammar::ProductionId;
use crate::limits;
use crate::reading::Line;
use compare::Judge;
use read::Row;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Trace {
    Plain,
    Recovering,
    Backtracking,
    /// Symbols only, for any grammar.
    ShiftReduce,
    /// With conflicts left to yacc's defaults.
    Yacc,
}

impl Trace {
    fn has_states(self, question: &Question) -> bool {
        question.method() != Method::Ll1 && self != Self::ShiftReduce
    }

    fn steps(self, question: &Question) -> Result<Vec<Step>> {
        let (method, tokens) = (question.method(), question.input_tokens()?);
        let steps = match self {
            Self::Backtracking => backtracking_trace(question.grammar, &tokens)?,
            Self::ShiftReduce => match &question.trees(&tokens)?[..] {
                [tree] => shift_reduce_trace(question.grammar, tree, &tokens),
                _ => {
                    return Err(Error::new(
                        "the input has two parse trees, so there is no one trace",
                        "choose another input, or set `yacc-trace`",
                    ));
                }
            },
            Self::Plain | Self::Recovering if question.analysis.verdict(method)?.conflicts > 0 => {
                let conflict = question
                    .conflicts(method, 0)?
                    .first()
                    .map(|conflict| question.tell_conflict(method, conflict))
                    .unwrap_or_default();
                return Err(Error::new(
                    format!("the {method} table has a conflict, so there is no one trace. {conflict}"),
                    "choose another method or grammar, or set `yacc-trace`",
                ));
            }
            _ => question.analysis.trace(method, &tokens, self == Self::Recovering)?,
        };
        limits::ANSWER_ROWS.check(steps.len())?;
        Ok(steps)
    }
}

/// The rows with the top of the stack last, and each action beside the row that it is taken from.
fn normalised(question: &Question, rows: &[Row], top_left: bool, lagged: bool, offset: i64) -> Vec<Row> {
    let mut rows = rows.to_vec();
    for at in 0..rows.len() {
        if lagged {
            rows[at].action = rows.get(at + 1).and_then(|next| next.action.clone());
        }
        if top_left {
            rows[at].symbols.iter_mut().for_each(|symbols| symbols.reverse());
            rows[at].states.iter_mut().for_each(|states| states.reverse());
        }
    }
    // Some courses accept one row later: after `$` is read, or after reducing to `S'`.
    if let [.., before, last] = &mut rows[..] {
        let takes_end = match &before.action {
            Some((Said::Shift(_) | Said::Match(_) | Said::Pop, _)) => {
                before.input.is_empty()
                    && before
                        .symbols
                        .as_ref()
                        .is_none_or(|symbols| last.is_bare || Some(symbols) == last.symbols.as_ref())
            }
            Some((Said::Apply(Some(cited)), _)) => {
                cited.resolve(question.grammar, offset) == ProductionId::AUGMENTED
            }
            _ => false,
        };
        let has_ended = |row: &Row| matches!(row.action, Some((Said::Accept | Said::Error, _)));
        let is_move = before.action.is_some() && !has_ended(before);
        let repeats = (last.is_bare && !is_move)
            || ((&before.symbols, &before.states, &before.input)
                == (&last.symbols, &last.states, &last.input)
                && (has_ended(before) || before.action.is_none()));
        if (takes_end || repeats) && (has_ended(last) || last.action.is_none()) {
            before.action = if has_ended(before) { before.action.take() } else { last.action.take() };
            rows.pop();
        }
    }
    rows
}

impl Task for Trace {
    fn form(&self, question: &Question) -> Form {
        Form::Grid { header: question.trace_frame(self.has_states(question)).header, labels: Vec::new() }
    }

    /// Where an LR parser resumes depends on the states, so the question shows their numbers.
    fn exhibit(&self, question: &Question) -> Result<Vec<Block>> {
        let needs_table =
            *self == Self::Recovering && self.has_states(question) && !question.grammar.routines().is_empty();
        Ok(if needs_table {
            vec![question.lr_grid(question.analysis.lr_table(question.method())?)]
        } else {
            Vec::new()
        })
    }

    fn solve(&self, question: &Question) -> Result<Vec<Block>> {
        let states = self
            .has_states(question)
            .then(|| question.analysis.lr_table(question.method()).map(|table| table.rows.len()))
            .transpose()?;
        Ok(vec![question.trace_grid(&self.steps(question)?, question.method() == Method::Ll1, states)])
    }

    fn explain(&self, question: &Question) -> Result<Vec<Block>> {
        let trees = question.trees(&question.input_tokens()?).unwrap_or_default();
        let only = <[Tree; 1]>::try_from(trees).ok();
        Ok(only.map(|[tree]| Block::Trees(vec![question.tree(&tree)])).into_iter().collect())
    }

    fn work(&self, question: &Question) -> Result<usize> {
        Ok(self.steps(question)?.len())
    }

    fn propose(&self, question: &Question, wish: &Wish, rng: &mut ChaCha8Rng) -> Option<(Given, usize)> {
        let (given, used) = question.propose_sentence(
            &Wish { near_miss: wish.near_miss || *self == Self::Recovering, ..wish.clone() },
            rng,
        )?;
        let has = |wanted: &dyn Fn(&Step) -> bool| {
            self.steps(&Question { given: &given, ..*question }).is_ok_and(|steps| steps.iter().any(wanted))
        };
        let bonus = match self {
            Self::Backtracking => has(&|step| step.action == Move::Backtrack),
            Self::Recovering => has(&|step| step.action == Move::Accept),
            Self::Yacc => has(&|step| {
                question
                    .analysis
                    .machine(question.method())
                    .is_ok_and(|machine| machine.moves(&step.stack, step.input[0]).len() > 1)
            }),
            Self::Plain | Self::ShiftReduce => false,
        };
        Some((given, used + 4 * usize::from(bonus)))
    }

    fn mark(&self, question: &Question, answer: &[Line], earlier: &mut Earlier) -> Reading<Assessment> {
        let (steps, method, grammar) = (self.steps(question)?, question.method(), question.grammar);
        let top_down = method == Method::Ll1;
        let trace = read::Reader { lexicon: question.lexicon(), top_down, key: &steps }.read(answer)?;
        let has_numbers =
            trace.rows.iter().any(|row| matches!(row.action, Some((Said::Apply(Some(Cited::Number(_))), _))));
        let offsets =
            Cited::offsets(question.conventions.numbering.offset()).take(if has_numbers { 3 } else { 1 });
        let sides =
            [false, true].into_iter().filter(|left| trace.top_left.is_none_or(|known| known == *left));
        let lags = [false, true]
            .into_iter()
            .filter(|lagged| !lagged || (trace.rows[0].action.is_none() && trace.rows.len() > 1));
        let ways = sides
            .flat_map(|left| lags.clone().map(move |lagged| (left, lagged)))
            .flat_map(|way| offsets.clone().map(move |offset| (way, offset)));
        let readings = ways.map(|((top_left, lagged), offset)| {
            let (rows, judge) =
                (normalised(question, &trace.rows, top_left, lagged, offset), Judge { grammar, offset });
            let (labels, tally) = judge.compare(&rows, &steps);
            ((rows, judge, labels, top_left), tally)
        });
        let ((rows, judge, labels, top_left), mut tally) = best_reading(readings).ok_or(Unread::Nothing)?;
        if !tally.is_clean() {
            let is_table_driven = !matches!(self, Self::Backtracking | Self::ShiftReduce);
            let (tokens, sets) =
                (question.input_tokens()?, (*self == Self::Recovering).then(|| question.analysis.sets()));
            let own = earlier
                .with_parser(question, method, |parser| parser.trace(&tokens, sets).ok())
                .flatten()
                .filter(|_| is_table_driven);
            if let Some((_, own)) = own.map(|own| judge.compare(&rows, &own)) {
                let went_to_the_end = own.faults.iter().all(|fault| fault.detail.row + 1 < rows.len());
                tally.carry(&own);
                tally
                    .faults
                    .iter_mut()
                    .filter(|fault| fault.detail.is_missing)
                    .for_each(|fault| fault.carried &= went_to_the_end);
            }
            let machine = question.analysis.machine(method).ok().filter(|_| is_table_driven);
            let follower = carry::Follower { judge: &judge, machine, top_down, rows: &rows, labels: &labels };
            if !earlier.is_off {
                follower.carry(&mut tally, steps.len());
            }
            follower.diagnose(&mut tally);
        }
        let report =
            report::Report { question, rows: &rows, steps: &steps, labels: &labels, top_down, top_left };
        Ok(tally.assess(vec![report.grid(&tally)], |flaw| report.finding(flaw)))
    }
}
