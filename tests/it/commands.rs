//! The command line as such, and every command that the help or the docs show.

use std::process::Command;

use crate::support::{Desk, files, repository};

/// Runs a line as a user's shell would, with the binary under test as `parsedrill`.
#[cfg(unix)]
fn shell(desk: &Desk, folder: &str, script: &str) -> String {
    let binary = std::path::Path::new(env!("CARGO_BIN_EXE_parsedrill"));
    let path = format!("{}:{}", binary.parent().unwrap().display(), std::env::var("PATH").unwrap());
    let output = Command::new("sh")
        .args(["-ec", script])
        .env("PATH", path)
        .current_dir(desk.path(folder))
        .output()
        .unwrap();
    assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[test]
#[cfg(unix)]
fn each_command_has_an_example_that_runs() {
    let desk = Desk::new();
    desk.run("init start");
    shell(&desk, "start", "parsedrill grade week03.yaml submissions/week03");
    let help = desk.run("--help");
    let commands: Vec<&str> = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty())
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert!(commands.len() > 10);
    for command in commands
        .into_iter()
        .filter(|command| cfg!(all(target_os = "linux", target_arch = "x86_64")) || *command != "gradescope")
    {
        shell(&desk, "start", desk.run(&format!("{command} --help")).split_once("Example:\n").unwrap().1);
    }
}

/// Blocks marked `sh` run in a starter course. Those marked `console` need cargo, a download or the PDF feature.
#[test]
#[cfg(unix)]
fn the_commands_in_the_docs_run() {
    for (name, bytes) in files(&repository("docs"))
        .into_iter()
        .filter(|(name, _)| name.extension().is_some_and(|extension| extension == "md"))
    {
        let (desk, page) = (Desk::new(), String::from_utf8(bytes).unwrap());
        let script: String =
            page.split("```sh\n").skip(1).map(|block| block.split("```").next().unwrap()).collect();
        if !script.contains("parsedrill init") {
            desk.run("init .");
        }
        assert!(script.is_empty() || !shell(&desk, "", &script).is_empty(), "{}", name.display());
    }
}

#[test]
fn exit_statuses_tell_a_wrong_call_from_a_failure() {
    let desk = Desk::new();
    let status = |line| desk.output(line).status.code().unwrap();
    assert_eq!(
        [
            "classify bank:dangling-else",
            "analyze missing.txt",
            "analyze",
            "analyze bank:postfix --method lr7"
        ]
        .map(status),
        [0, 1, 2, 2]
    );
    desk.write("g.txt", "S -> a\nwhat is this").refuses("analyze g.txt", &["g.txt:2", "help:"]);
}

#[test]
#[cfg(unix)]
fn pipes_are_respected() {
    let desk = Desk::new();
    assert_eq!(shell(&desk, "", "echo 'S -> a S | b' | parsedrill transform -"), "S -> a S | b\n");
    assert_eq!(
        shell(&desk, "", "(parsedrill analyze bank:lispkit 2>&1; echo $? > status) | head -n 1; cat status"),
        "Grammar\n0\n"
    );
}

#[test]
fn init_changes_no_file_that_is_there() {
    let desk = Desk::new();
    desk.write("course/roster.csv", "mine").run("init course --bank --templates");
    assert_eq!(desk.read("course/roster.csv"), "mine");
    assert!(
        desk.path("course/problem-bank/grammars/lispkit.txt").exists()
            && desk.path("course/templates/page.typ").exists()
    );
}
