//! Facts that can be read off the productions: what vanishes, recurs, or is of no use.

use smallvec::SmallVec;

use super::{Grammar, Symbol};

/// The length given to a symbol that derives no sentence.
pub(crate) const NEVER: usize = u32::MAX as usize;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LeftRecursion {
    Immediate,
    Indirect,
    /// Behind a prefix that can vanish.
    Hidden,
}

/// A relation between nonterminals, as lists of successors.
pub(crate) struct Relation(Vec<SmallVec<[Symbol; 4]>>);

impl Relation {
    /// Relates each head to the nonterminals whose place in a body passes `keep(before, after)`.
    fn new(grammar: &Grammar, keep: impl Fn(&[Symbol], &[Symbol]) -> bool) -> Self {
        let mut successors = vec![SmallVec::new(); grammar.symbol_count()];
        for (_, production) in grammar.written() {
            for (at, &symbol) in production.body.iter().enumerate() {
                if grammar.is_nonterminal(symbol) && keep(&production.body[..at], &production.body[at + 1..])
                {
                    successors[production.head.index()].push(symbol);
                }
            }
        }
        Self(successors)
    }

    /// What one or more steps lead to.
    pub fn reach(&self, from: Symbol) -> Vec<bool> {
        let mut seen = vec![false; self.0.len()];
        let mut pending: SmallVec<[Symbol; 16]> = SmallVec::from_slice(&[from]);
        while let Some(symbol) = pending.pop() {
            for &next in &self.0[symbol.index()] {
                if !std::mem::replace(&mut seen[next.index()], true) {
                    pending.push(next);
                }
            }
        }
        seen
    }

    pub fn loops(&self, symbol: Symbol) -> bool {
        !self.0[symbol.index()].is_empty() && self.reach(symbol)[symbol.index()]
    }
}

impl Grammar {
    /// For each symbol, the length of the shortest sentence that it derives, or [`NEVER`].
    pub(crate) fn shortest_lengths(&self) -> Vec<usize> {
        let mut lengths = vec![NEVER; self.symbol_count()];
        lengths[..self.epsilon().index()].fill(1);
        lengths[self.epsilon().index()] = 0;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for production in self.productions.iter().rev() {
                let parts = production.body.iter().map(|symbol| lengths[symbol.index()]);
                if parts.clone().any(|length| length == NEVER) {
                    continue;
                }
                let length = parts.fold(0, usize::saturating_add).min(NEVER - 1);
                if length < lengths[production.head.index()] {
                    lengths[production.head.index()] = length;
                    changed = true;
                }
            }
        }
        lengths
    }

    pub(crate) fn nullable(&self) -> Vec<bool> {
        self.shortest_lengths().into_iter().map(|length| length == 0).collect()
    }

    /// Nonterminals that take part in the derivation of no sentence.
    pub(crate) fn useless(&self) -> Vec<Symbol> {
        let lengths = self.shortest_lengths();
        let productive = |symbols: &[Symbol]| symbols.iter().all(|symbol| lengths[symbol.index()] != NEVER);
        let mut reached =
            Relation::new(self, |before, after| productive(before) && productive(after)).reach(self.start());
        reached[self.start().index()] = true;
        self.nonterminals().filter(|&symbol| !reached[symbol.index()] || !productive(&[symbol])).collect()
    }

    /// `A` is related to `B` when a body of `A` can start with `B`.
    pub(crate) fn left_corners(&self) -> Relation {
        let nullable = self.nullable();
        Relation::new(self, |before, _| before.iter().all(|symbol| nullable[symbol.index()]))
    }

    /// `A` is related to `B` when a body of `A` can shrink to `B` alone.
    pub(crate) fn units(&self) -> Relation {
        let nullable = self.nullable();
        Relation::new(self, |before, after| before.iter().chain(after).all(|symbol| nullable[symbol.index()]))
    }

    /// Nonterminals with `A ⇒+ A`.
    pub(crate) fn cyclic(&self) -> Vec<Symbol> {
        let units = self.units();
        self.nonterminals().filter(|&symbol| units.loops(symbol)).collect()
    }

    pub(crate) fn is_recursive(&self) -> bool {
        let uses = Relation::new(self, |_, _| true);
        self.nonterminals().any(|symbol| uses.loops(symbol))
    }

    /// Each left-recursive nonterminal with every way in which it is so.
    pub(crate) fn left_recursion(&self) -> Vec<(Symbol, LeftRecursion)> {
        let (corners, firsts) = (self.left_corners(), Relation::new(self, |before, _| before.is_empty()));
        let mut found = Vec::new();
        for head in self.nonterminals().filter(|&head| corners.loops(head)) {
            let leaders = &firsts.0[head.index()];
            if leaders.contains(&head) {
                found.push((head, LeftRecursion::Immediate));
            }
            if leaders.iter().any(|&leader| leader != head && firsts.reach(leader)[head.index()]) {
                found.push((head, LeftRecursion::Indirect));
            }
            let hidden_here = corners.0[head.index()].iter().filter(|&&corner| corner == head).count()
                > leaders.iter().filter(|&&leader| leader == head).count();
            if hidden_here || !firsts.loops(head) {
                found.push((head, LeftRecursion::Hidden));
            }
        }
        found
    }

    /// Each nonterminal with a symbol that starts two or more of its alternatives.
    pub(crate) fn common_prefixes(&self) -> Vec<(Symbol, Symbol)> {
        let mut starts: Vec<(Symbol, Symbol)> =
            self.written().filter_map(|(_, rule)| Some((rule.head, *rule.body.first()?))).collect();
        starts.sort_unstable();
        starts.chunk_by(|a, b| a == b).filter(|group| group.len() > 1).map(|group| group[0]).collect()
    }

    /// Things that are legal but rarely meant.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let lengths = self.shortest_lengths();
        let useless = self.useless().into_iter().map(|symbol| {
            let why =
                if lengths[symbol.index()] == NEVER { "derives no sentence" } else { "is never reached" };
            format!("`{}` is useless: it {why}", self.name(symbol))
        });
        let mut seen = rustc_hash::FxHashSet::default();
        let repeated =
            self.written().filter(|(_, rule)| !seen.insert((rule.head, &rule.body[..]))).map(|(_, rule)| {
                format!("`{} -> {}` is written twice", self.name(rule.head), self.spell(&rule.body))
            });
        useless.chain(repeated).collect()
    }
}
