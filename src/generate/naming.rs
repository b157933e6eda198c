//! Names for terminals.

use serde::{Deserialize, Serialize};

use super::sketch::Sketch;
use crate::grammar::Grammar;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Names {
    /// a, b, c and so on
    #[default]
    Letters,
    /// id, num, brackets, operators and keywords, by the part that each terminal plays
    Programming,
}

const BRACKETS: [[&str; 2]; 3] = [["(", ")"], ["[", "]"], ["begin", "end"]];
const OPERANDS: [&str; 4] = ["id", "num", "true", "nil"];
const OPERATORS: [&str; 5] = ["+", "=", "*", ":", "<"];
const CLOSERS: [&str; 3] = [";", "!", "fi"];
const KEYWORDS: [&str; 20] = [
    "if", "let", "not", "do", "var", "print", "while", "for", "new", "try", "case", "with", "def", "use",
    "ref", "val", "fun", "type", "of", "as",
];

impl Names {
    pub(super) fn apply(self, sketch: &Sketch) -> Grammar {
        if self == Self::Letters {
            return sketch.to_grammar();
        }
        let bodies = || sketch.rules.iter().map(|(_, body)| body);
        let mut names: Vec<Option<&str>> = vec![None; usize::from(sketch.terminals)];
        let mut brackets = BRACKETS.iter();
        for (open, close) in (0..sketch.terminals)
            .flat_map(|open| (open + 1..sketch.terminals).map(move |close| (open, close)))
        {
            // Brackets always stand together, once each, with something between them.
            let pairs = |body: &[u8]| match body
                .iter()
                .enumerate()
                .filter(|(_, symbol)| [open, close].contains(symbol))
                .collect::<Vec<_>>()[..]
            {
                [(left, &first), (right, &second)] => (first, second) == (open, close) && right > left + 1,
                ref others => others.is_empty(),
            };
            let is_free = names[usize::from(open)].or(names[usize::from(close)]).is_none();
            if let Some([left, right]) =
                (is_free && bodies().all(|body| pairs(body))).then(|| brackets.next()).flatten()
            {
                (names[usize::from(open)], names[usize::from(close)]) = (Some(*left), Some(*right));
            }
        }
        let mut pools = [OPERANDS.iter(), OPERATORS.iter(), CLOSERS.iter(), KEYWORDS.iter()];
        let name = |(name, terminal): (Option<&'static str>, u8)| {
            let role = if bodies().any(|body| body[..] == [terminal]) {
                0
            } else if bodies().any(|body| body.len() > 2 && body[1..body.len() - 1].contains(&terminal)) {
                1
            } else if bodies().all(|body| body.first() != Some(&terminal)) {
                2
            } else {
                3
            };
            name.or_else(|| pools[role].next().copied()).or_else(|| pools[3].next().copied()).unwrap_or("id")
        };
        sketch.named(names.into_iter().zip(0..).map(name))
    }
}
