//! Writes grammars in the plain notation and as yacc files.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::{self, Write};

use rustc_hash::FxHashSet;

use super::LEVEL_DIRECTIVES;
use super::spelling::{find_arrow, is_epsilon};
use crate::grammar::{Grammar, Production, Repair, Symbol};

/// A terminal as the plain notation must write it in order to read it back.
pub(crate) fn quote(name: &str) -> Cow<'_, str> {
    let kept_its_quotes = name.len() > 2 && name.starts_with('\'') && name.ends_with('\'');
    let mixes =
        name.contains(char::is_alphanumeric) && name.contains(|c: char| !c.is_alphanumeric() && c != '_');
    let special = name.contains(|c: char| c.is_whitespace() || "|'\"\\".contains(c))
        || name.starts_with("//")
        || find_arrow(name).is_some()
        || is_epsilon(name);
    if kept_its_quotes || !(mixes || special) {
        name.into()
    } else {
        in_quotes(name, if name.contains('\'') { '"' } else { '\'' }).into()
    }
}

fn in_quotes(text: &str, quote: char) -> String {
    format!("{quote}{}{quote}", text.replace('\\', "\\\\").replace(quote, &format!("\\{quote}")))
}

impl Grammar {
    fn plain_name(&self, symbol: Symbol) -> Cow<'_, str> {
        if self.is_nonterminal(symbol) { self.name(symbol).into() } else { quote(self.name(symbol)) }
    }

    /// The `%left`, `%right` and `%nonassoc` lines, loosest first.
    fn levels<'a>(&'a self, spell: impl Fn(&'a str) -> Cow<'a, str>) -> Vec<String> {
        let terminals = self
            .terminals()
            .filter_map(|terminal| Some((self.terminal_precedence(terminal)?, self.name(terminal))));
        let explicit = self
            .written()
            .filter_map(|(_, rule)| rule.precedence.as_ref())
            .map(|(level, name)| (*level, &**name));
        let mut lines = BTreeMap::<usize, String>::new();
        let mut seen = FxHashSet::default();
        for (precedence, name) in terminals.chain(explicit).filter(|(_, name)| seen.insert(*name)) {
            let directive = LEVEL_DIRECTIVES.iter().find(|(_, known)| *known == precedence.associativity);
            let line = lines
                .entry(precedence.level)
                .or_insert_with(|| directive.map_or("", |(name, _)| name).to_owned());
            line.push(' ');
            line.push_str(&spell(name));
        }
        lines.into_values().collect()
    }

    /// The declarations of the plain notation, one a line.
    pub(crate) fn declarations(&self) -> Vec<String> {
        let mut lines = self.levels(quote);
        if self.nonterminals().next() != Some(self.start()) {
            lines.push(format!("%start {}", self.name(self.start())));
        }
        for routine in self.routines() {
            let repair = match routine.repair {
                Repair::Skip => "skip".to_owned(),
                Repair::Pop => "pop".to_owned(),
                Repair::Push(terminal) => format!("push {}", self.plain_name(terminal)),
            };
            let mut line = format!("%recover {} {repair}", in_quotes(&routine.message, '"'));
            let terminals: Vec<&str> =
                routine.terminals.iter().map(|&terminal| self.name(terminal)).collect();
            for (keyword, names) in
                [(" in", routine.rows.iter().map(String::as_str).collect()), (" on", terminals)]
            {
                line.push_str(if names.is_empty() { "" } else { keyword });
                for name in names {
                    line.push(' ');
                    line.push_str(&if name == "on" || name == "|" {
                        in_quotes(name, '\'')
                    } else {
                        name.to_owned()
                    });
                }
            }
            lines.push(line);
        }
        lines
    }

    /// Runs of neighbouring productions with one head: the lines of the plain notation.
    pub(crate) fn rule_lines(&self) -> impl Iterator<Item = &[Production]> {
        self.productions[1..].chunk_by(|a, b| a.head == b.head)
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for line in self.declarations() {
            writeln!(f, "{line}")?;
        }
        let ends_with = |closer| {
            self.rule_lines()
                .all(|rule| rule[rule.len() - 1].body.last().is_some_and(|&last| self.name(last) == closer))
        };
        let closer = [";", "."].into_iter().find(|closer| ends_with(*closer));
        for rule in self.rule_lines() {
            write!(f, "{} ->", self.name(rule[0].head))?;
            for (index, production) in rule.iter().enumerate() {
                f.write_str(match index {
                    0 => "",
                    _ if rule.len() > 8 => "\n    |",
                    _ => " |",
                })?;
                f.write_str(if production.body.is_empty() { " ε" } else { "" })?;
                for &symbol in &production.body {
                    match closer.filter(|&closer| closer == self.name(symbol)) {
                        Some(closer) => write!(f, " '{closer}'")?,
                        None => write!(f, " {}", self.plain_name(symbol))?,
                    }
                }
                if let Some((_, name)) = &production.precedence {
                    write!(f, " %prec {}", quote(name))?;
                }
            }
            f.write_char('\n')?;
        }
        Ok(())
    }
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

fn yacc_terminal(name: &str) -> Cow<'_, str> {
    let name = name
        .strip_prefix('\'')
        .and_then(|name| name.strip_suffix('\''))
        .filter(|name| name.len() == 1)
        .unwrap_or(name);
    match name {
        _ if name.len() == 1 => in_quotes(name, '\'').into(),
        _ if is_identifier(name) => name.into(),
        "\\n" | "\\t" | "\\r" => format!("'{name}'").into(),
        _ => in_quotes(name, '"').into(),
    }
}

/// A file that bison accepts and that reads back as the same grammar, up to the names of nonterminals.
pub(crate) fn to_yacc(grammar: &Grammar) -> String {
    let mut names: Vec<String> =
        grammar.terminals().map(|terminal| yacc_terminal(grammar.name(terminal)).into_owned()).collect();
    let tokens: Vec<&str> =
        names.iter().map(String::as_str).filter(|name| is_identifier(name) && *name != "error").collect();
    let mut lines: Vec<String> =
        tokens.chunks(8).map(|names| format!("%token {}", names.join(" "))).collect();
    lines.extend(grammar.levels(yacc_terminal));
    names.extend([String::new(), String::new()]);
    for name in grammar.nonterminals().map(|symbol| grammar.name(symbol)) {
        let mut legal = name.replace('\'', "_prime").replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        if !is_identifier(&legal) || legal == "error" {
            legal.insert(0, '_');
        }
        while legal != name && (grammar.symbol(&legal).is_some() || names.contains(&legal)) {
            legal.push('_');
        }
        names.push(legal);
    }
    lines.push(format!("%start {}\n%%", names[grammar.start().index()]));
    for rule in grammar.rule_lines() {
        lines.push(format!("\n{}", names[rule[0].head.index()]));
        for (index, production) in rule.iter().enumerate() {
            let body: Vec<&str> =
                production.body.iter().map(|symbol| names[symbol.index()].as_str()).collect();
            let body = if body.is_empty() { "/* empty */".to_owned() } else { body.join(" ") };
            let prec =
                production.precedence.as_ref().map(|(_, name)| format!(" %prec {}", yacc_terminal(name)));
            lines.push(format!(
                "    {} {body}{}",
                if index == 0 { ':' } else { '|' },
                prec.unwrap_or_default()
            ));
        }
        lines.push("    ;".to_owned());
    }
    lines.join("\n") + "\n"
}
