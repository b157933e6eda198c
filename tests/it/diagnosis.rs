//! How often causes are named, on generated grammars. `--nocapture` prints the figures of `docs/marking.md`.

use crate::generator::generate;
use crate::model::Model;
use crate::support::{EXPRESSION, PREDICTIVE, mark, rng};

const GRAMMARS: usize = 60;

/// Each task with a target, and the misconceptions that bear on it.
const CASES: [(&str, &str, &[&str]); 10] = [
    (
        "first",
        "lr1",
        &["first-stops-at-nullable", "first-epsilon-leaks", "first-omits-epsilon", "single-pass"],
    ),
    (
        "follow",
        "lr1",
        &[
            "follow-has-epsilon",
            "follow-omits-end-marker",
            "follow-stops-at-nullable",
            "follow-not-inherited",
            "follow-always-inherited",
            "follow-inherited-backwards",
            "single-pass",
        ],
    ),
    ("ll1-table", "ll1", &["ll1-epsilon-rule-missing", "ll1-epsilon-rule-everywhere"]),
    ("ll1-trace", "ll1", &["push-order-reversed"]),
    ("lr0-items", "slr1&nullable", &["closure-one-level", "epsilon-as-symbol"]),
    ("lr1-items", "lr1", &["lookahead-not-updated", "closure-one-level", "wrong-method"]),
    ("lalr1-items", "lalr1", &["closure-one-level"]),
    ("slr1-table", "slr1&nullable", &["slr-reduces-everywhere", "epsilon-as-symbol"]),
    ("lalr1-table", "lalr1", &["wrong-method"]),
    ("lr1-table", "lr1", &["wrong-method"]),
];

fn causes(model: &Model, task: &str, input: &[String], answer: &str) -> Vec<&'static str> {
    let input = task.ends_with("trace").then(|| input.join(" "));
    let mark = mark(&model.to_string(), task, input.as_deref(), answer);
    assert_ne!(mark.status, parsedrill::Status::Unreadable, "{model}{answer}{mark:?}");
    mark.mistakes.iter().filter_map(|mistake| mistake.cause).collect()
}

/// For each task and flaw (`""` for a slip), how many of the answers that differ from the key got a cause.
fn measure(exercising: bool) -> Vec<(&'static str, &'static str, usize, usize)> {
    let (mut rng, mut rates) = (rng(5), Vec::new());
    for (task, target, flaws) in CASES {
        let demand = if exercising { format!("--task {task}") } else { String::new() };
        let models = generate(&format!("--target {target} {demand} --count {GRAMMARS} --seed 5"));
        let inputs: Vec<Vec<String>> =
            models.iter().map(|model| model.sentences(7).into_iter().max_by_key(Vec::len).unwrap()).collect();
        let rights: Vec<String> =
            models.iter().zip(&inputs).map(|(model, input)| model.answer(task, input, "", None)).collect();
        for flaw in flaws.iter().copied().chain([""]) {
            let (mut named, mut tried) = (0, 0);
            for ((model, input), right) in models
                .iter()
                .zip(&inputs)
                .zip(&rights)
                .cycle()
                .take(GRAMMARS * if flaw.is_empty() { 5 } else { 1 })
            {
                let answer = model.answer(task, input, flaw, flaw.is_empty().then_some(&mut rng));
                let causes = causes(model, task, input, &answer);
                tried += usize::from(answer != *right);
                named +=
                    usize::from(if flaw.is_empty() { !causes.is_empty() } else { causes.contains(&flaw) });
            }
            println!("{task}, {}: {named} of {tried}", if flaw.is_empty() { "one slip" } else { flaw });
            rates.push((task, flaw, named, tried));
        }
    }
    rates
}

fn holds(of_slips: bool, named: usize, tried: usize) -> bool {
    tried >= 10 && if of_slips { named * 20 <= tried } else { named * 10 >= tried * 9 }
}

fn assert_holds_over_all(rates: &[(&str, &str, usize, usize)]) {
    for (title, of_slips) in [("misconceptions", false), ("slips", true)] {
        let (named, tried) = rates
            .iter()
            .filter(|rate| rate.1.is_empty() == of_slips)
            .fold((0, 0), |sums, rate| (sums.0 + rate.2, sums.1 + rate.3));
        println!("all {title}: {named} of {tried}");
        assert!(holds(of_slips, named, tried));
    }
}

#[test]
fn on_grammars_made_for_the_task_each_misconception_is_named_and_slips_are_not() {
    let rates = measure(true);
    assert_holds_over_all(&rates);
    for (task, flaw, named, tried) in rates {
        assert!(holds(flaw.is_empty(), named, tried), "{task}, {flaw}: {named} of {tried}");
    }
}

#[test]
fn on_any_generated_grammars_that_holds_over_all() {
    assert_holds_over_all(&measure(false));
}

#[test]
fn a_misconception_is_named_beside_a_slip() {
    let answer = "FOLLOW(E) = {)}\nFOLLOW(E') = {)}\nFOLLOW(T) = {+, )}\nFOLLOW(T') = {+, ), id}\nFOLLOW(F) = {+, *, )}";
    let mistakes = mark(PREDICTIVE, "follow", None, answer).mistakes;
    assert_eq!(mistakes.iter().filter(|mistake| mistake.cause == Some("follow-omits-end-marker")).count(), 5);
    assert_eq!(
        mistakes
            .iter()
            .filter(|mistake| mistake.cause.is_none())
            .map(|mistake| mistake.at.as_str())
            .collect::<Vec<_>>(),
        ["FOLLOW(T')"]
    );
}

#[test]
fn a_mistake_cites_its_rule() {
    let mistakes = mark(
        EXPRESSION,
        "follow",
        None,
        "FOLLOW(E) = {+, $}\nFOLLOW(T) = {+, *, ), $}\nFOLLOW(F) = {+, *, ), $}",
    )
    .mistakes;
    assert_eq!(mistakes[0].message, "Your FOLLOW(E) lacks ). ) is in FOLLOW(E) because of F → ( E ).");
}
