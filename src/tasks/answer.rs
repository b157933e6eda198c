//! What all tasks do around marking: telling a blank answer from an unreadable one, and saying why.

use super::read::{Cited, Unread};
use super::{Assessment, Earlier, Question};
use crate::document::{Form, Text, say};
use crate::error::Result;
use crate::grammar::notation::spelling::strip_label;
use crate::reading::{Line, PICTURE};

impl Question<'_> {
    /// Marks a file that holds this one answer and no heading.
    pub fn mark_file(&self, name: &str, bytes: &[u8]) -> Result<Assessment> {
        self.kind.check(self.given)?;
        // A rewriting can be marked though no solution is known.
        if !self.kind.takes.contains(&"solution") {
            self.work()?;
        }
        match crate::reading::read(name, bytes) {
            Ok(lines) => self.mark(&lines, &mut Earlier::default()),
            Err(error) => {
                let line = error.line().unwrap_or(1);
                Ok(Assessment::unreadable(
                    &[],
                    (
                        say!(self.language, "at.line", line).to_string(),
                        say!(self.language, "unread.file", line, error.cause()),
                    ),
                ))
            }
        }
    }

    /// Marks an answer. An error is the question's fault, never the answer's.
    pub fn mark(&self, answer: &[Line], earlier: &mut Earlier) -> Result<Assessment> {
        if answer.iter().all(|line| line.text.trim_matches(['-', '?', ' ', '.']).is_empty())
            && (answer.is_empty() || self.grammar.symbol(answer[0].text.trim()).is_none())
        {
            return Ok(Assessment::blank());
        }
        earlier.start_question();
        let (pictures, text): (Vec<&Line>, Vec<&Line>) =
            answer.iter().partition(|line| line.text.contains(PICTURE));
        let outcome = match pictures.first() {
            None => self.kind.task.mark(self, answer, earlier),
            // A picture beside a complete answer is an illustration; otherwise it may be the rest of it.
            Some(picture) => {
                match self.kind.task.mark(self, &text.into_iter().cloned().collect::<Vec<_>>(), earlier) {
                    Ok(assessment) if assessment.findings.is_empty() => Ok(assessment),
                    _ => Err(Unread::at(picture, "picture", "")),
                }
            }
        };
        match outcome {
            Ok(assessment) => Ok(match self.renumbering(answer).filter(|_| assessment.score < 1.0) {
                Some(line) => Assessment::unreadable(answer, self.why_unread(line, "numbering", "")),
                None => assessment,
            }),
            Err(Unread::Question(error)) => Err(error),
            Err(Unread::Nothing) => Ok(match self.first_addition(answer) {
                None => Assessment::blank(),
                Some(line) => Assessment::unreadable(answer, self.why_unread(line, "no-answer", "")),
            }),
            Err(Unread::Line { line, reason, detail }) => {
                Ok(Assessment::unreadable(answer, self.why_unread(&line, reason, &detail)))
            }
        }
    }

    /// The line at which a list of numbered productions leaves the sheet's order, in an answer that may cite them.
    fn renumbering<'l>(&self, answer: &'l [Line]) -> Option<&'l Line> {
        let shift = |line: &'l Line| {
            let (Some(label), rule) = strip_label(line.text.trim()) else { return None };
            let Cited::Known(id) = self.lexicon().cited(&self.lexicon().clean(rule))? else { return None };
            Some((label.parse::<i64>().ok()? - i64::from(id.0), line))
        };
        let mut shifts = answer
            .iter()
            .filter(|line| {
                self.kind.hint.ends_with("-table")
                    || (self.kind.hint.ends_with("-trace") && !line.text.contains('$'))
            })
            .filter_map(shift);
        let (first, _) = shifts.next()?;
        shifts.find(|(other, _)| *other != first).map(|(_, line)| line)
    }

    fn why_unread(&self, line: &Line, reason: &str, detail: &str) -> (String, Text) {
        let short = |text: &str| {
            text.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(120).collect::<String>()
        };
        let place = say!(self.language, "at.line", line.number).to_string();
        let why = say!(self.language, &format!("unread.{reason}"), short(detail));
        (
            place,
            if reason == "by-hand" {
                why
            } else {
                say!(self.language, "unread.line", line.number, short(&line.text)).then(why)
            },
        )
    }

    /// The first line that holds more than the empty form did.
    fn first_addition<'l>(&self, answer: &'l [Line]) -> Option<&'l Line> {
        let printed = match self.form() {
            Form::Lines(lines) => lines.join(" "),
            Form::Grid { header, labels } => [header, labels].concat().join(" "),
        };
        let words = |text: &'_ str| -> Vec<String> {
            text.split(|c: char| c.is_whitespace() || "|,;\\\"".contains(c)).map(str::to_lowercase).collect()
        };
        let printed = words(&printed);
        let is_row_number = |line: &Line, word: &str| {
            line.cells.first().is_some_and(|label| label == word) && word.parse::<u32>().is_ok()
        };
        answer.iter().find(|line| {
            words(&line.text)
                .iter()
                .any(|word| !word.is_empty() && !printed.contains(word) && !is_row_number(line, word))
        })
    }
}
