//! `parsedrill gradebook`

use std::path::PathBuf;

use super::console;
use crate::course::export::term;
use crate::course::files;
use crate::error::Result;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The --out folder of each week's `grade`, or its results.json
    #[arg(required = true)]
    weeks: Vec<PathBuf>,
    /// A .csv or .xlsx file [default: CSV on standard output]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let table = term::gradebook(&self.weeks)?;
        let Some(out) = self.out else { return console::print(table.csv(b',')?) };
        let is_workbook = out.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xlsx"));
        files::write(&out, &if is_workbook { table.workbook()? } else { table.csv(b',')? })?;
        console::print(format!("Wrote {}\n", out.display()))
    }
}
