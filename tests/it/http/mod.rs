//! The real binary as a server.

mod access;
mod admission;
mod algorithms;
mod callbacks;
mod cases;
mod databases;
mod dispatch;
mod events;
mod files;
mod jobs;
mod limits;
mod monitoring;
mod outage;
mod plant;
mod problems;
mod processes;
mod receiver;
mod release;
mod restart;
mod results;
mod samples;
mod server;
mod service;
mod shops;
mod soak;
mod workers;
