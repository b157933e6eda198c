//! A Gradescope autograder: the zip, and what it does there for each upload.

use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::json;
use zip::ZipWriter;

use super::table::{Table, Value};
use crate::course::grading::grade_one;
use crate::course::sheet::Source;
use crate::course::{Course, files, yaml};
use crate::error::{Error, Result};
use crate::render::terminal;
use crate::tasks::Status;

const SETUP: &str = include_str!("../../../templates/gradescope/setup.sh");
const RUN: &str = include_str!("../../../templates/gradescope/run_autograder");

/// The loader and the libraries that this process runs on. Gradescope's image has an older glibc,
/// on which the binary alone would not start.
fn own_libraries() -> Vec<PathBuf> {
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap_or_default();
    let mut paths: Vec<PathBuf> = maps
        .lines()
        .filter_map(|line| line.find('/').map(|at| &line[at..]))
        .filter(|path| path.contains(".so"))
        .map(PathBuf::from)
        .collect();
    paths.sort_unstable();
    paths.dedup();
    paths
}

/// The sheet with nothing left in other files.
fn self_contained(course: &Course) -> Result<String> {
    let path = &course.sheet.path;
    let mut sheet: serde_yaml::Mapping = yaml::parse(&yaml::read_text(path)?, path)?;
    sheet.retain(|key, _| !["avoid", "templates", "roster"].map(Some).contains(&key.as_str()));
    sheet.extend(course.roster.as_ref().map(|_| ("roster".into(), "roster.csv".into())));
    let problems = sheet
        .get_mut("problems")
        .and_then(|problems| problems.as_sequence_mut())
        .into_iter()
        .flatten()
        .filter_map(|problem| problem.as_mapping_mut());
    for (written, problem) in problems.zip(&course.sheet.problems) {
        if let (Some(_), Source::Fixed(grammar)) = (written.remove("file"), &problem.source) {
            written.insert("grammar".into(), grammar.to_string().into());
        }
    }
    serde_yaml::to_string(&sheet)
        .map_err(|error| Error::new(error.to_string(), "simplify the sheet").in_file(path))
}

/// `binary` is a static build for x86-64 Linux; without it, this very program goes along.
pub(crate) fn bundle(course: &Course, binary: Option<&Path>) -> Result<Vec<u8>> {
    if binary.is_none() && !cfg!(all(target_os = "linux", target_arch = "x86_64")) {
        return Err(Error::new(
            "Gradescope runs x86-64 Linux, and this program does not",
            "build with `--target x86_64-unknown-linux-musl`, and pass that file with --binary",
        ));
    }
    if course.roster.is_some() && course.students().iter().all(|student| student.email.is_empty()) {
        return Err(Error::new(
            "Gradescope knows students by email, and the roster has none",
            "add an `email` column",
        )
        .in_file(&course.sheet.path));
    }
    let own = std::env::current_exe()
        .map_err(|error| Error::io("find this program", Path::new("parsedrill"), &error))?;
    let people = course.students().iter().map(|student| [&*student.id, &student.name, &student.email]);
    let roster = Table(
        std::iter::once(["id", "name", "email"])
            .chain(people)
            .map(|row| row.map(Value::from).to_vec())
            .collect(),
    );
    let mut entries = vec![
        ("setup.sh".to_owned(), SETUP.into()),
        ("run_autograder".to_owned(), RUN.into()),
        ("parsedrill".to_owned(), files::read(binary.unwrap_or(&own))?),
        ("sheet.yaml".to_owned(), self_contained(course)?.into_bytes()),
        ("sheet.lock.yaml".to_owned(), files::read(&course.sheet.beside("lock"))?),
        ("roster.csv".to_owned(), roster.csv(b',')?),
    ];
    for library in own_libraries().into_iter().filter(|_| binary.is_none()) {
        // A library is asked for by its major version only: `libm.so.6`, not `libm.so.6.0.1` or `libm-2.31.so`.
        let aliases = std::fs::read_dir(files::folder_of(&library))
            .into_iter()
            .flatten()
            .flatten()
            .filter(|alias| alias.path().canonicalize().is_ok_and(|real| real == library));
        let names: std::collections::BTreeSet<String> = aliases
            .map(|alias| alias.file_name().to_string_lossy().into_owned())
            .filter(|name| name.contains(".so."))
            .collect();
        for name in names {
            entries.push((format!("lib/{name}"), files::read(&library)?));
        }
    }
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let add = |(name, bytes): (String, Vec<u8>)| {
        zip.start_file(name, super::zip_options().unix_permissions(0o755).compression_level(Some(2)))
            .map_err(std::io::Error::from)
            .and_then(|()| zip.write_all(&bytes))
    };
    let packed = entries.into_iter().try_for_each(add).and_then(|()| Ok(zip.finish()?.into_inner()));
    packed.map_err(|error| Error::io("pack the autograder", &course.sheet.path, &error))
}

#[derive(Deserialize)]
struct Metadata {
    users: Vec<User>,
}

#[derive(Deserialize)]
struct User {
    email: String,
}

/// Grades `root/submission`, and writes `root/results/results.json`.
pub(crate) fn run(course: &Course, root: &Path) -> Result<()> {
    let path = root.join("submission_metadata.json");
    let metadata: Metadata = serde_json::from_slice(&files::read(&path)?)
        .map_err(|error| Error::new(error.to_string(), "run this only inside Gradescope").in_file(&path))?;
    let email = if let [user] = &metadata.users[..] { user.email.as_str() } else { "" };
    let language = course.sheet.style.language;
    let results = match grade_one(course, &root.join("submission"), Some(email)) {
        // Without a score Gradescope shows the run as failed, which is better than a false zero.
        Err(error) => {
            json!({ "output": format!("Not graded: {}. Please tell your instructor.", error.cause()), "output_format": "text" })
        }
        Ok((graded, marked)) => {
            let test = |(((id, task), assessment), (earned, status)): (
                ((_, &crate::course::TaskSpec), crate::tasks::Assessment),
                &(f64, Status),
            )| {
                let output = terminal::text(&assessment.into_blocks(language, course.sheet.reveal), false);
                let mut test = json!({ "name": task.kind.name, "number": format!("{id}"), "max_score": task.points, "output": output, "output_format": "text", "visibility": "visible" });
                // What could not be read shows at once, so that it can be sent again; marks wait for the deadline.
                if *status != Status::Unreadable {
                    (test["score"], test["visibility"]) = (json!(earned), json!("after_due_date"));
                    test["status"] = json!(if *status == Status::Correct { "passed" } else { "failed" });
                }
                test
            };
            let tests: Vec<_> =
                course.sheet.questions().zip(marked.assessments).zip(&graded.marks).map(test).collect();
            let mut results = json!({ "output": language.word(if graded.review.is_empty() { "report.received" } else { "report.waits" }), "output_format": "text", "tests": tests });
            if let Some(total) = graded.settled().or(graded.review.is_empty().then_some(0.0)) {
                results["score"] = json!(total);
            }
            results
        }
    };
    files::write(&root.join("results/results.json"), results.to_string().as_bytes())
}
