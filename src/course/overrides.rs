//! The instructor's own decisions. Only the instructor writes this file, so it outlives regrading.

use std::fmt;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::de::{Error as _, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::{Sheet, Student, yaml};
use crate::error::{Error, Result};

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ByHand {
    /// Without it the comment stands beside the computed mark.
    pub points: Option<f64>,
    pub comment: Option<String>,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Decisions {
    #[serde(deserialize_with = "without_repeats")]
    pub marks: IndexMap<String, ByHand>,
    pub comment: Option<String>,
    pub excused: bool,
    /// The instructor has seen the flags and the files that could not be read.
    pub reviewed: bool,
    /// In days.
    pub extension: u32,
    /// In place of what the platform says.
    pub days_late: Option<u32>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Overrides {
    #[serde(deserialize_with = "without_repeats")]
    students: IndexMap<String, Decisions>,
    /// A path as the class page shows it, and its owner's id or `ignore`.
    #[serde(deserialize_with = "without_repeats")]
    pub(super) files: IndexMap<String, String>,
    #[serde(skip)]
    pub(super) path: PathBuf,
}

pub(super) const IGNORE: &str = "ignore";

/// A plain map would let a second entry silently replace the first.
fn without_repeats<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    source: D,
) -> std::result::Result<IndexMap<String, T>, D::Error> {
    struct Entries<T>(PhantomData<T>);
    impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
        type Value = IndexMap<String, T>;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("lines of the form `name: value`")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<Self::Value, A::Error> {
            let mut entries = IndexMap::new();
            while let Some((key, value)) = map.next_entry::<String, T>()? {
                if entries.insert(key.clone(), value).is_some() {
                    return Err(A::Error::custom(format!("`{key}` is listed twice")));
                }
            }
            Ok(entries)
        }
    }
    source.deserialize_map(Entries(PhantomData))
}

impl Overrides {
    /// `given` must exist; the file beside the sheet need not.
    pub fn load(sheet: &Sheet, given: Option<&Path>) -> Result<Self> {
        let path = given.map_or_else(|| sheet.beside("overrides"), Path::to_owned);
        let text = if given.is_some() || path.exists() { yaml::read_text(&path)? } else { String::new() };
        let overrides =
            Self { path: path.clone(), ..yaml::parse::<Option<Self>>(&text, &path)?.unwrap_or_default() };
        let ids: Vec<String> = sheet.questions().map(|(id, _)| id.to_string()).collect();
        for (student, question, mark) in overrides.students.iter().flat_map(|(student, own)| {
            own.marks.iter().map(move |(question, mark)| (student, question, mark))
        }) {
            let error = match sheet.questions().find(|(id, _)| id.to_string() == *question) {
                None => Error::unknown("question", question, ids.iter().map(String::as_str)),
                Some((_, task))
                    if mark.points.is_some_and(|points| !(0.0..=task.points).contains(&points)) =>
                {
                    Error::new(
                        format!("{question} is worth {} points", task.points),
                        "give a mark from 0 to that",
                    )
                }
                _ => continue,
            };
            return Err(overrides.blame(student, error));
        }
        Ok(overrides)
    }

    /// Places an error at the entry for `key`.
    pub(super) fn blame(&self, key: &str, error: Error) -> Error {
        let line = yaml::read_text(&self.path).ok().and_then(|text| {
            text.lines().position(|line| line.trim_start_matches([' ', '"', '\'']).starts_with(key))
        });
        error.within(format!("`{key}`")).at_line(line.map(|line| line + 1)).in_file(&self.path)
    }

    /// A decision about nobody would be lost without a word.
    pub(super) fn check_known(&self, students: &[Student]) -> Result<()> {
        let ids: rustc_hash::FxHashSet<&str> = students.iter().map(|student| student.id.as_str()).collect();
        let named =
            self.students.keys().map(|id| (id, id)).chain(self.files.iter().filter(|(_, id)| *id != IGNORE));
        let stranger = named.into_iter().find(|(_, id)| !ids.contains(id.as_str()));
        stranger.map_or(Ok(()), |(key, id)| {
            Err(self.blame(
                key,
                Error::unknown("student", id, students.iter().map(|student| student.id.as_str())),
            ))
        })
    }

    pub(super) fn of(&self, id: &str) -> Option<&Decisions> {
        self.students.get(id)
    }
}
