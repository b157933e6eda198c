//! Finds the columns of a trace, by their titles or else by what they hold, and reads its rows.

use std::borrow::Cow;

use super::stacks;
use crate::analysis::parse::{Step, Symbols};
use crate::grammar::Symbol;
use crate::reading::Line;
use crate::reading::grids::splittings;
use crate::tasks::read::{
    Asides, Hash, Lexicon, Reading, Said, Unread, check_length, first_that_reads, words,
};

/// One row. Neither the stack nor the input holds `$`.
#[derive(Debug, Clone, Default)]
pub(super) struct Row {
    pub symbols: Option<Symbols>,
    pub states: Option<Vec<String>>,
    pub input: Symbols,
    /// With its text. A blank claims nothing: the next row shows what was done.
    pub action: Option<(Said, String)>,
    /// The state that a reduction is said to lead to.
    pub goto: Option<String>,
    /// Whether both the stack and the input are blank.
    pub is_bare: bool,
}

pub(super) struct WrittenTrace {
    pub rows: Vec<Row>,
    /// Whether the top of the stack is on the left, where a `$` shows that.
    pub top_left: Option<bool>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Role {
    Stack,
    Input,
    Action,
    Ignored,
}

pub(super) struct Reader<'a> {
    pub lexicon: &'a Lexicon<'a>,
    pub top_down: bool,
    pub key: &'a [Step],
}

type Test<'a> = &'a dyn Fn(&str) -> bool;
type Cells<'a> = (&'a Line, Vec<Cow<'a, str>>);

fn role(title: &str) -> Option<Role> {
    let roles = [
        (&words::BOOKKEEPING[..words::BOOKKEEPING.len() - 4], Role::Ignored),
        (words::INPUT, Role::Input),
        (words::STACK, Role::Stack),
        (words::STATE, Role::Stack),
        (words::ACTION, Role::Action),
    ];
    let is_chinese = |stems: words::Stems| {
        stems.iter().any(|stem| !stem.is_ascii() && stem.len() % 3 == 0 && title.contains(stem))
    };
    roles
        .into_iter()
        .find(|(stems, _)| words::mentions(title, stems) || is_chinese(stems))
        .map(|(_, role)| role)
}

impl<'a> Reader<'a> {
    fn is_header(&self, cells: &[String]) -> bool {
        let roles: Vec<Role> = cells.iter().filter_map(|cell| role(&self.lexicon.clean(cell))).collect();
        let titles = || cells.iter().filter(|cell| self.lexicon.is_prose(&self.lexicon.clean(cell)));
        cells.len() > 1
            && cells.len() < 9
            && !cells.iter().any(|cell| cell.len() > 40)
            && ((roles.contains(&Role::Stack) && roles.contains(&Role::Input))
                || (titles().count() == cells.len() && cells.len() > 2))
    }

    pub fn read(&self, answer: &'a [Line]) -> Reading<WrittenTrace> {
        first_that_reads(splittings(answer, |cells| self.is_header(cells)).map(|rows| {
            let mut asides = Asides::new(self.lexicon);
            let (mut header, mut body): (Vec<Option<Role>>, Vec<Cells>) = (Vec::new(), Vec::new());
            let header_at = rows.iter().position(|row| self.is_header(&row.cells));
            for (at, row) in rows.iter().enumerate() {
                check_length(body.len(), row.line)?;
                if header_at == Some(at) || (header_at.is_some_and(|first| row.cells == rows[first].cells)) {
                    header = row.cells.iter().map(|cell| role(&self.lexicon.clean(cell))).collect();
                } else if row.cells.len() > 1
                    && header_at.is_none_or(|first| at > first)
                    && !self.is_sentence(&row.cells)
                {
                    body.extend(row.cells.iter().any(|cell| !cell.is_empty()).then(|| {
                        (row.line, row.cells.iter().map(|cell| self.lexicon.clean(cell)).collect())
                    }));
                } else if !matches!(
                    self.said(&self.lexicon.clean(&row.line.text)),
                    Some(Said::Accept | Said::Error)
                ) {
                    asides.skip(row.line, "row", "")?;
                }
            }
            if body.is_empty() { Err(Unread::Nothing) } else { self.read_rows(&header, body) }
        }))
    }

    fn is_sentence(&self, cells: &[String]) -> bool {
        cells[0].contains(' ') && cells[0].len() > 12 && self.lexicon.is_prose(&self.lexicon.clean(&cells[0]))
    }

    fn said(&self, text: &str) -> Option<Said> {
        if self.top_down { self.lexicon.ll_move(text) } else { self.lexicon.lr_move(text) }
    }

