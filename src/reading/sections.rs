//! Cuts a submission into the answers to its questions.

use std::fmt;

use super::{Line, markup};

/// `2b` is problem 2, part 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct QuestionId {
    pub problem: usize,
    pub part: u8,
}

impl QuestionId {
    pub const MOST_PARTS: usize = 26;

    /// The id that is the whole of `text`, in any of the forms that a heading may take.
    pub fn parse(text: &str) -> Option<Self> {
        match heading(text, true)? {
            (Some(problem), Some(part), "") => Some(Self { problem, part }),
            _ => None,
        }
    }

    /// The id in a file name such as `1a.txt`, `Q1a.md` or `week3_1_a.csv`.
    pub fn in_file_name(name: &str) -> Option<Self> {
        let stem = name.rsplit('/').next()?.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let starts = std::iter::once(0).chain(stem.match_indices(['_', '-', ' ']).map(|(at, _)| at + 1));
        let whole = starts.map(|at| stem[at..].replace(['_', '-'], " ")).find_map(|tail| Self::parse(&tail));
        whole.or_else(|| Self::parse(stem.split(['_', '-', ' ']).next()?))
    }
}

impl fmt::Display for QuestionId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.problem, char::from(b'a' + self.part))
    }
}

#[derive(Debug, Default)]
pub(crate) struct Sections {
    /// What each `student:` line says.
    pub students: Vec<String>,
    /// In the order met; a question may come twice.
    pub answers: Vec<(QuestionId, Vec<Line>)>,
    /// Lines under no heading, or under that of a question which the sheet does not have.
    pub stray: Vec<Line>,
}

const HEADING_WORDS: [&str; 19] = [
    "exercise",
    "esercizio",
    "exercice",
    "ejercicio",
    "question",
    "problema",
    "problème",
    "problem",
    "domanda",
    "aufgabe",
    "pregunta",
    "solution",
    "answer",
    "task",
    "part",
    "ex",
    "es",
    "no",
    "q",
];
const STUDENT_WORDS: [&str; 8] =
    ["student", "student id", "student_id", "studente", "matricola", "étudiant", "etudiant", "étudiante"];

/// `fallback` is the question that lines before any heading answer, if the file's name tells.
pub(crate) fn split(lines: Vec<Line>, questions: &[QuestionId], fallback: Option<QuestionId>) -> Sections {
    let mut sections = Sections::default();
    let mut current = fallback.map(|id| (id, Vec::new()));
    let mut open_problem = None;
    for line in lines {
        let only_cell = line.cells.iter().filter(|cell| !cell.is_empty()).count() <= 1;
        let may_head = only_cell || !line.text.starts_with('|');
        // Lines of notation are by far the most, and start with a symbol and an arrow.
        let is_rule = line
            .text
            .trim_start()
            .get(1..)
            .is_some_and(|rest| rest.starts_with(" -> ") || rest.starts_with(" → "));
        let text = if may_head && !(is_rule && line.text.trim_start().starts_with(char::is_uppercase)) {
            markup::clean(&line.text, &|_| false)
        } else {
            "".into()
        };
        if let Some(student) = student_line(&text) {
            sections.students.extend((!student.is_empty()).then(|| student.to_owned()));
            continue;
        }
        let raw = line.text.trim_start();
        let marked = text.starts_with('#')
            || ["**", "__", "\\textbf", "<b>", "<strong>"].iter().any(|mark| raw.starts_with(mark));
        let found = heading(&text, marked)
            .filter(|(problem, _, _)| only_cell || (problem.is_some() && line.cells[0].len() > 1));
        let (id, rest) = match found {
            Some((Some(problem), Some(part), rest))
                if marked || questions.contains(&QuestionId { problem, part }) =>
            {
                (QuestionId { problem, part }, rest)
            }
            Some((Some(problem), None, rest)) if questions.iter().any(|id| id.problem == problem) => {
                open_problem = Some(problem);
                let has_parts = questions.contains(&QuestionId { problem, part: 1 });
                (QuestionId { problem, part: if has_parts { u8::MAX } else { 0 } }, rest)
            }
            Some((None, Some(part), rest))
                if open_problem.is_some_and(|problem| questions.contains(&QuestionId { problem, part })) =>
            {
                (QuestionId { problem: open_problem.unwrap_or(0), part }, rest)
            }
            _ => {
                current.as_mut().map_or(&mut sections.stray, |(_, lines)| lines).push(line);
                continue;
            }
        };
        open_problem.take_if(|problem| *problem != id.problem);
        sections.answers.extend(current.take());
        current = questions.contains(&id).then(|| (id, Vec::new()));
        // After `## 1a` comes a title, but after `1a)` the answer itself may start.
        let is_answer = rest.contains(['=', '→', '⇒', '{', '['])
            || rest.contains("->")
            || (!marked && id.part != u8::MAX);
        if is_answer && !rest.is_empty() {
            let written = line.text.rfind(rest).map_or(rest, |at| &line.text[at..]);
            let rest = if only_cell { Line::text(line.number, written) } else { without_label(&line) };
            current.as_mut().map_or(&mut sections.stray, |(_, lines)| lines).push(rest);
        }
    }
    sections.answers.extend(current);
    if let ([only], []) = (questions, &sections.answers[..]) {
        sections.answers.push((*only, std::mem::take(&mut sections.stray)));
    }
    sections
}

