//! Cuts text into the symbols of one grammar, spaced or not: `aa*a+$`, `idA'`.

use std::borrow::Cow;

use crate::analysis::parse::Symbols;
use crate::grammar::notation::spelling::{is_epsilon, may_be_end, may_be_epsilon};
use crate::grammar::{Grammar, Symbol};
use crate::reading::{Line, markup};

/// What `#` stands for where it is no symbol: ε in a body or in FIRST, the end marker elsewhere.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::tasks) enum Hash {
    Epsilon,
    End,
}

#[derive(Debug)]
pub(in crate::tasks) struct Lexicon<'g> {
    pub grammar: &'g Grammar,
    /// The longest first.
    names: Vec<(&'g str, Symbol)>,
}

impl<'g> Lexicon<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let symbols = (0..grammar.symbol_count() as u32).map(Symbol);
        let mut names: Vec<(&str, Symbol)> = symbols.map(|symbol| (grammar.name(symbol), symbol)).collect();
        names.sort_by_key(|(name, _)| std::cmp::Reverse(name.len()));
        Self { grammar, names }
    }

    fn exact(&self, name: &str) -> Option<Symbol> {
        self.names
            .iter()
            .find(|(own, _)| {
                own.len() == name.len() && own.as_bytes().first() == name.as_bytes().first() && *own == name
            })
            .map(|(_, symbol)| *symbol)
    }

    pub fn has(&self, name: &str) -> bool {
        self.exact(name).is_some()
    }

    pub fn clean<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if self.has(text) { text.into() } else { markup::clean(text, &|name| self.has(name)) }
    }

    /// A line without its markup, with its cells, if it has any, separated by `joint`.
    pub fn clean_line<'l>(&self, line: &'l Line, joint: &str) -> Cow<'l, str> {
        if line.cells.is_empty()
            || !(line.text.contains('\t') || line.text.trim_start().starts_with(['|', '│']))
        {
            return self.clean(&line.text);
        }
        let cells: Vec<Cow<str>> =
            line.cells.iter().map(|cell| self.clean(cell)).filter(|cell| !cell.is_empty()).collect();
        cells.join(joint).into()
    }

    /// The one symbol that a whole word names, in any of its spellings.
    pub fn word(&self, word: &str, hash: Hash) -> Option<Symbol> {
        let (epsilon, end) = (self.grammar.epsilon(), self.grammar.end());
        match self.exact(word) {
            Some(symbol) => Some(symbol),
            None if word == "#" => Some(if hash == Hash::End { end } else { epsilon }),
            None if is_epsilon(word) || may_be_epsilon(word) => Some(epsilon),
            None if may_be_end(word) => Some(end),
            None if word == "×" => self.exact("*"),
            None => self.enclosed(word).filter(|(_, length)| *length == word.len()).map(|(symbol, _)| symbol),
        }
    }

    /// The one symbol that a word names when letter case and `_` are left aside.
    pub fn loosely(&self, word: &str) -> Option<Symbol> {
        fn fold(text: &str) -> impl Iterator<Item = char> {
            text.chars().filter(|c| *c != '_').flat_map(char::to_lowercase)
        }
        let folded: String = fold(word).collect();
        let mut alike =
            self.names.iter().filter(|(name, _)| !folded.is_empty() && fold(name).eq(folded.chars()));
        alike.next().filter(|_| alike.next().is_none()).map(|(_, symbol)| *symbol)
    }

    /// A symbol in quotes or angle brackets at the start of `text`, and its length with them.
    fn enclosed(&self, text: &str) -> Option<(Symbol, usize)> {
        let closer = match text.as_bytes().first()? {
            b'\'' => '\'',
            b'"' => '"',
            b'<' if !self.has("<") => '>',
            _ => return None,
        };
        let inner = &text[1..];
        let fits = |written: &str| inner.strip_prefix(written).is_some_and(|rest| rest.starts_with(closer));
        self.names.iter().find_map(|&(name, symbol)| {
            let escaped = name.contains(['\\', '"']).then(|| name.replace('\\', "\\\\").replace('"', "\\\""));
            let written =
                [Some(name), escaped.as_deref()].into_iter().flatten().find(|written| fits(written))?;
            Some((symbol, written.len() + 2))
        })
    }

    /// The `choice`th way to take a symbol off the front of `text`, longer names first.
    fn front(&self, text: &str, choice: usize, hash: Hash) -> Option<(Symbol, usize)> {
        let first = text.as_bytes()[0];
        let word = text.split(char::is_whitespace).next().unwrap_or(text);
        let named = self
            .names
            .iter()
            .filter(|(name, _)| name.as_bytes().first() == Some(&first) && text.starts_with(name));
        let mut named = named.map(|(name, symbol)| (*symbol, name.len())).peekable();
        // `eps` and `EOF` are spellings even where their letters are symbols.
        let is_plain = word.len() > 20 || named.peek().is_some_and(|(_, length)| *length >= word.len());
        let spelled = if is_plain { None } else { self.word(word, hash).map(|symbol| (symbol, word.len())) };
        let glued = std::iter::once_with(|| {
            let sign = &text[..text.chars().next().map_or(0, char::len_utf8)];
            let lookalike = !sign.starts_with(|c: char| c.is_ascii_alphabetic());
            let run = &text[..text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len())];
            (self.enclosed(text))
                .or_else(|| Some((self.word(sign, hash).filter(|_| lookalike)?, sign.len())))
                .or_else(|| (run == "EOF").then(|| (self.grammar.end(), 3)))
                .or_else(|| Some((self.loosely(run).filter(|_| run.len() > 1)?, run.len())))
        });
        spelled.into_iter().chain(named).chain(glued.flatten()).nth(choice)
    }

    /// The symbol that starts `text`, which is not empty, and its length.
    pub fn leading(&self, text: &str) -> Option<(Symbol, usize)> {
        self.front(text, 0, Hash::End)
    }

    /// The symbols of `text`, `ε` and `$` included; or the word at which it stops making sense.
    pub fn cut<'t>(&self, text: &'t str, hash: Hash) -> Result<Symbols, &'t str> {
        let mut symbols = Symbols::new();
        // Where each symbol starts and which choice it was, for going back.
        let mut trail = smallvec::SmallVec::<[(usize, usize); 12]>::new();
        let mut dead_ends = rustc_hash::FxHashSet::default();
        let (mut at, mut choice, mut furthest) = (0, 0, 0);
        loop {
            at = text.len() - text[at..].trim_start().len();
            if at == text.len() {
                return Ok(symbols);
            }
            furthest = furthest.max(at);
            if let Some((symbol, length)) =
                self.front(&text[at..], choice, hash).filter(|_| !dead_ends.contains(&at))
            {
                symbols.push(symbol);
                trail.push((at, choice));
                (at, choice) = (at + length, 0);
                continue;
            }
            dead_ends.insert(at);
            // What lies before a space was cut for good.
            let retry = trail.pop().filter(|_| !text[..at].ends_with(char::is_whitespace));
            let Some((start, tried)) = retry else {
                let start = text[..furthest].trim_end_matches(|c: char| !c.is_whitespace()).len();
                return Err(text[start..].split(char::is_whitespace).next().unwrap_or(text));
            };
            symbols.pop();
            (at, choice) = (start, tried + 1);
        }
    }

    /// A string of grammar symbols, in which `ε` stands for nothing.
    pub fn string<'t>(&self, text: &'t str, hash: Hash) -> Result<Symbols, &'t str> {
        let mut symbols = self.cut(text, hash)?;
        symbols.retain(|symbol| *symbol != self.grammar.epsilon());
        Ok(symbols)
    }

    pub fn nonterminal(&self, word: &str) -> Option<Symbol> {
        let word = word.trim();
        let symbol = self.word(word, Hash::End).or_else(|| self.loosely(word));
        symbol.filter(|&symbol| self.grammar.is_nonterminal(symbol))
    }

    /// Whether `text` is `symbols` written without spaces, which may be so however else it could be cut.
    pub fn is_glued(&self, text: &str, symbols: &[Symbol]) -> bool {
        symbols.iter().try_fold(text, |rest, &symbol| rest.strip_prefix(self.grammar.name(symbol)))
            == Some("")
    }
}