    /// Gives each untitled column the role that its cells fit.
    fn roles(&self, header: &[Option<Role>], body: &[Cells]) -> Vec<Role> {
        let width = body.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0);
        let mut roles: Vec<Option<Role>> = (0..width).map(|at| header.get(at).copied().flatten()).collect();
        let column = |at: usize| {
            body.iter().filter_map(move |(_, cells)| cells.get(at)).filter(|cell| !cell.is_empty())
        };
        let input = &self.key[0].input[..self.key[0].input.len() - 1];
        let is_part = |text: &str, fits: &dyn Fn(&[Symbol]) -> bool| {
            stacks::symbols(self.lexicon, text).is_some_and(|tokens| {
                fits(tokens.strip_suffix(&[self.lexicon.grammar.end()]).unwrap_or(&tokens))
            })
        };
        let is_move = |text: &str| {
            self.said(text).is_some()
                && stacks::symbols(self.lexicon, text).is_none()
                && stacks::states(self.lexicon, text).is_none_or(|_| text.starts_with(['r', 'R', 'a']))
        };
        let tests: [(Role, Test); 2] = [
            (Role::Action, &is_move),
            (Role::Input, &|text| is_part(text, &|tokens| input.ends_with(tokens))),
        ];
        for (role, fits) in tests.into_iter().filter(|(role, _)| !header.contains(&Some(*role))) {
            let counts = (0..width)
                .filter(|&at| roles[at].is_none())
                .map(|at| (column(at).filter(|cell| fits(cell)).count(), at));
            counts
                .max()
                .filter(|(count, _)| count * 4 >= body.len())
                .into_iter()
                .for_each(|(_, at)| roles[at] = Some(role));
        }
        let has_stack = header.contains(&Some(Role::Stack));
        let untitled = |at: usize| {
            let number = |cell: &Cow<str>| cell.trim_matches(['(', ')', '.']).parse::<usize>().ok();
            let counts_up = column(at).map(number).collect::<Option<Vec<_>>>().is_some_and(|numbers| {
                numbers.len() > 1 && numbers.windows(2).all(|pair| pair[0] < pair[1] && pair[1] < pair[0] + 4)
            });
            let is_matched = self.top_down
                && column(at)
                    .all(|cell| !cell.contains('$') && is_part(cell, &|tokens| input.starts_with(tokens)));
            if has_stack || counts_up || is_matched || column(at).next().is_none() {
                Role::Ignored
            } else {
                Role::Stack
            }
        };
        (0..width).map(|at| roles[at].unwrap_or_else(|| untitled(at))).collect()
    }

    fn read_rows(&self, header: &[Option<Role>], mut body: Vec<Cells>) -> Reading<WrittenTrace> {
        let (lexicon, end) = (self.lexicon, self.lexicon.grammar.end());
        let roles = self.roles(header, &body);
        let place = |role| roles.iter().position(|own| *own == role);
        let (Some(input_at), Some(_)) = (place(Role::Input), place(Role::Stack)) else {
            return Err(Unread::at(body[0].0, "trace-columns", ""));
        };
        body.iter_mut().for_each(|(_, cells)| cells.resize(roles.len(), Cow::default()));
        let action_of = |cells: &[Cow<str>]| {
            place(Role::Action).map(|at| cells[at].to_string()).filter(|text| {
                !text.is_empty()
                    && !text.chars().all(|c| "-—".contains(c))
                    && !words::starts(text, &["init", "start", "begin", "iniz"])
            })
        };
        // A goto on a row of its own only finishes the reduction before it.
        let goto_of = |text: &str| match text.rsplit([',', ';']).next().and_then(|last| lexicon.lr_move(last))
        {
            Some(Said::Goto(label)) if !self.top_down => Some(label),
            _ => None,
        };
        let mut gotos: Vec<Option<String>> = Vec::new();
        body.retain(|(_, cells)| {
            let text = action_of(cells).unwrap_or_default();
            let (goto, is_own_row) = (goto_of(&text), !text.contains([',', ';']));
            match gotos.last_mut().filter(|_| goto.is_some() && is_own_row) {
                Some(last) => {
                    *last = goto;
                    false
                }
                None => {
                    gotos.push(goto);
                    true
                }
            }
        });
        // Pushing the start symbol, and popping an ε that was pushed, are no steps of the parser.
        let is_ceremony = |text: &str| {
            words::strip(text, words::POP)
                .or(words::strip(text, words::MATCH))
                .and_then(|rest| lexicon.word(rest, Hash::Epsilon))
                == Some(lexicon.grammar.epsilon())
                && !text.ends_with('#')
        };
        let opens = self.top_down
            && body
                .first()
                .and_then(|(_, cells)| action_of(cells))
                .is_some_and(|text| words::starts(&text, words::PUSH) && !text.contains(['>', '→']));
        body.drain(..usize::from(opens));
        body.retain(|(_, cells)| !self.top_down || !action_of(cells).is_some_and(|text| is_ceremony(&text)));
        let mut rows = Vec::with_capacity(body.len());
        for (line, cells) in &body {
            let action = action_of(cells)
                .map(|text| {
                    self.said(&text).ok_or_else(|| Unread::at(line, "action", &text)).map(|said| (said, text))
                })
                .transpose()?;
            let mut input = stacks::symbols(lexicon, &cells[input_at])
                .ok_or_else(|| Unread::at(line, "symbol", &cells[input_at]))?;
            input.retain(|symbol| *symbol != end);
            let is_bare = cells
                .iter()
                .zip(&roles)
                .all(|(cell, role)| cell.is_empty() || !matches!(role, Role::Stack | Role::Input));
            let goto = gotos
                .get(rows.len())
                .cloned()
                .flatten()
                .filter(|_| matches!(action, Some((Said::Apply(_), _))));
            rows.push(Row { input, action, goto, is_bare, ..Row::default() });
        }
        let mut trace = WrittenTrace { rows, top_left: None };
        for at in (0..roles.len())
            .filter(|&at| roles[at] == Role::Stack && body.iter().any(|(_, cells)| !cells[at].is_empty()))
        {
            self.read_stack(
                &body.iter().map(|(line, cells)| (*line, &*cells[at])).collect::<Vec<_>>(),
                &mut trace,
            )?;
        }
        if trace.rows.first().is_none_or(|row| row.symbols.is_none() && row.states.is_none()) {
            return Err(Unread::Nothing);
        }
        self.unglue(&mut trace.rows);
        Ok(trace)
    }

    fn read_stack(&self, cells: &[(&Line, &str)], trace: &mut WrittenTrace) -> Reading<()> {
        let (lexicon, end) = (self.lexicon, self.lexicon.grammar.end());
        let texts = || cells.iter().map(|(_, text)| *text);
        let starts_empty = stacks::symbols(lexicon, stacks::without_marker(lexicon, cells[0].1))
            .is_some_and(|symbols| symbols.is_empty());
        let as_symbols = || texts().map(|text| stacks::symbols(lexicon, text)).collect::<Option<Vec<_>>>();
        let is_numbered =
            !self.top_down && !starts_empty && cells[0].1.contains(|c: char| c.is_ascii_digit());
        if let Some(stacks) = (!is_numbered).then(as_symbols).flatten() {
            let marked = |left: bool| {
                stacks
                    .iter()
                    .filter(|stack| {
                        stack.len() > 1 && (if left { stack.last() } else { stack.first() }) == Some(&end)
                    })
                    .count()
            };
            trace.top_left = (marked(true).abs_diff(marked(false)) * 3 > stacks.len())
                .then(|| marked(true) > marked(false));
            trace.rows.iter_mut().zip(stacks).for_each(|(row, stack)| {
                row.symbols = Some(stack.into_iter().filter(|symbol| *symbol != end).collect())
            });
        } else if let Some(stacks) = texts()
            .map(|text| stacks::interleaved(lexicon, text))
            .collect::<Option<Vec<_>>>()
            .filter(|stacks| !self.top_down && stacks.iter().any(|(symbols, _)| !symbols.is_empty()))
        {
            trace.rows.iter_mut().zip(stacks).for_each(|(row, (symbols, states))| {
                (row.symbols, row.states) = (Some(symbols), Some(states))
            });
        } else if let Some(stacks) = texts()
            .map(|text| stacks::states(lexicon, text))
            .collect::<Option<Vec<_>>>()
            .filter(|stacks| !self.top_down && !self.has_symbols_among(stacks))
        {
            trace.rows.iter_mut().zip(stacks).for_each(|(row, states)| row.states = Some(states));
        } else {
            let is_unread = |text: &str| {
                stacks::symbols(lexicon, text).is_none()
                    && (self.top_down || stacks::interleaved(lexicon, text).is_none())
            };
            let (line, text) = cells.iter().find(|(_, text)| is_unread(text)).unwrap_or(&cells[0]);
            return Err(Unread::at(line, "stack", text));
        }
        Ok(())
    }

    /// Whether what was read as states named by letters is rather a flawed mix of numbers and symbols.
    fn has_symbols_among(&self, stacks: &[Vec<String>]) -> bool {
        let is_number = |label: &String| label.starts_with(|c: char| c.is_ascii_digit());
        stacks.iter().flatten().any(is_number) && !stacks.iter().flatten().all(is_number)
    }

    fn unglue(&self, rows: &mut [Row]) {
        let stacks = || rows.iter().filter_map(|row| row.states.as_ref());
        let is_glued = stacks().filter(|states| states.len() == 1).count() * 2 > rows.len()
            && stacks().any(|states| states.first().is_some_and(|label| label.len() > 1));
        for at in (1..rows.len()).filter(|_| is_glued) {
            let before = rows[at - 1].states.clone().unwrap_or_default();
            let by_symbols = rows[at].symbols.as_ref().map(|symbols| symbols.len() + 1);
            let by_shift = (rows[at].input.len() < rows[at - 1].input.len()).then_some(before.len() + 1);
            let depths = by_symbols
                .into_iter()
                .chain(by_shift)
                .chain(self.key.get(at).map(|step| step.stack.symbols.len()));
            rows[at].states = rows[at].states.as_ref().map(|parts| stacks::unglue(parts, &before, depths));
        }
    }
}
