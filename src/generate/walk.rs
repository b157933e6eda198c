//! One random walk through grammars. It heads for the target, then stays on it, and drifts towards
//! grammars that are tidy and that exercise their tasks (Metropolis, with whole-number energies).

use rand::Rng;
use rand::rngs::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::quality::{clutter, has_short_sentences, is_padded};
use super::sketch::Sketch;
use super::{Examiner, Request, fingerprint};
use crate::analysis::language::below;
use crate::analysis::{Analysis, Method};

/// Where walks start. Some classes are too rare to be hit by chance, so each has a textbook member
/// here; hundreds of edits lie between a start and the first grammar returned.
const STARTS: [&str; 16] = [
    "S:aSb S:A A:cA A:d",
    "S:AB A:aA A: B:bSc B:d",
    "S:SA S:A A:a A:bSc",
    "S:AaAb S:BbBa A: B:",
    "S:AaAb S:BbBa A:c A: B:d B:",
    "S:AaB S:B A:bB A:c B:A",
    "S:Aa S:bAc S:dc S:bda A:d",
    "S:aAd S:bBd S:aBe S:bAe A:c B:c",
    "S:Aa S:bAc S:Bc S:bBa A:d B:d",
    "S:aA S:Bb S:Cc A:Bc A:Cb B:D C:D D:",
    "S:SaS S:bSc S:A A:d A:dA",
    "S:aSA S:b A:cS A:",
    "S:Aa S:b A:Sc A:d",
    "S:ASa S:b A:c A:",
    "S:abA S:acS A:dA A:a",
    "S:Aab S:Bac A:d A:bA B:d",
];

/// Energies. A step that adds `HALVING` is taken half of the time.
const HALVING: usize = 4;
const OFF_TARGET: usize = 400;
const OUT_OF_BOUNDS: usize = 60;
const SHORTFALL: usize = 14;
const NOT_RECURSIVE: usize = 24;
/// Each production earns this back, or the walk would shrink every grammar to the least it can.
const PRODUCTION_BONUS: usize = 7;

/// Edits taken between two grammars of one walk, and before its first.
const STRIDE: usize = 25;
const FIRST_STRIDE: usize = 200;
/// Edits tried for one grammar before the walk gives up and starts afresh.
const PATIENCE: usize = 60_000;

#[derive(Clone)]
struct Position {
    sketch: Sketch,
    energy: usize,
    /// Whether nothing but clutter counts against it.
    is_fit: bool,
}

pub(super) struct Walk {
    rng: ChaCha8Rng,
    position: Option<Position>,
}

impl Walk {
    pub fn new(rng: ChaCha8Rng) -> Self {
        Self { rng, position: None }
    }

    /// The next grammar that is not `known`, with what the examiner made of it, or `None` after a bounded amount of work.
    pub fn advance<E: Examiner>(
        &mut self,
        request: &Request,
        examiner: &E,
        known: &FxHashSet<u64>,
    ) -> Option<(Analysis, E::Paper)> {
        let mut stride = if self.position.is_some() { STRIDE } else { FIRST_STRIDE };
        let mut here = self.position.take().or_else(|| self.start(request, examiner))?;
        let mut patience = PATIENCE;
        while patience > 0 {
            patience -= 1;
            let Some(sketch) = here.sketch.edited(&mut self.rng) else { continue };
            let slack =
                self.rng.next_u32().trailing_zeros() as usize * HALVING + below(&mut self.rng, HALVING);
            let Some((next, analysis)) = weigh(sketch, here.energy + slack, request, examiner) else {
                continue;
            };
            here = next;
            stride = stride.saturating_sub(1);
            if stride > 0
                || !here.is_fit
                || known.contains(&fingerprint(analysis.grammar()))
                || is_padded(&here.sketch, &request.target)
                || !has_short_sentences(&analysis)
            {
                continue;
            }
            let analysis = if request.names == super::Names::Letters {
                analysis
            } else {
                Analysis::new(request.names.apply(&here.sketch))
            };
            if let Some(paper) = examiner.set_paper(&analysis, &mut self.rng) {
                self.position = Some(here);
                return Some((analysis, paper));
            }
            // Setting a paper may cost as much as many steps.
            patience = patience.saturating_sub(20);
        }
        None
    }

    /// One of the starts that are nearest to the target.
    fn start(&mut self, request: &Request, examiner: &impl Examiner) -> Option<Position> {
        let weighed =
            STARTS.iter().filter_map(|text| weigh(Sketch::parse(text)?, usize::MAX, request, examiner));
        let starts: Vec<(usize, Position)> =
            weighed.map(|(position, analysis)| (request.target.distance(&analysis, 100), position)).collect();
        let nearest = starts.iter().map(|(distance, _)| *distance).min()?;
        // Now and then a start from further off finds a region that the nearest ones cannot reach.
        let reach = nearest + usize::from(nearest > 0 && below(&mut self.rng, 2) == 0);
        let near: Vec<&Position> =
            starts.iter().filter(|(distance, _)| *distance <= reach).map(|(_, position)| position).collect();
        Some(near[below(&mut self.rng, near.len())].clone())
    }
}

/// `None` as soon as the energy is known to pass `ceiling`, so the cheap terms come first.
fn weigh(
    sketch: Sketch,
    ceiling: usize,
    request: &Request,
    examiner: &impl Examiner,
) -> Option<(Position, Analysis)> {
    let bounds = &request.bounds;
    let misses = bounds.nonterminals.miss(sketch.nonterminals.into())
        + bounds.terminals.miss(sketch.terminals.into())
        + bounds.productions.miss(sketch.rules.len());
    let mut looks = clutter(&sketch) + PRODUCTION_BONUS * 40usize.saturating_sub(sketch.rules.len());
    let mut faults = misses * OUT_OF_BOUNDS;
    let room = |looks: usize, faults: usize| ceiling.checked_sub(looks + faults);
    room(looks, faults)?;

    let analysis = Analysis::new(sketch.to_grammar());
    looks += if analysis.grammar().is_recursive() { 0 } else { NOT_RECURSIVE };
    faults += request.target.distance(&analysis, room(looks, faults)? / OFF_TARGET) * OFF_TARGET;
    faults += examiner.unfitness(&analysis, room(looks, faults)?);
    for demand in &request.demands {
        faults += demand.shortfall(&analysis, room(looks, faults)? / SHORTFALL) * SHORTFALL;
    }
    room(looks, faults)?;
    faults += bounds.states.miss(analysis.automaton(Method::Lr0).ok()?.states.len()) * SHORTFALL;
    room(looks, faults)?;
    faults += bounds.conflicts.miss(analysis.verdict(request.counted).ok()?.conflicts) * SHORTFALL;
    room(looks, faults)?;
    Some((Position { sketch, energy: looks + faults, is_fit: faults == 0 }, analysis))
}
