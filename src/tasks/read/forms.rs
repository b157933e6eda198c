//! Derivations: sentential forms joined by arrows, on one line or on many.

use super::{Asides, Hash, Lexicon, Reading, Unread, check_length};
use crate::analysis::parse::Symbols;
use crate::grammar::notation::spelling::{find_arrow, strip_label};
use crate::reading::{Line, markup};

/// Takes `lm` or `_{rm}` off the text after an arrow.
fn without_subscript<'t>(lexicon: &Lexicon, text: &'t str) -> &'t str {
    let bare = text.trim_start_matches(['_', '{', '(', ' ']);
    let rest = ["lm", "rm", "LM", "RM"]
        .iter()
        .find_map(|mark| bare.strip_prefix(mark).filter(|_| lexicon.cut(mark, Hash::End).is_err()));
    rest.map_or(text, |rest| rest.trim_start_matches(['}', ')']))
}

/// A form, perhaps followed by the number of a production or a remark.
fn form(lexicon: &Lexicon, text: &str) -> Option<Symbols> {
    let text = without_subscript(lexicon, text)
        .trim_start_matches(['ₗ', 'ᵣ', 'ₘ'])
        .trim_end_matches(['✓', '∎', ' '])
        .trim();
    let text = text.split_once(" by ").filter(|_| !lexicon.has("by")).map_or(text, |(form, _)| form);
    let text = text
        .split_once(" = ")
        .filter(|(before, after)| {
            lexicon
                .string(before, Hash::Epsilon)
                .is_ok_and(|form| lexicon.string(after, Hash::Epsilon) == Ok(form))
                && !lexicon.has("=")
        })
        .map_or(text, |(form, _)| form);
    let remarked = || {
        text.rmatch_indices(['(', '['])
            .map(|(at, _)| text.split_at(at))
            .find(|(_, remark)| lexicon.numbered(remark).is_some() || lexicon.is_prose(remark))
    };
    let attempts = [Some(text), text.strip_suffix(['.', ',', ';']), remarked().map(|(form, _)| form)];
    let mut symbols =
        attempts.into_iter().flatten().find_map(|text| lexicon.string(text, Hash::Epsilon).ok())?;
    symbols.retain(|symbol| *symbol != lexicon.grammar.end());
    Some(symbols)
}

/// Cuts off a production that is cited at the end of a line, as in `⇒ E + T   (E → T)`.
fn without_citation<'t>(lexicon: &Lexicon, text: &'t str) -> &'t str {
    let starts = ["\t", "  ", " (", " [", " by ", " using "]
        .iter()
        .flat_map(|gap| text.match_indices(gap).take(40).map(|(at, _)| at));
    let cites = |at: &usize| {
        let (before, rest) = text.split_at(*at);
        let is_other_arrow =
            (rest.contains("->") || rest.contains('→')) && (before.contains("=>") || before.contains('⇒'));
        is_other_arrow && lexicon.cited(rest.trim()).is_some()
    };
    starts.filter(cites).max().map_or(text, |at| &text[..at])
}

/// Each derivation with its first line. All start from the start symbol, written or not.
pub(in crate::tasks) fn read_derivations<'a>(
    lexicon: &'a Lexicon<'a>,
    answer: &'a [Line],
) -> Reading<Vec<(&'a Line, Vec<Symbols>)>> {
    let start = Symbols::from_slice(&[lexicon.grammar.start()]);
    let mut asides = Asides::new(lexicon);
    let mut derivations: Vec<(&Line, Vec<Symbols>)> = Vec::new();
    let is_double =
        |text: &str| ["=>", "⇒", "Rightarrow", "rArr", "=&gt;"].iter().any(|arrow| text.contains(arrow));
    let has_double_arrows = answer.iter().any(|line| is_double(&line.text))
        && answer
            .iter()
            .filter(|line| !is_double(&line.text))
            .all(|line| !line.text.trim_start().starts_with(['-', '→']));
    let mut is_open = false;
    for line in answer {
        // In a table, the columns after the form may cite its production.
        let is_citation = |cell: &&String| {
            lexicon.cited(&lexicon.clean(cell)).is_some()
                || (lexicon.numbered(cell).is_some() && !lexicon.has(cell))
        };
        let is_table = line.cells.len() > 1 && line.text.trim_start().starts_with('|');
        let kept = is_table.then(|| {
            Line::row(line.number, line.cells.iter().filter(|cell| !is_citation(cell)).cloned().collect())
        });
        let cleaned = lexicon.clean_line(kept.as_ref().unwrap_or(line), " ");
        // Among derivations with `⇒`, a line with only `→` restates the grammar.
        if has_double_arrows && !is_double(&line.text) && find_arrow(&cleaned).is_some() && !is_table {
            continue;
        }
        let text = without_citation(lexicon, cleaned.split(" //").next().unwrap_or_default().trim());
        let sentence = text
            .split_once(" = ")
            .filter(|_| find_arrow(text).is_none())
            .map_or(text, |(_, sentence)| sentence);
        let undressed = [
            text,
            sentence,
            strip_label(markup::strip_bullet(text)).1,
            text.split_once(':')
                .filter(|(title, _)| find_arrow(title).is_none())
                .map_or(text, |(_, rest)| rest),
        ];
        let read = |mut rest: &str| {
            let mut parts = Vec::new();
            while let Some((at, length)) =
                find_arrow(rest).filter(|&(at, length)| !lexicon.has(&rest[at..at + length]))
            {
                parts.push(rest[..at].to_owned());
                rest = &rest[at + length..];
            }
            parts.push(rest.to_owned());
            // A wide gap inside a form is the gutter between two columns.
            if parts[1..]
                .iter()
                .rev()
                .skip(1)
                .any(|part| part.trim().contains("   ") || part.trim().contains('\t'))
            {
                return None;
            }
            parts
                .iter()
                .map(|part| if part.trim().is_empty() { Some(None) } else { form(lexicon, part).map(Some) })
                .collect::<Option<Vec<_>>>()
        };
        let Some(parts) =
            undressed.into_iter().find_map(read).filter(|parts| parts.len() > 1 || parts[0].is_some())
        else {
            if find_arrow(text).is_some() {
                return Err(Unread::at(line, "form", text));
            }
            asides.skip_prose(line, "form", text)?;
            continue;
        };
        let follows_arrow =
            std::mem::replace(&mut is_open, parts.last() == Some(&None)) || parts[0].is_none();
        let is_alone = parts.len() == 1 && !follows_arrow && parts[0].as_ref() != Some(&start);
        if is_alone && derivations.is_empty() {
            // The sentence, restated above its derivation.
            continue;
        }
        if derivations.is_empty() || (!follows_arrow && parts[0].as_ref() == Some(&start)) {
            derivations.push((line, vec![start.clone()]));
        }
        let Some((_, forms)) = derivations.last_mut() else { continue };
        let repeats = !follows_arrow && parts[0].as_ref() == forms.last();
        forms.extend(parts.into_iter().skip(usize::from(repeats)).flatten());
        // Writing ε and then leaving it out is no step.
        forms.dedup();
        check_length(forms.len(), line)?;
        let longest = forms.iter().map(|form| form.len()).max().unwrap_or(0);
        crate::limits::INPUT_TOKENS
            .check(longest)
            .map_err(|error| Unread::at(line, "limit", error.cause()))?;
    }
    derivations.retain(|(_, forms)| forms.len() > 1);
    if derivations.is_empty() { Err(Unread::Nothing) } else { Ok(derivations) }
}
