//! A simulated student, who writes the model's results as answers: right, slipped or misconceived.

use std::collections::BTreeMap;

use rand::RngExt;
use rand::rngs::ChaCha8Rng;
use rand::seq::IteratorRandom;

use super::{Model, Row, Set, Sets, State};

/// A header and rows.
pub type Table = Vec<Vec<String>>;

pub fn markdown(table: &Table) -> String {
    table.iter().map(|row| format!("| {} |\n", row.join(" | "))).collect()
}

fn join(members: &Set, joint: &str) -> String {
    members.iter().cloned().collect::<Vec<_>>().join(joint)
}

pub fn sets_text(title: &str, sets: &Sets) -> String {
    sets.iter()
        .map(|(owner, members)| format!("{title}({owner}) = {{ {} }}\n", join(members, ", ")))
        .collect()
}

fn grid(corner: &str, columns: Vec<String>, rows: impl Iterator<Item = (String, Row)>) -> Table {
    let cells = |(label, row): (String, Row)| {
        std::iter::once(label)
            .chain(columns.iter().map(|column| {
                row.get(column).map(|cell| join(cell, "/").replace('g', "")).unwrap_or_default()
            }))
            .collect()
    };
    std::iter::once(std::iter::once(corner.to_owned()).chain(columns.clone()).collect())
        .chain(rows.map(cells))
        .collect()
}

/// Drops a member, or adds one of `others`.
fn slip_in(members: &mut Set, others: Set, rng: &mut ChaCha8Rng) {
    let (own, other) = (members.iter().choose(rng).cloned(), others.difference(members).choose(rng).cloned());
    match (own, other) {
        (Some(own), other) if other.is_none() || rng.random() => _ = members.remove(&own),
        (_, other) => members.extend(other),
    }
}

/// Empties a cell, changes one, or fills an empty one.
fn slip_in_row(row: &mut Row, columns: Set, entry: String, rng: &mut ChaCha8Rng) {
    let kind = rng.random_range(0..3);
    let Some(column) =
        (if kind == 0 { columns.into_iter().choose(rng) } else { row.keys().choose(rng).cloned() })
    else {
        return;
    };
    _ = if kind == 1 { row.remove(&column) } else { row.insert(column, Set::from([entry])) };
}

impl Model {
    pub fn ll_grid(&self, table: BTreeMap<String, Row>) -> Table {
        grid("", self.terminals().into_iter().collect(), table.into_iter())
    }

    /// State `n` is called `names[n]`, and the rows are in the order of their names.
    pub fn lr_grid(&self, rows: &[Row], names: &[usize]) -> Table {
        let rename = |entry: &String| {
            entry.strip_prefix(['s', 'g']).map_or_else(
                || entry.clone(),
                |target| format!("{}{}", &entry[..1], names[target.parse::<usize>().unwrap()]),
            )
        };
        let renamed: BTreeMap<usize, Row> = rows
            .iter()
            .zip(names)
            .map(|(row, name)| {
                (
                    *name,
                    row.iter()
                        .map(|(column, cell)| (column.clone(), cell.iter().map(rename).collect()))
                        .collect(),
                )
            })
            .collect();
        let epsilon = rows.iter().any(|row| row.contains_key("ε")).then(|| "ε".to_owned());
        grid(
            "state",
            self.terminals().into_iter().chain(epsilon).chain(self.nonterminals()).collect(),
            renamed.into_iter().map(|(name, row)| (name.to_string(), row)),
        )
    }

    pub fn items_text(&self, states: &[State], names: &[usize]) -> String {
        let item = |(rule, dot, lookaheads): &(usize, usize, Set)| {
            let (head, body) = &self.rules[*rule];
            format!(
                "  {head} -> {} . {}{}{}\n",
                body[..*dot].join(" "),
                body[*dot..].join(" "),
                if lookaheads.is_empty() { "" } else { ", " },
                join(lookaheads, "/")
            )
        };
        let named: BTreeMap<usize, String> = states
            .iter()
            .zip(names)
            .map(|(state, name)| {
                (*name, format!("I{name}:\n{}", state.items.iter().map(item).collect::<String>()))
            })
            .collect();
        named.into_values().collect()
    }

    pub fn ll_trace(&self, table: &BTreeMap<String, Row>, input: &[String], flaw: &str) -> Table {
        let (mut stack, mut input) =
            (vec!["$".to_owned(), self.rules[0].1[0].clone()], [input, &["$".to_owned()]].concat());
        let mut rows = vec![["stack", "input", "action"].map(String::from).to_vec()];
        while rows.len() < 200 {
            let (before, top) = (vec![stack.join(" "), input.join(" ")], stack.pop().unwrap());
            let rule = table
                .get(&top)
                .and_then(|row| row.get(&input[0]))
                .map(|cell| cell.first().unwrap().parse::<usize>().unwrap());
            let action = match rule {
                Some(rule) if flaw == "push-order-reversed" => {
                    (stack.extend(self.rules[rule].1.clone()), self.production(rule)).1
                }
                Some(rule) => {
                    (stack.extend(self.rules[rule].1.iter().rev().cloned()), self.production(rule)).1
                }
                None if top != input[0] => "error".to_owned(),
                None if top == "$" => "accept".to_owned(),
                None => format!("match {}", input.remove(0)),
            };
            rows.push([before, vec![action.clone()]].concat());
            if ["accept", "error"].contains(&action.as_str()) {
                break;
            }
        }
        rows
    }

