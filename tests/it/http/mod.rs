//! The real binary as a server.

mod algorithms;
mod cases;
mod jobs;
mod problems;
mod restart;
mod results;
mod samples;
mod server;
mod service;
