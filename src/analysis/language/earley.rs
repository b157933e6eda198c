//! Earley's parser, which takes any grammar. Each edge keeps at most two ways of being made,
//! enough to give one tree and, if there is one, a second.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Tree;
use crate::analysis::lr::Item;
use crate::error::Result;
use crate::grammar::{Grammar, ProductionId, Symbol};
use crate::limits;

/// The edge before the dot moved, and the complete edge that it moved over (`None` for a token).
type Way = (usize, Option<usize>);

struct Edge {
    item: Item,
    origin: usize,
    ways: SmallVec<[Way; 2]>,
}

pub(crate) struct Chart<'a> {
    grammar: &'a Grammar,
    /// Stands in for the body of production 0.
    goal: &'a [Symbol],
    edges: Vec<Edge>,
    /// The edges of the current position.
    current: FxHashMap<(Item, usize), usize>,
    work: usize,
}

impl<'a> Chart<'a> {
    /// Parses a sentence or a sentential form from the start symbol.
    pub fn new(grammar: &'a Grammar, tokens: &[Symbol]) -> Result<Self> {
        Self::from_form(grammar, grammar.body(ProductionId::AUGMENTED), tokens)
    }

    /// Finds out how `goal` derives `tokens`.
    pub fn from_form(grammar: &'a Grammar, goal: &'a [Symbol], tokens: &[Symbol]) -> Result<Self> {
        limits::INPUT_TOKENS.check(tokens.len())?;
        let mut chart = Self { grammar, goal, edges: Vec::new(), current: FxHashMap::default(), work: 0 };
        let mut waiting = FxHashMap::<(usize, Symbol), SmallVec<[usize; 4]>>::default();
        chart.add(Item::START, 0, None);
        let mut next_edge = 0;
        for position in 0..=tokens.len() {
            let mut vanished: Vec<(Symbol, usize)> = Vec::new();
            while let Some(&Edge { item, origin, .. }) = chart.edges.get(next_edge) {
                let edge = next_edge;
                next_edge += 1;
                limits::CHART_STEPS.check(chart.work)?;
                if let Some(&symbol) = chart.body(item).get(item.dot as usize) {
                    let waiters = waiting.entry((position, symbol)).or_default();
                    if waiters.is_empty() {
                        grammar
                            .alternatives(symbol)
                            .iter()
                            .for_each(|&production| chart.add(Item { production, dot: 0 }, position, None));
                    }
                    waiters.push(edge);
                    vanished
                        .iter()
                        .filter(|(own, _)| *own == symbol)
                        .for_each(|&(_, child)| chart.advance(edge, Some(child)));
                } else {
                    let head = grammar.head(item.production);
                    vanished.extend((origin == position).then_some((head, edge)));
                    waiting
                        .get(&(origin, head))
                        .into_iter()
                        .flatten()
                        .for_each(|&waiter| chart.advance(waiter, Some(edge)));
                }
            }
            if let Some(&token) = tokens.get(position) {
                chart.current.clear();
                waiting
                    .get(&(position, token))
                    .into_iter()
                    .flatten()
                    .for_each(|&waiter| chart.advance(waiter, None));
            }
        }
        Ok(chart)
    }

    fn body(&self, item: Item) -> &'a [Symbol] {
        if item.production == ProductionId::AUGMENTED {
            self.goal
        } else {
            self.grammar.body(item.production)
        }
    }

    fn advance(&mut self, edge: usize, child: Option<usize>) {
        self.add(self.edges[edge].item.advanced(), self.edges[edge].origin, Some((edge, child)));
    }

    fn add(&mut self, item: Item, origin: usize, way: Option<Way>) {
        self.work += 1;
        let edge = *self.current.entry((item, origin)).or_insert(self.edges.len());
        if edge == self.edges.len() {
            self.edges.push(Edge { item, origin, ways: SmallVec::new() });
        }
        if self.edges[edge].ways.len() < 2 {
            self.edges[edge].ways.extend(way);
        }
    }

    fn root(&self) -> Option<usize> {
        self.current.get(&(Item { dot: self.goal.len() as u32, ..Item::START }, 0)).copied()
    }

    pub fn accepts(&self) -> bool {
        self.root().is_some()
    }

    /// No tree, the only one, or two of several.
    pub fn trees(&self) -> Result<Vec<Tree>> {
        let mut trees = Vec::new();
        for detours in [false, true] {
            let mut walk = Walk { chart: self, detours, nodes: 0 };
            let Some(root) = self.root() else { break };
            let tree = walk.tree(root)?.children.pop();
            trees.extend(tree.filter(|_| !walk.detours));
        }
        Ok(trees)
    }
}

/// Reads a tree off the chart. First ways lead to older edges only, so the walk ends even on a cyclic grammar.
struct Walk<'c> {
    chart: &'c Chart<'c>,
    /// Whether to take a second way, once, at the first chance.
    detours: bool,
    nodes: usize,
}

impl Walk<'_> {
    fn tree(&mut self, mut edge: usize) -> Result<Tree> {
        let item = self.chart.edges[edge].item;
        let mut children = Vec::new();
        for &symbol in self.chart.body(item).iter().rev() {
            self.nodes += 1;
            limits::TREE_NODES.check(self.nodes)?;
            let ways = &self.chart.edges[edge].ways;
            let (before, child) = ways[usize::from(ways.len() > 1 && std::mem::take(&mut self.detours))];
            children.push(child.map_or(Ok(Tree::leaf(symbol)), |child| self.tree(child))?);
            edge = before;
        }
        children.reverse();
        Ok(Tree {
            symbol: self.chart.grammar.head(item.production),
            production: Some(item.production),
            children,
        })
    }
}