    pub fn lr_trace(&self, table: &[Row], input: &[String], names: &[usize]) -> Table {
        let (mut states, mut symbols, mut input) = (vec![0], Vec::new(), [input, &["$".to_owned()]].concat());
        let mut rows = vec![["stack", "symbols", "input", "action"].map(String::from).to_vec()];
        let entry = |state: usize, column: &str| {
            table[state].get(column).map_or("error", |cell| cell.first().unwrap())
        };
        loop {
            let action = entry(*states.last().unwrap(), &input[0]);
            let written = action.strip_prefix('s').map_or_else(
                || action.to_owned(),
                |target| format!("s{}", names[target.parse::<usize>().unwrap()]),
            );
            rows.push(vec![
                states.iter().map(|state| names[*state].to_string()).collect::<Vec<_>>().join(" "),
                symbols.join(" "),
                input.join(" "),
                written,
            ]);
            let Ok(number) = action[1..].parse::<usize>() else { return rows };
            if action.starts_with('s') {
                states.push(number);
                symbols.push(input.remove(0));
            } else {
                let (head, body) = &self.rules[number];
                states.truncate(states.len() - body.len());
                symbols.truncate(symbols.len() - body.len());
                states.push(entry(*states.last().unwrap(), head)[1..].parse().unwrap());
                symbols.push(head.clone());
            }
        }
    }

    /// The answer to a core task of a student who holds `flaw`, and who slips once if given a source of chance.
    pub fn answer(&self, task: &str, input: &[String], flaw: &str, slip: Option<&mut ChaCha8Rng>) -> String {
        let (first, follow) = (self.first(""), self.right_follow());
        let (method, kind) = task.split_once('-').unwrap_or(("", task));
        let names: Vec<usize> = (0..1_000).collect();
        if ["first", "follow"].contains(&task) {
            let mut sets = if task == "first" { self.first(flaw) } else { self.follow(&first, flaw) };
            let others = self
                .terminals()
                .into_iter()
                .map(|member| if member == "$" && task == "first" { "ε".to_owned() } else { member })
                .collect();
            slip.into_iter()
                .for_each(|rng| slip_in(sets.values_mut().choose(rng).unwrap(), Set::clone(&others), rng));
            return sets_text(&task.to_uppercase(), &sets);
        }
        if task == "ll1-table" {
            let mut table = self.ll_table(&first, &follow, flaw);
            slip.into_iter().for_each(|rng| {
                slip_in_row(
                    table.values_mut().choose(rng).unwrap(),
                    self.terminals(),
                    rng.random_range(1..self.rules.len()).to_string(),
                    rng,
                )
            });
            return markdown(&self.ll_grid(table));
        }
        if kind == "trace" {
            let mut rows = if method == "ll1" {
                self.ll_trace(&self.ll_table(&first, &follow, ""), input, flaw)
            } else {
                self.lr_trace(&self.right_table(method), input, &names)
            };
            slip.into_iter().for_each(|rng| _ = rows.remove(rng.random_range(1..rows.len())));
            return markdown(&rows);
        }
        let method = match (flaw, method) {
            ("slr-reduces-everywhere", _) => "lr0",
            ("wrong-method", "lr1") => "lalr1",
            ("wrong-method", _) => "slr1",
            _ => method,
        };
        let mut model = self.clone();
        model
            .rules
            .iter_mut()
            .filter(|(_, body)| body.is_empty() && flaw == "epsilon-as-symbol")
            .for_each(|(_, body)| body.push("ε".to_owned()));
        let mut states = model.states(method, flaw);
        if kind == "table" {
            let mut rows = model.lr_table(&states, method, &follow);
            for rng in slip.into_iter() {
                let entry = if rng.random() {
                    format!("s{}", rng.random_range(1..rows.len()))
                } else {
                    format!("r{}", rng.random_range(1..self.rules.len()))
                };
                slip_in_row(rows.iter_mut().choose(rng).unwrap(), self.terminals(), entry, rng);
            }
            return markdown(&model.lr_grid(&rows, &names));
        }
        for rng in slip.into_iter() {
            let items = &mut states.iter_mut().choose(rng).unwrap().items;
            let at = rng.random_range(0..items.len());
            if method == "lr0" || rng.random() {
                drop(items.remove(at))
            } else {
                slip_in(&mut items[at].2, self.terminals(), rng)
            }
        }
        model.items_text(&states, &names)
    }
}
