//! Reads lines and grids as symbols, sets, productions, items and tables of the question's grammar.

mod action;
mod asides;
mod equations;
mod forms;
mod grammar;
mod grid;
mod item;
mod lexicon;
mod list;
mod production;
mod resolve;
mod states;
pub(super) mod words;

use crate::error::Error;
use crate::reading::Line;

pub(super) use action::Said;
pub(super) use asides::Asides;
pub(super) use equations::{SetKind, WrittenSets, read_sets};
pub(super) use forms::read_derivations;
pub(crate) use grammar::read_grammar;
pub(super) use grammar::read_rewriting;
pub(super) use grid::{Corner, GridCell, read_grid, read_rows};
pub(super) use item::{WrittenItem, read_items};
pub(super) use lexicon::{Hash, Lexicon};
pub(super) use list::{Member, read_list, read_strings, unbracket};
pub(super) use production::{Cited, split_entries};
pub(super) use states::{WrittenState, read_states};

/// Why there is no mark.
#[derive(Debug, Clone)]
pub(super) enum Unread {
    /// No entry was found, so the answer is blank unless something else was written.
    Nothing,
    /// `reason` is the end of a catalogue key that starts `unread.`, and `detail` its argument.
    Line { line: Box<Line>, reason: &'static str, detail: String },
    /// The question itself makes no sense.
    Question(Error),
}

pub(super) type Reading<T> = Result<T, Unread>;

impl Unread {
    pub fn at(line: &Line, reason: &'static str, detail: &str) -> Self {
        Self::Line { line: Box::new(line.clone()), reason, detail: detail.to_owned() }
    }
}

impl From<Error> for Unread {
    fn from(error: Error) -> Self {
        Self::Question(error)
    }
}

/// The first reading that works; failing that, the first complaint about a line.
pub(super) fn first_that_reads<T>(attempts: impl IntoIterator<Item = Reading<T>>) -> Reading<T> {
    let mut complaint = Unread::Nothing;
    for attempt in attempts {
        match attempt {
            Ok(value) => return Ok(value),
            Err(error) if matches!(complaint, Unread::Nothing) => complaint = error,
            Err(_) => {}
        }
    }
    Err(complaint)
}

/// Refuses an answer with more states or steps than any question has.
pub(super) fn check_length(count: usize, line: &Line) -> Reading<()> {
    crate::limits::ANSWER_ROWS.check(count).map_err(|error| Unread::at(line, "limit", error.cause()))
}
