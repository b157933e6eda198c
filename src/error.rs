//! The one error type: where, what went wrong, and what to do about it.

use std::fmt;
use std::path::Path;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a job could not be done. It prints as `file:line: cause`, then a remedy.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    file: Option<String>,
    line: Option<usize>,
    cause: String,
    remedy: String,
}

impl Error {
    pub(crate) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { file: None, line: None, cause: cause.into(), remedy: remedy.into() }
    }

    pub(crate) fn io(doing: &str, path: &Path, error: &std::io::Error) -> Self {
        let remedy = match error.kind() {
            std::io::ErrorKind::NotFound => "check the path",
            std::io::ErrorKind::StorageFull => "free some disk space and run the command again",
            _ => "check the path, its permissions and the free disk space",
        };
        Self::new(format!("cannot {doing}: {error}"), remedy).in_file(path)
    }

    /// A name that is not among `known`; the remedy offers the nearest one.
    pub(crate) fn unknown<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known: Vec<&str> = known.into_iter().collect();
        let remedy = match nearest(name, known.iter().copied()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("use one of: {}", known[..known.len().min(60)].join(", ")),
        };
        Self::new(format!("unknown {kind} `{name}`"), remedy)
    }

    /// Names the file, unless an inner one is already named.
    pub(crate) fn in_file(mut self, path: impl AsRef<Path>) -> Self {
        self.file.get_or_insert_with(|| path.as_ref().display().to_string());
        self
    }

    /// Names the line, unless the place is already known.
    pub(crate) fn at_line(mut self, line: impl Into<Option<usize>>) -> Self {
        if self.file.is_none() {
            self.line = self.line.or(line.into());
        }
        self
    }

    /// For an error whose line is one of some text other than the file.
    pub(crate) fn without_line(self) -> Self {
        Self { line: self.line.filter(|_| self.file.is_some()), ..self }
    }

    /// For text that stands inside a larger file, after `lines` other lines.
    pub(crate) fn below(mut self, lines: usize) -> Self {
        self.line = Some(self.line.unwrap_or(1) + lines);
        self
    }

    pub(crate) fn within(mut self, context: impl fmt::Display) -> Self {
        self.cause = format!("{context}: {}", self.cause);
        self
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What went wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.remedy
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}:{line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        write!(f, "{}\n  help: {}", self.cause, self.remedy)
    }
}

impl std::error::Error for Error {}

/// The known name that `name` is most likely a misspelling of.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name: String = name.to_lowercase().chars().take(100).collect();
    known
        .into_iter()
        .map(|candidate| (strsim::damerau_levenshtein(&name, &candidate.to_lowercase()), candidate))
        .filter(|(distance, candidate)| *distance <= candidate.len().div_ceil(3).min(3))
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}
