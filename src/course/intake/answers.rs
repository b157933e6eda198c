//! One student's files, cut into an answer for each question.

use super::names::Platform;
use super::store::Entry;
use super::{File, Unmatched};
use crate::error::Result;
use crate::grammar::notation::spelling::find_arrow;
use crate::limits;
use crate::reading::sections::{self, QuestionId, Sections};
use crate::reading::{self, Line, PICTURE};

#[derive(Default)]
pub(in crate::course) struct Answers {
    /// For each question, the different answers to it, of which there should be at most one.
    pub by_question: Vec<Vec<Vec<Line>>>,
    /// What a README has under each heading.
    pub spare: Vec<(QuestionId, Vec<Line>)>,
    /// The paths of the files that gave any.
    pub sources: Vec<String>,
    /// The files that gave none.
    pub unused: Vec<Unmatched>,
    /// Text under no heading that may be an answer, with its file.
    pub stray: Vec<(String, Vec<Line>)>,
}

/// What the student typed into one field of Blackboard's receipt.
fn receipt(lines: &[Line], field: &str) -> Vec<Line> {
    let typed = lines.iter().skip_while(|line| !line.text.starts_with(field)).skip(1);
    let is_filler = |line: &Line| {
        ["There is no student", "There are no student"].iter().any(|start| line.text.starts_with(start))
    };
    typed
        .take_while(|line| !["Comments:", "Files:"].contains(&line.text.trim()))
        .filter(|line| !is_filler(line))
        .cloned()
        .collect()
}

pub(super) fn read_sections(
    entry: &Entry,
    own_name: &str,
    is_receipt: bool,
    questions: &[QuestionId],
) -> Result<Sections> {
    let mut lines = reading::read(entry.name(), &entry.bytes()?)?;
    let mut comments = Vec::new();
    if is_receipt {
        (comments, lines) = (receipt(&lines, "Comments:"), receipt(&lines, "Submission Field:"));
    }
    let fallback = QuestionId::in_file_name(own_name).filter(|id| questions.contains(id));
    let mut sections = sections::split(lines, questions, fallback);
    sections.stray.extend(comments);
    Ok(sections)
}

fn may_be_answer(line: &Line) -> bool {
    let text = &line.text;
    line.cells.len() > 2
        || find_arrow(text).is_some()
        || text.contains(PICTURE)
        || (text.contains('=') && text.contains(['{', '(']))
        || text.contains("(1):")
}

fn is_same(a: &[Line], b: &[Line]) -> bool {
    let letters = |lines: &'_ [Line]| {
        lines.iter().flat_map(|line| line.text.chars()).filter(|c| !c.is_whitespace()).collect::<String>()
    };
    letters(a) == letters(b)
}

impl Answers {
    /// No answers, with every file left for a person.
    pub fn refused(files: &[File], questions: usize, reason: &str) -> Self {
        Self {
            by_question: vec![Vec::new(); questions],
            unused: files.iter().map(|file| Unmatched::for_review(&file.entry.path, reason)).collect(),
            ..Self::default()
        }
    }

    /// `objection` says why a file with these `student:` lines cannot count, if it cannot.
    pub fn gather(
        files: &[File],
        questions: &[QuestionId],
        mut objection: impl FnMut(&str, &[String]) -> Option<String>,
    ) -> Self {
        if let Err(error) = limits::FILES.check(files.len()) {
            return Self::refused(files, questions.len(), error.cause());
        }
        let mut answers = Self::refused(&[], questions.len(), "");
        let (mut unpacked, mut readmes) = (0, Vec::new());
        for file in files {
            let is_receipt = file
                .label
                .as_ref()
                .is_some_and(|label| label.platform == Platform::Blackboard && label.file.is_empty());
            let inner = if file.entry.is_zip() {
                file.entry.unzip(1, &mut unpacked)
            } else {
                Ok(vec![file.entry.clone()])
            };
            let inner = inner.and_then(|entries| {
                if entries.is_empty() {
                    Err(crate::error::Error::new("the zip is empty", ""))
                } else {
                    Ok(entries)
                }
            });
            for entry in inner
                .map_err(|error| answers.unused.push(Unmatched::for_review(&file.entry.path, error.cause())))
                .unwrap_or_default()
            {
                let own_name = file
                    .label
                    .as_ref()
                    .map(|label| &*label.file)
                    .filter(|name| !name.is_empty() && !file.entry.is_zip())
                    .unwrap_or(entry.name());
                match read_sections(&entry, own_name, is_receipt, questions) {
                    Err(error) => answers.unused.push(Unmatched::for_review(
                        &entry.path,
                        &error.line().map_or_else(
                            || error.cause().to_owned(),
                            |line| format!("line {line}: {}", error.cause()),
                        ),
                    )),
                    Ok(sections) => match objection(&entry.path, &sections.students) {
                        Some(reason) => answers.unused.push(Unmatched::for_review(&entry.path, &reason)),
                        None if own_name.to_lowercase().starts_with("readme") => {
                            readmes.push((entry.path, sections))
                        }
                        None => answers.add(entry.path, sections, questions),
                    },
                }
            }
        }
        // A repository's README is often the assignment's text, so it counts only where nothing else does.
        let has_others = !answers.sources.is_empty();
        for (path, sections) in readmes {
            if has_others {
                answers.spare.extend(sections.answers);
                answers
                    .unused
                    .push(Unmatched::noted(&path, "a README, read only for questions left blank elsewhere"));
            } else {
                answers.add(path, sections, questions);
            }
        }
        answers
    }

    fn add(&mut self, path: String, sections: Sections, questions: &[QuestionId]) {
        let has_headings = !sections.answers.is_empty();
        for (id, lines) in sections.answers.into_iter().filter(|(_, lines)| !lines.is_empty()) {
            // What follows a heading that names no question may answer another one.
            let unknown = lines
                .iter()
                .position(|line| line.text.starts_with("# ") || line.text.starts_with("##"))
                .map(|at| &lines[at..]);
            self.stray.extend(
                unknown
                    .filter(|rest| rest.iter().any(may_be_answer))
                    .map(|rest| (path.clone(), rest.to_vec())),
            );
            let Some(known) = questions.iter().position(|own| *own == id).map(|at| &mut self.by_question[at])
            else {
                continue;
            };
            if known.len() < 4 && !known.iter().any(|other| is_same(other, &lines)) {
                known.push(lines);
            }
        }
        if sections.stray.iter().any(may_be_answer) || (!has_headings && !sections.stray.is_empty()) {
            self.stray.push((path.clone(), sections.stray));
        }
        if has_headings {
            self.sources.push(path)
        } else {
            self.unused.push(Unmatched::noted(&path, "it has no heading such as `## 1a`"))
        }
    }
}
