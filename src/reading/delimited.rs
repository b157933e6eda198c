//! CSV and its kin, with whatever separator the spreadsheet chose.

use super::Line;
use super::collector::Collector;
use crate::error::Result;
use crate::limits;

const SEPARATORS: [u8; 3] = *b",;\t";

/// A record with the line on which it starts.
pub(crate) type Record = (usize, Vec<String>);

/// The records of a text, with cells trimmed.
pub(crate) fn records(text: &str, separator: u8) -> impl Iterator<Item = Record> + use<> {
    let source = std::io::Cursor::new(tighten(text, char::from(separator)));
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .trim(csv::Trim::All)
        .from_reader(source);
    reader.into_records().flatten().map(|record| {
        (
            record.position().map_or(0, |position| position.line() as usize),
            record.iter().map(str::to_owned).collect(),
        )
    })
}

/// Drops the padding before each cell, behind which the CSV reader would not see a quote.
fn tighten(text: &str, separator: char) -> String {
    let (mut quoted, mut at_start) = (false, true);
    let keeps = |&c: &char| {
        quoted ^= c == '"';
        let padding = at_start && c == ' ';
        at_start = padding || (!quoted && (c == separator || c == '\n'));
        !padding
    };
    text.chars().filter(keeps).collect()
}

/// The separator, and the text without the `sep=` line that may declare it. Otherwise the separator
/// is the one that gives the most rows of one width.
pub(crate) fn sniff(text: &str) -> (u8, &str) {
    if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator @ 0..=127, b'\n', ..] = text.as_bytes() {
        return (*separator, &text[5..]);
    }
    let head = &text[..text.floor_char_boundary(50_000)];
    let regularity = |separator: &u8| {
        let mut widths: Vec<usize> =
            records(head, *separator).map(|(_, cells)| cells.len()).filter(|width| *width > 1).collect();
        widths.sort_unstable();
        (
            widths.len() + widths.chunk_by(|a, b| a == b).map(<[usize]>::len).max().unwrap_or(0),
            *separator == b'\t',
            widths.iter().sum::<usize>(),
        )
    };
    (SEPARATORS.into_iter().rev().max_by_key(regularity).unwrap_or(b','), text)
}

pub(super) fn read(text: &str) -> Result<Vec<Line>> {
    let (separator, text) = sniff(text);
    let source: Vec<&str> = text.lines().collect();
    limits::ROWS.check(source.len())?;
    let mut collector = Collector::default();
    let mut next_line = 0;
    for (number, cells) in records(text, separator) {
        // The CSV reader counts a record from the blank lines before it.
        next_line = (number.max(next_line + 1) - 1..source.len())
            .find(|&at| !source[at].is_empty())
            .map_or(number, |at| at + 1);
        let mut row = Line::row(next_line, cells);
        // `FIRST(A) = {a, b}`, typed without quotes, is a line of text as much as a row.
        let several = row.cells.iter().skip(1).any(|cell| !cell.is_empty());
        if let Some(raw) = source.get(next_line - 1).filter(|raw| several && !raw.contains('"')) {
            row.text = (*raw).to_owned();
        }
        collector.add_row(row)?;
    }
    collector.finish()
}
