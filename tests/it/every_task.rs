//! Every task, through the problem bank's sheets: the key earns full marks, a damaged key less, a blank none.

use std::collections::BTreeSet;

use crate::support::{Desk, files, list, repository};

pub fn task_names() -> BTreeSet<String> {
    let listing = Desk::new().run("list");
    listing
        .lines()
        .skip(2)
        .take_while(|line| !line.is_empty())
        .map(|line| line.split(' ').next().unwrap().to_owned())
        .collect()
}

/// Takes the end off an answer, in a way that leaves it readable.
fn damaged(task: &str, answer: &str) -> String {
    let lines: Vec<&str> = answer
        .lines()
        .filter(|line| !line.contains("GOTO(") && line.contains(char::is_alphanumeric))
        .collect();
    let without = |separator: &str| answer.rsplit_once(separator).unwrap().0.to_owned();
    match task {
        "leftmost-derivation" | "rightmost-derivation" => without("⇒"),
        "nullable" | "first-of-string" => without(",") + " }",
        "parse-tree" => answer.replacen("[E", "[T", 1),
        "handle" => without("@") + "@ 9",
        "conflict-input" => format!("{0} {0}", answer.trim().trim_end_matches('$')),
        _ if task.ends_with("-table") || task == "lalr1-propagation" || task == "lalr1-passes" => {
            [&lines[..1], &lines[2..]].concat().join("\n")
        }
        "conflicts" => {
            answer.replace("reduce/", "SHIFT/").replace("shift/", "reduce/").replace("/FOLLOW", "/FIRST")
        }
        "repair-ll1" => answer.replace("( ExpA )", "( ExpA ExpA )"),
        _ if answer.contains(" | ") && !answer.starts_with('|') => {
            answer.replacen(" | ", &format!(" {} | ", answer.split(' ').next().unwrap()), 1)
        }
        _ if task.ends_with("-items") && task != "valid-items" => {
            [&lines[..1], &lines[2..]].concat().join("\n")
        }
        _ => lines[..lines.len() - 1].join("\n"),
    }
}

fn check_sheet(desk: &Desk, seen: &mut BTreeSet<String>) {
    desk.run("key week.yaml --format answers --out key");
    desk.run("key week.yaml --format json --out json");
    desk.run("sheet week.yaml --out sheets");
    let key = desk.read_json("json/key.json");
    let questions = list(&key["variants"][0]["questions"]);
    let text = |question: &serde_json::Value, field: &str| question[field].as_str().unwrap().to_owned();
    desk.write(
        "damaged/s01.md",
        questions
            .iter()
            .filter(|question| question["task"] != "free-text")
            .map(|question| {
                format!(
                    "## {}\n{}\n",
                    text(question, "id"),
                    damaged(&text(question, "task"), &text(question, "answer"))
                )
            })
            .collect::<String>(),
    );
    desk.write("week.yaml", desk.read("week.yaml") + "follow_through: false\n");
    let [full, less, none] = ["key", "damaged", "sheets/answers"]
        .map(|folder| desk.grade(folder)["students"][0]["questions"].take());
    for (at, question) in questions.iter().enumerate() {
        let task = text(question, "task");
        assert_eq!(none[at]["status"], "blank", "{task}: {}", none[at]);
        assert_eq!(
            full[at]["status"],
            if task == "free-text" { "unreadable" } else { "correct" },
            "{question}\n{}",
            full[at]
        );
        assert!(
            task == "free-text" || less[at]["status"] == "partial" || less[at]["status"] == "wrong",
            "{task}: {}\n{}",
            damaged(&task, &text(question, "answer")),
            less[at]
        );
        seen.insert(task);
    }
}

fn check_bank(options: &str) {
    let mut seen = BTreeSet::new();
    for (_, sheet) in files(&repository("problem-bank/sheets"))
        .into_iter()
        .filter(|(name, _)| name.to_str().unwrap().len() == "week01.yaml".len())
    {
        let desk = Desk::course(&(String::from_utf8(sheet).unwrap() + options));
        check_sheet(desk.write("roster.csv", "id\ns01\n"), &mut seen);
    }
    assert_eq!(seen, task_names());
}

#[test]
fn in_english() {
    check_bank("");
}

#[test]
fn in_italian_with_other_conventions() {
    check_bank(
        "language: it\nconventions: {epsilon: λ, end_marker: \"#\", nullable_column: true, augment_with_end: true, stack_top: left, numbering: from-two}\n",
    );
}

#[test]
fn in_french_with_numbers_by_line() {
    check_bank("language: fr\nconventions: {epsilon: eps, end_marker: EOF, numbering: 2.1}\n");
}

#[test]
fn tasks_can_be_set_on_generated_grammars() {
    for task in task_names()
        .iter()
        .filter(|task| !["free-text", "remove-useless", "remove-cycles"].contains(&task.as_str()))
    {
        let desk = Desk::course(&format!(
            "roster: roster.csv\nproblems:\n  - generate: {{target: recursive, names: programming}}\n    tasks: [{task}]\n"
        ));
        desk.run("key week.yaml --format answers --out key");
        for student in list(&desk.grade("key")["students"]) {
            assert_eq!(
                student["questions"][0]["status"],
                "correct",
                "{task}: {student}\n{}",
                desk.read("week.lock.yaml")
            );
        }
    }
}
