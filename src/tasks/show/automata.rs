//! Item sets, their picture, and the three ways to LALR(1) lookaheads.

use crate::analysis::lr::{self, Entry, Item, ItemSet, KernelItem, Propagation, StateId};
use crate::analysis::{Method, TermSet};
use crate::document::{Block, Cell, Flag, Graph, Grid, GridKind, StateBox, say};
use crate::error::Result;
use crate::tasks::Subject;

/// Beyond this a picture is slow to lay out and too dense to read.
const MOST_STATES_DRAWN: usize = 40;

impl Subject<'_> {
    pub(in crate::tasks) fn entry_lines<'e>(
        &self,
        entries: impl IntoIterator<Item = &'e Entry>,
    ) -> Vec<Cell> {
        entries.into_iter().map(|(item, lookaheads)| self.item(*item, lookaheads).into()).collect()
    }

    /// The states of `method`, whole or as kernels, with the state after `$` if the course has one.
    fn state_boxes(&self, method: Method, kernels_only: bool) -> Result<Vec<StateBox>> {
        let sets = self.analysis.item_sets(method)?;
        let end = self.name(self.grammar.end());
        let accepts = |set: &ItemSet| {
            self.conventions.augment_with_end && set.lookaheads(Item::START.advanced()).is_some()
        };
        let boxed = |(number, set): (usize, &ItemSet)| {
            let moves = set
                .transitions
                .iter()
                .map(|(symbol, target)| (self.token(*symbol), target.index()))
                .chain(accepts(set).then(|| (end.into(), sets.len())));
            StateBox {
                title: format!("I{number}").into(),
                items: self
                    .entry_lines(set.items.iter().filter(|(item, _)| !kernels_only || item.is_kernel())),
                kernel: set.kernel().count(),
                transitions: moves
                    .map(|(symbol, target)| format!("GOTO(I{number}, {symbol}) = I{target}").into())
                    .collect(),
                is_final: false,
            }
        };
        let mut boxes: Vec<StateBox> = sets.iter().enumerate().map(boxed).collect();
        if self.conventions.augment_with_end {
            let item = format!("{} •", self.production(Item::START.production));
            boxes.push(StateBox {
                title: format!("I{}", sets.len()).into(),
                items: vec![item.into()],
                kernel: 1,
                ..StateBox::default()
            });
        }
        Ok(boxes)
    }

    pub(in crate::tasks) fn states(&self, method: Method, kernels_only: bool) -> Result<Block> {
        Ok(Block::States(self.state_boxes(method, kernels_only)?))
    }

    /// The automaton with the states marked that are in conflict under `method`.
    pub fn automaton(&self, method: Method) -> Result<Graph> {
        let mut nodes = self.state_boxes(method, false)?;
        self.analysis
            .lr_table(method)?
            .conflicts()
            .for_each(|(state, _)| nodes[state.index()].title.flag = Flag::Conflict);
        let sets = self.analysis.item_sets(method)?;
        let mut edges = Vec::new();
        for (from, set) in sets.iter().enumerate() {
            edges.extend(
                set.transitions
                    .iter()
                    .map(|(symbol, target)| (from, target.index(), self.name(*symbol).to_owned())),
            );
            if nodes.len() > sets.len() && set.lookaheads(Item::START.advanced()).is_some() {
                edges.push((from, sets.len(), self.name(self.grammar.end()).to_owned()));
            }
        }
        Ok(Graph {
            description: say!(self.language, "show.automaton", method, nodes.len()).to_string(),
            nodes,
            edges,
        })
    }

    /// The picture, if it is small enough to read.
    pub(in crate::tasks) fn picture(&self, method: Method) -> Result<Option<Block>> {
        let is_small = self.analysis.automaton(method)?.states.len() <= MOST_STATES_DRAWN;
        is_small.then(|| self.automaton(method).map(Block::Graph)).transpose()
    }

    /// For each LALR(1) state made of several, its number and theirs.
    pub(in crate::tasks) fn merges(&self) -> Result<Vec<(usize, Vec<StateId>)>> {
        let groups =
            lr::merge_groups(self.analysis.automaton(Method::Lr0)?, self.analysis.automaton(Method::Lr1)?);
        Ok(groups.into_iter().enumerate().filter(|(_, group)| group.len() > 1).collect())
    }

    pub(in crate::tasks) fn merge_blocks(&self) -> Result<Vec<Block>> {
        let names = |group: &[StateId]| {
            group.iter().map(|state| format!("I{}", state.0)).collect::<Vec<_>>().join(", ")
        };
        let lines: Vec<_> = self
            .merges()?
            .iter()
            .map(|(state, group)| say!(self.language, "show.merge", names(group), state))
            .collect();
        Ok(vec![
            self.subheading("title.merges"),
            if lines.is_empty() {
                Block::Paragraph(say!(self.language, "show.no-merge"))
            } else {
                Block::bullets(lines)
            },
        ])
    }

    pub(in crate::tasks) fn on_the_fly(&self) -> Result<Vec<Block>> {
        let mut grid = Grid::new(
            GridKind::Steps,
            ["GOTO", self.language.word("title.state"), "", self.language.word("title.kernel")],
        );
        for event in
            lr::merge_on_the_fly(self.grammar, self.analysis.automaton(Method::Lr0)?, self.analysis.sets())
        {
            let kernel: Vec<String> =
                event.kernel.iter().map(|(item, lookaheads)| self.item(*item, lookaheads)).collect();
            let outcome = self.language.word(if event.is_new { "word.new" } else { "word.merged" });
            grid.push([
                format!("I{}, {}", event.from.0, self.name(event.symbol)),
                format!("I{}", event.to.0),
                outcome.to_owned(),
                kernel.join("\n"),
            ]);
        }
        Ok(vec![self.subheading("title.on-the-fly"), Block::Grid(grid)])
    }

    pub(in crate::tasks) fn propagation(&self) -> Result<Propagation> {
        Ok(Propagation::new(self.grammar, self.analysis.automaton(Method::Lr0)?, self.analysis.sets()))
    }

    pub(in crate::tasks) fn kernel_item(&self, kernel: KernelItem) -> String {
        format!("I{}: {}", kernel.state.0, self.item(kernel.item, &TermSet::default()))
    }

    /// The numbered kernel items, where the lookaheads of each propagate to, and each pass.
    pub(in crate::tasks) fn propagation_grid(&self) -> Result<Block> {
        let propagation = self.propagation()?;
        let titles = ["#", self.language.word("title.kernel"), self.language.word("title.propagates")]
            .map(str::to_owned);
        let mut grid = Grid::new(
            GridKind::Steps,
            titles.into_iter().chain((0..propagation.passes.len()).map(|pass| self.pass_title(pass))),
        );
        for (at, kernel) in propagation.items.iter().enumerate() {
            let targets: Vec<String> = propagation
                .edges
                .iter()
                .filter(|(from, _)| *from == at)
                .map(|(_, to)| (to + 1).to_string())
                .collect();
            let passes = propagation.passes.iter().map(|pass| self.bare_set(&pass[at]));
            grid.push(
                [(at + 1).to_string(), self.kernel_item(*kernel), targets.join(", ")]
                    .into_iter()
                    .chain(passes),
            );
        }
        Ok(Block::Grid(grid))
    }

    pub(in crate::tasks) fn pass_title(&self, pass: usize) -> String {
        say!(self.language, if pass == 0 { "title.spontaneous" } else { "title.pass" }, pass).to_string()
    }

    pub(in crate::tasks) fn bare_set(&self, set: &TermSet) -> String {
        set.iter().map(|member| self.listed(member, ",;/{}[]-")).collect::<Vec<_>>().join(", ")
    }
}
