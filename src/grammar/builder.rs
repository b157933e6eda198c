//! Turns productions and declarations, given by name, into a numbered [`Grammar`].

use std::borrow::Cow;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Associativity, Grammar, Precedence, Production, Repair, Routine, Symbol};
use crate::error::{Error, Result};
use crate::limits;

/// A symbol as written. A quoted word is a terminal whatever its name.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Word {
    pub name: String,
    pub quoted: bool,
}

impl Word {
    pub fn bare(name: impl Into<String>) -> Self {
        Self { name: name.into(), quoted: false }
    }

    pub fn quoted(name: impl Into<String>) -> Self {
        Self { name: name.into(), quoted: true }
    }

    pub fn is(&self, keyword: &str) -> bool {
        !self.quoted && self.name == keyword
    }
}

#[derive(Debug)]
struct NamedProduction {
    head: String,
    body: Vec<Word>,
    prec: Option<String>,
    line: usize,
}

type Names<'a> = IndexSet<Cow<'a, str>, FxBuildHasher>;

#[derive(Debug, Default)]
pub(crate) struct Builder {
    productions: Vec<NamedProduction>,
    precedence: FxHashMap<String, Precedence>,
    levels: usize,
    start: Option<(String, usize)>,
    routines: Vec<(Vec<Word>, usize)>,
}

impl Builder {
    pub fn add(&mut self, head: &str, body: Vec<Word>, prec: Option<String>, line: usize) {
        self.productions.push(NamedProduction { head: head.to_owned(), body, prec, line });
    }

    /// Declares a level that binds tighter than all before it.
    pub fn add_level(&mut self, associativity: Associativity, names: impl IntoIterator<Item = String>) {
        self.levels += 1;
        let precedence = Precedence { level: self.levels, associativity };
        self.precedence.extend(names.into_iter().map(|name| (name, precedence)));
    }

    pub fn set_start(&mut self, name: &str, line: usize) {
        self.start = Some((name.to_owned(), line));
    }

    /// Declares a recovery routine by the words after `%recover`.
    pub fn add_routine(&mut self, words: Vec<Word>, line: usize) {
        self.routines.push((words, line));
    }

    pub fn build(&self) -> Result<Grammar> {
        if self.productions.is_empty() {
            return Err(Error::new("there is no production", "write one a line, such as `S -> a S b | ε`"));
        }
        limits::PRODUCTIONS.check(self.productions.len())?;
        let heads: Names = self.productions.iter().map(|rule| Cow::from(&rule.head)).collect();
        let mut terminals = Names::default();
        // Nonterminals are numbered after the terminals, whose count is not yet known.
        let mut bodies: Vec<Vec<(bool, usize)>> = Vec::with_capacity(self.productions.len());
        for production in &self.productions {
            limits::BODY_SYMBOLS.check(production.body.len()).map_err(|e| e.at_line(production.line))?;
            let body = production.body.iter().map(|word| match heads.get_index_of(word.name.as_str()) {
                Some(index) if !word.quoted => (true, index),
                head => (false, terminals.insert_full(terminal_name(word, head.is_some())).0),
            });
            bodies.push(body.collect());
        }
        limits::SYMBOLS.check(heads.len() + terminals.len())?;

        let nonterminal = |index: usize| Symbol((terminals.len() + 2 + index) as u32);
        let start = match &self.start {
            None => 0,
            Some((name, line)) => heads.get_index_of(name.as_str()).ok_or_else(|| {
                Error::unknown("start symbol", name, heads.iter().map(AsRef::as_ref)).at_line(*line)
            })?,
        };
        let mut augmented = format!("{}'", heads[start]);
        while heads.contains(augmented.as_str()) || terminals.contains(augmented.as_str()) {
            augmented.push('\'');
        }
        let owned = |name: &Cow<str>| Cow::Owned(name.to_string());
        let names = (terminals.iter().map(owned).chain(["$".into(), "ε".into()]))
            .chain(heads.iter().map(owned).chain([augmented.into()]))
            .collect();
        let productions = self.productions.iter().zip(bodies).map(|(production, body)| {
            let symbol = |(is_head, index)| if is_head { nonterminal(index) } else { Symbol(index as u32) };
            Ok(Production {
                head: nonterminal(heads.get_index_of(production.head.as_str()).unwrap_or(0)),
                body: body.into_iter().map(symbol).collect(),
                precedence: self.explicit_precedence(production)?,
            })
        });
        let productions = productions.collect::<Result<Vec<_>>>()?;
        let mut grammar = Grammar::assemble(names, terminals.len() as u32, nonterminal(start), productions);
        if !self.precedence.is_empty() {
            grammar.precedence = terminals.iter().map(|name| self.precedence.get(&**name).copied()).collect();
        }
        let routines =
            self.routines.iter().map(|(words, line)| routine(&grammar, words).map_err(|e| e.at_line(*line)));
        grammar.routines = routines.collect::<Result<_>>()?;
        Ok(grammar)
    }

    fn explicit_precedence(&self, production: &NamedProduction) -> Result<Option<(Precedence, Box<str>)>> {
        let Some(name) = &production.prec else { return Ok(None) };
        let precedence = self.precedence.get(name).ok_or_else(|| {
            let remedy = format!("declare `{name}` with %left, %right or %nonassoc");
            Error::new(format!("`%prec {name}` names no precedence"), remedy).at_line(production.line)
        })?;
        Ok(Some((*precedence, name.as_str().into())))
    }
}

/// A terminal keeps its quotes only where it would otherwise share a name with another symbol.
fn terminal_name(word: &Word, is_also_head: bool) -> Cow<'_, str> {
    if is_also_head || word.name == "$" || word.name == "ε" {
        format!("'{}'", word.name).into()
    } else {
        Cow::from(&word.name)
    }
}

fn routine(grammar: &Grammar, words: &[Word]) -> Result<Routine> {
    let malformed = || {
        let form = "write `%recover \"message\" skip|pop|push TERMINAL [in ROW...] [on TERMINAL...]`";
        Error::new("this `%recover` cannot be read", form)
    };
    let terminal = |word: &Word| {
        let known = || grammar.lookaheads().map(|terminal| grammar.name(terminal));
        (grammar.symbol(&word.name).filter(|&symbol| symbol <= grammar.end()))
            .ok_or_else(|| Error::unknown("terminal", &word.name, known()))
    };
    let (message, repair, cells) = match words {
        [message, verb, rest @ ..] if verb.is("skip") => (message, Repair::Skip, rest),
        [message, verb, rest @ ..] if verb.is("pop") => (message, Repair::Pop, rest),
        [message, verb, pushed, rest @ ..] if verb.is("push") && !pushed.is("$") => {
            (message, Repair::Push(terminal(pushed)?), rest)
        }
        _ => return Err(malformed()),
    };
    let (rows, terminals) =
        cells.split_at(cells.iter().position(|word| word.is("on")).unwrap_or(cells.len()));
    if rows.first().is_some_and(|word| !word.is("in")) {
        return Err(malformed());
    }
    let rows: Vec<String> = rows.iter().skip(1).map(|word| word.name.clone()).collect();
    if let Some(row) = rows.iter().find(|row| row.parse::<usize>().is_err() && grammar.symbol(row).is_none())
    {
        return Err(Error::unknown("row", row, grammar.nonterminals().map(|symbol| grammar.name(symbol))));
    }
    let terminals = terminals.iter().skip(1).map(terminal).collect::<Result<_>>()?;
    Ok(Routine { message: message.name.clone(), repair, rows, terminals })
}
