//! FIRST, FOLLOW and nullable, written as equations or as a table. This finds the text of each set;
//! what its members are is for the task to say.

use super::list::unbracket;
use super::words::{self, yes_or_no};
use super::{Asides, Hash, Lexicon, Member, Reading, Unread, first_that_reads, read_list};
use crate::grammar::Symbol;
use crate::reading::grids::{Row, splittings};
use crate::reading::{Line, markup};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::tasks) enum SetKind {
    First,
    Follow,
    Nullable,
}

impl SetKind {
    fn named(text: &str) -> Option<Self> {
        let kinds =
            [(words::FIRST, Self::First), (words::FOLLOW, Self::Follow), (words::NULLABLE, Self::Nullable)];
        kinds.into_iter().find(|(stems, _)| words::starts(text, stems)).map(|(_, kind)| kind)
    }
}

/// One statement of a set's value: the union of some lists and of other nonterminals' sets.
#[derive(Debug, Clone)]
pub(in crate::tasks) struct Statement<'a> {
    pub owner: Symbol,
    pub lists: Vec<String>,
    pub references: Vec<Symbol>,
    /// It stands inside another's chain, so one of the owner's own outranks it.
    pub implied: bool,
    pub line: &'a Line,
}

pub(in crate::tasks) struct WrittenSets<'a> {
    pub statements: Vec<Statement<'a>>,
    /// What the answer calls nullable, if it speaks of that at all.
    pub nullable: Option<Vec<Symbol>>,
    pub asides: Asides<'a>,
    lexicon: &'a Lexicon<'a>,
    asked: SetKind,
    /// What lines without a label give, after a heading such as `FOLLOW:`.
    context: SetKind,
}

pub(in crate::tasks) fn read_sets<'a>(
    lexicon: &'a Lexicon<'a>,
    lines: &'a [Line],
    asked: SetKind,
) -> Reading<WrittenSets<'a>> {
    let fresh = || WrittenSets {
        statements: Vec::new(),
        nullable: None,
        asides: Asides::new(lexicon),
        lexicon,
        asked,
        context: asked,
    };
    let is_header = |cells: &[String]| header(lexicon, cells).is_some();
    let may_be_table = lines.iter().any(|line| !line.text.contains(['=', '{']) || !line.cells.is_empty());
    let tables = may_be_table.then(|| splittings(lines, is_header)).into_iter().flatten();
    let mut tables = tables.filter(|rows| rows.iter().any(|row| is_header(&row.cells))).peekable();
    if tables.peek().is_some() {
        return first_that_reads(tables.map(|rows| fresh().read_table(&rows)));
    }
    let mut sets = fresh();
    lines.iter().try_for_each(|line| sets.read_line(line))?;
    Ok(sets)
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Title {
    Kind(SetKind),
    Owner(Symbol),
    Other,
}

/// The titles of a header row: kinds of set, or nonterminals if the table lies on its side.
fn header(lexicon: &Lexicon, cells: &[String]) -> Option<Vec<Title>> {
    let title = |cell: &String| {
        let text = lexicon.clean(cell);
        let kind = SetKind::named(&text).filter(|_| {
            !text.contains(['=', '{'])
                && !label(lexicon, &text, SetKind::First)
                    .is_some_and(|label| label.owner.is_some() && text.len() > 12)
        });
        kind.map(Title::Kind).or_else(|| lexicon.nonterminal(&text).map(Title::Owner)).unwrap_or(Title::Other)
    };
    let titles: Vec<Title> = cells.iter().map(title).collect();
    let count = |wanted: fn(&Title) -> bool| titles.iter().skip(1).filter(|title| wanted(title)).count();
    let filled = cells.iter().skip(1).filter(|cell| !cell.is_empty()).count();
    let (kinds, owners) =
        (count(|title| matches!(title, Title::Kind(_))), count(|title| matches!(title, Title::Owner(_))));
    let on_its_side = owners == filled
        && owners == lexicon.grammar.nonterminals().len()
        && owners > 1
        && titles[0] == Title::Other;
    let has_values = cells.iter().any(|cell| cell.contains(['=', '{']) && !cell.contains('\\'));
    ((kinds > 0 && kinds * 2 >= filled && !matches!(titles[0], Title::Kind(_)) && !has_values) || on_its_side)
        .then_some(titles)
}

struct Label {
    kind: SetKind,
    /// `None` for a terminal or a string.
    owner: Option<Symbol>,
    length: usize,
}

