//! The analyser, the generator and one `check`.

use std::path::Path;
use std::time::Instant;

use parsedrill::{Analysis, Grammar, Method};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::model::Model;
use crate::{BINARY, Bench, medians};

/// Shaped like SQL: hundreds of keywords that may also be names, and many statements with optional clauses.
fn large_grammar() -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut text = "%left o0 o1 o2 o3\n%left o4 o5 o6 o7\nS -> S ; T | T\nE -> N | N ( L ) | ( E ) | num\nL -> E | L , E\nN -> id\n".to_owned();
    text.extend(
        (0..8)
            .map(|operator| format!("E -> E o{operator} E\n"))
            .chain((0..300).map(|keyword| format!("N -> k{keyword}\n"))),
    );
    for clause in 0..300 {
        text += &format!(
            "C{clause} -> ε | w{} {} | w{} ( L )\n",
            clause % 100,
            ["N", "E"][clause % 2],
            100 + clause % 50
        );
    }
    for statement in 0..900 {
        let [first, second] = [statement % 300, rng.random_range(0..300)];
        text += &format!("T -> v{} k{} N C{first} end C{second}\n", statement / 30, statement % 30);
    }
    text
}

/// Bison's own account of the phases from reading to action tables, without its output.
fn bison_seconds(bench: &Bench) -> f64 {
    const PHASES: [&str; 8] = [
        "reader",
        "reducing the grammar",
        "computing the sets",
        "LR(0)",
        "LALR(1)",
        "conflicts",
        "parser action tables",
        "IELR(1)",
    ];
    let Some([_, report]) = bench.capture("bison", "--trace=time -Wnone g.y") else { return f64::NAN };
    let lines = report.lines().filter(|line| PHASES.iter().any(|phase| line.trim_start().starts_with(phase)));
    // The last time on a line is the wall clock's.
    lines
        .filter_map(|line| line.split_whitespace().rfind(|word| word.contains('.'))?.parse::<f64>().ok())
        .sum()
}

pub fn classify(bench: &Bench, files: &[&Path]) {
    let given = files.iter().map(|path| {
        (path.file_name().unwrap().to_string_lossy().into_owned(), std::fs::read_to_string(path).unwrap())
    });
    for (name, grammar) in
        [("the built-in large grammar".to_owned(), large_grammar())].into_iter().chain(given)
    {
        bench.write("g.txt", grammar);
        bench.write("g.y", &bench.capture(BINARY, "transform g.txt --format yacc").unwrap()[0]);
        let [own, bison] =
            medians(7, [&|| bench.time(BINARY, "classify g.txt --class lalr1"), &|| bison_seconds(bench)]);
        println!(
            "classify {name}: {own:.3} s; bison's phases {bison:.3} s; {:.1} times as fast",
            bison / own
        );
    }
}

/// Blind sampling: 2 to 5 nonterminals, 5 to 10 productions, bodies of up to 4 symbols. A hit must be reduced.
fn blind_hits_per_second(inside: Method, outside: Method) -> (usize, f64) {
    const DRAWS: u64 = 500_000;
    let is_hit = |seed: &u64| {
        let mut rng = ChaCha8Rng::seed_from_u64(*seed);
        let heads = &["S", "A", "B", "C", "D"][..rng.random_range(2..=5)];
        let symbols = [heads, &["a", "b", "c", "d"]].concat();
        let count = rng.random_range(5..=10);
        let rule = |at: usize| {
            (
                heads[at % heads.len()].to_owned(),
                (0..rng.random_range(0..=4))
                    .map(|_| symbols[rng.random_range(0..symbols.len())].to_owned())
                    .collect(),
            )
        };
        let model = Model::new((0..count).map(rule).collect());
        let analysis = Analysis::new(model.to_string().parse::<Grammar>().unwrap());
        let is_useful = |head: &&str| {
            analysis.follow(head).is_some_and(|set| !set.is_empty())
                && analysis.first(head).is_some_and(|set| !set.is_empty())
        };
        heads.iter().all(is_useful)
            && analysis.is_in(outside) == Ok(false)
            && analysis.is_in(inside) == Ok(true)
    };
    let start = Instant::now();
    let hits = (0..DRAWS).into_par_iter().filter(is_hit).count();
    (hits, hits as f64 / start.elapsed().as_secs_f64())
}

pub fn generate(bench: &Bench) {
    const COUNT: f64 = 2_000.0;
    use Method::{Lalr1, Ll1, Lr0, Lr1, Slr1};
    let targets = [
        ("ll1-not-slr", Ll1, Slr1),
        ("slr-not-ll1", Slr1, Ll1),
        ("lalr-reduce-reduce", Lr1, Lalr1),
        ("lalr1&!slr1", Lalr1, Slr1),
        ("slr1&!lr0", Slr1, Lr0),
        ("ll1&!lalr1", Ll1, Lalr1),
    ];
    for (target, inside, outside) in targets {
        let rate =
            COUNT / bench.time(BINARY, &format!("generate --target {target} --count {COUNT} --format json"));
        let (hits, blind) = blind_hits_per_second(inside, outside);
        println!(
            "generate {target}: {rate:.0} a second; blind sampling {blind:.1} ({hits} hits); ratio {:.1}",
            rate / blind
        );
    }
}

pub fn check(bench: &Bench) {
    let productions: serde_json::Value =
        serde_json::from_str(&bench.capture(BINARY, "transform bank:expression --format json").unwrap()[0])
            .unwrap();
    let model = Model::of_json(&productions["productions"]);
    bench.write("g.txt", model.to_string());
    bench.write("a.md", model.answer("slr1-table", &[], "slr-reduces-everywhere", None));
    let [check, version] = medians(
        101,
        [&|| bench.time(BINARY, "check g.txt a.md --task slr1-table"), &|| bench.time(BINARY, "--version")],
    );
    println!("check: {:.1} ms; --version {:.1} ms", check * 1e3, version * 1e3);
}
