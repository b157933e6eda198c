//! The textbook's algorithms, as naively as possible and on strings. They share no code with the
//! crate. Each takes the name of a misconception, or `""`, and then errs as such a student would.

pub mod student;

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

pub type Set = BTreeSet<String>;
pub type Sets = BTreeMap<String, Set>;
/// The cells of one row that are not empty.
pub type Row = BTreeMap<String, Set>;

#[derive(Clone, Debug, PartialEq)]
pub struct State {
    /// Production, dot and lookaheads.
    pub items: Vec<(usize, usize, Set)>,
    pub gotos: Vec<(String, usize)>,
}

/// Rule 0 is the augmented one.
#[derive(Clone, Debug)]
pub struct Model {
    pub rules: Vec<(String, Vec<String>)>,
}

pub fn set(members: &[&str]) -> Set {
    members.iter().map(|member| member.to_string()).collect()
}

pub fn strings(list: &Value) -> Vec<String> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|name| name.as_str().map_or_else(|| name.to_string(), str::to_owned))
        .collect()
}

impl Model {
    pub fn new(mut rules: Vec<(String, Vec<String>)>) -> Self {
        rules.insert(0, ("Z'".to_owned(), vec![rules[0].0.clone()]));
        Self { rules }
    }

    pub fn of_json(productions: &Value) -> Self {
        Self::new(
            productions
                .as_array()
                .unwrap()
                .iter()
                .map(|rule| (rule["head"].as_str().unwrap().to_owned(), strings(&rule["body"])))
                .collect(),
        )
    }

    pub fn production(&self, rule: usize) -> String {
        let (head, body) = &self.rules[rule];
        format!("{head} -> {}", if body.is_empty() { "ε".to_owned() } else { body.join(" ") })
    }

    pub fn is_nonterminal(&self, symbol: &str) -> bool {
        self.rules.iter().any(|(head, _)| head == symbol)
    }

    pub fn nonterminals(&self) -> Set {
        self.rules[1..].iter().map(|(head, _)| head.clone()).collect()
    }

    /// With `$`.
    pub fn terminals(&self) -> Set {
        self.rules
            .iter()
            .flat_map(|(_, body)| body)
            .filter(|symbol| !self.is_nonterminal(symbol) && *symbol != "ε")
            .cloned()
            .chain(["$".to_owned()])
            .collect()
    }

    pub fn first_of(&self, first: &Sets, string: &[String]) -> Set {
        let Some((leader, rest)) = string.split_first() else { return set(&["ε"]) };
        let mut found = first.get(leader).cloned().unwrap_or_else(|| set(&[leader]));
        if found.remove("ε") {
            found.extend(self.first_of(first, rest));
        }
        found
    }

    fn fixpoint(&self, mut sets: Sets, flaw: &str, step: impl Fn(&mut Sets, &str, &[String])) -> Sets {
        loop {
            let before = sets.clone();
            self.rules[1..].iter().for_each(|(head, body)| step(&mut sets, head, body));
            if sets == before || flaw == "single-pass" {
                return sets;
            }
        }
    }

    fn empty_sets(&self) -> Sets {
        self.nonterminals().into_iter().map(|name| (name, Set::new())).collect()
    }

    pub fn first(&self, flaw: &str) -> Sets {
        let mut first = self.fixpoint(self.empty_sets(), flaw, |first, head, body| {
            let leader = self.first_of(first, &body[..body.len().min(1)]);
            let mut found = self.first_of(first, body);
            match flaw {
                "first-stops-at-nullable" => found.retain(|member| leader.contains(member)),
                "first-epsilon-leaks" => found.extend(leader),
                _ => {}
            }
            first.get_mut(head).unwrap().extend(found);
        });
        first
            .values_mut()
            .for_each(|members| members.retain(|member| member != "ε" || flaw != "first-omits-epsilon"));
        first
    }

