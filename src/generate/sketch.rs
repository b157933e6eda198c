//! A grammar as a few small numbers, cheap to copy and to edit.

use smallvec::SmallVec;

use crate::grammar::{Grammar, Production, Symbol};

/// Terminals are numbered from 0 and nonterminals from here; the start symbol is the first.
pub(super) const START: u8 = 32;

const TERMINALS: &str = "abcdefghijklmnopqrstuvwxyz";
const NONTERMINALS: &str = "SABCDEFGHJKLMNPQ";

pub(super) type Word = SmallVec<[u8; 8]>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Sketch {
    pub rules: Vec<(u8, Word)>,
    /// Both counts are right after [`Sketch::tidied`].
    pub terminals: u8,
    pub nonterminals: u8,
}

impl Sketch {
    /// Reads `S:aSb S: …`, with one letter a symbol.
    pub fn parse(text: &str) -> Option<Self> {
        let symbol = |letter: char| {
            TERMINALS
                .find(letter)
                .or_else(|| Some(NONTERMINALS.find(letter)? + usize::from(START)))
                .map(|at| at as u8)
        };
        let rule = |rule: &str| {
            Some((
                symbol(rule.chars().next()?)?,
                rule.get(2..)?.chars().map(symbol).collect::<Option<Word>>()?,
            ))
        };
        Self { rules: text.split(' ').map(rule).collect::<Option<_>>()?, terminals: 0, nonterminals: 0 }
            .tidied()
    }

    /// Keeps what the start symbol reaches, named and ordered as it appears. `None` if a
    /// nonterminal has no production, a production is there twice, or the alphabet runs out.
    pub fn tidied(&self) -> Option<Self> {
        let mut renamed = [None; 2 * START as usize];
        renamed[usize::from(START)] = Some(START);
        let mut heads: SmallVec<[u8; 16]> = SmallVec::from_slice(&[START]);
        let mut tidy =
            Self { rules: Vec::with_capacity(self.rules.len() + 2), terminals: 0, nonterminals: 0 };
        while let Some(&head) = heads.get(usize::from(tidy.nonterminals)) {
            let (first, new_head) = (tidy.rules.len(), START + tidy.nonterminals);
            // The empty alternative stands last, as in the textbook.
            let bodies =
                |empty| self.rules.iter().filter(move |(own, body)| *own == head && body.is_empty() == empty);
            for (_, body) in bodies(false).chain(bodies(true)) {
                let rename = |&symbol: &u8| {
                    *renamed[usize::from(symbol)].get_or_insert_with(|| {
                        heads.extend((symbol >= START).then_some(symbol));
                        tidy.terminals += u8::from(symbol < START);
                        if symbol >= START { START + heads.len() as u8 - 1 } else { tidy.terminals - 1 }
                    })
                };
                let body: Word = body.iter().map(rename).collect();
                if tidy.rules[first..].iter().any(|(_, other)| *other == body) {
                    return None;
                }
                tidy.rules.push((new_head, body));
            }
            (tidy.rules.len() > first).then_some(())?;
            tidy.nonterminals += 1;
        }
        (usize::from(tidy.terminals) <= TERMINALS.len() && heads.len() <= NONTERMINALS.len()).then_some(tidy)
    }

    pub fn bodies(&self, head: u8) -> impl Iterator<Item = &Word> + Clone {
        self.rules.iter().filter(move |(own, _)| *own == head).map(|(_, body)| body)
    }

    pub fn heads(&self) -> std::ops::Range<u8> {
        START..START + self.nonterminals
    }

    pub fn symbols(&self) -> impl Iterator<Item = u8> + Clone {
        self.rules.iter().flat_map(|(_, body)| body.iter().copied())
    }

    /// The nonterminals, as bits, that derive a string made only of what `given` terminals allow.
    fn deriving(&self, terminals_count: bool) -> u32 {
        let mut known = 0;
        loop {
            let has = |known: u32, symbol: u8| {
                if symbol < START { terminals_count } else { known >> (symbol - START) & 1 == 1 }
            };
            let more = self.rules.iter().rev().fold(known, |known, (head, body)| {
                known | u32::from(body.iter().all(|&symbol| has(known, symbol))) << (head - START)
            });
            if std::mem::replace(&mut known, more) == more {
                return known;
            }
        }
    }

    /// Whether every nonterminal derives a sentence and none derives itself.
    /// Most edits fail here, so this works on bits, before any grammar is built.
    pub fn is_sound(&self) -> bool {
        let nullable = self.deriving(false);
        let vanishes = |symbol: &&u8| **symbol >= START && nullable >> (**symbol - START) & 1 == 1;
        let mut units = [0u32; NONTERMINALS.len()];
        for (head, body) in &self.rules {
            let solid = body.len() - body.iter().filter(vanishes).count();
            let alone =
                body.iter().filter(|symbol| **symbol >= START && solid == usize::from(!vanishes(symbol)));
            units[usize::from(head - START)] |= alone.fold(0, |bits, symbol| bits | 1 << (symbol - START));
        }
        let count = usize::from(self.nonterminals);
        for (middle, from) in (0..count).flat_map(|middle| (0..count).map(move |from| (middle, from))) {
            units[from] |= if units[from] >> middle & 1 == 1 { units[middle] } else { 0 };
        }
        self.deriving(true).count_ones() as usize == count && (0..count).all(|at| units[at] >> at & 1 == 0)
    }

    pub fn to_grammar(&self) -> Grammar {
        self.named((0..usize::from(self.terminals)).map(|at| &TERMINALS[at..=at]))
    }

    pub fn named(&self, terminals: impl Iterator<Item = &'static str>) -> Grammar {
        let nonterminals = (0..usize::from(self.nonterminals)).map(|at| &NONTERMINALS[at..=at]);
        let names = terminals.chain(["$", "ε"]).chain(nonterminals).chain(["S'"]).map(Into::into).collect();
        let symbol =
            |own: u8| Symbol(u32::from(if own < START { own } else { own - START + self.terminals + 2 }));
        let production = |(head, body): &(u8, Word)| Production {
            head: symbol(*head),
            body: body.iter().copied().map(symbol).collect(),
            precedence: None,
        };
        Grammar::assemble(names, u32::from(self.terminals), symbol(START), self.rules.iter().map(production))
    }
}
