//! Owning the handles of the C API, and reading what it gives.

use crate::{packed, Diagnostic, Error, Value};
use std::ffi::{CStr, CString};
use wcl_sys as sys;

/// Owns a handle that is not null. Only its owner changes it, through `&mut`.
#[derive(Debug)]
pub struct Handle<T> {
    pointer: *mut T,
    free: unsafe extern "C" fn(*mut T),
}

// SAFETY: no handle belongs to a thread, threads may share those that they only read, and host functions are
// `Send` and `Sync`.
unsafe impl<T> Send for Handle<T> {}
unsafe impl<T> Sync for Handle<T> {}

impl<T> Handle<T> {
    /// # Safety
    /// The pointer is null, or is a new handle that `free` frees.
    pub unsafe fn new(pointer: *mut T, free: unsafe extern "C" fn(*mut T)) -> Result<Self, Error> {
        check(!pointer.is_null()).map(|()| Self { pointer, free })
    }

    pub fn get(&self) -> *mut T {
        self.pointer
    }
}

impl<T> Drop for Handle<T> {
    fn drop(&mut self) {
        // SAFETY: `new` was promised this.
        unsafe { (self.free)(self.pointer) }
    }
}

/// Gives the reason why this thread's latest call failed, if it did.
pub fn check(succeeded: bool) -> Result<(), Error> {
    if succeeded {
        return Ok(());
    }
    // SAFETY: the reason is never null, and is copied before the next call.
    Err(Error::Argument(unsafe { CStr::from_ptr(sys::wcl_last_error()) }.to_string_lossy().into_owned()))
}

pub fn c_string(text: impl Into<Vec<u8>>) -> Result<CString, Error> {
    CString::new(text).map_err(|_| Error::Argument("a name, path or query holds a zero byte".into()))
}

/// Data that the next call must take over. If it is null, that call fails with the reason.
pub fn data(value: &Value) -> Result<*mut sys::WclData, Error> {
    let mut bytes = Vec::new();
    packed::pack(value, &mut bytes)?;
    // SAFETY: the bytes outlive the call.
    Ok(unsafe { sys::wcl_data_unpack(bytes.as_ptr().cast(), bytes.len()) })
}

/// # Safety
/// The list's owner is alive.
pub unsafe fn diagnostics(list: *const sys::WclDiagnostics) -> Result<Vec<Diagnostic>, Error> {
    if sys::wcl_diagnostics_count(list) == 0 {
        return Ok(Vec::new());
    }
    let list = Output::take(sys::wcl_diagnostics_pack(list))?.value();
    Ok(packed::into_list(list).into_iter().map(packed::into_diagnostic).collect())
}

/// An output that holds bytes, and so no errors.
pub struct Output(Handle<sys::WclOutput>);

impl Output {
    /// # Safety
    /// The pointer is null, or is a new output.
    pub unsafe fn take(pointer: *mut sys::WclOutput) -> Result<Self, Error> {
        let handle = Handle::new(pointer, sys::wcl_output_free)?;
        let errors = diagnostics(sys::wcl_output_diagnostics(pointer))?;
        if errors.is_empty() {
            Ok(Self(handle))
        } else {
            Err(Error::Diagnostics(errors))
        }
    }

    fn bytes(&self) -> &[u8] {
        // SAFETY: the bytes live as long as the handle.
        unsafe {
            std::slice::from_raw_parts(sys::wcl_output_data(self.0.get()).cast(), sys::wcl_output_size(self.0.get()))
        }
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(self.bytes()).into_owned()
    }

    pub fn value(&self) -> Value {
        packed::unpack(self.bytes())
    }
}
