//! `parsedrill transform`

use std::path::PathBuf;

use serde_json::json;

use super::console;
use crate::analysis::cures;
use crate::analysis::language::{Effort, compare};
use crate::error::{Error, Result};
use crate::grammar::{Grammar, notation, transform};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Yacc,
}

#[derive(clap::Args)]
pub(super) struct Args {
    /// A grammar file, `-` for standard input, or `bank:NAME`
    grammar: PathBuf,
    /// Drop the symbols that no sentence needs
    #[arg(long)]
    remove_useless: bool,
    /// Remove ε-productions
    #[arg(long)]
    remove_epsilon: bool,
    /// Remove derivations A ⇒+ A
    #[arg(long)]
    remove_cycles: bool,
    /// Search for an LR(1) grammar with the same language
    #[arg(long)]
    remove_ambiguity: bool,
    /// Remove immediate, indirect and hidden left recursion
    #[arg(long)]
    remove_left_recursion: bool,
    /// Factor until no alternatives share a prefix
    #[arg(long)]
    left_factor: bool,
    /// Search for an LL(1) grammar with the same language
    #[arg(long)]
    make_ll1: bool,
    /// Search for an LL(1) grammar that has one new separator
    #[arg(long)]
    repair_ll1: bool,
    /// In place of the result, say how its language compares with this grammar's
    #[arg(long, value_name = "GRAMMAR")]
    compare: Option<PathBuf>,
    /// The output format
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

type Step = fn(&Grammar) -> Result<Grammar>;

fn found(grammar: Option<Grammar>) -> Result<Grammar> {
    grammar.ok_or_else(|| {
        Error::new(
            "the search found no such grammar, and there may be none",
            "rewrite it by hand, and check the result with --compare",
        )
    })
}

impl Args {
    pub fn run(self) -> Result<()> {
        let steps: [(bool, Step); 8] = [
            (self.remove_useless, transform::remove_useless),
            (self.remove_epsilon, transform::remove_epsilon),
            (self.remove_cycles, transform::remove_cycles),
            (self.remove_ambiguity, |grammar| found(cures::remove_ambiguity(grammar, Effort::THOROUGH))),
            (self.remove_left_recursion, transform::remove_left_recursion),
            (self.left_factor, transform::left_factor),
            (self.make_ll1, |grammar| found(cures::make_ll1(grammar, Effort::THOROUGH))),
            (self.repair_ll1, |grammar| found(cures::repair_with_separator(grammar))),
        ];
        let original = console::grammar(&self.grammar)?;
        let has_precedence = original.has_precedence();
        let grammar = steps
            .iter()
            .filter(|(is_wanted, _)| *is_wanted)
            .try_fold(original, |grammar, (_, step)| step(&grammar))
            .map_err(|error| error.in_file(&self.grammar))?;
        console::warn(
            (has_precedence && !grammar.has_precedence())
                .then_some("precedence declarations do not carry over to a rewritten grammar"),
        );
        let Some(other) = &self.compare else {
            return console::print(match self.format {
                Format::Text => grammar.to_string(),
                Format::Json => console::json(&json!({ "productions": grammar.rules() })),
                Format::Yacc => notation::to_yacc(&grammar),
            });
        };
        let comparison = compare(&grammar, &console::grammar(other)?, Effort::THOROUGH);
        let length = comparison.checked_below.saturating_sub(1);
        let only_in = |is_lost: bool| if is_lost { &self.grammar } else { other }.display().to_string();
        console::print(match (&comparison.difference, self.format) {
            (difference, Format::Json) => {
                let difference = difference.as_ref().map(|difference| json!({ "sentence": difference.sentence, "only_in": only_in(difference.is_lost) }));
                console::json(
                    &json!({ "difference": difference, "compared_up_to": length, "sampled": comparison.sampled }),
                )
            }
            (Some(difference), _) => {
                format!("Only {} derives `{}`.\n", only_in(difference.is_lost), difference.sentence.join(" "))
            }
            (None, _) => format!(
                "They agree on every sentence of up to {length} tokens, and on {} longer samples. That is no proof.\n",
                comparison.sampled
            ),
        })
    }
}
