//! The message catalogues: the one place where anything a student reads is put into words.
//!
//! A catalogue line is `key = text`. In the text, `{0}` is the first argument and backticks mark
//! notation. Arguments are never scanned for either, so a symbol such as `{0}` stays as it is.

use std::fmt::{Display, Write};
use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Style, Text};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Language {
    #[default]
    #[serde(alias = "EN")]
    En,
    #[serde(alias = "IT")]
    It,
    #[serde(alias = "FR")]
    Fr,
}

const SOURCES: [&str; 3] =
    [include_str!("messages/en.txt"), include_str!("messages/it.txt"), include_str!("messages/fr.txt")];

type Catalogue = FxHashMap<&'static str, &'static str>;

impl Language {
    pub fn code(self) -> &'static str {
        ["en", "it", "fr"][self as usize]
    }

    fn catalogue(self) -> &'static Catalogue {
        static CATALOGUES: [OnceLock<Catalogue>; 3] = [const { OnceLock::new() }; 3];
        let entries = || {
            SOURCES[self as usize]
                .lines()
                .filter(|line| !line.starts_with('#'))
                .filter_map(|line| line.split_once(" = "))
        };
        CATALOGUES[self as usize].get_or_init(|| entries().collect())
    }

    /// A message that has no arguments and no notation.
    pub fn word(self, key: &str) -> &'static str {
        let found = self.catalogue().get(key);
        debug_assert!(found.is_some(), "no message `{key}`");
        found.copied().unwrap_or_default()
    }

    pub fn text(self, key: &str, arguments: &[&dyn Display]) -> Text {
        let spans = self.word(key).split('`').zip([Style::Plain, Style::Code].into_iter().cycle());
        // Room for the rule that is usually appended.
        let mut text = Vec::with_capacity(16);
        text.extend(
            spans.filter(|(part, _)| !part.is_empty()).map(|(part, style)| (style, fill(part, arguments))),
        );
        Text(text)
    }

    /// Points and shares, with at most two decimals and the language's decimal mark.
    pub fn number(self, value: f64) -> String {
        let text = ((value * 100.0).round() / 100.0 + 0.0).to_string();
        if self == Self::En { text } else { text.replace('.', ",") }
    }
}

fn fill(mut template: &str, arguments: &[&dyn Display]) -> String {
    let mut text = String::with_capacity(template.len() + 16);
    while let Some((before, after)) = template.split_once('{') {
        text.push_str(before);
        template = match after.as_bytes() {
            [digit @ b'0'..=b'9', b'}', ..] => {
                arguments
                    .get(usize::from(digit - b'0'))
                    .into_iter()
                    .for_each(|argument| _ = write!(text, "{argument}"));
                &after[2..]
            }
            _ => {
                text.push('{');
                after
            }
        };
    }
    text + template
}

/// `say!(language, "key", arguments…)` gives the message as [`Text`].
macro_rules! say {
    ($language:expr, $key:expr $(, $argument:expr)* $(,)?) => {
        $language.text($key, &[$(&$argument),*])
    };
}
pub(crate) use say;
