//! `parsedrill gradescope`

use std::path::PathBuf;

use super::console;
use crate::course::export::gradescope;
use crate::course::{Issue, files};
use crate::error::Result;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The sheet's YAML file
    sheet: PathBuf,
    /// The zip to write [default: out/SHEET/autograder.zip]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// A static x86-64 Linux build of parsedrill to pack, in place of this one
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    /// Grade the upload in this autograder folder, as `run_autograder` does
    #[arg(long, value_name = "DIR", conflicts_with_all = ["out", "binary"])]
    run: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Result<()> {
        if let Some(root) = self.run {
            return gradescope::run(&console::open_course(&self.sheet, Issue::Never)?, &root);
        }
        let out = console::out_folder(self.out, &self.sheet, "autograder.zip");
        files::write(
            &out,
            &gradescope::bundle(&console::open_course(&self.sheet, Issue::Missing)?, self.binary.as_deref())?,
        )?;
        console::print(format!("Wrote {}\n", out.display()))
    }
}
