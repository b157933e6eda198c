use std::collections::{BTreeMap, BTreeSet};

use crate::model::Model;
use crate::support::{Desk, list};

pub fn generate(arguments: &str) -> Vec<Model> {
    list(&Desk::new().json(&format!("generate {arguments}")))
        .iter()
        .map(|grammar| Model::of_json(&grammar["productions"]))
        .collect()
}

fn permutations(names: Vec<String>) -> Vec<Vec<String>> {
    let starting = |at: usize| {
        permutations([&names[..at], &names[at + 1..]].concat())
            .into_iter()
            .map(|rest| [vec![names[at].clone()], rest].concat())
            .collect::<Vec<_>>()
    };
    if names.is_empty() { vec![Vec::new()] } else { (0..names.len()).flat_map(starting).collect() }
}

/// The least spelling under any renaming of the nonterminals, with each terminal as `terminal` writes it.
fn shape(model: &Model, terminal: impl Fn(&str) -> String) -> BTreeMap<String, usize> {
    let spell = |order: Vec<String>| {
        let name = |symbol: &String| {
            order.iter().position(|own| own == symbol).map_or_else(
                || if symbol == "S" { symbol.clone() } else { terminal(symbol) },
                |at| at.to_string(),
            )
        };
        let mut rules = BTreeMap::new();
        model.rules[1..].iter().for_each(|(head, body)| {
            *rules
                .entry(std::iter::once(head).chain(body).map(name).collect::<Vec<_>>().join(" "))
                .or_default() += 1
        });
        rules
    };
    permutations(model.nonterminals().into_iter().filter(|name| name != "S").collect())
        .into_iter()
        .map(spell)
        .min()
        .unwrap()
}

fn is_renaming(a: &Model, b: &Model) -> bool {
    let terminals = |model: &Model| model.terminals().into_iter().skip(1).collect::<Vec<_>>();
    let under = |model: &Model, order: &[String]| {
        shape(model, |name| format!("t{}", order.iter().position(|own| own == name).unwrap()))
    };
    let wanted = under(a, &terminals(a));
    permutations(terminals(b)).iter().any(|order| under(b, order) == wanted)
}

fn reach(model: &Model, from: &str) -> BTreeSet<String> {
    let step = |known: BTreeSet<String>, _| {
        model
            .rules
            .iter()
            .filter(|(head, _)| head == from || known.contains(head))
            .flat_map(|(_, body)| body.clone())
            .collect()
    };
    (0..8).fold(BTreeSet::new(), step)
}

#[test]
fn each_class_target_gives_300_different_sound_grammars() {
    let targets = [
        ("ll1-not-slr", "ll1", "slr1"),
        ("slr-not-ll1", "slr1", "ll1"),
        ("lalr-reduce-reduce", "lr1", "lalr1"),
        ("lalr1&!slr1", "lalr1", "slr1"),
        ("slr1&!lr0", "slr1", "lr0"),
        ("ll1&!lalr1", "ll1", "lalr1"),
    ];
    for (target, inside, outside) in targets {
        let models = generate(&format!("--target {target} --count 300 --seed 4"));
        for model in models.iter().step_by(5) {
            assert!(
                model.is_in(inside) && !model.is_in(outside) && model.rules.len() <= 11,
                "{target}:\n{model}"
            );
            assert!(
                model.nonterminals().is_subset(&reach(model, "Z'")) && model.sentences(7).len() >= 2,
                "{target}:\n{model}"
            );
            assert_eq!(model.rules.iter().collect::<BTreeSet<_>>().len(), model.rules.len());
        }
        let mut by_shape = BTreeMap::<_, Vec<&Model>>::new();
        models
            .iter()
            .for_each(|model| by_shape.entry(shape(model, |_| "t".to_owned())).or_default().push(model));
        for alike in by_shape.values() {
            assert!(
                (1..alike.len()).all(|at| alike[..at].iter().all(|other| !is_renaming(other, alike[at]))),
                "{target}:\n{}",
                alike[0]
            );
        }
        let erased: BTreeSet<_> = models
            .iter()
            .map(|model| {
                shape(
                    &Model::new(
                        model.rules[1..]
                            .iter()
                            .map(|(head, body)| {
                                (
                                    head.clone(),
                                    body.iter()
                                        .filter(|symbol| model.is_nonterminal(symbol))
                                        .cloned()
                                        .collect(),
                                )
                            })
                            .collect(),
                    ),
                    str::to_owned,
                )
            })
            .collect();
        let recursive = models
            .iter()
            .filter(|model| model.nonterminals().iter().any(|head| reach(model, head).contains(head)))
            .count();
        println!(
            "{target}: {} with terminals made alike, {} with them deleted, {recursive} recursive",
            by_shape.len(),
            erased.len()
        );
        assert!(
            erased.len() >= 150 && recursive >= 100,
            "{target}: {} shapes, {recursive} recursive",
            erased.len()
        );
    }
}

