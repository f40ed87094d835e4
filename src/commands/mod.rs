//! One module for each subcommand, and what several share.

pub mod check;
pub mod coefficients;
pub mod converge;
pub mod examples;
pub mod export;
pub mod plot;
pub mod query;
pub mod run;
pub mod signals;
pub mod trajectory;

mod progress;
mod regrid;
mod session;
mod setup;
