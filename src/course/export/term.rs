//! Joins the weeks into a term's gradebook.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::table::{Table, Value};
use crate::course::grading::{Standing, Stored, StoredStudent, rounded};
use crate::error::Result;

/// `weeks` are `results.json` files or their folders. Students are joined by email where they have
/// one, since Moodle's numbers change from week to week, and otherwise by id.
pub(crate) fn gradebook(weeks: &[PathBuf]) -> Result<Table> {
    let weeks = weeks
        .iter()
        .map(|path| Stored::load(&if path.is_dir() { path.join("results.json") } else { path.clone() }))
        .collect::<Result<Vec<_>>>()?;
    let (mut by_email, mut by_id) = (FxHashMap::default(), FxHashMap::<&str, (usize, bool)>::default());
    let mut people: Vec<Vec<Option<_>>> = Vec::new();
    for (week, student) in
        weeks.iter().enumerate().flat_map(|(at, week)| week.students.iter().map(move |student| (at, student)))
    {
        let email = Some(student.email.to_lowercase()).filter(|email| !email.is_empty());
        let is_same_name =
            |at: usize| people[at].iter().flatten().any(|known: &&StoredStudent| known.name == student.name);
        let same_id = by_id
            .get(student.id.as_str())
            .filter(|(at, has_email)| !has_email || email.is_none() || is_same_name(*at))
            .map(|(at, _)| *at);
        let known = email.as_ref().and_then(|email| by_email.get(email).copied()).or(same_id);
        let at = known.filter(|&at: &usize| people[at][week].is_none()).unwrap_or(people.len());
        people.resize(people.len().max(at + 1), vec![None; weeks.len()]);
        people[at][week] = Some(student);
        by_id.insert(&student.id, (at, email.is_some()));
        by_email.extend(email.map(|email| (email, at)));
    }
    let titles = ["id", "name"]
        .into_iter()
        .chain(weeks.iter().map(|week| week.title.as_str()))
        .chain(["total", "max", "status"]);
    let mut rows = vec![titles.map(Value::from).collect::<Vec<_>>()];
    for marks in &people {
        let taken = || marks.iter().flatten();
        let Some(latest) = taken().next_back() else { continue };
        let is_open = taken().any(|mark| mark.status == Standing::Review);
        let week = |mark: &Option<&StoredStudent>| match mark {
            Some(mark) if mark.excused => "excused".into(),
            _ => Value::Number(mark.filter(|mark| mark.status != Standing::Review).map(|mark| mark.total)),
        };
        let total = Value::Number((!is_open).then(|| rounded(taken().map(|mark| mark.total).sum())));
        let status = if is_open {
            Standing::Review
        } else if taken().all(|mark| mark.status == Standing::Missing) {
            Standing::Missing
        } else {
            Standing::Graded
        };
        let rest = [total, rounded(taken().map(|mark| mark.max).sum()).into(), status.id().into()];
        rows.push(
            [latest.id.as_str().into(), latest.name.as_str().into()]
                .into_iter()
                .chain(marks.iter().map(week))
                .chain(rest)
                .collect(),
        );
    }
    Ok(Table(rows))
}
