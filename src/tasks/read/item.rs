//! LR items, one or many on a line, with or without brackets and lookaheads.

use super::{Cited, Hash, Lexicon, Member, read_list, unbracket};
use crate::analysis::TermSet;
use crate::analysis::lr::Item;
use crate::grammar::notation::spelling::find_arrow;
use crate::grammar::{ProductionId, Symbol};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::tasks) enum WrittenItem {
    Known(Item, TermSet),
    /// `S' → S $ •`, which only one convention has.
    AfterEnd,
    /// The dot stands in something that is no production.
    Foreign(String),
}

/// The text before the first item of a line, and the items; or the text that is no item.
pub(in crate::tasks) fn read_items<'t>(
    lexicon: &Lexicon,
    text: &'t str,
) -> Result<(&'t str, Vec<WrittenItem>), &'t str> {
    // Each item's start, head, and the start of its body.
    let mut rules: Vec<(usize, Option<Symbol>, usize)> = Vec::new();
    let mut from = 0;
    while let Some((at, length)) = find_arrow(&text[from..]) {
        let (start, head) = lexicon.head_before(&text[from..from + at]).ok_or(text)?;
        rules.push((from + start, head, from + at + length));
        from += at + length;
    }
    let mut items = Vec::new();
    for (index, &(start, head, body)) in rules.iter().enumerate() {
        let next = rules.get(index + 1).map(|(next, ..)| *next);
        let written = &text[body..next.unwrap_or(text.len())];
        let bracketed = text[..start].trim_end().ends_with('[');
        let alternatives: Vec<&str> =
            if lexicon.has("|") { vec![written] } else { written.split('|').collect() };
        for alternative in alternatives.into_iter().filter(|alternative| !alternative.trim().is_empty()) {
            let forms = || trimmings(lexicon, alternative, bracketed, next.is_some());
            let item = forms()
                .find_map(|form| read_item(lexicon, head, form, true))
                .or_else(|| forms().find_map(|form| read_item(lexicon, head, form, false)));
            items.push(item.ok_or_else(|| text[start..next.unwrap_or(text.len())].trim())?);
        }
    }
    Ok((&text[..rules.first().map_or(text.len(), |(start, ..)| *start)], items))
}

/// The text with ever more of the punctuation that may close an item or a list of them taken off.
fn trimmings<'t>(
    lexicon: &Lexicon,
    text: &'t str,
    bracketed: bool,
    has_next: bool,
) -> impl Iterator<Item = &'t str> {
    let mut text = text.trim();
    if has_next {
        text = text.strip_suffix('[').filter(|_| bracketed || !lexicon.has("[")).unwrap_or(text).trim_end();
        text = text.strip_suffix([',', ';']).unwrap_or(text).trim_end();
    }
    let closed = text.rfind(']').filter(|&end| bracketed && !text[end..].contains(char::is_alphanumeric));
    let shorter = |text: &&'t str| text.strip_suffix([',', ';', ']', '}', ')', '=', '{']).map(str::trim_end);
    std::iter::successors(Some(closed.map_or(text, |end| text[..end].trim_end())), shorter).take(8)
}

/// With `known`, only an item of the grammar will do.
fn read_item(lexicon: &Lexicon, head: Option<Symbol>, text: &str, known: bool) -> Option<WrittenItem> {
    if text.len() > 600 {
        return None;
    }
    let whole = std::iter::once((text, None));
    let commas = text
        .match_indices([',', ';', '{', '['])
        .map(|(at, sign)| (&text[..at], Some(&text[at + usize::from(sign == "," || sign == ";")..])));
    whole.chain(commas).find_map(|(core, lookaheads)| {
        let item = read_core(lexicon, head, core)
            .filter(|item| !known || !matches!(item, WrittenItem::Foreign(_)))?;
        let lookaheads =
            lookaheads.map_or(Some(TermSet::default()), |text| read_lookaheads(lexicon, text))?;
        Some(if let WrittenItem::Known(item, _) = item { WrittenItem::Known(item, lookaheads) } else { item })
    })
}

fn read_core(lexicon: &Lexicon, head: Option<Symbol>, text: &str) -> Option<WrittenItem> {
    let grammar = lexicon.grammar;
    let dots: &[char] = if text.contains(['•', '·', '∙', '⋅', '●']) {
        &['•', '·', '∙', '⋅', '●']
    } else if text.contains('.') {
        &['.']
    } else {
        &['_']
    };
    let hash = if head.is_none_or(|head| head == grammar.augmented()) { Hash::End } else { Hash::Epsilon };
    let mut foreign = None;
    for (at, dot) in text.match_indices(dots) {
        let (before, after) = (text[..at].trim(), text[at + dot.len()..].trim());
        let (Ok(passed), Ok(rest)) = (lexicon.string(before, hash), lexicon.string(after, hash)) else {
            continue;
        };
        let is_body = |id: &ProductionId| grammar.body(*id).iter().eq(passed.iter().chain(&rest));
        let own =
            head.and_then(|head| grammar.alternatives(head).iter().copied().find(is_body)).map(Cited::Known);
        match own.or_else(|| lexicon.with_body(head, &format!("{before} {after}"))) {
            Some(Cited::Known(production)) if passed.len() > grammar.body(production).len() => {
                return Some(WrittenItem::AfterEnd);
            }
            Some(Cited::Known(production)) => {
                return Some(WrittenItem::Known(
                    Item { production, dot: passed.len() as u32 },
                    TermSet::default(),
                ));
            }
            Some(_) => {
                foreign = head.map(|head| {
                    WrittenItem::Foreign(
                        format!("{} → {before} • {after}", grammar.name(head))
                            .replace("  ", " ")
                            .trim()
                            .to_owned(),
                    )
                })
            }
            None => {}
        }
    }
    // `A → ε` needs no dot to be clear.
    let empty = head.filter(|_| {
        lexicon.string(text, Hash::Epsilon).is_ok_and(|body| body.is_empty()) && !text.trim().is_empty()
    });
    let empty =
        empty.and_then(|head| grammar.alternatives(head).iter().find(|&&id| grammar.body(id).is_empty()));
    foreign.or(empty.map(|&production| WrittenItem::Known(Item { production, dot: 0 }, TermSet::default())))
}

fn read_lookaheads(lexicon: &Lexicon, text: &str) -> Option<TermSet> {
    let (list, _) = unbracket(lexicon, text).filter(|(list, rest)| rest.is_empty() && !list.is_empty())?;
    // `?` is the usual lookahead of `S' → S $`, which needs none.
    if list == "?" && !lexicon.has("?") {
        return Some(TermSet::default());
    }
    let terminal = |member| match member {
        Member::Symbol(symbol) if !lexicon.grammar.is_nonterminal(symbol) => Some(symbol),
        _ => None,
    };
    read_list(lexicon, list, "/,|", Hash::End, false).ok()?.into_iter().map(terminal).collect()
}