    pub fn follow(&self, first: &Sets, flaw: &str) -> Sets {
        let mut start = self.empty_sets();
        start
            .get_mut(&self.rules[0].1[0])
            .unwrap()
            .extend((flaw != "follow-omits-end-marker").then(|| "$".to_owned()));
        self.fixpoint(start, flaw, |follow, head, body| {
            for (at, symbol) in body.iter().enumerate().filter(|(_, symbol)| self.is_nonterminal(symbol)) {
                let rest = &body[at + 1..];
                let mut after = self.first_of(
                    first,
                    if flaw == "follow-stops-at-nullable" { &rest[..rest.len().min(1)] } else { rest },
                );
                let vanishes = after.remove("ε");
                after.extend(
                    (flaw == "follow-has-epsilon" && vanishes && !rest.is_empty()).then(|| "ε".to_owned()),
                );
                follow.get_mut(symbol).unwrap().extend(after);
                let (from, to) =
                    if flaw == "follow-inherited-backwards" { (&**symbol, head) } else { (head, &**symbol) };
                let inherits = match flaw {
                    "follow-not-inherited" => false,
                    "follow-always-inherited" => true,
                    "follow-stops-at-nullable" => rest.is_empty(),
                    _ => vanishes,
                };
                let passed = if inherits { follow[from].clone() } else { Set::new() };
                follow.get_mut(to).unwrap().extend(passed);
            }
        })
    }

    /// Cells hold production numbers.
    pub fn ll_table(&self, first: &Sets, follow: &Sets, flaw: &str) -> BTreeMap<String, Row> {
        let mut table: BTreeMap<String, Row> =
            self.nonterminals().into_iter().map(|name| (name, Row::new())).collect();
        for vanishing in [false, true] {
            for (number, (head, body)) in self.rules.iter().enumerate().skip(1) {
                let (mut columns, row) = (self.first_of(first, body), table.get_mut(head).unwrap());
                if columns.remove("ε") && vanishing && flaw != "ll1-epsilon-rule-missing" {
                    columns.extend(follow[head].iter().cloned());
                    columns.extend(
                        self.terminals().into_iter().filter(|column| {
                            flaw == "ll1-epsilon-rule-everywhere" && !row.contains_key(column)
                        }),
                    );
                }
                columns
                    .into_iter()
                    .for_each(|column| _ = row.entry(column).or_default().insert(number.to_string()));
            }
        }
        table
    }

    fn closure(
        &self,
        mut items: Vec<(usize, usize, Set)>,
        first: Option<&Sets>,
        flaw: &str,
    ) -> Vec<(usize, usize, Set)> {
        let kernel = items.len();
        loop {
            let (before, mut at) = (items.clone(), 0);
            while at < if flaw == "closure-one-level" { kernel } else { items.len() } {
                let (rule, dot, own) = items[at].clone();
                let body = &self.rules[rule].1;
                let mut lookaheads = first
                    .map(|first| self.first_of(first, &body[body.len().min(dot + 1)..]))
                    .unwrap_or_default();
                if lookaheads.remove("ε") {
                    lookaheads.extend(own);
                }
                for added in
                    (1..self.rules.len()).filter(|&added| Some(&self.rules[added].0) == body.get(dot))
                {
                    match items.iter_mut().find(|item| (item.0, item.1) == (added, 0)) {
                        Some(item) => item.2.extend(lookaheads.clone()),
                        None => items.push((added, 0, lookaheads.clone())),
                    }
                }
                at += 1;
            }
            if items == before || flaw == "lookahead-not-updated" {
                return items;
            }
        }
    }

    fn canonical(&self, first: Option<&Sets>, flaw: &str) -> Vec<State> {
        let sorted = |items: &[(usize, usize, Set)]| {
            items.iter().filter(|item| item.1 > 0).cloned().collect::<BTreeSet<_>>()
        };
        let mut states = vec![State {
            items: self.closure(vec![(0, 0, first.map(|_| set(&["$"])).unwrap_or_default())], first, flaw),
            gotos: Vec::new(),
        }];
        let mut at = 0;
        while let Some(items) = states.get(at).map(|state| state.items.clone()) {
            for symbol in items.iter().filter_map(|(rule, dot, _)| self.rules[*rule].1.get(*dot)) {
                let kernel: Vec<_> = items
                    .iter()
                    .filter(|(rule, dot, _)| self.rules[*rule].1.get(*dot) == Some(symbol))
                    .map(|(rule, dot, own)| (*rule, dot + 1, own.clone()))
                    .collect();
                let target = states
                    .iter()
                    .position(|state| sorted(&state.items) == sorted(&kernel))
                    .unwrap_or(states.len());
                if target == states.len() {
                    states.push(State { items: self.closure(kernel, first, flaw), gotos: Vec::new() });
                }
                if !states[at].gotos.contains(&(symbol.clone(), target)) {
                    states[at].gotos.push((symbol.clone(), target));
                }
            }
            at += 1;
        }
        states
    }

