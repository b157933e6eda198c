//! Sheets, rosters and the lock file.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::model::{Model, strings};
use crate::support::{Desk, ROSTER, SHEET, files, list, repository, standings};

const GENERATED: &str = "title: Week\nseed: 3\nroster: roster.csv\nproblems:\n  - generate: {target: slr-not-ll1}\n    tasks: [{task: slr1-table, points: 4}, slr1-trace]\n";

fn variants(desk: &Desk) -> Vec<Value> {
    desk.run("key week.yaml --format json --out key");
    list(&desk.read_json("key/key.json")["variants"]).to_vec()
}

fn grammars(variants: &[Value]) -> Vec<String> {
    variants
        .iter()
        .map(|variant| Model::of_json(&variant["questions"][0]["productions"]).to_string())
        .collect()
}

fn roster(count: usize) -> String {
    (0..count).fold("id\n".to_owned(), |text, number| text + &format!("s{number}\n"))
}

#[test]
fn a_new_student_changes_nobody_elses_variant() {
    let desk = Desk::course(GENERATED);
    let before = variants(&desk);
    desk.write("roster.csv", ROSTER.replace("s01,", "s00,New One,new@example.org\ns01,"));
    let after = variants(&desk);
    assert_eq!(after[1..], before);
    assert_eq!(grammars(&after).iter().collect::<BTreeSet<_>>().len(), 4);
}

#[test]
fn what_was_handed_out_cannot_change_without_reissue() {
    let desk = Desk::course(GENERATED);
    let before = grammars(&variants(&desk));
    desk.write(
        "week.yaml",
        GENERATED.replace("Week", "Other").replace("points: 4", "points: 9")
            + "  - bank: postfix\n    tasks: [first]\n",
    );
    assert_eq!(grammars(&variants(&desk)), before);
    let extended = desk.read("week.yaml");
    for (old, new) in [
        ("seed: 3", "seed: 4"),
        ("slr-not-ll1", "slr1"),
        ("slr1-trace", "lr1-trace"),
        ("postfix", "expression"),
    ] {
        desk.write("week.yaml", extended.replace(old, new))
            .refuses("sheet week.yaml", &["week.yaml:", "--reissue"]);
    }
    desk.write("week.yaml", GENERATED.replace("seed: 3", "seed: 4")).run("sheet week.yaml --reissue");
    assert_ne!(grammars(&variants(&desk)), before);
    assert!(desk.read("week.lock.old.yaml").contains("seed: 3"));
}

#[test]
fn grading_invents_no_variants() {
    let desk = Desk::course(GENERATED);
    desk.run("key week.yaml --format answers --out in");
    let lock = desk.read("week.lock.yaml");
    desk.write("week.lock.yaml", &lock[..lock.trim_end().rfind('\n').unwrap()])
        .refuses("grade week.yaml in", &["damaged", "2 of 3"]);
    desk.write("week.lock.yaml", lock.replace("format: 1", "format: 99"))
        .refuses("grade week.yaml in", &["upgrade"]);
    std::fs::remove_file(desk.path("week.lock.yaml")).unwrap();
    desk.refuses("grade week.yaml in", &["lock file is missing", "restore"]);
}

#[test]
fn a_lock_file_that_a_yaml_tool_has_rewritten_still_opens() {
    let desk = Desk::course(GENERATED);
    desk.run("key week.yaml --format answers --out in");
    let parsed: serde_yaml::Value = serde_yaml::from_str(&desk.read("week.lock.yaml")).unwrap();
    desk.write("week.lock.yaml", serde_yaml::to_string(&parsed).unwrap().replace('\n', "\r\n"));
    assert_eq!(standings(&desk.grade("in")), ["s01 7", "s02 7", "s03 7"]);
}

#[test]
fn runs_at_once_leave_one_whole_lock_file() {
    let desk = Desk::course(GENERATED);
    let desk = &desk;
    std::thread::scope(|scope| {
        ["a", "b", "c"]
            .map(|out| scope.spawn(move || desk.run(&format!("key week.yaml --format answers --out {out}"))))
            .map(|run| run.join().unwrap())
    });
    assert_eq!(files(&desk.path("a")), files(&desk.path("c")));
    assert_eq!(standings(&desk.grade("b")), ["s01 7", "s02 7", "s03 7"]);
}

#[test]
fn work_stays_within_15_percent_of_the_median() {
    let desk = Desk::course(GENERATED);
    variants(desk.write("roster.csv", roster(190)));
    let all = variants(desk.write("roster.csv", roster(200)));
    let names: Vec<usize> = (0..100).collect();
    let work = |variant: &Value| {
        let model = Model::of_json(&variant["questions"][0]["productions"]);
        let table = model.right_table("slr1");
        [
            table.iter().map(|row| row.len()).sum::<usize>(),
            model.lr_trace(&table, &strings(&variant["questions"][1]["input"]), &names).len() - 1,
        ]
    };
    let works: Vec<[usize; 2]> = all.iter().map(work).collect();
    for question in 0..2 {
        let mut amounts: Vec<usize> = works.iter().map(|work| work[question]).collect();
        amounts.sort_unstable();
        assert!(
            amounts.iter().all(|amount| amount.abs_diff(amounts[100]) * 100 <= amounts[100] * 15),
            "{amounts:?}"
        );
        assert_eq!(desk.read_json("key/key.json")["work"][question]["most"], amounts[199]);
    }
}

