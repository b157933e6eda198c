//! Sheets, keys and reports in each format.

use crate::support::{Desk, SHEET, files};

const NAME: &str = r"Zoë <b>#1 & 50% \input{x} _$";

/// A course with a troublesome name and terminals, and with LispKit for size.
fn awkward() -> Desk {
    let desk = Desk::course(
        "title: \"A & B #1\"\ncourse: C_1\ndue: Monday\ninstructions: \"Work **alone**. <i>\"\nroster: roster.csv\nproblems:\n  - grammar: |\n      S -> & A | % | '|' S\n      A -> < A | '#' | ε\n    tasks: [first, ll1-table, lr1-items, slr1-table, slr1-trace, parse-tree]\n  - bank: lispkit\n    tasks: [follow, ll1-table]\n",
    );
    desk.write("roster.csv", format!("id,name\ns01,{NAME}\ns02,Bo Li\n"));
    desk.run("key week.yaml --format answers --out in");
    desk.write("in/s01.md", desk.read("in/s01.md").replace("r2", "r3"));
    desk
}

#[test]
fn names_and_terminals_come_out_as_typed() {
    let desk = awkward();
    for (format, name, body) in [
        ("html", r"Zoë &lt;b&gt;#1 &amp; 50% \input{x} _$", "→ &lt; A"),
        ("md", r"Zoë \<b\>\#1 \& 50% \\input{x} \_\$", "→ < A"),
        (
            "tex",
            r"Zoë \textless{}b\textgreater{}\#1 \& 50\% \textbackslash{}input\{x\} \_\$",
            r"$\to$ \textless{} A",
        ),
    ] {
        desk.run(&format!("sheet week.yaml --format {format} --out sheets"));
        desk.run(&format!("key week.yaml --format {format} --out key"));
        desk.run(&format!("grade week.yaml in --format {format} --out out"));
        for page in
            ["sheets", "key", "out/reports"].map(|folder| desk.read(&format!("{folder}/s01.{format}")))
        {
            assert!(page.contains(name) && page.contains(body) && !page.contains("<i>"), "{page}");
        }
    }
    assert_eq!(desk.read_json("out/results.json")["students"][1]["total"], 26.0);
}

#[test]
fn a_sheet_holds_no_answer_and_needs_no_network() {
    let desk = Desk::course(&SHEET.replace("follow]", "follow, ll1-table, slr1-table]"));
    desk.run("sheet week.yaml");
    desk.run("key week.yaml");
    let (sheet, key) = (desk.read("out/week/sheets/s01.html"), desk.read("out/week/key/s01.html"));
    for answer in ["{ a, c }", "{ b }", ">A → a A<", ">r4<"] {
        assert!(key.contains(answer) && !sheet.contains(answer), "{answer}");
    }
    assert!(
        !sheet.contains("http")
            && !sheet.contains(" src=")
            && key.contains("<svg")
            && key.contains("round 1")
    );
    assert_eq!(files(&desk.path("out/week/sheets")).len(), 6);
    assert!(desk.read("out/week/key/index.html").contains("href=\"s03.html\""));
}

#[test]
fn grids_for_an_exam_are_the_same_size_for_all() {
    let desk = Desk::course(
        "roster: roster.csv\nproblems:\n  - generate: {target: slr-not-ll1}\n    tasks: [slr1-table]\n",
    );
    desk.run("sheet week.yaml --format tex --grids --out exam");
    let rows =
        ["s01", "s02", "s03"].map(|id| desk.read(&format!("exam/{id}.tex")).matches("\\rule{0pt}").count());
    assert!(rows[0] >= 8 && rows[0] % 8 == 0 && rows.iter().all(|count| *count == rows[0]), "{rows:?}");
}

#[test]
fn a_course_can_replace_a_template() {
    let desk = Desk::course(&format!("{SHEET}templates: own\nlanguage: it\n"));
    desk.write("own/page.html", "<p>Our crest: {{ student_name }}</p>{{ body | safe }}")
        .run("sheet week.yaml --out out");
    let page = desk.read("out/s02.html");
    assert!(page.starts_with("<p>Our crest: Bo Li</p>") && page.contains("Esercizio 1"));
    desk.write("own/styles.css", "").refuses("sheet week.yaml", &["did you mean `style.css`"]);
}

