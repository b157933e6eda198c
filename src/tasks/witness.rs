//! A shortest input on which a student's table goes wrong.

use super::Subject;
use crate::analysis::Method;
use crate::analysis::parse::{Disagreement, Machine, first_disagreement};
use crate::document::{Text, say};

impl Subject<'_> {
    /// There is none where the key's own table has conflicts, or the mistakes only delay an error.
    pub(super) fn witness(&self, method: Method, student: Machine) -> Option<Text> {
        self.analysis.verdict(method).ok().filter(|verdict| verdict.conflicts == 0)?;
        let (input, how) = first_disagreement(self.analysis.machine(method).ok()?, student)?;
        let key = match how {
            Disagreement::RejectsSentence => "witness.rejects",
            Disagreement::AcceptsNonSentence => "witness.accepts",
            Disagreement::CannotChoose => "witness.undecided",
        };
        Some(say!(self.language, key, self.spell(&input)))
    }
}
