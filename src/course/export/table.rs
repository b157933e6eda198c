//! A table of marks as CSV or as a workbook, in which text always stays text.

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, XlsxError};

use crate::error::{Error, Result};

#[derive(Debug, Clone)]
pub(crate) enum Value {
    Text(String),
    /// `None` is a mark that is held back.
    Number(Option<f64>),
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(Some(number))
    }
}

/// The first row is the header.
pub(crate) struct Table(pub Vec<Vec<Value>>);

fn failed(error: impl std::fmt::Display) -> Error {
    Error::new(
        format!("the table of marks cannot be written: {error}"),
        "shorten very long names in the roster",
    )
}

impl Table {
    pub fn csv(&self, separator: u8) -> Result<Vec<u8>> {
        let field = |value: &Value| match value {
            // A spreadsheet would run such text as a formula. A lone dash is Moodle's empty date.
            Value::Text(text) if text.trim_start().starts_with(['=', '+', '-', '@']) && text != "-" => {
                format!("'{text}")
            }
            Value::Text(text) => text.clone(),
            Value::Number(number) => number.map(|number| number.to_string()).unwrap_or_default(),
        };
        let mut writer =
            csv::WriterBuilder::new().delimiter(separator).flexible(true).from_writer(Vec::new());
        self.0.iter().try_for_each(|row| writer.write_record(row.iter().map(field))).map_err(failed)?;
        writer.into_inner().map_err(failed)
    }

    pub fn workbook(&self) -> Result<Vec<u8>> {
        let attempt = || -> std::result::Result<Vec<u8>, XlsxError> {
            let mut workbook = Workbook::new();
            // A fixed date keeps the bytes the same from run to run.
            workbook.set_properties(
                &DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?),
            );
            let sheet = workbook
                .add_worksheet()
                .set_name("grades")?
                .set_row_format(0, &Format::new().set_bold())?
                .set_freeze_panes(1, 2)?
                .set_column_width(1, 28)?;
            for (row, column, value) in self.0.iter().zip(0..).flat_map(|(values, row)| {
                values.iter().zip(0..).map(move |(value, column)| (row, column, value))
            }) {
                match value {
                    Value::Text(text) => {
                        _ = sheet.write_string(row, column, &text[..text.floor_char_boundary(30_000)])?
                    }
                    Value::Number(Some(number)) => _ = sheet.write_number(row, column, *number)?,
                    Value::Number(None) => {}
                }
            }
            workbook.save_to_buffer()
        };
        attempt().map_err(failed)
    }
}
