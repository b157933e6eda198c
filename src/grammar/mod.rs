//! Grammars: symbols, productions, the notations they are written in, and rewritings.

mod builder;
pub(crate) mod notation;
pub(crate) mod shape;
pub(crate) mod transform;

use std::borrow::Cow;

use serde::Serialize;
use smallvec::SmallVec;

pub(crate) use builder::{Builder, Word};

/// A symbol's index. Terminals come first, then `$`, `ε`, the nonterminals and `S'`:
/// the order in which sets and tables are printed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(pub u32);

/// A production's number: from 1 in the order written, with 0 for `S' → S`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ProductionId(pub u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl ProductionId {
    pub const AUGMENTED: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) type Body = SmallVec<[Symbol; 4]>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Production {
    pub head: Symbol,
    pub body: Body,
    /// Set by `%prec`, with the name that it was given.
    pub precedence: Option<(Precedence, Box<str>)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    Nonassoc,
    /// Bison's `%precedence`: a level that settles nothing among equals.
    Unspecified,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Precedence {
    pub level: usize,
    pub associativity: Associativity,
}

/// What a phrase-level routine does about an error.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Repair {
    Skip,
    Pop,
    /// Goes on as if this terminal stood next in the input.
    Push(Symbol),
}

/// A `%recover` declaration. An empty list of rows or terminals covers them all.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Routine {
    pub message: String,
    pub repair: Repair,
    /// Symbols on top of an LL stack, or LR state numbers.
    pub rows: Vec<String>,
    pub terminals: Vec<Symbol>,
}

/// A production by name, as JSON shows it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Rule {
    /// The nonterminal on the left.
    pub head: String,
    /// The symbols on the right; empty for ε.
    pub body: Vec<String>,
}

/// A context-free grammar. It prints in the plain notation that [`str::parse`] reads.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Grammar {
    names: Vec<Cow<'static, str>>,
    terminal_count: u32,
    productions: Vec<Production>,
    by_head: Vec<SmallVec<[ProductionId; 4]>>,
    /// Indexed by terminal; empty when nothing is declared.
    precedence: Vec<Option<Precedence>>,
    routines: Vec<Routine>,
}

impl Grammar {
    /// The productions in the order written, without the augmented one.
    pub fn rules(&self) -> Vec<Rule> {
        let name = |symbol: &Symbol| self.name(*symbol).to_owned();
        self.written()
            .map(|(_, rule)| Rule { head: name(&rule.head), body: rule.body.iter().map(name).collect() })
            .collect()
    }

    /// Assembles numbered parts. `names` is laid out as [`Symbol`] describes.
    pub(crate) fn assemble(
        names: Vec<Cow<'static, str>>,
        terminal_count: u32,
        start: Symbol,
        written: impl IntoIterator<Item = Production>,
    ) -> Self {
        let head = Symbol(names.len() as u32 - 1);
        let augmented = Production { head, body: Body::from_slice(&[start]), precedence: None };
        let productions: Vec<Production> = std::iter::once(augmented).chain(written).collect();
        let mut by_head = vec![SmallVec::new(); names.len()];
        for (number, production) in productions.iter().enumerate() {
            by_head[production.head.index()].push(ProductionId(number as u32));
        }
        Self { names, terminal_count, productions, by_head, precedence: Vec::new(), routines: Vec::new() }
    }

    pub(crate) fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.index()]
    }

    pub(crate) fn symbol(&self, name: &str) -> Option<Symbol> {
        self.names.iter().position(|known| known == name).map(|index| Symbol(index as u32))
    }

    pub(crate) fn symbol_count(&self) -> usize {
        self.names.len()
    }

    pub(crate) fn end(&self) -> Symbol {
        Symbol(self.terminal_count)
    }

    pub(crate) fn epsilon(&self) -> Symbol {
        Symbol(self.terminal_count + 1)
    }

    pub(crate) fn start(&self) -> Symbol {
        self.productions[0].body[0]
    }

    pub(crate) fn augmented(&self) -> Symbol {
        self.productions[0].head
    }

    pub(crate) fn is_nonterminal(&self, symbol: Symbol) -> bool {
        symbol > self.epsilon()
    }

    /// The terminals, without `$`.
    pub(crate) fn terminals(&self) -> impl ExactSizeIterator<Item = Symbol> + Clone + use<> {
        (0..self.terminal_count).map(Symbol)
    }

    /// The terminals and `$`.
    pub(crate) fn lookaheads(&self) -> impl Iterator<Item = Symbol> + Clone + use<> {
        (0..=self.terminal_count).map(Symbol)
    }

    /// The nonterminals, without `S'`.
    pub(crate) fn nonterminals(&self) -> impl ExactSizeIterator<Item = Symbol> + Clone + use<> {
        (self.terminal_count + 2..self.augmented().0).map(Symbol)
    }

    pub(crate) fn production(&self, id: ProductionId) -> &Production {
        &self.productions[id.index()]
    }

    pub(crate) fn head(&self, id: ProductionId) -> Symbol {
        self.production(id).head
    }

    pub(crate) fn body(&self, id: ProductionId) -> &[Symbol] {
        &self.production(id).body
    }

    /// The number of productions as written.
    pub(crate) fn production_count(&self) -> usize {
        self.productions.len() - 1
    }

    /// The productions as written, without the augmented one.
    pub(crate) fn written(&self) -> impl DoubleEndedIterator<Item = (ProductionId, &Production)> + Clone {
        self.productions.iter().enumerate().skip(1).map(|(number, rule)| (ProductionId(number as u32), rule))
    }

    pub(crate) fn alternatives(&self, head: Symbol) -> &[ProductionId] {
        &self.by_head[head.index()]
    }

    pub(crate) fn has_precedence(&self) -> bool {
        !self.precedence.is_empty()
    }

    pub(crate) fn terminal_precedence(&self, terminal: Symbol) -> Option<Precedence> {
        self.precedence.get(terminal.index()).copied().flatten()
    }

    /// As in yacc: that of `%prec`, or else of the body's last terminal.
    pub(crate) fn production_precedence(&self, id: ProductionId) -> Option<Precedence> {
        let production = self.production(id);
        if let Some((precedence, _)) = &production.precedence {
            return Some(*precedence);
        }
        let last = production.body.iter().rev().find(|&&symbol| !self.is_nonterminal(symbol))?;
        self.terminal_precedence(*last)
    }

    pub(crate) fn routines(&self) -> &[Routine] {
        &self.routines
    }

    /// Yacc's `error` terminal, if a production uses it.
    pub(crate) fn error_token(&self) -> Option<Symbol> {
        self.terminals().find(|&terminal| self.name(terminal) == "error")
    }

    /// The same symbols and numbers, with `ε` standing as a symbol in each empty body.
    pub(crate) fn with_epsilon_as_symbol(&self) -> Self {
        let mut grammar = self.clone();
        for production in grammar.productions.iter_mut().filter(|production| production.body.is_empty()) {
            production.body.push(self.epsilon());
        }
        grammar
    }

    /// Symbols by name, separated by spaces; `ε` for none.
    pub(crate) fn spell(&self, symbols: &[Symbol]) -> String {
        if symbols.is_empty() {
            return "ε".to_owned();
        }
        symbols.iter().map(|&symbol| self.name(symbol)).collect::<Vec<_>>().join(" ")
    }
}
