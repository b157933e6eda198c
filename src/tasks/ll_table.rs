//! The LL(1) table: plain, with `synch` entries, or of the student's own repaired grammar.

use smallvec::SmallVec;

use super::mark::Finding;
use super::read::{Cited, Corner, GridCell, Reading, Unread, read_grid, split_entries, words};
use super::rewrite::Rewrite;
use super::tally::{Tally, best_reading};
use super::{Assessment, Earlier, Question, Subject, Task};
use crate::analysis::ll::{LlEntry, LlTable};
use crate::analysis::misconception::{Cause, SetError};
use crate::analysis::parse::Machine;
use crate::analysis::sets::Sets;
use crate::analysis::{Analysis, Method};
use crate::document::{Block, Form, Grid, GridKind, Text, say};
use crate::error::Result;
use crate::grammar::{ProductionId, Symbol};
use crate::reading::Line;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum LlTableTask {
    Plain,
    Synch,
    Repaired,
}

/// Stands in a cell for the word `synch`.
const SYNCH: ProductionId = ProductionId(u32::MAX - 1);

/// A row and a column.
type Place = (Symbol, Symbol);

/// Reads one cell. `prefers_numbers` decides a text that is both a body and a number.
fn read_cell(
    subject: &Subject,
    row: Symbol,
    cell: &GridCell,
    prefers_numbers: bool,
) -> Reading<SmallVec<[Cited; 2]>> {
    let lexicon = subject.lexicon();
    let is_body = |text: &str| matches!(lexicon.with_body(Some(row), text), Some(Cited::Known(_)));
    if words::is_empty_cell(&cell.text) && !(is_body(&cell.text) && subject.name(cell.column) == cell.text) {
        return Ok(SmallVec::new());
    }
    let read = |text: &str| {
        if words::starts(text, &["sync", "sinc"]) {
            return Some((Cited::Known(SYNCH), !text.contains(' ')));
        }
        let bare = text.trim_start_matches(['→', '⟶']).trim_start_matches("->");
        let cited = match lexicon.cited(text) {
            Some(cited) => cited,
            None if is_body(bare) && !(prefers_numbers && lexicon.numbered(text).is_some()) => {
                lexicon.with_body(Some(row), bare)?
            }
            None => lexicon.numbered(text).or_else(|| lexicon.with_body(Some(row), bare))?,
        };
        Some((cited, cited != Cited::Foreign))
    };
    // After `A → α`, a further alternative may stand without its head.
    split_entries(&cell.text, read).ok_or_else(|| Unread::at(cell.line, "production", &cell.text))
}

/// The entries of a table, which may hold productions that do not exist, against those expected.
fn compare(written: &LlTable, expected: &LlTable) -> Tally<Place> {
    let mut tally = Tally::default();
    for cell in expected.cells() {
        let place = (cell[0].row, cell[0].column);
        if written.cell(place.0, place.1) == cell {
            tally.entries += 1;
        } else {
            tally.fault(place, place);
        }
    }
    for place in written
        .cells()
        .map(|cell| (cell[0].row, cell[0].column))
        .filter(|place| expected.cell(place.0, place.1).is_empty())
    {
        tally.fault(place, place);
    }
    tally.faults.sort_by_key(|fault| fault.detail);
    tally
}

impl LlTableTask {
    /// The table under `sets` and `cause`, with its `synch` entries if they are asked for.
    fn table(self, subject: &Subject, sets: &Sets, cause: Option<Cause>) -> LlTable {
        let table = LlTable::new(subject.grammar, sets, cause);
        if self != Self::Synch {
            return table;
        }
        let places = subject
            .grammar
            .nonterminals()
            .flat_map(|row| subject.grammar.lookaheads().map(move |column| (row, column)));
        let synch = places
            .filter(|&(row, column)| table.is_synch(sets, row, column))
            .map(|(row, column)| LlEntry { row, column, production: SYNCH });
        LlTable::from_entries(table.cells().flatten().copied().chain(synch).collect())
    }

