//! Grammars as text: the plain notation in all its spellings, and yacc.

mod plain;
pub(crate) mod spelling;
mod unglue;
mod words;
mod write;
mod yacc;

use super::{Associativity, Grammar};
use crate::error::Result;

pub(crate) use plain::{read_exact, split_rule};
pub(crate) use write::{quote, to_yacc};

/// A grammar, with what had to be assumed in order to read it.
#[derive(Debug)]
pub(crate) struct Parsed {
    pub grammar: Grammar,
    pub assumptions: Vec<String>,
}

/// Reads either notation. `known` is the grammar that this one rewrites, whose symbols settle
/// how unspaced text is cut.
pub(crate) fn read(text: &str, known: Option<&Grammar>) -> Result<Parsed> {
    if is_yacc(text) {
        Ok(Parsed { grammar: yacc::read(text)?, assumptions: Vec::new() })
    } else {
        plain::read(text, known)
    }
}

pub(crate) fn is_yacc(text: &str) -> bool {
    text.lines().any(|line| line.trim_start().starts_with("%%"))
}

const LEVEL_DIRECTIVES: [(&str, Associativity); 4] = [
    ("%left", Associativity::Left),
    ("%right", Associativity::Right),
    ("%nonassoc", Associativity::Nonassoc),
    ("%precedence", Associativity::Unspecified),
];

fn associativity(directive: &str) -> Option<Associativity> {
    LEVEL_DIRECTIVES.iter().find(|(name, _)| *name == directive).map(|(_, associativity)| *associativity)
}
