//! Sets one problem: finds grammars that carry its tasks, with the same amount of work in each.

use rand::Rng;
use rand::rngs::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::lock::{Frozen, LockedProblem};
use super::sheet::{Sheet, Source};
use super::spec::Generate;
use super::{Progress, TaskSpec};
use crate::analysis::Analysis;
use crate::analysis::language::below;
use crate::error::{Error, Result};
use crate::generate::{Bounds, Demand, Examiner, Request, Search, Span, stream};
use crate::tasks::{Given, Question, Style, Subject, Wish};

/// Grammars drawn to learn what amount of work is typical.
const PILOT: usize = 24;
/// A band's upper end over its lower one, in percent. Any work in it is then within 15% of any median.
const BAND: usize = 115;

/// What each task is given, and the work that it takes.
type Questions = Vec<(Given, usize)>;

struct Paper<'a> {
    tasks: &'a [TaskSpec],
    style: &'a Style,
    /// Empty while any amount of work will do.
    bands: &'a [Span],
}

impl Paper<'_> {
    fn set(&self, at: usize, subject: &Subject, rng: &mut ChaCha8Rng) -> Result<(Given, usize)> {
        let task = &self.tasks[at];
        let question = Question { kind: task.kind, subject, given: &task.given };
        if !question.lacks_input() {
            return Ok((task.given.clone(), question.work()?));
        }
        let wish = Wish {
            near_miss: task.near_miss,
            work: self.bands.get(at).or(task.steps.as_ref()).map(|band| band.least..=band.most),
        };
        question.invent(&wish, rng).ok_or_else(|| {
            // The question itself may be at fault, whatever the input.
            let probe =
                Question { given: &Given { input: Some(String::new()), ..task.given.clone() }, ..question }
                    .work()
                    .err();
            probe
                .filter(|error| {
                    error.cause().contains("conflict") || error.cause().contains("left-recursive")
                })
                .unwrap_or_else(|| {
                    Error::new("no fitting input was found", "give an `input:`, or widen `steps`")
                })
        })
    }
}

impl Examiner for Paper<'_> {
    type Paper = Questions;

    fn unfitness(&self, analysis: &Analysis, ceiling: usize) -> usize {
        let subject = Subject::new(analysis, self.style);
        let mut total = 0;
        for (task, band) in self
            .tasks
            .iter()
            .zip(self.bands)
            .filter(|(task, _)| !task.kind.is_slow && !task.kind.takes.contains(&"input"))
        {
            let miss = Question { kind: task.kind, subject: &subject, given: &task.given }
                .work()
                .map_or(band.most, |work| band.miss(work));
            total += (miss * 60).div_ceil(band.most.max(1));
            if total > ceiling {
                break;
            }
        }
        total
    }

    fn set_paper(&self, analysis: &Analysis, rng: &mut ChaCha8Rng) -> Option<Questions> {
        let subject = Subject::new(analysis, self.style);
        let fits = |at: usize, work: usize| self.bands.get(at).is_none_or(|band| band.miss(work) == 0);
        (0..self.tasks.len())
            .map(|at| self.set(at, &subject, rng).ok().filter(|(_, work)| fits(at, *work)))
            .collect()
    }
}

fn freeze(grammar: &crate::grammar::Grammar, questions: Questions) -> Frozen {
    Frozen { grammar: grammar.to_string(), given: questions.into_iter().map(|(given, _)| given).collect() }
}

/// Bands around the pilot's most typical paper, which shows that they can all be met at once.
fn bands(tasks: &[TaskSpec], pilot: &[Questions]) -> Vec<Span> {
    let median = |at: usize| {
        let mut works: Vec<usize> = pilot.iter().map(|questions| questions[at].1).collect();
        works.sort_unstable();
        works[works.len() / 2].max(1)
    };
    let oddity = |questions: &&Questions| {
        (0..tasks.len())
            .map(|at| (questions[at].1.abs_diff(median(at)) * 100 / median(at)).pow(2))
            .sum::<usize>()
    };
    let band = |(task, (_, work)): (&TaskSpec, &(Given, usize))| {
        let wished = task.steps.unwrap_or(Span::new(0, usize::MAX));
        let least = (work * 200).div_ceil(100 + BAND).max(wished.least);
        Span::new(least, (least * BAND / 100).min(wished.most).max(*work))
    };
    pilot
        .iter()
        .min_by_key(oddity)
        .map(|typical| tasks.iter().zip(typical).map(band).collect())
        .unwrap_or_default()
}

pub(super) struct Setter<'a> {
    pub sheet: &'a Sheet,
    /// Which problem.
    pub at: usize,
    pub progress: &'a dyn Progress,
}

