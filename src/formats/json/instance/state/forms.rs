//! The fields of `state`.

use crate::formats::json::instance::dates::{ANY_MOMENT, MOMENT};
use crate::formats::json::instance::distribution::TIME;
use crate::formats::json::instance::duration;
use crate::formats::json::reader::{Field, Form, Kind, Span};
use crate::formats::json::rows::{self, ECHOED};
use crate::formats::limits::LIMITS;

pub const FORM: Form = Form {
    name: "State",
    about: "Where the shop stands. The rows of an earlier schedule can be sent as they are, with the actual times.",
    fields: &[
        Field::required("now", MOMENT, "Nothing new starts or sets up before this."),
        Field::optional(
            "finished",
            Kind::AnyList(&Kind::Object(&FINISHED), LIMITS.operations),
            "They stay where they were.",
        ),
        Field::optional(
            "running",
            Kind::AnyList(&Kind::Object(&RUNNING), LIMITS.operations),
            "They go on where they are.",
        ),
        Field::optional(
            "interrupted",
            Kind::AnyList(&Kind::Object(&INTERRUPTED), LIMITS.operations),
            "They have been begun, and are back in the queue.",
        ),
        Field::optional(
            "pinned",
            Kind::AnyList(&Kind::Object(&PINNED), LIMITS.operations),
            "They keep their machine, and there the order of this list. Other work may come between.",
        ),
        Field::optional(
            "machines",
            Kind::AnyList(&Kind::Object(&MACHINE_STATE), LIMITS.machines),
            "What machines are set up for, and which are down.",
        ),
    ],
    echoed: &[],
};

const MACHINE: Field = Field::optional(
    "machine",
    Kind::Id,
    "Where the operation has a choice. Only a finished row may then leave it out.",
);
const START: Field = Field::required("start", ANY_MOMENT, "When it started.");
pub const PIECES: Span = Span::closed(0.0, LIMITS.quantity);
const PIECES_DONE: Field = Field::optional(
    "pieces_done",
    Kind::Number(PIECES),
    "In place of `remaining`: how many of the job's `quantity` are done. The others' share of the work is left.",
);

pub const FINISHED: Form = Form {
    name: "FinishedOperation",
    about: "An operation that is done, like all that it waits for.",
    fields: &[
        rows::JOB,
        rows::OPERATION,
        MACHINE,
        rows::RESOURCES,
        START,
        Field::required("end", ANY_MOMENT, "When it ended."),
    ],
    echoed: ECHOED,
};

pub const RUNNING: Form = Form {
    name: "RunningOperation",
    about: "An operation that has started. All that it waits for is finished, or is running and has a `transfer`.",
    fields: &[
        rows::JOB,
        rows::OPERATION,
        MACHINE,
        rows::RESOURCES,
        START,
        Field::optional(
            "remaining",
            duration::KIND,
            "Working time. Default: what is left of its duration, given that it has lasted the open time since `start`.",
        ),
        PIECES_DONE,
    ],
    echoed: ECHOED,
};

pub const INTERRUPTED: Form = Form {
    name: "InterruptedOperation",
    about: "An operation that was begun and taken off its machine. It may go on on any of its options.",
    fields: &[
        rows::JOB,
        rows::OPERATION,
        Field::optional("remaining", duration::KIND, "The working time that is left. Give this or `pieces_done`."),
        PIECES_DONE,
    ],
    echoed: ECHOED,
};

pub const PINNED: Form = Form {
    name: "PinnedOperation",
    about: "An operation that is to stay.",
    fields: &[
        rows::JOB,
        rows::OPERATION,
        MACHINE,
        rows::RESOURCES,
        Field::optional("at", MOMENT, "It starts no earlier, and on mean durations as punctually as it can."),
    ],
    echoed: ECHOED,
};

pub const MACHINE_STATE: Form = Form {
    name: "MachineState",
    about: "Where a machine stands.",
    fields: &[
        Field::required("machine", Kind::Id, "Each machine at most once."),
        Field::optional(
            "family",
            Kind::Id,
            "The family that it is set up for, or is being set up for. Default: that of its last finished operation.",
        ),
        Field::optional("setup_remaining", Kind::Number(TIME), "What is left of the setup under way. Default: 0."),
        Field::optional("repair", duration::KIND, "How long it is still down, by the wall clock."),
    ],
    echoed: &[],
};
