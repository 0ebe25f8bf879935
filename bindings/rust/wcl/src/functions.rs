//! Host functions.

use crate::native::{self, c_string, Output};
use crate::{packed, Error, Value};
use std::collections::HashMap;
use std::ffi::c_void;
use std::fmt;
use std::panic::{catch_unwind, AssertUnwindSafe};
use std::sync::Arc;
use wcl_sys as sys;

/// An `Err` or a panic is the error E056 at the call. Neither the number nor the order of calls is promised.
pub type Function = Arc<dyn Fn(&[Value]) -> Result<Value, String> + Send + Sync>;

/// What `fn_signature` tells a document about a host function.
#[derive(Clone, Debug, Default)]
pub struct FunctionSignature {
    pub name: String,
    /// Such as `n: int`.
    pub params: Vec<String>,
    pub return_type: String,
    pub doc: String,
}

#[derive(Clone, Default)]
pub struct FunctionRegistry {
    pub functions: HashMap<String, Function>,
    pub signatures: Vec<FunctionSignature>,
}

impl FunctionRegistry {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn register(&mut self, name: impl Into<String>, function: Function, signature: FunctionSignature) {
        self.functions.insert(name.into(), function);
        self.signatures.push(signature);
    }
}

impl fmt::Debug for FunctionRegistry {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_set().entries(self.functions.keys()).finish()
    }
}

pub(crate) fn define(
    vm: &mut native::Handle<sys::WclVm>,
    name: &str,
    function: Function,
    signature: Option<&FunctionSignature>,
) -> Result<(), Error> {
    let name = c_string(name)?;
    let doc = c_string(signature.map_or("", |given| &given.doc))?;
    let signature = c_string(
        signature.map(|given| format!("({}) -> {}", given.params.join(", "), given.return_type)).unwrap_or_default(),
    )?;
    let context = Box::into_raw(Box::new(function)).cast();
    // SAFETY: the texts outlive the call, and the library gives the context to `release` once.
    native::check(unsafe {
        sys::wcl_vm_define(vm.get(), name.as_ptr(), signature.as_ptr(), doc.as_ptr(), answer, context, Some(release))
    })
}

unsafe extern "C" fn answer(context: *mut c_void, call: *mut sys::WclCall) {
    let function = &*context.cast::<Function>();
    let message_of = |error: Error| match error {
        Error::Diagnostics(mut list) => list.swap_remove(0).message,
        other => other.to_string(),
    };
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        let arguments = Output::take(sys::wcl_call_pack(call)).map_err(message_of)?.value();
        native::data(&function(&packed::into_list(arguments))?).map_err(message_of)
    }));
    let message = match outcome {
        Ok(Ok(result)) => return sys::wcl_call_return(call, result),
        Ok(Err(message)) => message,
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            format!("it panicked: {}", text.unwrap_or("with no message"))
        }
    };
    sys::wcl_call_fail(call, message.as_ptr().cast(), message.len());
}

unsafe extern "C" fn release(context: *mut c_void) {
    drop(Box::from_raw(context.cast::<Function>()));
}
