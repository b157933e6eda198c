//! Random grammars that are on target and worth solving. `docs/generator.md` explains the method.

mod bounds;
mod canonical;
mod demands;
mod edits;
pub(crate) mod inputs;
mod naming;
mod quality;
mod search;
mod sketch;
mod target;
mod theory;
mod walk;

pub(crate) use bounds::{Bounds, Preset, Span};
pub(crate) use canonical::fingerprint;
pub(crate) use demands::Demand;
pub(crate) use naming::Names;
pub(crate) use search::{Examiner, Request, Search, stream};
pub(crate) use target::{Property, Target};
