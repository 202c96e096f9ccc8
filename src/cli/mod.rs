//! The command line: arguments, progress and terminal output.

mod access;
mod compare;
mod convert;
mod database;
mod evaluate;
mod explain;
mod export;
mod flags;
mod generate;
mod input;
mod interrupt;
mod keys;
mod limits;
mod logging;
mod memory;
mod output;
mod progress;
mod serve;
mod service;
mod solve;
mod speed;
mod summary;
mod table;
mod upkeep;
mod worker;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(version, about)]
enum Steadyshop {
    /// Run the HTTP service and its workers
    Serve(serve::ServeArgs),
    /// Run jobs from a server's database, with no HTTP
    Worker(worker::WorkerArgs),
    /// Find a schedule, with no server or database
    Solve(solve::SolveArgs),
    /// Judge a schedule of your own
    Evaluate(evaluate::EvaluateArgs),
    /// Say where a job's time goes in a plan
    Explain(explain::ExplainArgs),
    /// Compare two results, order by order
    Compare(compare::CompareArgs),
    /// Print an instance as JSON, or write it as a workbook
    Convert(convert::ConvertArgs),
    /// Write a workbook to put your own plant into
    Template(convert::TemplateArgs),
    /// Print a random instance
    Generate(generate::GenerateArgs),
    /// Create, list and revoke the service's API keys
    Keys(keys::KeysArgs),
    /// Time one replay of a plan, plainly and in vector lanes, and count the moves of a search
    #[command(hide = true)]
    Speed(speed::SpeedArgs),
}

/// Runs the `steadyshop` command with this process's arguments.
pub fn run_command_line() -> ExitCode {
    let outcome = match Steadyshop::parse() {
        Steadyshop::Serve(args) => serve::run(args),
        Steadyshop::Worker(args) => worker::run(&args),
        Steadyshop::Solve(args) => logging::errors_only().and_then(|()| solve::run(&args)),
        Steadyshop::Evaluate(args) => logging::errors_only().and_then(|()| evaluate::run(&args)),
        Steadyshop::Explain(args) => explain::run(&args),
        Steadyshop::Compare(args) => compare::run(&args),
        Steadyshop::Convert(args) => convert::run(&args),
        Steadyshop::Template(args) => convert::write_template(&args),
        Steadyshop::Generate(args) => generate::run(&args),
        Steadyshop::Keys(args) => keys::run(args),
        Steadyshop::Speed(args) => speed::run(&args),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        }
    }
}
