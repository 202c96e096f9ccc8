//! Turns Ctrl-C into "stop, and keep the best plan so far".

use anyhow::Context;

use crate::solve::Cancel;

/// What a shell reports for a process that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// Cancels at the first Ctrl-C, and ends the process at the second.
pub fn cancel_on_ctrl_c() -> anyhow::Result<Cancel> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    let mut presses = runtime.block_on(async { listen() }).context("cannot listen for Ctrl-C")?;
    let cancel = Cancel::default();
    let handle = cancel.clone();
    std::thread::spawn(move || {
        runtime.block_on(presses.recv());
        handle.cancel();
        runtime.block_on(presses.recv());
        std::process::exit(INTERRUPTED);
    });
    Ok(cancel)
}

#[cfg(unix)]
fn listen() -> std::io::Result<tokio::signal::unix::Signal> {
    tokio::signal::unix::signal(tokio::signal::unix::SignalKind::interrupt())
}

#[cfg(windows)]
fn listen() -> std::io::Result<tokio::signal::windows::CtrlC> {
    tokio::signal::windows::ctrl_c()
}
