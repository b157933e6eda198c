//! Parse trees as bracketed text: `[E [T id] + …]`, `(E (T id) …)` or `E(T(id) + …)`.

use rand::rngs::ChaCha8Rng;

use super::mark::Finding;
use super::read::{Asides, Hash, Reading, Unread};
use super::tally::Tally;
use super::{Assessment, Earlier, Given, Question, Task, Wish};
use crate::analysis::language::Tree;
use crate::document::{Block, say};
use crate::error::Result;
use crate::grammar::{ProductionId, Symbol};
use crate::limits;
use crate::reading::Line;

pub(super) struct ParseTree;

#[derive(Clone, Copy, PartialEq)]
enum Piece {
    Open,
    Close,
    Symbol(Symbol),
}

fn bracketed(question: &Question, tree: &Tree) -> String {
    if tree.production.is_none() {
        return question.listed(tree.symbol, "[]").into_owned();
    }
    let children: Vec<String> = tree.children.iter().map(|child| bracketed(question, child)).collect();
    format!(
        "[{} {}]",
        question.name(tree.symbol),
        if children.is_empty() { question.spell(&[]) } else { children.join(" ") }
    )
}

/// `brackets` make the structure unless they are quoted.
fn pieces(question: &Question, text: &str, brackets: [char; 2]) -> Option<Vec<Piece>> {
    let lexicon = question.lexicon();
    let (mut pieces, mut rest) = (Vec::new(), text.trim());
    while let Some(first) = rest.chars().next() {
        let is_gap = |c: char| c.is_whitespace() || brackets.contains(&c) || (c == ',' && !lexicon.has(","));
        let quoted = matches!(first, '\'' | '"').then(|| rest[1..].find(first).map(|end| end + 2)).flatten();
        let length = quoted.unwrap_or_else(|| {
            if is_gap(first) { first.len_utf8() } else { rest.find(is_gap).unwrap_or(rest.len()) }
        });
        let word = &rest[..length];
        match first {
            _ if first == brackets[0] => pieces.push(Piece::Open),
            _ if first == brackets[1] => pieces.push(Piece::Close),
            _ if is_gap(first) => {}
            // qtree writes a dot before each label.
            _ => pieces.extend(
                lexicon
                    .cut(word, Hash::Epsilon)
                    .or_else(|_| lexicon.cut(word.trim_start_matches('.'), Hash::Epsilon))
                    .ok()?
                    .into_iter()
                    .map(Piece::Symbol),
            ),
        }
        rest = &rest[length..];
    }
    Some(pieces)
}

/// An inner node's production is a placeholder: whether there is one is for the marking to say.
fn build(question: &Question, pieces: &[Piece]) -> Option<Tree> {
    let grammar = question.grammar;
    let label_is_inside = pieces.first() == Some(&Piece::Open);
    let terminal = |name: &str| grammar.symbol(name).map(Tree::leaf);
    // Each open node, and whether its bracket is really a terminal.
    let mut open = vec![(Tree::leaf(grammar.augmented()), false)];
    let mut pieces = pieces.iter().copied().peekable();
    while let Some(piece) = pieces.next() {
        let label = match (piece, pieces.peek().copied()) {
            (Piece::Open, Some(Piece::Symbol(label))) if label_is_inside => Some(label),
            (Piece::Symbol(label), Some(Piece::Open))
                if !label_is_inside && grammar.is_nonterminal(label) =>
            {
                Some(label)
            }
            _ => None,
        };
        match (label, piece) {
            (Some(symbol), _) => {
                pieces.next();
                open.push((
                    Tree { symbol, production: Some(ProductionId::AUGMENTED), children: Vec::new() },
                    false,
                ));
            }
            (None, Piece::Symbol(symbol)) => {
                open.last_mut()?.0.children.extend((symbol != grammar.epsilon()).then(|| Tree::leaf(symbol)))
            }
            (None, Piece::Open) => open.push((Tree::leaf(grammar.end()), true)),
            (None, Piece::Close) => {
                let (node, is_literal) = open.pop()?;
                let siblings = &mut open.last_mut()?.0.children;
                match (is_literal, grammar.is_nonterminal(node.symbol)) {
                    (true, _) => {
                        let [left, right] = [["(", ")"], ["[", "]"]]
                            .into_iter()
                            .find(|[left, _]| terminal(left).is_some())?;
                        siblings.extend(
                            [terminal(left)?].into_iter().chain(node.children).chain([terminal(right)?]),
                        );
                    }
                    (_, true) => siblings.push(node),
                    _ if !node.children.is_empty() => return None,
                    _ => siblings.extend((node.symbol != grammar.epsilon()).then(|| Tree::leaf(node.symbol))),
                }
            }
        }
        limits::NESTING.check(open.len()).ok()?;
    }
    let [(root, _)] = <[_; 1]>::try_from(open).ok()?;
    <[Tree; 1]>::try_from(root.children).ok().map(|[tree]| tree).filter(|tree| tree.production.is_some())
}

