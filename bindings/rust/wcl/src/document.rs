//! The result of a run.

use crate::native::{self, c_string, Handle, Output};
use crate::{packed, BlockRef, Diagnostic, Error, Map, Value};
use serde::de::DeserializeOwned;
use std::ptr;
use wcl_sys as sys;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    Json,
    CompactJson,
    Yaml,
    Toml,
}

/// The result of a run, which may outlive its [`Program`](crate::Program).
#[derive(Debug)]
pub struct Document {
    /// What `wcl eval` prints. It is empty if there are errors.
    pub values: Map,
    /// The errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// The engine's document, or why there is no result to ask it for.
    handle: Result<Handle<sys::WclDocument>, Error>,
}

impl Document {
    pub(crate) fn new(handle: Handle<sys::WclDocument>) -> Result<Self, Error> {
        // SAFETY: the document is alive, and the output is new.
        let (mut diagnostics, is_faulty, packed) = unsafe {
            let diagnostics = native::diagnostics(sys::wcl_document_diagnostics(handle.get()))?;
            let is_faulty = sys::wcl_document_status(handle.get()) != sys::WCL_OK;
            (diagnostics, is_faulty, Output::take(sys::wcl_document_pack(handle.get())))
        };
        match packed {
            Ok(output) => Ok(Self { values: packed::into_map(output.value()), diagnostics, handle: Ok(handle) }),
            Err(Error::Diagnostics(errors)) => {
                // Otherwise these are the document's own. Here its values pass the output limit.
                if !is_faulty {
                    diagnostics.extend_from_slice(&errors);
                }
                Ok(Self { values: Map::new(), diagnostics, handle: Err(Error::Diagnostics(errors)) })
            }
            Err(error) => Err(error),
        }
    }

    pub(crate) fn failed(error: Error) -> Self {
        Self { values: Map::new(), diagnostics: vec![Diagnostic::without_place(error.to_string())], handle: Err(error) }
    }

    fn pointer(&self) -> Result<*const sys::WclDocument, Error> {
        self.handle.as_ref().map(|handle| handle.get().cast_const()).map_err(Error::clone)
    }

    pub fn has_errors(&self) -> bool {
        self.handle.is_err()
    }

    pub fn errors(&self) -> Vec<&Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).collect()
    }

    /// The values, or else the errors.
    pub fn into_values(self) -> Result<Map, Error> {
        self.handle.map(|_| self.values)
    }

    pub fn deserialize<T: DeserializeOwned>(self) -> Result<T, Error> {
        crate::from_value(Value::Map(self.into_values()?))
    }

    /// The top-level blocks, or those of one kind.
    pub fn try_blocks(&self, kind: Option<&str>) -> Result<Vec<BlockRef>, Error> {
        let kind = kind.map(c_string).transpose()?;
        let kind = kind.as_ref().map_or(ptr::null(), |kind| kind.as_ptr());
        // SAFETY: the arguments outlive the call, and the output is new.
        let output = unsafe { Output::take(sys::wcl_document_pack_blocks(self.pointer()?, kind)) }?;
        Ok(packed::into_blocks(output.value()))
    }

    /// The top-level blocks; none where [`try_blocks`](Self::try_blocks) fails.
    pub fn blocks(&self) -> Vec<BlockRef> {
        self.try_blocks(None).unwrap_or_default()
    }

    /// The same, of one kind.
    pub fn blocks_of_type_resolved(&self, kind: &str) -> Vec<BlockRef> {
        self.try_blocks(Some(kind)).unwrap_or_default()
    }

    /// Runs a pipeline such as `service | .port > 1024`, and gives a [`Value::List`].
    pub fn query(&self, pipeline: &str) -> Result<Value, Error> {
        let pipeline = c_string(pipeline)?;
        // SAFETY: the arguments outlive the call, and the output is new.
        Ok(unsafe { Output::take(sys::wcl_document_pack_query(self.pointer()?, pipeline.as_ptr())) }?.value())
    }

    /// The text that `wcl eval` prints.
    pub fn to_text(&self, format: Format) -> Result<String, Error> {
        self.write(format, 0)
    }

    /// The same, with "&lt;redacted&gt;" for each `@sensitive` value.
    pub fn to_redacted_text(&self, format: Format) -> Result<String, Error> {
        self.write(format, sys::WCL_WRITE_REDACT)
    }

    fn write(&self, format: Format, flags: u32) -> Result<String, Error> {
        let name = match format {
            Format::Json => c"json",
            Format::CompactJson => c"compact-json",
            Format::Yaml => c"yaml",
            Format::Toml => c"toml",
        };
        // SAFETY: the arguments outlive the call, and the output is new.
        Ok(unsafe { Output::take(sys::wcl_document_write(self.pointer()?, name.as_ptr(), flags)) }?.text())
    }
}
