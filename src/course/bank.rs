//! The problem bank and the starter course, built into the binary.

use include_dir::{Dir, include_dir};

use crate::error::{Error, Result};

static BANK: Dir = include_dir!("$CARGO_MANIFEST_DIR/problem-bank");
static SUBMISSIONS: Dir = include_dir!("$CARGO_MANIFEST_DIR/submissions");

/// Each grammar's name and text. The first line is a comment that says what it teaches.
pub(crate) fn grammars() -> impl Iterator<Item = (&'static str, &'static str)> {
    let files = BANK.get_dir("grammars").into_iter().flat_map(Dir::files);
    files.filter_map(|file| Some((file.path().file_stem()?.to_str()?, file.contents_utf8()?)))
}

pub(crate) fn grammar(name: &str) -> Result<&'static str> {
    let found = grammars().find(|(own, _)| own.eq_ignore_ascii_case(name.trim()));
    found.map(|(_, text)| text).ok_or_else(|| {
        Error::unknown("grammar of the problem bank", name.trim(), grammars().map(|(name, _)| name))
    })
}

/// What `init` writes: one week with its made-up class, and on request the whole bank.
pub(crate) fn starter_files(with_bank: bool) -> Vec<(std::path::PathBuf, &'static [u8])> {
    let week = ["week03.yaml", "week03.lock.yaml", "roster.csv"].into_iter();
    let mut files: Vec<_> = week
        .filter_map(|name| Some((name.into(), BANK.get_file(format!("sheets/{name}"))?.contents())))
        .collect();
    let mut pending = vec![("submissions", &SUBMISSIONS)];
    pending.extend(with_bank.then_some(("problem-bank", &BANK)));
    while let Some((root, folder)) = pending.pop() {
        files.extend(
            folder.files().map(|file| (std::path::Path::new(root).join(file.path()), file.contents())),
        );
        pending.extend(folder.dirs().map(|inner| (root, inner)));
    }
    files
}
