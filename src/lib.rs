#![allow(dead_code, unused_imports)]
mod analysis;
mod error;
mod grammar;
mod limits;
mod document;
mod reading;
