//! What is shown, as data. Tasks emit blocks; each output format renders blocks.

mod prose;
mod words;

use serde::Serialize;

pub(crate) use prose::from_markdown;
pub(crate) use words::{Language, say};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    /// Holds answer fields.
    Sheet,
    Key,
    Report,
    /// Holds a table to sort and filter.
    Class,
    #[default]
    Notes,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Document {
    pub kind: Kind,
    pub language: Language,
    pub title: String,
    /// Course name, due date and the like.
    pub details: Vec<String>,
    /// Whose it is; both are empty on a page for everyone.
    pub student_id: String,
    pub student_name: String,
    pub blocks: Vec<Block>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Block {
    /// Level 2 is the highest below the title. The aside, such as the points, stands at the right.
    Heading {
        level: u8,
        text: String,
        aside: String,
    },
    Paragraph(Text),
    /// A paragraph set off from the rest.
    Callout(Text),
    List {
        ordered: bool,
        items: Vec<Text>,
    },
    /// Lines of notation, in a fixed-width font.
    Lines(Vec<Cell>),
    /// Label, head and body.
    Productions(Vec<[String; 3]>),
    Grid(Grid),
    States(Vec<StateBox>),
    /// A picture that repeats what other blocks say, so formats without pictures leave it out.
    Graph(Graph),
    /// Side by side.
    Trees(Vec<Node>),
    /// Label, length from 0 to 1, and figure.
    Bars(Vec<(String, f64, String)>),
    /// `room` is how many rows or lines to leave on paper.
    Field {
        question: String,
        hint: Text,
        form: Form,
        room: usize,
    },
}

impl Block {
    pub fn heading(level: u8, text: impl ToString) -> Self {
        Self::Heading { level, text: text.to_string(), aside: String::new() }
    }

    pub fn lines(lines: impl IntoIterator<Item = impl Into<Cell>>) -> Self {
        Self::Lines(lines.into_iter().map(Into::into).collect())
    }

    pub fn bullets(items: impl IntoIterator<Item = Text>) -> Self {
        Self::List { ordered: false, items: items.into_iter().collect() }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Style {
    Plain,
    Code,
    Strong,
    Emphasis,
    Link(String),
}

/// Prose with inline styles. It displays as plain text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Text(pub Vec<(Style, String)>);

impl Text {
    pub fn styled(style: Style, text: impl Into<String>) -> Self {
        Self(vec![(style, text.into())])
    }

    /// The same as `to_string`, in one allocation.
    pub fn plain(&self) -> String {
        let mut text = String::with_capacity(self.0.iter().map(|(_, part)| part.len()).sum());
        text.extend(self.0.iter().map(|(_, part)| part.as_str()));
        text
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Appends `next` after a space.
    pub fn then(mut self, next: impl Into<Self>) -> Self {
        let next = next.into();
        if !self.is_empty() && !next.is_empty() {
            match self.0.last_mut() {
                Some((Style::Plain, last)) => last.push(' '),
                _ => self.0.push((Style::Plain, " ".to_owned())),
            }
        }
        self.0.extend(next.0);
        self
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self::styled(Style::Plain, text)
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self::styled(Style::Plain, text)
    }
}

impl std::fmt::Display for Text {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.iter().try_for_each(|(_, text)| f.write_str(text))
    }
}

/// Why a cell stands out. Every flag has a sign, so that none relies on colour.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Flag {
    #[default]
    None,
    Wrong,
    Carried,
    Conflict,
}

impl Flag {
    pub fn sign(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Wrong => "✗",
            Self::Carried => "↳",
            Self::Conflict => "‼",
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Cell {
    pub text: String,
    pub flag: Flag,
    /// What belongs here instead.
    pub note: Option<Box<str>>,
    pub link: Option<Box<str>>,
}

impl Cell {
    pub fn flagged(text: impl Into<String>, flag: Flag) -> Self {
        Self { text: text.into(), flag, ..Self::default() }
    }
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::flagged(text, Flag::None)
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum GridKind {
    /// A parsing table: ruled, with labelled rows.
    #[default]
    Table,
    /// Notation in columns, such as a trace.
    Steps,
    /// Words and figures.
    Data,
    /// Words and figures that a page lets its reader sort and filter.
    Sortable,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Grid {
    pub kind: GridKind,
    /// Titles above the header, each with the number of columns that it spans.
    pub groups: Vec<(String, usize)>,
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// A column set flush right, such as a trace's input.
    pub flush_right: Option<usize>,
}

impl Grid {
    pub fn new(kind: GridKind, header: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { kind, header: header.into_iter().map(|title| title.to_string()).collect(), ..Self::default() }
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = impl Into<Cell>>) {
        self.rows.push(row.into_iter().map(Into::into).collect());
    }
}

/// An item set, or a node of a graph.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct StateBox {
    pub title: Cell,
    pub items: Vec<Cell>,
    /// How many of the first items are the kernel.
    pub kernel: usize,
    pub transitions: Vec<Cell>,
    pub is_final: bool,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Graph {
    /// For readers who cannot see the picture.
    pub description: String,
    /// A node without items is drawn as a circle.
    pub nodes: Vec<StateBox>,
    pub edges: Vec<(usize, usize, String)>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Node {
    pub label: String,
    pub children: Vec<Node>,
}

/// The shape of an answer, which gives none of it away.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Form {
    /// Lines that the student completes; none for free text.
    Lines(Vec<String>),
    /// With no row labels, the student adds as many rows as it takes.
    Grid { header: Vec<String>, labels: Vec<String> },
}
