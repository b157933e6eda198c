//! Splits a line of the plain notation into words, bars and quoted terminals.

use crate::grammar::Word;

/// The words of a line up to its `//` comment. A bar is a bare word of its own.
pub(crate) fn words(line: &str) -> Vec<Word> {
    let mut words = Vec::new();
    let mut rest = line.trim_start();
    while !rest.is_empty() && !rest.starts_with("//") {
        let (word, after) = quoted(rest).unwrap_or_else(|| bare(rest));
        words.push(word);
        rest = after.trim_start();
    }
    words
}

fn quoted(text: &str) -> Option<(Word, &str)> {
    let quote = text.chars().next().filter(|c| matches!(c, '\'' | '"'))?;
    let mut name = String::new();
    let mut chars = text.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        let rest = &text[at + c.len_utf8()..];
        let closes_next = || rest.strip_prefix(quote).is_some_and(|after| !after.starts_with(quote));
        if c == '\\'
            && (rest.starts_with('\\') || (rest.starts_with(quote) && !(name.is_empty() && closes_next())))
        {
            name.extend(chars.next().map(|(_, escaped)| escaped));
        } else if c != quote || (name.is_empty() && rest.starts_with(quote)) {
            name.push(c);
        } else if name.is_empty() {
            return Some((Word::bare("ε"), rest));
        } else {
            return Some((Word::quoted(name), rest));
        }
    }
    None
}

fn bare(text: &str) -> (Word, &str) {
    if let Some(rest) = text.strip_prefix('|') {
        return (Word::bare("|"), rest);
    }
    let length = bracketed_name(text).unwrap_or_else(|| {
        let ends = |&(at, c): &(usize, char)| {
            let opens = match c {
                '"' => quoted(&text[at..]).is_some(),
                '\'' => text[..at].ends_with('>') && quoted(&text[at..]).is_some(),
                '<' => bracketed_name(&text[at..]).is_some(),
                _ => false,
            };
            c.is_whitespace() || c == '|' || opens
        };
        text.char_indices().skip(1).find(ends).map_or(text.len(), |(at, _)| at)
    });
    (Word::bare(&text[..length]), &text[length..])
}

/// The length of a BNF name such as `<expr>` or `<if statement>` at the start of `text`.
pub(super) fn bracketed_name(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('<')?;
    let end = inner.find(|c: char| !(super::spelling::is_name_char(c) || c == '-' || c == ' '))?;
    let name = &inner[..end];
    let fits = name.starts_with(char::is_alphabetic) && !name.ends_with([' ', '-']);
    (fits && inner[end..].starts_with('>')).then_some(end + 2)
}
