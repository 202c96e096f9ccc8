//! Reads a duration that is an interval or a distribution.

use crate::formats::json::reader::{Field, Form, Kind, Node, Span, one_of};
use crate::formats::limits::LIMITS;
use crate::model::{Distribution, Duration};

pub const TIME: Span = Span::closed(0.0, LIMITS.time);
const POSITIVE: Span = Span::positive(LIMITS.time);

pub const FORM: Form = Form {
    name: "UncertainDuration",
    about: "A distribution with its own fields, or with `min` and `max` alone an interval. `worst_case` guards a whole \
            interval, and other measures sample it evenly.",
    fields: &[
        Field::optional("distribution", Kind::Choice(names), "Leave it out for an interval."),
        Field::optional("min", Kind::Number(TIME), "For an interval, `uniform`, `triangular` and `pert`."),
        Field::optional("mode", Kind::Number(TIME), "For `triangular` and `pert`: the likeliest value."),
        Field::optional("max", Kind::Number(TIME), "For an interval, `uniform`, `triangular` and `pert`."),
        Field::optional("mean", Kind::Number(TIME), "For `normal`, `lognormal`, `gamma` and `exponential`."),
        Field::optional("std_dev", Kind::Number(TIME), "For `normal`, `lognormal` and `gamma`."),
        Field::optional(
            "values",
            Kind::List(&Kind::Number(TIME), LIMITS.operations),
            "For `empirical`: equally likely durations.",
        ),
    ],
    echoed: &[],
};

struct Shape {
    name: &'static str,
    fields: &'static [&'static str],
    read: fn(Node) -> Option<Distribution>,
}

const ENDS: &[&str] = &["min", "max"];
const THREE_POINTS: &[&str] = &["min", "mode", "max"];
const MOMENTS: &[&str] = &["mean", "std_dev"];

const SHAPES: [Shape; 8] = [
    Shape {
        name: "triangular",
        fields: THREE_POINTS,
        read: |node| three_points(node).map(|[min, mode, max]| Distribution::Triangular { min, mode, max }),
    },
    Shape {
        name: "pert",
        fields: THREE_POINTS,
        read: |node| three_points(node).map(|[min, mode, max]| Distribution::Pert { min, mode, max }),
    },
    Shape {
        name: "uniform",
        fields: ENDS,
        read: |node| ends(node).map(|[min, max]| Distribution::Uniform { min, max }),
    },
    Shape {
        name: "normal",
        fields: MOMENTS,
        read: |node| moments(node, TIME).map(|[mean, std_dev]| Distribution::Normal { mean, std_dev }),
    },
    Shape {
        name: "lognormal",
        fields: MOMENTS,
        read: |node| moments(node, POSITIVE).map(|[mean, std_dev]| Distribution::LogNormal { mean, std_dev }),
    },
    Shape {
        name: "gamma",
        fields: MOMENTS,
        read: |node| moments(node, POSITIVE).map(|[mean, std_dev]| Distribution::Gamma { mean, std_dev }),
    },
    Shape {
        name: "exponential",
        fields: &["mean"],
        read: |node| node.needed("mean", POSITIVE).map(|mean| Distribution::Exponential { mean }),
    },
    Shape { name: "empirical", fields: &["values"], read: empirical },
];

fn names() -> Vec<&'static str> {
    SHAPES.iter().map(|shape| shape.name).collect()
}

pub fn read(node: Node) -> Option<Duration> {
    node.object(&FORM)?;
    let Some(name) = node.get("distribution") else {
        if let Some(stray) =
            FORM.fields.iter().find(|field| !ENDS.contains(&field.name) && node.get(field.name).is_some())
        {
            let detail =
                format_args!("an interval has no `{}`; add a `distribution`: {}", stray.name, one_of(&names()));
            return node.field(stray.name).refuse("unused_field", detail);
        }
        return ends(node).map(|[min, max]| Duration::Interval { min, max });
    };
    let shape = &SHAPES[name.choice("distribution", &names())?];
    for key in FORM.fields[1..].iter().map(|field| field.name).filter(|key| !shape.fields.contains(key)) {
        if let Some(field) = node.get(key) {
            let (name, own) = (shape.name, shape.fields.join("`, `"));
            field.fault("unused_field", format_args!("the distribution \"{name}\" has no `{key}`; it takes `{own}`"));
        }
    }
    (shape.read)(node).map(|distribution| Duration::Random(distribution.into()))
}

fn ends(node: Node) -> Option<[f64; 2]> {
    let (min, max) = node.needed("min", TIME).zip(node.needed("max", TIME))?;
    if min > max {
        return node
            .field("min")
            .refuse("min_above_max", format_args!("`min` is {min}, above `max` of {max}; swap or correct them"));
    }
    Some([min, max])
}

fn three_points(node: Node) -> Option<[f64; 3]> {
    let ([min, max], mode) = ends(node).zip(node.needed("mode", TIME))?;
    if mode < min || mode > max {
        let detail = format_args!("`mode` is {mode}, outside `min` and `max`; use a number from {min} to {max}");
        return node.field("mode").refuse("mode_outside", detail);
    }
    Some([min, mode, max])
}

fn moments(node: Node, mean: Span) -> Option<[f64; 2]> {
    node.needed("mean", mean).zip(node.needed("std_dev", TIME)).map(Into::into)
}

fn empirical(node: Node) -> Option<Distribution> {
    let list = node.require("values", "list the durations that were observed")?;
    let count = list.list("value", LIMITS.operations)?;
    let values: Vec<f64> = list.items().filter_map(|value| value.number(TIME)).collect();
    (values.len() == count).then_some(Distribution::Empirical(values))
}
