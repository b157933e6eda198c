//! LaTeX for plain `pdflatex`. The body uses no macros of its own, so it can be pasted into an exam
//! that loads `amssymb`.

use serde::Serialize;
use tera::Context;

use super::fit::{PAGE_WIDTH, production_lines, width};
use super::templates::Templates;
use super::{Paper, terminal};
use crate::document::{Block, Cell, Document, Form, Grid, GridKind, StateBox, Style, Text};
use crate::error::Result;

const SIGNS: [(&str, &str); 2] = [
    (
        "→⇒•ε✗↳‼✓…∅∪∕−×∈⊣",
        "\\to \\Rightarrow \\bullet \\varepsilon \\times \\hookrightarrow {!!} \\checkmark \\ldots \\emptyset \\cup / - \\times \\in \\dashv",
    ),
    (
        "αβγδζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        "\\alpha \\beta \\gamma \\delta \\zeta \\eta \\theta \\iota \\kappa \\lambda \\mu \\nu \\xi \\pi \\rho \\sigma \\tau \\upsilon \\phi \\chi \\psi \\omega \\Gamma \\Delta \\Theta \\Lambda \\Xi \\Pi \\Sigma \\Phi \\Psi \\Omega",
    ),
];

fn math(c: char) -> Option<&'static str> {
    SIGNS
        .iter()
        .find_map(|(signs, commands)| commands.split(' ').nth(signs.chars().position(|sign| sign == c)?))
}

pub(super) fn covers(c: char) -> bool {
    let is_latin = ('\u{a0}'..='\u{17e}').contains(&c) && !"ĦħĸĿŀŉŦŧ".contains(c);
    c.is_ascii() || is_latin || "–—‘’“”€ȘșȚț".contains(c) || math(c).is_some()
}

fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => out.extend(['\\', c]),
            // These would form ligatures, or be taken for an argument of `\\` or `\item`.
            '-' | ',' if out.ends_with(c) => out.extend(['{', '}', c]),
            '[' | ']' | '*' => out.extend(['{', c, '}']),
            '\\' => out += "\\textbackslash{}",
            '~' => out += "\\textasciitilde{}",
            '^' => out += "\\textasciicircum{}",
            '<' => out += "\\textless{}",
            '>' => out += "\\textgreater{}",
            '|' => out += "\\textbar{}",
            '`' => out += "\\textasciigrave{}",
            '"' => out += "\\texttt{\\char34}",
            _ if c.is_control() => out.push(' '),
            _ if !covers(c) => out += &format!("{{[}}U+{:04X}{{]}}", u32::from(c)),
            _ if c.is_ascii() => out.push(c),
            _ => out += &math(c).map_or_else(|| c.to_string(), |command| format!("${command}$")),
        }
    }
    out.replace("$$", "${}$").replace("\\${}$", "\\$$")
}

fn code(text: &str) -> String {
    let spaced = escape(text).replace('\'', "\\textquotesingle{}").replace("  ", "~~");
    if text.is_empty() {
        spaced
    } else {
        format!("\\texttt{{{}}}", spaced.strip_prefix(' ').map_or(spaced.clone(), |rest| format!("~{rest}")))
    }
}

fn inline(text: &Text) -> String {
    let span = |(style, text): &(Style, String)| match style {
        Style::Plain => escape(text),
        Style::Code => code(text),
        Style::Strong => format!("\\textbf{{{}}}", escape(text)),
        Style::Emphasis => format!("\\emph{{{}}}", escape(text)),
        Style::Link(target) => format!("{} ({})", escape(text), code(target)),
    };
    text.0.iter().map(span).collect()
}

fn listing(lines: &[String]) -> String {
    let lines: Vec<String> = lines
        .iter()
        .map(|line| if line.is_empty() { "\\mbox{}".to_owned() } else { format!("\\mbox{{}}{}", code(line)) })
        .collect();
    if lines.is_empty() {
        String::new()
    } else {
        format!("\\begin{{quote}}\\raggedright\n{}\n\\end{{quote}}\n", lines.join(" \\\\\n"))
    }
}

