//! Draws different grammars from a fixed number of walks, in turn, so that the result depends on
//! neither the number of threads nor the number asked for.

use std::collections::VecDeque;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::canonical::{fingerprint, mix};
use super::walk::Walk;
use super::{Bounds, Demand, Names, Property, Target};
use crate::analysis::{Analysis, Method};
use crate::error::{Error, Result};
use crate::grammar::Grammar;

const WALKS: usize = 8;
/// Turns in a round.
const ROUND: usize = 64 * WALKS;
/// The search stops when this much has failed in a row. A repeated grammar counts 1.
const MOST_FAILURES: usize = 400;
const WALK_FAILURE: usize = MOST_FAILURES / WALKS;

#[derive(Debug, Clone)]
pub(crate) struct Request {
    pub target: Target,
    pub bounds: Bounds,
    pub demands: Vec<Demand>,
    pub names: Names,
    /// The method whose conflicts the bounds count.
    pub(super) counted: Method,
}

impl Request {
    /// Fails if theory rules the target out.
    pub fn new(target: Target, bounds: Bounds, names: Names) -> Result<Self> {
        target.check_possible()?;
        // Whoever asks for LL(2) wants the second token to matter.
        let strict = target.clone().and(Target::Is((Property::Class(Method::Ll1), false)));
        let wants_ll2 = matches!(target, Target::Is(_) | Target::All(_))
            && target.literals().contains(&(Property::Ll2, true))
            && !target.literals().contains(&(Property::Class(Method::Ll1), true));
        let target = if wants_ll2 && strict.check_possible().is_ok() { strict } else { target };
        Ok(Self { counted: target.failing_method(), target, bounds, demands: Vec::new(), names })
    }

    pub fn demanding(mut self, demands: &[Demand]) -> Self {
        for demand in demands {
            self.demands.extend((!self.demands.contains(demand)).then_some(*demand));
        }
        self
    }

    /// Grammars alone, with no questions set on them.
    pub fn grammars(&self, count: usize, seed: u64) -> Result<Vec<Grammar>> {
        Ok(Search::new(self, &(), seed).take(count)?.into_iter().map(|(grammar, ())| grammar).collect())
    }
}

/// What a sheet adds to a request: the questions that it sets on each grammar.
pub(crate) trait Examiner: Sync {
    type Paper: Send + Sync;

    /// How far the grammar is from carrying the questions, in the walk's energy. Any value above
    /// `ceiling` is as good as another.
    fn unfitness(&self, analysis: &Analysis, ceiling: usize) -> usize;

    /// Completes the questions for a grammar that is fit, or turns it down.
    fn set_paper(&self, analysis: &Analysis, rng: &mut ChaCha8Rng) -> Option<Self::Paper>;
}

impl Examiner for () {
    type Paper = ();

    fn unfitness(&self, _: &Analysis, _: usize) -> usize {
        0
    }

    fn set_paper(&self, _: &Analysis, _: &mut ChaCha8Rng) -> Option<()> {
        Some(())
    }
}

/// One of many independent random streams under a seed, named by `path`.
pub(crate) fn stream(seed: u64, path: &[u64]) -> ChaCha8Rng {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    let mut rng = ChaCha8Rng::from_seed(key);
    rng.set_stream(path.iter().fold(0, |stream: u64, step| mix(stream.wrapping_add(*step).wrapping_add(1))));
    rng
}

type Found<P> = Option<(u64, Grammar, P)>;

pub(crate) struct Search<'a, E: Examiner> {
    request: &'a Request,
    examiner: &'a E,
    seed: u64,
    walks: Vec<(Walk, VecDeque<Found<E::Paper>>)>,
    /// How many results were taken from the walks.
    turn: usize,
    /// `seen` as it was when this round began, which walks can consult without depending on each other.
    known: FxHashSet<u64>,
    /// Fingerprints of the grammars returned so far, and of any others to avoid.
    pub seen: FxHashSet<u64>,
    /// Called for each grammar found.
    pub on_progress: &'a (dyn Fn() + Sync),
}

