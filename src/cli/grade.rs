//! `parsedrill grade`

use std::path::PathBuf;

use super::console::{self, Bar};
use crate::course::grading::Job;
use crate::course::{Issue, Overrides, Roster};
use crate::document::Block;
use crate::error::Result;
use crate::render::{Format, Print};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The sheet's YAML file
    sheet: PathBuf,
    /// A folder or a zip, as it came from the students or from Canvas, Moodle or Blackboard
    submissions: PathBuf,
    /// The folder to write into [default: out/SHEET/grades]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Marks set by hand, owners of files, extensions [default: SHEET.overrides.yaml beside the sheet]
    #[arg(long, value_name = "FILE")]
    overrides: Option<PathBuf>,
    /// Moodle's grading worksheet, to fill in, if it is not the roster
    #[arg(long, value_name = "FILE")]
    worksheet: Option<PathBuf>,
    /// Also write the reports in this format, and put those in the feedback zips
    #[arg(long, value_enum, default_value = "html")]
    format: Format,
    #[command(flatten)]
    print: Print,
}

impl Args {
    pub fn run(self) -> Result<()> {
        const MOST_CHANGES: usize = 200;
        let course = console::open_course(&self.sheet, Issue::Never)?;
        let (overrides, worksheet) = (
            Overrides::load(&course.sheet, self.overrides.as_deref())?,
            self.worksheet.as_deref().map(Roster::load).transpose()?,
        );
        let formats = [Format::Html].into_iter().chain((self.format != Format::Html).then_some(self.format));
        let renderers = formats
            .map(|format| console::renderer(&course.sheet, format, &self.print))
            .collect::<Result<Vec<_>>>()?;
        let out = console::out_folder(self.out, &self.sheet, "grades");
        let class = Job {
            course: &course,
            submissions: &self.submissions,
            out: &out,
            overrides: &overrides,
            worksheet: worksheet.as_ref(),
            renderers: &renderers,
            progress: &Bar::new(),
        }
        .run()?;
        console::warn(crate::course::export::cautions(&course, &class, worksheet.is_some()));
        let mut lines = vec![format!("{}: {}", course.sheet.title, class.summary(&course))];
        if let Some(changes) = &class.changes {
            lines.push(if changes.is_empty() {
                "No mark has changed since the last run.".to_owned()
            } else {
                format!("Marks changed since the last run: {}", changes.len())
            });
            lines.extend(changes.iter().take(MOST_CHANGES).map(|change| format!("  {change}")));
        }
        let places =
            [("Class page:", "index.html"), ("Reports:   ", "reports"), ("Marks:     ", "grades.csv")];
        let uploads =
            ["canvas-import.csv", "canvas-feedback.zip", "moodle-worksheet.csv", "moodle-feedback.zip"]
                .map(|name| ("To upload: ", name));
        lines.extend(
            places
                .into_iter()
                .chain(uploads)
                .map(|(label, name)| (label, out.join(name)))
                .filter(|(_, path)| path.exists())
                .map(|(label, path)| format!("{label} {}", path.display())),
        );
        console::show(&[Block::lines(lines)])
    }
}
