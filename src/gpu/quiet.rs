//! Keeps a line of libwayland's off the terminal.
//!
//! Mesa's layer `device_select` asks the desktop for its GPU. Where there is none, libwayland prints an error about
//! `XDG_RUNTIME_DIR`, which means nothing. A variable turns the layer off, but a library cannot set one soundly, as
//! other threads may be reading them. So libwayland gets a handler for its messages that drops this one.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::path::Path;
use std::sync::Once;

const WAYLAND: &CStr = c"libwayland-client.so.0";

/// A `va_list` as an argument, which on the processors that this file is built for is a pointer.
type Arguments = *mut c_void;
type Handler = unsafe extern "C" fn(*const c_char, Arguments);

unsafe extern "C" {
    fn vdprintf(file: c_int, format: *const c_char, arguments: Arguments) -> c_int;
}

unsafe extern "C" fn print_the_rest(format: *const c_char, arguments: Arguments) {
    // SAFETY: libwayland gives a format for printf, and its arguments.
    unsafe {
        if !CStr::from_ptr(format).to_string_lossy().contains("XDG_RUNTIME_DIR") {
            vdprintf(libc::STDERR_FILENO, format, arguments);
        }
    }
}

/// Does nothing on a desktop, or in a program that has libwayland already and may have a handler of its own.
pub(super) fn hush_wayland() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let has_desktop = std::env::var_os("XDG_RUNTIME_DIR").is_some_and(|folder| Path::new(&folder).is_absolute());
        if has_desktop || std::env::var_os("NODEVICE_SELECT").is_some() {
            return;
        }
        // SAFETY: the function has this signature in every release. The library is never closed, so it stays valid.
        unsafe {
            if !libc::dlopen(WAYLAND.as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD).is_null() {
                return;
            }
            let library = libc::dlopen(WAYLAND.as_ptr(), libc::RTLD_LAZY);
            if library.is_null() {
                return;
            }
            let symbol = libc::dlsym(library, c"wl_log_set_handler_client".as_ptr());
            if let Some(set) = std::mem::transmute::<*mut c_void, Option<unsafe extern "C" fn(Handler)>>(symbol) {
                set(print_the_rest);
            }
        }
    });
}
