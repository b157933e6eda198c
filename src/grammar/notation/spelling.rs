//! The many ways to write an arrow, the empty string and the end marker.

/// Longer spellings stand before their prefixes.
pub(crate) const ARROWS: [&str; 9] = ["-->", "->", "→", "⟶", "::=", "==>", "=>", "⇒", "–>"];

/// Spellings of ε that nobody uses for anything else.
pub(crate) fn is_epsilon(word: &str) -> bool {
    ["ε", "ϵ", "ɛ", "𝛆", "𝜀", "𝜖", "є", "Є", "Ɛ", "λ", "Λ", "''", "\"\"", "%empty"].contains(&word)
        || ["epsilon", "eps"].iter().any(|name| word.eq_ignore_ascii_case(name))
}

/// Spellings that mean ε only where the grammar has no such symbol.
pub(crate) fn may_be_epsilon(word: &str) -> bool {
    ["e", "E", "#", "^", "€", "∈", "Ε"].contains(&word)
        || ["lambda", "empty"].iter().any(|name| word.eq_ignore_ascii_case(name))
}

/// Spellings that mean the end marker where the grammar has no such symbol.
pub(crate) fn may_be_end(word: &str) -> bool {
    ["$", "#", "⊣", "⊥"].contains(&word)
        || ["eof", "$end", "<eof>", "eoi"].iter().any(|name| word.eq_ignore_ascii_case(name))
}

/// The place and length of the first arrow.
pub(crate) fn find_arrow(text: &str) -> Option<(usize, usize)> {
    // Every arrow starts with one of these bytes, each of which starts a character.
    let starts = text.bytes().enumerate().filter(|(_, byte)| matches!(byte, b'-' | b':' | b'=' | 0xE2));
    starts.into_iter().find_map(|(at, _)| {
        ARROWS.iter().find(|arrow| text[at..].starts_with(**arrow)).map(|arrow| (at, arrow.len()))
    })
}

pub(crate) fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

/// Takes a label such as `1`, `1)`, `(1)`, `2.1` or `1.` off the front of a line.
pub(crate) fn strip_label(line: &str) -> (Option<&str>, &str) {
    let inner = line.strip_prefix(['(', '[']).unwrap_or(line);
    let length = inner.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(inner.len());
    let (label, rest) = inner.split_at(length);
    let closed = rest.strip_prefix([')', ']', ':', ' ', '\t']).or(label.ends_with('.').then_some(rest));
    match closed {
        Some(rest) if label.starts_with(|c: char| c.is_ascii_digit()) => {
            (Some(label.trim_end_matches('.')), rest.trim_start())
        }
        _ => (None, line),
    }
}
