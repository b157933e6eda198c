//! Plain text and Markdown, with the HTML and LaTeX tables that people paste into them.

use super::collector::Collector;
use super::{Line, PICTURE, html, latex};
use crate::error::Result;
use crate::limits;

pub(super) fn read(text: &str) -> Result<Vec<Line>> {
    limits::ROWS.check(text.bytes().filter(|byte| *byte == b'\n').count() / 2)?;
    let mut collector = Collector::default();
    let (mut rest, mut number) = (text, 1);
    while !rest.is_empty() {
        let line = rest.split('\n').next().unwrap_or(rest);
        let length = match embedded(line, rest) {
            Some((0, Embedded::Comment, length)) => length,
            Some((0, Embedded::Html, length)) => {
                html::read(&rest[..length], number)?.into_iter().try_for_each(|line| collector.add(line))?;
                length
            }
            Some((0, Embedded::Latex, length)) => {
                latex::read_table(&rest[..length], number, &mut collector)?;
                length
            }
            Some((start, ..)) => collector.add_text(number, &line[..start]).map(|()| start)?,
            None => collector.add_text(number, line).map(|()| rest.len().min(line.len() + 1))?,
        };
        number += rest[..length].bytes().filter(|byte| *byte == b'\n').count();
        rest = &rest[length..];
    }
    collector.finish()
}

enum Embedded {
    Comment,
    Html,
    Latex,
}

/// Where something that may run over many lines starts in `line`, what it is, and its length.
fn embedded(line: &str, rest: &str) -> Option<(usize, Embedded, usize)> {
    if line.len() > limits::LINE_BYTES.most && !line.trim_start().starts_with(['<', '\\']) {
        return None;
    }
    line.bytes().enumerate().filter(|(_, byte)| matches!(byte, b'<' | b'\\')).find_map(|(at, _)| {
        let here = &rest[at..];
        // The length is only needed, and only worth a search, once the thing stands first.
        let until = |closers: &[&str]| {
            let end =
                closers.iter().filter(|_| at == 0).find_map(|closer| Some(here.find(closer)? + closer.len()));
            end.unwrap_or(here.len())
        };
        if here.starts_with("<!--") && here.get(..2_000).unwrap_or(here).contains("-->") {
            Some((at, Embedded::Comment, until(&["-->"])))
        } else if here.get(..6).is_some_and(|tag| tag.eq_ignore_ascii_case("<table"))
            && here[6..].starts_with(['>', ' '])
        {
            Some((at, Embedded::Html, until(&["</table>", "</TABLE>"])))
        } else {
            latex::starts_table(here)
                .then(|| (at, Embedded::Latex, if at == 0 { latex::table_length(here) } else { 0 }))
        }
    })
}

const BARS: [char; 4] = ['|', '│', '║', '┃'];

/// `None` for a line that carries nothing: a blank, a rule or a fence.
pub(super) fn classify(number: usize, text: &str) -> Option<Line> {
    let trimmed = text.trim();
    let draws = |c: char| "|-+=:_ ".contains(c) || ('\u{2500}'..='\u{257f}').contains(&c);
    let ruled = || {
        ["---", "===", "___", "──", "══", "━━", "|-", "| -", "|:", "| :"]
            .iter()
            .any(|stroke| trimmed.contains(stroke))
    };
    let is_fence = (trimmed.starts_with("```") || trimmed.starts_with("~~~"))
        && trimmed.trim_start_matches(['`', '~']).chars().all(char::is_alphanumeric);
    if trimmed.is_empty()
        || is_fence
        || ["$$", "\\[", "\\]"].contains(&trimmed)
        || (trimmed.chars().all(draws) && ruled())
    {
        return None;
    }
    if (trimmed.contains("![") && trimmed.contains("]("))
        || trimmed.contains("\\includegraphics")
        || trimmed.contains("<img ")
    {
        return Some(Line::text(number, PICTURE));
    }
    let mut line = Line::text(number, text.trim_end());
    if let Some(inner) = trimmed.strip_prefix(BARS).filter(|inner| inner.contains(BARS)) {
        line.cells = split_bars(inner.strip_suffix(BARS).filter(|cut| !cut.ends_with('\\')).unwrap_or(inner));
    }
    Some(line)
}

/// Splits at the bars that are not escaped. Where a table is drawn with box lines, `|` is text.
pub(super) fn split_bars(text: &str) -> Vec<String> {
    if !text.is_ascii() && text.contains(&BARS[1..]) {
        return text.split(&BARS[1..]).map(|cell| cell.trim().to_owned()).collect();
    }
    let mut cells = Vec::with_capacity(8);
    let mut start = 0;
    let bytes = text.as_bytes();
    for end in (0..=bytes.len())
        .filter(|&at| at == bytes.len() || (bytes[at] == b'|' && (at == 0 || bytes[at - 1] != b'\\')))
    {
        let cell = text[start..end].trim();
        cells.push(if cell.contains('|') { cell.replace("\\|", "|") } else { cell.to_owned() });
        start = end + 1;
    }
    cells
}
