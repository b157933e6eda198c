//! What a file's path says about it: the platforms' naming schemes, and an instructor's own pattern.

use std::str::FromStr;

use crate::course::late::moment;
use crate::error::Error;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::course) enum Platform {
    Canvas,
    Moodle,
    Blackboard,
}

#[derive(Debug, Clone)]
pub(in crate::course) struct Label {
    pub platform: Platform,
    /// Canvas's user id, Moodle's participant number or Blackboard's user name.
    pub id: String,
    /// For Blackboard, all that stands before `_attempt_`.
    pub name: String,
    /// What a feedback file's path must start with.
    pub prefix: String,
    /// The student's own name for the file.
    pub file: String,
    /// Later attempts have larger ones: a time for Blackboard, an attachment id for Canvas.
    pub attempt: i64,
    pub is_late: bool,
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

impl Label {
    pub fn of(part: &str) -> Option<Self> {
        if !part.contains('_') {
            return None;
        }
        Self::moodle(part).or_else(|| Self::blackboard(part)).or_else(|| Self::canvas(part))
    }

    fn moodle(part: &str) -> Option<Self> {
        let (before, after) = part.split_once("_assignsubmission_")?;
        let (name, id) = before.rsplit_once('_').filter(|(_, id)| is_number(id))?;
        let file = after.split_once('_').map_or("", |(_, file)| file);
        let prefix =
            if file.is_empty() { format!("{part}/") } else { part[..part.len() - file.len()].to_owned() };
        Some(Self {
            platform: Platform::Moodle,
            id: id.to_owned(),
            name: name.to_owned(),
            prefix,
            file: file.to_owned(),
            attempt: 0,
            is_late: false,
        })
    }

    fn blackboard(part: &str) -> Option<Self> {
        const STAMP: usize = "2026-03-02-23-59-00".len();
        let (before, after) = part
            .match_indices("_attempt_")
            .map(|(at, _)| (&part[..at], &part[at + 9..]))
            .find(|(_, after)| after.get(..STAMP).and_then(moment).is_some())?;
        let id = before.rsplit('_').next()?.to_owned();
        let (attempt, file) =
            (moment(&after[..STAMP])?, after[STAMP..].strip_prefix('_').unwrap_or_default().to_owned());
        Some(Self {
            platform: Platform::Blackboard,
            id,
            name: before.to_owned(),
            prefix: after[..STAMP].to_owned(),
            file,
            attempt,
            is_late: false,
        })
    }

    fn canvas(part: &str) -> Option<Self> {
        let words: Vec<&str> = part.split('_').collect();
        let at = (1..words.len() - 1).find(|&at| is_number(words[at]))?;
        let is_late = at > 1 && words[at - 1].eq_ignore_ascii_case("late");
        let name = words[..at - usize::from(is_late)].join("_");
        let attachment = words[at + 1].parse().ok().filter(|_| at + 2 < words.len());
        if name.contains(|c: char| c.is_uppercase() || c == ' ')
            || (attachment.is_none() && !["text.html", "link.html"].contains(&words[at + 1]))
        {
            return None;
        }
        let own = at + 1 + usize::from(attachment.is_some());
        Some(Self {
            platform: Platform::Canvas,
            id: words[at].to_owned(),
            name,
            prefix: words[..own].join("_") + "_",
            file: words[own..].join("_"),
            attempt: attachment.unwrap_or(0),
            is_late,
        })
    }
}

/// A name such as `hw3-{id}-*`, in which `{id}`, `{name}` or `{email}` says whose file it is.
#[derive(Debug, Clone)]
pub(crate) struct Pattern {
    before: String,
    after: String,
}

impl FromStr for Pattern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        const FIELDS: [&str; 3] = ["{id}", "{email}", "{name}"];
        let parts = FIELDS.iter().find_map(|field| text.split_once(field)).filter(|_| text.len() < 200);
        let (before, after) = parts.ok_or_else(|| {
            Error::new(
                "the pattern does not say where the student is named",
                "write it like `hw3-{id}-*`, with `{id}`, `{name}` or `{email}`",
            )
        })?;
        let starred =
            |part: &str| FIELDS.iter().fold(part.to_lowercase(), |part, field| part.replace(field, "*"));
        Ok(Self { before: starred(before), after: starred(after) })
    }
}

/// Whether `text` fits `pattern`, in which `*` stands for anything.
fn fits(pattern: &str, text: &str) -> bool {
    let text = text.to_lowercase();
    let mut pieces = pattern.split('*');
    let Some(rest) = text.strip_prefix(pieces.next().unwrap_or_default()) else { return false };
    let Some(last) = pieces.next_back() else { return rest.is_empty() };
    pieces
        .try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1))
        .is_some_and(|rest| rest.ends_with(last))
}

impl Pattern {
    /// Each text that may stand for the student, the shortest first.
    pub(super) fn captures<'t>(&self, name: &'t str) -> Vec<&'t str> {
        let cuts = || (0..=name.len().min(300)).filter(|&at| name.is_char_boundary(at));
        let ends: Vec<usize> = cuts().filter(|&end| fits(&self.after, &name[end..])).collect();
        let starts = cuts().filter(|&start| fits(&self.before, &name[..start]));
        let mut captures: Vec<&str> = starts
            .flat_map(|start| ends.iter().filter(move |end| **end > start).map(move |&end| &name[start..end]))
            .take(200)
            .collect();
        captures.sort_by_key(|capture| capture.len());
        captures
    }
}
