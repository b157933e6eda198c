//! `parsedrill sheet` and `parsedrill key`

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::console::{self, Bar};
use crate::course::files::{Output, file_stem};
use crate::course::pages::{Detail, Spread};
use crate::course::{Course, Issue, Progress, Student};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::render::{Format, Print, Renderer};

#[derive(clap::Args)]
struct Common {
    /// The sheet's YAML file
    sheet: PathBuf,
    /// The folder to write into [default: out/SHEET/sheets or out/SHEET/key]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Only this student's; may be repeated
    #[arg(long, value_name = "ID")]
    student: Vec<String>,
    /// One file for the printer, with each student on a new leaf
    #[arg(long)]
    combined: bool,
    /// Replace the questions that were already handed out
    #[arg(long)]
    reissue: bool,
    #[command(flatten)]
    print: Print,
}

fn stem(student: &Student, shared: &str) -> String {
    if student.id.is_empty() { shared.to_owned() } else { file_stem(&student.id) }
}

impl Common {
    /// A format that this build lacks is refused before any variant is frozen.
    fn open(&self, format: Format) -> Result<(Course, Renderer)> {
        format.check_available()?;
        let course =
            console::open_course(&self.sheet, if self.reissue { Issue::Afresh } else { Issue::Missing })?;
        let renderer = console::renderer(&course.sheet, format, &self.print)?;
        let remedy =
            if format == Format::Pdf { "pass a font that has them with --font" } else { "use --format pdf" };
        let unprintable = course
            .students()
            .iter()
            .map(|student| (student, renderer.unprintable(&student.name)))
            .filter(|(_, letters)| !letters.is_empty());
        console::warn(unprintable.map(|(student, letters)| {
            format!("{}: the letters `{letters}` of the name cannot be printed; {remedy}", student.id)
        }));
        Ok((course, renderer))
    }

    fn students<'c>(&self, course: &'c Course) -> Result<Vec<&'c Student>> {
        let all = course.students();
        let find = |id: &String| {
            all.iter()
                .find(|student| student.id == *id)
                .ok_or_else(|| Error::unknown("student", id, all.iter().map(|student| student.id.as_str())))
        };
        if self.student.is_empty() {
            Ok(all.iter().collect())
        } else {
            self.student.iter().map(find).collect()
        }
    }

    /// `shared` names the file of a sheet without a roster.
    fn write_pages(
        &self,
        students: &[&Student],
        renderer: &Renderer,
        output: &Output,
        shared: &str,
        page: impl Fn(&Student) -> Result<Document> + Sync,
    ) -> Result<()> {
        let (extension, bar) = (renderer.format.extension(), Bar::new());
        bar.start("writing", students.len());
        let pages = students.par_iter().inspect(|_| bar.step());
        if self.combined {
            return output.write(
                &format!("all.{extension}"),
                &renderer.render(&pages.map(|student| page(student)).collect::<Result<Vec<_>>>()?)?,
            );
        }
        pages.try_for_each(|student| {
            output.write(
                &format!("{}.{extension}", stem(student, shared)),
                &renderer.render(&[page(student)?])?,
            )
        })
    }
}

fn finish(output: Output, what: &str, students: &[&Student], out: &Path) -> Result<()> {
    output.commit(&[])?;
    let whom = match students {
        [one] if one.id.is_empty() => "everyone".to_owned(),
        [one] => one.id.clone(),
        _ => format!("{} students", students.len()),
    };
    console::print(format!("Wrote {what} for {whom} to {}\n", out.display()))
}

#[derive(clap::Args)]
pub(super) struct SheetArgs {
    #[command(flatten)]
    common: Common,
    /// The output format
    #[arg(long, value_enum, default_value = "html")]
    format: Format,
    /// Leave empty grids and lines, for an exam on paper
    #[arg(long)]
    grids: bool,
}

impl SheetArgs {
    pub fn run(self) -> Result<()> {
        let (course, renderer) = self.common.open(self.format)?;
        let (students, out) = (
            self.common.students(&course)?,
            console::out_folder(self.common.out.clone(), &self.common.sheet, "sheets"),
        );
        let rooms = if self.grids { course.rooms()? } else { Vec::new() };
        let output = Output::new(&out, Some("answers"))?;
        self.common.write_pages(&students, &renderer, &output, "sheet", |student| {
            let paper = course.dealt(student)?;
            output.write(
                &format!("answers/{}.md", stem(student, "sheet")),
                course.answer_file(student, &paper, false)?.as_bytes(),
            )?;
            course.handout(student, &paper, &rooms)
        })?;
        finish(output, "sheets and blank answer files", &students, &out)
    }
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum KeyFormat {
    Html,
    Pdf,
    Tex,
    Md,
    Json,
    /// Submissions that earn full marks
    Answers,
}

#[derive(clap::Args)]
pub(super) struct KeyArgs {
    #[command(flatten)]
    common: Common,
    /// The output format
    #[arg(long, value_enum, default_value = "html")]
    format: KeyFormat,
    /// Results without the working, for marking on paper
    #[arg(long)]
    short: bool,
}

impl KeyArgs {
    pub fn run(self) -> Result<()> {
        let format = match self.format {
            KeyFormat::Pdf => Format::Pdf,
            KeyFormat::Tex => Format::Tex,
            KeyFormat::Md => Format::Md,
            _ => Format::Html,
        };
        let (course, renderer) = self.common.open(format)?;
        let (students, out) = (
            self.common.students(&course)?,
            console::out_folder(self.common.out.clone(), &self.common.sheet, "key"),
        );
        let extension = if self.format == KeyFormat::Answers { "md" } else { format.extension() };
        let replaces =
            |student: &&Student| out.join(format!("{}.{extension}", stem(student, "key"))).exists();
        if self.format != KeyFormat::Json && out.join("answers").is_dir() && students.iter().any(replaces) {
            return Err(Error::new(
                "the key would replace the sheets in this folder",
                "choose another with --out",
            )
            .in_file(&out));
        }
        let (output, spreads) = (Output::new(&out, None)?, course.spreads()?);
        match self.format {
            KeyFormat::Answers => students.par_iter().try_for_each(|student| {
                output.write(
                    &format!("{}.md", stem(student, "key")),
                    course.answer_file(student, &course.dealt(student)?, true)?.as_bytes(),
                )
            })?,
            KeyFormat::Json => {
                let variants = students
                    .par_iter()
                    .map(|student| Ok(course.key_json(student, &course.dealt(student)?)?.to_string()))
                    .collect::<Result<Vec<_>>>()?;
                output.write(
                    "key.json",
                    format!(
                        "{{\"variants\":[\n{}\n],\"work\":{}}}\n",
                        variants.join(",\n"),
                        serde_json::json!(spreads)
                    )
                    .as_bytes(),
                )?;
            }
            _ => {
                let detail = if self.short { Detail::Short } else { Detail::Worked };
                self.common.write_pages(&students, &renderer, &output, "key", |student| {
                    course.key(student, &course.dealt(student)?, detail)
                })?;
                if course.roster.is_some() && self.common.student.is_empty() && !self.common.combined {
                    output.write(
                        &format!("index.{}", format.extension()),
                        &renderer.render(&[course.key_index(format.extension(), &spreads)])?,
                    )?;
                }
            }
        }
        if spreads.iter().any(|spread| spread.least < spread.most) {
            console::show(&[Spread::grid(&spreads)])?;
        }
        finish(output, "the key", &students, &out)
    }
}