    fn mark_on(self, subject: &Subject, answer: &[Line], earlier: &mut Earlier) -> Reading<Assessment> {
        let (grammar, lexicon, sets) = (subject.grammar, subject.lexicon(), subject.analysis.sets());
        let grid = read_grid(
            lexicon,
            answer,
            &Corner { row: &|text| lexicon.nonterminal(text), has_nonterminal_columns: false },
        )?;
        let cells = || grid.cells.iter().filter(|cell| grid.labels[cell.row] != grammar.augmented());
        let has_digit_terminal =
            grammar.terminals().any(|terminal| lexicon.numbered(grammar.name(terminal)).is_some());
        let mut readings = Vec::new();
        for prefers_numbers in [false, true].into_iter().take(1 + usize::from(has_digit_terminal)) {
            readings.push(
                cells()
                    .map(|cell| read_cell(subject, grid.labels[cell.row], cell, prefers_numbers))
                    .collect::<Reading<Vec<_>>>()?,
            );
        }
        let resolve = |cited: &[SmallVec<[Cited; 2]>], offset: i64| {
            let entries = cells().zip(cited).flat_map(|(cell, cited)| {
                cited.iter().map(|cited| LlEntry {
                    row: grid.labels[cell.row],
                    column: cell.column,
                    production: cited.resolve(grammar, offset),
                })
            });
            let is_known = |entry: &LlEntry| entry.production.index() <= grammar.production_count();
            // Some courses also list the nullable productions in a column for ε.
            let is_extra = |entry: &LlEntry| {
                entry.column == grammar.epsilon()
                    && is_known(entry)
                    && sets.vanishes(grammar, grammar.body(entry.production))
            };
            LlTable::from_entries(
                entries
                    .filter(|entry| !is_extra(entry) && (entry.production != SYNCH || self == Self::Synch))
                    .collect(),
            )
        };
        let key = self.table(subject, sets, None);
        let numberings = |cited: &[SmallVec<[Cited; 2]>]| {
            if cited.iter().flatten().any(|cited| matches!(cited, Cited::Number(_))) { 3 } else { 1 }
        };
        let tables = readings.iter().flat_map(|cited| {
            Cited::offsets(subject.conventions.numbering.offset())
                .take(numberings(cited))
                .map(|offset| resolve(cited, offset))
        });
        let (written, mut tally) = best_reading(
            tables.map(|table| (compare(&table, &key), table)).map(|(tally, table)| (table, tally)),
        )
        .ok_or(Unread::Nothing)?;
        if written.cells().next().is_none() {
            return Err(Unread::Nothing);
        }
        for row in grammar.nonterminals().filter(|row| !grid.labels.contains(row)) {
            grid.asides.check_silent_on(grammar.name(row))?;
        }
        let mut remarks = Vec::new();
        if !tally.is_clean() {
            let own = earlier.sets(subject);
            let under = |sets: &Sets, cause| compare(&written, &self.table(subject, sets, cause));
            own.iter().for_each(|own| tally.carry(&under(own, None)));
            // These two each predict one exact cell, which a slip seldom hits.
            tally.faults.iter_mut().for_each(|fault| fault.telling = true);
            let direct = [Cause::Ll1EpsilonRuleMissing, Cause::Ll1EpsilonRuleEverywhere];
            tally.diagnose(
                direct.into_iter().map(|cause| (cause, under(own.as_ref().unwrap_or(sets), Some(cause)))),
            );
            if tally.unexplained() > 1 {
                let upstream = SetError::OF_FOLLOW
                    .into_iter()
                    .chain(SetError::OF_FIRST)
                    .filter(|error| *error != SetError::FirstOmitsEpsilon);
                tally.diagnose(upstream.map(|error| {
                    (error.cause(), under(&Sets::new(grammar, Some(error)), Some(error.cause())))
                }));
            }
            let runs = |entry: &LlEntry| {
                entry.production.index() <= grammar.production_count()
                    && entry.production != ProductionId::AUGMENTED
            };
            let parser = LlTable::from_entries(written.cells().flatten().copied().filter(runs).collect());
            // A row's own production in a cell that should be empty only delays the error.
            let is_harmless = |&(row, column): &Place| {
                key.cell(row, column).is_empty()
                    && parser.cell(row, column).iter().all(|entry| grammar.head(entry.production) == row)
            };
            if !tally.faults.iter().all(|fault| is_harmless(&fault.detail)) {
                remarks.extend(subject.witness(Method::Ll1, Machine::Ll(grammar, &parser)));
            }
            earlier.ll_table = tally.is_mostly_right().then_some(parser);
        } else if earlier.sets(subject).is_some() {
            earlier.ll_table = Some(subject.analysis.ll_table().clone());
        }
        let as_written = |place: Place| {
            cells().find(|cell| (grid.labels[cell.row], cell.column) == place).map_or("", |cell| &cell.text)
        };
        let report = Report { subject, written: &written, key: &key, as_written: &as_written };
        Ok(Assessment { remarks, ..tally.assess(vec![report.grid(&tally)], |&place| report.finding(place)) })
    }
}

struct Report<'a> {
    subject: &'a Subject<'a>,
    written: &'a LlTable,
    key: &'a LlTable,
    as_written: &'a dyn Fn(Place) -> &'a str,
}

