//! Rewritings of a grammar. All keep its language, except the separators of [`separate`].

mod clean;
mod disambiguate;
mod factor;
mod left_recursion;
mod separate;

use indexmap::IndexMap;

use super::{Body, Builder, Grammar, Symbol, Word};
use crate::error::{Error, Result};
use crate::limits;

pub(crate) use clean::{erase_terminals, remove_cycles, remove_epsilon, remove_useless};
pub(crate) use disambiguate::disambiguations;
pub(crate) use factor::{expose_prefixes, left_factor};
pub(crate) use left_recursion::remove_left_recursion;
pub(crate) use separate::separations;

/// A grammar that is being rewritten. It keeps the symbols of its source and adds new ones.
#[derive(Clone)]
struct Draft {
    symbols: Vec<Word>,
    start: Symbol,
    rules: IndexMap<Symbol, Vec<Body>>,
}

impl Draft {
    fn of(grammar: &Grammar) -> Self {
        let word = |symbol: Symbol| Word {
            name: grammar.name(symbol).to_owned(),
            quoted: !grammar.is_nonterminal(symbol),
        };
        let bodies =
            |head| grammar.alternatives(head).iter().map(|&id| Body::from_slice(grammar.body(id))).collect();
        Self {
            symbols: (0..grammar.augmented().0).map(Symbol).map(word).collect(),
            start: grammar.start(),
            rules: grammar.nonterminals().map(|head| (head, bodies(head))).collect(),
        }
    }

    /// A new nonterminal named after `parent`, whose rule stands just below that of `parent`.
    fn fresh(&mut self, parent: Symbol) -> Symbol {
        let stem = self.symbols[parent.index()].name.clone();
        let primed = (1..=2)
            .map(|primes| format!("{stem}{}", "'".repeat(primes)))
            .filter(|name| !name.ends_with("'''"));
        let numbered = (1..).map(|number| format!("{}{number}", stem.trim_end_matches('\'')));
        self.fresh_named(parent, primed.chain(numbered))
    }

    fn fresh_named(&mut self, parent: Symbol, names: impl IntoIterator<Item = String>) -> Symbol {
        let symbol = self.add_symbol(names, false);
        let below = self.rules.get_index_of(&parent).map_or(self.rules.len(), |index| index + 1);
        self.rules.shift_insert(below, symbol, Vec::new());
        symbol
    }

    /// Adds a symbol under the first of `names` that is free.
    fn add_symbol(&mut self, names: impl IntoIterator<Item = String>, is_terminal: bool) -> Symbol {
        let spare = (1..).map(|number| format!("X{number}"));
        let name =
            names.into_iter().chain(spare).find(|name| self.symbols.iter().all(|word| word.name != *name));
        self.symbols.push(Word { name: name.unwrap_or_default(), quoted: is_terminal });
        Symbol(self.symbols.len() as u32 - 1)
    }

    /// Replaces the nonterminal that starts `body` by each of its bodies.
    fn expand_first(&self, body: &[Symbol]) -> Vec<Body> {
        self.rules[&body[0]].iter().map(|start| joined(start, &body[1..])).collect()
    }

    fn check_size(&self) -> Result<()> {
        limits::SYMBOLS.check(self.symbols.len())?;
        limits::PRODUCTIONS.check(self.rules.values().map(Vec::len).sum())
    }

    /// Drops repeated bodies, and nonterminals left with none together with the bodies that use them.
    fn finish(mut self) -> Result<Grammar> {
        while let Some(dead) = self.rules.iter().find(|(_, bodies)| bodies.is_empty()).map(|(head, _)| *head)
        {
            self.rules.shift_remove(&dead);
            self.rules.values_mut().for_each(|bodies| bodies.retain(|body| !body.contains(&dead)));
        }
        let start = self.rules.get_index_of(&self.start).ok_or_else(|| {
            Error::new(
                "the grammar derives no sentence",
                "give the start symbol an alternative that ends its recursion",
            )
        })?;
        self.rules.move_index(start, 0);
        let mut builder = Builder::default();
        for (head, bodies) in &self.rules {
            for body in bodies.iter().collect::<indexmap::IndexSet<_>>() {
                let words = body.iter().map(|symbol| self.symbols[symbol.index()].clone()).collect();
                builder.add(&self.symbols[head.index()].name, words, None, 1);
            }
        }
        builder.build()
    }
}

fn joined(front: &[Symbol], back: &[Symbol]) -> Body {
    front.iter().chain(back).copied().collect()
}
