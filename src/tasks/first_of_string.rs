//! FIRST of a string of symbols.

use rand::rngs::ChaCha8Rng;

use super::members::{Wording, compare};
use super::read::{Asides, Hash, Member, Reading, Unread, read_list, unbracket};
use super::sets::{member_name, members, note_telling};
use super::{Assessment, Earlier, Given, Question, Task, Wish};
use crate::analysis::TermSet;
use crate::analysis::language::below;
use crate::analysis::misconception::SetError;
use crate::analysis::sets::misread_first_of;
use crate::document::{Block, Form, Text, say};
use crate::error::Result;
use crate::grammar::Symbol;
use crate::reading::Line;

pub(super) struct FirstOfString;

impl FirstOfString {
    fn title(question: &Question) -> Result<String> {
        Ok(format!("FIRST({})", question.spell(&question.input_symbols()?)))
    }

    /// The last set written: anything before it is working.
    fn read(question: &Question, answer: &[Line], string: &[Symbol]) -> Reading<Vec<Member>> {
        let lexicon = question.lexicon();
        let mut asides = Asides::new(lexicon);
        let mut found = None;
        for line in answer {
            let text = lexicon.clean_line(line, " ");
            let argument = text
                .split_once('(')
                .and_then(|(_, rest)| Some(&rest[..rest.find(") =").or(rest.find(")="))?]));
            if argument.is_some_and(|argument| {
                lexicon.string(argument, Hash::Epsilon).is_ok_and(|other| other[..] != *string)
            }) {
                continue;
            }
            let mut signs = text
                .match_indices('=')
                .map(|(at, _)| at)
                .filter(|&at| at == 0 || text[..at].trim_end().ends_with([')', '}']));
            let value = signs.next_back().map_or(&*text, |at| &text[at + 1..]).trim().trim_end_matches('.');
            let list = unbracket(lexicon, value)
                .filter(|(_, rest)| rest.is_empty())
                .map(|(list, _)| read_list(lexicon, list, ",;", Hash::Epsilon, false));
            match list {
                _ if value.is_empty() => {}
                Some(Ok(members)) => found = Some(members),
                _ => asides.skip_prose(line, "set", value)?,
            }
        }
        found.ok_or(Unread::Nothing)
    }

    fn reason(question: &Question, string: &[Symbol], member: Option<Symbol>) -> Text {
        let (grammar, sets) = (question.grammar, question.analysis.sets());
        let solid = string.iter().position(|&symbol| !sets.vanishes(grammar, &[symbol]));
        let visible = &string[..solid.map_or(string.len(), |at| at + 1)];
        match (
            member,
            visible.iter().find(|&&symbol| member.is_some_and(|member| sets.first(symbol).contains(member))),
            solid,
        ) {
            (Some(member), _, None) if member == grammar.epsilon() => {
                say!(question.language, "why.string-vanishes")
            }
            (Some(member), Some(&source), _) if member != grammar.epsilon() => {
                say!(question.language, "why.string-member", question.name(member), question.name(source))
            }
            (_, _, Some(at)) => say!(question.language, "why.string-stops", question.name(string[at])),
            _ => Text::default(),
        }
    }
}

impl Task for FirstOfString {
    fn form(&self, question: &Question) -> Form {
        Form::Lines(Self::title(question).map(|title| title + " = ").into_iter().collect())
    }

    fn solve(&self, question: &Question) -> Result<Vec<Block>> {
        let set = question.analysis.sets().first_of(question.grammar, &question.input_symbols()?);
        Ok(vec![Block::lines([format!("{} = {}", Self::title(question)?, question.set(&set))])])
    }

    fn explain(&self, question: &Question) -> Result<Vec<Block>> {
        let string = question.input_symbols()?;
        let mut set = question.analysis.sets().first_of(question.grammar, &string);
        set.insert(question.grammar.epsilon());
        Ok(vec![
            question.sets_grid(false),
            Block::bullets(set.iter().map(|member| Self::reason(question, &string, Some(member)))),
        ])
    }

    fn work(&self, question: &Question) -> Result<usize> {
        Ok(question.analysis.sets().first_of(question.grammar, &question.input_symbols()?).len())
    }

    fn propose(&self, question: &Question, _: &Wish, rng: &mut ChaCha8Rng) -> Option<(Given, usize)> {
        let (grammar, sets) = (question.grammar, question.analysis.sets());
        let mut draw = || grammar.nonterminals().nth(below(rng, grammar.nonterminals().len()));
        let string = [draw()?, draw()?, draw()?];
        let depth = string.iter().take_while(|&&symbol| sets.vanishes(grammar, &[symbol])).count();
        Some((question.propose_input(&string), 4 + depth.min(2) + usize::from(string[0] != string[1]) * 2))
    }

    fn mark(&self, question: &Question, answer: &[Line], earlier: &mut Earlier) -> Reading<Assessment> {
        let (grammar, key, string) = (question.grammar, question.analysis.sets(), question.input_symbols()?);
        let written = [Self::read(question, answer, &string)?];
        let under = |first: &[TermSet], error| {
            compare(&written, [members(&misread_first_of(grammar, first, &string, error))])
        };
        let mut tally = under(&key.first, None);
        note_telling(grammar, &written, &mut tally);
        earlier.first.iter().for_each(|first| tally.carry(&under(first, None)));
        let errors = [
            SetError::FirstEpsilonLeaks,
            SetError::FirstCopiesFirstSymbol,
            SetError::FirstTerminalsOfFirstSymbol,
        ];
        tally.diagnose(errors.into_iter().map(|error| (error.cause(), under(&key.first, Some(error)))));
        let title = Self::title(question)?;
        let wording = Wording {
            language: question.language,
            title: &|_| title.clone(),
            member: &|member| member_name(question, member),
            rule: &|difference| Self::reason(question, &string, difference.member.symbol()),
        };
        Ok(wording.assess(&written, &tally))
    }
}
