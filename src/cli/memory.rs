//! Gives the memory of a parsed document back to the system.

use serde_json::Value;

/// Frees the document on another thread, because a large one has millions of values and the solve need not wait.
pub fn release(document: Value) {
    let free = move || {
        drop(document);
        return_free_pages();
    };
    // If no thread can be started, the document is dropped here.
    std::thread::Builder::new().name("release".into()).spawn(free).ok();
}

/// glibc keeps freed memory for the thread that allocated it, so the search's threads could not reuse it.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn return_free_pages() {
    // SAFETY: This is the signature in glibc's `malloc.h`, and the function may be called with any value on any thread.
    unsafe extern "C" {
        safe fn malloc_trim(spare_bytes: usize) -> std::ffi::c_int;
    }
    malloc_trim(0);
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn return_free_pages() {}
