//! Word, Excel and OpenDocument files.

use std::io::{Cursor, Read};

use calamine::{Data, Reader as _, SheetVisible, Xlsx};
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::collector::Collector;
use super::{Line, PICTURE};
use crate::error::{Error, Result};
use crate::limits;

const WORD: &str = "word/document.xml";
const EXCEL: &str = "xl/workbook.xml";
const OPEN_DOCUMENT: &str = "content.xml";

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::new(format!("the file is damaged ({error})"), "save it again, or send it as text")
}

pub(super) fn read(bytes: &[u8]) -> Result<Vec<Line>> {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    limits::FILES.check(zip.len())?;
    // Declared sizes can lie, so every part is unpacked once under a cap before a parser sees it.
    let (mut unpacked, mut main, mut has_pictures) = (0, None, false);
    for index in 0..zip.len() {
        let entry = zip.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        limits::UNPACKED_BYTES.check(usize::try_from(entry.size()).unwrap_or(usize::MAX))?;
        let mut part = Vec::new();
        unpacked +=
            entry.take(limits::UNPACKED_BYTES.most as u64 + 1).read_to_end(&mut part).map_err(damaged)?;
        limits::UNPACKED_BYTES.check(unpacked)?;
        has_pictures |= name.starts_with("xl/media/");
        if [WORD, EXCEL, OPEN_DOCUMENT].contains(&name.as_str()) {
            main = Some((name, part));
        }
    }
    let mut collector = Collector::default();
    match main {
        Some((name, _)) if name == EXCEL => {
            collector.add_text(1, if has_pictures { PICTURE } else { "" })?;
            read_excel(bytes, &mut collector)?;
        }
        Some((_, xml)) => Flow::read(&mut collector, &xml)?,
        None => {
            return Err(Error::new(
                "this is a zip, but no Word, Excel or OpenDocument file",
                "send the answer files themselves",
            ));
        }
    }
    collector.finish()
}

fn read_excel(bytes: &[u8], collector: &mut Collector) -> Result<()> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let visible = workbook.sheets_metadata().iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
    for name in visible.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        collector.add_text(1, &format!("## {name}"))?;
        // The dense range would take gigabytes for two cells that lie far apart.
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        let (mut number, mut row, mut bytes) = (0, Vec::new(), 0);
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (line, column) = cell.get_position();
            let text = Data::from(cell.get_value().clone()).to_string();
            if text.trim().is_empty() {
                continue;
            }
            if line as usize + 1 != number {
                collector.add_row(Line::row(number, std::mem::take(&mut row)))?;
                number = line as usize + 1;
            }
            bytes += text.len();
            limits::COLUMNS.check(column as usize + 1).and(limits::TEXT_BYTES.check(bytes))?;
            row.resize(row.len().max(column as usize + 1), String::new());
            row[column as usize] = text.trim().replace('\r', "");
        }
        collector.add_row(Line::row(number, row))?;
    }
    Ok(())
}

/// Word and OpenDocument XML, whose element names do not clash.
struct Flow<'c> {
    collector: &'c mut Collector,
    depth: usize,
    /// The depth of the element whose content is left out: a comment, deleted or struck text.
    hidden_at: Option<usize>,
    in_text: usize,
    /// The open OpenDocument cell: its text and how often it repeats.
    cell: Option<(String, usize)>,
    empty_cells: usize,
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.value.to_string())
}

fn count(tag: &BytesStart, name: &str) -> usize {
    attribute(tag, name).and_then(|value| value.parse().ok()).unwrap_or(1)
}

