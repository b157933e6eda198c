//! The command line: the only place that prints or exits.

mod analyze;
mod check;
mod classify;
mod console;
mod generate;
mod grade;
mod gradebook;
mod gradescope;
mod handouts;
mod init;
mod trace;
mod transform;
mod validate;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::course::bank;
use crate::document::{Block, Grid, GridKind};
use crate::error::Result;
use crate::tasks::TASKS;

/// Sets and marks parsing exercises: a grammar for each student, sheets, keys and graded reports
#[derive(Parser)]
#[command(name = "parsedrill", version, after_help = "Start with:\n  parsedrill init course")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How many threads to use; results do not depend on it [default: one for each core]
    #[arg(long, short, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    /// Write a starter course: a sheet, a roster and a made-up class
    #[command(after_help = "Example:\n  parsedrill init course")]
    Init(init::Args),
    /// Write each student's sheet and blank answer file, and freeze the variants
    #[command(after_help = "Example:\n  parsedrill sheet week03.yaml --format html --out handouts")]
    Sheet(handouts::SheetArgs),
    /// Write the answer key
    #[command(after_help = "Example:\n  parsedrill key week03.yaml --student s01 --short")]
    Key(handouts::KeyArgs),
    /// Grade a folder or a zip of submissions
    #[command(after_help = "Example:\n  parsedrill grade week03.yaml submissions/week03 --out results")]
    Grade(grade::Args),
    /// Check a sheet, or show how a submission is read without revealing any answer
    #[command(after_help = "Example:\n  parsedrill validate week03.yaml submissions/week03/s01.md")]
    Validate(validate::Args),
    /// Join the results of several weeks into one table
    #[command(after_help = "Example:\n  parsedrill gradebook out/week03/grades --out term.xlsx")]
    Gradebook(gradebook::Args),
    /// Pack a sheet as a Gradescope autograder
    #[command(after_help = "Example:\n  parsedrill gradescope week03.yaml --out autograder.zip")]
    Gradescope(gradescope::Args),
    /// Show a grammar's sets, item sets, tables and conflicts
    #[command(after_help = "Example:\n  parsedrill analyze bank:expression --method slr1 --show rounds")]
    Analyze(analyze::Args),
    /// Say which classes grammars are in
    #[command(
        after_help = "Example:\n  parsedrill classify bank:assignment bank:lispkit --class slr1 --class lalr1"
    )]
    Classify(classify::Args),
    /// Show a parser's steps on an input
    #[command(after_help = "Example:\n  parsedrill trace bank:expression \"id * id + id\" --method slr1")]
    Trace(trace::Args),
    /// Rewrite a grammar, or compare its language with another's
    #[command(after_help = "Example:\n  parsedrill transform bank:expression --remove-left-recursion")]
    Transform(transform::Args),
    /// Find random grammars with a wanted property
    #[command(after_help = "Example:\n  parsedrill generate --target \"lalr1 & !slr1\" --count 3 --seed 7")]
    Generate(generate::Args),
    /// Mark one answer to one task
    #[command(
        after_help = "Example:\n  echo \"E => T => F => id\" | parsedrill check bank:expression - --task leftmost-derivation --input id"
    )]
    Check(check::Args),
    /// List the tasks, and the grammars of the problem bank
    #[command(after_help = "Example:\n  parsedrill list")]
    List,
    /// Print the JSON Schema of sheets, for completion in editors
    #[command(after_help = "Example:\n  parsedrill schema > sheet.schema.json")]
    Schema,
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  parsedrill completions bash > parsedrill.bash")]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

const SCHEMA: &str = include_str!("../../templates/sheet.schema.json");

fn list() -> Result<()> {
    let mut tasks = Grid::new(GridKind::Data, ["task", "points", "takes"]);
    TASKS
        .iter()
        .for_each(|kind| tasks.push([kind.name.to_owned(), kind.points.to_string(), kind.takes.join(", ")]));
    let mut grammars = Grid::new(GridKind::Data, ["grammar", "what it teaches"]);
    bank::grammars().for_each(|(name, text)| {
        grammars.push([name, text.lines().next().unwrap_or_default().trim_start_matches(['/', ' '])])
    });
    console::show(&[Block::Grid(tasks), Block::Grid(grammars)])
}

impl Command {
    fn run(self) -> Result<()> {
        match self {
            Self::Init(args) => args.run(),
            Self::Sheet(args) => args.run(),
            Self::Key(args) => args.run(),
            Self::Grade(args) => args.run(),
            Self::Validate(args) => args.run(),
            Self::Gradebook(args) => args.run(),
            Self::Gradescope(args) => args.run(),
            Self::Analyze(args) => args.run(),
            Self::Classify(args) => args.run(),
            Self::Trace(args) => args.run(),
            Self::Transform(args) => args.run(),
            Self::Generate(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::List => list(),
            Self::Schema => console::print(SCHEMA),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "parsedrill", &mut script);
                console::print(script)
            }
        }
    }
}

/// Runs the command line. It is public only so that the binary can call it.
pub fn run() -> ExitCode {
    let cli = Cli::parse();
    if let Some(jobs) = cli.jobs {
        // This fails only if there is a pool already, which then serves as well.
        _ = rayon::ThreadPoolBuilder::new().num_threads(jobs.into()).build_global();
    }
    cli.command.run().map_or_else(
        |error| {
            console::tell(format_args!("error: {error}"));
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
