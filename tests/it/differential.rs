//! The core against the naive model and against bison, on seeded random grammars.

use rand::RngExt;
use serde_json::Value;

use crate::model::{Model, Row, Sets, strings};
use crate::support::{Desk, list, rng};

/// Any grammar in which each nonterminal derives something; it may be cyclic or ambiguous.
pub fn random_grammar(seed: u64) -> Model {
    let mut rng = rng(seed);
    loop {
        let heads = &["S", "A", "B", "C"][..rng.random_range(1..=4)];
        let symbols = [heads, &["a", "b", "c"]].concat();
        let rule = |at: usize| {
            (
                heads[if at < heads.len() { at } else { rng.random_range(0..heads.len()) }].to_owned(),
                (0..rng.random_range(0..4))
                    .map(|_| symbols[rng.random_range(0..symbols.len())].to_owned())
                    .collect(),
            )
        };
        let model = Model::new((0..heads.len() * 2 + 1).map(rule).collect());
        let from = |head: &&str| Model {
            rules: [&[(String::new(), vec![head.to_string()])], &model.rules[1..]].concat(),
        };
        if heads.iter().all(|head| !from(head).sentences(3).is_empty()) {
            return model;
        }
    }
}

fn row(cells: &Value) -> Row {
    cells
        .as_object()
        .unwrap()
        .iter()
        .map(|(column, cell)| (column.clone(), strings(cell).into_iter().collect()))
        .collect()
}

#[test]
fn sets_tables_and_classes_agree_with_the_model() {
    let desk = Desk::new();
    for model in (0..150).map(random_grammar) {
        let found = desk.write("g.txt", model.to_string()).json("analyze g.txt");
        let (first, follow): (Sets, Sets) = (model.first(""), model.right_follow());
        assert_eq!((row(&found["first"]), row(&found["follow"])), (first.clone(), follow.clone()), "{model}");
        model
            .ll_table(&first, &follow, "")
            .iter()
            .for_each(|(head, cells)| assert_eq!(row(&found["tables"]["ll1"][head]), *cells, "{model}"));
        for method in ["lr0", "slr1", "lalr1", "lr1"] {
            assert_eq!(
                list(&found["tables"][method]).iter().map(row).collect::<Vec<_>>(),
                model.right_table(method),
                "{method} of\n{model}"
            );
            assert_eq!(found["classes"][method], model.is_in(method), "{method} of\n{model}");
        }
    }
}

/// The tables come from DeRemer and Pennello's relations, the item sets from propagation, and the model's from merging.
#[test]
fn propagated_lookaheads_agree_with_merged_ones() {
    for model in (200..300).map(random_grammar) {
        let distinct: std::collections::BTreeSet<_> = model.rules.iter().collect();
        if distinct.len() == model.rules.len() {
            let mark = crate::support::mark(
                &model.to_string(),
                "lalr1-items",
                None,
                model.answer("lalr1-items", &[], "", None),
            );
            assert_eq!(mark.score, 1.0, "{model}{mark:#?}");
        }
    }
}

#[test]
fn recovery_always_ends_and_accepts_only_sentences() {
    let desk = Desk::new();
    for (seed, model) in (300..380).map(|seed| (seed, random_grammar(seed))) {
        let (mut rng, terminals) = (rng(seed), model.terminals().into_iter().skip(1).collect::<Vec<_>>());
        let tokens: Vec<String> = (0..rng.random_range(0..5))
            .filter_map(|_| terminals.get(rng.random_range(0..3)).cloned())
            .collect();
        for method in ["ll1", "lr1"].into_iter().filter(|method| model.is_in(method)) {
            let trace = desk
                .write("g.txt", model.to_string())
                .json(&format!("trace g.txt \"{}\" --method {method} --recover", tokens.join(" ")));
            assert_eq!(
                trace["accepted"],
                model.sentences(4).contains(&tokens),
                "{method} on {tokens:?} of\n{model}"
            );
        }
    }
}

#[test]
#[ignore = "needs bison"]
fn state_and_conflict_counts_agree_with_bison() {
    let desk = Desk::new();
    let bank = crate::support::files(&crate::support::repository("problem-bank/grammars"))
        .into_iter()
        .map(|(_, bytes)| String::from_utf8(bytes).unwrap());
    let mut compared = 0;
    for grammar in (400..520).map(|seed| random_grammar(seed).to_string()).chain(bank) {
        desk.write("g.txt", &grammar);
        // Bison drops useless symbols, and lets `$end` settle a conflict between accepting and reducing.
        let analysis = desk.output("analyze g.txt --method lalr1");
        if !analysis.stderr.is_empty() || String::from_utf8_lossy(&analysis.stdout).contains("derives itself")
        {
            continue;
        }
        desk.write("g.y", desk.run("transform g.txt --format yacc"));
        assert!(
            desk.call(
                "bison",
                "--report=state -Dlr.default-reduction=accepting -Dlr.keep-unreachable-state g.y"
            )
            .status
            .success(),
            "{grammar}"
        );
        let report = desk.read("g.output");
        let states: Vec<&str> = report
            .split("\nState ")
            .filter(|state| state.lines().next().unwrap().parse::<u32>().is_ok())
            .collect();
        let cells = |state: &&str| {
            state
                .lines()
                .filter(|line| line.contains("[reduce"))
                .map(|line| line.split_whitespace().next())
                .collect::<std::collections::BTreeSet<_>>()
                .len()
        };
        let expected = (states.len() - 1, states.iter().map(cells).sum::<usize>());
        for found in
            list(&desk.json("classify g.txt g.y --class lalr1")).iter().map(|file| &file["classes"]["lalr1"])
        {
            assert_eq!(
                (found["states"].as_u64().unwrap() as usize, found["conflicts"].as_u64().unwrap() as usize),
                expected,
                "{grammar}"
            );
        }
        compared += 1;
    }
    assert!(compared > 40, "only {compared} grammars were compared");
}
