//! Which LR(1) states merge. The question shows them numbered, so that the answer can name them.

use super::members::{Wording, compare};
use super::read::words::{self, numbers};
use super::read::{Asides, Reading, Unread};
use super::{Assessment, Earlier, Question, Task};
use crate::analysis::Method;
use crate::document::{Block, say};
use crate::error::Result;
use crate::limits;
use crate::reading::{Line, markup};

pub(super) struct Merges;

impl Merges {
    fn groups(question: &Question) -> Result<Vec<Vec<usize>>> {
        limits::QUESTION_STATES.check(question.analysis.automaton(Method::Lr1)?.states.len())?;
        Ok(question
            .merges()?
            .into_iter()
            .map(|(_, group)| group.into_iter().map(|state| state.index()).collect())
            .collect())
    }

    fn line(group: &[usize]) -> String {
        group.iter().map(|state| format!("I{state}")).collect::<Vec<_>>().join(", ")
    }
}

impl Task for Merges {
    fn exhibit(&self, question: &Question) -> Result<Vec<Block>> {
        Ok(vec![question.states(Method::Lr1, false)?])
    }

    fn solve(&self, question: &Question) -> Result<Vec<Block>> {
        let lines: Vec<String> = Self::groups(question)?.iter().map(|group| Self::line(group)).collect();
        Ok(vec![if lines.is_empty() {
            Block::lines([question.language.word("word.none")])
        } else {
            Block::lines(lines)
        }])
    }

    fn explain(&self, question: &Question) -> Result<Vec<Block>> {
        Ok([question.merge_blocks()?, question.verdict_blocks(Method::Lalr1)?].concat())
    }

    fn work(&self, question: &Question) -> Result<usize> {
        Ok(Self::groups(question)?.iter().map(Vec::len).sum::<usize>().max(1))
    }

    fn mark(&self, question: &Question, answer: &[Line], _: &mut Earlier) -> Reading<Assessment> {
        let mut asides = Asides::new(question.lexicon());
        let (mut written, mut is_answered) = (Vec::new(), false);
        for line in answer {
            let text = question.lexicon().clean_line(line, " ");
            for part in markup::strip_bullet(&text).split_inclusive([';', '}']) {
                // `I36 = I3 + I6` also names the merged state.
                let sides: Option<Vec<Vec<usize>>> =
                    part.replace("->", "=").split(['=', ':', '→']).map(numbers).collect();
                match sides.and_then(|sides| sides.into_iter().max_by_key(Vec::len)) {
                    Some(mut group) => {
                        group.sort_unstable();
                        group.dedup();
                        written.extend((group.len() > 1).then_some(group));
                    }
                    None if words::is_none(part) => {}
                    None if part.contains(|c: char| c.is_ascii_digit()) && !part.contains("(1)") => {
                        return Err(Unread::at(line, "row", part));
                    }
                    None => {
                        asides.skip_prose(line, "row", part)?;
                        continue;
                    }
                }
                is_answered = true;
            }
        }
        let written = [is_answered.then_some(written).ok_or(Unread::Nothing)?];
        let wording = Wording {
            language: question.language,
            title: &|_| question.language.word("title.merges").to_owned(),
            member: &|group: &Vec<usize>| format!("({})", Self::line(group)),
            rule: &|_| say!(question.language, "why.merge"),
        };
        Ok(wording.assess(&written, &compare(&written, [Self::groups(question)?])))
    }
}
