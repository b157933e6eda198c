//! Every speed figure of the docs, each beside its peer or baseline in the same run.
//!
//! `cargo bench` runs all. After `--`, name the parts to run (classify, generate, sheet, grade, scale,
//! check, hostile) and any grammar files for `classify`.

mod class;
mod grammars;
#[path = "../../tests/it/model/mod.rs"]
#[expect(dead_code, reason = "the tests use the rest of the model")]
mod model;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const BINARY: &str = env!("CARGO_BIN_EXE_parsedrill");
const PARTS: [&str; 7] = ["classify", "generate", "sheet", "grade", "scale", "check", "hostile"];

/// A temporary folder in which commands are timed.
struct Bench(tempfile::TempDir);

impl Bench {
    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split(' ')).current_dir(self.0.path());
        command
    }

    /// Standard output and standard error.
    fn capture(&self, program: &str, arguments: &str) -> Option<[String; 2]> {
        let output =
            self.command(program, arguments).output().ok().filter(|output| output.status.success())?;
        Some([output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned()))
    }

    /// Wall time of the whole process, in seconds.
    fn time(&self, program: &str, arguments: &str) -> f64 {
        let start = Instant::now();
        let status =
            self.command(program, arguments).stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap();
        assert!(status.success(), "{program} {arguments} failed");
        start.elapsed().as_secs_f64()
    }

    /// Seconds and peak memory. The memory needs GNU time.
    fn weigh(&self, arguments: &str) -> (f64, String) {
        let start = Instant::now();
        let measured = self.capture("/usr/bin/time", &format!("-f %M {BINARY} {arguments}"));
        let kilobytes = measured.and_then(|[_, report]| report.lines().last()?.parse::<f64>().ok());
        kilobytes.map_or_else(
            || (self.time(BINARY, arguments), "memory unknown".to_owned()),
            |kilobytes| (start.elapsed().as_secs_f64(), format!("{:.0} MB", kilobytes / 1000.0)),
        )
    }
}

/// Takes the measures in turn, `runs` times, and gives the median of each.
fn medians<const N: usize>(runs: usize, measures: [&dyn Fn() -> f64; N]) -> [f64; N] {
    let rounds: Vec<[f64; N]> = (0..runs).map(|_| measures.map(|measure| measure())).collect();
    std::array::from_fn(|at| {
        let mut times: Vec<f64> = rounds.iter().map(|round| round[at]).collect();
        times.sort_by(f64::total_cmp);
        times[runs / 2]
    })
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs this too, without the flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return;
    }
    let (parts, files): (Vec<&String>, Vec<&String>) = arguments
        .iter()
        .filter(|argument| !argument.starts_with("--"))
        .partition(|argument| PARTS.contains(&argument.as_str()));
    let is_wanted = |part: &str| parts.is_empty() || parts.iter().any(|wanted| *wanted == part);
    let bench = Bench(tempfile::tempdir().unwrap());
    if is_wanted("classify") {
        grammars::classify(&bench, &files.iter().map(Path::new).collect::<Vec<_>>());
    }
    if is_wanted("generate") {
        grammars::generate(&bench);
    }
    if is_wanted("check") {
        grammars::check(&bench);
    }
    if is_wanted("hostile") {
        class::hostile(&bench);
    }
    if ["sheet", "grade", "scale"].into_iter().any(is_wanted) {
        class::sheet(&bench, is_wanted("sheet"));
    }
    if is_wanted("grade") || is_wanted("scale") {
        class::grade(&bench, is_wanted("scale"));
    }
}
