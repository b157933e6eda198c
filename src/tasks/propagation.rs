//! How LALR(1) lookaheads arise and propagate. The question lists the kernel items, numbered.

use super::members::{Difference, Wording, compare};
use super::read::{Hash, Member, Reading, Unread, read_list, read_rows, unbracket, words};
use super::tally::Tally;
use super::{Assessment, Earlier, Question, Task};
use crate::analysis::lr::Propagation;
use crate::analysis::{Method, TermSet};
use crate::document::{Block, Form, Grid, GridKind, Text, say};
use crate::error::Result;
use crate::grammar::Symbol;
use crate::limits;
use crate::reading::Line;

/// A member of a cell: a lookahead, or the number of a kernel item.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Part {
    Lookahead(Symbol),
    Item(usize),
}

/// A table with a row for each kernel item, in the order of the question's list.
struct ByItem<'a> {
    question: &'a Question<'a>,
    propagation: Propagation,
    /// Of the columns after the item's number.
    titles: Vec<String>,
}

impl<'a> ByItem<'a> {
    fn new(question: &'a Question<'a>, titles: Vec<String>) -> Result<Self> {
        limits::QUESTION_STATES.check(question.analysis.automaton(Method::Lr0)?.states.len())?;
        let propagation = question.propagation()?;
        Ok(Self { question, titles, propagation })
    }

    fn header(&self) -> Vec<String> {
        std::iter::once("#".to_owned()).chain(self.titles.iter().cloned()).collect()
    }

    fn form(&self) -> Form {
        Form::Grid {
            header: self.header(),
            labels: (1..=self.propagation.items.len()).map(|number| number.to_string()).collect(),
        }
    }

    fn exhibit(&self) -> Vec<Block> {
        vec![Block::lines(
            self.propagation
                .items
                .iter()
                .zip(1..)
                .map(|(kernel, number)| format!("{number:>2}.  {}", self.question.kernel_item(*kernel))),
        )]
    }

    fn name(&self, part: &Part) -> String {
        match part {
            Part::Lookahead(symbol) => self.question.bare_set(&TermSet::of(*symbol)),
            Part::Item(number) => number.to_string(),
        }
    }

    /// `cells` go row by row.
    fn grid(&self, cells: &[Vec<Part>]) -> Grid {
        let mut grid = Grid::new(GridKind::Table, self.header());
        for (row, number) in cells.chunks(self.titles.len()).zip(1..) {
            grid.push(std::iter::once(format!("{number}")).chain(
                row.iter().map(|cell| cell.iter().map(|part| self.name(part)).collect::<Vec<_>>().join(", ")),
            ));
        }
        grid
    }

    /// `lists_items` says whether the last column holds item numbers.
    fn read(&self, answer: &[Line], lists_items: bool) -> Reading<Vec<Vec<Part>>> {
        let (lexicon, width) = (self.question.lexicon(), self.titles.len());
        let cell = |(column, text): (usize, &String)| match text.as_str() {
            text if text.is_empty() || text == "-" || words::is_none(text) => Some(Vec::new()),
            text if lists_items && column + 1 == width => {
                Some(words::numbers(text)?.into_iter().map(Part::Item).collect())
            }
            text => read_list(lexicon, unbracket(lexicon, text)?.0, ",/;", Hash::End, false)
                .ok()?
                .iter()
                .map(|member| Member::symbol(member).map(Part::Lookahead))
                .collect(),
        };
        let row = |cells: &[String]| {
            let number = cells[0]
                .trim_end_matches('.')
                .parse::<usize>()
                .ok()
                .filter(|number| (1..=self.propagation.items.len()).contains(number))?;
            let fits = cells[1 + width..].iter().all(String::is_empty);
            Some((
                number,
                cells[1..=width]
                    .iter()
                    .enumerate()
                    .map(cell)
                    .collect::<Option<Vec<Vec<Part>>>>()
                    .filter(|_| fits)?,
            ))
        };
        let mut written = vec![Vec::new(); self.propagation.items.len() * width];
        for (number, cells) in read_rows(lexicon, answer, &self.header(), row)? {
            written[(number - 1) * width..]
                .iter_mut()
                .zip(cells)
                .for_each(|(cell, parts)| cell.extend(parts));
        }
        if written.iter().all(Vec::is_empty) { Err(Unread::Nothing) } else { Ok(written) }
    }