fn read(question: &Question, answer: &[Line]) -> Reading<Tree> {
    let lexicon = question.lexicon();
    let mut asides = Asides::new(lexicon);
    let (mut text, mut first) = (String::new(), None);
    for line in answer {
        let cleaned = lexicon.clean_line(line, " ");
        if !lexicon.is_prose(&cleaned) || asides.skip_prose(line, "tree", "").is_err() {
            text.extend([" ", cleaned.trim_start_matches("\\Tree")]);
            first.get_or_insert(line);
        }
    }
    let first = first.ok_or(Unread::Nothing)?;
    let brackets =
        text.chars().find_map(|c| [['[', ']'], ['(', ')'], ['{', '}']].into_iter().find(|pair| pair[0] == c));
    let pieces = brackets
        .and_then(|brackets| pieces(question, &text, brackets))
        .filter(|pieces| pieces.len() <= limits::TREE_NODES.most * 3);
    pieces.and_then(|pieces| build(question, &pieces)).ok_or_else(|| Unread::at(first, "tree", ""))
}

impl Task for ParseTree {
    fn solve(&self, question: &Question) -> Result<Vec<Block>> {
        Ok(vec![Block::lines([bracketed(question, &question.trees(&question.input_tokens()?)?[0])])])
    }

    fn explain(&self, question: &Question) -> Result<Vec<Block>> {
        Ok(vec![Block::Trees(vec![question.tree(&question.trees(&question.input_tokens()?)?[0])])])
    }

    fn work(&self, question: &Question) -> Result<usize> {
        Ok(question.trees(&question.input_tokens()?)?[0].productions().count())
    }

    fn propose(&self, question: &Question, wish: &Wish, rng: &mut ChaCha8Rng) -> Option<(Given, usize)> {
        question.propose_sentence(wish, rng)
    }

    /// Each inner node is an entry. Leaves that are not the sentence cost as many entries as they differ.
    fn mark(&self, question: &Question, answer: &[Line], _: &mut Earlier) -> Reading<Assessment> {
        let (grammar, language, sentence) = (question.grammar, question.language, question.input_tokens()?);
        let (needed, tree) = (self.work(question)?, read(question, answer)?);
        let mut tally = Tally::default();
        for node in tree.postorder().into_iter().filter(|node| node.production.is_some()) {
            let body: Vec<Symbol> = node.children.iter().map(|child| child.symbol).collect();
            if grammar.alternatives(node.symbol).iter().any(|&id| grammar.body(id) == body) {
                tally.entries += 1;
            } else {
                let rule = format!("{} → {}", question.name(node.symbol), question.spell(&body));
                tally.fault((), Finding::new(&rule, say!(language, "tree.no-production", rule)));
            }
        }
        if tree.symbol != grammar.start() {
            tally.fault(
                (),
                Finding::new(
                    question.name(tree.symbol),
                    say!(language, "tree.root", question.name(grammar.start())),
                ),
            );
        }
        let leaves = tree.leaves();
        if leaves[..] != sentence[..] {
            let distance = strsim::generic_levenshtein(&leaves, &sentence.to_vec());
            let weight = (distance * tally.entries.max(needed))
                .div_ceil(sentence.len().max(1))
                .max(needed.saturating_sub(tally.entries));
            tally.heavy_fault(
                (),
                weight,
                Finding::new(
                    question.spell(&leaves),
                    say!(language, "tree.leaves", question.spell(&leaves), question.spell(&sentence)),
                ),
            );
        }
        Ok(tally.assess(
            vec![Block::lines([bracketed(question, &tree)]), Block::Trees(vec![question.tree(&tree)])],
            Finding::clone,
        ))
    }
}
