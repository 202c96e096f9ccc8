//! The OpenAPI schemas of request bodies, made from the forms that the readers check against.

use std::borrow::Cow;

use utoipa::openapi::schema::{AdditionalProperties, AnyOfBuilder, ArrayBuilder, SchemaType};
use utoipa::openapi::{KnownFormat, ObjectBuilder, Ref, RefOr, Schema, SchemaFormat, Type};
use utoipa::{PartialSchema, ToSchema};

use super::reader::{Form, Kind, Span};
use super::{instance, request, shop};
use crate::formats::limits::LIMITS;

const NUMERIC_STRING: &str = r"^ *[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)? *$";
const NO_CONTROL_CHARACTERS: &str = r"^[^\x00-\x1f\x7f-\x9f]*$";

macro_rules! request_body {
    ($name:ident, $form:expr) => {
        pub struct $name;

        impl PartialSchema for $name {
            fn schema() -> RefOr<Schema> {
                form_schema(&$form)
            }
        }

        impl ToSchema for $name {
            fn name() -> Cow<'static, str> {
                $form.name.into()
            }

            fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
                $form.fields.iter().for_each(|field| collect_forms(&field.kind, schemas));
            }
        }
    };
}

request_body!(SolveRequestSchema, request::SOLVE);
request_body!(EvaluationRequestSchema, request::EVALUATION);
request_body!(InstanceSchema, instance::FORM);
request_body!(ShopRequestSchema, shop::SHOP);
request_body!(EventsSchema, shop::EVENTS);
request_body!(PlanRequestSchema, shop::PLAN);
request_body!(ReleaseSchema, shop::RELEASE);

fn collect_forms(kind: &Kind, schemas: &mut Vec<(String, RefOr<Schema>)>) {
    match kind {
        Kind::Object(form) => {
            schemas.push((form.name.into(), form_schema(form)));
            form.fields.iter().for_each(|field| collect_forms(&field.kind, schemas));
        }
        Kind::List(item, _) | Kind::AnyList(item, _) | Kind::Map(item) => collect_forms(item, schemas),
        Kind::Either(kinds) => kinds.iter().for_each(|kind| collect_forms(kind, schemas)),
        _ => {}
    }
}

fn form_schema(form: &Form) -> RefOr<Schema> {
    let closed = Some(AdditionalProperties::FreeForm(false));
    let mut object = typed(Type::Object).description(Some(form.about)).additional_properties(closed);
    for &name in form.echoed {
        object = object.property(name, kind_schema(&Kind::Any, true, Some("A result's field, which is not read.")));
    }
    for field in form.fields {
        object = object.property(field.name, kind_schema(&field.kind, !field.required, Some(field.about)));
        if field.required {
            object = object.required(field.name);
        }
    }
    object.into()
}

fn kind_schema(kind: &Kind, nullable: bool, about: Option<&str>) -> RefOr<Schema> {
    let mut forms = spellings(kind);
    if nullable && !matches!(kind, Kind::Any) {
        forms.push(typed(Type::Null).into());
    }
    if let [only] = &mut forms[..] {
        match only {
            RefOr::T(Schema::Object(object)) => object.description = about.map(Into::into),
            RefOr::T(Schema::Array(array)) => array.description = about.map(Into::into),
            _ => {}
        }
        return forms.remove(0);
    }
    Schema::AnyOf(forms.into_iter().fold(AnyOfBuilder::new(), AnyOfBuilder::item).description(about).build()).into()
}

/// Each way in which a value of this kind may be written.
fn spellings(kind: &Kind) -> Vec<RefOr<Schema>> {
    let numeric_string = || typed(Type::String).pattern(Some(NUMERIC_STRING)).into();
    let text = || typed(Type::String).max_length(Some(LIMITS.text_length)).pattern(Some(NO_CONTROL_CHARACTERS));
    match *kind {
        Kind::Any => vec![ObjectBuilder::new().schema_type(SchemaType::AnyValue).into()],
        Kind::Text => vec![text().into()],
        Kind::Id => vec![text().min_length(Some(1)).into(), typed(Type::Integer).into()],
        Kind::Uuid => vec![typed(Type::String).format(Some(SchemaFormat::KnownFormat(KnownFormat::Uuid))).into()],
        Kind::Url => vec![text().max_length(Some(LIMITS.url_length)).into()],
        Kind::Flag => vec![typed(Type::Boolean).into()],
        Kind::Number(span) => vec![number(span).into(), numeric_string()],
        Kind::Moment(span) => {
            let timestamp = typed(Type::String).format(Some(SchemaFormat::KnownFormat(KnownFormat::DateTime)));
            vec![number(span).into(), numeric_string(), timestamp.into()]
        }
        Kind::Whole(min, max) => {
            vec![typed(Type::Integer).minimum(Some(min)).maximum(Some(max)).into(), numeric_string()]
        }
        Kind::Signed => {
            vec![typed(Type::Integer).minimum(Some(i32::MIN)).maximum(Some(i32::MAX)).into(), numeric_string()]
        }
        Kind::Choice(names) => vec![typed(Type::String).enum_values(Some(names())).into()],
        Kind::List(item, most) | Kind::AnyList(item, most) => {
            let items = kind_schema(item, false, None);
            vec![
                ArrayBuilder::new()
                    .items(items)
                    .min_items(matches!(kind, Kind::List(..)).then_some(1))
                    .max_items(Some(most))
                    .into(),
            ]
        }
        Kind::Object(form) => vec![Ref::from_schema_name(form.name).into()],
        Kind::Map(value) => {
            vec![typed(Type::Object).additional_properties(Some(kind_schema(value, true, None))).into()]
        }
        Kind::Either(kinds) => kinds.iter().flat_map(spellings).collect(),
    }
}

fn number(span: Span) -> ObjectBuilder {
    let (min, max) = (Some(span.min), Some(span.max));
    let number = typed(Type::Number);
    let number = if span.takes_min { number.minimum(min) } else { number.exclusive_minimum(min) };
    if span.takes_max { number.maximum(max) } else { number.exclusive_maximum(max) }
}

fn typed(json_type: Type) -> ObjectBuilder {
    ObjectBuilder::new().schema_type(json_type)
}
