//! Finds the cells of a table whose columns are symbols, and the rows of one whose columns are fixed.

use std::borrow::Cow;

use super::{Asides, Hash, Lexicon, Reading, Unread, first_that_reads, words};
use crate::grammar::Symbol;
use crate::reading::grids::{Row, splittings};
use crate::reading::{Line, markup};

/// How a kind of table labels its rows and columns.
pub(in crate::tasks) struct Corner<'a, L> {
    pub row: &'a dyn Fn(&str) -> Option<L>,
    pub has_nonterminal_columns: bool,
}

#[derive(Debug, Clone)]
pub(in crate::tasks) struct GridCell<'a> {
    /// An index into the labels.
    pub row: usize,
    pub column: Symbol,
    pub text: String,
    pub line: &'a Line,
}

pub(in crate::tasks) struct WrittenGrid<'a, L> {
    /// One for each row written; a table in two parts has each label twice.
    pub labels: Vec<L>,
    /// Those that are not empty.
    pub cells: Vec<GridCell<'a>>,
    pub asides: Asides<'a>,
}

struct Header {
    label_column: usize,
    columns: Vec<Option<Symbol>>,
}

pub(in crate::tasks) fn read_grid<'a, L: PartialEq>(
    lexicon: &'a Lexicon<'a>,
    lines: &'a [Line],
    corner: &Corner<L>,
) -> Reading<WrittenGrid<'a, L>> {
    let is_header = |cells: &[String]| {
        corner.header(lexicon, cells, true).is_some_and(|header| header.columns.len() == cells.len())
    };
    let upright = splittings(lines, is_header).map(|rows| corner.read(lexicon, &rows));
    let on_its_side = splittings(lines, |cells| {
        cells.len() > 2
            && cells[1..].iter().all(|cell| (corner.row)(cell).is_some())
            && (corner.row)(&cells[0]).is_none()
    });
    let as_lines = std::iter::once_with(|| {
        corner
            .read(lexicon, &lines.iter().map(|line| Row { line, cells: Cow::default() }).collect::<Vec<_>>())
    });
    first_that_reads(
        upright.chain(as_lines).chain(on_its_side.map(|rows| corner.read(lexicon, &transpose(&rows)))),
    )
}

fn transpose<'a>(rows: &[Row<'a>]) -> Vec<Row<'a>> {
    let (table, others): (Vec<&Row>, Vec<&Row>) = rows.iter().partition(|row| {
        row.cells.iter().skip(1).any(|cell| !cell.is_empty())
            || (row.cells.len() > 1 && row.cells[0].len() < 4)
    });
    let width = table.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let column = |at: usize| Row {
        line: table[0].line,
        cells: table.iter().map(|row| row.cells.get(at).cloned().unwrap_or_default()).collect(),
    };
    (0..width)
        .map(column)
        .chain(others.into_iter().map(|row| Row { line: row.line, cells: Cow::default() }))
        .collect()
}

