//! The ways in which lines may form a table. The caller tries each until one reads.

use std::borrow::Cow;

use unicode_width::UnicodeWidthChar;

use super::{Line, delimited, text};

/// A line under one way of splitting; `cells` is empty if it is no row.
#[derive(Debug, Clone)]
pub(crate) struct Row<'a> {
    pub line: &'a Line,
    pub cells: Cow<'a, [String]>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Split {
    /// As the container marks it.
    Marked,
    Bars,
    Separator(u8),
    /// Lined up with spaces: at least `gap` between cells, with tab stops every `tab` columns.
    Aligned {
        gap: usize,
        tab: usize,
    },
}

const SPLITS: [Split; 8] = [
    Split::Marked,
    Split::Bars,
    Split::Separator(b'\t'),
    Split::Separator(b';'),
    Split::Separator(b','),
    Split::Aligned { gap: 2, tab: 8 },
    Split::Aligned { gap: 2, tab: 4 },
    Split::Aligned { gap: 1, tab: 8 },
];

/// Each splitting that yields some row. Aligned text has empty cells only by their position
/// below a header, which `is_header` must recognise.
pub(crate) fn splittings<'a>(
    lines: &'a [Line],
    is_header: impl Fn(&[String]) -> bool,
) -> impl Iterator<Item = Vec<Row<'a>>> {
    let split = move |split: Split| -> Vec<Row<'a>> {
        let mut columns = Vec::new();
        let cells_of = |line: &'a Line| -> Cow<'a, [String]> {
            match split {
                Split::Marked => Cow::from(&line.cells),
                // Lines that the container has split stay as they are, so that none is read in two ways.
                _ if !line.cells.is_empty() && line.text.trim_start().starts_with(['|', '│']) => {
                    Cow::from(&line.cells)
                }
                Split::Bars if line.text.contains(['|', '│']) => text::split_bars(&line.text).into(),
                Split::Separator(separator) if line.text.as_bytes().contains(&separator) => {
                    delimited::records(&line.text, separator)
                        .next()
                        .map(|(_, cells)| cells)
                        .unwrap_or_default()
                        .into()
                }
                Split::Aligned { gap, tab } => {
                    align(chunks(&line.text, gap, tab), &mut columns, gap, &is_header).into()
                }
                _ => Cow::default(),
            }
        };
        lines.iter().zip(lines.iter().map(cells_of)).map(|(line, cells)| Row { line, cells }).collect()
    };
    SPLITS.into_iter().map(split).filter(|rows| rows.iter().any(|row| row.cells.len() > 1))
}

/// Text between two gaps, with the screen columns that it covers.
struct Chunk {
    text: String,
    start: usize,
    end: usize,
}

fn chunks(line: &str, gap: usize, tab: usize) -> Vec<Chunk> {
    let mut chunks: Vec<Chunk> = Vec::new();
    let (mut column, mut after_tab) = (0, false);
    for c in line.chars() {
        let next = if c == '\t' { (column / tab + 1) * tab } else { column + c.width().unwrap_or(0) };
        match chunks.last_mut() {
            _ if c.is_whitespace() => {}
            Some(chunk) if column - chunk.end < gap && !after_tab => {
                chunk.text.extend((column > chunk.end).then_some(' ').into_iter().chain([c]));
                chunk.end = next;
            }
            _ => chunks.push(Chunk { text: c.to_string(), start: column, end: next }),
        }
        after_tab = c == '\t';
        column = next;
    }
    chunks
}

/// Puts each chunk under its column, or gives no cells if the place of one is in doubt.
/// Column 0 is the space before a header that has no title for its row labels.
fn align(
    mut chunks: Vec<Chunk>,
    columns: &mut Vec<(usize, usize)>,
    gap: usize,
    is_header: impl Fn(&[String]) -> bool,
) -> Vec<String> {
    let mut texts: Vec<String> = chunks.iter().map(|chunk| chunk.text.clone()).collect();
    if is_header(&texts) {
        *columns = chunks.iter().map(|chunk| (chunk.start, chunk.end)).collect();
        return texts;
    }
    texts.insert(0, String::new());
    if chunks.first().is_some_and(|chunk| chunk.start > 1) && is_header(&texts) {
        *columns = std::iter::once((0, chunks[0].start - 1))
            .chain(chunks.iter().map(|chunk| (chunk.start, chunk.end)))
            .collect();
        return texts;
    }
    texts.remove(0);
    // Rows may be numbered in the margin, to the left of the first title.
    if let ([number, next, ..], Some(&(start, end))) = (&chunks[..], columns.first())
        && number.end < start
        && next.start < end
        && number.text.trim_matches(['(', ')', '.']).parse::<u32>().is_ok()
    {
        chunks.remove(0);
        texts.remove(0);
    }
    if columns.is_empty() || texts.len() == columns.len() {
        return if texts.len() > 1 && (gap > 1 || !columns.is_empty()) { texts } else { Vec::new() };
    }
    let mut cells = vec![String::new(); columns.len()];
    for chunk in chunks {
        let distance = |&(start, end): &(usize, usize)| {
            (start + 1).saturating_sub(chunk.end).max((chunk.start + 1).saturating_sub(end))
        };
        let mut nearest: Vec<(usize, usize)> = columns.iter().map(distance).zip(0..).collect();
        nearest.sort_unstable();
        let ((best, column), runner_up) =
            (nearest[0], nearest.get(1).map_or(usize::MAX, |(distance, _)| *distance));
        let lined_up = chunk.start == columns[column].0 || chunk.end == columns[column].1;
        if best.saturating_mul(2) >= runner_up || (gap == 1 && !lined_up) {
            return Vec::new();
        }
        cells[column] = format!("{} {}", cells[column], chunk.text).trim_start().to_owned();
    }
    cells
}
