//! How large a generated grammar may be.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// `8` for at most eight, or `5..8` for five to eight.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Span {
    pub least: usize,
    pub most: usize,
}

impl Span {
    pub const fn new(least: usize, most: usize) -> Self {
        Self { least, most }
    }

    /// How far `amount` lies outside.
    pub fn miss(self, amount: usize) -> usize {
        self.least.saturating_sub(amount) + amount.saturating_sub(self.most)
    }
}

impl FromStr for Span {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (least, most) =
            text.split_once("..=").or(text.split_once("..")).or(text.split_once('-')).unwrap_or(("0", text));
        match (least.trim().parse(), most.trim().parse()) {
            (Ok(least), Ok(most)) if least <= most && most <= 10_000 => Ok(Self { least, most }),
            _ => Err(format!("`{text}` is no bound: write a maximum such as `8`, or a range such as `5..8`")),
        }
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.least, self.most)
    }
}

impl Serialize for Span {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Span {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        String::deserialize(source)?.parse().map_err(serde::de::Error::custom)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Preset {
    Easy,
    Medium,
    Hard,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub nonterminals: Span,
    pub terminals: Span,
    pub productions: Span,
    /// Of the LR(0) automaton.
    pub states: Span,
    /// Under the strongest method that the target wants to fail.
    pub conflicts: Span,
}

impl Bounds {
    pub const NAMES: [&str; 5] = ["nonterminals", "terminals", "productions", "states", "conflicts"];
    /// What the alphabet and a classroom allow, whatever is asked.
    pub const WIDEST: [Span; 5] =
        [Span::new(1, 12), Span::new(1, 20), Span::new(1, 30), Span::new(1, 120), Span::new(0, 10_000)];

    /// A preset with those of its bounds replaced that are `given`, in the order of [`Self::NAMES`].
    pub fn new(preset: Option<Preset>, given: [Option<Span>; 5]) -> Self {
        let mut spans = match preset {
            None => [(2, 6), (2, 6), (5, 10), (1, 22), (0, 6)],
            Some(Preset::Easy) => [(2, 3), (2, 4), (3, 6), (1, 13), (0, 4)],
            Some(Preset::Medium) => [(3, 5), (3, 5), (6, 8), (10, 18), (0, 6)],
            Some(Preset::Hard) => [(4, 6), (4, 7), (9, 12), (16, 28), (0, 8)],
        }
        .map(|(least, most)| Span::new(least, most));
        // A default must not stand in the way of what was asked for.
        if preset.is_none() && given[..4].iter().any(Option::is_some) {
            let wanted = |at: usize| given[at].map_or(0, |span| span.least);
            let productions =
                spans[2].most.max(wanted(0) * 2).max(wanted(1) + 2).max(wanted(2)).max(wanted(3) / 2);
            spans[..4].copy_from_slice(
                &[(productions / 2).max(6), (productions / 2).max(6), productions, productions * 5 / 2]
                    .map(|most| Span::new(1, most)),
            );
        }
        for ((span, given), widest) in spans.iter_mut().zip(given).zip(Self::WIDEST) {
            let least = given.map_or(span.least, |given| {
                if given.least == 0 && given.most > span.least { span.least } else { given.least }
            });
            *span = Span::new(least, given.unwrap_or(*span).most.min(widest.most));
        }
        Self::from_spans(spans)
    }

    pub fn from_spans([nonterminals, terminals, productions, states, conflicts]: [Span; 5]) -> Self {
        Self { nonterminals, terminals, productions, states, conflicts }
    }

    pub fn spans(self) -> [Span; 5] {
        [self.nonterminals, self.terminals, self.productions, self.states, self.conflicts]
    }
}
