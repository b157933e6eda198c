//! Brings the lock file in step with the sheet and the roster, and refuses to change what was handed out.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::lock::{Dealt, Lock, LockedProblem, Recipe, TaskRecipe};
use super::setter::Setter;
use super::sheet::{Problem, Sheet, Source};
use super::{Progress, Roster, files};
use crate::error::{Error, Result};
use crate::generate::fingerprint;
use crate::grammar::notation;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Issue {
    /// Makes and freezes whatever is not frozen yet.
    Missing,
    /// Discards the lock file's variants.
    Afresh,
    /// Makes what is missing in memory only.
    Trial,
    /// Reads what was handed out, and generates no grammar.
    Never,
}

fn recipe(sheet: &Sheet, problem: &Problem) -> Recipe {
    let task = |task: &super::TaskSpec| TaskRecipe {
        task: task.kind.name.to_owned(),
        given: crate::tasks::Given { prompt: None, solution: None, ..task.given.clone() },
        near_miss: task.near_miss,
        steps: task.steps,
    };
    let tasks = problem.tasks.iter().map(task).collect();
    match &problem.source {
        Source::Fixed(grammar) => {
            let draws_inputs = problem
                .tasks
                .iter()
                .any(|task| task.kind.takes.contains(&"input") && task.given.input.is_none());
            Recipe {
                grammar: Some(grammar.to_string()),
                generate: None,
                seed: draws_inputs.then_some(sheet.seed),
                variants: Some(1),
                tasks,
            }
        }
        Source::Generated(generate) => {
            let mut generate = generate.clone();
            generate.target.iter_mut().for_each(|target| *target = target.replace(' ', "").to_lowercase());
            Recipe {
                grammar: None,
                generate: Some(generate),
                seed: Some(sheet.seed),
                variants: sheet.variants.or(sheet.roster.is_none().then_some(1)),
                tasks,
            }
        }
    }
}

fn check_unchanged(sheet: &Sheet, lock: &Lock) -> Result<()> {
    for (at, locked) in lock.header.problems.iter().enumerate() {
        let (was, now) = (&locked.recipe, sheet.problems.get(at).map(|problem| recipe(sheet, problem)));
        let read =
            |recipe: &Recipe| recipe.grammar.as_deref().and_then(|text| notation::read_exact(text).ok());
        let what = match &now {
            None => "it is gone from the sheet",
            Some(now)
                if now.generate != was.generate || (now.grammar != was.grammar && read(now) != read(was)) =>
            {
                "its grammar has changed"
            }
            Some(now) if now.tasks != was.tasks => "its tasks have changed",
            Some(now) if now.seed != was.seed => "the seed has changed",
            Some(now) if now.variants != was.variants => "the number of variants has changed",
            Some(_) => continue,
        };
        let error = Error::new(
            format!("problem {} was already handed out, and {what}", at + 1),
            "undo the change, or run `parsedrill sheet --reissue` and hand out the new sheets",
        );
        return Err(if now.is_some() { sheet.blame(at, error) } else { error.in_file(&sheet.path) });
    }
    Ok(())
}

/// Fingerprints of the grammars that new variants must differ from.
fn taken(sheet: &Sheet, lock: &Lock) -> Result<FxHashSet<u64>> {
    let mut grammars = lock.grammars()?;
    for other in &sheet.avoid {
        let path = if other.to_string_lossy().ends_with(".lock.yaml") {
            other.clone()
        } else {
            other.with_extension("lock.yaml")
        };
        if !path.exists() {
            return Err(Error::new(
                format!("`avoid` names {}, which has no lock file", other.display()),
                "run `parsedrill sheet` on that sheet first",
            )
            .in_file(&sheet.path));
        }
        grammars.extend(Lock::load(&path)?.grammars()?);
    }
    Ok(grammars
        .par_iter()
        .filter_map(|text| notation::read_exact(text).ok())
        .map(|grammar| fingerprint(&grammar))
        .collect())
}

