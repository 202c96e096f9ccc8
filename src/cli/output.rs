//! Writes to the terminal. Unlike `println!`, it does not panic when the reader of a pipe has gone.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, StdoutLock, Write};

use anyhow::Context;
use serde::Serialize;

/// The size of one write to standard output, in bytes. It is what a pipe holds on Linux.
const BUFFER_BYTES: usize = 1 << 16;

pub fn print(text: impl Display) -> anyhow::Result<()> {
    print_line(|out| write!(out, "{text}"))
}

pub fn print_json(document: &impl Serialize) -> anyhow::Result<()> {
    print_line(|out| Ok(serde_json::to_writer_pretty(out, document)?))
}

fn print_line(write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>) -> anyhow::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock());
    match write(&mut out).and_then(|()| writeln!(out)).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write the output"),
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn note(text: impl Display) {
    writeln!(io::stderr().lock(), "{text}").ok();
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
}
