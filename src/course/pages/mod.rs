//! The documents of a week: sheets, keys, reports and the class page.

mod class;
mod handouts;
mod report;

use super::{Course, Variant};
use crate::document::{self, Block, Document, Kind, say};
use crate::tasks::Subject;

pub(super) use class::class_page;
pub(crate) use handouts::{Detail, Spread};
pub(super) use report::report;

impl Course {
    fn document(&self, kind: Kind, id: &str, name: &str, blocks: Vec<Block>) -> Document {
        let (sheet, language) = (&self.sheet, self.sheet.style.language);
        let title = match kind {
            Kind::Key => say!(language, "page.key", sheet.title).to_string(),
            Kind::Report => say!(language, "page.report", sheet.title).to_string(),
            _ => sheet.title.clone(),
        };
        let due = sheet
            .due
            .as_ref()
            .filter(|_| kind == Kind::Sheet)
            .map(|due| say!(language, "page.due", due).to_string());
        Document {
            kind,
            language,
            title,
            details: sheet.course.iter().cloned().chain(due).collect(),
            student_id: id.to_owned(),
            student_name: name.to_owned(),
            blocks,
        }
    }

    /// A problem's heading, the instructor's text if it is wanted, and the numbered productions.
    fn opening(&self, problem: usize, variant: &Variant, with_text: bool) -> Vec<Block> {
        let own = &self.sheet.problems[problem];
        let number = say!(self.sheet.style.language, "page.problem", problem + 1).to_string();
        let heading = Block::heading(
            2,
            own.title.as_ref().map_or_else(|| number.clone(), |title| format!("{number}. {title}")),
        );
        let text = own.text.as_deref().filter(|_| with_text).map(document::from_markdown).unwrap_or_default();
        std::iter::once(heading)
            .chain(text)
            .chain(Subject::new(&variant.analysis, &self.sheet.style).grammar_blocks(false))
            .collect()
    }

    fn points(&self, points: f64) -> String {
        let language = self.sheet.style.language;
        say!(language, if points == 1.0 { "page.point" } else { "page.points" }, language.number(points))
            .to_string()
    }
}