impl<'c> Flow<'c> {
    fn read(collector: &'c mut Collector, xml: &[u8]) -> Result<()> {
        let mut flow = Self { collector, depth: 0, hidden_at: None, in_text: 0, cell: None, empty_cells: 0 };
        let mut reader = quick_xml::Reader::from_reader(xml);
        reader.config_mut().expand_empty_elements = true;
        loop {
            match reader.read_event().map_err(damaged)? {
                Event::Start(tag) => {
                    flow.depth += 1;
                    limits::NESTING.check(flow.depth)?;
                    flow.hidden_at.map_or_else(|| flow.open(&tag), |_| Ok(()))?;
                }
                Event::End(tag) => {
                    flow.hidden_at.map_or_else(|| flow.close(tag.name().as_ref()), |_| Ok(()))?;
                    flow.hidden_at.take_if(|depth| *depth == flow.depth);
                    flow.depth = flow.depth.saturating_sub(1);
                }
                Event::Text(text) if flow.in_text > 0 => flow.write(&text.xml10_content())?,
                Event::GeneralRef(name) if flow.in_text > 0 => {
                    flow.write(&super::html::decode_entity(&format!("&{};", name.xml10_content())))?
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    fn write(&mut self, text: &str) -> Result<()> {
        match &mut self.cell {
            _ if self.hidden_at.is_some() => Ok(()),
            Some((content, _)) => {
                content.push_str(text);
                limits::LINE_BYTES.check(content.len())
            }
            None => self.collector.write(text),
        }
    }

    fn end_line(&mut self) -> Result<()> {
        if self.cell.is_some() { self.write("\n") } else { self.collector.end_line() }
    }

    fn open(&mut self, tag: &BytesStart) -> Result<()> {
        match tag.name().as_ref() {
            "w:t" | "m:t" | "text:p" => self.in_text += 1,
            "text:h" => {
                self.in_text += 1;
                self.write("## ")?;
            }
            "w:pStyle"
                if attribute(tag, "w:val").is_some_and(|style| style.starts_with("Heading"))
                    && !self.collector.in_cell() =>
            {
                self.write("## ")?
            }
            "w:tab" | "text:tab" => self.write("\t")?,
            "text:s" => self.write(&" ".repeat(count(tag, "text:c").min(200)))?,
            "w:br" | "w:cr" | "text:line-break" => self.end_line()?,
            "w:noBreakHyphen" => self.write("-")?,
            "w:sym" => self.write(symbol_font(&attribute(tag, "w:char").unwrap_or_default()))?,
            "w:drawing" | "w:pict" | "w:object" | "draw:frame" => {
                self.write(PICTURE)?;
                self.hidden_at = Some(self.depth);
            }
            "w:del" | "w:moveFrom" | "w:tabs" | "office:annotation" | "text:tracked-changes" => {
                self.hidden_at = Some(self.depth)
            }
            // Struck text is a property two levels below its run.
            "w:strike" if !matches!(attribute(tag, "w:val").as_deref(), Some("0" | "false")) => {
                self.hidden_at = Some(self.depth.saturating_sub(2))
            }
            "w:tbl" => self.collector.start_table()?,
            "w:tc" => self.collector.start_cell(1, 1)?,
            "w:gridSpan" => self.collector.widen_cell(count(tag, "w:val"))?,
            "table:table" => {
                self.collector
                    .add_text(1, &format!("## {}", attribute(tag, "table:name").unwrap_or_default()))?;
                self.collector.start_table()?;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.cell = Some((String::new(), count(tag, "table:number-columns-repeated")))
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &str) -> Result<()> {
        self.in_text =
            self.in_text.saturating_sub(usize::from(matches!(name, "w:t" | "m:t" | "text:p" | "text:h")));
        match name {
            "w:p" | "text:p" | "text:h" => self.end_line(),
            "w:tc" => self.collector.end_cell(),
            "w:tr" | "table:table-row" => {
                self.empty_cells = 0;
                self.collector.end_row()
            }
            "w:tbl" | "table:table" => self.collector.end_table(),
            "table:table-cell" | "table:covered-table-cell" => self.end_repeated_cell(),
            _ => Ok(()),
        }
    }

    /// Rows end in thousands of repeated empty cells, so empty ones count only before a full one.
    fn end_repeated_cell(&mut self) -> Result<()> {
        let (text, repeats) = self.cell.take().unwrap_or_default();
        if text.trim().is_empty() {
            self.empty_cells = self.empty_cells.saturating_add(repeats);
            return Ok(());
        }
        limits::COLUMNS.check(self.empty_cells.saturating_add(repeats))?;
        for text in std::iter::repeat_n("", std::mem::take(&mut self.empty_cells))
            .chain(std::iter::repeat_n(text.as_str(), repeats))
        {
            self.collector.start_cell(1, 1)?;
            self.collector.write(text)?;
        }
        self.collector.end_cell()
    }
}

/// Characters that Word takes from the Symbol and Wingdings fonts, among them its autocorrected arrows.
fn symbol_font(code: &str) -> &'static str {
    match code.to_uppercase().trim_start_matches(['F', '0']) {
        "AE" | "E0" => "→",
        "DE" | "E8" => "⇒",
        "65" => "ε",
        "6C" => "λ",
        "B7" | "D7" => "•",
        "C6" => "∅",
        "C8" => "∪",
        "A2" => "'",
        _ => "\u{fffd}",
    }
}