    /// LALR(1) is made by merging, under the LR(0) numbers.
    pub fn states(&self, method: &str, flaw: &str) -> Vec<State> {
        let first = self.first("");
        let mut states = self.canonical((method == "lr1").then_some(&first), flaw);
        for split in if method == "lalr1" { self.canonical(Some(&first), flaw) } else { Vec::new() } {
            let core =
                |state: &State| state.items.iter().map(|item| (item.0, item.1)).collect::<BTreeSet<_>>();
            for item in states
                .iter_mut()
                .filter(|state| core(state) == core(&split))
                .flat_map(|state| &mut state.items)
            {
                item.2.extend(
                    split.items.iter().find(|own| (own.0, own.1) == (item.0, item.1)).unwrap().2.clone(),
                );
            }
        }
        states
    }

    pub fn lr_table(&self, states: &[State], method: &str, follow: &Sets) -> Vec<Row> {
        let row = |state: &State| {
            let mut row = Row::new();
            let mut enter =
                |column: &str, entry: String| row.entry(column.to_owned()).or_default().insert(entry);
            state.gotos.iter().for_each(|(symbol, target)| {
                _ = enter(symbol, format!("{}{target}", if self.is_nonterminal(symbol) { 'g' } else { 's' }))
            });
            for (rule, _, own) in
                state.items.iter().filter(|(rule, dot, _)| *dot == self.rules[*rule].1.len())
            {
                let columns = match method {
                    _ if *rule == 0 => set(&["$"]),
                    "lr0" => self.terminals(),
                    "slr1" => follow[&self.rules[*rule].0].clone(),
                    _ => own.clone(),
                };
                columns.iter().for_each(|column| {
                    _ = enter(column, if *rule == 0 { "acc".to_owned() } else { format!("r{rule}") })
                });
            }
            row
        };
        states.iter().map(row).collect()
    }

    pub fn right_follow(&self) -> Sets {
        self.follow(&self.first(""), "")
    }

    pub fn right_table(&self, method: &str) -> Vec<Row> {
        self.lr_table(&self.states(method, ""), method, &self.right_follow())
    }

    pub fn is_in(&self, class: &str) -> bool {
        let rows = if class == "ll1" {
            self.ll_table(&self.first(""), &self.right_follow(), "").into_values().collect()
        } else {
            self.right_table(class)
        };
        rows.iter().flat_map(Row::values).all(|cell| cell.len() == 1)
    }

    /// All sentences of at most `length` tokens.
    pub fn sentences(&self, length: usize) -> BTreeSet<Vec<String>> {
        let derived = self.fixpoint(self.empty_sets(), "", |derived, head, body| {
            let append = |strings: Set, symbol: &String| {
                let tails = derived.get(symbol).cloned().unwrap_or_else(|| set(&[&format!("{symbol} ")]));
                strings
                    .iter()
                    .flat_map(|string| tails.iter().map(move |tail| format!("{string}{tail}")))
                    .filter(|string| string.matches(' ').count() <= length)
                    .collect()
            };
            let strings = body.iter().fold(set(&[""]), append);
            derived.get_mut(head).unwrap().extend(strings);
        });
        derived[&self.rules[0].1[0]]
            .iter()
            .map(|string| string.split_whitespace().map(str::to_owned).collect())
            .collect()
    }
}

impl std::fmt::Display for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (1..self.rules.len()).try_for_each(|rule| writeln!(f, "{}", self.production(rule)))
    }
}
