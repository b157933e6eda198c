//! What makes any grammar worth solving, whatever is asked about it.

use super::Target;
use super::sketch::{START, Sketch, Word};
use crate::analysis::Analysis;
use crate::analysis::language::{Effort, Sentences};

/// How untidy a grammar looks. The walk drifts towards low values; four points halve the odds.
pub(super) fn clutter(sketch: &Sketch) -> usize {
    // Empty bodies and unit rules are short, but a grammar made of them is a riddle and no exercise.
    let weight = |body: &Word| match body[..] {
        [] => 8,
        [only] if only >= START => 12,
        [_] => 6,
        _ => body.len() * 6 - 2 + body.len().saturating_sub(3) * 9,
    };
    let empty = sketch.rules.iter().filter(|(_, body)| body.is_empty()).count();
    let length =
        sketch.rules.iter().map(|(_, body)| weight(body)).sum::<usize>() + empty.saturating_sub(1) * 4;
    let stutters: usize =
        sketch.rules.iter().map(|(_, body)| body.windows(2).filter(|pair| pair[0] == pair[1]).count()).sum();
    let without_choice = sketch.heads().filter(|&head| sketch.bodies(head).count() == 1).count();
    let crowded: usize = sketch.heads().map(|head| sketch.bodies(head).count().saturating_sub(3)).sum();
    length
        + stutters * 8
        + without_choice * 8
        + crowded * 10
        + usize::from(sketch.terminals.saturating_sub(4)) * 5
}

/// Whether a nonterminal could be written out, or two be made one, and the exercise stay the same.
pub(super) fn is_padded(sketch: &Sketch, target: &Target) -> bool {
    let on_target = |simpler: Sketch| {
        simpler.tidied().is_some_and(|tidy| target.distance(&Analysis::new(tidy.to_grammar()), 0) == 0)
    };
    let uses = |head: u8| sketch.symbols().filter(|&symbol| symbol == head).count();
    let only_body = |head: u8| sketch.bodies(head).next().filter(|_| sketch.bodies(head).count() == 1);
    if only_body(START).is_some_and(|body| body.len() == 1) {
        return true;
    }
    sketch.heads().skip(1).any(|head| {
        let is_alias = uses(head) == 1 && sketch.rules.iter().any(|(_, body)| body[..] == [head]);
        let has_no_choice = only_body(head).is_some();
        let twin = sketch.heads().find(|&other| {
            other < head
                && sketch.bodies(other).count() == sketch.bodies(head).count()
                && sketch.bodies(other).all(|body| sketch.bodies(head).any(|own| own == body))
        });
        ((is_alias || has_no_choice)
            && on_target(substituted(sketch, head, &sketch.bodies(head).cloned().collect::<Vec<_>>())))
            || twin.is_some_and(|twin| on_target(substituted(sketch, head, &[Word::from_slice(&[twin])])))
    })
}

/// Each body that uses `head` once for each of `replacements`.
fn substituted(sketch: &Sketch, head: u8, replacements: &[Word]) -> Sketch {
    let rewrite = |(own, body): &(u8, Word)| -> Vec<(u8, Word)> {
        let with = |replacement: &Word| {
            body.iter()
                .flat_map(
                    |symbol| if *symbol == head { &replacement[..] } else { std::slice::from_ref(symbol) },
                )
                .copied()
                .collect()
        };
        replacements
            .iter()
            .take(if body.contains(&head) { usize::MAX } else { 1 })
            .map(|replacement| (*own, with(replacement)))
            .collect()
    };
    Sketch { rules: sketch.rules.iter().flat_map(rewrite).collect(), ..*sketch }
}

/// Whether there are two sentences of seven tokens or fewer.
pub(super) fn has_short_sentences(analysis: &Analysis) -> bool {
    let mut sentences = Sentences::new(analysis.grammar(), Effort::QUICK);
    let mut count = 0;
    while count < 2 {
        let Some(batch) = sentences.next_length() else { return false };
        count += batch.take(2).count();
    }
    true
}
