//! From options to a program, and from a program to a document.

use crate::native::{self, c_string, check, Handle};
use crate::{functions, Diagnostic, Document, Error, FunctionRegistry, Map, Value};
use std::path::{Path, PathBuf};
use std::ptr;
use std::sync::Arc;
use std::time::Duration;
use wcl_sys as sys;

/// What an attribute in two fragments of a partial block means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ConflictMode {
    #[default]
    Strict,
    LastWins,
}

/// The options of [`parse`](crate::parse). A [`Vm`] has more.
#[derive(Clone, Debug)]
pub struct ParseOptions {
    /// No import may leave this folder. If empty, it is the entry file's, or for a text the current one.
    pub root_dir: PathBuf,
    pub max_import_depth: u32,
    pub allow_imports: bool,
    pub merge_conflict_mode: ConflictMode,
    pub max_macro_depth: u32,
    pub max_loop_depth: u32,
    pub max_iterations: u64,
    pub functions: FunctionRegistry,
}

impl Default for ParseOptions {
    fn default() -> Self {
        Self {
            root_dir: PathBuf::new(),
            max_import_depth: 32,
            allow_imports: true,
            merge_conflict_mode: ConflictMode::Strict,
            max_macro_depth: 64,
            max_loop_depth: 32,
            max_iterations: 10_000_000,
            functions: FunctionRegistry::default(),
        }
    }
}

/// Ends each compile and run that is given it or one of its clones, now and later, with E057.
#[derive(Clone, Debug)]
pub struct Canceller(Arc<Handle<sys::WclCanceller>>);

impl Canceller {
    pub fn new() -> Self {
        // SAFETY: the handle is new.
        let handle = unsafe { Handle::new(sys::wcl_canceller_new(), sys::wcl_canceller_free) };
        Self(Arc::new(handle.expect("there is memory for a canceller")))
    }

    pub fn cancel(&self) {
        // SAFETY: any thread may cancel.
        unsafe { sys::wcl_canceller_cancel(self.0.get()) }
    }

    fn pointer(canceller: Option<&Self>) -> *const sys::WclCanceller {
        canceller.map_or(ptr::null(), |given| given.0.get())
    }
}

impl Default for Canceller {
    fn default() -> Self {
        Self::new()
    }
}

/// Options and host functions, with which documents are compiled.
#[derive(Debug)]
pub struct Vm {
    handle: Handle<sys::WclVm>,
    canceller: Option<Canceller>,
}

fn limit(number: u64) -> i64 {
    number.try_into().unwrap_or(i64::MAX)
}

fn path_text(path: &Path) -> Result<&str, Error> {
    path.to_str().ok_or_else(|| Error::Argument(format!("the path {path:?} is not UTF-8")))
}

impl Vm {
    pub fn new(options: ParseOptions) -> Result<Self, Error> {
        // SAFETY: the handle is new.
        let mut handle = unsafe { Handle::new(sys::wcl_vm_new(), sys::wcl_vm_free) }?;
        let FunctionRegistry { functions, signatures } = options.functions;
        for (name, function) in functions {
            functions::define(&mut handle, &name, function, signatures.iter().rfind(|given| given.name == name))?;
        }
        let last_wins = options.merge_conflict_mode == ConflictMode::LastWins;
        Self { handle, canceller: None }
            .option("rootDir", path_text(&options.root_dir)?)?
            .option("allowImports", options.allow_imports)?
            .option("mergeConflictMode", if last_wins { "lastWins" } else { "strict" })?
            .option("maxImportDepth", options.max_import_depth)?
            .option("maxMacroDepth", options.max_macro_depth)?
            .option("maxLoopDepth", options.max_loop_depth)?
            .option("maxIterations", limit(options.max_iterations))
    }

    /// Sets any option by its name in `<wcl.h>`, such as `libPaths`.
    pub fn option(self, name: &str, value: impl Into<Value>) -> Result<Self, Error> {
        let name = c_string(name)?;
        // SAFETY: the name outlives the call, which takes the data over.
        check(unsafe { sys::wcl_vm_set_option(self.handle.get(), name.as_ptr(), native::data(&value.into())?) })?;
        Ok(self)
    }

    pub fn max_memory(self, bytes: u64) -> Result<Self, Error> {
        self.option("maxMemory", limit(bytes))
    }