/// An id that was corrected looks like one student who left and another who joined.
fn possible_renaming(lock: &Lock, roster: Option<&Roster>, hands: &[(String, Vec<Dealt>)]) -> Option<String> {
    let present: FxHashSet<&str> = roster?.students.iter().map(|student| student.id.as_str()).collect();
    let (gone, (new, _)) =
        (lock.ids().find(|id| !present.contains(id))?, hands.iter().find(|(_, hand)| hand.is_empty())?);
    Some(format!(
        "`{gone}` has left the roster, and `{new}` gets new questions; if they are one student, put the old id back"
    ))
}

pub(super) fn settle(
    sheet: &mut Sheet,
    roster: Option<&Roster>,
    issue: Issue,
    progress: &dyn Progress,
) -> Result<Lock> {
    let path = sheet.beside("lock");
    let writes = matches!(issue, Issue::Missing | Issue::Afresh);
    let _held = writes.then(|| files::hold(files::folder_of(&path)));
    let mut lock =
        if path.exists() && issue != Issue::Afresh { Lock::load(&path)? } else { Lock::new(path.clone()) };
    check_unchanged(sheet, &lock)?;
    let frozen = lock.header.problems.len();
    if issue == Issue::Never
        && sheet.problems[frozen..].iter().any(|problem| matches!(problem.source, Source::Generated(_)))
    {
        let remedy = "restore it from a backup or version control; failing that, `parsedrill sheet` with the same release, sheet and roster makes it again: compare the result with a sheet that was handed out";
        return Err(Error::new(
            "the lock file is missing or lacks a generated problem, so nobody's grammar is known",
            remedy,
        )
        .in_file(&path));
    }
    let students = roster.filter(|_| issue != Issue::Never).into_iter().flat_map(|roster| &roster.students);
    let newcomers: Vec<String> =
        students.filter(|student| !lock.knows(&student.id)).map(|student| student.id.clone()).collect();
    if newcomers.is_empty() && frozen == sheet.problems.len() {
        return Ok(lock);
    }
    let mut seen = if issue == Issue::Never { FxHashSet::default() } else { taken(sheet, &lock)? };
    let mut hands = lock.ids().map(|id| Ok((id.to_owned(), lock.hand(id)?))).collect::<Result<Vec<_>>>()?;
    let by_case: rustc_hash::FxHashMap<String, &str> = lock.ids().map(|id| (id.to_lowercase(), id)).collect();
    for id in newcomers {
        let kept = by_case.get(&id.to_lowercase()).map_or(Ok(Vec::new()), |old| lock.hand(old))?;
        hands.push((id, kept));
    }
    let mut warnings = Vec::from_iter(possible_renaming(&lock, roster, &hands));
    for (at, problem) in sheet.problems.iter().enumerate() {
        let setter = Setter { sheet, at, progress };
        let blame = |error: Error| sheet.blame(at, error);
        if at >= frozen {
            let mut locked = LockedProblem {
                recipe: recipe(sheet, problem),
                bands: Vec::new(),
                waived: Vec::new(),
                shared: Vec::new(),
            };
            warnings.extend(setter.prepare(&mut locked, &mut seen).map_err(blame)?);
            lock.header.problems.push(locked);
        }
        let locked = &lock.header.problems[at];
        let waiting: Vec<usize> = (0..hands.len()).filter(|&student| hands[student].1.len() == at).collect();
        let dealt: Vec<Dealt> = match locked.shared.len() {
            0 => setter
                .variants(locked, &waiting, &mut seen)
                .map_err(blame)?
                .into_iter()
                .map(Dealt::Own)
                .collect(),
            count => waiting.iter().map(|place| Dealt::Shared(place % count)).collect(),
        };
        waiting.into_iter().zip(dealt).for_each(|(student, dealt)| hands[student].1.push(dealt));
    }
    sheet.warnings.extend(warnings);
    hands.into_iter().for_each(|(id, hand)| lock.deal(id, &hand));
    if issue == Issue::Afresh && path.exists() {
        files::write(&sheet.beside("lock.old"), &files::read(&path)?)?;
    }
    if writes {
        lock.save()?;
    }
    Ok(lock)
}
