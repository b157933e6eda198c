//! Parse trees and the derivations that they stand for.

use crate::grammar::{Grammar, ProductionId, Symbol};

/// A node without a production is a leaf; one with a production and no children derives ε.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Tree {
    pub symbol: Symbol,
    pub production: Option<ProductionId>,
    pub children: Vec<Tree>,
}

/// Which nonterminal a derivation replaces at each step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Side {
    /// The place of the nonterminal whose turn it is.
    pub fn turn(self, grammar: &Grammar, form: &[Symbol]) -> Option<usize> {
        let mut places = (0..form.len()).filter(|&at| grammar.is_nonterminal(form[at]));
        if self == Self::Left { places.next() } else { places.next_back() }
    }
}

impl Tree {
    pub fn leaf(symbol: Symbol) -> Self {
        Self { symbol, production: None, children: Vec::new() }
    }

    /// Children before their parent, from left to right: the order of a shift-reduce parser.
    pub fn postorder(&self) -> Vec<&Self> {
        let (mut nodes, mut pending) = (Vec::new(), vec![self]);
        while let Some(node) = pending.pop() {
            nodes.push(node);
            pending.extend(&node.children);
        }
        nodes.reverse();
        nodes
    }

    pub fn leaves(&self) -> Vec<Symbol> {
        self.postorder()
            .into_iter()
            .filter(|node| node.production.is_none())
            .map(|node| node.symbol)
            .collect()
    }

    pub fn productions(&self) -> impl Iterator<Item = ProductionId> {
        self.postorder().into_iter().filter_map(|node| node.production)
    }

    /// The sentential forms, from the root's symbol to the leaves.
    pub fn derivation(&self, side: Side) -> Vec<Vec<Symbol>> {
        let mut frontier = vec![self];
        let mut forms = Vec::new();
        loop {
            forms.push(frontier.iter().map(|node| node.symbol).collect());
            let mut inner = (0..frontier.len()).filter(|&at| frontier[at].production.is_some());
            let Some(at) = (if side == Side::Left { inner.next() } else { inner.next_back() }) else {
                return forms;
            };
            let children = &frontier[at].children;
            frontier.splice(at..=at, children);
        }
    }
}
