//! Lists the sentences of a grammar by length, noting those with more than one tree.

use super::{Chart, Tree};
use crate::grammar::shape::NEVER;
use crate::grammar::{Grammar, Symbol};

/// A sentence packed into one number, a few bits a token, and whether it has two trees.
type Packed = (u128, bool);

/// How far a search may go: both are counts, so results never depend on the clock.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Effort {
    pub length: usize,
    pub work: usize,
}

impl Effort {
    pub const THOROUGH: Self = Self { length: 12, work: 600_000 };
    /// For the generator, which asks of many grammars.
    pub const QUICK: Self = Self { length: 7, work: 3_000 };
}

pub(crate) struct Sentences<'g> {
    grammar: &'g Grammar,
    bits: usize,
    shortest: Vec<usize>,
    /// Nonterminals with the least number of tokens around them, in the order to fill them in.
    order: Vec<(usize, Symbol)>,
    cyclic: bool,
    /// By symbol, then by length.
    strings: Vec<Vec<Vec<Packed>>>,
    effort: Effort,
}

impl<'g> Sentences<'g> {
    pub fn new(grammar: &'g Grammar, effort: Effort) -> Self {
        let shortest = grammar.shortest_lengths();
        let units = grammar.units();
        let around = contexts(grammar, &shortest);
        let mut order: Vec<(usize, Symbol)> =
            grammar.nonterminals().map(|symbol| (around[symbol.index()], symbol)).collect();
        // Shorter strings first; among equals, a symbol after those that it can shrink to.
        order.sort_by_cached_key(|&(around, symbol)| {
            (std::cmp::Reverse(around), units.reach(symbol).iter().filter(|reached| **reached).count())
        });
        let own = |index: usize| {
            if index < grammar.end().index() {
                vec![vec![], vec![(index as u128, false)]]
            } else {
                Vec::new()
            }
        };
        let bits = (u32::BITS - grammar.end().0.leading_zeros()).max(1) as usize;
        let effort = Effort { length: effort.length.min(127 / bits), ..effort };
        let cyclic = grammar.nonterminals().any(|symbol| units.loops(symbol));
        Self {
            grammar,
            bits,
            shortest,
            order,
            cyclic,
            strings: (0..grammar.symbol_count()).map(own).collect(),
            effort,
        }
    }

    /// The sentences that are one token longer than those before, each with whether it has two trees.
    /// `None` once the effort is spent.
    pub fn next_length(&mut self) -> Option<impl Iterator<Item = (Vec<Symbol>, bool)>> {
        let total = self.strings[self.grammar.start().index()].len();
        if total > self.effort.length {
            return None;
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for index in 0..self.order.len() {
                let (around, symbol) = self.order[index];
                let Some(length) = total.checked_sub(around) else { continue };
                let strings = self.derive(symbol, length)?;
                let known = &mut self.strings[symbol.index()];
                known.resize(length + 1, Vec::new());
                changed |= self.cyclic && known[length] != strings;
                known[length] = strings;
            }
        }
        let bits = self.bits;
        let unpack = move |packed: u128| {
            (0..total).rev().map(|at| Symbol((packed >> (at * bits)) as u32 & ((1 << bits) - 1))).collect()
        };
        Some(
            self.strings[self.grammar.start().index()][total]
                .iter()
                .map(move |&(packed, twice)| (unpack(packed), twice)),
        )
    }

    fn derive(&mut self, head: Symbol, length: usize) -> Option<Vec<Packed>> {
        let mut found = Vec::new();
        for &id in self.grammar.alternatives(head) {
            self.split(self.grammar.body(id), length, &mut Vec::new(), &mut found)?;
        }
        found.sort_unstable();
        Some(found.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same[0].1 || same.len() > 1)).collect())
    }

    /// Tries every way to share out `left` tokens among the symbols of `body` that have no length yet.
    fn split(
        &mut self,
        body: &[Symbol],
        left: usize,
        lengths: &mut Vec<usize>,
        found: &mut Vec<Packed>,
    ) -> Option<()> {
        self.effort.work = self.effort.work.checked_sub(1)?;
        let Some((symbol, later)) = body[lengths.len()..].split_first() else {
            return if left == 0 { self.multiply(body, lengths, found) } else { Some(()) };
        };
        let needed = later.iter().map(|symbol| self.shortest[symbol.index()]).fold(0, usize::saturating_add);
        let Some(most) = left.checked_sub(needed) else { return Some(()) };
        for length in if later.is_empty() { most } else { 0 }..=most {
            if self.strings[symbol.index()].get(length).is_some_and(|strings| !strings.is_empty()) {
                lengths.push(length);
                self.split(body, left - length, lengths, found)?;
                lengths.pop();
            }
        }
        Some(())
    }

    fn multiply(&mut self, body: &[Symbol], lengths: &[usize], found: &mut Vec<Packed>) -> Option<()> {
        let mut product = vec![(0, false)];
        for (symbol, &length) in body.iter().zip(lengths) {
            let tails = &self.strings[symbol.index()][length];
            self.effort.work = self.effort.work.checked_sub(product.len() * tails.len())?;
            let shift = length * self.bits;
            let join = |(head, twice): Packed| {
                tails.iter().map(move |tail| (head << shift | tail.0, twice || tail.1))
            };
            product = product.into_iter().flat_map(join).collect();
        }
        found.append(&mut product);
        Some(())
    }
}

/// For each symbol, the fewest tokens that stand around it in a sentence.
fn contexts(grammar: &Grammar, shortest: &[usize]) -> Vec<usize> {
    let mut around = vec![NEVER; grammar.symbol_count()];
    around[grammar.start().index()] = 0;
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (_, rule) in grammar.written() {
            let whole = rule
                .body
                .iter()
                .map(|symbol| shortest[symbol.index()])
                .fold(around[rule.head.index()], usize::saturating_add);
            for symbol in rule.body.iter().filter(|_| whole < NEVER) {
                let here = whole - shortest[symbol.index()];
                changed |= here < around[symbol.index()];
                around[symbol.index()] = here.min(around[symbol.index()]);
            }
        }
    }
    around
}

#[derive(Debug, Clone)]
pub(crate) enum Ambiguity {
    /// Two trees of a shortest ambiguous sentence.
    Found([Tree; 2]),
    /// No sentence shorter than this has two trees; nothing is known of the others.
    NoneBelow(usize),
}

pub(crate) fn find_ambiguity(grammar: &Grammar, effort: Effort) -> Ambiguity {
    let mut sentences = Sentences::new(grammar, effort);
    let mut length = 0;
    while let Some(mut batch) = sentences.next_length() {
        if let Some((sentence, _)) = batch.find(|(_, twice)| *twice) {
            let trees = Chart::new(grammar, &sentence).and_then(|chart| chart.trees());
            return trees
                .ok()
                .and_then(|trees| trees.try_into().ok())
                .map_or(Ambiguity::NoneBelow(length), Ambiguity::Found);
        }
        length += 1;
    }
    Ambiguity::NoneBelow(length)
}
