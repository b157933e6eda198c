//! `parsedrill trace`

use std::path::PathBuf;

use serde_json::{Value, json};

use super::console::{self, Showing, View};
use crate::analysis::language::Side;
use crate::analysis::parse::{Move, Step, backtracking_trace, is_accepted, shift_reduce_trace};
use crate::analysis::{Analysis, Method};
use crate::document::Block;
use crate::error::{Error, Result};
use crate::grammar::Symbol;
use crate::render::{diagram, svg};
use crate::tasks::{Style, Subject};

#[derive(Clone, Copy, PartialEq)]
enum Parser {
    Table(Method),
    Backtracking,
    ShiftReduce,
}

fn parser(name: &str) -> std::result::Result<Parser, String> {
    match name {
        "backtracking" | "recursive-descent" => Ok(Parser::Backtracking),
        "shift-reduce" => Ok(Parser::ShiftReduce),
        _ => Method::from_name(name)
            .map(Parser::Table)
            .ok_or_else(|| "use ll1, lr0, slr1, lalr1, lr1, backtracking or shift-reduce".to_owned()),
    }
}

#[derive(clap::Args)]
pub(super) struct Args {
    /// A grammar file, `-` for standard input, or `bank:NAME`
    grammar: PathBuf,
    /// The input, such as "id * id + id"
    #[arg(allow_hyphen_values = true)]
    tokens: String,
    /// ll1, lr0, slr1, lalr1, lr1, backtracking, or shift-reduce for any grammar
    #[arg(long, short, value_parser = parser)]
    method: Parser,
    /// Recover from errors: by `%recover` routines, `error` productions, or else panic mode
    #[arg(long)]
    recover: bool,
    /// Also show the parse tree, its two derivations and their handles
    #[arg(long)]
    derive: bool,
    #[command(flatten)]
    showing: Showing,
}

fn step_json(subject: &Subject, step: &Step) -> Value {
    let names =
        |symbols: &[Symbol]| symbols.iter().map(|&symbol| subject.grammar.name(symbol)).collect::<Vec<_>>();
    let action = match step.action {
        Move::Expand(production) => format!("p{}", production.0),
        Move::Reduce(production) => format!("r{}", production.0),
        Move::Shift(target) => target.map_or_else(|| "shift".to_owned(), |target| format!("s{}", target.0)),
        Move::Match => "match".to_owned(),
        Move::Accept => "acc".to_owned(),
        Move::Backtrack => "backtrack".to_owned(),
        Move::Error(_) => "error".to_owned(),
    };
    let mut value =
        json!({ "stack": names(&step.stack.symbols), "input": names(&step.input), "action": action });
    if !step.stack.states.is_empty() {
        value["states"] = step.stack.states.iter().map(|state| state.0).collect();
    }
    if let Move::Error(Some(_)) = step.action {
        value["recovery"] =
            subject.move_text(step, &|state| state.0.to_string()).trim_start_matches("error: ").into();
    }
    value
}

impl Args {
    pub fn run(self) -> Result<()> {
        let (analysis, style) = (Analysis::new(console::grammar(&self.grammar)?), Style::default());
        let subject = Subject::new(&analysis, &style);
        let tokens = subject.tokens(&self.tokens)?;
        if matches!(self.showing.format, View::Svg | View::Dot) {
            let trees: Vec<_> = subject.trees(&tokens)?.iter().map(|tree| subject.tree(tree)).collect();
            return self.showing.bytes(if self.showing.format == View::Svg {
                svg::trees(&trees).markup + "\n"
            } else {
                diagram::dot_trees(&trees)
            });
        }
        let (steps, states) = match self.method {
            Parser::Table(method) => {
                let conflicts = analysis.verdict(method)?.conflicts;
                console::warn((conflicts > 0).then(|| format!("cells of the {method} table in conflict: {conflicts}; the parser takes the shift, or else the earlier production")));
                (
                    analysis.trace(method, &tokens, self.recover)?,
                    (method != Method::Ll1)
                        .then(|| analysis.lr_table(method))
                        .transpose()?
                        .map(|table| table.rows.len()),
                )
            }
            _ if self.recover => {
                return Err(Error::new(
                    "only table-driven parsers recover from errors",
                    "choose ll1 or an LR method",
                ));
            }
            Parser::Backtracking => (backtracking_trace(analysis.grammar(), &tokens)?, None),
            Parser::ShiftReduce => {
                (shift_reduce_trace(analysis.grammar(), &subject.trees(&tokens)?[0], &tokens), None)
            }
        };
        let errors = steps.iter().filter(|step| matches!(step.action, Move::Error(_))).count();
        if self.showing.format == View::Json {
            return self.showing.bytes(console::json(&json!({ "accepted": is_accepted(&steps), "errors": errors, "steps": steps.iter().map(|step| step_json(&subject, step)).collect::<Value>() })));
        }
        let verdict = match errors {
            0 => format!("Accepted in {} steps.", steps.len()),
            _ if self.recover => format!("Rejected. Errors met: {errors}."),
            _ => format!("Rejected at step {}.", steps.len()),
        };
        let mut blocks = vec![
            subject.trace_grid(
                &steps,
                matches!(self.method, Parser::Table(Method::Ll1) | Parser::Backtracking),
                states,
            ),
            Block::Paragraph(verdict.into()),
        ];
        for tree in if self.derive { subject.trees(&tokens)? } else { Vec::new() } {
            let handles = tree
                .productions()
                .map(|production| subject.production(production))
                .collect::<Vec<_>>()
                .join(",  ");
            let [left, right] =
                [Side::Left, Side::Right].map(|side| subject.derivation(&tree.derivation(side)));
            blocks.extend([
                Block::Trees(vec![subject.tree(&tree)]),
                Block::lines([
                    format!("leftmost:  {left}"),
                    format!("rightmost: {right}"),
                    format!("handles:   {handles}"),
                ]),
            ]);
        }
        self.showing.blocks(subject.spell(&tokens), blocks)
    }
}
