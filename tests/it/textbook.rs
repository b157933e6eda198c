//! The Dragon book's figures, and the grammars on which other tools have gone wrong.

use serde_json::{Value, json};

use crate::model::strings;
use crate::support::{Desk, EXPRESSION, PREDICTIVE, list};

fn analyze(grammar: &str) -> Value {
    Desk::new().write("g.txt", grammar).json("analyze g.txt")
}

fn actions(grammar: &str, arguments: &str) -> (bool, String) {
    let trace = Desk::new().write("g.txt", grammar).json(&format!("trace g.txt {arguments}"));
    (
        trace["accepted"] == true,
        list(&trace["steps"])
            .iter()
            .map(|step| step.get("recovery").unwrap_or(&step["action"]).as_str().unwrap())
            .collect::<Vec<_>>()
            .join(","),
    )
}

/// One line a state, with `.` for an empty cell.
fn rows(table: &Value, columns: &str) -> Vec<String> {
    let cell = |row: &Value, column: &str| {
        row.get(column).map_or_else(|| ".".to_owned(), |cell| strings(cell).join("/"))
    };
    list(table)
        .iter()
        .map(|row| columns.split(' ').map(|column| cell(row, column)).collect::<Vec<_>>().join(" "))
        .collect()
}

#[test]
fn state_counts_and_classes() {
    let cases = [
        (EXPRESSION, 12, 22, "slr1 lalr1 lr1"),
        (PREDICTIVE, 16, 30, "ll1 slr1 lalr1 lr1"),
        ("S→SS+|SS*|a", 6, 10, "lr0 slr1 lalr1 lr1"),
        ("S→CC\nC→cC|d", 7, 10, "ll1 lr0 slr1 lalr1 lr1"),
        ("S→L=R|R\nL→*R|id\nR→L", 10, 14, "lalr1 lr1"),
        ("S→AaAb|BbBa\nA→ε\nB→ε", 10, 10, "ll1 lalr1 lr1"),
        ("S→SA|A\nA→a", 5, 5, "lr0 slr1 lalr1 lr1"),
        ("S→aAd|bBd|aBe|bAe\nA→c\nB→c", 13, 14, "lr1"),
    ];
    for (grammar, lr0, lr1, members) in cases {
        let classes = Desk::new().write("g.txt", grammar).json("classify g.txt")[0]["classes"].take();
        assert_eq!(
            (&classes["lr0"]["states"], &classes["lalr1"]["states"], &classes["lr1"]["states"]),
            (&json!(lr0), &json!(lr0), &json!(lr1)),
            "{grammar}"
        );
        let found: Vec<&str> = classes
            .as_object()
            .unwrap()
            .iter()
            .filter(|(_, class)| class["member"] == true)
            .map(|(name, _)| name.as_str())
            .collect();
        assert_eq!(found.join(" "), members, "{grammar}");
    }
}