impl Report<'_> {
    fn cell(&self, table: &LlTable, place: Place, joint: &str) -> String {
        let entry = |entry: &LlEntry| match entry.production {
            SYNCH => "synch".to_owned(),
            Cited::NONE => (self.as_written)(place).to_owned(),
            production => self.subject.production(production),
        };
        table.cell(place.0, place.1).iter().map(entry).collect::<Vec<_>>().join(joint)
    }

    fn grid(&self, tally: &Tally<Place>) -> Block {
        let subject = self.subject;
        let mut grid = Grid::new(GridKind::Table, subject.ll_header());
        for row in subject.grammar.nonterminals() {
            grid.push(std::iter::once(subject.name(row).to_owned()).chain(
                subject.grammar.lookaheads().map(|column| self.cell(self.written, (row, column), "\n")),
            ));
            for fault in tally.faults.iter().filter(|fault| fault.detail.0 == row) {
                let Some(cell) =
                    grid.rows.last_mut().and_then(|cells| cells.get_mut(fault.detail.1.index() + 1))
                else {
                    continue;
                };
                fault.annotate(cell, subject.or_empty(self.cell(self.key, fault.detail, " / ")));
            }
        }
        Block::Grid(grid)
    }

    fn finding(&self, (row, column): Place) -> Finding {
        let subject = self.subject;
        let at = format!("M[{}, {}]", subject.name(row), subject.name(column));
        let (written, expected) = (self.written.cell(row, column), self.key.cell(row, column));
        let rule: Text = match expected.iter().find(|entry| !written.contains(entry)) {
            Some(entry) if entry.production == SYNCH => {
                say!(subject.language, "why.synch", subject.name(column), subject.name(row))
            }
            Some(entry) => subject.ll_reason(*entry),
            None => say!(subject.language, "why.ll-surplus", subject.name(column), subject.name(row)),
        };
        Finding::new(
            &at,
            subject
                .cell_message(
                    &at,
                    &self.cell(self.written, (row, column), " / "),
                    &self.cell(self.key, (row, column), " / "),
                )
                .then(rule),
        )
    }
}

impl Task for LlTableTask {
    fn form(&self, question: &Question) -> Form {
        match self {
            Self::Repaired => Form::Lines(Vec::new()),
            _ => Form::Grid { header: question.ll_header(), labels: question.nonterminal_names() },
        }
    }

    fn solve(&self, question: &Question) -> Result<Vec<Block>> {
        if *self != Self::Repaired {
            return Ok(vec![question.ll_grid(*self == Self::Synch)]);
        }
        let analysis = Analysis::new(Rewrite::Separator.solution(question)?);
        Ok(vec![Subject::new(&analysis, question.style).ll_grid(false)])
    }

    fn explain(&self, question: &Question) -> Result<Vec<Block>> {
        if *self == Self::Repaired {
            return Ok(vec![Block::Paragraph(say!(question.language, "rewrite.own-table"))]);
        }
        let reason = |entry: &LlEntry| {
            Text::from(format!("M[{}, {}]:", question.name(entry.row), question.name(entry.column)))
                .then(question.ll_reason(*entry))
        };
        let reasons = Block::bullets(question.analysis.ll_table().cells().flatten().map(reason));
        Ok([vec![question.sets_grid(true), reasons], question.verdict_blocks(Method::Ll1)?].concat())
    }

    fn work(&self, question: &Question) -> Result<usize> {
        Ok(match self {
            Self::Plain => question.analysis.ll_table().cells().count(),
            Self::Synch => self.table(question, question.analysis.sets(), None).cells().count(),
            Self::Repaired => {
                Analysis::new(Rewrite::Separator.solution(question)?).ll_table().cells().count()
            }
        })
    }

    fn mark(&self, question: &Question, answer: &[Line], earlier: &mut Earlier) -> Reading<Assessment> {
        if *self != Self::Repaired {
            return self.mark_on(question, answer, earlier);
        }
        let model = Analysis::new(Rewrite::Separator.solution(question)?);
        let own = match earlier.grammar.clone() {
            Some(Err(Unread::Line { .. })) => return Err(Unread::at(&answer[0], "own-grammar", "")),
            own => own.and_then(Reading::ok).map(Analysis::new),
        };
        // A tiny grammar of the student's own would be an easier question.
        let own = own.filter(|own| own.ll_table().cells().count() * 2 >= model.ll_table().cells().count());
        let mark =
            |analysis| self.mark_on(&Subject::new(analysis, question.style), answer, &mut Earlier::default());
        match (own.as_ref().map(mark), mark(&model)) {
            (Some(own), Ok(by_key)) if by_key.score < 1.0 => own,
            (Some(own), Err(_)) => own,
            (_, by_key) => by_key,
        }
    }
}
