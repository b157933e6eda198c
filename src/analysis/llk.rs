//! FIRST_k, FOLLOW_k, and the tests for strong LL(k) and LL(k).

use std::cell::Cell;
use std::collections::BTreeSet;

use crate::error::Result;
use crate::grammar::{Body, Grammar, Symbol};
use crate::limits;

/// Strings of at most k terminals. One that is cut short by the end of input ends in `$`.
pub(crate) type Strings = BTreeSet<Body>;

/// The largest k that is tried, and that a question may ask about.
pub(crate) const MOST_K: usize = 4;

pub(crate) struct Lookahead<'g> {
    grammar: &'g Grammar,
    k: usize,
    /// Indexed by symbol.
    pub first: Vec<Strings>,
    work: Cell<usize>,
}

impl<'g> Lookahead<'g> {
    pub fn new(grammar: &'g Grammar, k: usize) -> Result<Self> {
        let own = |symbol| if grammar.is_nonterminal(symbol) { Strings::new() } else { only(&[symbol]) };
        let first = (0..grammar.symbol_count() as u32).map(Symbol).map(own).collect();
        let mut this = Self { grammar, k, first, work: Cell::new(0) };
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (_, rule) in grammar.written().rev() {
                let strings = this.first_then(&rule.body, &only(&[]))?;
                grew |= absorb(&mut this.first[rule.head.index()], strings);
            }
        }
        Ok(this)
    }

    /// FIRST_k of `symbols` followed by any string of `context`.
    fn first_then(&self, symbols: &[Symbol], context: &Strings) -> Result<Strings> {
        let mut strings = only(&[]);
        for tails in symbols.iter().map(|symbol| &self.first[symbol.index()]).chain([context]) {
            let (full, open): (Strings, Strings) =
                strings.into_iter().partition(|string| string.len() == self.k);
            self.work.set(self.work.get() + 1 + full.len() + open.len() * tails.len());
            limits::LOOKAHEAD_STRINGS.check(self.work.get())?;
            strings = full;
            for string in &open {
                strings.extend(
                    tails.iter().map(|tail| string.iter().chain(tail).copied().take(self.k).collect()),
                );
            }
        }
        Ok(strings)
    }

    /// Indexed by symbol.
    pub fn follow(&self) -> Result<Vec<Strings>> {
        let mut follow = vec![Strings::new(); self.grammar.symbol_count()];
        follow[self.grammar.start().index()] = only(&[self.grammar.end()]);
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (_, rule) in self.grammar.written() {
                for (symbol, rest) in self.occurrences(&rule.body) {
                    let strings = self.first_then(rest, &follow[rule.head.index()])?;
                    grew |= absorb(&mut follow[symbol.index()], strings);
                }
            }
        }
        Ok(follow)
    }

    fn occurrences<'b>(&self, body: &'b [Symbol]) -> impl Iterator<Item = (Symbol, &'b [Symbol])> {
        (0..body.len())
            .filter(|&at| self.grammar.is_nonterminal(body[at]))
            .map(|at| (body[at], &body[at + 1..]))
    }

    /// Whether k tokens tell the alternatives of `head` apart when `context` follows.
    fn decides(&self, head: Symbol, context: &Strings) -> Result<bool> {
        let mut taken = Strings::new();
        for &id in self.grammar.alternatives(head) {
            if !self
                .first_then(self.grammar.body(id), context)?
                .into_iter()
                .all(|string| taken.insert(string))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Strong LL(k): one context for each nonterminal, its whole FOLLOW_k.
    pub fn is_strong(&self) -> Result<bool> {
        let follow = self.follow()?;
        self.grammar
            .nonterminals()
            .try_fold(true, |all, head| Ok(all && self.decides(head, &follow[head.index()])?))
    }

    /// LL(k): each context that a leftmost derivation can reach, on its own (Aho and Ullman, 1972, 5.1).
    pub fn is_ll(&self) -> Result<bool> {
        let start = (self.grammar.start(), only(&[self.grammar.end()]));
        let mut seen = BTreeSet::from([start.clone()]);
        let mut pending = vec![start];
        while let Some((head, context)) = pending.pop() {
            if !self.decides(head, &context)? {
                return Ok(false);
            }
            for (symbol, rest) in
                self.grammar.alternatives(head).iter().flat_map(|&id| self.occurrences(self.grammar.body(id)))
            {
                let next = (symbol, self.first_then(rest, &context)?);
                if seen.insert(next.clone()) {
                    pending.push(next);
                }
            }
        }
        Ok(true)
    }
}

/// The least k up to a bound for each of the two classes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct LeastK {
    pub ll: Option<usize>,
    pub strong: Option<usize>,
}

pub(crate) fn least_k(grammar: &Grammar, bound: usize) -> Result<LeastK> {
    let mut least = LeastK::default();
    for k in 1..=bound {
        let lookahead = Lookahead::new(grammar, k)?;
        if lookahead.is_strong()? {
            return Ok(LeastK { ll: least.ll.or(Some(k)), strong: Some(k) });
        }
        if least.ll.is_none() && lookahead.is_ll()? {
            least.ll = Some(k);
        }
    }
    Ok(least)
}

fn only(string: &[Symbol]) -> Strings {
    Strings::from([Body::from_slice(string)])
}

fn absorb(set: &mut Strings, more: Strings) -> bool {
    let before = set.len();
    set.extend(more);
    set.len() > before
}
