//! The error that every reader returns, and the pieces its messages share.

use std::io;

/// Why a file could not be read. The message gives the cause and the fix, but not the file name.
#[derive(Debug, thiserror::Error)]
pub enum FormatError {
    /// The operating system could not open or read the file.
    #[error("{}", describe_io(.0))]
    Io(io::Error),
    /// One line of a text file is at fault.
    #[error("line {line}: {message}")]
    AtLine {
        /// The line number, counted from 1.
        line: usize,
        /// The cause and the fix.
        message: String,
    },
    /// The file as a whole, or the request made of it, is at fault.
    #[error("{0}")]
    Invalid(String),
}

impl FormatError {
    pub(super) fn at_line(line: usize, message: impl Into<String>) -> Self {
        let message = message.into();
        Self::AtLine { line, message }
    }

    pub(super) fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }

    pub(super) fn folder() -> Self {
        Self::invalid("this is a folder, not a file; give the path of a file inside it")
    }
}

// Not `#[from]`: that would also report it as the source, and error chains would print it twice.
impl From<io::Error> for FormatError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

fn describe_io(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file; check the path".into(),
        io::ErrorKind::PermissionDenied => "permission denied; make the file readable".into(),
        io::ErrorKind::UnexpectedEof => "the file ends too early; save or copy it again".into(),
        _ => format!("cannot read the file: {error}"),
    }
}

/// Quotes a piece of a file for a message, shortened and safe to print on a terminal.
pub(super) fn excerpt(text: &str) -> String {
    const MAX_CHARS: usize = 40;
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let shown: String = text.chars().take(MAX_CHARS).map(printable).collect();
    let cut = text.chars().nth(MAX_CHARS).map_or("", |_| "...");
    format!("`{shown}{cut}`")
}
