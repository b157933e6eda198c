//! Bytes to text to sections, lines and grids. Nothing here knows a grammar.

mod collector;
pub(crate) mod decode;
pub(crate) mod delimited;
pub(crate) mod grids;
mod html;
mod latex;
pub(crate) mod markup;
mod office;
pub(crate) mod sections;
mod text;

use crate::error::{Error, Result};
use crate::limits;

/// Stands where a container held a picture, which only a person can read.
pub(crate) const PICTURE: &str = "[picture]";

/// A line of text or a row of a table. Markup is still in it, since only the grammar can tell
/// a `*` of emphasis from a terminal.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Line {
    pub number: usize,
    pub text: String,
    /// Empty unless the container marks the line as a row.
    pub cells: Vec<String>,
}

impl Line {
    pub fn text(number: usize, text: impl Into<String>) -> Self {
        Self { number, text: text.into(), cells: Vec::new() }
    }

    pub fn row(number: usize, cells: Vec<String>) -> Self {
        Self { number, text: cells.join("\t").trim_end().to_owned(), cells }
    }
}

pub(crate) fn extension(name: &str) -> String {
    name.rsplit_once('.').map(|(_, extension)| extension.to_lowercase()).unwrap_or_default()
}

/// The lines of a file that are not blank. The content decides the format; the name settles doubts.
pub(crate) fn read(name: &str, bytes: &[u8]) -> Result<Vec<Line>> {
    limits::FILE_BYTES.check(bytes.len())?;
    if bytes.starts_with(b"PK\x03\x04") {
        return office::read(bytes);
    }
    if let Some(kind) = opaque_kind(bytes) {
        return Err(Error::new(
            format!("this is {kind}, which only a person can read"),
            "send text, Markdown, .docx, .xlsx or .ods instead",
        ));
    }
    let text = decode::decode(bytes)?;
    match extension(name).as_str() {
        _ if html::is_page(&text) => html::read(&text, 1),
        "html" | "htm" | "xhtml" => html::read(&text, 1),
        "csv" | "tsv" => delimited::read(&text),
        kind if kind == "tex" || text.contains("\\begin{document}") => text::read(&latex::body(&text)),
        _ => text::read(&text),
    }
}

fn opaque_kind(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 6] = [
        (b"%PDF", "a PDF"),
        (b"\x89PNG", "a picture"),
        (b"\xFF\xD8\xFF", "a photo"),
        (b"GIF8", "a picture"),
        (b"\xD0\xCF\x11\xE0", "an old or locked Office file"),
        (b"{\\rtf", "an RTF file"),
    ];
    let known = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)).map(|(_, kind)| *kind);
    known.or_else(|| (bytes.get(4..8) == Some(b"ftyp")).then_some("a photo or video"))
}
