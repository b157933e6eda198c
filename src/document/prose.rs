//! An instructor's Markdown, as blocks. Raw HTML in it stays text.

use pulldown_cmark::{Event, Parser, Tag, TagEnd};

use super::{Block, Style, Text};

pub(crate) fn from_markdown(source: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut text = Text::default();
    let mut styles = Vec::new();
    // Nested lists are flattened into the outermost one.
    let (mut depth, mut ordered, mut items) = (0, false, Vec::new());
    for event in Parser::new(source) {
        let style = || styles.last().cloned().unwrap_or(Style::Plain);
        match event {
            Event::Text(words) | Event::Html(words) | Event::InlineHtml(words) => {
                text.0.push((style(), words.into_string()))
            }
            Event::Code(code) => text.0.push((Style::Code, code.into_string())),
            Event::SoftBreak | Event::HardBreak => text.0.push((Style::Plain, " ".to_owned())),
            Event::Start(Tag::Strong) => styles.push(Style::Strong),
            Event::Start(Tag::Emphasis) => styles.push(Style::Emphasis),
            Event::Start(Tag::Link { dest_url, .. }) => {
                let safe =
                    ["https://", "http://", "mailto:"].iter().any(|scheme| dest_url.starts_with(scheme));
                styles.push(if safe { Style::Link(dest_url.into_string()) } else { Style::Plain });
            }
            Event::End(TagEnd::Strong | TagEnd::Emphasis | TagEnd::Link) => _ = styles.pop(),
            Event::Start(Tag::List(start)) => {
                ordered = if depth == 0 { start.is_some() } else { ordered };
                depth += 1;
            }
            Event::Start(Tag::Item) | Event::End(TagEnd::Item) if !text.is_empty() => {
                items.push(std::mem::take(&mut text))
            }
            Event::End(TagEnd::List(_)) => {
                depth -= 1;
                blocks
                    .extend((depth == 0).then(|| Block::List { ordered, items: std::mem::take(&mut items) }));
            }
            Event::End(_) if depth > 0 && !text.is_empty() => text.0.push((Style::Plain, " ".to_owned())),
            Event::End(TagEnd::Heading(_)) => blocks.push(Block::heading(3, std::mem::take(&mut text))),
            Event::End(TagEnd::CodeBlock) => {
                blocks.push(Block::lines(std::mem::take(&mut text).to_string().lines()))
            }
            Event::End(TagEnd::Paragraph | TagEnd::HtmlBlock) if depth == 0 => {
                blocks.push(Block::Paragraph(std::mem::take(&mut text)))
            }
            _ => {}
        }
    }
    blocks
}
