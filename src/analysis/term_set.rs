//! Sets of terminals, `$` and `ε`.

use smallvec::SmallVec;

use crate::grammar::Symbol;

/// A bit set that stays off the heap for classroom grammars, of which the generator tries millions.
/// Its last word is never zero, so equal sets compare and hash alike.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermSet(SmallVec<[u64; 2]>);

impl Clone for TermSet {
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

fn place(symbol: Symbol) -> (usize, u64) {
    (symbol.index() / 64, 1 << (symbol.0 % 64))
}

impl TermSet {
    pub fn of(symbol: Symbol) -> Self {
        let mut set = Self::default();
        set.insert(symbol);
        set
    }

    pub fn insert(&mut self, symbol: Symbol) {
        let (word, bit) = place(symbol);
        if self.0.len() <= word {
            self.0.resize(word + 1, 0);
        }
        self.0[word] |= bit;
    }

    /// Says whether the symbol was there.
    pub fn remove(&mut self, symbol: Symbol) -> bool {
        let present = self.contains(symbol);
        if present {
            let (word, bit) = place(symbol);
            self.0[word] &= !bit;
            self.trim();
        }
        present
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn contains(&self, symbol: Symbol) -> bool {
        let (word, bit) = place(symbol);
        self.0.get(word).is_some_and(|bits| bits & bit != 0)
    }

    /// Says whether the set grew.
    pub fn union_with(&mut self, other: &Self) -> bool {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        let mut added = 0;
        for (mine, theirs) in self.0.iter_mut().zip(other.0.iter()) {
            added |= theirs & !*mine;
            *mine |= theirs;
        }
        added != 0
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let mut set = Self(self.0.iter().zip(other.0.iter()).map(|(mine, theirs)| mine & theirs).collect());
        set.trim();
        set
    }

    pub fn minus(&self, other: &Self) -> Self {
        let mut set = self.clone();
        set.0.iter_mut().zip(other.0.iter()).for_each(|(mine, theirs)| *mine &= !theirs);
        set.trim();
        set
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn words(&self) -> &[u64] {
        &self.0
    }

    pub fn iter(&self) -> impl Iterator<Item = Symbol> + Clone {
        self.0.iter().zip((0..).step_by(64)).flat_map(|(&word, base)| {
            let without_lowest = |bits: &u64| Some(bits & (bits - 1)).filter(|rest| *rest != 0);
            std::iter::successors((word != 0).then_some(word), without_lowest)
                .map(move |bits| Symbol(base + bits.trailing_zeros()))
        })
    }

    fn trim(&mut self) {
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
    }
}

impl FromIterator<Symbol> for TermSet {
    fn from_iter<I: IntoIterator<Item = Symbol>>(symbols: I) -> Self {
        let mut set = Self::default();
        symbols.into_iter().for_each(|symbol| set.insert(symbol));
        set
    }
}
