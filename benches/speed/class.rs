//! Sheets and grading for a very large made-up class.

use std::io::Write;

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use serde_json::Value;

use crate::model::{Model, strings};
use crate::{BINARY, Bench, medians};

const STUDENTS: usize = 10_000;
const SHEET: &str = "roster: roster.csv
problems:
  - generate: {target: ll1}
    tasks: [first, follow, ll1-table]
  - generate: {target: slr-not-ll1}
    tasks: [lr0-items, slr1-table, slr1-trace]
";

fn course(bench: &Bench, folder: &str, students: usize) {
    bench.write(&format!("{folder}/week.yaml"), SHEET);
    bench.write(
        &format!("{folder}/roster.csv"),
        (0..students)
            .fold("id,name\n".to_owned(), |text, number| text + &format!("s{number},Student {number}\n")),
    );
}

pub fn sheet(bench: &Bench, compares: bool) {
    let time = |folder: &str, students: usize| {
        course(bench, folder, students);
        bench.time(BINARY, &format!("sheet {folder}/week.yaml --out {folder}/sheets"))
    };
    let large = time("large", STUDENTS);
    if compares {
        let small = time("small", STUDENTS / 10);
        println!(
            "sheet: 10,000 students {large:.1} s; 1,000 {small:.1} s; {:.1} times as long",
            large / small
        );
    }
}

/// Of the answers, 60% are right, 25% have one slip, and 15% come from a misconception.
fn submission(variant: &Value, seed: u64) -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let answer = |question: &Value| {
        let (model, task) = (Model::of_json(&question["productions"]), question["task"].as_str().unwrap());
        let flaws: &[&str] = match task {
            "first" => &["first-stops-at-nullable", "first-epsilon-leaks", "single-pass"],
            "follow" => &[
                "follow-has-epsilon",
                "follow-omits-end-marker",
                "follow-not-inherited",
                "follow-inherited-backwards",
            ],
            "ll1-table" => &["ll1-epsilon-rule-missing", "ll1-epsilon-rule-everywhere"],
            "lr0-items" => &["closure-one-level"],
            "slr1-table" => &["slr-reduces-everywhere"],
            _ => &[""],
        };
        let (kind, flaw) = (rng.random_range(0..100), *flaws.choose(&mut rng).unwrap());
        let slips = kind < 25 || (kind < 40 && flaw.is_empty());
        let text = model.answer(
            task,
            &strings(&question["input"]),
            if (25..40).contains(&kind) { flaw } else { "" },
            slips.then_some(&mut rng),
        );
        format!("## {}\n{text}\n", question["id"].as_str().unwrap())
    };
    variant["questions"].as_array().unwrap().iter().map(answer).collect()
}

/// Old results are removed, and written to disk, before the clock starts.
fn clear(bench: &Bench, folder: &str) {
    _ = std::fs::remove_dir_all(bench.path(folder));
    bench.capture("sync", "-f .");
}

pub fn grade(bench: &Bench, scales: bool) {
    bench.time(BINARY, "key large/week.yaml --format json --out large/key");
    let key: Value =
        serde_json::from_slice(&std::fs::read(bench.path("large/key/key.json")).unwrap()).unwrap();
    let answers: Vec<String> = key["variants"]
        .as_array()
        .unwrap()
        .par_iter()
        .enumerate()
        .map(|(at, variant)| submission(variant, at as u64))
        .collect();
    answers
        .iter()
        .enumerate()
        .for_each(|(number, text)| bench.write(&format!("large/files/in/s{number}.md"), text));
    let call = |folder: &str, jobs: usize| {
        clear(bench, &format!("{folder}/files/out"));
        format!("grade {folder}/week.yaml {folder}/files/in --out {folder}/files/out --jobs {jobs}")
    };
    let copy = || {
        clear(bench, "copy");
        bench.time("cp", "-r --reflink=never large/files copy")
    };
    let [two, one, copy] = medians(
        5,
        [&|| bench.time(BINARY, &call("large", 2)), &|| bench.time(BINARY, &call("large", 1)), &copy],
    );
    println!(
        "grade: 10,000 students {two:.2} s, {}; copying its files {copy:.2} s; {:.1} times as long",
        bench.weigh(&call("large", 2)).1,
        two / copy
    );
    println!("grade --jobs 1: {one:.2} s; two threads are {:.2} times as fast", one / two);
    if !scales {
        return;
    }
    // Each variant is listed ten times under new ids. Nothing is shared, so each is solved ten times.
    course(bench, "huge", STUDENTS * 10);
    let lock = std::fs::read_to_string(bench.path("large/week.lock.yaml")).unwrap();
    let (header, hands) = lock.split_once("\nstudents:\n").unwrap();
    let hands = hands.lines().map(|line| line.split_once(": ").unwrap().1).cycle().zip(0..STUDENTS * 10);
    bench.write(
        "huge/week.lock.yaml",
        hands.fold(format!("{header}\nstudents:\n"), |text, (hand, number)| {
            text + &format!("  \"s{number}\": {hand}\n")
        }),
    );
    answers
        .iter()
        .cycle()
        .zip(0..STUDENTS * 10)
        .for_each(|(text, number)| bench.write(&format!("huge/files/in/s{number}.md"), text));
    let (huge, memory) = bench.weigh(&call("huge", 2));
    println!("grade: 100,000 students {huge:.1} s, {memory}; {:.1} times as long as 10,000", huge / two);
}

pub fn hostile(bench: &Bench) {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file("a.md", zip::write::SimpleFileOptions::default()).unwrap();
    (0..400).for_each(|_| zip.write_all(&[b' '; 1_000_000]).unwrap());
    let (bomb, mut rng) = (zip.finish().unwrap().into_inner(), ChaCha8Rng::seed_from_u64(1));
    let cases = [
        ("a 40 MB line", "md", vec![b'a'; 40_000_000]),
        ("500,000 table rows", "md", "|a|\n".repeat(500_000).into_bytes()),
        ("100,000 nested tags", "html", "<div>".repeat(100_000).into_bytes()),
        ("a cut zip", "zip", bomb[..bomb.len() / 2].to_vec()),
        ("a zip that swells to 400 MB", "zip", bomb),
        ("random bytes", "txt", (0..1_000_000).map(|_| rng.random()).collect()),
    ];
    bench.write("hostile/week.yaml", "problems:\n  - bank: expression\n    tasks: [slr1-table]\n");
    for (name, extension, bytes) in cases {
        clear(bench, "hostile/in");
        bench.write(&format!("hostile/in/s1.{extension}"), bytes);
        let (seconds, memory) = bench.weigh("grade hostile/week.yaml hostile/in --out hostile/out");
        println!("{name}: {seconds:.2} s, {memory}");
    }
}