impl<L: PartialEq> Corner<'_, L> {
    fn column(&self, lexicon: &Lexicon, cell: &str) -> Option<Symbol> {
        let text = lexicon.clean(cell);
        let symbol = lexicon.word(&text, Hash::End).or_else(|| lexicon.loosely(&text))?;
        (self.has_nonterminal_columns || !lexicon.grammar.is_nonterminal(symbol)).then_some(symbol)
    }

    /// Reads a row as a header. Below the first one, a row must be unmistakable to count as another.
    fn header(&self, lexicon: &Lexicon, cells: &[String], is_first: bool) -> Option<Header> {
        let is_labelled = || {
            cells
                .iter()
                .find(|cell| !cell.is_empty())
                .is_some_and(|cell| (self.row)(&lexicon.clean(cell)).is_some() && !cells[0].is_empty())
        };
        if cells.len() < 2 || (!is_first && is_labelled()) {
            return None;
        }
        let mut columns: Vec<Option<Symbol>> = cells.iter().map(|cell| self.column(lexicon, cell)).collect();
        // A corner such as `S` or `#` is a title; a terminal there means that the corner was left out.
        if columns[0].is_some_and(|symbol| {
            symbol <= lexicon.grammar.end() && cells[0] != "#" && !columns[1..].contains(&columns[0])
        }) {
            columns.insert(0, None);
        }
        columns[0] = None;
        let first = columns.iter().position(Option::is_some)?;
        let known: Vec<Symbol> = columns.iter().flatten().copied().collect();
        let titled = cells.iter().skip(first).filter(|cell| !cell.is_empty()).count();
        let is_distinct = known.iter().enumerate().all(|(at, symbol)| !known[..at].contains(symbol));
        let has_nonterminal = known.iter().any(|&symbol| lexicon.grammar.is_nonterminal(symbol));
        let is_full = known.len() > 1 && known.len() + first == columns.len();
        let is_likely = known.len() * 2 > titled
            && (known.len() > 1 || has_nonterminal || lexicon.grammar.terminals().len() < 2);
        let label_column = cells[..first].iter().position(|cell| !cell.is_empty()).unwrap_or(first - 1);
        (is_distinct && is_likely && (is_first || has_nonterminal || is_full))
            .then_some(Header { label_column, columns })
    }

    fn read<'a>(&self, lexicon: &'a Lexicon<'a>, rows: &[Row<'a>]) -> Reading<WrittenGrid<'a, L>> {
        let mut grid = WrittenGrid { labels: Vec::new(), cells: Vec::new(), asides: Asides::new(lexicon) };
        let mut header: Option<Header> = None;
        let mut stray = Ok(());
        for row in rows {
            super::check_length(grid.labels.len(), row.line)?;
            if row.line.text.contains('[') && self.read_equation(lexicon, row.line, &mut grid) {
                continue;
            }
            if let Some(found) = self.header(lexicon, &row.cells, header.is_none()) {
                header = Some(found);
                continue;
            }
            let label = header
                .as_ref()
                .and_then(|header| row.cells.get(header.label_column))
                .map(|cell| lexicon.clean(cell));
            let is_title = || lexicon.is_prose(&row.cells.join(" "));
            match (&header, label.as_deref().map(|text| (text, (self.row)(text)))) {
                (Some(header), Some((_, Some(label)))) => {
                    grid.labels.push(label);
                    self.read_cells(lexicon, header, row, &mut grid)?;
                }
                // A conflict may run on into a row without a label.
                (Some(header), Some(("", _))) if !grid.labels.is_empty() && !is_title() => {
                    self.read_cells(lexicon, header, row, &mut grid)?
                }
                _ if row.cells.iter().all(String::is_empty) && !row.cells.is_empty() => {}
                _ if (self.row)(&lexicon.clean(&row.line.text)).is_some() => {}
                _ if stray.is_ok() && header.is_some() && row.cells.len() > 1 => {
                    stray = grid.asides.skip_prose(row.line, "row", "")
                }
                _ if stray.is_ok() => stray = grid.asides.skip(row.line, "row", ""),
                _ => {}
            }
        }
        if header.is_none() && grid.cells.is_empty() {
            return Err(Unread::Nothing);
        }
        stray.map(|()| grid)
    }

    fn read_cells<'a>(
        &self,
        lexicon: &Lexicon,
        header: &Header,
        row: &Row<'a>,
        grid: &mut WrittenGrid<'a, L>,
    ) -> Reading<()> {
        for (at, cell) in
            row.cells.iter().enumerate().filter(|(at, cell)| *at != header.label_column && !cell.is_empty())
        {
            let text = lexicon.clean(cell);
            match header.columns.get(at).copied().flatten() {
                _ if text.is_empty() => {}
                Some(column) => grid.cells.push(GridCell {
                    row: grid.labels.len() - 1,
                    column,
                    text: text.into_owned(),
                    line: row.line,
                }),
                // The label may be repeated between ACTION and GOTO.
                None if words::is_empty_cell(&text)
                    || (at < header.columns.len()
                        && (self.row)(&text).as_ref() == grid.labels.last()
                        && cell == &row.cells[header.label_column]) => {}
                None => return Err(Unread::at(row.line, "column", &text)),
            }
        }
        Ok(())
    }

    /// `M[A, a] = A → α` or `ACTION[0, a] = s2`, perhaps with several cells chained.
    fn read_equation<'a>(&self, lexicon: &Lexicon, line: &'a Line, grid: &mut WrittenGrid<'a, L>) -> bool {
        let text = lexicon.clean_line(line, " ");
        let mut rest = markup::strip_bullet(&text);
        let mut places = Vec::new();
        while let Some((place, after)) = self.cell_name(lexicon, rest) {
            places.push(place);
            rest = after;
        }
        let found = !places.is_empty();
        for (label, column) in places {
            if grid.labels.last() != Some(&label) {
                grid.labels.push(label);
            }
            grid.cells.extend((!rest.is_empty()).then(|| GridCell {
                row: grid.labels.len() - 1,
                column,
                text: rest.to_owned(),
                line,
            }));
        }
        found
    }

    fn cell_name<'t>(&self, lexicon: &Lexicon, text: &'t str) -> Option<((L, Symbol), &'t str)> {
        let (_, inner) =
            text.split_once('[').filter(|(name, _)| name.trim_end().chars().all(char::is_alphabetic))?;
        let (label, inner) = inner.split_once(',').or_else(|| inner.split_once("]["))?;
        inner.match_indices(']').take(3).find_map(|(end, _)| {
            let value = inner[end + 1..].trim_start().strip_prefix(['=', ':'])?;
            Some((((self.row)(label.trim())?, self.column(lexicon, inner[..end].trim())?), value.trim()))
        })
    }
}

/// The rows of a table with the columns of `header`, each read by `read` from its cleaned cells.
pub(in crate::tasks) fn read_rows<'a, T>(
    lexicon: &'a Lexicon<'a>,
    lines: &'a [Line],
    header: &[String],
    read: impl Fn(&[String]) -> Option<T>,
) -> Reading<Vec<T>> {
    let is_header = |cells: &[String]| {
        cells.len() > 1
            && cells
                .iter()
                .zip(header)
                .take(2)
                .all(|(cell, title)| lexicon.clean(cell).eq_ignore_ascii_case(title))
    };
    first_that_reads(splittings(lines, is_header).map(|rows| {
        let mut asides = Asides::new(lexicon);
        let mut found = Vec::new();
        for row in rows.iter().filter(|row| {
            !is_header(&row.cells) && (row.cells.is_empty() || row.cells.iter().any(|cell| !cell.is_empty()))
        }) {
            super::check_length(found.len(), row.line)?;
            let mut cells: Vec<String> =
                row.cells.iter().map(|cell| lexicon.clean(cell).into_owned()).collect();
            cells.resize(cells.len().max(header.len()), String::new());
            match read(&cells) {
                Some(value) => found.push(value),
                None if found.is_empty() || row.cells.len() < 2 => asides.skip_prose(row.line, "row", "")?,
                None => return Err(Unread::at(row.line, "row", "")),
            }
        }
        if found.is_empty() { Err(Unread::Nothing) } else { Ok(found) }
    }))
}
