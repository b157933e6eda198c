//! The structure of LaTeX: the document's body, and `tabular` and `array` as rows.

use super::Line;
use super::collector::Collector;
use crate::error::Result;
use crate::limits;

/// Table environments, each with the number of braced arguments that it takes.
const TABLES: [(&str, usize); 6] =
    [("tabular", 1), ("array", 1), ("longtable", 1), ("tblr", 1), ("tabularx", 2), ("tabular*", 2)];

/// The source without its preamble and comments, on the same lines.
pub(super) fn body(source: &str) -> String {
    let start = source.find("\\begin{document}").unwrap_or(0);
    let end = source[start..].find("\\end{document}").map_or(source.len(), |end| start + end);
    let mut verbatim = false;
    let mut text = "\n".repeat(source[..start].matches('\n').count());
    for line in source[start..end].lines() {
        verbatim = (verbatim || line.contains("\\begin{verbatim}")) && !line.contains("\\end{verbatim}");
        let comment =
            line.match_indices('%').map(|(at, _)| at).find(|&at| !verbatim && !line[..at].ends_with('\\'));
        text.push_str(&line[..comment.unwrap_or(line.len())]);
        text.push('\n');
    }
    text
}

/// The content of the braced group at the start of `text`, and what follows it.
pub(super) fn group(text: &str) -> Option<(&str, &str)> {
    let inner = text.trim_start().strip_prefix('{')?;
    let (mut depth, mut escaped) = (1, false);
    let end = inner.bytes().take(limits::LINE_BYTES.most).position(|byte| {
        depth += i32::from(!escaped && byte == b'{') - i32::from(!escaped && byte == b'}');
        escaped = !escaped && byte == b'\\';
        depth == 0
    })?;
    Some((&inner[..end], &inner[end + 1..]))
}

/// Skips an optional argument such as `[t]` or `[2pt]`, but not an item in brackets.
pub(super) fn skip_option(text: &str) -> &str {
    let option = text
        .strip_prefix('[')
        .and_then(|rest| Some(rest.split_at(rest.bytes().take(12).position(|byte| byte == b']')?)));
    let is_option = |inner: &str| {
        ["t", "b", "c", "l", "r", "h", "H", "ht", "h!", "htbp"].contains(&inner)
            || ["pt", "ex", "em", "mm", "cm"].iter().any(|unit| inner.ends_with(unit))
    };
    option.filter(|(inner, _)| is_option(inner)).map_or(text, |(_, rest)| &rest[1..])
}

/// What follows `\begin{…}` and its arguments, if `text` starts a table.
pub(super) fn after_table_start(text: &str) -> Option<&str> {
    let (name, rest) = group(text.strip_prefix("\\begin")?)?;
    let (_, arguments) = TABLES.iter().find(|(known, _)| *known == name)?;
    Some((0..*arguments).fold(skip_option(rest), |rest, _| group(rest).map_or(rest, |(_, after)| after)))
}

pub(super) fn starts_table(text: &str) -> bool {
    after_table_start(text).is_some()
}

/// The length of the environment that starts `text`.
pub(super) fn table_length(text: &str) -> usize {
    let mut depth = 0;
    for (at, _) in text.match_indices('\\') {
        depth += i32::from(text[at..].starts_with("\\begin{")) - i32::from(text[at..].starts_with("\\end{"));
        if depth == 0 {
            return text[at..].find('}').map_or(text.len(), |end| at + end + 1);
        }
    }
    text.len()
}

pub(super) fn read_table(source: &str, first_line: usize, collector: &mut Collector) -> Result<()> {
    let content = after_table_start(source).unwrap_or(source);
    let content = &content[..content.rfind("\\end{").unwrap_or(content.len())];
    let mut line = first_line;
    let (mut row, mut start, mut depth, mut at) = (Vec::new(), 0, 0usize, 0);
    let bytes = content.as_bytes();
    while at <= bytes.len() {
        let ends_row = at == bytes.len() || (depth == 0 && bytes[at..].starts_with(b"\\\\"));
        if ends_row || (depth == 0 && bytes[at] == b'&') {
            limits::LINE_BYTES.check(at - start)?;
            add_cell(&mut row, skip_option(&content[start..at]))?;
            at += if ends_row { 2 } else { 1 };
            start = at;
            if ends_row {
                collector.add_row(Line::row(line, std::mem::take(&mut row)))?;
            }
            continue;
        }
        match bytes[at] {
            b'\n' => line += 1,
            b'{' => depth += 1,
            b'}' => depth = depth.saturating_sub(1),
            b'\\' if bytes[at..].starts_with(b"\\begin{") => depth += 1,
            b'\\' if bytes[at..].starts_with(b"\\end{") => depth = depth.saturating_sub(1),
            b'\\' if at + 1 < bytes.len() && bytes[at + 1].is_ascii_punctuation() => at += 1,
            _ => {}
        }
        limits::NESTING.check(depth)?;
        at += 1;
    }
    Ok(())
}

fn add_cell(row: &mut Vec<String>, source: &str) -> Result<()> {
    let mut text = source.trim();
    while let Some(rest) = strip_rule(text) {
        text = rest.trim_start();
    }
    let spanning = text
        .strip_prefix("\\multicolumn")
        .and_then(group)
        .and_then(|(count, rest)| Some((count.trim().parse().ok()?, group(group(rest)?.1)?.0)));
    let (columns, text): (usize, &str) = spanning.unwrap_or((1, text));
    let end = row.len().saturating_add(columns.max(1));
    limits::COLUMNS.check(end)?;
    row.push(text.replace("{[}", "[").replace("{]}", "]").replace('\n', " "));
    row.resize(end, String::new());
    Ok(())
}

fn strip_rule(text: &str) -> Option<&str> {
    let bare = ["\\hline", "\\toprule", "\\midrule", "\\bottomrule", "\\endhead", "\\endfirsthead"]
        .iter()
        .find_map(|rule| text.strip_prefix(rule));
    bare.or_else(|| {
        ["\\cline", "\\cmidrule", "\\hhline"].iter().find_map(|rule| Some(group(text.strip_prefix(rule)?)?.1))
    })
}
