//! What a generated grammar must be: classes and properties joined by `&`, `|` and `!`.

use std::fmt;
use std::str::FromStr;

use crate::analysis::language::{Ambiguity, Effort, find_ambiguity};
use crate::analysis::llk::Lookahead;
use crate::analysis::{Analysis, Method, ll};
use crate::error::{Error, Result};
use crate::grammar::shape::LeftRecursion;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Property {
    Class(Method),
    Ll2,
    /// Of any kind if none is given.
    LeftRecursive(Option<LeftRecursion>),
    CommonPrefix,
    Nullable,
    Recursive,
    Ambiguous,
    ShiftReduce(Method),
    ReduceReduce(Method),
    FirstFirst,
    FirstFollow,
}

const PROPERTIES: [(&str, Property); 11] = [
    ("ll2", Property::Ll2),
    ("left-recursive", Property::LeftRecursive(None)),
    ("immediate-left-recursive", Property::LeftRecursive(Some(LeftRecursion::Immediate))),
    ("indirect-left-recursive", Property::LeftRecursive(Some(LeftRecursion::Indirect))),
    ("hidden-left-recursive", Property::LeftRecursive(Some(LeftRecursion::Hidden))),
    ("common-prefix", Property::CommonPrefix),
    ("nullable", Property::Nullable),
    ("recursive", Property::Recursive),
    ("ambiguous", Property::Ambiguous),
    ("first-first", Property::FirstFirst),
    ("first-follow", Property::FirstFollow),
];

const NAMED: [(&str, &str); 3] =
    [("ll1-not-slr", "ll1 & !slr1"), ("slr-not-ll1", "slr1 & !ll1"), ("lalr-reduce-reduce", "lr1 & !lalr1")];

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Class(class) => f.write_str(class.id()),
            Self::ShiftReduce(method) => write!(f, "shift-reduce({})", method.id()),
            Self::ReduceReduce(method) => write!(f, "reduce-reduce({})", method.id()),
            _ => f.write_str(
                PROPERTIES.iter().find(|(_, property)| property == self).map_or("", |(name, _)| name),
            ),
        }
    }
}

impl Property {
    /// Whether the property is known to be as `wanted`. A search that finds no ambiguity proves
    /// nothing, so only an LR(1) grammar counts as unambiguous.
    pub fn is(self, wanted: bool, analysis: &Analysis) -> bool {
        let grammar = analysis.grammar();
        let ll_conflict = |first_first| {
            analysis
                .ll_table()
                .conflicts()
                .any(|cell| ll::is_first_first(grammar, analysis.sets(), cell) == first_first)
        };
        let found = match self {
            Self::Class(class) => analysis.is_in(class),
            Self::Ll2 if analysis.is_in(Method::Ll1) == Ok(true) => Ok(true),
            Self::Ll2 if !grammar.left_recursion().is_empty() => Ok(false),
            Self::Ll2 => Lookahead::new(grammar, 2).and_then(|lookahead| lookahead.is_ll()),
            Self::LeftRecursive(kind) => {
                Ok(grammar.left_recursion().iter().any(|(_, own)| kind.is_none_or(|kind| kind == *own)))
            }
            Self::CommonPrefix => Ok(!grammar.common_prefixes().is_empty()),
            Self::Nullable => Ok(grammar.written().any(|(_, rule)| rule.body.is_empty())),
            Self::Recursive => Ok(grammar.is_recursive()),
            Self::Ambiguous => analysis.is_in(Method::Lr1).map(|is_lr1| {
                !is_lr1 && (!wanted || matches!(find_ambiguity(grammar, Effort::QUICK), Ambiguity::Found(_)))
            }),
            Self::ShiftReduce(method) => analysis.verdict(method).map(|verdict| verdict.shift_reduce),
            Self::ReduceReduce(method) => analysis.verdict(method).map(|verdict| verdict.reduce_reduce),
            Self::FirstFirst => Ok(ll_conflict(true)),
            Self::FirstFollow => Ok(ll_conflict(false)),
        };
        found == Ok(wanted)
    }
}

/// A property, and whether it is wanted.
pub(crate) type Literal = (Property, bool);

/// Negations are pushed down to the properties.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Target {
    Is(Literal),
    All(Vec<Target>),
    Any(Vec<Target>),
}

impl Target {
    /// How many properties would have to change, counting no further than `most + 1`.
    pub fn distance_by(&self, most: usize, holds: &impl Fn(Literal) -> bool) -> usize {
        match self {
            Self::Is(literal) => usize::from(!holds(*literal)),
            Self::All(parts) => {
                parts.iter().fold(
                    0,
                    |sum, part| if sum > most { sum } else { sum + part.distance_by(most - sum, holds) },
                )
            }
            Self::Any(parts) => parts.iter().fold(most + 1, |best, part| {
                if best == 0 { 0 } else { best.min(part.distance_by(most, holds)) }
            }),
        }
    }

