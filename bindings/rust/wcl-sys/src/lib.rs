//! The declarations of `<wcl.h>`, which documents them, without its JSON API. The `wcl` crate is the safe way in.

#![no_std]

use core::ffi::{c_char, c_uint, c_void};
use core::marker::{PhantomData, PhantomPinned};

macro_rules! opaque {
    ($($name:ident),*) => {$(
        #[repr(C)]
        #[derive(Debug)]
        pub struct $name {
            _data: [u8; 0],
            _marker: PhantomData<(*mut u8, PhantomPinned)>,
        }
    )*};
}

opaque!(
    WclBlock,
    WclCall,
    WclCanceller,
    WclData,
    WclDiagnostic,
    WclDiagnostics,
    WclDocument,
    WclFileReply,
    WclOutput,
    WclProgram,
    WclRunOptions,
    WclVm
);

#[repr(C)]
#[derive(Clone, Copy)]
pub struct WclText {
    pub data: *const c_char,
    pub size: usize,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct WclValue {
    opaque: [u64; 12],
}

pub type WclRelease = Option<unsafe extern "C" fn(context: *mut c_void)>;
pub type WclFunction = unsafe extern "C" fn(context: *mut c_void, call: *mut WclCall);
pub type WclFileFunction = unsafe extern "C" fn(context: *mut c_void, path: *const c_char, reply: *mut WclFileReply);

pub const WCL_WRITE_REDACT: u32 = 1;

pub type WclEntryType = c_uint;
pub const WCL_ENTRY_FILE: WclEntryType = 0;
pub const WCL_ENTRY_FOLDER: WclEntryType = 1;
pub const WCL_ENTRY_LINK: WclEntryType = 2;
pub const WCL_ENTRY_OTHER: WclEntryType = 3;

pub type WclFileError = c_uint;
pub const WCL_FILE_NOT_FOUND: WclFileError = 0;
pub const WCL_FILE_DENIED: WclFileError = 1;
pub const WCL_FILE_FAILED: WclFileError = 2;

pub type WclStatus = c_uint;
pub const WCL_OK: WclStatus = 0;
pub const WCL_INVALID: WclStatus = 1;
pub const WCL_UNREADABLE: WclStatus = 2;
pub const WCL_NO_SUCH_PATH: WclStatus = 3;

pub type WclType = c_uint;
pub const WCL_TYPE_MISSING: WclType = 0;
pub const WCL_TYPE_NULL: WclType = 1;
pub const WCL_TYPE_BOOL: WclType = 2;
pub const WCL_TYPE_INT: WclType = 3;
pub const WCL_TYPE_FLOAT: WclType = 4;
pub const WCL_TYPE_STRING: WclType = 5;
pub const WCL_TYPE_IDENTIFIER: WclType = 6;
pub const WCL_TYPE_SYMBOL: WclType = 7;
pub const WCL_TYPE_LIST: WclType = 8;
pub const WCL_TYPE_TABLE: WclType = 9;
pub const WCL_TYPE_MAP: WclType = 10;
pub const WCL_TYPE_BLOCK: WclType = 11;
pub const WCL_TYPE_FUNCTION: WclType = 12;

extern "C" {
    pub fn wcl_version() -> *const c_char;
    pub fn wcl_last_error() -> *const c_char;
    pub fn wcl_data_null() -> *mut WclData;
    pub fn wcl_data_bool(truth: bool) -> *mut WclData;
    pub fn wcl_data_int(number: i64) -> *mut WclData;
    pub fn wcl_data_float(number: f64) -> *mut WclData;
    pub fn wcl_data_string(text: *const c_char, size: usize) -> *mut WclData;
    pub fn wcl_data_json(json: *const c_char, size: usize) -> *mut WclData;
    pub fn wcl_data_copy(original: WclValue) -> *mut WclData;
    pub fn wcl_data_list() -> *mut WclData;
    pub fn wcl_data_map() -> *mut WclData;
    pub fn wcl_data_append(list: *mut WclData, value: *mut WclData) -> bool;
    pub fn wcl_data_put(map: *mut WclData, key: *const c_char, key_size: usize, value: *mut WclData) -> bool;
    pub fn wcl_data_free(data: *mut WclData);
    pub fn wcl_vm_new() -> *mut WclVm;
    pub fn wcl_vm_free(vm: *mut WclVm);
    pub fn wcl_vm_set_option(vm: *mut WclVm, name: *const c_char, value: *mut WclData) -> bool;
    pub fn wcl_vm_define(
        vm: *mut WclVm,
        name: *const c_char,
        signature: *const c_char,
        doc: *const c_char,
        function: WclFunction,
        context: *mut c_void,
        release: WclRelease,
    ) -> bool;
    pub fn wcl_call_count(call: *const WclCall) -> usize;
    pub fn wcl_call_argument(call: *const WclCall, index: usize) -> WclValue;
    pub fn wcl_call_return(call: *mut WclCall, value: *mut WclData);
    pub fn wcl_call_fail(call: *mut WclCall, message: *const c_char, size: usize);
    pub fn wcl_vm_set_file_system(
        vm: *mut WclVm,
        read: WclFileFunction,
        list: WclFileFunction,
        resolve: WclFileFunction,
        context: *mut c_void,
        release: WclRelease,
    ) -> bool;
    pub fn wcl_file_reply_bytes(reply: *mut WclFileReply, bytes: *const c_char, size: usize);
    pub fn wcl_file_reply_entry(reply: *mut WclFileReply, name: *const c_char, kind: WclEntryType);
    pub fn wcl_file_reply_error(reply: *mut WclFileReply, error: WclFileError);
    pub fn wcl_canceller_new() -> *mut WclCanceller;
    pub fn wcl_canceller_cancel(canceller: *mut WclCanceller);
    pub fn wcl_canceller_free(canceller: *mut WclCanceller);
    pub fn wcl_vm_compile_file(
        vm: *const WclVm,
        path: *const c_char,
        canceller: *const WclCanceller,
    ) -> *mut WclProgram;
    pub fn wcl_vm_compile(
        vm: *const WclVm,
        text: *const c_char,
        size: usize,
        name: *const c_char,
        canceller: *const WclCanceller,
    ) -> *mut WclProgram;
    pub fn wcl_program_status(program: *const WclProgram) -> WclStatus;
    pub fn wcl_program_diagnostics(program: *const WclProgram) -> *const WclDiagnostics;
    pub fn wcl_program_free(program: *mut WclProgram);
    pub fn wcl_run_options_new() -> *mut WclRunOptions;
    pub fn wcl_run_options_set_variable(options: *mut WclRunOptions, name: *const c_char, value: *mut WclData) -> bool;
    pub fn wcl_run_options_set_select(options: *mut WclRunOptions, path: *const c_char) -> bool;
    pub fn wcl_run_options_set_canceller(options: *mut WclRunOptions, canceller: *const WclCanceller) -> bool;
    pub fn wcl_run_options_free(options: *mut WclRunOptions);
    pub fn wcl_program_run(program: *const WclProgram, options: *const WclRunOptions) -> *mut WclDocument;
    pub fn wcl_document_status(doc: *const WclDocument) -> WclStatus;
    pub fn wcl_document_diagnostics(doc: *const WclDocument) -> *const WclDiagnostics;
    pub fn wcl_document_root(doc: *const WclDocument) -> WclValue;
    pub fn wcl_document_query(doc: *const WclDocument, pipeline: *const c_char) -> *mut WclDocument;
    pub fn wcl_document_free(doc: *mut WclDocument);
    pub fn wcl_output_data(output: *const WclOutput) -> *const c_char;
    pub fn wcl_output_size(output: *const WclOutput) -> usize;
    pub fn wcl_output_diagnostics(output: *const WclOutput) -> *const WclDiagnostics;
    pub fn wcl_output_free(output: *mut WclOutput);
    pub fn wcl_document_write(doc: *const WclDocument, format: *const c_char, flags: u32) -> *mut WclOutput;
    pub fn wcl_document_files_read(doc: *const WclDocument) -> *mut WclOutput;
    pub fn wcl_document_folders_read(doc: *const WclDocument) -> *mut WclOutput;
    pub fn wcl_list_libraries() -> *mut WclOutput;
    pub fn wcl_format_source(text: *const c_char, size: usize, name: *const c_char) -> *mut WclOutput;
    pub fn wcl_diagnostics_count(list: *const WclDiagnostics) -> usize;
    pub fn wcl_diagnostics_at(list: *const WclDiagnostics, index: usize) -> *const WclDiagnostic;
    pub fn wcl_diagnostic_is_error(diagnostic: *const WclDiagnostic) -> bool;
    pub fn wcl_diagnostic_code(diagnostic: *const WclDiagnostic) -> *const c_char;
    pub fn wcl_diagnostic_message(diagnostic: *const WclDiagnostic) -> *const c_char;
    pub fn wcl_diagnostic_file(diagnostic: *const WclDiagnostic) -> *const c_char;
    pub fn wcl_diagnostic_line(diagnostic: *const WclDiagnostic) -> u32;
    pub fn wcl_diagnostic_column(diagnostic: *const WclDiagnostic) -> u32;
    pub fn wcl_diagnostic_end_line(diagnostic: *const WclDiagnostic) -> u32;
    pub fn wcl_diagnostic_end_column(diagnostic: *const WclDiagnostic) -> u32;
    pub fn wcl_diagnostic_note(diagnostic: *const WclDiagnostic, index: usize) -> *const c_char;
    pub fn wcl_diagnostic_render(diagnostic: *const WclDiagnostic, color: bool) -> *mut WclOutput;
    pub fn wcl_value_type(value: WclValue) -> WclType;
    pub fn wcl_value_is_sensitive(value: WclValue) -> bool;
    pub fn wcl_value_bool(value: WclValue, result: *mut bool) -> bool;
    pub fn wcl_value_int(value: WclValue, result: *mut i64) -> bool;
    pub fn wcl_value_float(value: WclValue, result: *mut f64) -> bool;
    pub fn wcl_value_string(value: WclValue, result: *mut WclText) -> bool;
    pub fn wcl_value_size(value: WclValue) -> usize;
    pub fn wcl_value_at(value: WclValue, index: usize) -> WclValue;
    pub fn wcl_value_get(map: WclValue, key: *const c_char) -> WclValue;
    pub fn wcl_value_key(map: WclValue, index: usize) -> WclText;
    pub fn wcl_value_json(value: WclValue) -> *mut WclOutput;
    pub fn wcl_value_block(value: WclValue) -> *mut WclBlock;
    pub fn wcl_block_kind(block: *const WclBlock) -> WclText;
    pub fn wcl_block_id(block: *const WclBlock) -> WclText;
    pub fn wcl_block_file(block: *const WclBlock) -> WclText;
    pub fn wcl_block_line(block: *const WclBlock) -> u32;
    pub fn wcl_block_column(block: *const WclBlock) -> u32;
    pub fn wcl_block_attribute_count(block: *const WclBlock) -> usize;
    pub fn wcl_block_attribute_name(block: *const WclBlock, index: usize) -> WclText;
    pub fn wcl_block_attribute(block: *const WclBlock, index: usize) -> WclValue;
    pub fn wcl_block_child_count(block: *const WclBlock) -> usize;
    pub fn wcl_block_child(block: *const WclBlock, index: usize) -> WclValue;
    pub fn wcl_block_decorator_count(block: *const WclBlock) -> usize;
    pub fn wcl_block_decorator_name(block: *const WclBlock, decorator: usize) -> WclText;
    pub fn wcl_block_argument_count(block: *const WclBlock, decorator: usize) -> usize;
    pub fn wcl_block_argument_name(block: *const WclBlock, decorator: usize, index: usize) -> WclText;
    pub fn wcl_block_argument(block: *const WclBlock, decorator: usize, index: usize) -> WclValue;
    pub fn wcl_block_free(block: *mut WclBlock);
    pub fn wcl_document_pack(doc: *const WclDocument) -> *mut WclOutput;
    pub fn wcl_document_pack_blocks(doc: *const WclDocument, kind: *const c_char) -> *mut WclOutput;
    pub fn wcl_document_pack_query(doc: *const WclDocument, pipeline: *const c_char) -> *mut WclOutput;
    pub fn wcl_call_pack(call: *const WclCall) -> *mut WclOutput;
    pub fn wcl_diagnostics_pack(list: *const WclDiagnostics) -> *mut WclOutput;
    pub fn wcl_data_unpack(bytes: *const c_char, size: usize) -> *mut WclData;
}