    fn assess(
        &self,
        written: &[Vec<Part>],
        tally: &Tally<Difference<Part>>,
        rule: &dyn Fn(&Difference<Part>) -> Text,
    ) -> Assessment {
        let width = self.titles.len();
        let wording = Wording {
            language: self.question.language,
            title: &|set| format!("#{} ({})", set / width + 1, self.titles[set % width]),
            member: &|part| self.name(part),
            rule,
        };
        let mut grid = self.grid(written);
        for fault in &tally.faults {
            fault.annotate(
                &mut grid.rows[fault.detail.set / width][fault.detail.set % width + 1],
                wording.note(&fault.detail),
            );
        }
        tally.assess(vec![Block::Grid(grid)], |difference| wording.finding(difference))
    }
}

fn lookaheads(set: &TermSet) -> Vec<Part> {
    set.iter().map(Part::Lookahead).collect()
}

#[derive(PartialEq)]
pub(super) enum Lookaheads {
    /// Those that arise spontaneously, and where each item's propagate to.
    Spontaneous,
    /// At the start, after one pass, and in the end. More columns would tell how many passes it takes.
    Passes,
}

impl Lookaheads {
    fn table<'a>(&self, question: &'a Question<'a>) -> Result<(ByItem<'a>, Vec<Vec<Part>>)> {
        let word = |key| question.language.word(key).to_owned();
        let table = ByItem::new(
            question,
            match self {
                Self::Spontaneous => vec![question.pass_title(0), word("title.propagates")],
                Self::Passes => vec![question.pass_title(0), question.pass_title(1), word("title.final")],
            },
        )?;
        let Propagation { items, edges, passes } = &table.propagation;
        let row = |at: usize| match self {
            Self::Spontaneous => vec![
                lookaheads(&passes[0][at]),
                edges.iter().filter(|(from, _)| *from == at).map(|(_, to)| Part::Item(to + 1)).collect(),
            ],
            Self::Passes => {
                [0, 1, usize::MAX].map(|pass| lookaheads(&passes[pass.min(passes.len() - 1)][at])).to_vec()
            }
        };
        let cells = (0..items.len()).flat_map(row).collect();
        Ok((table, cells))
    }
}

impl Task for Lookaheads {
    fn form(&self, question: &Question) -> Form {
        self.table(question).map_or(Form::Lines(Vec::new()), |(table, _)| table.form())
    }

    fn exhibit(&self, question: &Question) -> Result<Vec<Block>> {
        Ok(self.table(question)?.0.exhibit())
    }

    fn solve(&self, question: &Question) -> Result<Vec<Block>> {
        self.table(question).map(|(table, cells)| vec![Block::Grid(table.grid(&cells))])
    }

    fn explain(&self, question: &Question) -> Result<Vec<Block>> {
        Ok(vec![question.propagation_grid()?])
    }

    fn work(&self, question: &Question) -> Result<usize> {
        Ok(self.table(question)?.1.iter().map(Vec::len).sum())
    }

    fn mark(&self, question: &Question, answer: &[Line], _: &mut Earlier) -> Reading<Assessment> {
        let (table, mut expected) = self.table(question)?;
        let written = table.read(answer, *self == Self::Spontaneous)?;
        // A pass may use what it has just added, so it is right anywhere up to the final value.
        for middle in (1..expected.len()).step_by(3).filter(|_| *self == Self::Passes) {
            let early: Vec<Part> = written[middle]
                .iter()
                .filter(|part| expected[middle + 1].contains(part) && !expected[middle].contains(part))
                .cloned()
                .collect();
            expected[middle].extend(early);
        }
        let rule = |difference: &Difference<Part>| {
            say!(
                question.language,
                if difference.set.is_multiple_of(table.titles.len()) {
                    "why.spontaneous"
                } else {
                    "why.propagates"
                }
            )
        };
        Ok(table.assess(&written, &compare(&written, expected), &rule))
    }
}
