//! Whole grammars: an instructor's file, and a student's rewriting of one.

use super::{Asides, Lexicon, Reading, Unread};
use crate::error::Result;
use crate::grammar::Grammar;
use crate::grammar::notation::spelling::{find_arrow, strip_label};
use crate::grammar::notation::{self, Parsed, split_rule};
use crate::limits;
use crate::reading::{self, Line, decode, markup};

/// Reads a grammar file of any container and notation. `name` only hints at the container.
pub(crate) fn read_grammar(name: &str, bytes: &[u8]) -> Result<Parsed> {
    let is_container = bytes.starts_with(b"PK")
        || ["html", "htm", "tex", "csv", "tsv"].contains(&reading::extension(name).as_str());
    if !is_container {
        let text = decode::decode(bytes)?;
        // Markup is only looked for where it shows, since any of its signs may be a terminal.
        let shows_markup = |line: &str| {
            let line = line.trim();
            let commands = ["\\to", "\\rightarrow", "\\mid", "epsilon", "\\lambda", "\\*", "\\|"]
                .iter()
                .any(|command| line.contains(command) && line.contains('\\'));
            let signs = ["&rarr;", "&epsilon;", "&gt;", "<table", "</", "```", "’", "′", "（", "∗"]
                .iter()
                .any(|sign| line.contains(sign));
            !line.starts_with("//")
                && (commands
                    || signs
                    || line.starts_with(['$', '`', '*', '-'])
                    || (line.starts_with('|') && line.contains("---"))
                    || line.contains("` "))
        };
        if notation::is_yacc(&text) || !text.lines().any(|line| shows_markup(&without_quoted(line))) {
            return notation::read(&text, None);
        }
    }
    let lines = reading::read(name, bytes)?;
    let literal = |name: &str| ["*", "[", "~"].contains(&name);
    let cleaned: Vec<(usize, String)> = lines
        .iter()
        .flat_map(|line| rule_texts(line, &|text| markup::clean(text, &literal).into_owned()))
        .collect();
    let is_grammar = |(at, (_, text)): &(usize, &(usize, String))| {
        is_rule_text(text)
            || (*at > 0 && cleaned[at - 1].1.ends_with('|'))
            || text.split_whitespace().count() > 1 && text.contains('|')
    };
    parse_lines(
        &cleaned.iter().enumerate().filter(is_grammar).map(|(_, line)| line.clone()).collect::<Vec<_>>(),
        None,
    )
}

fn without_quoted(line: &str) -> String {
    line.split_whitespace().filter(|word| !word.starts_with(['\'', '"'])).collect::<Vec<_>>().join(" ")
}

/// The lines of text that a line or a row holds, without markup.
fn rule_texts(line: &Line, clean: &dyn Fn(&str) -> String) -> Vec<(usize, String)> {
    let cells: Vec<String> =
        line.cells.iter().filter(|cell| !cell.is_empty()).map(|cell| clean(cell)).collect();
    // `| a | b` continues a rule; only a table's row has an arrow among its cells.
    let is_continuation =
        line.text.trim_start().starts_with('|') && !cells.iter().any(|cell| find_arrow(cell).is_some());
    let is_unquoted_csv = !line.text.contains('\t') && !line.text.trim_start().starts_with('|');
    let text = if cells.is_empty() || is_continuation || is_unquoted_csv {
        clean(&line.text)
    } else {
        cells.join(" ")
    };
    let unbulleted = |text: &str| {
        let bare = markup::strip_bullet(text);
        (
            line.number,
            if is_rule_text(bare) && !text.starts_with('#') { bare } else { text }.trim().to_owned(),
        )
    };
    text.lines().map(unbulleted).filter(|(_, text)| !text.is_empty()).collect()
}

fn is_rule_text(text: &str) -> bool {
    let has_body = split_rule(strip_label(text).1).is_some_and(|(_, body)| !body.trim().is_empty());
    (find_arrow(text).is_some() && !text.starts_with('#'))
        || has_body
        || text.starts_with(['|', '%'])
        || text == ";"
}

/// Parses lines so that an error names the line of the file.
fn parse_lines(lines: &[(usize, String)], known: Option<&Grammar>) -> Result<Parsed> {
    let text: Vec<&str> = lines.iter().map(|(_, text)| text.as_str()).collect();
    notation::read(&text.join("\n"), known).map_err(|error| {
        let line = error.line().and_then(|line| lines.get(line - 1)).map(|(number, _)| *number);
        crate::error::Error::new(error.cause(), error.remedy()).at_line(line)
    })
}

