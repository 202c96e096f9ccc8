//! The real binary as a server.

mod admission;
mod algorithms;
mod callbacks;
mod cases;
mod events;
mod jobs;
mod outage;
mod problems;
mod processes;
mod receiver;
mod restart;
mod results;
mod samples;
mod server;
mod service;
mod soak;
mod workers;
