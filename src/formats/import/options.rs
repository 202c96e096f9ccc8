//! What a caller can say about a file. The same fields are flags and query parameters.

use clap::ValueEnum;
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

#[derive(Clone, Debug, Default, Deserialize, IntoParams, clap::Args)]
#[into_params(parameter_in = Query)]
#[command(next_help_heading = "Reading files")]
pub struct ImportOptions {
    /// The file's format; by default it is recognised by its content
    #[arg(long)]
    #[param(inline)]
    pub format: Option<Format>,
    /// Such as windows-1252 or gbk, for a file that is not Unicode
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The only sheets to read, such as Orders,Routings
    #[arg(long, value_name = "NAME,..")]
    pub sheet: Option<String>,
    /// Which of a file's several instances to read, from 1
    #[arg(long, value_name = "N")]
    pub index: Option<usize>,
    /// What columns hold, such as job=Lot,duration=Takt,ignore=Orders!Weight
    #[arg(long, value_name = "ROLE=HEADER,..")]
    pub columns: Option<String>,
    /// How many parallel machines a list of jobs has
    #[arg(long, value_name = "N")]
    pub machines: Option<u32>,
    /// job_shop, flow_shop or parallel, where the file does not say
    #[arg(long, value_name = "KIND")]
    pub shop: Option<String>,
    /// The decimal mark, which settles numbers such as 1,250
    #[arg(long)]
    #[param(inline)]
    pub decimal: Option<Decimal>,
    /// Whether 03/04/2027 starts with the day or the month
    #[arg(long)]
    #[param(inline)]
    pub date_order: Option<DateOrder>,
    /// seconds, minutes, hours or days: the unit of plain numbers
    #[arg(long, value_name = "UNIT")]
    pub time_unit: Option<String>,
    /// The date that is time 0; by default the first release
    #[arg(long, value_name = "DATE")]
    pub start: Option<String>,
    /// With a table of progress: the present time; by default `start`, or the last booking if that is later
    #[arg(long, value_name = "DATE")]
    pub now: Option<String>,
    /// Which end of its day a due date without a time of day is; by default the end
    #[arg(long)]
    #[param(inline)]
    pub due_at: Option<DayEdge>,
    /// Which priorities come first; by default the low numbers, so that 1 is the most urgent
    #[arg(long)]
    #[param(inline)]
    pub priority_order: Option<PriorityOrder>,
    /// The zone of dates that have no offset; by default UTC
    #[arg(long, value_name = "NAME")]
    pub time_zone: Option<String>,
    /// Turns each plain duration into an interval this far on either side, such as 20%
    #[arg(long, value_name = "PERCENT")]
    pub spread: Option<String>,
    /// Turns each plain duration into a lognormal one with this coefficient of variation, such as 0.25
    #[arg(long, value_name = "X")]
    pub cv: Option<f64>,
    /// What past durations become; by default a distribution for each operation
    #[arg(long)]
    #[param(inline)]
    pub actuals_as: Option<ActualsAs>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema, ValueEnum)]
#[serde(rename_all = "snake_case")]
#[value(rename_all = "snake_case")]
pub enum Format {
    Json,
    #[serde(alias = "csv", alias = "tsv", alias = "xlsx", alias = "xls", alias = "ods")]
    #[value(aliases = ["csv", "tsv", "xlsx", "xls", "ods"])]
    Table,
    Matrix,
    Jsplib,
    TaillardJobShop,
    TaillardFlowShop,
    Fjsplib,
    PCmax,
    Scenarios,
    Intervals,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Decimal {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum DateOrder {
    Dmy,
    Mdy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum ActualsAs {
    Empirical,
    Scenarios,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum DayEdge {
    Start,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema, ValueEnum)]
#[serde(rename_all = "snake_case")]
#[value(rename_all = "snake_case")]
pub enum PriorityOrder {
    LowFirst,
    HighFirst,
}
