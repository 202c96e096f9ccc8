//! What the tables say, before their keys are joined.

use serde_json::Value;

use crate::formats::import::cells::{Cells, Terms};
use crate::formats::import::keys::Keys;
use crate::formats::import::sheets::Place;
use crate::formats::import::words::Role;

#[derive(Default)]
pub struct Plant<'a> {
    /// Where the layout says what kind of shop it is.
    pub shop: Option<&'static str>,
    /// The number of parallel machines above a list of jobs.
    pub machine_count: Option<Value>,
    /// Each has its id, and its probability if one is given.
    pub scenarios: Vec<(String, Option<f64>)>,
    pub by_job: Routes<'a>,
    pub by_part: Routes<'a>,
    /// Whether a table of orders may leave out jobs that have routes.
    pub has_optional_orders: bool,
    pub orders: Vec<Record<'a>>,
    pub parts: Vec<Record<'a>>,
    pub machines: Vec<Record<'a>>,
    pub resources: Vec<Record<'a>>,
    pub shifts: Vec<Shift<'a>>,
    pub closed: Vec<Record<'a>>,
    pub extra: Vec<Record<'a>>,
    pub changeovers: Vec<Record<'a>>,
    pub progress: Vec<Record<'a>>,
}

/// One row.
#[derive(Clone)]
pub struct Record<'a> {
    pub place: Place<'a>,
    pub terms: Terms,
}

/// In the order of their keys.
#[derive(Default)]
pub struct Routes<'a> {
    pub keys: Keys,
    pub list: Vec<Route<'a>>,
}

pub struct Route<'a> {
    pub id: String,
    /// Its first row, and what all its rows say of the order or the part.
    pub record: Record<'a>,
    pub steps: Vec<Step<'a>>,
}

pub struct Step<'a> {
    pub id: Option<String>,
    /// With the labels by which other tables may name it.
    pub record: Record<'a>,
    pub ways: Vec<Way>,
}

/// One way to do a step.
#[derive(Clone, Default, PartialEq)]
pub struct Way {
    /// Its machine or group, setup, cost and needs.
    pub terms: Terms,
    pub duration: Option<Value>,
    pub per_piece: Option<Value>,
    /// Whether `duration` may be the product of the quantity and `per_piece`, and not a time on top of it.
    pub may_be_total: bool,
}

pub struct Shift<'a> {
    /// With its name, and whose shift it is.
    pub record: Record<'a>,
    /// From 1 for Monday.
    pub days: Option<Vec<usize>>,
    /// In seconds since midnight.
    pub hours: [f64; 2],
}

impl<'a> Record<'a> {
    pub fn all(cells: &Cells<'a>, roles: &[Role]) -> Vec<Self> {
        cells.rows.iter().map(|row| Self { place: cells.place(row), terms: cells.terms(row, roles) }).collect()
    }
}

impl<'a> Routes<'a> {
    /// The index of this owner's route, which is added unless it is there.
    pub fn open(&mut self, id: &str, place: Place<'a>) -> usize {
        let index = self.keys.add(id);
        if index == self.list.len() {
            self.list.push(Route {
                id: id.into(),
                record: Record { place, terms: Terms::default() },
                steps: Vec::new(),
            });
        }
        index
    }
}

impl<'a> Step<'a> {
    pub fn unlabelled(place: Place<'a>, ways: Vec<Way>) -> Self {
        Self { id: None, record: Record { place, terms: Terms::default() }, ways }
    }

    /// Its id in the instance, as the step at `index` of its route.
    pub fn id_at(&self, index: usize) -> String {
        self.id.clone().unwrap_or_else(|| (index + 1).to_string())
    }
}

impl Route<'_> {
    /// Every name of its steps, with the step that each stands for. An id wins over another step's label.
    pub fn labels(&self) -> Labels {
        let ids = self.steps.iter().enumerate().map(|(index, step)| (step.id_at(index), index));
        let of_role = |role| {
            let steps = self.steps.iter().enumerate();
            steps.filter_map(move |(index, step)| Some((step.record.terms.name(role)?.to_owned(), index)))
        };
        let mut labels = Labels::default();
        for (label, index) in ids.chain(of_role(Role::Step)).chain(of_role(Role::Operation)) {
            if labels.keys.add(&label) == labels.steps.len() {
                labels.steps.push(index);
            }
        }
        labels
    }
}

#[derive(Default)]
pub struct Labels {
    pub keys: Keys,
    steps: Vec<usize>,
}

impl Labels {
    pub fn find(&self, label: &str) -> Option<usize> {
        self.keys.find(label).map(|key| self.steps[key])
    }
}

impl Way {
    pub fn on(machine: &str, duration: Option<Value>) -> Self {
        let mut way = Self { duration, ..Self::default() };
        way.terms.set(Role::Machine, crate::formats::import::cells::Term::Name(machine.into()));
        way
    }

    pub fn machine(&self) -> Option<&str> {
        self.terms.name(Role::Machine).or(self.terms.name(Role::Group))
    }
}

/// The names in a cell such as `lathe 1, lathe 2`.
pub fn names_in(cell: &str) -> Vec<&str> {
    cell.split([',', ';', '|', '\n', '、', '，']).map(str::trim).filter(|name| !name.is_empty()).collect()
}
