//! The five table-driven methods, which are also the five classes.

use std::fmt;
use std::str::FromStr;

use crate::error::Error;

/// A parsing method, or the class of grammars that it handles without conflict.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Predictive parsing with one token of lookahead.
    Ll1,
    /// LR with no lookahead.
    Lr0,
    /// LR(0) states that reduce under FOLLOW.
    Slr1,
    /// LR(1) with the states of equal core merged.
    Lalr1,
    /// Canonical LR(1).
    Lr1,
}

impl Method {
    pub(crate) const ALL: [Self; 5] = [Self::Ll1, Self::Lr0, Self::Slr1, Self::Lalr1, Self::Lr1];

    /// The name used in flags, sheets and JSON.
    pub(crate) fn id(self) -> &'static str {
        ["ll1", "lr0", "slr1", "lalr1", "lr1"][self as usize]
    }

    /// The name used in the textbook.
    pub(crate) fn title(self) -> &'static str {
        ["LL(1)", "LR(0)", "SLR(1)", "LALR(1)", "LR(1)"][self as usize]
    }

    pub(crate) fn has_item_lookaheads(self) -> bool {
        matches!(self, Self::Lalr1 | Self::Lr1)
    }

    pub(crate) fn from_name(name: &str) -> Option<Self> {
        let folded: String =
            name.chars().filter(|c| !"() -_".contains(*c)).flat_map(char::to_lowercase).collect();
        match folded.as_str() {
            "ll1" | "ll" => Some(Self::Ll1),
            "lr0" => Some(Self::Lr0),
            "slr1" | "slr" => Some(Self::Slr1),
            "lalr1" | "lalr" => Some(Self::Lalr1),
            "lr1" | "lr" | "clr" | "clr1" => Some(Self::Lr1),
            _ => None,
        }
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::from_name(name).ok_or_else(|| Error::unknown("method", name, Self::ALL.map(Self::id)))
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.title())
    }
}
