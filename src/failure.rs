//! Why the command stops, and with which exit status.

use std::fmt::{self, Display};
use std::path::Path;

pub type Result<T, E = Failure> = std::result::Result<T, E>;

#[derive(Debug)]
pub struct Failure {
    pub status: u8,
    pub message: String,
}

impl Failure {
    pub fn bad_input(message: impl Display) -> Self {
        Self { status: 2, message: message.to_string() }
    }

    pub fn run(message: impl Display) -> Self {
        Self { status: 1, message: message.to_string() }
    }

    pub fn reading(path: &Path, error: impl Display) -> Self {
        Self::bad_input(format!("cannot read {}: {error}", path.display()))
    }

    pub fn writing(path: &Path, error: impl Display) -> Self {
        Self::run(format!("cannot write {}: {error}", path.display()))
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Failure {}

impl From<crate::plot::PlotError> for Failure {
    fn from(error: crate::plot::PlotError) -> Self {
        Self::run(format!("cannot draw the picture: {error}"))
    }
}
