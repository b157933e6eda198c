//! Self-contained HTML. Reports are written by the thousand, so blocks go straight into one string.

use std::fmt::Write;

use tera::Context;

use super::svg::{self, escape_into};
use super::templates::Templates;
use crate::document::{
    Block, Cell, Document, Flag, Form, Grid, GridKind, Kind, Language, StateBox, Style, Text, say,
};
use crate::error::Result;

/// Rows of a sortable table beyond these start hidden, which keeps a huge class quick to open.
const ROWS_SHOWN: usize = 500;

pub(super) fn page(templates: &Templates, documents: &[Document]) -> Result<String> {
    let Some(first) = documents.first() else { return Ok(String::new()) };
    let mut html =
        Html { out: String::with_capacity(16_384), language: first.language, is_form: documents.len() == 1 };
    documents.iter().for_each(|document| html.document(document));
    let script = match first.kind {
        Kind::Sheet if html.is_form => templates.source("worksheet.js"),
        Kind::Class => templates.source("class.js"),
        _ => "",
    };
    let mut context = Context::new();
    context.insert("language", first.language.code());
    context.insert("kind", &first.kind);
    context.insert("title", &first.title);
    context.insert("student_id", if html.is_form { first.student_id.as_str() } else { "" });
    context.insert("student_name", if html.is_form { first.student_name.as_str() } else { "" });
    context.insert("style", templates.source("style.css"));
    context.insert("script", script);
    context.insert("body", &html.out);
    templates.fill("page.html", &context)
}

struct Html {
    out: String,
    language: Language,
    /// Whether answer fields can be filled in, which takes a page for one student.
    is_form: bool,
}

impl Html {
    fn raw(&mut self, markup: &str) -> &mut Self {
        self.out.push_str(markup);
        self
    }

    fn text(&mut self, text: &str) -> &mut Self {
        escape_into(&mut self.out, text);
        self
    }

    fn wrap(&mut self, open: &str, text: &str, close: &str) -> &mut Self {
        self.raw(open).text(text).raw(close)
    }

    fn button(&mut self, action: &str) -> &mut Self {
        let label = self.language.word(&format!("form.{action}"));
        self.wrap("<button type=\"button\" data-do=\"", action, "\">").text(label).raw("</button>")
    }

    fn document(&mut self, document: &Document) {
        self.wrap("<article><header><h1>", &document.title, "</h1>");
        document.details.iter().for_each(|detail| _ = self.wrap("<p>", detail, "</p>"));
        if !document.student_id.is_empty() {
            self.wrap("<p class=\"who\">", &document.student_name, " ").wrap(
                "<code>",
                &document.student_id,
                "</code></p>",
            );
        }
        self.raw("</header>\n");
        if document.kind == Kind::Sheet && self.is_form {
            self.toolbar(document);
        }
        document.blocks.iter().for_each(|block| self.block(block));
        self.raw("</article>\n");
    }

    fn toolbar(&mut self, document: &Document) {
        let word = |key| document.language.word(key);
        self.wrap("<p class=\"screen\">", word("form.help"), "</p>");
        let is_anonymous = document.student_id.is_empty();
        self.raw(if is_anonymous { "<p><label>" } else { "<p hidden><label>" }).text(word("form.student"));
        self.wrap(
            " <input id=\"student\" value=\"",
            &document.student_id,
            "\"></label></p><div class=\"tools\">",
        );
        ["ε", "→", "•", "$"].into_iter().for_each(|sign| {
            _ = self.wrap("<button type=\"button\" data-sign=\"", sign, "\">").text(sign).raw("</button>")
        });
        self.button("save")
            .button("load")
            .raw("<input type=\"file\" id=\"file\" accept=\".md,.txt\" hidden>");
        self.wrap("<span role=\"status\" data-loaded=\"", word("form.loaded"), "\" ").wrap(
            "data-foreign=\"",
            word("form.foreign"),
            "\"></span></div>\n",
        );
    }

