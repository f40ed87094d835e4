//! Why a picture could not be made.

use std::fmt::Display;

/// A picture could not be drawn or encoded; the message names the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("cannot plot: {cause}")]
pub struct PlotError {
    cause: String,
}

impl PlotError {
    pub(super) fn new(cause: impl Display) -> Self {
        Self { cause: cause.to_string() }
    }
}
