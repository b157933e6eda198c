//! `parsedrill analyze`

use std::path::PathBuf;

use serde_json::{Map, Value, json};

use super::console::{self, Showing, View};
use crate::analysis::lr::Action;
use crate::analysis::{Analysis, Method};
use crate::document::Block;
use crate::error::{Error, Result};
use crate::grammar::Symbol;
use crate::limits;
use crate::render::{diagram, svg};
use crate::tasks::show::Extra;
use crate::tasks::{Given, Kind, Question, Style, Subject};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A grammar file, `-` for standard input, or `bank:NAME`
    grammar: PathBuf,
    /// ll1, lr0, slr1, lalr1 or lr1; may be repeated [default: all five]
    #[arg(long, short, value_delimiter = ',')]
    method: Vec<Method>,
    /// Add a part, or without --method show it alone; may be repeated
    #[arg(long, value_enum, value_delimiter = ',')]
    show: Vec<Extra>,
    /// Work out one task, such as first-of-string, lr1-goto, handle or valid-items
    #[arg(long, conflicts_with = "show")]
    task: Option<String>,
    /// The tokens, symbols or items that the task is about
    #[arg(long, requires = "task", allow_hyphen_values = true)]
    input: Option<String>,
    /// The symbol of a goto task
    #[arg(long, requires = "task", allow_hyphen_values = true)]
    symbol: Option<String>,
    /// The largest k for `--show llk` [default: 3], or the k of a task
    #[arg(long, value_parser = clap::value_parser!(u8).range(1..=4))]
    k: Option<u8>,
    /// The longest sentence that `--show ambiguity` tries
    #[arg(long, default_value_t = 12, value_name = "TOKENS")]
    max_length: usize,
    #[command(flatten)]
    showing: Showing,
}

fn table(analysis: &Analysis, method: Method) -> Result<Value> {
    let grammar = analysis.grammar();
    let name = |symbol: Symbol| grammar.name(symbol).to_owned();
    if method == Method::Ll1 {
        let cell = |row, column| {
            Some(analysis.ll_table().cell(row, column))
                .filter(|cell| !cell.is_empty())
                .map(|cell| (name(column), cell.iter().map(|entry| entry.production.0).collect()))
        };
        return Ok(Value::Object(
            grammar
                .nonterminals()
                .map(|row| {
                    (
                        name(row),
                        Value::Object(grammar.lookaheads().filter_map(|column| cell(row, column)).collect()),
                    )
                })
                .collect(),
        ));
    }
    let entry = |&(column, action): &(Symbol, Action)| match action {
        Action::Go(target) => {
            format!("{}{}", if grammar.is_nonterminal(column) { 'g' } else { 's' }, target.0)
        }
        Action::Reduce(production) => format!("r{}", production.0),
        Action::Accept => "acc".to_owned(),
    };
    let table = analysis.lr_table(method)?;
    Ok(table
        .states()
        .map(|state| {
            Value::Object(
                table.cells(state).map(|cell| (name(cell[0].0), cell.iter().map(entry).collect())).collect(),
            )
        })
        .collect())
}

fn to_json(analysis: &Analysis, methods: &[Method]) -> Value {
    let (grammar, sets) = (analysis.grammar(), analysis.sets());
    let by_owner = |sets: &[_]| {
        grammar
            .nonterminals()
            .map(|owner| (grammar.name(owner).to_owned(), json!(analysis.names(&sets[owner.index()]))))
            .collect::<Map<_, _>>()
    };
    let (mut classes, mut tables, mut skipped) = (Map::new(), Map::new(), Map::new());
    for &method in methods {
        match table(analysis, method) {
            Ok(table) => tables.insert(method.id().to_owned(), table),
            Err(error) => {
                console::warn([format!("the {method} table is left out: {}", error.cause())]);
                skipped.insert(method.id().to_owned(), error.cause().into())
            }
        };
        classes.insert(method.id().to_owned(), json!(analysis.is_in(method).ok()));
    }
    let nullable: Vec<&str> = grammar
        .nonterminals()
        .filter(|&owner| sets.vanishes(grammar, &[owner]))
        .map(|owner| grammar.name(owner))
        .collect();
    let mut all = json!({ "productions": grammar.rules(), "nullable": nullable, "first": by_owner(&sets.first), "follow": by_owner(&sets.follow), "classes": classes, "skipped": skipped });
    all["tables"] = Value::Object(tables);
    all
}

impl Args {
    fn worked(&self, subject: &Subject, kind: &'static Kind) -> Result<Vec<Block>> {
        let method = self.method.first().map(|method| method.id().to_owned());
        let given = Given {
            input: self.input.clone(),
            symbol: self.symbol.clone(),
            method,
            k: self.k.map(usize::from),
            ..Given::default()
        };
        kind.check(&given)?;
        let question = Question { kind, subject, given: &given };
        Ok([subject.grammar_blocks(false), question.ask()?, question.solve()?, question.explain()?].concat())
    }

    pub fn run(self) -> Result<()> {
        let (analysis, style) = (Analysis::new(console::grammar(&self.grammar)?), Style::default());
        let subject = Subject::new(&analysis, &style);
        let methods = if self.method.is_empty() { &Method::ALL[..] } else { &self.method };
        match self.showing.format {
            View::Json if !self.show.is_empty() || self.task.is_some() => {
                Err(Error::new("--show and --task have no JSON form", "use another --format"))
            }
            View::Json => self.showing.bytes(console::json(&to_json(&analysis, methods))),
            View::Svg | View::Dot => {
                let method = self
                    .method
                    .first()
                    .copied()
                    .unwrap_or(if self.show.contains(&Extra::Diagrams) { Method::Ll1 } else { Method::Lr0 });
                let graphs = if method == Method::Ll1 {
                    subject.transition_diagrams()
                } else {
                    vec![subject.automaton(method)?]
                };
                if self.showing.format == View::Dot {
                    return self.showing.bytes(diagram::dot(&graphs));
                }
                limits::DRAWN_EDGES
                    .check(graphs.iter().map(|graph| graph.edges.len()).sum())
                    .map_err(|error| Error::new(error.cause(), "use --format dot and Graphviz"))?;
                self.showing.bytes(svg::graphs(&graphs).markup + "\n")
            }
            _ => {
                let mut blocks = if let Some(task) = &self.task {
                    self.worked(&subject, Kind::named(task)?)?
                } else if self.method.is_empty() && !self.show.is_empty() {
                    subject.grammar_blocks(false)
                } else {
                    subject.overview(methods)
                };
                for &extra in &self.show {
                    blocks.extend(subject.extra(extra, self.k.unwrap_or(3).into(), self.max_length)?);
                }
                self.showing.blocks(
                    self.grammar.file_stem().unwrap_or_default().to_string_lossy().replace("bank:", ""),
                    blocks,
                )
            }
        }
    }
}
