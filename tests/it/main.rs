mod cli;
mod database;
mod http;