    pub fn max_output(self, bytes: u64) -> Result<Self, Error> {
        self.option("maxOutput", limit(bytes))
    }

    /// For the compile and one run together. Zero means none.
    pub fn timeout(self, timeout: Duration) -> Result<Self, Error> {
        self.option("timeout", timeout.as_secs_f64())
    }

    /// Makes warnings errors, but for the lints.
    pub fn strict(self, strict: bool) -> Result<Self, Error> {
        self.option("strict", strict)
    }

    /// The warnings that become errors: each a code such as `W104`, a lint's name, or `all`.
    pub fn deny(self, warnings: &[&str]) -> Result<Self, Error> {
        self.option("deny", warnings.to_vec())
    }

    /// The warnings that are dropped, named as for [`deny`](Self::deny).
    pub fn allow(self, warnings: &[&str]) -> Result<Self, Error> {
        self.option("allow", warnings.to_vec())
    }

    /// Pairs of a path and its text, which then stand in for the disk.
    pub fn files<P: Into<String>, T: Into<String>>(
        self,
        files: impl IntoIterator<Item = (P, T)>,
    ) -> Result<Self, Error> {
        self.option(
            "files",
            files.into_iter().map(|(path, text)| (path.into(), Value::String(text.into()))).collect::<Map>(),
        )
    }

    /// Cancels compiling. A run has its own in [`RunOptions`].
    pub fn canceller(self, canceller: &Canceller) -> Self {
        Self { canceller: Some(canceller.clone()), ..self }
    }

    pub fn compile(&self, source: &str) -> Result<Program, Error> {
        let canceller = Canceller::pointer(self.canceller.as_ref());
        // SAFETY: the arguments outlive the call, and the program is new.
        unsafe {
            Program::take(sys::wcl_vm_compile(
                self.handle.get(),
                source.as_ptr().cast(),
                source.len(),
                ptr::null(),
                canceller,
            ))
        }
    }

    pub fn compile_file(&self, path: impl AsRef<Path>) -> Result<Program, Error> {
        let path = c_string(path.as_ref().as_os_str().as_encoded_bytes())?;
        let canceller = Canceller::pointer(self.canceller.as_ref());
        // SAFETY: the arguments outlive the call, and the program is new.
        unsafe { Program::take(sys::wcl_vm_compile_file(self.handle.get(), path.as_ptr(), canceller)) }
    }
}

/// The variables of a run, and what can cancel it.
#[derive(Clone, Debug, Default)]
pub struct RunOptions {
    variables: Map,
    canceller: Option<Canceller>,
}

impl RunOptions {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn variable(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.variables.insert(name.into(), value.into());
        self
    }

    pub fn canceller(self, canceller: &Canceller) -> Self {
        Self { canceller: Some(canceller.clone()), ..self }
    }
}

/// A compiled document, which may outlive its [`Vm`]. Threads may run it together.
#[derive(Debug)]
pub struct Program {
    handle: Handle<sys::WclProgram>,
    /// What is known before any run. A run reports these again.
    pub diagnostics: Vec<Diagnostic>,
}

impl Program {
    unsafe fn take(pointer: *mut sys::WclProgram) -> Result<Self, Error> {
        let handle = Handle::new(pointer, sys::wcl_program_free)?;
        let mut diagnostics = native::diagnostics(sys::wcl_program_diagnostics(pointer))?;
        if sys::wcl_program_status(pointer) == sys::WCL_UNREADABLE {
            return Err(Error::Unreadable(diagnostics.swap_remove(0).message));
        }
        Ok(Self { handle, diagnostics })
    }

    /// A faulty document is `Ok`, with its diagnostics.
    pub fn run(&self, options: &RunOptions) -> Result<Document, Error> {
        // SAFETY: each handle is new or outlives its call, and each call takes its data over.
        unsafe {
            let run = Handle::new(sys::wcl_run_options_new(), sys::wcl_run_options_free)?;
            for (name, value) in &options.variables {
                let name = c_string(name.as_str())?;
                check(sys::wcl_run_options_set_variable(run.get(), name.as_ptr(), native::data(value)?))?;
            }
            check(sys::wcl_run_options_set_canceller(run.get(), Canceller::pointer(options.canceller.as_ref())))?;
            Document::new(Handle::new(sys::wcl_program_run(self.handle.get(), run.get()), sys::wcl_document_free)?)
        }
    }
}
