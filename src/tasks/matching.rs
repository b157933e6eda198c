//! Pairs a student's states with the key's, whatever their numbers and in spite of mistakes.
//!
//! The likeliest pair is fixed first, and votes for the pairs that its transitions lead to and come
//! from. Then pairs are exchanged for as long as more entries agree.

use smallvec::SmallVec;

use crate::grammar::Symbol;

#[derive(Debug, Clone, Default)]
pub(super) struct Shape {
    /// Hashes of what the state holds, apart from state numbers; sorted.
    pub features: SmallVec<[u64; 8]>,
    pub links: SmallVec<[(Symbol, usize); 4]>,
}

/// Merits of a pair: for equal features at most, and for each transition that agrees.
const ALIKE: i32 = 1_000;
const VOTE: i32 = 400;
/// Taken from a state that equals several, so that it waits for a vote.
const TWIN: i32 = 350;
const MOST_CLIMBING: usize = 3_000_000;

fn common(a: &[u64], b: &[u64]) -> i32 {
    let (mut i, mut j, mut count) = (0, 0, 0);
    while i < a.len() && j < b.len() {
        count += i32::from(a[i] == b[j]);
        (i, j) = (i + usize::from(a[i] <= b[j]), j + usize::from(b[j] <= a[i]));
    }
    count
}

fn target(shape: &Shape, symbol: Symbol) -> Option<usize> {
    shape.links.iter().find(|(own, _)| *own == symbol).map(|(_, target)| *target)
}

/// For each written state, the key's state that it stands for. `start` is the one that looks like the first.
pub(super) fn match_states(written: &[Shape], key: &[Shape], start: usize) -> Vec<Option<usize>> {
    if let Some(pairs) = walk(written, key, start) {
        return pairs;
    }
    let shared: Vec<i32> = written
        .iter()
        .flat_map(|own| key.iter().map(|other| common(&own.features, &other.features)))
        .collect();
    let from = |start: usize| {
        let mut pairs = greedy(written, key, start, &shared);
        (climb(written, key, &shared, &mut pairs), pairs)
    };
    // No transition leads to the start state, so what is called 0 may be another one.
    let is_entered =
        |state: usize| written.iter().flat_map(|shape| &shape.links).any(|(_, target)| *target == state);
    let others = (0..written.len()).filter(|&state| {
        state != start && is_entered(start) && !written[state].links.is_empty() && !is_entered(state)
    });
    others
        .take(2)
        .chain([start])
        .map(from)
        .max_by_key(|(agreement, _)| *agreement)
        .map(|(_, pairs)| pairs)
        .unwrap_or_default()
}

/// The usual case: following the transitions pairs every state, and most pairs are equal.
fn walk(written: &[Shape], key: &[Shape], start: usize) -> Option<Vec<Option<usize>>> {
    if written.len() != key.len() {
        return None;
    }
    let (mut pairs, mut taken) = (vec![None; written.len()], vec![false; key.len()]);
    let (mut pending, mut unequal) = (vec![(start, 0)], 0);
    while let Some((own, other)) = pending.pop() {
        if pairs[own] == Some(other) {
            continue;
        }
        if pairs[own].replace(other).is_some() || std::mem::replace(&mut taken[other], true) {
            return None;
        }
        unequal += usize::from(written[own].features != key[other].features);
        pending.extend(
            written[own]
                .links
                .iter()
                .filter_map(|&(symbol, next)| Some((next, target(&key[other], symbol)?))),
        );
    }
    (unequal < 2 && !pairs.contains(&None)).then_some(pairs)
}

