//! Diagnostics, and the error that holds them.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// An error or a warning about a document. It displays as `wcl` prints it.
///
/// Lines and columns count from 1, columns in code points, and the end is just past the last character. With no
/// place, the file is empty and the numbers are 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    pub severity: Severity,
    /// Such as "E040". There is none only where [`parse`](crate::parse) was given bad options.
    pub code: Option<String>,
    pub message: String,
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    pub notes: Vec<String>,
    pub rendered: String,
}

impl Diagnostic {
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub(crate) fn without_place(message: String) -> Self {
        let rendered = format!("error: {message}\n");
        let (file, notes) = Default::default();
        Self {
            severity: Severity::Error,
            code: None,
            message,
            file,
            line: 0,
            column: 0,
            end_line: 0,
            end_column: 0,
            notes,
            rendered,
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.rendered.trim_end())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The document is faulty, or a query or an output failed. There is at least one diagnostic.
    Diagnostics(Vec<Diagnostic>),
    /// The entry file cannot be read.
    Unreadable(String),
    /// An argument cannot be used, or memory ran out.
    Argument(String),
    /// A value does not fit a Rust type. The path is like `service.api.ports[0]`, and empty for the root.
    Deserialize { path: String, message: String },
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Diagnostics(list) => {
                out.write_str(&list.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n\n"))
            }
            Self::Unreadable(message) | Self::Argument(message) => out.write_str(message),
            Self::Deserialize { path, message } if path.is_empty() => out.write_str(message),
            Self::Deserialize { path, message } => write!(out, "{path}: {message}"),
        }
    }
}

impl std::error::Error for Error {}