#[test]
fn conflicts_count_cells() {
    let conflicts = |name: &str, class: &str| {
        Desk::new().json(&format!("classify bank:{name} --class {class}"))[0]["classes"][class]["conflicts"]
            .take()
    };
    assert_eq!(
        [
            conflicts("assignment", "slr1"),
            conflicts("lr1-not-lalr", "lalr1"),
            conflicts("lispkit", "ll1"),
            conflicts("calculator", "lalr1")
        ],
        [1, 2, 1, 0]
    );
    assert_eq!(
        Desk::new().json("analyze bank:lispkit --method ll1")["tables"]["ll1"]["Y"]["("]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}

#[test]
fn figure_4_37() {
    let expected = [
        "s5 . . s4 . . g1 g2 g3",
        ". s6 . . . acc . . .",
        ". r2 s7 . r2 r2 . . .",
        ". r4 r4 . r4 r4 . . .",
        "s5 . . s4 . . g8 g2 g3",
        ". r6 r6 . r6 r6 . . .",
        "s5 . . s4 . . . g9 g3",
        "s5 . . s4 . . . . g10",
        ". s6 . . s11 . . . .",
        ". r1 s7 . r1 r1 . . .",
        ". r3 r3 . r3 r3 . . .",
        ". r5 r5 . r5 r5 . . .",
    ];
    assert_eq!(rows(&analyze(EXPRESSION)["tables"]["slr1"], "id + * ( ) $ E T F"), expected);
}

#[test]
fn figure_4_42() {
    let expected = [
        "s3 s4 . g1 g2",
        ". . acc . .",
        "s6 s7 . . g5",
        "s3 s4 . . g8",
        "r3 r3 . . .",
        ". . r1 . .",
        "s6 s7 . . g9",
        ". . r3 . .",
        "r2 r2 . . .",
        ". . r2 . .",
    ];
    assert_eq!(rows(&analyze("S -> C C\nC -> c C | d")["tables"]["lr1"], "c d $ S C"), expected);
}

#[test]
fn figure_4_49_by_precedence() {
    let table = Desk::new().json("analyze bank:expression-precedence --method slr1");
    assert_eq!(rows(&table["tables"]["slr1"], "+ * ) $")[7..9], ["r1 s5 r1 r1", "r2 r2 r2 r2"]);
    assert_eq!(table["classes"]["slr1"], false);
    assert!(!actions("%nonassoc <\nE -> E < E | n", "\"n < n < n\" --method lalr1").0);
}

#[test]
fn traces() {
    assert_eq!(
        actions(EXPRESSION, "\"id * id + id\" --method slr1"),
        (true, "s5,r6,r4,s7,s5,r6,r3,r2,s6,s5,r6,r4,r1,acc".to_owned())
    );
    assert_eq!(
        actions(PREDICTIVE, "\"id + id * id\" --method ll1"),
        (true, "p1,p4,p8,match,p6,p2,match,p4,p8,match,p5,match,p8,match,p6,p3,acc".to_owned())
    );
    assert_eq!(actions("S→SS+|SS*|a", "aa*a+ --method lr0").1.split(',').count(), 11);
    assert_eq!(actions(EXPRESSION, "\"id +\" --method LALR"), (false, "s5,r6,r4,r2,s6,error".to_owned()));
    assert_eq!(
        actions("S→cAd\nA→ab|a", "cad --method backtracking").1,
        "p1,match,p2,match,backtrack,p3,match,match,acc"
    );
}

#[test]
fn recovery_follows_figures_4_23_and_4_54() {
    let (accepted, steps) = actions(PREDICTIVE, "\") id * + id\" --method ll1 --recover");
    assert_eq!(
        (accepted, steps.as_str()),
        (false, "skip ),p1,p4,p8,match,p5,match,pop F,p6,p2,match,p4,p8,match,p6,p3,acc")
    );
    let trace = Desk::new().run("trace bank:expression-recovery \"id + )\" --method slr1 --recover");
    assert!(
        trace.find("skip ) (extra ))").unwrap() < trace.find("push id (missing operand)").unwrap()
            && trace.contains("accept"),
        "{trace}"
    );
    assert!(
        Desk::new()
            .run("trace bank:calculator \"num num nl num nl\" --method lalr1 --recover")
            .contains("lines → error nl")
    );
}

#[test]
fn sets_that_other_tools_got_wrong() {
    let recursive = analyze("S -> S a | ε");
    assert_eq!(
        (&recursive["first"]["S"], &recursive["follow"]["S"]),
        (&json!(["a", "ε"]), &json!(["a", "$"]))
    );
    let chain = analyze("S -> A x\nA -> B C\nB -> C\nC -> c | ε");
    assert_eq!(
        (&chain["nullable"], &chain["tables"]["ll1"]["A"]["x"]),
        (&json!(["A", "B", "C"]), &json!([2]))
    );
    assert!(!chain["tables"]["lr1"].to_string().contains('ε'));
    let mutual = analyze("S -> A x | B y\nA -> a B\nB -> b A | c");
    assert_eq!((&mutual["follow"]["A"], &mutual["follow"]["B"]), (&json!(["x", "y"]), &json!(["x", "y"])));
    assert_eq!(analyze("L -> [ I ]\nI -> n | n , I")["first"]["L"], json!(["["]));
    assert_eq!(analyze("L -> [ I ]\nI -> n | I , n")["follow"]["I"], json!(["]", ","]));
}

#[test]
fn accepting_can_be_in_conflict() {
    let cyclic = analyze("P -> P | m");
    assert_eq!(
        (&cyclic["tables"]["lr1"][1]["$"], &cyclic["classes"]["lr1"]),
        (&json!(["acc", "r1"]), &json!(false))
    );
}

#[test]
fn parsers_that_would_never_stop_say_so() {
    let desk = Desk::new();
    desk.write("g.txt", "S -> A\nA -> S | a");
    desk.refuses("trace g.txt a --method ll1", &["never stop"]);
    desk.refuses("trace bank:expression id --method backtracking", &["`E` is left-recursive"]);
}

#[test]
fn strong_ll_k_is_kept_apart() {
    let text = Desk::new().run("analyze bank:ll2-not-strong --show llk");
    assert!(text.contains("for LL(k) is 2") && text.contains("for strong LL(k) is 3"), "{text}");
}

#[test]
fn figure_4_47_propagation() {
    let text = Desk::new().run("analyze bank:assignment --show propagation");
    let passes = |item: &str| {
        text.lines()
            .find(|line| line.contains(item))
            .unwrap()
            .split('│')
            .skip(3)
            .map(str::trim)
            .collect::<Vec<_>>()
            .join(";")
    };
    assert_eq!(
        [passes("L → * • R"), passes("L → * R •"), passes("S → L = R •")],
        ["=;=, $;=, $;=, $", ";=;=, $;=, $", ";;;$"]
    );
}

#[test]
fn the_shortest_ambiguous_sentence_is_found() {
    let desk = Desk::new();
    assert!(
        desk.run("analyze bank:dangling-else --show ambiguity")
            .contains("if cond then if cond then other else other has two")
    );
    desk.write("g.txt", "S -> a S a | b S b | ε");
    assert!(desk.run("analyze g.txt --show ambiguity --max-length 6").contains("No sentence shorter than 7"));
}

#[test]
fn analyze_works_out_one_task() {
    let text = Desk::new().run("analyze bank:expression --task lr0-goto --input \"E -> E . + T\" --symbol +");
    assert!(text.ends_with("E → E + • T\nT → • T * F\nT → • F\nF → • ( E )\nF → • id\n"), "{text}");
}
