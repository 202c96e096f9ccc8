//! Turns Ctrl-C, and for a service SIGTERM, into "stop, and keep the best plan so far".

use anyhow::Context;
use futures_util::stream::{self, BoxStream, StreamExt};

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

/// Ctrl-C and SIGTERM. Once this exists, they no longer end the process.
pub struct StopSignals(BoxStream<'static, ()>);

impl StopSignals {
    pub fn listen() -> std::io::Result<Self> {
        let sources = [
            listen()?,
            #[cfg(unix)]
            tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate())?,
        ];
        let streams = sources.map(|mut source| stream::poll_fn(move |context| source.poll_recv(context)));
        Ok(Self(stream::select_all(streams).boxed()))
    }

    pub async fn next(&mut self) {
        self.0.next().await;
    }
}

#[cfg(unix)]
fn listen() -> std::io::Result<tokio::signal::unix::Signal> {
    tokio::signal::unix::signal(tokio::signal::unix::SignalKind::interrupt())
}

#[cfg(windows)]
fn listen() -> std::io::Result<tokio::signal::windows::CtrlC> {
    tokio::signal::windows::ctrl_c()
}
