//! An option as the searches' tables hold it.

#[derive(Clone, Copy, Default)]
pub struct OptionRow {
    pub machine: u32,
    /// A row of the durations.
    pub duration: u32,
    /// Its place among all operations' options.
    pub index: u32,
}