impl Setter<'_> {
    fn paper<'p>(&'p self, bands: &'p [Span]) -> Paper<'p> {
        Paper { tasks: &self.sheet.problems[self.at].tasks, style: &self.sheet.style, bands }
    }

    fn rng(&self, path: [usize; 3]) -> ChaCha8Rng {
        stream(self.sheet.seed, &[self.at, path[0], path[1], path[2]].map(|step| step as u64))
    }

    /// One for each target, narrowed to the grammars on which every task makes sense.
    fn requests(&self, generate: &Generate, waived: &[Demand]) -> Result<Vec<Request>> {
        let bounds = Bounds::new(
            generate.preset,
            [
                generate.nonterminals,
                generate.terminals,
                generate.productions,
                generate.states,
                generate.conflicts,
            ],
        );
        let request = |text: &String| {
            let mut request = self.sheet.problems[self.at]
                .tasks
                .iter()
                .try_fold(Request::new(text.parse()?, bounds, generate.names)?, |request, task| {
                    task.kind.narrow(request, &task.given)
                })?;
            request.demands.retain(|demand| !waived.contains(demand));
            Ok(request)
        };
        generate.target.iter().map(request).collect()
    }

    /// Completes a problem that was never handed out: its bands, and any variants that students share.
    pub fn prepare(&self, locked: &mut LockedProblem, seen: &mut FxHashSet<u64>) -> Result<Vec<String>> {
        let (problem, paper) = (&self.sheet.problems[self.at], self.paper(&[]));
        let generate = match &problem.source {
            Source::Generated(generate) => generate,
            Source::Fixed(grammar) => {
                let analysis = Analysis::new(grammar.clone());
                let subject = Subject::new(&analysis, &self.sheet.style);
                let set = |task: usize| {
                    paper.set(task, &subject, &mut self.rng([0, task, 0])).map_err(|error| {
                        error.within(format!("question {}{}", self.at + 1, char::from(b'a' + task as u8)))
                    })
                };
                locked
                    .shared
                    .push(freeze(grammar, (0..problem.tasks.len()).map(set).collect::<Result<_>>()?));
                return Ok(Vec::new());
            }
        };
        self.progress.start(&format!("problem {}: sampling", self.at + 1), 0);
        let size = (PILOT / generate.target.len()).max(4);
        let pilot = |waived: &[Demand], size: usize| -> Result<Option<Vec<Questions>>> {
            let sample = |request: &Request| {
                Some(Search::new(request, &paper, self.rng([1, 0, 0]).next_u64()).take_up_to(size))
                    .filter(|found| found.len() == size)
            };
            let samples = self.requests(generate, waived)?.iter().map(sample).collect::<Option<Vec<_>>>();
            Ok(samples.map(|samples| samples.into_iter().flatten().map(|(_, questions)| questions).collect()))
        };
        let mut sample = pilot(&[], size)?;
        if sample.is_none() {
            // The target may rule out what a task would like: take back as many demands as can be met.
            locked.waived = self.requests(generate, &[])?.remove(0).demands;
            let demands = if locked.waived.is_empty() || pilot(&locked.waived, 1)?.is_none() {
                Vec::new()
            } else {
                locked.waived.clone()
            };
            for demand in demands {
                let fewer: Vec<Demand> =
                    locked.waived.iter().copied().filter(|other| *other != demand).collect();
                if let Some(found) = (!fewer.is_empty()).then(|| pilot(&fewer, size)).transpose()?.flatten() {
                    (locked.waived, sample) = (fewer, Some(found));
                }
            }
        }
        locked.bands = bands(
            &problem.tasks,
            &sample.map_or_else(|| pilot(&locked.waived, 4).map(Option::unwrap_or_default), Ok)?,
        );
        locked.shared =
            self.variants(locked, &(0..locked.recipe.variants.unwrap_or(0)).collect::<Vec<_>>(), seen)?;
        Ok(locked.waived.iter().map(|demand| format!("problem {}: no grammars were found on this target in which {}, so they need not have that", self.at + 1, demand.description())).collect())
    }

    /// A new variant for each of `places`, which count the students in the order in which they joined.
    pub fn variants(
        &self,
        locked: &LockedProblem,
        places: &[usize],
        seen: &mut FxHashSet<u64>,
    ) -> Result<Vec<Frozen>> {
        let (Source::Generated(generate), Some(&first)) =
            (&self.sheet.problems[self.at].source, places.first())
        else {
            return Ok(Vec::new());
        };
        self.progress.start(&format!("problem {}: generating", self.at + 1), places.len());
        let (requests, paper, step) =
            (self.requests(generate, &locked.waived)?, self.paper(&locked.bands), || self.progress.step());
        // Each run of students has every target once, starting from a random one.
        let target_of = |place: usize| {
            (place + below(&mut self.rng([2, place / requests.len(), 0]), requests.len())) % requests.len()
        };
        let mut found = Vec::new();
        for (target, request) in requests.iter().enumerate() {
            let mut search = Search::new(request, &paper, self.rng([3, target, first]).next_u64());
            (search.seen, search.on_progress) = (std::mem::take(seen), &step);
            found.push(
                search.take(places.iter().filter(|&&place| target_of(place) == target).count())?.into_iter(),
            );
            *seen = search.seen;
        }
        Ok(places
            .iter()
            .filter_map(|&place| found[target_of(place)].next())
            .map(|(grammar, questions)| freeze(&grammar, questions))
            .collect())
    }
}
