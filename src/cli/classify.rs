//! `parsedrill classify`

use std::path::PathBuf;

use indexmap::IndexMap;
use serde::Serialize;

use super::console::{self, TextOrJson};
use crate::analysis::{Analysis, Method};
use crate::document::{Block, Grid, GridKind};
use crate::error::{Error, Result};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Grammar files, `-` for standard input, or `bank:NAME`
    #[arg(required = true)]
    grammar: Vec<PathBuf>,
    /// ll1, lr0, slr1, lalr1 or lr1; may be repeated [default: all five]
    #[arg(long, short, value_delimiter = ',')]
    class: Vec<Method>,
    /// The output format
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
}

/// What an automaton past the size limit leaves unknown is `None`.
#[derive(Serialize)]
struct Membership {
    member: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    states: Option<usize>,
    conflicts: Option<usize>,
    /// Cells that precedence settled.
    settled: Option<usize>,
}

#[derive(Serialize)]
struct Classified {
    file: String,
    classes: IndexMap<&'static str, Membership>,
}

fn membership(analysis: &Analysis, class: Method) -> Membership {
    let verdict =
        analysis.verdict(class).map_err(|error| console::warn([format!("{class}: {}", error.cause())])).ok();
    let states = (class != Method::Ll1)
        .then(|| analysis.automaton(class).ok())
        .flatten()
        .map(|automaton| automaton.states.len());
    Membership {
        member: analysis.is_in(class).ok(),
        states,
        conflicts: verdict.map(|verdict| verdict.conflicts),
        settled: verdict.map(|verdict| verdict.settled),
    }
}

impl Args {
    pub fn run(self) -> Result<()> {
        let classes = if self.class.is_empty() { &Method::ALL[..] } else { &self.class };
        let (mut results, mut failure): (Vec<Classified>, Option<Error>) = (Vec::new(), None);
        for path in &self.grammar {
            match console::grammar(path).map(Analysis::new) {
                Ok(analysis) => results.push(Classified {
                    file: path.display().to_string(),
                    classes: classes
                        .iter()
                        .map(|&class| (class.id(), membership(&analysis, class)))
                        .collect(),
                }),
                Err(error) => failure
                    .replace(error)
                    .into_iter()
                    .for_each(|before| console::tell(format_args!("error: {before}"))),
            }
        }
        let mut grid =
            Grid::new(GridKind::Data, ["file", "class", "member", "states", "conflicts", "settled"]);
        for (file, (class, found)) in
            results.iter().flat_map(|result| result.classes.iter().map(|entry| (&result.file, entry)))
        {
            let member = found.member.map_or("unknown", |member| if member { "yes" } else { "no" });
            let figures = [found.states, found.conflicts, found.settled.filter(|settled| *settled > 0)]
                .map(|figure| figure.map(|figure| figure.to_string()).unwrap_or_default());
            grid.push(
                [file, class.parse::<Method>()?.title(), member]
                    .map(str::to_owned)
                    .into_iter()
                    .chain(figures),
            );
        }
        if !results.is_empty() {
            if self.format == TextOrJson::Json {
                console::print(console::json(&results))
            } else {
                console::show(&[Block::Grid(grid)])
            }?;
        }
        failure.map_or(Ok(()), Err)
    }
}
