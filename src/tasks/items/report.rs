//! Shows marked item sets under the student's own names, and says why each item is or is not there.

use super::compare::{Flaw, Own};
use crate::analysis::TermSet;
use crate::analysis::lr::{Entry, Item, ItemSet};
use crate::document::{Cell, StateBox, Text, say};
use crate::tasks::Question;
use crate::tasks::mark::Finding;
use crate::tasks::tally::Tally;

pub(in crate::tasks) struct Report<'a> {
    pub question: &'a Question<'a>,
    pub titles: Vec<String>,
    pub written: &'a [Own],
    pub key: &'a [ItemSet],
    pub pairs: &'a [Option<usize>],
}

impl Report<'_> {
    /// The student's name for a state of the key.
    fn title_of(&self, state: usize) -> &str {
        self.pairs.iter().position(|pair| *pair == Some(state)).map_or("?", |own| &self.titles[own])
    }

    fn expected_target(&self, state: usize, symbol: crate::grammar::Symbol) -> &str {
        let target = self.pairs[state].and_then(|other| self.key[other].goto(symbol));
        target.map_or("∅", |target| self.title_of(target.index()))
    }

    pub fn boxes(&self, tally: &Tally<Flaw>) -> Vec<StateBox> {
        let question = self.question;
        let boxed = |(own, title): (&Own, &String)| StateBox {
            title: title.into(),
            items: question
                .entry_lines(&own.set.items)
                .into_iter()
                .chain(own.foreign.iter().map(Cell::from))
                .collect(),
            kernel: own.set.items.iter().take_while(|(item, _)| item.is_kernel()).count(),
            transitions: own
                .set
                .transitions
                .iter()
                .map(|(symbol, target)| {
                    format!("GOTO({title}, {}) = {}", question.token(*symbol), self.titles[target.index()])
                        .into()
                })
                .collect(),
            is_final: false,
        };
        let mut boxes: Vec<StateBox> = self.written.iter().zip(&self.titles).map(boxed).collect();
        for fault in &tally.faults {
            match &fault.detail {
                Flaw::Item(state, item, expected) => {
                    let items = &mut boxes[*state].items;
                    let at = self.written[*state]
                        .set
                        .items
                        .iter()
                        .position(|(own, _)| own == item)
                        .unwrap_or(items.len());
                    items.resize(items.len().max(at + 1), Cell::default());
                    let note = expected.as_ref().map_or_else(
                        || question.language.word("word.surplus").to_owned(),
                        |lookaheads| question.item(*item, lookaheads),
                    );
                    fault.annotate(&mut items[at], note);
                }
                &Flaw::Foreign(state, at) => {
                    boxes[state].items[self.written[state].set.items.len() + at].flag = fault.flag()
                }
                &Flaw::Transition(state, symbol) => {
                    let at = self.written[state]
                        .set
                        .transitions
                        .iter()
                        .position(|(own, _)| *own == symbol)
                        .unwrap_or(0);
                    fault.annotate(&mut boxes[state].transitions[at], self.expected_target(state, symbol));
                }
                &Flaw::SurplusState(state) => {
                    fault.annotate(&mut boxes[state].title, question.language.word("word.surplus"))
                }
                Flaw::MissingState(state, _) => {
                    let mut missing = StateBox {
                        items: question.entry_lines(&self.key[state.index()].items),
                        ..StateBox::default()
                    };
                    fault.annotate(&mut missing.title, question.language.word("word.missing"));
                    boxes.push(missing);
                }
            }
        }
        boxes.retain(|state| !state.items.is_empty());
        boxes
    }

    pub fn finding(&self, flaw: &Flaw) -> Finding {
        let (question, language) = (self.question, self.question.language);
        let (at, message) = match flaw {
            Flaw::Item(state, item, expected) => {
                let (title, written) = (&self.titles[*state], self.written[*state].set.lookaheads(*item));
                let message = match (written, expected) {
                    (Some(written), Some(expected)) => say!(
                        language,
                        "item.lookaheads",
                        title,
                        question.item(*item, &TermSet::default()),
                        question.set(written),
                        question.set(expected)
                    ),
                    (Some(written), None) => {
                        say!(language, "set.surplus", title, question.item(*item, written))
                    }
                    (None, _) => say!(
                        language,
                        "set.lacks",
                        title,
                        question.item(*item, expected.as_ref().unwrap_or(&TermSet::default()))
                    ),
                };
                let items = self.pairs[*state].map_or(&[][..], |other| &self.key[other].items);
                (title.clone(), message.then(self.rule(items, *item, written.is_some(), expected.is_some())))
            }
            &Flaw::Foreign(state, at) => (
                self.titles[state].clone(),
                say!(language, "tree.no-production", self.written[state].foreign[at]),
            ),
            &Flaw::Transition(state, symbol) => {
                let at = format!("GOTO({}, {})", self.titles[state], question.name(symbol));
                let message = say!(
                    language,
                    "item.transition",
                    at,
                    self.expected_target(state, symbol),
                    question.name(symbol)
                );
                (at, message)
            }
            &Flaw::SurplusState(state) => {
                (self.titles[state].clone(), say!(language, "state.surplus", self.titles[state]))
            }
            Flaw::MissingState(state, path) => {
                let kernel: Vec<String> = self.key[state.index()]
                    .kernel()
                    .map(|(item, lookaheads)| question.item(*item, lookaheads))
                    .collect();
                (
                    say!(language, "at.state", "?").to_string(),
                    say!(language, "state.missing", question.spell(path), kernel.join(" ; ")),
                )
            }
        };
        Finding::new(at, message)
    }

    fn rule(&self, items: &[Entry], item: Item, is_written: bool, is_expected: bool) -> Text {
        let (question, language) = (self.question, self.question.language);
        let head = question.grammar.head(item.production);
        let openers: Vec<String> = items
            .iter()
            .filter(|(own, _)| own.next(question.grammar) == Some(head))
            .map(|(own, lookaheads)| question.item(*own, lookaheads))
            .collect();
        match (item.is_kernel(), is_written, is_expected) {
            (true, true, true) => say!(language, "why.kernel-lookaheads"),
            (true, ..) => say!(language, "why.kernel"),
            (false, true, true) => {
                say!(language, "why.closure-lookaheads", openers.join(" ; "), question.name(head))
            }
            (false, _, true) => {
                say!(language, "why.closure", openers.first().map_or("", String::as_str), question.name(head))
            }
            (false, ..) if openers.is_empty() => say!(language, "why.no-closure", question.name(head)),
            (false, ..) => say!(language, "why.not-kernel"),
        }
    }
}
