//! PDF through embedded Typst. The document reaches the template as JSON, never as source.

use std::path::PathBuf;

use serde_json::{Value, json};
use typst::diag::{FileError, FileResult};
use typst::foundations::{Bytes, Datetime, Dict, Duration, IntoValue};
use typst::syntax::{FileId, Source};
use typst::text::{Font, FontBook};
use typst::utils::LazyHash;
use typst::{Library, LibraryExt, World};
use typst_layout::PagedDocument;

use super::{Paper, svg};
use crate::document::{Block, Cell, Document, Form, Grid, Style, Text};
use crate::error::{Error, Result};

pub(super) struct Typesetter {
    template: Source,
    fonts: Vec<Font>,
    book: LazyHash<FontBook>,
}

struct Job<'a> {
    typesetter: &'a Typesetter,
    library: LazyHash<Library>,
}

impl World for Job<'_> {
    fn library(&self) -> &LazyHash<Library> {
        &self.library
    }

    fn book(&self) -> &LazyHash<FontBook> {
        &self.typesetter.book
    }

    fn main(&self) -> FileId {
        self.typesetter.template.id()
    }

    fn source(&self, id: FileId) -> FileResult<Source> {
        if id == self.main() { Ok(self.typesetter.template.clone()) } else { Err(FileError::AccessDenied) }
    }

    fn file(&self, _: FileId) -> FileResult<Bytes> {
        Err(FileError::AccessDenied)
    }

    fn font(&self, index: usize) -> Option<Font> {
        self.typesetter.fonts.get(index).cloned()
    }

    fn today(&self, _: Option<Duration>) -> Option<Datetime> {
        None
    }
}

impl Typesetter {
    pub fn new(template: &str, font_files: &[PathBuf]) -> Result<Self> {
        let mut fonts: Vec<Font> =
            typst_assets::fonts().flat_map(|data| Font::iter(Bytes::new(data))).collect();
        for path in font_files {
            let (data, before) =
                (std::fs::read(path).map_err(|error| Error::io("read the font", path, &error))?, fonts.len());
            fonts.extend(Font::iter(Bytes::new(data)));
            if fonts.len() == before {
                return Err(Error::new("this is no font", "give a .ttf, .otf or .ttc file").in_file(path));
            }
        }
        Ok(Self {
            template: Source::detached(template),
            book: LazyHash::new(FontBook::from_fonts(&fonts)),
            fonts,
        })
    }

    pub fn covers(&self, c: char) -> bool {
        c.is_ascii() || self.fonts.iter().any(|font| font.info().coverage.contains(u32::from(c)))
    }

    pub fn render(&self, documents: &[Document], paper: Paper) -> Result<Vec<u8>> {
        let data = json!({ "paper": paper, "documents": documents.iter().map(document).collect::<Vec<_>>() });
        let inputs = Dict::from_iter([("data".into(), data.to_string().into_value())]);
        let job =
            Job { typesetter: self, library: LazyHash::new(Library::builder().with_inputs(inputs).build()) };
        let pdf = typst::compile::<PagedDocument>(&job)
            .output
            .and_then(|pages| typst_pdf::pdf(&pages, &typst_pdf::PdfOptions::default()));
        // Typst would otherwise keep every earlier document in memory.
        comemo::evict(2);
        pdf.map_err(|errors| {
            let cause = errors.first().map(|error| error.message.to_string()).unwrap_or_default();
            Error::new(
                format!("the PDF could not be typeset: {cause}"),
                "check the course's `page.typ`, or use `--format html`",
            )
        })
    }
}

fn document(document: &Document) -> Value {
    json!({
        "language": document.language.code(),
        "title": document.title,
        "details": document.details,
        "student_id": document.student_id,
        "student_name": document.student_name,
        "blocks": document.blocks.iter().flat_map(block).collect::<Vec<_>>(),
    })
}

fn text(text: &Text) -> Value {
    let span = |(style, text): &(Style, String)| match style {
        Style::Link(target) => json!({ "style": "link", "text": text, "target": target }),
        _ => json!({ "style": format!("{style:?}").to_lowercase(), "text": text }),
    };
    text.0.iter().map(span).collect()
}

fn cells(cells: &[Cell]) -> Value {
    cells.iter().map(|cell| json!({ "text": cell.text, "flag": cell.flag, "sign": cell.flag.sign(), "note": cell.note })).collect()
}

fn table(grid: &Grid, is_blank: bool) -> Value {
    let rows: Value = grid.rows.iter().map(|row| cells(row)).collect();
    json!({ "type": "grid", "kind": grid.kind, "blank": is_blank, "width": grid.width(), "groups": grid.groups, "header": grid.header, "rows": rows, "right": grid.flush_right })
}

fn picture(picture: svg::Picture) -> Value {
    json!({ "type": "picture", "svg": picture.markup, "size": picture.size })
}

fn block(block: &Block) -> Vec<Value> {
    vec![match block {
        Block::Heading { level, text, aside } => {
            json!({ "type": "heading", "level": level, "text": text, "aside": aside })
        }
        Block::Paragraph(words) => json!({ "type": "paragraph", "text": text(words) }),
        Block::Callout(words) => json!({ "type": "callout", "text": text(words) }),
        Block::List { ordered, items } => {
            json!({ "type": "list", "ordered": ordered, "items": items.iter().map(text).collect::<Value>() })
        }
        Block::Lines(lines) => json!({ "type": "lines", "lines": cells(lines) }),
        Block::Productions(productions) => json!({ "type": "productions", "rows": productions }),
        Block::Grid(grid) => return grid.in_parts().iter().map(|part| table(part, false)).collect(),
        Block::States(states) => {
            let widest = states
                .iter()
                .flat_map(|state| state.items.iter().chain(&state.transitions))
                .map(|cell| super::fit::width(&cell.plain()))
                .max();
            let states = states.iter().map(|state| json!({ "title": cells(std::slice::from_ref(&state.title)), "kernel": state.kernel.min(state.items.len()), "items": cells(&state.items), "transitions": cells(&state.transitions) }));
            json!({ "type": "states", "width": widest.unwrap_or(0), "states": states.collect::<Value>() })
        }
        Block::Graph(graph) => picture(svg::graph(graph)),
        Block::Trees(trees) => picture(svg::trees(trees)),
        Block::Bars(_) => {
            json!({ "type": "lines", "lines": cells(&super::terminal::lines(block).into_iter().map(Cell::from).collect::<Vec<_>>()) })
        }
        Block::Field { hint, form, room, .. } => {
            let space = match form {
                _ if *room == 0 => Vec::new(),
                Form::Lines(lines) => vec![
                    json!({ "type": "room", "lines": lines, "count": if lines.is_empty() { *room } else { lines.len() } }),
                ],
                Form::Grid { header, labels } => {
                    Grid::blank(header, labels, *room).iter().map(|part| table(part, true)).collect()
                }
            };
            return std::iter::once(json!({ "type": "hint", "text": text(hint) })).chain(space).collect();
        }
    }]
}
