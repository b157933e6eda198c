//! A document in each output format. Nothing here knows a grammar or a task.

pub(crate) mod diagram;
mod fit;
mod html;
mod latex;
pub(crate) mod markdown;
#[cfg(feature = "pdf")]
mod pdf;
pub(crate) mod svg;
mod templates;
pub(crate) mod terminal;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::document::Document;
use crate::error::{Error, Result};
use templates::Templates;
pub(crate) use templates::built_in as built_in_templates;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    Html,
    Pdf,
    Tex,
    Md,
}

impl Format {
    pub fn check_available(self) -> Result<()> {
        if self == Self::Pdf && !cfg!(feature = "pdf") {
            return Err(Error::new(
                "this build cannot write PDF",
                "install with `cargo install --locked --features pdf --path .`, or print `--format html` from a browser",
            ));
        }
        Ok(())
    }

    pub fn extension(self) -> &'static str {
        ["html", "pdf", "tex", "md"][self as usize]
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Paper {
    #[default]
    #[serde(alias = "A4")]
    A4,
    #[serde(alias = "Letter")]
    Letter,
}

/// What a PDF or LaTeX page looks like.
#[derive(Debug, Clone, Default, clap::Args)]
pub(crate) struct Print {
    /// The paper size of PDF and LaTeX [default: the sheet's, or a4]
    #[arg(long, value_enum, ignore_case = true)]
    pub paper: Option<Paper>,
    /// A font file for letters that the built-in fonts lack, such as Chinese; may be repeated
    #[arg(long = "font", value_name = "FILE")]
    pub fonts: Vec<PathBuf>,
}

pub(crate) struct Renderer {
    pub format: Format,
    templates: Templates,
    paper: Paper,
    #[cfg(feature = "pdf")]
    typesetter: Option<pdf::Typesetter>,
}

impl Renderer {
    /// `overrides` is a course's folder of templates.
    pub fn new(format: Format, overrides: Option<&Path>, print: &Print) -> Result<Self> {
        format.check_available()?;
        let templates = Templates::new(overrides)?;
        Ok(Self {
            #[cfg(feature = "pdf")]
            typesetter: (format == Format::Pdf)
                .then(|| pdf::Typesetter::new(templates.source("page.typ"), &print.fonts))
                .transpose()?,
            format,
            templates,
            paper: print.paper.unwrap_or_default(),
        })
    }

    /// One file. Where there are several documents, each starts on a new leaf.
    pub fn render(&self, documents: &[Document]) -> Result<Vec<u8>> {
        #[cfg(feature = "pdf")]
        if let Some(typesetter) = &self.typesetter {
            return typesetter.render(documents, self.paper);
        }
        let text = match self.format {
            Format::Tex => latex::page(&self.templates, documents, self.paper),
            Format::Md => markdown::page(&self.templates, documents),
            Format::Html | Format::Pdf => html::page(&self.templates, documents),
        };
        text.map(String::into_bytes)
    }

    /// The letters of `text` that this format would not show.
    pub fn unprintable(&self, text: &str) -> String {
        #[cfg(feature = "pdf")]
        if let Some(typesetter) = &self.typesetter {
            return text.chars().filter(|&c| !typesetter.covers(c)).collect();
        }
        text.chars().filter(|&c| self.format == Format::Tex && !latex::covers(c)).collect()
    }
}
