//! The language itself, for any grammar: membership, trees, sentences, ambiguity and equivalence.

mod compare;
mod earley;
mod sample;
mod sentences;
mod tree;

pub(crate) use compare::{Comparison, compare};
pub(crate) use earley::Chart;
pub(crate) use sample::{Sampler, below, shortest_yields};
pub(crate) use sentences::{Ambiguity, Effort, Sentences, find_ambiguity};
pub(crate) use tree::{Side, Tree};