/// A row whose first cell is the question's label, as in a spreadsheet.
fn without_label(row: &Line) -> Line {
    Line::row(row.number, std::iter::once(String::new()).chain(row.cells[1..].iter().cloned()).collect())
}

fn student_line(text: &str) -> Option<&str> {
    let text = markup::strip_bullet(text).trim_start_matches(['%', '/', ' ']);
    let (label, value) = text.split_at(text.bytes().take(14).position(|byte| b":\t=;,".contains(&byte))?);
    STUDENT_WORDS
        .contains(&label.trim().to_lowercase().as_str())
        .then(|| value.trim_matches([':', '=', ' ', '\t', ',', ';', '"']))
}

/// The problem, the part and the rest of a heading. One that is not `marked` as a heading must
/// look like no row of a table or trace.
fn heading(text: &str, mut marked: bool) -> Option<(Option<usize>, Option<u8>, &str)> {
    let mut rest = text.trim_start_matches(['#', ' ']);
    let has_word = |word: &&str| {
        rest.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
            && !rest[word.len()..].starts_with(char::is_alphabetic)
    };
    let word = HEADING_WORDS.into_iter().find(has_word);
    if let Some(word) = word {
        rest = rest[word.len()..].trim_start_matches([' ', '.', '#']);
        // `q1` alone is also the name of a state.
        marked |= word.len() > 2;
    }
    let opened = rest.starts_with(['(', '[']);
    let rest = &rest[usize::from(opened)..];
    let (digits, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
    let problem = digits.parse().ok();
    let letter_at = rest.len()
        - rest
            .trim_start_matches(if problem.is_some() { &[' ', '.', '(', '-', ')', ','][..] } else { &[] })
            .len();
    let (joint, from_letter) = rest.split_at(letter_at);
    let letter = from_letter.bytes().next().filter(|letter| {
        letter.is_ascii_alphabetic()
            && !from_letter[1..].starts_with(|c: char| c.is_alphanumeric() || c == '\'')
    });
    let tidy = |rest: &'_ str| {
        rest.len() - rest.trim_start_matches([')', ']', '.', ':', '-', '—', ' ', '\t', ',', ';']).len()
    };
    let Some(letter) = letter else {
        let ends = !rest.starts_with(char::is_alphanumeric);
        return (marked && ends && problem.is_some()).then(|| (problem, None, &rest[tidy(rest)..]));
    };
    let after = &from_letter[1..];
    let title = &after[tidy(after)..];
    let closed = after.starts_with([')', ']', ':']) || after.starts_with(". ") || after == ".";
    let titled =
        after.starts_with([' ', '\t']) && title.bytes().take_while(u8::is_ascii_alphabetic).count() >= 4;
    let plausible = match (problem, joint) {
        _ if marked
            && (after.is_empty() || closed || !joint.contains(' ') || letter.is_ascii_lowercase()) =>
        {
            true
        }
        (Some(_), "" | ".") => title.is_empty() || closed || titled,
        (Some(_), "(" | " (" | " " | ". " | ". (") => {
            after.starts_with(')') && letter.is_ascii_lowercase() && !title.contains('$')
        }
        (None, _) => {
            after.starts_with(')')
                && letter.is_ascii_lowercase()
                && (after.len() == 1 || after[1..].starts_with(' '))
                && !title.contains('$')
        }
        _ => false,
    };
    plausible.then(|| (problem, Some(letter.to_ascii_lowercase() - b'a'), title))
}
