//! Gathers the text, tables and cells of any container into lines, within the limits.

use super::Line;
use crate::error::Result;
use crate::limits;

#[derive(Default)]
pub(super) struct Collector {
    lines: Vec<Line>,
    /// The source line, for containers that have lines; otherwise rows are counted.
    pub source_line: Option<usize>,
    text: String,
    /// Tables inside a cell are flattened into that cell.
    tables: usize,
    row: Vec<String>,
    /// Columns and rows that the open cell spans.
    open_cell: Option<(usize, usize)>,
    /// For each column, how many more rows a cell above covers.
    covered: Vec<usize>,
    cells: usize,
    bytes: usize,
}

impl Collector {
    pub fn write(&mut self, text: &str) -> Result<()> {
        self.bytes += text.len();
        self.text.push_str(text);
        limits::TEXT_BYTES.check(self.bytes)?;
        limits::LINE_BYTES.check(self.text.len())
    }

    pub fn in_cell(&self) -> bool {
        self.open_cell.is_some()
    }

    pub fn end_line(&mut self) -> Result<()> {
        if self.in_cell() {
            return if self.text.trim_end_matches(' ').ends_with('\n') { Ok(()) } else { self.write("\n") };
        }
        let text = std::mem::take(&mut self.text);
        self.add_text(self.number(), &text)
    }

    pub fn start_table(&mut self) -> Result<()> {
        self.end_line()?;
        self.tables += 1;
        limits::NESTING.check(self.tables)
    }

    pub fn end_table(&mut self) -> Result<()> {
        self.end_row()?;
        self.tables = self.tables.saturating_sub(1);
        if self.tables == 0 {
            self.covered.clear();
        }
        Ok(())
    }

    pub fn start_cell(&mut self, columns: usize, rows: usize) -> Result<()> {
        if self.tables > 1 {
            return self.write(" ");
        }
        self.end_cell()?;
        self.end_line()?;
        while self.covered.get(self.row.len()).is_some_and(|rows| *rows > 0) {
            self.row.push(String::new());
        }
        self.open_cell = Some((columns.max(1), rows.max(1)));
        limits::COLUMNS.check(self.row.len().saturating_add(columns))
    }

    /// For formats that give a cell's span after opening it.
    pub fn widen_cell(&mut self, columns: usize) -> Result<()> {
        limits::COLUMNS.check(columns)?;
        self.open_cell =
            self.open_cell.map(|(own, rows)| (if self.tables > 1 { own } else { columns.max(1) }, rows));
        Ok(())
    }

    pub fn end_cell(&mut self) -> Result<()> {
        let Some((columns, rows)) = self.open_cell.take_if(|_| self.tables <= 1) else { return Ok(()) };
        let (start, end) = (self.row.len(), self.row.len() + columns);
        self.row.push(std::mem::take(&mut self.text).trim().to_owned());
        self.row.resize(end, String::new());
        self.covered.resize(self.covered.len().max(end), 0);
        self.covered[start..end].fill(rows);
        Ok(())
    }

    pub fn end_row(&mut self) -> Result<()> {
        if self.tables > 1 {
            return self.end_line();
        }
        self.end_cell()?;
        if !self.row.is_empty() {
            self.covered.iter_mut().for_each(|rows| *rows = rows.saturating_sub(1));
        }
        let row = std::mem::take(&mut self.row);
        self.add_row(Line::row(self.number(), row))
    }

    /// Adds a row, or its text if it is a line that merely sits in the first cell.
    pub fn add_row(&mut self, row: Line) -> Result<()> {
        self.cells += row.cells.len();
        limits::CELLS.check(self.cells).and(limits::COLUMNS.check(row.cells.len()))?;
        match &row.cells[..] {
            cells if cells.iter().all(String::is_empty) => Ok(()),
            [first, rest @ ..]
                if rest.iter().all(String::is_empty)
                    && first.contains([' ', '\n', '=', '|', '>', '→', ':']) =>
            {
                first.lines().try_for_each(|text| self.add_text(row.number, text))
            }
            _ => self.add(row),
        }
    }

    /// Adds a line of text, which may be a row of a table drawn with bars.
    pub fn add_text(&mut self, number: usize, text: &str) -> Result<()> {
        limits::LINE_BYTES.check(text.len()).map_err(|error| error.at_line(number))?;
        let Some(line) = super::text::classify(number, text) else { return Ok(()) };
        self.cells += line.cells.len();
        limits::CELLS.check(self.cells).and_then(|()| self.add(line))
    }

    pub fn add(&mut self, line: Line) -> Result<()> {
        limits::LINE_BYTES.check(line.text.len()).map_err(|error| error.at_line(line.number))?;
        self.lines.push(line);
        limits::ROWS.check(self.lines.len())
    }

    fn number(&self) -> usize {
        self.source_line.unwrap_or(self.lines.len() + 1)
    }

    pub fn finish(mut self) -> Result<Vec<Line>> {
        self.tables = 0;
        self.end_row()?;
        self.end_line()?;
        Ok(self.lines)
    }
}
