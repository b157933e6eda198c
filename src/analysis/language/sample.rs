//! Shortest and random sentences.

use rand::Rng;
use rand::rngs::ChaCha8Rng;
use smallvec::SmallVec;

use super::Tree;
use crate::grammar::{Grammar, ProductionId, Symbol};

/// Longer shortest sentences, which only contrived grammars have, count as none.
const LONGEST: usize = 200;

/// A number below `bound`. It depends on the raw stream only, which no release of `rand` changes.
pub(crate) fn below(rng: &mut ChaCha8Rng, bound: usize) -> usize {
    ((u64::from(rng.next_u32()) * bound as u64) >> 32) as usize
}

/// For each symbol, a shortest string of terminals that it derives.
pub(crate) fn shortest_yields(grammar: &Grammar) -> Vec<Option<Vec<Symbol>>> {
    let own = |symbol| (!grammar.is_nonterminal(symbol)).then(|| vec![symbol]);
    let mut yields: Vec<Option<Vec<Symbol>>> =
        (0..grammar.symbol_count() as u32).map(Symbol).map(own).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (_, rule) in grammar.written() {
            let parts: Option<Vec<&[Symbol]>> =
                rule.body.iter().map(|symbol| yields[symbol.index()].as_deref()).collect();
            let known = yields[rule.head.index()].as_ref().map_or(LONGEST, Vec::len);
            if let Some(tokens) = parts.map(|parts| parts.concat()).filter(|tokens| tokens.len() < known) {
                yields[rule.head.index()] = Some(tokens);
                changed = true;
            }
        }
    }
    yields
}

/// Draws random parse trees, favouring productions that it has used least.
pub(crate) struct Sampler<'g> {
    grammar: &'g Grammar,
    shortest: Vec<usize>,
    uses: Vec<u32>,
    nodes: usize,
}

impl<'g> Sampler<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        Self {
            grammar,
            shortest: grammar.shortest_lengths(),
            uses: vec![0; grammar.production_count() + 1],
            nodes: 0,
        }
    }

    /// A tree with at most `spare` tokens more than the shortest sentence has. It may fail on a
    /// cyclic grammar, and always does on one without sentences.
    pub fn tree(&mut self, rng: &mut ChaCha8Rng, mut spare: usize) -> Option<Tree> {
        self.nodes = 0;
        let start = self.grammar.start();
        (self.shortest[start.index()] < LONGEST).then(|| self.grow(start, rng, &mut spare))?
    }

    fn grow(&mut self, symbol: Symbol, rng: &mut ChaCha8Rng, spare: &mut usize) -> Option<Tree> {
        self.nodes += 1;
        if !self.grammar.is_nonterminal(symbol) {
            return Some(Tree::leaf(symbol));
        }
        let extra = |id: ProductionId| {
            let lengths = self.grammar.body(id).iter().map(|part| self.shortest[part.index()]);
            lengths.fold(0, usize::saturating_add).saturating_sub(self.shortest[symbol.index()])
        };
        let fitting: SmallVec<[ProductionId; 8]> =
            self.grammar.alternatives(symbol).iter().copied().filter(|&id| extra(id) <= *spare).collect();
        if fitting.is_empty() || self.nodes > 1_000 {
            return None;
        }
        // The less used of two draws.
        let draws = [(); 2].map(|()| fitting[below(rng, fitting.len())]);
        let production = draws[usize::from(self.uses[draws[1].index()] < self.uses[draws[0].index()])];
        *spare -= extra(production);
        self.uses[production.index()] += 1;
        // Starting at a random child keeps the first one from taking all that is spare.
        let body = self.grammar.body(production);
        let first = below(rng, body.len());
        let turns = body[first..].iter().chain(&body[..first]);
        let mut children = turns.map(|&child| self.grow(child, rng, spare)).collect::<Option<Vec<Tree>>>()?;
        children.rotate_right(first);
        Some(Tree { symbol, production: Some(production), children })
    }
}
