//! Collections of item sets: a heading, a line or a row for each state, with or without transitions.

use super::{Asides, Hash, Lexicon, Reading, Unread, WrittenItem, check_length, read_items, words};
use crate::grammar::Symbol;
use crate::grammar::notation::spelling::find_arrow;
use crate::reading::{Line, markup};

#[derive(Debug, Clone, Default)]
pub(in crate::tasks) struct WrittenState {
    /// Empty if the student gave it no name.
    pub label: String,
    pub items: Vec<WrittenItem>,
    /// Each with the index of its target, unless no state has that label.
    pub transitions: Vec<(Symbol, String, Option<usize>)>,
}

/// A state by its label, or by its index where it may have none.
#[derive(Clone)]
enum Name {
    Label(String),
    Index(usize),
}

/// The label of the state from which another is entered, and the symbol.
type Entry = (String, Symbol);

struct Reader<'a> {
    lexicon: &'a Lexicon<'a>,
    asides: Asides<'a>,
    states: Vec<WrittenState>,
    links: Vec<(Name, Symbol, Name)>,
    /// Set by a line such as `GOTO(I0, S) = I1`, which heads a state only if items come next.
    pending: Option<(Option<String>, Option<Entry>)>,
}

pub(in crate::tasks) fn read_states<'a>(
    lexicon: &'a Lexicon<'a>,
    answer: &'a [Line],
) -> Reading<Vec<WrittenState>> {
    let mut reader = Reader {
        lexicon,
        asides: Asides::new(lexicon),
        states: Vec::new(),
        links: Vec::new(),
        pending: None,
    };
    for (at, line) in answer.iter().enumerate() {
        // Sets without names are told apart by the blank lines between them.
        if at > 0
            && line.number > answer[at - 1].number + 1
            && line.cells.is_empty()
            && reader.states.iter().all(|state| state.label.is_empty())
            && reader.links.is_empty()
        {
            reader.pending.get_or_insert((None, None));
        }
        check_length(reader.states.len().max(reader.links.len() / 20), line)?;
        let is_row = !line.cells.is_empty()
            && (line.text.contains(['\t', '"']) || line.text.trim_start().starts_with(['|', '│']));
        let cells = if is_row { &line.cells[..] } else { std::slice::from_ref(&line.text) };
        let is_title = is_row
            && !cells.iter().any(|cell| find_arrow(&lexicon.clean(cell)).is_some())
            && lexicon.is_prose(&cells.join(" "))
            && !line.text.contains('=')
            && !cells.iter().any(|cell| {
                words::state_label(&lexicon.clean(cell)).is_some() || reader.exit(cell).is_some()
            });
        for (column, cell) in cells.iter().enumerate().filter(|_| !is_title) {
            let may_head =
                column == 0 || reader.pending.is_some() || cells[..column].iter().all(String::is_empty);
            lexicon
                .clean(cell)
                .lines()
                .try_for_each(|text| reader.read(markup::strip_bullet(text.trim()), may_head, line))?;
        }
    }
    reader.finish()
}