    pub fn distance(&self, analysis: &Analysis, most: usize) -> usize {
        self.distance_by(most, &|(property, wanted)| property.is(wanted, analysis))
    }

    pub fn literals(&self) -> Vec<Literal> {
        match self {
            Self::Is(literal) => vec![*literal],
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::literals).collect(),
        }
    }

    pub fn and(self, other: Self) -> Self {
        Self::All(vec![self, other])
    }

    /// The method whose conflicts a bound counts: the strongest that the target wants to fail.
    pub fn failing_method(&self) -> Method {
        let failing = self.literals().into_iter().filter_map(|literal| match literal {
            (Property::Class(method), false)
            | (Property::ShiftReduce(method) | Property::ReduceReduce(method), true) => Some(method),
            (
                Property::FirstFirst
                | Property::FirstFollow
                | Property::CommonPrefix
                | Property::LeftRecursive(_),
                true,
            ) => Some(Method::Ll1),
            _ => None,
        });
        failing.max().unwrap_or(Method::Lalr1)
    }

    fn negated(self) -> Self {
        let each = |parts: Vec<Self>| parts.into_iter().map(Self::negated).collect();
        match self {
            Self::Is((property, wanted)) => Self::Is((property, !wanted)),
            Self::All(parts) => Self::Any(each(parts)),
            Self::Any(parts) => Self::All(each(parts)),
        }
    }
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        const LONGEST: usize = 400;
        let folded = text.to_lowercase().replace("&&", "&").replace("||", "|");
        let mut parser = Parser { rest: &folded };
        let target = if text.len() > LONGEST { Err(parser.malformed()) } else { parser.any() };
        target.and_then(
            |target| if parser.rest.trim().is_empty() { Ok(target) } else { Err(parser.malformed()) },
        )
    }
}

struct Parser<'t> {
    rest: &'t str,
}

impl Parser<'_> {
    fn malformed(&self) -> Error {
        let place = if self.rest.trim().is_empty() {
            "its end".to_owned()
        } else {
            format!("`{}`", self.rest.trim().chars().take(30).collect::<String>())
        };
        Error::new(
            format!("the target cannot be read at {place}"),
            "join classes and properties with `&`, `|`, `!` and brackets, as in `lalr1 & !slr1`",
        )
    }

    fn eat(&mut self, sign: char) -> bool {
        self.rest.trim_start().strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn joined(
        &mut self,
        sign: char,
        part: fn(&mut Self) -> Result<Target>,
        join: fn(Vec<Target>) -> Target,
    ) -> Result<Target> {
        let mut parts = vec![part(self)?];
        while self.eat(sign) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    fn any(&mut self) -> Result<Target> {
        self.joined('|', |parser| parser.joined('&', Self::factor, Target::All), Target::Any)
    }

    fn factor(&mut self) -> Result<Target> {
        if self.eat('!') {
            return Ok(self.factor()?.negated());
        }
        if self.eat('(') {
            let inner = self.any()?;
            return if self.eat(')') { Ok(inner) } else { Err(self.malformed()) };
        }
        let mut name = self.name()?;
        let mut argument = String::new();
        if self.eat('(') {
            argument = self.name()?;
            if self.eat('(') {
                argument += &self.name()?;
                self.eat(')');
            }
            self.eat(')').then_some(()).ok_or_else(|| self.malformed())?;
        }
        let method = || {
            argument.parse::<Method>().ok().filter(|method| *method != Method::Ll1).ok_or_else(|| {
                Error::new(
                    format!("`{name}` needs an LR method"),
                    format!("write `{name}(slr1)`, or another of lr0, lalr1 and lr1"),
                )
            })
        };
        match name.as_str() {
            "shift-reduce" => return Ok(Target::Is((Property::ShiftReduce(method()?), true))),
            "reduce-reduce" => return Ok(Target::Is((Property::ReduceReduce(method()?), true))),
            "left-recursive" if !argument.is_empty() => name = format!("{argument}-{name}"),
            _ => name += &argument,
        }
        if let Some((_, expression)) = NAMED.iter().find(|(known, _)| *known == name) {
            return expression.parse();
        }
        let property = PROPERTIES
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, property)| *property)
            .or_else(|| Method::from_name(&name).map(Property::Class));
        let known = NAMED
            .map(|(name, _)| name)
            .into_iter()
            .chain(Method::ALL.map(Method::id))
            .chain(PROPERTIES.map(|(name, _)| name));
        property.map(|property| Target::Is((property, true))).ok_or_else(|| {
            Error::unknown("target", &name, known.chain(["shift-reduce(METHOD)", "reduce-reduce(METHOD)"]))
        })
    }

    fn name(&mut self) -> Result<String> {
        let text = self.rest.trim_start();
        let (name, rest) = text.split_at(
            text.find(|c: char| !c.is_alphanumeric() && c != '-' && c != '_').unwrap_or(text.len()),
        );
        if name.is_empty() {
            return Err(self.malformed());
        }
        self.rest = rest;
        Ok(name.replace('_', "-"))
    }
}