#[test]
fn results_depend_on_the_seed_alone() {
    let texts = |arguments: &str| {
        generate(&format!("--target slr-not-ll1 {arguments}"))
            .iter()
            .map(Model::to_string)
            .collect::<Vec<_>>()
    };
    assert_eq!(texts("--count 10 --seed 1 --jobs 1"), texts("--count 100 --seed 1 --jobs 3")[..10]);
    assert_eq!(texts("--count 600 --seed 1 --jobs 1"), texts("--count 1100 --seed 1")[..600]);
    assert_ne!(texts("--count 10 --seed 1"), texts("--count 10 --seed 2"));
}

/// A change here means that a lost lock file can no longer be made again from its seed.
#[test]
fn a_seed_is_pinned() {
    assert_eq!(
        parsedrill::generate("ll1-not-slr", 1, 2026).unwrap()[0].to_string(),
        "S -> A | a S | b B\nA -> ε\nB -> A c | ε\n"
    );
}

#[test]
fn properties_and_bounds_are_met() {
    let starts_with_head = |model: &Model| model.rules.iter().any(|(head, body)| body.first() == Some(head));
    assert!(
        generate("--target \"lr1 & left-recursive(immediate)\" --count 20")
            .iter()
            .all(|model| starts_with_head(model) && model.is_in("lr1"))
    );
    assert!(
        generate("--target \"indirect-left-recursive & !immediate-left-recursive\" --count 10")
            .iter()
            .all(|model| !starts_with_head(model) && !model.is_in("ll1"))
    );
    assert!(
        generate("--target \"ll2 | ambiguous\" --count 10 --productions 8..9 --nonterminals 3..3")
            .iter()
            .all(|model| (9..=10).contains(&model.rules.len()) && model.nonterminals().len() == 3)
    );
    assert!(
        generate("--target lr0 --count 10 --states 13..14")
            .iter()
            .all(|model| (13..=14).contains(&model.states("lr0", "").len()))
    );
    let conflicts = |model: &Model| {
        model.right_table("slr1").iter().flat_map(|row| row.values()).filter(|cell| cell.len() > 1).count()
    };
    assert!(
        generate("--target shift-reduce(slr1) --count 10 --conflicts 2..2 --preset hard")
            .iter()
            .all(|model| conflicts(model) == 2 && model.rules.len() > 9)
    );
    assert!(
        generate("--target ll1 --count 10 --names programming")
            .iter()
            .any(|model| model.terminals().contains("id"))
    );
}

#[test]
fn impossible_targets_and_bounds_are_refused() {
    let desk = Desk::new();
    for target in ["slr1&!lalr1", "ll1&!lr1", "ll1&left-recursive", "lr1&ambiguous"] {
        desk.refuses(&format!("generate --target {target}"), &["no grammar"]);
    }
    desk.refuses("generate --target ll1-not-slt", &["did you mean `ll1-not-slr`"]);
    desk.refuses(
        "generate --target lalr-reduce-reduce --productions 2",
        &["loosen the bound on productions"],
    );
}

#[test]
fn no_usual_misconception_is_right_by_luck() {
    let cases = [
        (
            "follow",
            "ll1",
            &[
                "single-pass",
                "follow-stops-at-nullable",
                "follow-not-inherited",
                "follow-always-inherited",
                "follow-inherited-backwards",
            ][..],
        ),
        (
            "first",
            "ll1",
            &["single-pass", "first-stops-at-nullable", "first-epsilon-leaks", "first-omits-epsilon"],
        ),
        ("ll1-table", "ll1", &["ll1-epsilon-rule-missing", "ll1-epsilon-rule-everywhere"]),
        ("slr1-table", "slr1", &["slr-reduces-everywhere"]),
        ("lalr1-table", "lalr1", &["wrong-method"]),
        ("lr1-items", "lr1", &["wrong-method", "closure-one-level"]),
    ];
    for (task, target, flaws) in cases {
        for model in generate(&format!("--target {target} --task {task} --count 15")) {
            flaws.iter().for_each(|flaw| {
                assert_ne!(
                    model.answer(task, &[], flaw, None),
                    model.answer(task, &[], "", None),
                    "{flaw} on\n{model}"
                )
            });
        }
    }
}