impl<'a, E: Examiner> Search<'a, E> {
    pub fn new(request: &'a Request, examiner: &'a E, seed: u64) -> Self {
        let walks =
            (0..WALKS as u64).map(|walk| (Walk::new(stream(seed, &[walk])), VecDeque::new())).collect();
        Self {
            request,
            examiner,
            seed,
            walks,
            turn: 0,
            known: FxHashSet::default(),
            seen: FxHashSet::default(),
            on_progress: &|| {},
        }
    }

    /// Exactly `count` grammars, or an error that names a bound to loosen.
    pub fn take(&mut self, count: usize) -> Result<Vec<(Grammar, E::Paper)>> {
        let found = self.take_up_to(count);
        if found.len() == count { Ok(found) } else { Err(self.too_few(found.len(), count)) }
    }

    pub fn take_up_to(&mut self, count: usize) -> Vec<(Grammar, E::Paper)> {
        let (mut found, mut failures) = (Vec::new(), 0);
        while found.len() < count && failures < MOST_FAILURES {
            if self.walks[self.turn % WALKS].1.is_empty() {
                if self.turn.is_multiple_of(ROUND) {
                    self.known.clone_from(&self.seen);
                }
                // Work ahead only as far as past success warrants.
                let ahead = (count - found.len()).max(2).min(WALKS * (1 + found.len() / 16));
                self.fill(ahead.min(ROUND - self.turn % ROUND));
            }
            match self.walks[self.turn % WALKS].1.pop_front().flatten() {
                Some((fingerprint, grammar, paper)) if self.seen.insert(fingerprint) => {
                    found.push((grammar, paper));
                    (self.on_progress)();
                    failures = 0;
                }
                Some(_) => failures += 1,
                None => failures += WALK_FAILURE,
            }
            self.turn += 1;
        }
        found
    }

    /// Runs the walks, in parallel, until the next `turns` turns have their results.
    fn fill(&mut self, turns: usize) {
        let (request, examiner, known, turn) = (self.request, self.examiner, &self.known, self.turn % WALKS);
        self.walks.par_iter_mut().with_max_len(1).enumerate().for_each(|(index, (walk, results))| {
            let wanted = turns.saturating_sub((index + WALKS - turn) % WALKS).div_ceil(WALKS);
            while results.len() < wanted {
                results.push_back(walk.advance(request, examiner, known).map(|(analysis, paper)| {
                    (fingerprint(analysis.grammar()), analysis.grammar().clone(), paper)
                }));
            }
        });
    }

    /// Finds the bound to blame by loosening each in turn.
    fn too_few(&self, found: usize, count: usize) -> Error {
        let spans = self.request.bounds.spans();
        let helps = |loosened: &[usize]| {
            let mut wider = spans;
            loosened.iter().for_each(|&at| {
                wider[at] = super::Span::new(0, (spans[at].most * 2 + 4).min(Bounds::WIDEST[at].most))
            });
            let request = Request { bounds: Bounds::from_spans(wider), ..self.request.clone() };
            (0..2).into_par_iter().any(|walk| {
                Walk::new(stream(self.seed, &[walk])).advance(&request, self.examiner, &self.seen).is_some()
            })
        };
        let choices: [&[usize]; 7] = [&[2], &[0], &[1], &[3], &[4], &[2, 3], &[0, 1, 2, 3, 4]];
        let remedy = match choices.into_iter().find(|loosened| helps(loosened)) {
            Some(loosened) => format!(
                "loosen the bound on {}",
                loosened
                    .iter()
                    .map(|&at| format!("{} (now {})", Bounds::NAMES[at], spans[at]))
                    .collect::<Vec<_>>()
                    .join(" and ")
            ),
            None => {
                "loosen the target: wider bounds on productions, symbols and states did not help".to_owned()
            }
        };
        Error::new(format!("the search found {found} of the {count} different grammars asked for"), remedy)
    }
}
