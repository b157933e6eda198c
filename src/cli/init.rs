//! `parsedrill init`

use std::path::{Path, PathBuf};

use super::console;
use crate::course::{bank, files};
use crate::error::{Error, Result};
use crate::render::built_in_templates;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The folder to write into; no file that is there is changed
    dir: PathBuf,
    /// Also write the problem bank: its grammars, and a term of weekly sheets
    #[arg(long)]
    bank: bool,
    /// Also write the built-in templates, as a start for a course's own
    #[arg(long)]
    templates: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let mut wanted = bank::starter_files(self.bank);
        wanted.push(("sheet.schema.json".into(), super::SCHEMA.as_bytes()));
        wanted.extend(
            built_in_templates()
                .filter(|_| self.templates)
                .map(|(name, source)| (Path::new("templates").join(name), source.as_bytes())),
        );
        let (kept, new): (Vec<_>, Vec<_>) =
            wanted.iter().partition(|(path, _)| self.dir.join(path).symlink_metadata().is_ok());
        if new.is_empty() {
            return Err(
                Error::new("the starter course is already there", "choose another folder").in_file(&self.dir)
            );
        }
        new.iter().try_for_each(|(path, bytes)| files::write(&self.dir.join(path), bytes))?;
        let kept = if kept.is_empty() {
            String::new()
        } else {
            format!(" {} were there already, and are unchanged.", kept.len())
        };
        let steps = ["sheet week03.yaml", "key week03.yaml", "grade week03.yaml submissions/week03"]
            .map(|command| format!("  parsedrill {command}\n"))
            .concat();
        let dir = self.dir.display();
        console::print(format!(
            "Wrote {} files to {dir}. The class in them is made up.{kept} Next:\n\n  cd {dir}\n{steps}\nFor a week of your own, copy week03.yaml under a new name and edit it and roster.csv.\n",
            new.len()
        ))
    }
}
