//! Finds students by id, email or name, with accents, Unicode forms and name order left aside.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::{Student, files};

/// Indices into the roster.
pub(super) type Candidates = SmallVec<[usize; 2]>;

/// The words of a text in lower case, without accents.
pub(super) fn fold(text: &str) -> Vec<String> {
    const LETTERS: [(char, &str); 9] = [
        ('ß', "ss"),
        ('ø', "o"),
        ('ł', "l"),
        ('đ', "d"),
        ('æ', "ae"),
        ('œ', "oe"),
        ('ı', "i"),
        ('\'', ""),
        ('’', ""),
    ];
    let mut plain = String::with_capacity(text.len());
    for c in text.nfkd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase) {
        match LETTERS.iter().find(|(letter, _)| *letter == c) {
            Some((_, spelling)) => plain += spelling,
            None => plain.push(c),
        }
    }
    plain.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

fn key(text: &str) -> String {
    if text.is_ascii() {
        text.trim().to_ascii_lowercase()
    } else {
        text.trim().nfc().flat_map(char::to_lowercase).collect()
    }
}

type Table = FxHashMap<String, Candidates>;

fn enter(table: &mut Table, key: String, student: usize) {
    let known = table.entry(key).or_default();
    known.extend((!known.contains(&student)).then_some(student));
}

pub(super) struct People<'a> {
    pub students: &'a [Student],
    ids: Table,
    /// Built when first needed: most classes name their files by id.
    others: std::sync::OnceLock<(Table, Table)>,
    participants: FxHashMap<String, usize>,
}

impl<'a> People<'a> {
    /// `worksheet` is Moodle's, which ties its participant numbers to emails and names.
    pub fn new(students: &'a [Student], worksheet: &[Student]) -> Self {
        let mut people = Self {
            students,
            ids: Table::default(),
            others: std::sync::OnceLock::new(),
            participants: FxHashMap::default(),
        };
        for (at, student) in students.iter().enumerate() {
            [key(&student.id), key(&files::file_stem(&student.id))]
                .into_iter()
                .for_each(|key| enter(&mut people.ids, key, at));
            people.participants.extend(student.participant.clone().map(|number| (number, at)));
        }
        let tied: Vec<_> =
            worksheet.iter().filter_map(|row| row.participant.clone().zip(people.same_as(row))).collect();
        people.participants.extend(tied);
        people
    }

    /// Emails and logins; and names, both as sorted words and glued in each rotation.
    fn others(&self) -> &(Table, Table) {
        self.others.get_or_init(|| {
            let (mut logins, mut names) = (Table::default(), Table::default());
            for (at, student) in self.students.iter().enumerate() {
                let own = student
                    .aliases
                    .iter()
                    .map(String::as_str)
                    .chain([&*student.email, student.email.split('@').next().unwrap_or_default()]);
                own.filter(|login| !login.is_empty()).for_each(|login| enter(&mut logins, key(login), at));
                let mut words = fold(&student.name);
                for _ in 0..words.len().min(8) {
                    words.rotate_left(1);
                    enter(&mut names, words.concat(), at);
                }
                words.sort_unstable();
                enter(&mut names, words.join(" "), at);
            }
            (logins, names)
        })
    }

    /// The one student that a row of another list stands for.
    pub fn same_as(&self, row: &Student) -> Option<usize> {
        [self.by_id(&row.email), self.by_name(&row.name)]
            .into_iter()
            .find(|found| !found.is_empty())
            .filter(|found| found.len() == 1)
            .map(|found| found[0])
    }

    pub fn by_participant(&self, number: &str) -> Candidates {
        self.participants.get(number).copied().into_iter().collect()
    }

    /// By id, or else by email or login.
    pub fn by_id(&self, text: &str) -> Candidates {
        let key = key(text);
        self.ids.get(&key).or_else(|| self.others().0.get(&key)).cloned().unwrap_or_default()
    }

    pub fn by_name(&self, text: &str) -> Candidates {
        let (mut words, names) = (fold(text), &self.others().1);
        let glued = names.get(&words.concat());
        words.sort_unstable();
        names.get(&words.join(" ")).or(glued).filter(|_| !words.is_empty()).cloned().unwrap_or_default()
    }

    pub fn by_anything(&self, text: &str) -> Candidates {
        Some(self.by_id(text)).filter(|found| !found.is_empty()).unwrap_or_else(|| self.by_name(text))
    }

    /// Whom a text such as `week3-ada` or `Ada Lovelace (s01)` names, as a whole or by runs of its words.
    pub fn mentioned_in(&self, text: &str) -> Candidates {
        let whole = self.by_anything(text);
        if !whole.is_empty() {
            return whole;
        }
        let is_gap = |c: char| " -_()[],;<>".contains(c);
        let gaps: Vec<usize> = text.match_indices(is_gap).map(|(at, _)| at).take(16).collect();
        let starts = std::iter::once(0).chain(gaps.iter().map(|gap| gap + 1));
        let spans = starts.flat_map(|start| {
            gaps.iter()
                .copied()
                .chain([text.len()])
                .filter(move |end| *end > start)
                .map(move |end| start..end)
        });
        // A short number, as in `week-3`, is nobody's id.
        // Among the words of a name, `ada` is no login; in `week3-ada` it is.
        let by_part = |part: &str| match text.contains(' ') && !part.contains('@') {
            true => self.ids.get(&key(part)).cloned().unwrap_or_else(|| self.by_name(part)),
            false => self.by_anything(part),
        };
        let is_telling = |part: &str| {
            part.len() > 3 || (part.len() > 1 && !part.bytes().all(|byte| byte.is_ascii_digit()))
        };
        let found: Vec<_> = spans
            .filter(|span| is_telling(&text[span.clone()]))
            .map(|span| (by_part(&text[span.clone()]), span))
            .filter(|(found, _)| !found.is_empty())
            .collect();
        let is_longest = |span: &std::ops::Range<usize>| {
            !found
                .iter()
                .any(|(_, other)| other != span && other.start <= span.start && span.end <= other.end)
        };
        agree(found.iter().filter(|(_, span)| is_longest(span)).map(|(found, _)| found.clone()))
    }
}

/// Those whom every clue allows; where clues contradict each other, all whom any names.
pub(super) fn agree(clues: impl IntoIterator<Item = Candidates>) -> Candidates {
    let clues: SmallVec<[Candidates; 4]> = clues.into_iter().filter(|clue| !clue.is_empty()).collect();
    let mut all: Candidates = clues.iter().flatten().copied().collect();
    all.sort_unstable();
    all.dedup();
    let common: Candidates =
        all.iter().copied().filter(|student| clues.iter().all(|clue| clue.contains(student))).collect();
    if common.is_empty() { all } else { common }
}
