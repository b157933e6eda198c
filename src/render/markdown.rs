//! Markdown: pages to read, and answer files in the plain form that students edit.

use tera::Context;

use super::fit::width;
use super::templates::Templates;
use super::terminal;
use crate::document::{Block, Cell, Document, Form, Grid, GridKind, Style, Text};
use crate::error::Result;

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        escaped.extend("\\`*_[]<>#|$&~".contains(c).then_some('\\'));
        escaped.push(if c == '\n' { ' ' } else { c });
    }
    escaped
}

/// Backticks that the text itself does not hold.
fn fence(text: &str, least: usize) -> String {
    "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(least - 1) + 1)
}

fn code(text: &str) -> String {
    let (fence, gap) = (fence(text, 1), if text.contains('`') { " " } else { "" });
    if text.is_empty() { String::new() } else { format!("{fence}{gap}{text}{gap}{fence}") }
}

fn inline(text: &Text) -> String {
    let span = |(style, text): &(Style, String)| match style {
        Style::Plain => escape(text),
        Style::Code => code(text),
        Style::Strong => format!("**{}**", escape(text)),
        Style::Emphasis => format!("*{}*", escape(text)),
        Style::Link(target) => format!("[{}](<{}>)", escape(text), target.replace(['<', '>'], "")),
    };
    text.0.iter().map(span).collect()
}

fn table(header: &[String], rows: &[Vec<String>], dress: &dyn Fn(&str) -> String) -> String {
    let cell = |text: &String| text.lines().map(dress).collect::<Vec<_>>().join("<br>");
    let rows: Vec<Vec<String>> = std::iter::once(header)
        .chain(rows.iter().map(Vec::as_slice))
        .map(|row| row.iter().map(cell).collect())
        .collect();
    let widths: Vec<usize> = (0..header.len())
        .map(|at| rows.iter().filter_map(|row| row.get(at)).map(|cell| width(cell)).fold(3, usize::max))
        .collect();
    let mut text = String::new();
    for (number, row) in rows.iter().enumerate() {
        for (at, room) in widths.iter().enumerate() {
            let cell = row.get(at).map_or("", String::as_str);
            text.extend(["| ", cell, &" ".repeat(room + 1 - width(cell))]);
        }
        text += "|\n";
        if number == 0 {
            text.extend(
                widths.iter().map(|room| format!("|{}", "-".repeat(room + 2))).chain(["|\n".to_owned()]),
            );
        }
    }
    text
}

fn rows(grid: &Grid, text: fn(&Cell) -> String) -> Vec<Vec<String>> {
    grid.rows.iter().map(|row| row.iter().map(text).collect()).collect()
}

fn block(block: &Block) -> String {
    match block {
        Block::Heading { level, text, aside } if aside.is_empty() => {
            format!("{} {}\n", "#".repeat(usize::from(*level)), escape(text))
        }
        Block::Heading { level, text, aside } => {
            format!("{} {} ({})\n", "#".repeat(usize::from(*level)), escape(text), escape(aside))
        }
        Block::Paragraph(text) | Block::Field { hint: text, .. } => inline(text) + "\n",
        Block::Callout(text) => format!("> {}\n", inline(text)),
        Block::List { ordered, items } => items
            .iter()
            .map(|item| format!("{} {}\n", if *ordered { "1." } else { "-" }, inline(item)))
            .collect(),
        Block::Grid(grid) if matches!(grid.kind, GridKind::Data | GridKind::Sortable) => {
            table(&grid.header, &rows(grid, Cell::plain), &escape)
        }
        Block::Grid(grid) => {
            table(&grid.header, &rows(grid, Cell::plain), &|text| code(text).replace('|', "\\|"))
        }
        Block::Graph(_) => String::new(),
        _ => {
            let lines = terminal::lines(block).join("\n");
            format!("{0}\n{lines}\n{0}\n", fence(&lines, 3))
        }
    }
}

pub(super) fn page(templates: &Templates, documents: &[Document]) -> Result<String> {
    let one = |document: &Document| {
        let mut context = Context::new();
        context.insert("title", &escape(&document.title));
        context.insert("details", &document.details.iter().map(|detail| escape(detail)).collect::<Vec<_>>());
        context.insert("student_id", &escape(&document.student_id));
        context.insert("student_name", &escape(&document.student_name));
        context.insert(
            "body",
            &document.blocks.iter().map(block).filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n"),
        );
        templates.fill("page.md", &context)
    };
    Ok(documents.iter().map(one).collect::<Result<Vec<_>>>()?.join("\n---\n\n"))
}

/// An answer file: blank where `blocks` are fields, and filled in where they are solutions.
pub(crate) fn answer_file(student: &str, blocks: &[Block]) -> String {
    const SPARE_ROWS: usize = 4;
    let bare = |text: &str| text.replace('|', "\\|");
    let write = |block: &Block| match block {
        Block::Heading { text, .. } => format!("\n## {text}\n"),
        Block::Grid(grid) => table(&grid.header, &rows(grid, |cell| cell.text.clone()), &bare),
        Block::Field { hint, form, .. } => {
            let form = match form {
                Form::Lines(lines) => lines.iter().map(|line| format!("{line}\n")).collect(),
                Form::Grid { header, labels } if labels.is_empty() => {
                    table(header, &vec![Vec::new(); SPARE_ROWS], &bare)
                }
                Form::Grid { header, labels } => {
                    table(header, &labels.iter().map(|label| vec![label.clone()]).collect::<Vec<_>>(), &bare)
                }
            };
            format!("<!-- {} -->\n{form}", hint.to_string().replace("--", "- -"))
        }
        _ => terminal::lines(block).into_iter().map(|line| line + "\n").collect(),
    };
    format!("student: {student}\n{}", blocks.iter().map(write).collect::<String>())
}
