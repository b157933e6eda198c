//! Holds one LR table against another, cell by cell, once their states are paired.

use smallvec::SmallVec;

use crate::analysis::lr::{Action, LrTable, StateId};
use crate::grammar::Symbol;
use crate::tasks::matching::{Shape, access_paths, match_states};
use crate::tasks::tally::{Tally, fingerprint};

#[derive(Debug, Clone)]
pub(super) enum Flaw {
    /// In a written row.
    Cell(usize, Symbol),
    /// A written row that stands for no state.
    SurplusRow(usize),
    /// A state of the key that has no row, with the symbols that lead to it.
    MissingRow(StateId, Vec<Symbol>),
}

pub(super) fn shapes(table: &LrTable) -> Vec<Shape> {
    let shape = |state: StateId| {
        let blind = |entry: &(Symbol, Action)| {
            (entry.0, if let Action::Go(_) = entry.1 { Action::Go(StateId::START) } else { entry.1 })
        };
        let row = &table.rows[state.index()];
        let mut features: SmallVec<[u64; 8]> = row.iter().map(|entry| fingerprint(blind(entry))).collect();
        features.sort_unstable();
        Shape {
            features,
            links: row
                .iter()
                .filter_map(|&(column, action)| {
                    if let Action::Go(target) = action { Some((column, target.index())) } else { None }
                })
                .collect(),
        }
    };
    table.states().map(shape).collect()
}

/// The tally, and the key's state for each written one.
pub(super) fn compare(written: &LrTable, start: usize, key: &LrTable) -> (Vec<Option<usize>>, Tally<Flaw>) {
    let (own_shapes, key_shapes) = (shapes(written), shapes(key));
    let pairs = match_states(&own_shapes, &key_shapes, start);
    // A state written twice is charged for its row, and not again in each cell that leads to it.
    let stands_for = |own: StateId, other: StateId| match pairs[own.index()] {
        Some(pair) => pair == other.index(),
        None => own_shapes[own.index()].features == key_shapes[other.index()].features,
    };
    let agree = |own: &(Symbol, Action), other: &(Symbol, Action)| match (own.1, other.1) {
        (Action::Go(own), Action::Go(other)) => stands_for(own, other),
        (own, other) => own == other,
    };
    let mut tally = Tally::default();
    let mut has_row = vec![false; key.rows.len()];
    for (state, pair) in
        written.states().zip(&pairs).filter(|(state, _)| !written.rows[state.index()].is_empty())
    {
        let row = state.index();
        let Some(other) = pair.map(StateId::at) else {
            tally.heavy_fault(row, written.cells(state).count(), Flaw::SurplusRow(row));
            continue;
        };
        has_row[other.index()] = true;
        for expected in key.cells(other) {
            let (column, own) = (expected[0].0, written.cell(state, expected[0].0));
            if own.len() == expected.len() && own.iter().zip(expected).all(|(own, other)| agree(own, other)) {
                tally.entries += 1;
            } else {
                tally.fault((row, column), Flaw::Cell(row, column));
            }
        }
        for column in
            written.cells(state).map(|cell| cell[0].0).filter(|&column| key.cell(other, column).is_empty())
        {
            tally.fault((row, column), Flaw::Cell(row, column));
        }
    }
    if has_row.contains(&false) {
        for (state, path) in key
            .states()
            .zip(access_paths(&key_shapes))
            .filter(|(state, _)| !has_row[state.index()] && !key.rows[state.index()].is_empty())
        {
            tally.heavy_fault(path.clone(), key.cells(state).count(), Flaw::MissingRow(state, path));
        }
    }
    (pairs, tally)
}