/// `FIRST(A)`, `Follow[A]`, `First集(A)`, `FIRST_2(A)`, `P(A)` or `FIRST A` at the start of `text`.
fn label(lexicon: &Lexicon, text: &str, asked: SetKind) -> Option<Label> {
    let name = &text[..text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len())];
    let rest = text[name.len()..].trim_start();
    let kind = SetKind::named(name).or(match name {
        "P" | "Pr" | "FI" | "Fi" | "FST" => Some(SetKind::First),
        "S" | "FO" | "Fo" | "FL" | "FW" => Some(SetKind::Follow),
        "F" => Some(asked),
        _ => None,
    }
    .filter(|_| text[name.len()..].starts_with('(')))?;
    let Some(inner) = rest.strip_prefix(['(', '[']) else {
        let rest = rest.strip_prefix("of ").unwrap_or(rest);
        let word = rest.split([' ', '\t', '=', ':']).next()?;
        return Some(Label {
            kind,
            owner: Some(lexicon.nonterminal(word)?),
            length: text.len() - rest.len() + word.len(),
        });
    };
    // The argument may hold brackets of its own: `FIRST(( E ))`.
    let closers = || inner.match_indices([')', ']']).map(|(at, _)| at).take(8);
    let owned = closers().next().filter(|&at| lexicon.nonterminal(&inner[..at]).is_some());
    let end = owned
        .or_else(|| closers().find(|&at| inner[at + 1..].trim_start().starts_with(['=', ':'])))
        .or_else(|| closers().next())?;
    let argument = &inner[..end];
    let is_known =
        owned.is_some() || lexicon.cut(argument, Hash::Epsilon).is_ok() || argument.ends_with('\'');
    is_known.then(|| Label {
        kind,
        owner: lexicon.nonterminal(argument),
        length: text.len() - inner.len() + end + 1,
    })
}

impl<'a> WrittenSets<'a> {
    fn read_table(mut self, rows: &[Row<'a>]) -> Reading<Self> {
        let mut titles = Vec::new();
        for row in rows {
            if let Some(found) = header(self.lexicon, &row.cells) {
                titles = found;
                continue;
            }
            let cells =
                rejoin_sets(row.cells.iter().map(|cell| self.lexicon.clean(cell).into_owned()), titles.len());
            let start = cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0);
            let name = cells.get(start).filter(|_| start + 1 < titles.len()).map_or("", String::as_str);
            let (kind, owner) = (SetKind::named(name), self.lexicon.nonterminal(name));
            let is_of_terminal = owner.is_none()
                && !name.is_empty()
                && self.lexicon.cut(name, Hash::End).is_ok()
                && cells.len() == titles.len();
            if is_of_terminal {
                continue;
            }
            if owner.is_none()
                && !(kind.is_some() && titles.iter().any(|title| matches!(title, Title::Owner(_))))
            {
                self.read_line(row.line)?;
                continue;
            }
            for (column, text) in
                cells.iter().enumerate().skip(start + 1).filter(|(_, text)| !text.is_empty())
            {
                match (titles.get(column), kind, owner) {
                    (Some(&Title::Kind(kind)), _, Some(owner))
                    | (Some(&Title::Owner(owner)), Some(kind), _) => {
                        self.state(kind, &[owner], text, row.line)?
                    }
                    (Some(_), ..) if self.lexicon.is_prose(text) || text.contains(['→', '>']) => {}
                    _ => return Err(Unread::at(row.line, "column", text)),
                }
            }
        }
        Ok(self)
    }

    fn read_line(&mut self, line: &'a Line) -> Reading<()> {
        let cleaned = self.lexicon.clean_line(line, "\t");
        for text in cleaned.lines().map(markup::strip_bullet) {
            let text = text
                .split_once("//")
                .filter(|(code, _)| code.contains(['}', ']']) || !self.lexicon.has("/"))
                .map_or(text, |(code, _)| code);
            let text = crate::grammar::notation::spelling::strip_label(text).1;
            let starts = self.equation_starts(text);
            let before = &text[..starts.first().copied().unwrap_or(text.len())];
            let ends = starts.iter().skip(1).copied().chain([text.len()]);
            let read = match starts.is_empty() {
                true => self.read_unlabelled(text, line),
                // An equation quoted inside a sentence is a remark, not the answer.
                false if before.split_whitespace().count() > 2 => Err(Unread::at(line, "set", text)),
                false => starts
                    .iter()
                    .zip(ends)
                    .try_for_each(|(&start, end)| self.read_equation(&text[start..end], line)),
            };
            let is_sentence =
                starts.first() != Some(&0) && self.lexicon.is_prose(before) && !self.starts_with_owner(text);
            read.or_else(|error| {
                if is_sentence || text.is_empty() {
                    self.asides.skip_prose(line, "set", text)
                } else {
                    Err(error)
                }
            })?;
        }
        Ok(())
    }

