//! `parsedrill generate`

use serde_json::{Value, json};

use super::console::{self, Bar, TextOrJson};
use crate::analysis::Analysis;
use crate::course::Progress;
use crate::document::Block;
use crate::error::Result;
use crate::generate::{Bounds, Names, Preset, Request, Search, Span};
use crate::tasks::{Given, Kind, Style, Subject};

#[derive(clap::Args)]
pub(super) struct Args {
    /// ll1-not-slr, slr-not-ll1, lalr-reduce-reduce, or classes and properties joined by &, |, ! and brackets
    #[arg(long, short)]
    target: String,
    /// How many different grammars
    #[arg(long, short = 'n', default_value_t = 1, value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    count: u32,
    /// The same seed gives the same grammars
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// A task that the grammars must exercise; may be repeated
    #[arg(long, value_delimiter = ',')]
    task: Vec<String>,
    /// A set of bounds, which the next five flags change
    #[arg(long, value_enum)]
    preset: Option<Preset>,
    /// At most N, or a range such as 3..5
    #[arg(long, value_name = "N")]
    nonterminals: Option<Span>,
    /// At most N, or a range
    #[arg(long, value_name = "N")]
    terminals: Option<Span>,
    /// At most N, or a range
    #[arg(long, value_name = "N")]
    productions: Option<Span>,
    /// LR(0) states: at most N, or a range
    #[arg(long, value_name = "N")]
    states: Option<Span>,
    /// Conflicts under the strongest method that must fail: at most N, or a range
    #[arg(long, value_name = "N")]
    conflicts: Option<Span>,
    /// How terminals are named
    #[arg(long, value_enum, default_value = "letters")]
    names: Names,
    /// The output format
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let bounds = Bounds::new(
            self.preset,
            [self.nonterminals, self.terminals, self.productions, self.states, self.conflicts],
        );
        let mut request = Request::new(self.target.parse()?, bounds, self.names)?;
        for name in &self.task {
            request = Kind::named(name)?.narrow(request, &Given::default())?;
        }
        let bar = Bar::new();
        bar.start("generating", self.count as usize);
        let step = || bar.step();
        let mut search = Search::new(&request, &(), self.seed);
        search.on_progress = &step;
        let grammars = search.take(self.count as usize)?.into_iter().map(|(grammar, ())| grammar);
        drop(bar);
        if self.format == TextOrJson::Json {
            return console::print(console::json(
                &grammars.map(|grammar| json!({ "productions": grammar.rules() })).collect::<Value>(),
            ));
        }
        let mut blocks = Vec::new();
        for (grammar, number) in grammars.zip(1..) {
            blocks.extend([
                Block::heading(2, format!("Grammar {number}")),
                Block::lines(grammar.to_string().lines()),
            ]);
            blocks.extend(
                Subject::new(&Analysis::new(grammar), &Style::default()).why_on_target(&request.target)?,
            );
        }
        console::show(&blocks)
    }
}
