//! The results of analysis as blocks, for keys, reports and the `analyze` command alike.

mod automata;
mod conflicts;
mod overview;
mod sets;
mod tables;
mod top_down;
mod traces;

use super::Subject;
use crate::analysis::language::Tree;
use crate::document::{Block, Node, say};
use crate::grammar::{ProductionId, Symbol};

pub(crate) use conflicts::Conflict;
pub(crate) use overview::Extra;
pub(super) use sets::Reasons;

impl Subject<'_> {
    /// The numbered productions, below any declarations.
    pub fn grammar_blocks(&self, augmented: bool) -> Vec<Block> {
        let line = |id: ProductionId| {
            let production = self.production(id);
            let (head, body) = production.split_once(" → ").unwrap_or_default();
            let prec =
                self.grammar.production(id).precedence.as_ref().map(|(_, name)| format!("  %prec {name}"));
            [self.number(id), head.to_owned(), body.to_owned() + &prec.unwrap_or_default()]
        };
        let ids = (u32::from(!augmented)..=self.grammar.production_count() as u32).map(ProductionId);
        let declarations = self.grammar.declarations();
        let declarations = (!declarations.is_empty()).then(|| Block::lines(declarations));
        declarations.into_iter().chain([Block::Productions(ids.map(line).collect())]).collect()
    }

    pub fn tree(&self, tree: &Tree) -> Node {
        let epsilon = (tree.production.is_some() && tree.children.is_empty())
            .then(|| Tree::leaf(self.grammar.epsilon()));
        Node {
            label: self.name(tree.symbol).to_owned(),
            children: tree.children.iter().chain(&epsilon).map(|child| self.tree(child)).collect(),
        }
    }

    pub fn derivation(&self, forms: &[Vec<Symbol>]) -> String {
        forms.iter().map(|form| self.spell(form)).collect::<Vec<_>>().join(" ⇒ ")
    }

    fn subheading(&self, key: &str) -> Block {
        Block::heading(4, say!(self.language, key))
    }
}
