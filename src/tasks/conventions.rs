//! What differs between courses. Conventions change what is printed and asked for;
//! every one of them is accepted in answers whatever the sheet says.

use serde::Deserialize;

use crate::document::Language;
use crate::error::Error;
use crate::grammar::notation::spelling::{is_epsilon, may_be_end, may_be_epsilon};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum StackTop {
    Left,
    #[default]
    Right,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Numbering {
    FromZero,
    #[default]
    FromOne,
    /// The augmented production is number 1.
    FromTwo,
    /// `2.1` is the first alternative on line 2.
    #[serde(alias = "2.1")]
    ByLine,
}

impl Numbering {
    /// What is added to a production's own number.
    pub fn offset(self) -> i64 {
        match self {
            Self::FromZero => -1,
            Self::FromTwo => 1,
            Self::FromOne | Self::ByLine => 0,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Conventions {
    pub epsilon: String,
    pub end_marker: String,
    /// FIRST sets leave ε out, and a column says what is nullable.
    pub nullable_column: bool,
    /// The augmented production is `S' → S $`, and a last state accepts after `$`.
    pub augment_with_end: bool,
    /// Of an LL stack.
    pub stack_top: StackTop,
    #[serde(deserialize_with = "numbering")]
    pub numbering: Numbering,
}

/// YAML reads a bare `2.1` as a number.
fn numbering<'de, D: serde::Deserializer<'de>>(source: D) -> Result<Numbering, D::Error> {
    Numbering::deserialize(serde::de::value::StringDeserializer::new(String::deserialize(source)?))
}

impl Conventions {
    /// Refuses a sign that answers would not be read with.
    pub fn check(&self) -> crate::error::Result<()> {
        if (is_epsilon(&self.epsilon) || may_be_epsilon(&self.epsilon))
            && self.epsilon != "#"
            && may_be_end(&self.end_marker)
        {
            return Ok(());
        }
        Err(Error::new(
            "that sign for ε or the end marker is not known",
            "choose `epsilon` from ε, λ, eps, epsilon and %empty, and `end_marker` from $, #, ⊣ and EOF",
        ))
    }
}

impl Default for Conventions {
    fn default() -> Self {
        Self {
            epsilon: "ε".to_owned(),
            end_marker: "$".to_owned(),
            nullable_column: false,
            augment_with_end: false,
            stack_top: StackTop::default(),
            numbering: Numbering::default(),
        }
    }
}

/// How a course writes.
#[derive(Debug, Clone, Default)]
pub(crate) struct Style {
    pub language: Language,
    pub conventions: Conventions,
}