/// A student's grammar over the terminals of `lexicon`, and at most `new_terminals` others.
pub(in crate::tasks) fn read_rewriting<'a>(
    lexicon: &'a Lexicon<'a>,
    answer: &'a [Line],
    new_terminals: usize,
) -> Reading<Grammar> {
    let original = lexicon.grammar;
    let is_yacc = answer.iter().any(|line| notation::is_yacc(&line.text));
    let start = original.name(original.start());
    let mut asides = Asides::new(lexicon);
    // A new draft starts where the start symbol's rule comes again after other rules or after prose.
    let mut drafts: Vec<Vec<(usize, String)>> = vec![Vec::new()];
    let (mut has_start, mut interrupted, mut narrated) = (false, false, false);
    for line in answer {
        let texts = if is_yacc {
            vec![(line.number, line.text.clone())]
        } else {
            rule_texts(line, &|text| lexicon.clean(text).into_owned())
        };
        for (number, text) in texts.into_iter().filter(|(_, text)| !text.starts_with("//")) {
            let text = if is_yacc {
                text
            } else {
                ["/* empty */", "(new)", "(unchanged)"]
                    .iter()
                    .fold(text, |text, remark| text.replace(remark, ""))
            };
            let head = split_rule(strip_label(&text).1).map(|(head, _)| head);
            let continues =
                drafts.last().and_then(|draft| draft.last()).is_some_and(|(_, last)| last.ends_with('|'));
            let is_sentence = lexicon.is_prose(&text)
                && !text.starts_with(['|', '%'])
                && (head.is_none() || (find_arrow(&text).is_none() && !text.contains('|')));
            if !is_yacc && (is_sentence || !(is_rule_text(&text) || continues)) {
                asides.skip_prose(line, "grammar", &text)?;
                (interrupted, narrated) = (true, narrated || has_start);
                continue;
            }
            if head == Some(start) && has_start && interrupted && !is_yacc {
                drafts.push(Vec::new());
            }
            has_start |= head == Some(start);
            interrupted = head.map_or(interrupted, |head| head != start);
            drafts.last_mut().into_iter().for_each(|draft| draft.push((number, text.clone())));
        }
    }
    let parse = |lines: &[(usize, String)]| -> Reading<Grammar> {
        let (first, _) = lines.first().ok_or(Unread::Nothing)?;
        let line = |number: usize| answer.iter().find(|line| line.number == number).unwrap_or(&answer[0]);
        let unread = |error: crate::error::Error| {
            Unread::at(line(error.line().unwrap_or(*first)), "grammar", error.cause())
        };
        let mut grammar = parse_lines(lines, Some(original)).map_err(unread)?.grammar;
        limits::ANSWER_PRODUCTIONS.check(grammar.production_count()).map_err(unread)?;
        // The rules may come in any order, unless the first one brings in a new start symbol.
        let is_used = |grammar: &Grammar| {
            grammar
                .written()
                .any(|(_, rule)| rule.head != grammar.start() && rule.body.contains(&grammar.start()))
        };
        if !is_yacc
            && grammar.symbol(start).is_some_and(|own| grammar.is_nonterminal(own) && own != grammar.start())
            && is_used(&grammar)
        {
            grammar = parse_lines(&[&[(*first, format!("%start {start}"))], lines].concat(), Some(original))
                .map_err(unread)?
                .grammar;
        }
        let is_new = |name: &&str| original.symbol(name).is_none_or(|symbol| original.is_nonterminal(symbol));
        let new: Vec<&str> =
            grammar.terminals().map(|terminal| grammar.name(terminal)).filter(is_new).collect();
        match new.iter().find(|name| name.starts_with(char::is_uppercase)).or(new.get(new_terminals)) {
            Some(name) => Err(Unread::at(
                line(
                    lines.iter().find(|(_, text)| text.contains(name)).map_or(*first, |(number, _)| *number),
                ),
                "symbol",
                name,
            )),
            None => Ok(grammar),
        }
    };
    let Some(last) = drafts.last().filter(|_| drafts.len() > 1) else { return parse(&drafts.concat()) };
    match parse(last) {
        Ok(grammar) if grammar.terminals().len() >= original.terminals().len() => Ok(grammar),
        _ if narrated => Err(Unread::at(
            answer.iter().find(|line| line.number == last[0].0).unwrap_or(&answer[0]),
            "twice",
            start,
        )),
        _ => parse(&drafts.concat()),
    }
}
