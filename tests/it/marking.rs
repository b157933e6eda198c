//! The scoring rules of `docs/marking.md`, on answers worked by hand or by the model.

use parsedrill::Status;
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::generator::generate;
use crate::model::student::markdown;
use crate::model::{Model, set};
use crate::support::{Desk, EXPRESSION, PREDICTIVE, assert_score, mark, rng};

pub fn model(grammar: &str) -> Model {
    Model::of_json(&Desk::new().write("g.txt", grammar).json("transform g.txt")["productions"])
}

pub fn tokens(text: &str) -> Vec<String> {
    text.split(' ').map(str::to_owned).collect()
}

pub fn shuffled(count: usize, seed: u64) -> Vec<usize> {
    let mut names: Vec<usize> = (0..count).collect();
    names.shuffle(&mut rng(seed));
    names
}

#[test]
fn any_state_numbering_is_right() {
    for (model, seed) in generate("--target lalr1&!lr0 --count 25 --preset medium").iter().zip(0..) {
        let (grammar, input) =
            (model.to_string(), model.sentences(7).into_iter().max_by_key(Vec::len).unwrap_or_default());
        for method in ["lr0", "slr1", "lalr1", "lr1"] {
            let table = model.right_table(method);
            let names = shuffled(table.len(), seed);
            let mut answers = vec![("table", markdown(&model.lr_grid(&table, &names)))];
            answers.extend(
                (method != "slr1").then(|| ("items", model.items_text(&model.states(method, ""), &names))),
            );
            answers.extend(
                model.is_in(method).then(|| ("trace", markdown(&model.lr_trace(&table, &input, &names)))),
            );
            for (kind, answer) in answers {
                let mark = mark(
                    &grammar,
                    &format!("{method}-{kind}"),
                    (kind == "trace").then(|| input.join(" ")).as_deref(),
                    &answer,
                );
                assert_eq!(mark.status, Status::Correct, "{method}-{kind} of\n{grammar}{answer}{mark:#?}");
            }
        }
    }
}

#[test]
fn one_wrong_cell_costs_one_cell_and_a_missing_state_its_row() {
    let mut rng = rng(1);
    for (model, method) in generate("--target lr1&!lr0 --count 120 --preset medium")
        .iter()
        .zip(["slr1", "lalr1", "lr1"].into_iter().cycle())
    {
        let right = model.right_table(method);
        let (cells, names) =
            (right.iter().map(|row| row.len()).sum::<usize>(), shuffled(right.len(), rng.random()));
        let state = rng.random_range(0..right.len());
        let column = right[state].keys().nth(rng.random_range(0..right[state].len())).unwrap();
        let wrong = set(&[&format!(
            "{}{}",
            if model.is_nonterminal(column) { 'g' } else { 's' },
            rng.random_range(1..right.len())
        )]);
        let mut damaged = [right.clone(), right.clone(), right.clone()];
        damaged[0][state].remove(column);
        damaged[1][state].insert(column.clone(), wrong);
        damaged[2][state].clear();
        for (table, lost) in damaged
            .iter()
            .zip([1, 1, right[state].len()])
            .filter(|(table, _)| **table != right && column != "$")
        {
            let answer = markdown(&model.lr_grid(table, &names));
            let mark = mark(&model.to_string(), &format!("{method}-table"), None, &answer);
            assert!(
                (mark.score - (cells - lost) as f64 / cells as f64).abs() < 0.001,
                "{method}: lost {lost} of {cells} in\n{model}{answer}{mark:#?}"
            );
        }
    }
}

#[test]
fn credit_is_the_share_of_entries_expected_or_written() {
    assert_score(
        &mark(EXPRESSION, "first", None, "FIRST(E) = {(, id}\nFIRST(T) = {(, id, +}\nFIRST(F) = {id}"),
        5,
        7,
    );
    assert_score(
        &mark(EXPRESSION, "classify", None, "LL(1): no\nLR(0): yes\nSLR(1): yes\nLALR(1): yes"),
        3,
        5,
    );
    let everywhere = "| | a | b | c | $ |\n| S | 1 | 1 | 1 | 1 |\n| A | 3 | 3 | 3 | 3 |";
    assert_score(&mark("S -> a A b | c\nA -> a A | ε", "ll1-table", None, everywhere), 2, 8);
    assert_eq!(
        mark(EXPRESSION, "slr1-table", None, "| state | id | + | $ | E |\n| 0 | | | | |").status,
        Status::Blank
    );
}

#[test]
fn a_skipped_step_is_one_mistake() {
    let (top_down, bottom_up) = (model(PREDICTIVE), model(EXPRESSION));
    let predictive = top_down.ll_trace(
        &top_down.ll_table(&top_down.first(""), &top_down.right_follow(), ""),
        &tokens("id + id * id"),
        "",
    );
    let shifting =
        bottom_up.lr_trace(&bottom_up.right_table("slr1"), &tokens("id * id + id"), &shuffled(12, 3));
    for (grammar, task, input, rows) in [
        (PREDICTIVE, "ll1-trace", "id + id * id", predictive),
        (EXPRESSION, "slr1-trace", "id * id + id", shifting),
    ] {
        for skipped in 1..rows.len() {
            let mark = mark(
                grammar,
                task,
                Some(input),
                markdown(&[&rows[..skipped], &rows[skipped + 1..]].concat()),
            );
            assert_eq!(mark.mistakes.len(), 1, "{task} without row {skipped}: {mark:#?}");
            assert_score(&mark, rows.len() - 2, rows.len() - 1);
        }
    }
}

