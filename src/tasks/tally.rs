//! Counting, follow-through and diagnosis, which are one mechanism: compare the answer with the
//! solution under another premise, and see which faults vanish.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::mark::{Assessment, Finding};
use crate::analysis::misconception::Cause;
use crate::document::{Block, Cell, Flag};

/// An entry that is wrong, missing or surplus.
#[derive(Debug, Clone)]
pub(super) struct Fault<D> {
    /// Names the entry in the student's own terms, so that it is the same under every premise.
    place: u64,
    /// How many entries it costs.
    pub weight: usize,
    pub carried: bool,
    /// Whether an earlier answer accounts for it, where its cause was already named.
    inherited: bool,
    /// Whether it is too particular to be a chance slip, and so evidence even on its own.
    pub telling: bool,
    pub cause: Option<Cause>,
    pub detail: D,
}

pub(super) fn fingerprint(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

impl<D> Fault<D> {
    pub fn flag(&self) -> Flag {
        if self.carried { Flag::Carried } else { Flag::Wrong }
    }

    /// Flags a cell and adds what belongs there. A costly fault outranks a carried one.
    pub fn annotate(&self, cell: &mut Cell, note: impl AsRef<str>) {
        cell.flag = if cell.flag == Flag::Wrong { Flag::Wrong } else { self.flag() };
        let joined = |before: &str| format!("{before}; {}", note.as_ref());
        cell.note = Some(cell.note.as_deref().map_or_else(|| note.as_ref().to_owned(), joined).into());
    }
}

/// An answer held against one solution.
#[derive(Debug, Clone)]
pub(super) struct Tally<D> {
    /// Entries that are expected or written.
    pub entries: usize,
    pub faults: Vec<Fault<D>>,
}

impl<D> Default for Tally<D> {
    fn default() -> Self {
        Self { entries: 0, faults: Vec::new() }
    }
}

impl<D> Tally<D> {
    /// Counts one entry that is at fault.
    pub fn fault(&mut self, place: impl Hash, detail: D) -> &mut Fault<D> {
        self.heavy_fault(place, 1, detail)
    }

    /// Counts `weight` entries that are at fault together.
    pub fn heavy_fault(&mut self, place: impl Hash, weight: usize, detail: D) -> &mut Fault<D> {
        self.entries += weight;
        self.faults.push_mut(Fault {
            place: fingerprint(place),
            weight,
            carried: false,
            inherited: false,
            telling: false,
            cause: None,
            detail,
        })
    }

    fn share_without(&self, counts: impl Fn(&&Fault<D>) -> bool) -> f64 {
        1.0 - self.faults.iter().filter(counts).map(|fault| fault.weight).sum::<usize>() as f64
            / self.entries.max(1) as f64
    }

    pub fn score(&self) -> f64 {
        self.share_without(|fault| !fault.carried)
    }

    /// Whether at least half of the entries agree with the key. Only such an answer is followed through.
    pub fn is_mostly_right(&self) -> bool {
        self.share_without(|_| true) >= 0.5
    }

    /// Whether later answers should be held against this one too.
    pub fn is_premise(&self) -> bool {
        !self.faults.is_empty() && self.is_mostly_right()
    }

    pub fn is_clean(&self) -> bool {
        self.faults.is_empty()
    }

    fn places(&self) -> Vec<u64> {
        let mut places: Vec<u64> = self.faults.iter().map(|fault| fault.place).collect();
        places.sort_unstable();
        places
    }

    /// Frees the faults that are none against what follows from the student's earlier answers.
    pub fn carry(&mut self, own: &Self) {
        let remaining = own.places();
        for fault in self.faults.iter_mut().filter(|fault| remaining.binary_search(&fault.place).is_err()) {
            (fault.carried, fault.inherited) = (true, true);
        }
    }

    /// How many faults a diagnosis could still explain.
    pub fn unexplained(&self) -> usize {
        self.faults.iter().filter(|fault| !fault.inherited && fault.cause.is_none()).count()
    }

    /// Names a cause when its solution explains at least half of the faults, and predicts at most one
    /// fault that the student did not make for every three that it explains. `theories` are the
    /// answer's tallies under each misconception, the likelier first.
    pub fn diagnose(&mut self, theories: impl IntoIterator<Item = (Cause, Self)>) {
        if self.unexplained() == 0 {
            return;
        }
        let own = self.places();
        let mut candidates: Vec<(Cause, Vec<u64>, usize)> = Vec::new();
        for (cause, theory) in theories {
            let unfulfilled =
                theory.faults.iter().filter(|fault| own.binary_search(&fault.place).is_err()).count();
            candidates.push((cause, theory.places(), unfulfilled));
            if theory.is_clean() {
                break;
            }
        }
        let is_alone = self.unexplained() == 1;
        loop {
            let explains = |remaining: &[u64], fault: &Fault<D>| {
                !fault.inherited && fault.cause.is_none() && remaining.binary_search(&fault.place).is_err()
            };
            let weighed = candidates.iter().filter_map(|(cause, remaining, unfulfilled)| {
                let mut explained = self.faults.iter().filter(|fault| explains(remaining, fault));
                let count = explained.clone().count();
                let enough = count >= 2 || (is_alone && explained.any(|fault| fault.telling));
                (enough && count * 2 >= self.unexplained() && unfulfilled * 3 <= count)
                    .then(|| (count - unfulfilled, *cause, remaining))
            });
            let Some((_, cause, remaining)) = weighed.rev().max_by_key(|(merit, ..)| *merit) else { return };
            self.faults
                .iter_mut()
                .filter(|fault| explains(remaining, fault))
                .for_each(|fault| fault.cause = Some(cause));
        }
    }

    /// Puts each fault into words.
    pub fn assess(&self, shown: Vec<Block>, word: impl Fn(&D) -> Finding) -> Assessment {
        let finding =
            |fault: &Fault<D>| Finding { cause: fault.cause, carried: fault.carried, ..word(&fault.detail) };
        Assessment::scored(self.score(), self.faults.iter().map(finding).collect(), shown)
    }
}

/// Reads an answer in each of several ways, and keeps the first that leaves the fewest faults.
/// For conventions only: those are the student's to choose.
pub(super) fn best_reading<R, D>(readings: impl IntoIterator<Item = (R, Tally<D>)>) -> Option<(R, Tally<D>)> {
    let mut best: Option<(R, Tally<D>)> = None;
    for (reading, tally) in readings {
        if tally.is_clean() {
            return Some((reading, tally));
        }
        let merit = |tally: &Tally<D>| tally.share_without(|_| true);
        if best.as_ref().is_none_or(|(_, known)| merit(&tally) > merit(known)) {
            best = Some((reading, tally));
        }
    }
    best
}
