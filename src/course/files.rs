//! Writing files so that nothing is lost, and naming them so that an id cannot steer them.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).map_err(|error| Error::io("read the file", path, &error))
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|error| Error::io("create the folder", path, &error))
}

/// Makes other runs wait until the result is dropped. Where folders cannot be locked, as on Windows,
/// runs do not wait, and renaming still keeps each file whole.
pub(super) fn hold(folder: &Path) -> Option<File> {
    File::open(folder).ok().filter(|handle| handle.lock().is_ok())
}

/// Replaces a file in one step.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    create_folder(folder_of(path))?;
    let attempt = || {
        let mut file = tempfile::Builder::new()
            .prefix(".parsedrill-")
            .make_in(folder_of(path), |path| File::create_new(path))?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    attempt().map_err(|error| Error::io("write the file", path, &error))
}

/// An id as a file name, with `%XX` for every byte that a file system might take amiss.
pub(crate) fn file_stem(id: &str) -> String {
    const LONGEST: usize = 120;
    let folded = id.split('.').next().unwrap_or(id).to_ascii_lowercase();
    let is_device = folded.len() == 4
        && ["com", "lpt"].iter().any(|name| folded.starts_with(name))
        && folded.ends_with(|c: char| c.is_ascii_digit());
    let is_reserved = is_device || ["index", "all", "con", "prn", "aux", "nul"].contains(&folded.as_str());
    let mut stem = String::with_capacity(id.len());
    for (at, c) in id.char_indices() {
        if (c.is_alphanumeric() && !(at == 0 && is_reserved)) || (at > 0 && "-_.@+ ".contains(c)) {
            stem.push(c);
        } else {
            stem.extend(c.encode_utf8(&mut [0; 4]).bytes().map(|byte| format!("%{byte:02X}")));
        }
    }
    if stem.len() > LONGEST {
        let checksum =
            id.bytes().fold(0u64, |sum, byte| sum.wrapping_mul(1_099_511_628_211).wrapping_add(byte.into()));
        stem = format!("{}-{checksum:x}", &stem[..stem.floor_char_boundary(LONGEST)]);
    }
    stem
}

/// A file name as a relative link.
pub(super) fn link(path: &str) -> Box<str> {
    path.replace('%', "%25").replace(' ', "%20").into()
}

/// Results are gathered in a hidden folder and take the place of the old ones only when all are there.
pub(crate) struct Output {
    folder: PathBuf,
    staging: PathBuf,
    _held: Option<File>,
}

impl Output {
    /// `subfolder` is the one folder that files may be put in.
    pub fn new(folder: &Path, subfolder: Option<&str>) -> Result<Self> {
        create_folder(folder)?;
        let output = Self {
            _held: hold(folder),
            folder: folder.to_owned(),
            staging: folder.join(".parsedrill-staging"),
        };
        // A run that was killed leaves its staging folder behind.
        _ = fs::remove_dir_all(&output.staging);
        create_folder(&output.staging.join("new").join(subfolder.unwrap_or_default()))?;
        Ok(output)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.staging.join("new").join(name)
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        self.write_with(name, |file| file.write_all(bytes))
    }

    pub fn write_with(&self, name: &str, fill: impl FnOnce(&mut File) -> std::io::Result<()>) -> Result<()> {
        File::create(self.path(name))
            .and_then(|mut file| fill(&mut file))
            .map_err(|error| Error::io("write the file", &self.folder.join(name), &error))
    }

    /// Moves everything into place. The old files and folders named in `stale` go, whether or not there are new ones.
    pub fn commit(self, stale: &[&str]) -> Result<()> {
        let attempt = || {
            for name in stale.iter().filter(|name| {
                self.folder.join(name).is_dir()
                    || (self.folder.join(name).exists() && !self.path(name).exists())
            }) {
                fs::rename(self.folder.join(name), self.staging.join(name))?;
            }
            move_into(&self.path(""), &self.folder)
        };
        attempt().map_err(|error| Error::io("put the results in place", &self.folder, &error))
    }
}

fn move_into(source: &Path, target: &Path) -> std::io::Result<()> {
    let mut names: Vec<_> = fs::read_dir(source)?
        .map(|entry| entry.map(|entry| entry.file_name()))
        .collect::<std::io::Result<_>>()?;
    // Folders first, so that no page links to a file that is not there yet.
    names.sort_by_cached_key(|name| (Path::new(name).extension().is_some(), name.clone()));
    for (from, to) in names.iter().map(|name| (source.join(name), target.join(name))) {
        if to.extension().is_none() && to.is_dir() { move_into(&from, &to)? } else { fs::rename(&from, &to)? }
    }
    Ok(())
}

impl Drop for Output {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.staging);
    }
}