    fn inline(&mut self, text: &Text) -> &mut Self {
        for (style, text) in &text.0 {
            match style {
                Style::Plain => self.text(text),
                Style::Code => self.wrap("<code>", text, "</code>"),
                Style::Strong => self.wrap("<strong>", text, "</strong>"),
                Style::Emphasis => self.wrap("<em>", text, "</em>"),
                Style::Link(target) => self.wrap("<a href=\"", target, "\">").text(text).raw("</a>"),
            };
        }
        self
    }

    /// `open` is a start tag without its closing bracket.
    fn cell(&mut self, open: &str, cell: &Cell, close: &str) {
        let name = ["", "wrong", "carried", "conflict"][cell.flag as usize];
        if name.is_empty() {
            self.raw(open).raw(">")
        } else {
            self.raw(open).wrap(" class=\"", name, "\">")
        };
        match &cell.link {
            Some(link) => self.wrap("<a href=\"", link, "\">").text(&cell.text).raw("</a>"),
            None => self.text(&cell.text),
        };
        if cell.flag != Flag::None {
            let label =
                self.language.word(["", "flag.wrong", "flag.carried", "flag.conflict"][cell.flag as usize]);
            self.wrap(" <b role=\"img\" aria-label=\"", label, "\">").raw(cell.flag.sign()).raw("</b>");
        }
        cell.note.iter().for_each(|note| _ = self.wrap(" <ins>", note, "</ins>"));
        self.raw(close);
    }

    fn block(&mut self, block: &Block) {
        match block {
            Block::Heading { level, text, aside } => {
                let tag = ["h2>", "h3>", "h4>"][usize::from((*level).clamp(2, 4) - 2)];
                self.raw("<").raw(tag).text(text);
                (!aside.is_empty()).then(|| self.wrap(" <small>", aside, "</small>"));
                self.raw("</").raw(tag);
            }
            Block::Paragraph(text) => _ = self.raw("<p>").inline(text).raw("</p>"),
            Block::Callout(text) => _ = self.raw("<p class=\"callout\">").inline(text).raw("</p>"),
            Block::List { ordered, items } => {
                self.raw(if *ordered { "<ol>" } else { "<ul>" });
                items.iter().for_each(|item| _ = self.raw("<li>").inline(item).raw("</li>"));
                self.raw(if *ordered { "</ol>" } else { "</ul>" });
            }
            Block::Lines(lines) => {
                self.raw("<div class=\"lines\">");
                lines.iter().for_each(|line| self.cell("<div", line, "</div>"));
                self.raw("</div>");
            }
            Block::Productions(productions) => {
                self.raw("<table class=\"grammar\" role=\"presentation\">");
                productions.iter().for_each(|[label, head, body]| {
                    _ = self.wrap("<tr><td>(", label, ")").wrap("<td>", head, "").wrap("<td>→ ", body, "")
                });
                self.raw("</table>");
            }
            Block::Grid(grid) => self.grid(grid),
            Block::States(states) => self.states(states),
            Block::Graph(graph) => {
                _ = self.raw("<figure tabindex=\"0\">").raw(&svg::graph(graph).markup).raw("</figure>")
            }
            Block::Trees(trees) => {
                _ = self.raw("<figure tabindex=\"0\">").raw(&svg::trees(trees).markup).raw("</figure>")
            }
            Block::Bars(bars) => {
                self.raw("<table class=\"bars\">");
                for (label, share, figure) in bars {
                    self.wrap("<tr><th scope=\"row\">", label, "</th>");
                    _ = write!(
                        self.out,
                        "<td><div style=\"width:{:.1}%\"></div>",
                        share.clamp(0.0, 1.0) * 100.0
                    );
                    self.wrap("<td>", figure, "</tr>");
                }
                self.raw("</table>");
            }
            Block::Field { question, hint, form, room } => {
                self.raw("<p class=\"hint\">").inline(hint).raw("</p>");
                (self.is_form || *room > 0).then(|| self.field(question, form, *room));
            }
        }
        self.raw("\n");
    }