fn greedy(written: &[Shape], key: &[Shape], start: usize, shared: &[i32]) -> Vec<Option<usize>> {
    let width = key.len();
    let likeness = |(at, shared): (usize, &i32)| {
        ALIKE * shared
            / ((written[at / width].features.len() + key[at % width].features.len()) as i32 - shared).max(1)
    };
    let mut merits: Vec<i32> = shared.iter().enumerate().map(likeness).collect();
    let twins: Vec<usize> = (0..merits.len()).filter(|&at| merits[at] == ALIKE).collect();
    let (mut in_row, mut in_column) = (vec![0; written.len()], vec![0; width]);
    twins.iter().for_each(|at| {
        (in_row[at / width], in_column[at % width]) = (in_row[at / width] + 1, in_column[at % width] + 1)
    });
    twins
        .iter()
        .filter(|&&at| in_row[at / width] + in_column[at % width] > 2)
        .for_each(|&at| merits[at] -= TWIN);
    merits[start * width] += VOTE;
    let sources = |shapes: &[Shape]| {
        let mut sources = vec![SmallVec::<[(Symbol, usize); 4]>::new(); shapes.len()];
        shapes.iter().enumerate().for_each(|(from, shape)| {
            shape.links.iter().for_each(|&(symbol, to)| sources[to].push((symbol, from)))
        });
        sources
    };
    let (own_sources, key_sources) = (sources(written), sources(key));
    let mut pairs = vec![None; written.len()];
    while let Some((at, _)) =
        merits.iter().enumerate().rev().filter(|(_, merit)| **merit > 0).max_by_key(|(_, merit)| **merit)
    {
        let (own, other) = (at / width, at % width);
        pairs[own] = Some(other);
        merits[own * width..][..width].fill(i32::MIN);
        merits[other..].iter_mut().step_by(width).for_each(|merit| *merit = i32::MIN);
        for &(symbol, next) in &written[own].links {
            target(&key[other], symbol).into_iter().for_each(|target| merits[next * width + target] += VOTE);
        }
        // A state that many lead to says little about any one of them.
        for &(symbol, source) in &own_sources[own] {
            let fitting = key_sources[other].iter().filter(|(own, _)| *own == symbol);
            fitting.for_each(|(_, from)| {
                merits[source * width + from] += VOTE / 2 / key_sources[other].len() as i32
            });
        }
    }
    pairs
}

/// Gives how many entries agree in the end.
fn climb(written: &[Shape], key: &[Shape], shared: &[i32], pairs: &mut [Option<usize>]) -> i32 {
    let agreement = |pairs: &[Option<usize>], own: usize| {
        let Some(other) = pairs[own] else { return 0 };
        let agrees = |&&(symbol, next): &&(Symbol, usize)| {
            pairs[next].is_some() && pairs[next] == target(&key[other], symbol)
        };
        shared[own * key.len() + other] + written[own].links.iter().filter(agrees).count() as i32
    };
    let total = |pairs: &[Option<usize>]| (0..written.len()).map(|own| agreement(pairs, own)).sum::<i32>();
    let (mut best, mut work, mut improved) = (total(pairs), 0, true);
    while std::mem::take(&mut improved) {
        for own in 0..written.len() {
            let is_perfect =
                agreement(pairs, own) as usize == written[own].features.len() + written[own].links.len();
            let suspects = std::iter::once(own)
                .chain(written[own].links.iter().map(|(_, next)| *next))
                .filter(|_| !is_perfect);
            for (suspect, other) in
                suspects.flat_map(|suspect| (0..key.len()).map(move |other| (suspect, other)))
            {
                let before = pairs[suspect];
                if before == Some(other)
                    || shared[suspect * key.len() + other] * 2 < written[suspect].features.len() as i32
                {
                    continue;
                }
                let holder = pairs.iter().position(|pair| *pair == Some(other));
                let exchange = |pairs: &mut [Option<usize>], mine, theirs| {
                    pairs[suspect] = mine;
                    holder.into_iter().for_each(|holder| pairs[holder] = theirs);
                };
                exchange(pairs, Some(other), before);
                match total(pairs) {
                    now if now > best => (best, improved) = (now, true),
                    _ => exchange(pairs, before, Some(other)),
                }
                work += written.len();
                if work > MOST_CLIMBING {
                    return best;
                }
            }
        }
    }
    best
}

/// For each state, a shortest string of symbols that leads to it. It names a state that the student
/// left out, and is the same whatever the numbering.
pub(super) fn access_paths(shapes: &[Shape]) -> Vec<Vec<Symbol>> {
    let mut paths: Vec<Option<Vec<Symbol>>> = vec![None; shapes.len()];
    let mut pending = std::collections::VecDeque::from([(0, Vec::new())]);
    while let Some((state, path)) = pending.pop_front() {
        if paths[state].is_none() {
            let mut links = shapes[state].links.clone();
            links.sort_unstable();
            pending.extend(links.into_iter().map(|(symbol, next)| (next, [&path[..], &[symbol]].concat())));
            paths[state] = Some(path);
        }
    }
    paths.into_iter().map(Option::unwrap_or_default).collect()
}