#[test]
fn variants_can_be_shared_mixed_and_kept_from_earlier_sheets() {
    let desk = Desk::course(&GENERATED.replace("seed: 3", "seed: 3\nvariants: 3"));
    let shared = grammars(&variants(desk.write("roster.csv", roster(12))));
    assert_eq!(shared.iter().collect::<BTreeSet<_>>().len(), 3);
    std::fs::rename(desk.path("week.lock.yaml"), desk.path("last.lock.yaml")).unwrap();
    desk.write("week.yaml", desk.read("week.yaml") + "avoid: [last.yaml]\n");
    assert!(grammars(&variants(&desk)).iter().all(|grammar| !shared.contains(grammar)));

    let desk = Desk::course(
        "roster: roster.csv\nproblems:\n  - generate: {target: [ll1-not-slr, slr-not-ll1]}\n    tasks: [classify]\n",
    );
    let mixed = variants(desk.write("roster.csv", roster(12)));
    assert_eq!(
        mixed
            .iter()
            .filter(|variant| Model::of_json(&variant["questions"][0]["productions"]).is_in("ll1"))
            .count(),
        6
    );
}

#[test]
fn inputs_can_be_near_misses_in_a_range_of_steps() {
    for variant in variants(&Desk::course(
        &GENERATED.replace("slr1-trace", "{task: slr1-trace, near_miss: true, steps: 7..9}"),
    )) {
        let (model, input) = (
            Model::of_json(&variant["questions"][1]["productions"]),
            strings(&variant["questions"][1]["input"]),
        );
        let rows = model.lr_trace(&model.right_table("slr1"), &input, &(0..100).collect::<Vec<_>>());
        assert!((8..=10).contains(&rows.len()) && rows.last().unwrap()[3] == "error", "{rows:?}");
    }
}

#[test]
fn bad_sheets_get_a_place_and_a_suggestion() {
    let cases = [
        ("follow]", "folow]", &["week.yaml:7", "did you mean `follow`"][..]),
        ("roster:", "rooster:", &["week.yaml:2", "did you mean `roster`"]),
        ("A -> a A | ε", "A a A | ε", &["week.yaml:6"]),
        (
            "A -> a A | ε\n    tasks: [first",
            "A -> a A | a\n    tasks: [ll1-trace",
            &["question 1a", "conflict"],
        ),
        ("[first", "[{task: ll1-trace, input: a x}", &["unknown symbol `x`"]),
        ("[first", "[{task: first, input: a}", &["takes no `input`"]),
        (
            "grammar: |\n      S -> a A b | c\n      A -> a A | ε\n    tasks: [first",
            "generate: {target: slr-not-ll1}\n    tasks: [ll1-trace",
            &["`ll1-trace` needs"],
        ),
    ];
    for (old, new, phrases) in cases {
        let desk = Desk::course(&SHEET.replace(old, new));
        desk.refuses("sheet week.yaml", phrases);
        assert!(!desk.path("week.lock.yaml").exists());
    }
    Desk::course(SHEET)
        .write("roster.csv", format!("{ROSTER}S02,Twin,twin@example.org\n"))
        .refuses("sheet week.yaml", &["roster.csv:5", "duplicate id", "line 3"]);
}

#[test]
fn resaved_rosters_and_sheets_read_the_same() {
    let sheets = |sheet: &[u8], roster: &[u8]| {
        let desk = Desk::new();
        desk.write("week.yaml", sheet)
            .write("roster.csv", roster)
            .run("sheet week.yaml --format md --out out");
        files(&desk.path("out"))
    };
    let utf16 = |text: &str| {
        "\u{feff}"
            .encode_utf16()
            .chain(text.replace('\n', "\r\n").encode_utf16())
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>()
    };
    let expected = sheets(SHEET.as_bytes(), ROSTER.as_bytes());
    assert_eq!(sheets(&utf16(SHEET), &utf16(&ROSTER.replace(',', "\t"))), expected);
    let titled = format!(
        "Class list;;\n;;\n{}\n",
        ROSTER.replace("id,name,email", "ID, Name ,E-Mail").replace(',', ";")
    );
    assert_eq!(
        sheets(format!("\u{feff}{SHEET}").as_bytes(), &encoding_rs::WINDOWS_1252.encode(&titled).0),
        expected
    );
}

/// `tests/stored` is what a user of lock format 1 has. It is never regenerated.
#[test]
fn files_of_format_1_still_open() {
    let desk = Desk::new();
    files(&repository("tests/stored/format-1"))
        .into_iter()
        .for_each(|(name, bytes)| _ = desk.write(name.to_str().unwrap(), bytes));
    let lock = desk.read("week.lock.yaml");
    desk.run("sheet week.yaml");
    assert_eq!(desk.read("week.lock.yaml"), lock);
    assert_eq!(standings(&desk.grade("in")), ["s01 12", "s02 9"]);
}

#[test]
fn slips_that_would_lose_work_are_caught() {
    let desk = Desk::course(GENERATED);
    let before = grammars(&variants(&desk));
    assert_eq!(grammars(&variants(desk.write("roster.csv", ROSTER.replace("s01", "S01")))), before);
    let warning =
        desk.write("roster.csv", ROSTER.replace("s01", "1001")).output("sheet week.yaml --out sheets").stderr;
    assert!(String::from_utf8_lossy(&warning).contains("if they are one student"));
    desk.refuses("key week.yaml --out sheets", &["would replace the sheets"]);
    for roster in ["id,name\ns01,\"Ada\ns02,Bo\n", "id,name\ns01,Lovelace, Ada\n"] {
        desk.write("roster.csv", roster).refuses("validate week.yaml", &["roster.csv:2"]);
    }
}
