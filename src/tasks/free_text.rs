//! A question in the instructor's own words, which a person marks in the overrides file.

use super::read::{Reading, Unread};
use super::{Assessment, Earlier, Question, Task};
use crate::document::{self, Block, say};
use crate::error::Result;
use crate::reading::Line;

pub(super) struct FreeText;

impl Task for FreeText {
    fn solve(&self, question: &Question) -> Result<Vec<Block>> {
        Ok(question.given.solution.as_deref().map_or_else(
            || vec![Block::Paragraph(say!(question.language, "unread.by-hand"))],
            document::from_markdown,
        ))
    }

    fn work(&self, _: &Question) -> Result<usize> {
        Ok(1)
    }

    fn mark(&self, _: &Question, answer: &[Line], _: &mut Earlier) -> Reading<Assessment> {
        Err(answer.first().map_or(Unread::Nothing, |line| Unread::at(line, "by-hand", "")))
    }
}