/// `blank` is a table to be filled in by hand, as wide as the page.
fn table(grid: &Grid, blank: bool) -> String {
    const LINES_ON_A_PAGE: usize = 40;
    let (shares, total) = (grid.shares(), grid.width());
    let wraps = blank || total > PAGE_WIDTH;
    let column = |(at, share): (usize, &f64)| match grid.kind {
        _ if wraps => format!(
            "p{{\\dimexpr{:.3}\\linewidth-2\\tabcolsep-1pt}}",
            if blank { 1.0 / shares.len() as f64 } else { *share }
        ),
        GridKind::Table => "c".to_owned(),
        _ => if grid.flush_right == Some(at) { "r" } else { "l" }.to_owned(),
    };
    let dress = if matches!(grid.kind, GridKind::Data | GridKind::Sortable) { escape } else { code };
    let cell = |text: &str| match text.lines().map(dress).collect::<Vec<_>>() {
        lines if wraps || lines.len() < 2 => lines.join("\\newline "),
        lines => format!("\\begin{{tabular}}{{@{{}}c@{{}}}}{}\\end{{tabular}}", lines.join("\\\\")),
    };
    let (size, columns) = (
        if total > 80 { "\\scriptsize" } else { "\\small" },
        shares.iter().enumerate().map(column).collect::<Vec<_>>().join("|"),
    );
    let mut opening = format!(
        "\\begin{{flushleft}}{size}\\setlength{{\\tabcolsep}}{{4pt}}\n\\begin{{tabular}}{{|{columns}|}}\n\\hline\n"
    );
    if !grid.groups.is_empty() {
        let group = |(at, (title, span)): (usize, &(String, usize))| {
            format!("\\multicolumn{{{span}}}{{{}c|}}{{{}}}", if at == 0 { "|" } else { "" }, escape(title))
        };
        opening += &format!(
            "{} \\\\ \\hline\n",
            grid.groups.iter().enumerate().map(group).collect::<Vec<_>>().join(" & ")
        );
    }
    opening += &format!(
        "{} \\\\ \\hline\n",
        grid.header.iter().map(|title| cell(title)).collect::<Vec<_>>().join(" & ")
    );
    let (rule, last_rule) = if grid.kind == GridKind::Table { (" \\hline", "") } else { ("", "\\hline\n") };
    let closing = format!("{last_rule}\\end{{tabular}}\n\\end{{flushleft}}\n");
    let height = |(own, share): (&Cell, &f64)| {
        let room =
            if wraps { ((share * PAGE_WIDTH as f64) as usize).saturating_sub(4).max(1) } else { usize::MAX };
        own.plain().lines().map(|line| width(line).div_ceil(room)).sum::<usize>()
    };
    // A table cannot break across pages, so a tall one starts again under the same header.
    let (mut text, mut used) = (opening.clone(), 0);
    for row in &grid.rows {
        let lines = row.iter().zip(&shares).map(height).max().unwrap_or(0).max(1);
        if used > 0 && used + lines > LINES_ON_A_PAGE - 10 * usize::from(blank) {
            text.extend([closing.as_str(), &opening]);
            used = 0;
        }
        used += lines;
        let strut = if blank { "\\rule{0pt}{3ex}" } else { "" };
        text += &format!(
            "{strut}{} \\\\{rule}\n",
            row.iter().map(|own| cell(&own.plain())).collect::<Vec<_>>().join(" & ")
        );
    }
    text + &closing
}

fn states(states: &[StateBox]) -> String {
    let boxed = |state: &StateBox| {
        let line = |cell: &Cell| format!("{} \\\\", code(&terminal::on_one_line(cell)));
        let (kernel, closure) = state.items.split_at(state.kernel.min(state.items.len()));
        let parts = [std::slice::from_ref(&state.title), kernel, closure, &state.transitions]
            .into_iter()
            .filter(|part| !part.is_empty());
        let rows: String =
            parts.map(|part| part.iter().map(line).collect::<Vec<_>>().join("\n") + " \\hline\n").collect();
        format!("\\begin{{tabular}}[t]{{|l|}}\\hline\n{rows}\\end{{tabular}}\n")
    };
    // A table cannot break across pages, so a tall state is listed instead.
    if states.iter().any(|state| {
        state.items.len() + state.transitions.len() > 45
            || state.items.iter().any(|item| item.plain().len() > 95)
    }) {
        return listing(&terminal::state_lines(states));
    }
    format!(
        "\\begin{{flushleft}}\\footnotesize\\setlength{{\\lineskip}}{{6pt}}\n{}\\end{{flushleft}}\n",
        states.iter().map(boxed).collect::<String>()
    )
}

fn block(block: &Block) -> String {
    match block {
        Block::Heading { level, text, aside } => {
            let aside = if aside.is_empty() {
                String::new()
            } else {
                format!("\\hfill{{\\normalfont\\small {}}}", escape(aside))
            };
            format!(
                "\\{}section*{{{}{aside}}}\n",
                "sub".repeat(usize::from((*level).clamp(2, 4) - 2)),
                escape(text)
            )
        }
        Block::Paragraph(text) => inline(text) + "\n",
        Block::Callout(text) => format!("\\begin{{quote}}\n{}\n\\end{{quote}}\n", inline(text)),
        Block::List { items, .. } if items.is_empty() => String::new(),
        Block::List { ordered, items } => {
            let items: String = items.iter().map(|item| format!("\\item {}\n", inline(item))).collect();
            format!(
                "\\begin{{{0}}}\\setlength{{\\itemsep}}{{0pt}}\n{items}\\end{{{0}}}\n",
                if *ordered { "enumerate" } else { "itemize" }
            )
        }
        Block::Productions(productions) => listing(&production_lines(productions)),
        Block::Grid(grid) => grid.in_parts().iter().map(|part| table(part, false)).collect(),
        Block::States(boxes) => states(boxes),
        Block::Field { hint, form, room, .. } => {
            let space = match form {
                _ if *room == 0 => String::new(),
                Form::Lines(lines) if lines.is_empty() => format!("\\par\\vspace*{{{room}\\baselineskip}}\n"),
                Form::Lines(lines) => {
                    listing(&lines.iter().flat_map(|line| [line.clone(), String::new()]).collect::<Vec<_>>())
                }
                Form::Grid { header, labels } => {
                    Grid::blank(header, labels, *room).iter().map(|part| table(part, true)).collect()
                }
            };
            format!("{{\\small {}\\par}}\n{space}", inline(hint))
        }
        _ => listing(&terminal::lines(block)),
    }
}

#[derive(Serialize)]
struct Part {
    title: String,
    details: Vec<String>,
    student_id: String,
    student_name: String,
    body: String,
}

pub(super) fn page(templates: &Templates, documents: &[Document], paper: Paper) -> Result<String> {
    let part = |document: &Document| Part {
        title: escape(&document.title),
        details: document.details.iter().map(|detail| escape(detail)).collect(),
        student_id: code(&document.student_id),
        student_name: escape(&document.student_name),
        body: document
            .blocks
            .iter()
            .map(block)
            .filter(|text| !text.is_empty())
            .collect::<Vec<_>>()
            .join("\n"),
    };
    let mut context = Context::new();
    context.insert("paper", &paper);
    context.insert("documents", &documents.iter().map(part).collect::<Vec<_>>());
    templates.fill("page.tex", &context)
}
