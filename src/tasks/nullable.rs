//! Which nonterminals derive the empty string.

use super::members::{Wording, compare};
use super::read::{Reading, SetKind, Unread, read_sets, words};
use super::show::Reasons;
use super::subject::braced;
use super::{Assessment, Earlier, Question, Task};
use crate::analysis::misconception::SetError;
use crate::analysis::sets::first_sets;
use crate::document::{Block, Form};
use crate::error::Result;
use crate::reading::Line;

pub(super) struct Nullable;

/// Turns a row of nonterminals above a row of verdicts into a line for each, and a sentence such as
/// `A and B are nullable` into a list.
fn with_labelled_rows(question: &Question, answer: &[Line]) -> Vec<Line> {
    let lexicon = question.lexicon();
    let cells = |line: &Line| {
        lexicon
            .clean_line(line, " ")
            .split([' ', '\t', ',', ';', '|'])
            .filter(|cell| !cell.is_empty())
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    let (mut lines, mut rest) = (Vec::new(), answer);
    while let Some((line, after)) = rest.split_first() {
        let (names, verdicts) = (cells(line), after.first().map(cells).unwrap_or_default());
        let is_table = names.len() == verdicts.len()
            && names.iter().all(|name| lexicon.nonterminal(name).is_some())
            && verdicts.iter().all(|cell| words::yes_or_no(cell).is_some());
        let listed = [" are nullable", " is nullable", " is nullable too"]
            .iter()
            .find_map(|end| line.text.trim_end_matches('.').strip_suffix(end));
        match listed.filter(|list| !lexicon.is_prose(&list.replace(" and ", " "))) {
            _ if is_table => lines.extend(
                names
                    .iter()
                    .zip(verdicts)
                    .map(|(name, verdict)| Line::text(line.number, format!("{name}: {verdict}"))),
            ),
            Some(list) => lines.push(Line::text(line.number, format!("nullable: {list}"))),
            None => lines.push(line.clone()),
        }
        rest = &after[usize::from(is_table).min(after.len())..];
    }
    lines
}

impl Task for Nullable {
    fn form(&self, question: &Question) -> Form {
        Form::Lines(vec![format!("{} = ", question.language.word("title.nullable"))])
    }

    fn solve(&self, question: &Question) -> Result<Vec<Block>> {
        let nullable = question.grammar.nullable();
        let names = question
            .grammar
            .nonterminals()
            .filter(|symbol| nullable[symbol.index()])
            .map(|symbol| question.name(symbol));
        Ok(vec![Block::lines([format!("{} = {}", question.language.word("title.nullable"), braced(names))])])
    }

    fn explain(&self, question: &Question) -> Result<Vec<Block>> {
        let reasons = Reasons::new(question, SetKind::First);
        Ok(vec![Block::bullets(
            question.grammar.nonterminals().map(|owner| reasons.of(owner, Some(question.grammar.epsilon()))),
        )])
    }

    fn work(&self, question: &Question) -> Result<usize> {
        Ok(question.grammar.nonterminals().len())
    }

    fn mark(&self, question: &Question, answer: &[Line], earlier: &mut Earlier) -> Reading<Assessment> {
        let answer = with_labelled_rows(question, answer);
        let (grammar, sets) = (question.grammar, read_sets(question.lexicon(), &answer, SetKind::Nullable)?);
        let written = [sets.nullable.clone().ok_or(Unread::Nothing)?];
        let mut nullable = grammar.nullable();
        let mut tally = compare(&written, [grammar.nonterminals().filter(|symbol| nullable[symbol.index()])]);
        for fault in tally.faults.iter().filter(|fault| fault.detail.is_missing) {
            sets.asides.check_silent_on(grammar.name(fault.detail.member))?;
        }
        if tally.is_premise() {
            grammar.nonterminals().for_each(|symbol| nullable[symbol.index()] = written[0].contains(&symbol));
            earlier.nullable = Some(nullable);
        }
        let under = |error| {
            let first = first_sets(grammar, Some(error), None);
            compare(
                &written,
                [grammar.nonterminals().filter(|symbol| first[symbol.index()].contains(grammar.epsilon()))],
            )
        };
        tally.diagnose(
            [SetError::FirstEpsilonLeaks, SetError::FirstPasses(1)]
                .map(|error| (error.cause(), under(error))),
        );
        let reasons = Reasons::new(question, SetKind::First);
        let wording = Wording {
            language: question.language,
            title: &|_| question.language.word("title.nullable").to_owned(),
            member: &|&symbol| question.member(symbol).into_owned(),
            rule: &|difference| reasons.of(difference.member, Some(grammar.epsilon())),
        };
        Ok(wording.assess(&written, &tally))
    }
}
