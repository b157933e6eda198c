//! Widths of cells and tables, for the formats that cannot scroll.

use unicode_width::UnicodeWidthStr;

use crate::document::{Cell, Flag, Grid, GridKind, Node};

/// Characters across a page in the smallest type that is still easy to read, and what a column's rules take.
pub(super) const PAGE_WIDTH: usize = 108;
const PADDING: usize = 2;

impl Cell {
    /// The text with its sign, then any note on a line of its own.
    pub(super) fn plain(&self) -> String {
        let sign = if self.flag == Flag::None { "" } else { " " };
        let note = self.note.as_ref().map(|note| format!("\n({note})")).unwrap_or_default();
        format!("{}{sign}{}{note}", self.text, self.flag.sign())
            .trim_start_matches(if self.text.is_empty() { " " } else { "\n" })
            .to_owned()
    }
}

pub(super) fn width(text: &str) -> usize {
    text.lines().map(UnicodeWidthStr::width).max().unwrap_or(0)
}

impl Grid {
    /// For each column, the most that `measure` gives for its title or any of its cells.
    fn largest(&self, measure: impl Fn(&str) -> usize) -> Vec<usize> {
        let column = |at: usize| {
            self.rows
                .iter()
                .filter_map(|row| row.get(at))
                .map(|cell| measure(&cell.plain()))
                .fold(measure(&self.header[at]), usize::max)
        };
        (0..self.header.len()).map(column).collect()
    }

    pub(super) fn widths(&self) -> Vec<usize> {
        self.largest(width)
    }

    /// Each column's share of the page when cells wrap: its longest word, and a part of what is left.
    pub(super) fn shares(&self) -> Vec<f64> {
        let word = |text: &str| text.split_whitespace().map(width).max().unwrap_or(0);
        let least: Vec<f64> =
            self.largest(word).into_iter().map(|longest| (longest + PADDING + 1) as f64).collect();
        let (taken, whole) = (least.iter().sum::<f64>(), self.width() as f64);
        let spare = (PAGE_WIDTH as f64 - taken).max(0.0);
        least
            .iter()
            .zip(self.widths())
            .map(|(least, width)| (least + spare * (width + PADDING) as f64 / whole) / (taken + spare))
            .collect()
    }

    pub(super) fn width(&self) -> usize {
        self.widths().iter().map(|width| width + PADDING).sum()
    }

    /// The empty table of an exam on paper, in as many parts as leave room to write.
    pub(super) fn blank(header: &[String], labels: &[String], room: usize) -> Vec<Self> {
        // A labelled table's cells hold productions, and the others' only short actions.
        let widest = header
            .iter()
            .map(|title| width(title))
            .chain(labels.iter().map(|label| width(label)))
            .fold(if labels.is_empty() { 3 } else { 7 }, usize::max);
        let parts = (header.len() - 1).div_ceil((80 / (widest + PADDING)).max(4) - 1).max(1);
        let part = |titles: &[String]| {
            let mut grid = Self::new(GridKind::Table, header[..1].iter().chain(titles));
            for row in 0..if labels.is_empty() { room } else { labels.len() } {
                grid.push(
                    std::iter::once(labels.get(row).map_or("", String::as_str))
                        .chain(titles.iter().map(|_| "")),
                );
            }
            grid
        };
        header[1..].chunks((header.len() - 1).div_ceil(parts).max(1)).map(part).collect()
    }

    /// A parsing table that is wider than the page, as several that each repeat the row labels.
    pub(super) fn in_parts(&self) -> Vec<Self> {
        if self.kind != GridKind::Table || self.width() <= PAGE_WIDTH {
            return vec![self.clone()];
        }
        let widths = self.widths();
        let (mut parts, mut used): (Vec<Vec<usize>>, usize) = (Vec::new(), usize::MAX / 2);
        for column in 1..widths.len() {
            if used + widths[column] + PADDING > PAGE_WIDTH {
                parts.push(vec![0]);
                used = widths[0] + PADDING;
            }
            used += widths[column] + PADDING;
            parts.last_mut().into_iter().for_each(|part| part.push(column));
        }
        let part = |columns: Vec<usize>| {
            let mut grid = Self::new(self.kind, columns.iter().map(|&at| &self.header[at]));
            let rows = self.rows.iter().map(|row| {
                columns.iter().map(|&at| row.get(at).cloned().unwrap_or_default()).collect::<Vec<Cell>>()
            });
            grid.rows = rows.filter(|row| row[1..].iter().any(|cell| *cell != Cell::default())).collect();
            grid
        };
        parts.into_iter().map(part).collect()
    }
}

impl Node {
    /// The tree as indented lines, for formats without pictures.
    pub(super) fn outline(&self) -> Vec<String> {
        let mut lines = vec![self.label.clone()];
        for (at, child) in self.children.iter().enumerate() {
            let (first, rest) = if at + 1 == self.children.len() { ("`- ", "   ") } else { ("+- ", "|  ") };
            lines.extend(
                child
                    .outline()
                    .into_iter()
                    .enumerate()
                    .map(|(row, line)| format!("{}{line}", if row == 0 { first } else { rest })),
            );
        }
        lines
    }
}

/// Label, head and body, lined up on the arrow.
pub(super) fn production_lines(productions: &[[String; 3]]) -> Vec<String> {
    let widest = |at: usize| productions.iter().map(|parts| width(&parts[at])).max().unwrap_or(0);
    let (labels, heads) = (widest(0), widest(1));
    let line = |[label, head, body]: &[String; 3]| {
        format!(
            "{}({label})  {head}{} → {body}",
            " ".repeat(labels - width(label)),
            " ".repeat(heads - width(head))
        )
    };
    productions.iter().map(line).collect()
}
