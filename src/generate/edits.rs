//! The small random changes by which the walk moves.

use rand::rngs::ChaCha8Rng;

use super::sketch::{START, Sketch, Word};
use crate::analysis::language::below;

const LONGEST_BODY: usize = 5;

impl Sketch {
    /// A neighbour, if the edit left a sound grammar that is not the same.
    pub(super) fn edited(&self, rng: &mut ChaCha8Rng) -> Option<Self> {
        let mut draft = self.clone();
        draft.edit(rng);
        // Some regions of a class are two edits apart.
        if below(rng, 4) == 0 {
            draft.edit(rng);
        }
        let fits = draft.rules.iter().all(|(_, body)| body.len() <= LONGEST_BODY);
        fits.then(|| draft.tidied())?.filter(|tidy| tidy != self && tidy.is_sound())
    }

    fn any_symbol(&self, rng: &mut ChaCha8Rng) -> u8 {
        // One more terminal than there are, so that new ones come in.
        if below(rng, 5) < 3 { below(rng, usize::from(self.terminals) + 1) as u8 } else { self.any_head(rng) }
    }

    fn any_head(&self, rng: &mut ChaCha8Rng) -> u8 {
        START + below(rng, usize::from(self.nonterminals)) as u8
    }

    fn any_body(&self, rng: &mut ChaCha8Rng) -> Word {
        (0..[0, 1, 1, 2, 2, 2, 3, 3][below(rng, 8)]).map(|_| self.any_symbol(rng)).collect()
    }

    fn edit(&mut self, rng: &mut ChaCha8Rng) {
        let chosen = below(rng, self.rules.len());
        let (old, count) = (self.rules[chosen].1.clone(), self.rules.len());
        let mut body = old.clone();
        let (gap, place) = (below(rng, body.len() + 1), below(rng, body.len()));
        match below(rng, 20) {
            0..=3 if !body.is_empty() => body[place] = self.any_symbol(rng),
            4..=6 if !body.is_empty() => _ = body.remove(place),
            7 if body.len() > 1 => body.swap(place, (place + 1) % old.len()),
            0..=9 => body.insert(gap, self.any_symbol(rng)),
            10 => body = self.any_body(rng),
            11 | 12 => return self.rules.push((self.any_head(rng), self.any_body(rng))),
            13 => return self.rules.push((self.any_head(rng), body)),
            14 | 15 if self.rules.len() > 1 => return drop(self.rules.remove(chosen)),
            16 => return self.rules[chosen].0 = self.any_head(rng),
            17 => {
                let other = below(rng, self.rules.len());
                return self.rules.swap(chosen, other);
            }
            _ => {
                // A part of the body becomes a nonterminal of its own, with a second alternative.
                let fresh = START + self.nonterminals;
                self.nonterminals += 1;
                let part: Word = body.drain(gap.min(place)..gap.max(place)).collect();
                body.insert(gap.min(place), fresh);
                self.rules.extend([(fresh, part), (fresh, self.any_body(rng))]);
            }
        }
        // A reduce/reduce conflict lives on equal bodies, which survive only if they change together.
        let together = below(rng, 2) == 0;
        for (at, (_, own)) in self.rules.iter_mut().enumerate().take(count) {
            if at == chosen || (together && *own == old) {
                own.clone_from(&body);
            }
        }
    }
}
