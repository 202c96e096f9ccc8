//! `steadyshop generate`

use super::output;
use crate::generate::Family;

#[derive(clap::Args)]
#[command(subcommand_value_name = "FAMILY", subcommand_help_heading = "Families")]
pub struct GenerateArgs {
    #[command(subcommand)]
    family: Family,
    /// The same seed and sizes give the same instance
    #[arg(long, value_name = "N", default_value_t = 0, global = true)]
    seed: u64,
}

pub fn run(args: &GenerateArgs) -> anyhow::Result<()> {
    output::print(args.family.draw(args.seed)?)
}
