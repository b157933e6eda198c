//! The tree against what is said about it: layers, catalogues, the schema and the manual.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::every_task::task_names;
use crate::model::strings;
use crate::support::{Desk, SHEET, files, repository};

fn read(path: &str) -> String {
    std::fs::read_to_string(repository(path)).unwrap()
}

fn sources() -> Vec<(String, String)> {
    let rust = files(&repository("src"))
        .into_iter()
        .filter(|(path, _)| path.extension().is_some_and(|extension| extension == "rs"));
    rust.map(|(path, bytes)| (path.to_str().unwrap().replace('\\', "/"), String::from_utf8(bytes).unwrap()))
        .collect()
}

#[test]
fn each_folder_uses_only_those_above_it_in_the_code_map() {
    let map = read("docs/architecture.md");
    let layers: Vec<&str> = map
        .lines()
        .filter_map(|line| line.strip_prefix("| `src/")?.split_once("/`"))
        .map(|(folder, _)| folder)
        .collect();
    for (path, source) in sources().iter().filter(|(path, _)| path.contains('/')) {
        let own = layers.iter().position(|layer| path.starts_with(&format!("{layer}/"))).expect(path);
        layers[own + 1..]
            .iter()
            .for_each(|below| assert!(!source.contains(&format!("crate::{below}")), "{path} uses {below}"));
        assert!(
            path.starts_with("cli/")
                || !["println!", "stdout()", "process::exit"].iter().any(|call| source.contains(call)),
            "{path} prints"
        );
    }
}

/// Each key with the arguments that its text uses.
fn catalogue(language: &str) -> BTreeMap<String, Vec<usize>> {
    let entry = |line: &str| {
        let (key, text) = line.split_once(" = ").expect(line);
        assert_eq!(text.matches('`').count() % 2, 0, "{language}: {line}");
        (key.to_owned(), (0..10).filter(|at| text.contains(&format!("{{{at}}}"))).collect())
    };
    read(&format!("src/document/messages/{language}.txt"))
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .map(entry)
        .collect()
}

#[test]
fn the_catalogues_have_the_keys_that_the_source_uses() {
    let english = catalogue("en");
    assert_eq!(catalogue("it"), english);
    assert_eq!(catalogue("fr"), english);
    let source: String = sources().into_iter().map(|(_, source)| source).collect();
    for (key, (_, end)) in english.keys().map(|key| (key, key.split_once('.').unwrap())) {
        assert!(
            source.contains(&format!("\"{key}\"")) || source.contains(&format!("\"{end}\"")),
            "{key} is never used"
        );
    }
    let is_key = |text: &&str| {
        text.split_once('.').is_some_and(|(group, end)| {
            english.keys().any(|key| key.starts_with(&format!("{group}.")))
                && !["html", "md", "tex", "typ", ""].contains(&end)
                && end.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
        })
    };
    source.split('"').filter(is_key).for_each(|key| assert!(english.contains_key(key), "{key} is missing"));
    for call in source
        .split("Unread::at(")
        .skip(1)
        .chain(source.split("skip_prose(").skip(1))
        .filter_map(|call| call.split(';').next()?.split_once(", \"").filter(|(line, _)| line.len() < 24))
    {
        assert!(english.contains_key(&format!("unread.{}", call.1.split('"').next().unwrap())), "{call:?}");
    }
}

#[test]
fn the_schema_has_the_keys_and_tasks_that_sheets_have() {
    let schema: Value = serde_json::from_str(&Desk::new().run("schema")).unwrap();
    let (definitions, problem) = (&schema["definitions"], &schema["definitions"]["problem"]);
    assert_eq!(strings(&definitions["name"]["enum"]).into_iter().collect::<BTreeSet<_>>(), task_names());
    let places = [
        (&schema, "title:", "zzzzzz: 1\ntitle:"),
        (&schema["properties"]["conventions"], "title:", "conventions: {zzzzzz: 1}\ntitle:"),
        (&schema["properties"]["late"], "title:", "late: {zzzzzz: 1}\ntitle:"),
        (problem, "    tasks:", "    zzzzzz: 1\n    tasks:"),
        (&problem["properties"]["generate"], "    tasks:", "    generate: {zzzzzz: 1}\n    tasks:"),
        (&definitions["task"], "first", "{zzzzzz: 1}"),
    ];
    for (object, old, new) in places {
        // The error for an unknown key lists the known ones.
        let error =
            String::from_utf8(Desk::course(&SHEET.replace(old, new)).output("validate week.yaml").stderr)
                .unwrap();
        let known: BTreeSet<String> = error
            .split_once("use one of: ")
            .expect(&error)
            .1
            .trim()
            .split(", ")
            .map(|key| key.replace('-', "_"))
            .collect();
        assert_eq!(object["properties"].as_object().unwrap().keys().cloned().collect::<BTreeSet<_>>(), known);
        known.iter().for_each(|key| {
            assert!(read("docs/sheets.md").contains(&format!("`{key}`")), "docs/sheets.md lacks {key}")
        });
    }
}

#[test]
fn the_manual_shows_a_right_answer_to_every_task() {
    let (page, desk) = (read("docs/tasks.md"), Desk::new());
    let mut shown = BTreeSet::new();
    for section in page.split("\n### ").skip(1) {
        let (heading, body) = section.split_once('\n').unwrap();
        shown.insert(heading.trim_matches('`').to_owned());
        let Some((grammar, flags)) = body
            .split_once("`bank:")
            .map(|(_, rest)| rest.split('`').next().unwrap())
            .map(|call| call.split_once(' ').unwrap_or((call, "")))
        else {
            continue;
        };
        desk.write("answer.md", body.split("```\n").nth(1).unwrap());
        assert_eq!(
            desk.json(&format!(
                "check bank:{grammar} answer.md --task {} {flags}",
                heading.trim_matches('`')
            ))["status"],
            "correct",
            "{heading}"
        );
    }
    assert_eq!(shown, task_names());
}

#[test]
fn the_manual_lists_every_limit() {
    let page = read("docs/limits.md").replace(',', "");
    for limit in read("src/limits.rs")
        .split("Limit {")
        .skip(2)
        .filter_map(|rest| rest.split_once("most: ")?.1.split_once(','))
    {
        let most = limit.0.replace('_', "").replace(" * MB", "000000");
        let unit = limit.1.split('"').nth(1).unwrap();
        assert!(page.contains(&format!("| {unit} | {most} |")), "{unit}: {most}");
    }
}