#[test]
fn diagrams_show_kernels_conflicts_and_both_trees() {
    let desk = Desk::new();
    let picture = desk.run("analyze bank:assignment --method slr1 --format svg");
    assert_eq!(
        (
            picture.matches("font-weight=\"bold\"").count(),
            picture.matches('‼').count(),
            picture.matches("<polygon").count()
        ),
        (10, 1, 14)
    );
    assert_eq!(
        desk.run("analyze bank:assignment --method lr1 --format dot").matches("shape=box").count(),
        14
    );
    assert_eq!(
        desk.run("trace bank:expression-ambiguous id+id+id --method lalr1 --format svg")
            .matches(">id<")
            .count(),
        6
    );
    assert_eq!(
        desk.run("analyze bank:expression-ll1 --show diagrams --format dot").matches("doublecircle").count(),
        5
    );
    assert!(desk.run("analyze bank:statements --show procedures").contains("match(id); match(=); R()"));
}

#[test]
#[cfg(not(feature = "pdf"))]
fn a_build_without_pdf_says_how_to_get_it() {
    Desk::course(SHEET).refuses("sheet week.yaml --format pdf", &["--features pdf"]);
}

/// The text of each page.
fn pages(desk: &Desk, pdf: &str) -> Vec<String> {
    let text = String::from_utf8(desk.call("pdftotext", &format!("-layout {pdf} -")).stdout).unwrap();
    text.split_terminator('\x0c').map(str::to_owned).collect()
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn latex_compiles_and_fits_the_page() {
    let desk = awkward();
    [
        "sheet week.yaml --grids --combined --out sheets",
        "key week.yaml --out key",
        "grade week.yaml in --out out",
    ]
    .into_iter()
    .for_each(|command| _ = desk.run(&format!("{command} --format tex")));
    for (file, pdf) in
        [("sheets/all.tex", "all.pdf"), ("key/s01.tex", "s01.pdf"), ("out/reports/s01.tex", "s01.pdf")]
    {
        let log = String::from_utf8_lossy(
            &desk.call("pdflatex", &format!("-interaction=nonstopmode -halt-on-error {file}")).stdout,
        )
        .into_owned();
        assert!(log.contains("Output written") && !log.contains("Overfull"), "{file}: {log}");
        assert!(pages(&desk, pdf)[0].contains("<b>#1 & 50% \\input{x}"), "{file}");
    }
}

#[test]
#[cfg(feature = "pdf")]
#[ignore = "needs pdftotext"]
fn pdf_has_the_name_on_every_page_and_each_student_on_a_new_leaf() {
    let desk = awkward();
    [
        "sheet week.yaml --grids --combined --paper letter --out sheets",
        "key week.yaml --out key",
        "grade week.yaml in --out out",
    ]
    .into_iter()
    .for_each(|command| _ = desk.run(&format!("{command} --format pdf")));
    for file in ["key/s01.pdf", "out/reports/s01.pdf"] {
        let pages = pages(&desk, file);
        assert!(
            pages.iter().zip(1..).all(|(page, number)| page
                .lines()
                .find(|line| !line.is_empty())
                .is_some_and(|line| line.contains(NAME)
                    && line.contains("s01")
                    && line.ends_with(&format!(" {number}")))),
            "{pages:?}"
        );
        assert!(pages.concat().contains("OPP → atom"));
    }
    let second = pages(&desk, "sheets/all.pdf").iter().position(|page| page.contains("Bo Li")).unwrap();
    assert_eq!(second % 2, 0);
    assert!(String::from_utf8_lossy(&desk.call("pdfinfo", "sheets/all.pdf").stdout).contains("(letter)"));
    let warning =
        desk.write("roster.csv", "id,name\ns01,王芳\n").output("sheet week.yaml --format pdf").stderr;
    assert!(String::from_utf8_lossy(&warning).contains("--font"));
}
