//! Sets of terminals, `$` and `ε`.

use crate::grammar::Symbol;

/// A bit set that is one word for classroom grammars, of which the generator tries millions.
/// The last word of `high` is never zero, so equal sets compare and hash alike.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct TermSet {
    low: u64,
    high: Vec<u64>,
}

impl Clone for TermSet {
    #[inline]
    fn clone(&self) -> Self {
        Self { low: self.low, high: if self.high.is_empty() { Vec::new() } else { self.high.clone() } }
    }
}

/// The index into `high`, if the symbol is there, and its bit.
#[inline]
fn place(symbol: Symbol) -> (Option<usize>, u64) {
    ((symbol.index() / 64).checked_sub(1), 1 << (symbol.0 % 64))
}

impl TermSet {
    #[inline]
    pub fn of(symbol: Symbol) -> Self {
        let mut set = Self::default();
        set.insert(symbol);
        set
    }

    #[inline]
    pub fn insert(&mut self, symbol: Symbol) {
        match place(symbol) {
            (None, bit) => self.low |= bit,
            (Some(word), bit) => self.widened(word + 1)[word] |= bit,
        }
    }

    fn widened(&mut self, words: usize) -> &mut [u64] {
        if self.high.len() < words {
            self.high.resize(words, 0);
        }
        &mut self.high
    }

    /// Says whether the symbol was there.
    #[inline]
    pub fn remove(&mut self, symbol: Symbol) -> bool {
        let present = self.contains(symbol);
        match place(symbol) {
            (None, bit) => self.low &= !bit,
            (Some(word), bit) if present => {
                self.high[word] &= !bit;
                self.trim();
            }
            _ => {}
        }
        present
    }

    pub fn clear(&mut self) {
        self.low = 0;
        self.high.clear();
    }

    #[inline]
    pub fn contains(&self, symbol: Symbol) -> bool {
        let (word, bit) = place(symbol);
        word.map_or(self.low, |word| self.high.get(word).copied().unwrap_or(0)) & bit != 0
    }

    /// Says whether the set grew.
    #[inline]
    pub fn union_with(&mut self, other: &Self) -> bool {
        let mut added = other.low & !self.low;
        self.low |= other.low;
        if !other.high.is_empty() {
            for (mine, theirs) in self.widened(other.high.len()).iter_mut().zip(&other.high) {
                added |= theirs & !*mine;
                *mine |= theirs;
            }
        }
        added != 0
    }

    #[inline]
    pub fn intersection(&self, other: &Self) -> Self {
        let mut set = Self { low: self.low & other.low, high: Vec::new() };
        if !self.high.is_empty() {
            set.high.extend(self.high.iter().zip(&other.high).map(|(mine, theirs)| mine & theirs));
            set.trim();
        }
        set
    }

    pub fn minus(&self, other: &Self) -> Self {
        let mut set = self.clone();
        set.low &= !other.low;
        set.high.iter_mut().zip(&other.high).for_each(|(mine, theirs)| *mine &= !theirs);
        set.trim();
        set
    }

    pub fn is_empty(&self) -> bool {
        self.low == 0 && self.high.is_empty()
    }

    pub fn len(&self) -> usize {
        self.words().map(|word| word.count_ones() as usize).sum()
    }

    pub fn words(&self) -> impl Iterator<Item = u64> + Clone {
        std::iter::once(self.low).chain(self.high.iter().copied())
    }

    pub fn iter(&self) -> impl Iterator<Item = Symbol> + Clone {
        let (mut bits, mut next_word) = (self.low, 0);
        std::iter::from_fn(move || {
            while bits == 0 {
                bits = *self.high.get(next_word)?;
                next_word += 1;
            }
            let lowest = bits.trailing_zeros();
            bits &= bits - 1;
            Some(Symbol(next_word as u32 * 64 + lowest))
        })
    }

    fn trim(&mut self) {
        while self.high.last() == Some(&0) {
            self.high.pop();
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
