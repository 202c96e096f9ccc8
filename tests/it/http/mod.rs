//! The real binary as a server.

mod admission;
mod algorithms;
mod callbacks;
mod cases;
mod jobs;
mod problems;
mod receiver;
mod restart;
mod results;
mod samples;
mod server;
mod service;
