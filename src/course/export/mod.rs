//! What goes out: gradebooks, and the files that each platform takes back. A mark that waits for
//! review is left empty in all of them.

pub(crate) mod gradescope;
mod table;
pub(crate) mod term;

use std::io::{BufWriter, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::files::{Output, file_stem};
use super::grading::{Class, Graded, Standing};
use super::intake::Platform;
use super::people::People;
use super::roster::{Origin, columns};
use super::{Course, Roster};
use crate::error::{Error, Result};
use crate::render::Format;
use crate::tasks::Status;
use table::{Table, Value};

fn grades(course: &Course, class: &Class) -> Table {
    let late = || course.sheet.late.iter();
    let questions = course.sheet.questions().map(|(id, _)| Value::Text(id.to_string()));
    let titles =
        ["total", "max", "status"].into_iter().chain(late().flat_map(|_| ["raw", "penalty", "days_late"]));
    let header = ["id", "name"].map(Value::from).into_iter().chain(questions).chain(titles.map(Value::from));
    let row = |student: &Graded| {
        let marks = student.marks.iter().map(|&(earned, status)| {
            Value::Number((status != Status::Unreadable && !student.excused).then_some(earned))
        });
        let settled = |value: f64| {
            Value::Number((student.status != Standing::Review && !student.excused).then_some(value))
        };
        let rest =
            [settled(student.total), student.max.into(), student.status.id().into()].into_iter().chain(
                late().flat_map(|_| [student.raw, student.penalty, student.days_late.into()].map(settled)),
            );
        [student.id.as_str().into(), student.name.as_str().into()]
            .into_iter()
            .chain(marks)
            .chain(rest)
            .collect()
    };
    Table(std::iter::once(header.collect()).chain(class.students.iter().map(row)).collect())
}

pub(super) fn csv(course: &Course, class: &Class, output: &Output) -> Result<()> {
    output.write("grades.csv", &grades(course, class).csv(b',')?)
}

pub(super) fn workbook(course: &Course, class: &Class, output: &Output) -> Result<()> {
    output.write("grades.xlsx", &grades(course, class).workbook()?)
}

/// Platforms keep two decimals.
fn exported(student: &Graded, scale: f64) -> Option<f64> {
    student.settled().map(|total| (total * scale * 100.0).round() / 100.0)
}

fn canvas_column(course: &Course) -> Option<&String> {
    let is_ours = |column: &&String| {
        column
            .strip_prefix(&course.sheet.title)
            .is_some_and(|rest| rest.starts_with(" (") && rest.ends_with(')'))
    };
    course.roster.as_ref()?.header.iter().find(is_ours)
}

/// Canvas finds a student by `ID`, and a column by the number after its title.
fn canvas_import(course: &Course, class: &Class) -> Option<Table> {
    let gradebook = course.roster.as_ref().filter(|roster| roster.origin == Origin::Canvas);
    let column = canvas_column(course).unwrap_or(&course.sheet.title);
    let section = gradebook.and_then(|roster| columns(&roster.header, &["section"]).first().copied());
    let row = |(at, student): (usize, &Graded)| {
        let from_download = || {
            student.label.as_ref().filter(|label| label.platform == Platform::Canvas).map(|label| &label.id)
        };
        let id = gradebook.map(|_| &student.id).or_else(from_download)?;
        let section = gradebook.zip(section).and_then(|(roster, column)| roster.students[at].row.get(column));
        let mark = if student.excused { "EX".into() } else { Value::Number(exported(student, 1.0)) };
        Some(vec![
            student.name.as_str().into(),
            id.as_str().into(),
            section.map_or("", String::as_str).into(),
            mark,
        ])
    };
    let rows: Vec<Vec<Value>> = class.students.iter().enumerate().filter_map(row).collect();
    let header = ["Student", "ID", "Section", column].map(Value::from).to_vec();
    (!rows.is_empty()).then(|| Table(std::iter::once(header).chain(rows).collect()))
}

/// The downloaded worksheet with its grades filled in, scaled to the assignment's maximum.
fn moodle_worksheet(worksheet: &Roster, class: &Class, people: &People) -> Result<Table> {
    let number = |cell: &String| cell.replace(',', ".").parse::<f64>().ok();
    let titled =
        columns(&worksheet.header, &["grade", "valutazione", "voto", "note", "bewertung", "calificacion"])
            .first()
            .copied();
    // In any language, the maximum is the column after the grade, and is the same number for all.
    let is_maximum = |&at: &usize| {
        worksheet.students.iter().all(|row| {
            row.row.get(at).and_then(number).is_some() && row.row.get(at) == worksheet.students[0].row.get(at)
        })
    };
    let grade = titled.or_else(|| (3..worksheet.header.len()).rfind(is_maximum).map(|at| at - 1));
    let grade = grade.ok_or_else(|| {
        Error::new("Moodle's worksheet has no column of grades", "download the grading worksheet again")
    })?;
    let fill = |row: &super::Student| {
        let mut values: Vec<Value> = row.row.iter().map(|cell| cell.as_str().into()).collect();
        let student = row
            .participant
            .as_ref()
            .and_then(|number| people.by_participant(number).first().map(|&at| &class.students[at]));
        let maximum = row.row.get(grade + 1);
        let mark = student.and_then(|student| {
            exported(student, maximum.and_then(number).map_or(1.0, |maximum| maximum / student.max.max(1e-9)))
        });
        if let (Some(mark), Some(cell)) = (mark, values.get_mut(grade)) {
            *cell =
                Value::Text(mark.to_string().replace(
                    '.',
                    if maximum.is_some_and(|maximum| maximum.contains(',')) { "," } else { "." },
                ));
        }
        values
    };
    Ok(Table(
        std::iter::once(worksheet.header.iter().map(|title| title.as_str().into()).collect())
            .chain(worksheet.students.iter().map(fill))
            .collect(),
    ))
}

fn zip_options() -> SimpleFileOptions {
    SimpleFileOptions::default().last_modified_time(zip::DateTime::default())
}

/// Each settled report, under the name by which the platform knows the submission.
fn feedback(class: &Class, platform: Platform, name: &str, format: Format, output: &Output) -> Result<()> {
    let labelled = class.students.iter().filter_map(|student| {
        Some((student, student.label.as_ref().filter(|label| label.platform == platform)?))
    });
    if labelled.clone().next().is_none() {
        return Ok(());
    }
    output.write_with(name, |file| {
        let (mut zip, extension) = (ZipWriter::new(BufWriter::new(file)), format.extension());
        let mut taken = rustc_hash::FxHashSet::default();
        for (student, label) in labelled
            .filter(|(student, label)| student.status == Standing::Graded && taken.insert(&label.prefix))
        {
            zip.start_file(format!("{}feedback.{extension}", label.prefix), zip_options())?;
            zip.write_all(&std::fs::read(
                output.path(&format!("reports/{}.{extension}", file_stem(&student.id))),
            )?)?;
        }
        zip.finish()?.flush()
    })
}

/// What the instructor should know before uploading.
pub(crate) fn cautions(course: &Course, class: &Class, has_worksheet: bool) -> Vec<String> {
    let (title, origin) = (&course.sheet.title, course.roster.as_ref().map(|roster| roster.origin));
    let lacks_column = origin == Some(Origin::Canvas) && canvas_column(course).is_none();
    let tells_time =
        |student: &Graded| student.label.as_ref().is_some_and(|label| label.platform != Platform::Moodle);
    let is_untimed = course.sheet.late.is_some()
        && !has_worksheet
        && origin != Some(Origin::Moodle)
        && !class.students.iter().any(tells_time);
    let canvas = lacks_column.then(|| {
        format!("Canvas's gradebook has no assignment called `{title}`, so importing would offer to add one")
    });
    let late = is_untimed.then(|| "these files do not say who was late: pass Moodle's --worksheet, or set `days_late` in the overrides".to_owned());
    canvas.into_iter().chain(late).collect()
}

/// Writes what the roster and the download show to be of use.
pub(super) fn platforms(
    course: &Course,
    class: &Class,
    worksheet: Option<&Roster>,
    people: &People,
    format: Format,
    output: &Output,
) -> Result<()> {
    canvas_import(course, class)
        .map_or(Ok(()), |table| output.write("canvas-import.csv", &table.csv(b',')?))?;
    worksheet.map_or(Ok(()), |worksheet| {
        output.write(
            "moodle-worksheet.csv",
            &moodle_worksheet(worksheet, class, people)?.csv(worksheet.separator)?,
        )
    })?;
    feedback(class, Platform::Canvas, "canvas-feedback.zip", format, output)?;
    feedback(class, Platform::Moodle, "moodle-feedback.zip", format, output)
}
