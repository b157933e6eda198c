//! Predictive parsing as a programmer meets it: procedures, transition diagrams and longer lookahead.

use crate::analysis::llk::{self, Lookahead, Strings};
use crate::document::{Block, Graph, Grid, GridKind, StateBox, say};
use crate::error::Result;
use crate::grammar::{Body, Symbol};
use crate::tasks::Subject;
use crate::tasks::subject::braced;

impl Subject<'_> {
    /// One procedure for each nonterminal, in pseudocode.
    pub(super) fn procedures(&self) -> Block {
        let (grammar, table) = (self.grammar, self.analysis.ll_table());
        let mut lines = Vec::new();
        for head in grammar.nonterminals() {
            lines.push(format!("procedure {}()", self.name(head)));
            for (index, &production) in grammar.alternatives(head).iter().enumerate() {
                let selects = |column: &Symbol| {
                    table.cell(head, *column).iter().any(|entry| entry.production == production)
                };
                let columns = grammar.lookaheads().filter(selects).collect();
                let clashes =
                    grammar.lookaheads().filter(selects).any(|column| table.cell(head, column).len() > 1);
                let call = |&symbol: &Symbol| {
                    if grammar.is_nonterminal(symbol) {
                        format!("{}()", self.name(symbol))
                    } else {
                        format!("match({})", self.listed(symbol, "();"))
                    }
                };
                let calls: Vec<String> = grammar.body(production).iter().map(call).collect();
                lines.push(format!(
                    "  {} lookahead in {}{}",
                    if index == 0 { "if" } else { "else if" },
                    self.set(&columns),
                    if clashes { "  // conflict" } else { "" }
                ));
                lines.push(format!(
                    "    {}",
                    if calls.is_empty() { "return".to_owned() } else { calls.join("; ") }
                ));
            }
            lines.push("  else error".to_owned());
        }
        Block::lines(lines)
    }

    /// A path from the first state to the last for each alternative.
    pub fn transition_diagrams(&self) -> Vec<Graph> {
        let mut numbered = 0;
        let diagram = |head: Symbol| {
            let alternatives = self.grammar.alternatives(head);
            let last = 1 + alternatives
                .iter()
                .map(|&id| self.grammar.body(id).len().saturating_sub(1))
                .sum::<usize>();
            let (mut edges, mut inner) = (Vec::new(), 0);
            for &id in alternatives {
                let body = if self.grammar.body(id).is_empty() {
                    &[self.grammar.epsilon()]
                } else {
                    self.grammar.body(id)
                };
                let path: Vec<usize> =
                    std::iter::once(0).chain(inner + 1..inner + body.len()).chain([last]).collect();
                inner += body.len() - 1;
                edges.extend(
                    path.windows(2)
                        .zip(body)
                        .map(|(pair, &symbol)| (pair[0], pair[1], self.name(symbol).to_owned())),
                );
            }
            let node = |at: usize| StateBox {
                title: if at == 0 { self.name(head).to_owned() } else { (numbered + at).to_string() }.into(),
                is_final: at == last,
                ..StateBox::default()
            };
            let nodes = (0..=last).map(node).collect();
            numbered += last;
            Graph {
                description: say!(self.language, "show.diagram", self.name(head)).to_string(),
                nodes,
                edges,
            }
        };
        self.grammar.nonterminals().map(diagram).collect()
    }

    /// The same diagrams as text, for the formats that have no pictures.
    pub(super) fn transition_paths(diagram: &Graph) -> Vec<String> {
        let paths = diagram.edges.split_inclusive(|(_, to, _)| diagram.nodes[*to].is_final);
        let step = |(_, to, label): &(usize, usize, String)| {
            format!(" --{label}--> ({})", diagram.nodes[*to].title.text)
        };
        paths
            .map(|path| {
                format!("({})", diagram.nodes[0].title.text) + &path.iter().map(step).collect::<String>()
            })
            .collect()
    }

    pub(in crate::tasks) fn k_string(&self, string: &Body) -> String {
        if string.is_empty() {
            self.spell(&[])
        } else {
            string.iter().map(|&symbol| self.member(symbol)).collect::<Vec<_>>().join(" ")
        }
    }

    pub(in crate::tasks) fn k_set(&self, strings: &Strings) -> String {
        braced(strings.iter().map(|string| self.k_string(string)))
    }

    /// FIRST_k and FOLLOW_k, and the least k up to `k` for both classes.
    pub(in crate::tasks) fn lookahead_blocks(&self, k: usize) -> Result<Vec<Block>> {
        let least = llk::least_k(self.grammar, k)?;
        let shown = least.strong.or(least.ll).unwrap_or(k).max(k.min(2));
        let lookahead = Lookahead::new(self.grammar, shown)?;
        let follow = lookahead.follow()?;
        let mut grid =
            Grid::new(GridKind::Steps, [String::new(), format!("FIRST_{shown}"), format!("FOLLOW_{shown}")]);
        for owner in self.grammar.nonterminals() {
            grid.push([
                self.name(owner).to_owned(),
                self.k_set(&lookahead.first[owner.index()]),
                self.k_set(&follow[owner.index()]),
            ]);
        }
        let verdict = |(class, least): (&str, Option<usize>)| {
            say!(
                self.language,
                if least.is_some() { "show.least-k" } else { "show.no-k" },
                class,
                least.unwrap_or(k)
            )
        };
        Ok(vec![
            Block::Grid(grid),
            Block::bullets(
                [("LL(k)", least.ll), (self.language.word("title.strong"), least.strong)].map(verdict),
            ),
        ])
    }
}
