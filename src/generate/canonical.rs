//! A number that is the same for grammars which differ only in names and in the order of productions.

use crate::grammar::Grammar;

/// The finaliser of SplitMix64.
pub(super) fn mix(mut value: u64) -> u64 {
    value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

/// Colour refinement: each symbol takes a colour from the productions that it stands in, again and
/// again. Different grammars may rarely share a number, which only makes the generator skip one.
pub(crate) fn fingerprint(grammar: &Grammar) -> u64 {
    let mut colours: Vec<u64> = vec![1; grammar.symbol_count()];
    grammar.nonterminals().for_each(|symbol| colours[symbol.index()] = 2);
    colours[grammar.start().index()] = 3;
    let mut total = 0u64;
    for _ in 0..6 {
        let mut next: Vec<u64> = colours.iter().map(|&colour| mix(colour)).collect();
        for (_, rule) in grammar.written() {
            let symbols = || std::iter::once(&rule.head).chain(&rule.body);
            let shape = symbols().fold(7, |shape: u64, symbol| {
                mix(shape.wrapping_mul(31).wrapping_add(colours[symbol.index()]))
            });
            for (symbol, place) in symbols().zip(1..) {
                next[symbol.index()] = next[symbol.index()].wrapping_add(mix(shape.wrapping_add(place)));
            }
            total = total.wrapping_add(shape);
        }
        colours = next;
    }
    total
}
