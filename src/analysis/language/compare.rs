//! Compares two languages as far as a bounded search can. Equivalence is undecidable, so
//! agreement is evidence and never proof.

use std::collections::BTreeSet;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use super::{Chart, Effort, Sampler, Sentences};
use crate::grammar::{Grammar, Symbol};

const SAMPLES: usize = 150;

#[derive(Debug, Clone)]
pub(crate) struct Difference {
    pub sentence: Vec<String>,
    /// Whether the original has it and the rewriting lacks it, or the other way round.
    pub is_lost: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Comparison {
    /// A shortest one if it is shorter than `checked_below`.
    pub difference: Option<Difference>,
    /// Every sentence with fewer tokens than this was compared.
    pub checked_below: usize,
    pub sampled: usize,
    /// Of the sentences of either grammar that were compared, the share that both have.
    pub overlap: f64,
}

pub(crate) fn compare(original: &Grammar, rewritten: &Grammar, effort: Effort) -> Comparison {
    let pair = [original, rewritten];
    // Each grammar's terminals under the other's numbers. One that the other lacks gets a number beyond its symbols.
    let translations = [(original, rewritten), (rewritten, original)].map(|(from, to)| {
        let find = |terminal| to.terminals().find(|&own| to.name(own) == from.name(terminal));
        from.terminals()
            .map(|terminal| find(terminal).unwrap_or(Symbol(to.augmented().0 + 1 + terminal.0)))
            .collect::<Vec<_>>()
    });
    let translate = |side: usize, sentence: &[Symbol]| -> Vec<Symbol> {
        sentence.iter().map(|token| translations[side][token.index()]).collect()
    };
    let mut result = Comparison { difference: None, checked_below: 0, sampled: 0, overlap: 0.0 };
    let (mut shared, mut all) = (0, 0);
    let mut note = |side: usize, sentence: &[Symbol], in_both: bool| {
        all += 1;
        shared += usize::from(in_both);
        if !in_both && result.difference.as_ref().is_none_or(|known| sentence.len() < known.sentence.len()) {
            let sentence = sentence.iter().map(|&token| pair[side].name(token).to_owned()).collect();
            result.difference = Some(Difference { sentence, is_lost: side == 0 });
        }
    };

    let [mut first, mut second] = pair.map(|grammar| Sentences::new(grammar, effort));
    while let (Some(ours), Some(theirs)) = (first.next_length(), second.next_length()) {
        let mut ours: BTreeSet<Vec<Symbol>> = ours.map(|(sentence, _)| sentence).collect();
        theirs.for_each(|(sentence, _)| note(1, &sentence, ours.remove(&translate(1, &sentence))));
        ours.iter().for_each(|sentence| note(0, sentence, false));
        result.checked_below += 1;
    }

    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let samples = SAMPLES.min(effort.work / 300);
    'sides: for side in [0, 1] {
        let mut sampler = Sampler::new(pair[side]);
        for spare in (0..samples).map(|index| 4 + index * 24 / samples) {
            let Some(sentence) = sampler.tree(&mut rng, spare).map(|tree| tree.leaves()) else { continue };
            if sentence.len() >= result.checked_below {
                let Ok(chart) = Chart::new(pair[1 - side], &translate(side, &sentence)) else {
                    continue 'sides;
                };
                note(side, &sentence, chart.accepts());
                result.sampled += 1;
            }
        }
    }
    result.overlap = shared as f64 / all.max(1) as f64;
    result
}