    fn header(&mut self, titles: &[String]) {
        self.raw("<tr>");
        titles.iter().for_each(|title| {
            _ = if title.is_empty() { self.raw("<td>") } else { self.wrap("<th scope=\"col\">", title, "") }
        });
        self.raw("</thead><tbody>");
    }

    fn grid(&mut self, grid: &Grid) {
        let class = ["table", "steps", "data", "data sortable"][grid.kind as usize];
        self.wrap("<div class=\"scroll\" tabindex=\"0\"><table class=\"", class, "");
        grid.flush_right.iter().for_each(|column| _ = write!(self.out, " right{column}"));
        self.raw("\"><thead>");
        if !grid.groups.is_empty() {
            self.raw("<tr>");
            grid.groups.iter().for_each(|(title, span)| {
                _ = self.raw("<th colspan=\"").raw(&span.to_string()).wrap("\">", title, "")
            });
        }
        self.header(&grid.header);
        for (number, row) in grid.rows.iter().enumerate() {
            self.raw(if grid.kind == GridKind::Sortable && number >= ROWS_SHOWN {
                "\n<tr hidden>"
            } else {
                "\n<tr>"
            });
            for (column, cell) in row.iter().enumerate() {
                self.cell(
                    if column == 0 && grid.kind != GridKind::Steps { "<th scope=\"row\"" } else { "<td" },
                    cell,
                    "",
                );
            }
        }
        self.raw("</tbody></table></div>");
    }

    fn states(&mut self, states: &[StateBox]) {
        self.raw("<div class=\"states\">");
        for state in states {
            self.cell("<section><h5", &state.title, "</h5>");
            for (at, item) in state.items.iter().enumerate() {
                self.raw(if at == state.kernel && at > 0 { "<hr>" } else { "" }).cell("<div", item, "</div>");
            }
            self.raw(if state.transitions.is_empty() { "" } else { "<footer>" });
            state.transitions.iter().for_each(|transition| self.cell("<div", transition, "</div>"));
            self.raw(if state.transitions.is_empty() { "</section>" } else { "</footer></section>" });
        }
        self.raw("</div>");
    }

    fn field(&mut self, question: &str, form: &Form, room: usize) {
        const FIRST_ROWS: usize = 6;
        const TYPING: &str = "autocomplete=\"off\" autocapitalize=\"off\" spellcheck=\"false\"";
        self.wrap("<div class=\"field\" data-question=\"", question, "\">");
        match form {
            Form::Lines(lines) => {
                let rows = room.max(if lines.is_empty() { FIRST_ROWS } else { lines.len() + 1 });
                _ = write!(self.out, "<textarea rows=\"{rows}\" {TYPING}");
                self.wrap(" aria-label=\"", &say!(self.language, "form.answer", question).to_string(), "\">")
                    .text(&lines.join("\n"))
                    .raw("</textarea>");
            }
            Form::Grid { header, labels } => {
                self.raw("<div class=\"scroll\"><table class=\"table\"><thead>").header(header);
                for row in 0..if labels.is_empty() { room.max(FIRST_ROWS) } else { labels.len() } {
                    self.raw("\n<tr>");
                    labels
                        .get(row)
                        .into_iter()
                        .for_each(|label| _ = self.wrap("<th scope=\"row\">", label, ""));
                    let name = labels.get(row).cloned().unwrap_or_else(|| (row + 1).to_string());
                    for title in &header[usize::from(!labels.is_empty())..] {
                        self.raw("<td><input ")
                            .raw(TYPING)
                            .wrap(" aria-label=\"", &name, ", ")
                            .text(title)
                            .raw("\">");
                    }
                }
                self.raw("</tbody></table></div>");
                (labels.is_empty() && self.is_form).then(|| self.button("add-row"));
            }
        }
        self.raw("</div>");
    }
}
