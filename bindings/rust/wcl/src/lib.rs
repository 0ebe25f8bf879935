//! Evaluate the WCL configuration language.
//!
//! ```
//! let doc = wcl::parse("x = 6 * 7", wcl::ParseOptions::default());
//! assert_eq!(doc.values["x"], wcl::Value::Int(42));
//! ```
//!
//! [`parse`] and [`from_str`] evaluate a text once. A [`Vm`] adds limits and files in memory, and compiles a
//! [`Program`] that can be run many times. A fault in a document is one of its diagnostics. Every type here is
//! `Send` and `Sync`.

mod de;
mod document;
mod error;
mod functions;
mod native;
mod packed;
mod value;
mod vm;

pub use de::{from_str, from_value};
pub use document::{Document, Format};
pub use error::{Diagnostic, Error, Severity};
pub use functions::{Function, FunctionRegistry, FunctionSignature};
pub use value::{BlockRef, Decorator, Map, Value};
pub use vm::{Canceller, ConflictMode, ParseOptions, Program, RunOptions, Vm};

/// Another path to [`Value`].
pub mod eval {
    pub mod value {
        pub use crate::{BlockRef, Value};
    }
}

/// The libraries that `import <name.wcl>` finds.
pub mod library {
    use crate::{native::Output, Error};
    use std::path::PathBuf;

    /// The files in the default folders, in the order of search.
    pub fn list_libraries() -> Result<Vec<PathBuf>, Error> {
        // SAFETY: the output is new.
        let paths = unsafe { Output::take(wcl_sys::wcl_list_libraries()) }?.text();
        Ok(paths.split_terminator('\0').map(PathBuf::from).collect())
    }
}

/// Compiles a text and runs it once. Options that cannot be used are an error of the document too.
pub fn parse(source: &str, options: ParseOptions) -> Document {
    let run = || Vm::new(options)?.compile(source)?.run(&RunOptions::new());
    run().unwrap_or_else(Document::failed)
}

/// The text as `wcl fmt` lays it out.
pub fn format_source(source: &str) -> Result<String, Error> {
    // SAFETY: the text outlives the call, and the output is new.
    let output = unsafe {
        native::Output::take(wcl_sys::wcl_format_source(source.as_ptr().cast(), source.len(), std::ptr::null()))
    };
    Ok(output?.text())
}