#[test]
fn a_trace_must_number_its_states_consistently() {
    let answer =
        "stack | input | action\n0 | id $ | s7\n0 7 | $ | r6\n0 7 | $ | r4\n0 2 | $ | r2\n0 1 | $ | acc";
    assert_score(&mark(EXPRESSION, "slr1-trace", Some("id"), answer), 4, 5);
}

#[test]
fn what_is_not_understood_is_unreadable_with_its_line() {
    let cases = [
        ("first", "FIRST(E) = {(, id}\nFIRST(T) = {(, ident?}\nFIRST(F) = {(, id}"),
        ("first", "FIRST(E) = {(, id}\nFIRST(E) = {+}"),
        ("first", "FIRST(E) = {(, id}\nthe sets of T and F are the same as that one"),
        ("slr1-table", "| state | id | + | E |\n| 0 | shift or so | | 1 |"),
        ("lr0-items", "I0:\n E' -> . E ?? x"),
        ("classify", "LL(1): no\nLR(0): yes/no"),
        ("classify", &format!("LL(1): no\n{}", "LR(1): yes ".repeat(1_000))),
    ];
    for (task, answer) in cases {
        let mark = mark(EXPRESSION, task, None, answer);
        assert!(
            mark.status == Status::Unreadable && mark.mistakes[0].message.starts_with("Line 2"),
            "{answer}\n{mark:#?}"
        );
    }
}

#[test]
fn derivations_are_checked_step_by_step() {
    let derive = |task, answer| mark(EXPRESSION, task, Some("id + id"), answer);
    let leftmost = "E => E + T => T + T => F + T => id + T => id + F => id + id";
    assert_eq!(derive("leftmost-derivation", leftmost).status, Status::Correct);
    assert_eq!(
        derive("rightmost-derivation", "E ⇒ E+T\n ⇒ E+F\n ⇒ E+id\n ⇒ T+id\n ⇒ F+id\n ⇒ id+id").status,
        Status::Correct
    );
    assert_score(&derive("rightmost-derivation", leftmost), 3, 6);
    assert_score(&derive("leftmost-derivation", "E => E + T => F + T => id + T => id + F => id + id"), 4, 5);
    assert_score(&derive("leftmost-derivation", "E => E + T => T + T"), 2, 6);
    assert_eq!(derive("leftmost-derivation", "E => id + id").status, Status::Wrong);
    assert!(derive("leftmost-derivation", "E => T => F => id").score < 0.5);
}

#[test]
fn any_two_derivations_of_any_sentence_show_an_ambiguity() {
    let show = |answer: &str| mark("E -> E + E | E * E | id", "ambiguity", None, answer).score;
    let (one, other) = (
        "E => E * E => id * E => id * E + E => id * id + E => id * id + id\n",
        "E => E + E => E * E + E => id * E + E => id * id + E => id * id + id\n",
    );
    assert_eq!(
        [
            show(&[one, other].concat()),
            show(&[one, one].concat()),
            show("E => E + E => id + E => id + id\nE => E + E => E + id => id + id")
        ],
        [1.0, 0.5, 0.0]
    );
}

#[test]
fn trees_handles_and_inputs_may_be_any_right_one() {
    for tree in [
        "[E [T [F ( [E [T [F id]]] )]]]",
        "(E (T (F '(' (E (T (F id))) ')')))",
        "E(T(F('(' E(T(F(id))) ')')))",
    ] {
        assert_eq!(mark(EXPRESSION, "parse-tree", Some("( id )"), tree).status, Status::Correct, "{tree}");
    }
    assert_score(&mark(EXPRESSION, "parse-tree", Some("id"), "[E [F id]]"), 1, 2);
    let handle = |answer| mark(EXPRESSION, "handle", Some("id * id"), answer).score;
    assert_eq!(
        [handle("F -> id at position 1"), handle("F -> id @ 3"), handle("T -> T * F")],
        [1.0, 0.5, 0.0]
    );
    let reach = |answer| mark("E -> E + E | E * E | id", "conflict-input", None, answer).score;
    assert_eq!([reach("id * id +"), reach("id + id + id + id"), reach("id + id")], [1.0, 0.5, 0.0]);
}

#[test]
fn single_item_sets_are_the_textbooks() {
    assert_eq!(
        mark(EXPRESSION, "valid-items", Some("E + T *"), "T -> T * . F\nF -> . ( E )\nF -> . id").score,
        1.0
    );
    assert_eq!(mark(EXPRESSION, "lr0-closure", Some("T -> T * . F"), "T -> T * . F").score, 0.0);
    assert_eq!(
        mark(EXPRESSION, "viable-prefixes", Some("( E | ( E ) * | E + T"), "( E: yes\n(E)*: no\nE + T: yes")
            .score,
        1.0
    );
    assert_eq!(
        mark("S -> C C\nC -> c C | d", "lalr1-merges", None, "I36 = I3 + I6\n4, 7\n{8, 9}").score,
        1.0
    );
}
