//! How late a submission is, where the platform tells, and what that costs.

use serde::Deserialize;

use crate::error::{Error, Result};

const DAY: i64 = 24 * 60 * 60;

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LatePolicy {
    /// Percent of the raw mark for each day begun.
    per_day: f64,
    /// The most that is taken, in percent.
    most: Option<f64>,
    #[serde(skip)]
    deadline: Option<i64>,
}

/// Seconds on the platform's own clock, from `2026-03-02 23:59` or `2026-03-02-23-59-00`. A bare date is its end.
pub(super) fn moment(text: &str) -> Option<i64> {
    let parts: Vec<i64> = text
        .trim()
        .split(['-', ' ', ':', 'T'])
        .map(|part| part.parse::<u16>().ok().map(i64::from))
        .collect::<Option<_>>()?;
    let ([year @ 1970..=9999, month @ 1..=12, day @ 1..=31], time) =
        parts.split_first_chunk().map(|(date, time)| (*date, time))?
    else {
        return None;
    };
    let seconds = match *time {
        [] => DAY - 1,
        [hour, minute] => hour * 3600 + minute * 60 + 59,
        [hour, minute, second] => hour * 3600 + minute * 60 + second,
        _ => return None,
    };
    // Counting years from March puts the leap day last.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    Some((year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day) * DAY + seconds)
}

/// The days begun in Moodle's `Submitted for grading - 2 days 3 hours late`.
pub(super) fn days_in_status(status: &str) -> Option<u32> {
    let status = status.to_lowercase();
    let phrase = status.split(" - ").find(|part| {
        ["late", "ritardo", "retard", "zu spät", "tarde"].iter().any(|word| part.contains(word))
    })?;
    let words: Vec<&str> = phrase.split_whitespace().collect();
    let amounts = words.windows(2).filter_map(|pair| {
        Some((
            pair[0].parse::<u16>().ok()?,
            ["day", "giorn", "jour", "tag", "día"].iter().any(|unit| pair[1].starts_with(unit)),
        ))
    });
    let (days, has_rest) =
        amounts.fold(
            (0, false),
            |(days, has_rest), (amount, is_days)| {
                if is_days { (amount.into(), has_rest) } else { (days, true) }
            },
        );
    Some((days + u32::from(has_rest)).max(1))
}

impl LatePolicy {
    pub fn checked(self, due: Option<&str>) -> Result<Self> {
        if ![self.per_day, self.most.unwrap_or(0.0)].iter().all(|percent| (0.0..=100.0).contains(percent)) {
            return Err(Error::new("`per_day` and `most` are percentages", "give numbers from 0 to 100"));
        }
        let deadline = due.map(|due| {
            moment(due).ok_or_else(|| {
                Error::new(
                    format!("a late policy cannot read the due date `{due}`"),
                    "write it as `2026-03-02 23:59`",
                )
            })
        });
        Ok(Self { deadline: deadline.transpose()?, ..self })
    }

    pub fn days_late(&self, submitted: i64) -> Option<u32> {
        self.deadline
            .map(|deadline| ((submitted - deadline).max(0) + DAY - 1) as u64 / DAY as u64)
            .map(|days| days as u32)
    }

    pub fn penalty(&self, raw: f64, days: u32) -> f64 {
        raw * (self.per_day * f64::from(days)).min(self.most.unwrap_or(100.0)) / 100.0
    }
}
