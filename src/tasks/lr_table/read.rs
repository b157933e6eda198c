//! An LR table as the student wrote it, in the student's own state names.

use crate::analysis::lr::{Action, LrTable, StateId};
use crate::grammar::{ProductionId, Symbol};
use crate::reading::Line;
use crate::tasks::Subject;
use crate::tasks::read::{Cited, Corner, Reading, Said, Unread, read_grid, split_entries, words};

#[derive(Debug, Clone, Copy)]
enum Entry {
    Go(usize),
    Reduce(Cited),
    Accept,
}

pub(super) struct WrittenTable {
    /// Those of the rows, then those that are only referred to.
    pub labels: Vec<String>,
    pub row_count: usize,
    entries: Vec<(usize, Symbol, Entry)>,
    /// The text of the cells that cite productions, for showing those that the grammar does not have.
    pub texts: Vec<(usize, Symbol, String)>,
}

fn index_of(labels: &mut Vec<String>, label: &str) -> usize {
    labels.iter().position(|known| known == label).unwrap_or_else(|| {
        labels.push(label.to_owned());
        labels.len() - 1
    })
}

/// `{s3, r1}`, `s3r1` and `s3/r1 (conflict)` as plain lists.
fn undressed(text: &str) -> std::borrow::Cow<'_, str> {
    if text.len() < 4 || text.contains(['>', '→']) {
        return text.into();
    }
    let text = text.trim_end_matches("(conflict)").trim_matches(['{', '}', '[', ']', ' ', '!', '‼']);
    let starts_entry = |at: usize, c: char| {
        matches!(c, 'r' | 's' | 'R' | 'S') && text[..at].ends_with(|c: char| c.is_ascii_digit())
    };
    text.char_indices()
        .flat_map(|(at, c)| starts_entry(at, c).then_some('/').into_iter().chain([c]))
        .collect::<String>()
        .into()
}

impl WrittenTable {
    pub fn read(subject: &Subject, answer: &[Line]) -> Reading<Self> {
        let lexicon = subject.lexicon();
        let grid =
            read_grid(lexicon, answer, &Corner { row: &words::state_label, has_nonterminal_columns: true })?;
        let mut labels = Vec::new();
        let rows: Vec<usize> = grid.labels.iter().map(|label| index_of(&mut labels, label)).collect();
        let row_count = labels.len();
        let (mut entries, mut texts) = (Vec::with_capacity(grid.cells.len()), Vec::new());
        let mut filled_by = rustc_hash::FxHashMap::default();
        for cell in grid.cells.iter().filter(|cell| !words::is_empty_cell(&cell.text)) {
            let (row, unread) = (rows[cell.row], || Unread::at(cell.line, "action", &cell.text));
            if row_count < rows.len()
                && filled_by
                    .insert((row, cell.column), (cell.row, &cell.text))
                    .is_some_and(|(other, text)| other != cell.row && *text != cell.text)
            {
                return Err(Unread::at(cell.line, "twice", &labels[row]));
            }
            let is_row = |label: &str| labels[..row_count].iter().any(|known| known == label);
            let read = |text: &str| match lexicon.lr_move(text) {
                _ if !text.starts_with(|c: char| c.is_ascii_digit()) && is_row(text) => {
                    Some((Said::Goto(text.to_owned()), true))
                }
                _ if text.eq_ignore_ascii_case("a") => Some((Said::Accept, true)),
                Some(Said::Shift(Some(label)) | Said::Goto(label)) => {
                    let is_whole = is_row(&label) || !text.contains([',', '/']);
                    (is_whole && (is_row(&label) || label.starts_with(|c: char| c.is_ascii_digit())))
                        .then_some((Said::Goto(label), true))
                }
                said => said.map(|said| (said.clone(), said != Said::Apply(Some(Cited::Foreign)))),
            };
            for said in split_entries(&undressed(&cell.text), read).ok_or_else(unread)? {
                let entry = match said {
                    Said::Goto(label) => Entry::Go(index_of(&mut labels, &label)),
                    Said::Apply(Some(cited)) => Entry::Reduce(cited),
                    Said::Accept => Entry::Accept,
                    Said::Error => continue,
                    _ => return Err(unread()),
                };
                texts.extend(matches!(entry, Entry::Reduce(cited) if cited.resolve(subject.grammar, 0) == Cited::NONE || cited == Cited::Number(0)).then(|| (row, cell.column, cell.text.clone())));
                entries.push((row, cell.column, entry));
            }
            super::super::read::check_length(labels.len(), cell.line)?;
        }
        if entries.is_empty() { Err(Unread::Nothing) } else { Ok(Self { labels, row_count, entries, texts }) }
    }

    /// The state that is called 0, or else the first.
    pub fn start(&self) -> usize {
        self.labels[..self.row_count].iter().position(|label| label == "0").unwrap_or(0)
    }

    pub fn has_numbers(&self) -> bool {
        self.entries.iter().any(|(_, _, entry)| matches!(entry, Entry::Reduce(Cited::Number(_))))
    }

    /// The table if production numbers are shifted by `offset`. A state after `$` that only accepts
    /// is folded into the cell that leads to it, and its row left empty.
    pub fn resolve(&self, subject: &Subject, offset: i64) -> LrTable {
        let mut rows = vec![Vec::new(); self.labels.len()];
        for &(row, column, entry) in &self.entries {
            let action = match entry {
                Entry::Go(target) => Action::Go(StateId::at(target)),
                Entry::Reduce(cited) if cited.resolve(subject.grammar, offset) != ProductionId::AUGMENTED => {
                    Action::Reduce(cited.resolve(subject.grammar, offset))
                }
                _ => Action::Accept,
            };
            rows[row].push((column, action));
        }
        for (row, at) in
            (0..rows.len()).flat_map(|row| (0..rows[row].len()).map(move |at| (row, at))).collect::<Vec<_>>()
        {
            let Some(&(column, Action::Go(target))) = rows[row].get(at) else { continue };
            let after = &rows[target.index()];
            let is_entered_otherwise =
                || rows.iter().flatten().any(|entry| entry.0 != column && entry.1 == Action::Go(target));
            if column == subject.grammar.end()
                && after.iter().all(|(_, action)| *action == Action::Accept)
                && !is_entered_otherwise()
            {
                rows[row][at].1 = Action::Accept;
                rows[target.index()].clear();
            }
        }
        for row in &mut rows {
            row.sort_unstable();
            row.dedup();
        }
        LrTable { rows, settled: Vec::new() }
    }
}
