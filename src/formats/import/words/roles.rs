//! What a column can hold.

/// How a column's cells are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Number,
    /// A number, or a percentage.
    Share,
    /// A length of time.
    Time,
    /// A point in time.
    Moment,
    Flag,
    Json,
}

macro_rules! roles {
    ($($(#[$about:meta])* $role:ident $name:literal $kind:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Role { $($(#[$about])* $role,)* }

        impl Role {
            pub const ALL: &[Self] = &[$(Self::$role,)*];

            /// Its name in `columns`, in the files of words, and mostly in an instance.
            pub fn name(self) -> &'static str {
                match self { $(Self::$role => $name,)* }
            }

            pub fn kind(self) -> Kind {
                match self { $(Self::$role => Kind::$kind,)* }
            }
        }
    };
}

roles! {
    Job "job" Name,
    Part "part" Name,
    Quantity "quantity" Number,
    Release "release" Moment,
    Due "due" Moment,
    Priority "priority" Name,
    Weight "weight" Number,
    EarlinessWeight "earliness_weight" Number,
    Deterioration "deterioration" Number,
    Family "family" Name,
    /// The order that this one is a component of.
    Parent "parent" Name,
    After "after" Name,
    Step "step" Name,
    Operation "operation" Name,
    /// An operation's id, where `Step` only gives its place.
    StepKey "step_key" Name,
    StepFamily "step_family" Name,
    StepRelease "step_release" Moment,
    Name "name" Name,
    Machine "machine" Name,
    /// A work centre, or the skill of an operator.
    Group "group" Name,
    /// A whole route in one cell.
    Route "route" Name,
    /// For the whole lot.
    Duration "duration" Time,
    /// For the lot or for a piece: its header does not say.
    RunTime "run_time" Time,
    PerPiece "per_piece" Time,
    /// The number of pieces that the time a piece is stated for.
    BaseQuantity "base_quantity" Number,
    Setup "setup" Time,
    /// A wait before the step.
    Lag "lag" Time,
    LagAfter "lag_after" Time,
    /// A longest wait, which the model does not have.
    LongestWait "longest_wait" Name,
    Transfer "transfer" Share,
    Pause "pause" Name,
    Outside "outside" Flag,
    /// The step ends its route, and needs no machine.
    Delivery "delivery" Flag,
    Cost "cost" Number,
    /// Resources that are held during the work, during the setup, and during both.
    Operator "operator" Name,
    Setter "setter" Name,
    Tool "tool" Name,
    /// The durations of one scenario.
    Scenario "scenario" Time,
    /// The scenario that a row belongs to.
    ScenarioId "scenario_id" Name,
    Probability "probability" Share,
    Min "min" Time,
    Mode "mode" Time,
    Max "max" Time,
    Mean "mean" Time,
    StdDev "std_dev" Time,
    /// A coefficient of variation.
    Variation "variation" Share,
    Unit "unit" Name,
    Count "count" Number,
    Mtbf "mtbf" Time,
    Repair "repair" Time,
    Shift "shift" Name,
    Days "days" Name,
    Date "date" Moment,
    Start "start" Moment,
    End "end" Moment,
    From "from" Name,
    To "to" Name,
    /// Why a machine is closed or open.
    Reason "reason" Name,
    Status "status" Name,
    ActualStart "actual_start" Moment,
    ActualEnd "actual_end" Moment,
    Remaining "remaining" Time,
    PiecesDone "pieces_done" Number,
    Planned "planned" Time,
    Actual "actual" Time,
    /// A past run, which becomes a scenario.
    Run "run" Name,
    Setting "setting" Name,
    Value "value" Name,
    /// Fields of the instance that have no column of their own.
    Json "json" Json,
    /// The key of whatever the sheet's name says that it lists.
    Id "id" Name,
    /// Text for people, which changes nothing.
    Note "note" Name,
    /// The user has said that it is to be left out.
    Ignore "ignore" Name,
    Unknown "unknown" Name,
}

impl Role {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|role| role.name() == name)
    }

    /// Whether a plan would be wrong without it. Such a column is never left out unasked.
    pub fn changes_times(self) -> bool {
        use Role::*;
        self.kind() == Kind::Time
            || [
                Quantity,
                BaseQuantity,
                Release,
                StepRelease,
                Due,
                Parent,
                After,
                Transfer,
                Operator,
                Setter,
                Tool,
                Json,
            ]
            .contains(&self)
    }

    /// Whether a table may have several such columns.
    pub fn may_repeat(self) -> bool {
        use Role::*;
        [Scenario, Operator, Setter, Tool, Lag, LagAfter, Unit, Name, Reason, Id, Note, Ignore, Unknown].contains(&self)
    }
}