    fn starts_with_owner(&self, text: &str) -> bool {
        text.split_once(['=', ':', '{']).is_some_and(|(name, _)| self.lexicon.nonterminal(name).is_some())
    }

    /// Where each equation of a line starts: at a label that is no part of the one before.
    fn equation_starts(&self, text: &str) -> Vec<usize> {
        let starts_word = |&at: &usize| {
            text.as_bytes()[at].is_ascii_alphabetic() && !text[..at].ends_with(char::is_alphanumeric)
        };
        let starts_equation = |&at: &usize| {
            let Some(label) = label(self.lexicon, &text[at..], self.asked) else { return false };
            let (before, after) = (text[..at].trim_end(), &text[at + label.length..]);
            let is_listed = before.ends_with("),") && !before.contains(['=', ':', '{', '[']);
            let continues = is_listed
                || before.ends_with(['=', '∪', '+', '-', '\\', '/', '('])
                || before.ends_with(" u")
                || before.ends_with(" U");
            at == 0
                || (!continues
                    && (after.trim_start().starts_with(['=', ':', '{']) || after.starts_with('\t')))
        };
        (0..text.len()).filter(starts_word).filter(starts_equation).collect()
    }

    fn read_equation(&mut self, text: &str, line: &'a Line) -> Reading<()> {
        let unread = || Unread::at(line, "set", text);
        let first = label(self.lexicon, text, self.asked).ok_or_else(unread)?;
        let mut owners = Vec::from_iter(first.owner);
        let mut rest = after_sign(&text[first.length..]);
        while let Some(next) = label(self.lexicon, rest, self.asked)
            .filter(|next| rest[next.length..].trim_start().starts_with(['=', ',']))
        {
            owners.extend(next.owner.filter(|_| next.kind == first.kind));
            rest = after_sign(&rest[next.length..]);
        }
        self.state(first.kind, &owners, rest, line)
    }

    /// `A: {a, b}`, `Nullable = {A, B}`, a heading such as `FOLLOW sets`, or a restated production.
    fn read_unlabelled(&mut self, text: &str, line: &'a Line) -> Reading<()> {
        let (name, rest) =
            text.split_at(text.find([' ', '\t', '=', ':', ',', ';', '{', '-', '→']).unwrap_or(text.len()));
        let value = after_sign(rest);
        let arrowed = rest.trim_start().starts_with(['-', '→']) || rest.trim_start().starts_with("::=");
        match (self.lexicon.nonterminal(name), SetKind::named(name)) {
            (Some(_), _) if arrowed && !value.starts_with('{') => Ok(()),
            (None, _) if arrowed && name.ends_with('\'') => Ok(()),
            _ if text.starts_with('|') && line.cells.is_empty() => Ok(()),
            (Some(owner), _)
                if !self.lexicon.is_prose(value.split('{').next().unwrap_or(value))
                    || yes_or_no(value).is_some() =>
            {
                let kind = if yes_or_no(value).is_some() && self.lexicon.cut(value, Hash::End).is_err() {
                    SetKind::Nullable
                } else {
                    self.context
                };
                if self.asked == SetKind::Nullable && yes_or_no(value).is_none() {
                    self.list_nullable(text, line)
                } else {
                    self.state(kind, &[owner], value, line)
                }
            }
            (_, Some(SetKind::Nullable))
                if text.split_once([':', '=', '\t']).is_some_and(|(_, list)| !list.trim().is_empty()) =>
            {
                self.list_nullable(text.split_once([':', '=', '\t']).map_or("", |(_, list)| list), line)
            }
            (_, Some(kind)) if !text.contains(['{', '(']) && text.split_whitespace().count() <= 4 => {
                self.context = kind;
                Ok(())
            }
            _ if self.asked == SetKind::Nullable => self.list_nullable(text, line),
            _ => Err(Unread::at(line, "set", text)),
        }
    }

