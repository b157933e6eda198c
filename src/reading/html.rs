//! HTML, read as a stream of tags: there is no tree to nest deeply, and unclosed cells do no harm.

use html5gum::{StartTag, Token, Tokenizer};

use super::collector::Collector;
use super::{Line, PICTURE};
use crate::error::Result;
use crate::limits;

const BLOCKS: [&str; 15] = [
    "p",
    "div",
    "li",
    "ul",
    "ol",
    "dl",
    "dt",
    "dd",
    "pre",
    "hr",
    "section",
    "article",
    "blockquote",
    "caption",
    "body",
];
const HIDDEN: [&str; 6] = ["script", "style", "title", "del", "s", "strike"];
/// Tags that only style their text.
pub(super) const INLINE: [&str; 16] = [
    "b", "i", "u", "em", "strong", "code", "tt", "span", "font", "sub", "sup", "var", "kbd", "small", "mark",
    "center",
];

pub(super) fn is_page(text: &str) -> bool {
    let start = text.trim_start();
    ["<!doctype html", "<html", "<body", "<p>", "<div", "<h1", "<h2"]
        .iter()
        .any(|tag| start.get(..tag.len()).is_some_and(|head| head.eq_ignore_ascii_case(tag)))
}

/// Decodes one character reference such as `&rarr;`.
pub(super) fn decode_entity(entity: &str) -> String {
    let texts = Tokenizer::new(entity).flatten().filter_map(|token| match token {
        Token::String(text) => Some(String::from_utf8_lossy(&text).into_owned()),
        _ => None,
    });
    texts.collect()
}

pub(super) fn read(source: &str, first_line: usize) -> Result<Vec<Line>> {
    let mut reader = Reader { line: first_line, ..Reader::default() };
    for token in Tokenizer::new(source).flatten() {
        reader.collector.source_line = Some(reader.line);
        match token {
            Token::StartTag(tag) => reader.open(&tag)?,
            Token::EndTag(tag) => reader.close(&String::from_utf8_lossy(&tag.name))?,
            Token::String(text) => reader.write(&String::from_utf8_lossy(&text))?,
            _ => {}
        }
    }
    reader.collector.finish()
}

#[derive(Default)]
struct Reader {
    collector: Collector,
    line: usize,
    hidden_by: Option<String>,
    /// Inside a paragraph, list item or heading, a line end in the source is only a space.
    flowing: bool,
    preformatted: bool,
    depth: usize,
}

fn is_heading(name: &str) -> bool {
    matches!(name.as_bytes(), [b'h', b'1'..=b'6'])
}

impl Reader {
    fn open(&mut self, tag: &StartTag<()>) -> Result<()> {
        let name = &*String::from_utf8_lossy(&tag.name);
        let span = |attribute: &[u8]| {
            tag.attributes
                .get(attribute)
                .and_then(|value| String::from_utf8_lossy(value).trim().parse().ok())
                .unwrap_or(1)
        };
        self.depth += usize::from(nests(name) && !tag.self_closing);
        limits::NESTING.check(self.depth)?;
        match name {
            _ if self.hidden_by.is_some() => Ok(()),
            "table" => self.collector.start_table(),
            "tr" => self.collector.end_row(),
            "td" | "th" => self.collector.start_cell(span(b"colspan"), span(b"rowspan")),
            "br" => self.collector.end_line(),
            "img" | "svg" => self.collector.write(PICTURE),
            _ if HIDDEN.contains(&name) => {
                self.hidden_by = Some(name.to_owned());
                Ok(())
            }
            _ if BLOCKS.contains(&name) || is_heading(name) => {
                self.preformatted |= name == "pre";
                self.flowing = name == "p" || name == "li" || is_heading(name);
                self.collector.end_line()?;
                self.collector.write(if is_heading(name) && !self.collector.in_cell() { "## " } else { "" })
            }
            _ => Ok(()),
        }
    }

    fn close(&mut self, name: &str) -> Result<()> {
        self.depth = self.depth.saturating_sub(usize::from(nests(name)));
        match name {
            _ if self.hidden_by.is_some() => {
                self.hidden_by.take_if(|hider| hider == name);
                Ok(())
            }
            "table" => self.collector.end_table(),
            "tr" => self.collector.end_row(),
            "td" | "th" => self.collector.end_cell(),
            _ if BLOCKS.contains(&name) || is_heading(name) => {
                self.preformatted &= name != "pre";
                self.flowing = false;
                self.collector.end_line()
            }
            _ => Ok(()),
        }
    }

    fn write(&mut self, text: &str) -> Result<()> {
        for (index, part) in text.split('\n').enumerate() {
            self.line += usize::from(index > 0);
            match (self.hidden_by.is_some(), index) {
                (true, _) => continue,
                (_, 0) => {}
                _ if (self.flowing || self.collector.in_cell()) && !self.preformatted => {
                    self.collector.write(" ")?
                }
                _ => self.collector.end_line()?,
            }
            self.collector.source_line = Some(self.line);
            self.collector.write(&part.replace('\u{a0}', " "))?;
        }
        Ok(())
    }
}

/// Whether a tag must be closed, so that many open ones mean deep nesting.
fn nests(name: &str) -> bool {
    INLINE.contains(&name) || ["div", "ul", "ol", "section", "blockquote"].contains(&name)
}
