//! LL(1) and LR tables, laid out as in the textbook.

use crate::analysis::Method;
use crate::analysis::ll::LlEntry;
use crate::analysis::lr::{Action, LrTable, StateId};
use crate::document::{Block, Cell, Flag, Grid, GridKind, Text, say};
use crate::error::Result;
use crate::grammar::Symbol;
use crate::tasks::Subject;

fn cell(entries: Vec<String>, joint: &str) -> Cell {
    Cell::flagged(entries.join(joint), if entries.len() > 1 { Flag::Conflict } else { Flag::None })
}

impl Subject<'_> {
    pub(in crate::tasks) fn or_empty(&self, entries: String) -> String {
        if entries.is_empty() { self.language.word("word.empty").to_owned() } else { entries }
    }

    /// What a cell holds and what belongs there.
    pub(in crate::tasks) fn cell_message(&self, at: &str, written: &str, expected: &str) -> Text {
        let key = match (written, expected) {
            ("", _) => "cell.missing",
            (_, "") => "cell.surplus",
            _ => "cell.wrong",
        };
        say!(self.language, key, at, written, expected)
    }

    pub(in crate::tasks) fn ll_header(&self) -> Vec<String> {
        std::iter::once(String::new())
            .chain(self.grammar.lookaheads().map(|column| self.token(column).into_owned()))
            .collect()
    }

    pub(in crate::tasks) fn ll_grid(&self, with_synch: bool) -> Block {
        let table = self.analysis.ll_table();
        let mut grid = Grid::new(GridKind::Table, self.ll_header());
        for row in self.grammar.nonterminals() {
            let entry = |column| match table.cell(row, column) {
                [] if with_synch && table.is_synch(self.analysis.sets(), row, column) => "synch".into(),
                entries => {
                    cell(entries.iter().map(|entry| self.production(entry.production)).collect(), "\n")
                }
            };
            grid.push(std::iter::once(self.name(row).into()).chain(self.grammar.lookaheads().map(entry)));
        }
        Block::Grid(grid)
    }

    /// Why a production stands in a cell.
    pub(in crate::tasks) fn ll_reason(&self, entry: LlEntry) -> Text {
        let key = if entry.is_by_first(self.grammar, self.analysis.sets()) {
            "why.ll-first"
        } else {
            "why.ll-follow"
        };
        say!(
            self.language,
            key,
            self.name(entry.column),
            self.spell(self.grammar.body(entry.production)),
            self.name(entry.row)
        )
    }

    pub(in crate::tasks) fn lr_columns(&self) -> impl Iterator<Item = Symbol> + Clone + use<> {
        self.grammar.lookaheads().chain(self.grammar.nonterminals())
    }

    /// An LR table's header and no rows.
    pub(in crate::tasks) fn lr_frame(&self) -> Grid {
        let titles = std::iter::once(self.language.word("title.state").into())
            .chain(self.lr_columns().map(|column| self.token(column)));
        let groups = vec![
            (String::new(), 1),
            ("ACTION".to_owned(), self.grammar.terminals().len() + 1),
            ("GOTO".to_owned(), self.grammar.nonterminals().len()),
        ];
        Grid { groups, ..Grid::new(GridKind::Table, titles) }
    }

    /// `s5`, `r2`, `acc` or a bare goto, with states named by `label`.
    pub(in crate::tasks) fn lr_entry(
        &self,
        column: Symbol,
        action: Action,
        label: &dyn Fn(StateId) -> String,
    ) -> String {
        match action {
            Action::Go(target) if self.grammar.is_nonterminal(column) => label(target),
            Action::Go(target) => format!("s{}", label(target)),
            Action::Accept => "acc".to_owned(),
            Action::Reduce(production) => format!("r{}", self.number(production)),
        }
    }

    pub(in crate::tasks) fn lr_grid(&self, table: &LrTable) -> Block {
        let mut grid = self.lr_frame();
        let after_end = self.conventions.augment_with_end.then_some(table.rows.len());
        for state in table.states() {
            let entry = |&(column, action): &(Symbol, Action)| match (action, after_end) {
                (Action::Accept, Some(last)) => format!("s{last}"),
                _ => self.lr_entry(column, action, &|target| target.0.to_string()),
            };
            let cells = self
                .lr_columns()
                .map(|column| cell(table.cell(state, column).iter().map(entry).collect(), "/"));
            grid.push(std::iter::once(state.0.to_string().into()).chain(cells));
        }
        if let Some(last) = after_end {
            let accept = |column| if column == self.grammar.end() { "acc" } else { "" }.to_owned();
            grid.push(std::iter::once(last.to_string()).chain(self.lr_columns().map(accept)));
        }
        Block::Grid(grid)
    }

    /// The cells that precedence changed, before and after.
    pub(in crate::tasks) fn settled_cells(&self, method: Method) -> Result<Vec<Block>> {
        const MOST_LISTED: usize = 60;
        let table = self.analysis.lr_table(method)?;
        let entries = |column, actions: &mut dyn Iterator<Item = Action>| {
            actions
                .map(|action| self.lr_entry(column, action, &|target| target.0.to_string()))
                .collect::<Vec<_>>()
                .join("/")
        };
        let lines = table.settled.iter().take(MOST_LISTED).map(|cell| {
            let after = entries(
                cell.terminal,
                &mut table.cell(cell.state, cell.terminal).iter().map(|(_, action)| *action),
            );
            let before = entries(cell.terminal, &mut cell.before.iter().copied());
            say!(
                self.language,
                "show.settled",
                cell.state.0,
                self.name(cell.terminal),
                before,
                if after.is_empty() { "error" } else { &after }
            )
        });
        let more = (table.settled.len() > MOST_LISTED)
            .then(|| say!(self.language, "report.more", table.settled.len() - MOST_LISTED));
        Ok(if table.settled.is_empty() {
            Vec::new()
        } else {
            vec![self.subheading("title.settled"), Block::bullets(lines.chain(more))]
        })
    }
}