    fn list_nullable(&mut self, text: &str, line: &'a Line) -> Reading<()> {
        let unread = |word: &str| Unread::at(line, "symbol", word);
        let (list, _) = unbracket(self.lexicon, text.trim_end_matches('.'))
            .filter(|(_, rest)| rest.is_empty())
            .ok_or_else(|| unread(text))?;
        for member in read_list(self.lexicon, &list.replace(" and ", " "), ",;", Hash::Epsilon, false)
            .map_err(unread)?
        {
            let Member::Symbol(symbol) = member else { return Err(unread(list)) };
            self.nullable.get_or_insert_default().push(symbol);
        }
        self.nullable.get_or_insert_default();
        Ok(())
    }

    /// Records that the sets of `owners` are `value`, in which working may come before the result.
    fn state(&mut self, kind: SetKind, owners: &[Symbol], value: &str, line: &'a Line) -> Reading<()> {
        let unread = || Unread::at(line, "set", value);
        if value.is_empty()
            || owners.is_empty()
            || (kind != self.asked && (kind, self.asked) != (SetKind::Nullable, SetKind::First))
        {
            return Ok(());
        }
        if kind == SetKind::Nullable {
            let verdict = yes_or_no(value).map(|(verdict, _)| verdict).or(match value {
                "x" | "X" | "T" | "1" => Some(true),
                "-" | "F" | "0" => Some(false),
                _ => None,
            });
            self.nullable
                .get_or_insert_default()
                .extend(verdict.ok_or_else(unread)?.then_some(owners).into_iter().flatten());
            return Ok(());
        }
        let mut results =
            value.match_indices('=').map(|(at, _)| (value[..at].trim_end(), value[at + 1..].trim_start()));
        let result = results.rfind(|(before, after)| {
            before.ends_with([')', '}', ']', 'ε', '∅']) && after.starts_with(['{', '[', '∅'])
        });
        let mut rest = result.map_or(value, |(_, after)| after);
        let (mut lists, mut references) = (Vec::new(), Vec::new());
        loop {
            rest = match label(self.lexicon, rest, self.asked) {
                Some(term) => {
                    references.push(term.owner.filter(|_| term.kind == kind).ok_or_else(unread)?);
                    rest[term.length..].trim()
                }
                None => {
                    let (list, after) = unbracket(self.lexicon, rest).ok_or_else(unread)?;
                    lists.push(list.to_owned());
                    after
                }
            };
            let Some(next) = ["∪", "+", "u ", "U "].iter().find_map(|sign| rest.strip_prefix(sign)) else {
                break;
            };
            rest = next.trim_start();
        }
        let remark = rest.trim_start_matches([',', ';', '.', ' ', '\t', '✓']);
        let is_remark = remark.is_empty()
            || remark.starts_with(['#', '%', '←'])
            || remark.starts_with("--")
            || remark.starts_with("<-")
            || (remark.starts_with('(') && remark.len() > 4);
        let is_remark = is_remark
            || ["because", "since", "from ", "by ", "perché", "car "]
                .iter()
                .any(|link| remark.starts_with(link));
        let adds = ["and ", "or ", "plus ", "also "].iter().any(|link| remark.starts_with(link));
        if !is_remark && (adds || !self.lexicon.is_prose(remark) || remark.starts_with(['-', '\\', '/', '{']))
        {
            return Err(unread());
        }
        let statement = |(at, &owner): (usize, &Symbol)| Statement {
            owner,
            lists: lists.clone(),
            references: references.clone(),
            implied: at > 0,
            line,
        };
        self.statements.extend(owners.iter().enumerate().map(statement));
        Ok(())
    }
}

/// What follows the `=`, `:` or arrow after a label.
fn after_sign(text: &str) -> &str {
    let text = text.trim_start();
    [":=", "=", ":", "->", "→", ",", ";"]
        .iter()
        .find_map(|sign| text.strip_prefix(sign))
        .unwrap_or(text)
        .trim()
}

/// Puts together again a set that was split at its commas, in braces or over the last cells of a row.
fn rejoin_sets(cells: impl Iterator<Item = String>, columns: usize) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    for cell in cells {
        let is_beyond = joined.len() >= columns.max(1) && columns == 2;
        match joined.last_mut() {
            Some(open)
                if (open.starts_with('{') && !open.contains('}')) || (is_beyond && !cell.is_empty()) =>
            {
                open.extend([", ", &cell])
            }
            _ => joined.push(cell),
        }
    }
    joined
}