impl<'a> Reader<'a> {
    /// `GOTO(I0, S)`, `τ(0, S)` or `(I0: S)` in `text`: its source, its symbol, and the text around it.
    fn entry<'t>(&self, text: &'t str) -> Option<(Entry, &'t str, &'t str)> {
        text.match_indices(['(', '[']).take(4).find_map(|(open, _)| {
            let inner = &text[open + 1..];
            inner.match_indices([',', ':', ';']).take(3).find_map(|(comma, _)| {
                let (from, rest) = (words::state_label(inner[..comma].trim())?, &inner[comma + 1..]);
                let (symbol, close) = rest.match_indices([')', ']']).take(3).find_map(|(close, _)| {
                    Some((self.lexicon.word(rest[..close].trim(), Hash::End)?, close))
                })?;
                let before = text[..open].trim_end_matches(char::is_alphabetic);
                Some(((from, symbol), before, &rest[close + 1..]))
            })
        })
    }

    /// `on S goto 1`, `S → I1` or `--S--> 1`: a transition from the state that is open.
    fn exit(&self, text: &str) -> Option<(Symbol, String)> {
        let text = text.trim().trim_end_matches([',', ';']);
        let (symbol, target) = match find_arrow(text) {
            Some((at, length)) => (text[..at].trim().trim_start_matches("--"), text[at + length..].trim()),
            None => {
                let rest = ["on ", "On ", "su ", "sur "]
                    .iter()
                    .find_map(|word| text.strip_prefix(word))
                    .unwrap_or(text);
                let (symbol, rest) = rest.split_once(' ').filter(|(_, rest)| {
                    words::mentions(rest, words::GOTO) || words::mentions(rest, words::SHIFT)
                })?;
                (
                    if symbol.len() > 1 { symbol.trim_end_matches([',', ':']) } else { symbol },
                    rest.rsplit(' ').next()?,
                )
            }
        };
        let is_state = target.ends_with(|c: char| c.is_ascii_digit()) && !target.contains(['.', '•', '·']);
        Some((self.lexicon.word(symbol, Hash::End)?, words::state_label(target).filter(|_| is_state)?))
    }

    /// The label in a heading such as `I3:`, `State 3 (kernel)` or `… and I define state 3`.
    fn label(&self, text: &str) -> Option<String> {
        let parts: Vec<&str> = text
            .split(|c: char| c.is_whitespace() || ":={}[]()#".contains(c))
            .map(|part| part.trim_matches([',', ';', '.']))
            .filter(|part| !part.is_empty())
            .collect();
        let is_heading = parts.len() <= 6 && !text.trim_end().ends_with('.');
        let named = parts.windows(2).filter(|pair| {
            is_heading
                && words::starts(pair[0], words::STATE)
                && (pair[1].len() == 1 || pair[1].contains(|c: char| c.is_ascii_digit()))
        });
        let is_aside = |word: &&str| {
            words::starts(word, &["clos", "chius", "ferm", "kern", "start", "init", "acc", "new", "item"])
        };
        let bare = || {
            parts
                .first()
                .filter(|_| parts[1..].iter().all(is_aside))
                .and_then(|first| words::state_label(first))
        };
        named
            .into_iter()
            .find_map(|pair| words::state_label(pair[1]))
            .or_else(bare)
            .or_else(|| words::state_label(&parts.concat()).filter(|_| parts.len() == 2 && parts[0] == "I"))
    }

    fn open(&mut self, label: Option<String>, entry: Option<Entry>) {
        self.links
            .extend(entry.map(|(from, symbol)| (Name::Label(from), symbol, Name::Index(self.states.len()))));
        self.states.push(WrittenState { label: label.unwrap_or_default(), ..WrittenState::default() });
        self.pending = None;
    }

    fn read(&mut self, text: &str, may_head: bool, line: &'a Line) -> Reading<()> {
        let last = self.states.len().checked_sub(1);
        if text.chars().all(|c| "{}[]-—,;_ ".contains(c)) {
            return Ok(());
        }
        let ends_in_state = text.trim_end_matches([',', ';']).ends_with(|c: char| c.is_ascii_digit());
        if let Some((from, (symbol, to))) =
            ends_in_state.then(|| text.split_once(" -")).flatten().and_then(|(from, rest)| {
                words::state_label(from)
                    .filter(|_| from.ends_with(|c: char| c.is_ascii_digit()))
                    .zip(self.exit(rest.trim_start_matches('-')))
            })
        {
            self.links.push((Name::Label(from), symbol, Name::Label(to)));
            return Ok(());
        }
        let is_remark = |remark: &str| {
            remark.ends_with(')')
                && [
                    words::ACCEPT,
                    words::REDUCE,
                    words::SHIFT,
                    &["kernel", "closure", "complete", "final", "conflict"],
                ]
                .iter()
                .any(|stems| words::starts(remark, stems))
        };
        let text = text
            .ends_with(')')
            .then(|| text.rsplit_once(" ("))
            .flatten()
            .filter(|(_, remark)| is_remark(remark) && self.lexicon.cut(remark, Hash::End).is_err())
            .map_or(text, |(item, _)| item.trim_end());
        let exits =
            |separator: &str| text.split(separator).map(|part| self.exit(part)).collect::<Option<Vec<_>>>();
        if let (Some(exits), Some(last)) =
            (["\n", ", ", "; "].into_iter().filter(|_| ends_in_state).find_map(exits), last)
        {
            self.links.extend(
                exits.into_iter().map(|(symbol, target)| (Name::Index(last), symbol, Name::Label(target))),
            );
            return Ok(());
        }
        let closing = text
            .rsplit_once('=')
            .filter(|(before, _)| before.trim_end().ends_with(['}', ']']))
            .and_then(|(before, name)| Some((before, words::state_label(name.trim())?)));
        let text = closing.as_ref().map_or(text, |(before, _)| before);
        let has_dot = text.contains(['.', '•', '·', '∙', '⋅', '●', '_']);
        let (heading, items) = match read_items(self.lexicon, text) {
            Ok((heading, items)) if has_dot || last.is_some() || items.is_empty() => (heading, items),
            _ if last.is_none() && !text.contains(['•', '·']) && !text.contains("-> .") => {
                return self.asides.skip(line, "item", text);
            }
            _ if self.lexicon.is_prose(text.split(['-', '→']).next().unwrap_or(text))
                && text.split_whitespace().count() > 8 =>
            {
                return self.asides.skip_prose(line, "item", text);
            }
            Err(word) => return Err(Unread::at(line, "item", word)),
            Ok(_) => return Ok(()),
        };
        self.read_heading(heading, !items.is_empty(), may_head, line)?;
        if !items.is_empty() {
            let pending = self.pending.take().or(self.states.is_empty().then_some((None, None)));
            pending.into_iter().for_each(|(label, entry)| self.open(label, entry));
        }
        if let Some(state) = self.states.last_mut() {
            state.items.extend(items);
            closing.into_iter().for_each(|(_, label)| state.label = label);
        }
        Ok(())
    }

    fn read_heading(
        &mut self,
        mut text: &str,
        has_items: bool,
        may_head: bool,
        line: &'a Line,
    ) -> Reading<()> {
        let mut has_entry = false;
        while let Some((entry, before, after)) = self.entry(text) {
            has_entry = true;
            let next = self.entry(after).map_or(after.len(), |(_, between, _)| between.len());
            let named_before = self.label(before);
            match named_before.clone().or_else(|| self.label(&after[..next])).or_else(|| {
                self.states.last().filter(|state| state.items.is_empty()).map(|state| state.label.clone())
            }) {
                Some(label) => {
                    self.links.push((Name::Label(entry.0), entry.1, Name::Label(label.clone())));
                    self.pending = Some((Some(label), None));
                }
                None => self.pending = Some((None, Some(entry))),
            }
            if let Some((label, _)) = self.pending.take_if(|_| named_before.is_some() && next == after.len())
            {
                self.open(label, None);
            }
            text = &after[next..];
        }
        match self.label(text) {
            _ if has_entry || !text.contains(char::is_alphanumeric) => {}
            Some(label) if may_head || has_items => {
                let entry = self.pending.take().and_then(|(_, entry)| entry);
                self.open(Some(label), entry);
            }
            None if has_items && self.lexicon.is_prose(text.trim_end_matches(['{', '[', '(', '=', ' '])) => {}
            _ if has_items || !may_head => return Err(Unread::at(line, "item", text)),
            _ => self.asides.skip_prose(line, "item", text)?,
        }
        Ok(())
    }

    /// Joins restatements of one state, and finds where each transition leads.
    fn finish(self) -> Reading<Vec<WrittenState>> {
        let cores = |state: &WrittenState| -> std::collections::BTreeSet<_> {
            state
                .items
                .iter()
                .filter_map(|item| if let WrittenItem::Known(item, _) = item { Some(*item) } else { None })
                .filter(|item| item.is_kernel())
                .collect()
        };
        let mut states: Vec<WrittenState> = Vec::new();
        let mut places = Vec::new();
        for state in self.states {
            let is_same = |known: &WrittenState| {
                known.label == state.label
                    && if state.label.is_empty() {
                        false
                    } else {
                        cores(known) == cores(&state) || state.items.is_empty() || known.items.is_empty()
                    }
            };
            let place = states
                .iter()
                .position(|known| is_same(known) || (state.label.is_empty() && known.items == state.items))
                .unwrap_or(states.len());
            match states.get_mut(place) {
                Some(known) => known.items.extend(state.items),
                None => states.push(state),
            }
            places.push(place);
        }
        for (from, symbol, to) in self.links {
            let find = |name: &Name| match name {
                Name::Index(index) => Some(places[*index]),
                Name::Label(label) => states.iter().position(|state| state.label == *label),
            };
            let (Some(from), target) = (find(&from), find(&to)) else { continue };
            let label = if let Name::Label(label) = to {
                label
            } else {
                target.map(|target| states[target].label.clone()).unwrap_or_default()
            };
            let transition = (symbol, label, target);
            if !states[from].transitions.contains(&transition) {
                states[from].transitions.push(transition);
            }
        }
        if states.iter().all(|state| state.items.is_empty()) { Err(Unread::Nothing) } else { Ok(states) }
    }
}
