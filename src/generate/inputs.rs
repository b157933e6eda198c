//! Inputs for traces and derivations: sentences that use many productions, and near misses.

use rand::rngs::ChaCha8Rng;

use crate::analysis::language::{Chart, Sampler, Tree, below};
use crate::grammar::{Grammar, Symbol};

/// A random tree whose sentence is not empty, and how many different productions it uses.
/// `steps` is about the longest trace that is wanted, if that matters.
pub(crate) fn sentence(
    grammar: &Grammar,
    steps: Option<usize>,
    rng: &mut ChaCha8Rng,
) -> Option<(Tree, usize)> {
    let spare = below(rng, steps.map_or(8, |steps| steps / 2 + 2).min(200));
    let tree = Sampler::new(grammar).tree(rng, spare).filter(|tree| !tree.leaves().is_empty())?;
    let mut used: Vec<_> = tree.productions().collect();
    used.sort_unstable();
    used.dedup();
    Some((tree, used.len()))
}

/// `tokens` with one of them dropped, added or changed, if that is no sentence. The change falls
/// after the first token, so that the parser has work to do before it fails.
pub(crate) fn near_miss(grammar: &Grammar, tokens: &[Symbol], rng: &mut ChaCha8Rng) -> Option<Vec<Symbol>> {
    let mut tokens = tokens.to_vec();
    let at = tokens.len() - below(rng, tokens.len());
    let other = grammar
        .terminals()
        .nth(below(rng, grammar.terminals().len()))
        .filter(|&other| Some(other) != grammar.error_token())?;
    match below(rng, 3) {
        0 if at < tokens.len() => _ = tokens.remove(at),
        1 if at < tokens.len() => tokens[at] = other,
        _ => tokens.insert(at, other),
    }
    (!Chart::new(grammar, &tokens).ok()?.accepts()).then_some(tokens)
}
