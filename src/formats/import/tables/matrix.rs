//! A table whose headers are names, such as those of machines, above rows that each have a label.

use std::collections::HashSet;

use super::mapping::Mapping;
use super::role_sets::ORDER_TERMS;
use super::table::{Column, Table};
use crate::formats::import::sheets::Sheet;
use crate::formats::import::words::{self, Role, counted_by};

/// The table with its column of labels as `Job`, and its columns of values as `Unknown`. Those of an order's terms
/// keep their roles.
pub fn find_matrix<'a>(sheet: &'a Sheet, mapping: &Mapping) -> Option<Table<'a>> {
    let place = sheet.rows.iter().position(|row| row.filled().nth(1).is_some())?;
    let mut table = Table::below(sheet, place, mapping);
    let first = table.rows.iter().filter_map(|row| row.filled().next()).map(|(index, _)| index).min()?;
    let end = table.rows.iter().filter_map(|row| row.filled().last()).map(|(index, _)| index + 1).max()?;
    let labels = table.column(Role::Job).map_or(first, |column| column.index);
    let mut headed =
        std::mem::take(&mut table.columns).into_iter().skip_while(|column| column.index < first).peekable();
    for index in first..end.max(labels + 1) {
        let mut column = headed.next_if(|column| column.index == index).unwrap_or(Column::without_header(index));
        column.role = match column.role {
            _ if index == labels => Role::Job,
            Role::Name | Role::Note | Role::Ignore | Role::Operation | Role::Step => column.role,
            role if ORDER_TERMS.contains(&role) && (column.is_sure || role == Role::Weight) => role,
            _ if words::is_total(&column.header) => Role::Note,
            _ => Role::Unknown,
        };
        table.columns.push(column);
    }
    Some(table)
}

/// Leaves out columns of remarks, and says whether the rest are clearly durations. A table with unknown headers must
/// not pass for a matrix.
pub fn is_evident(table: &mut Table) -> bool {
    let is_counted = |column: &Column| matches!(counted_by(&column.header), Some(Role::Machine | Role::Job));
    let has_numbers: HashSet<_> =
        table.all(Role::Unknown).map(|column| column.index).filter(|&index| table.has_numbers(index)).collect();
    let is_sparse = |column: &Column| table.rows.iter().any(|row| row.cell(column.index).is_empty());
    let are_counted = table.all(Role::Unknown).filter(|column| has_numbers.contains(&column.index)).all(is_counted);
    let has_text =
        |column: &&Column| !has_numbers.contains(&column.index) && table.sample(column.index).next().is_some();
    let texts: Vec<_> = table.all(Role::Unknown).filter(has_text).filter(|column| !is_counted(column)).collect();
    let remarks: HashSet<_> = texts.iter().map(|column| column.index).collect();
    let are_remarks = texts.into_iter().all(|column| are_counted || is_sparse(column));
    table
        .columns
        .iter_mut()
        .filter(|column| remarks.contains(&column.index))
        .for_each(|column| column.role = Role::Note);
    let has_job_corner = table.column(Role::Job).is_some_and(|corner| {
        corner.is_mapped || words::Header::read(&corner.header).role == Role::Job && corner.is_sure
    });
    let names_no_role = |column: &Column| {
        let header = words::Header::read(&column.header);
        !header.is_sure
            || !matches!(header.role, Role::Machine | Role::Group | Role::Scenario | Role::Start | Role::End)
                && header.role.kind() != words::Kind::Time
    };
    has_numbers.len() > 1
        && are_remarks
        && (are_counted || has_job_corner && table.all(Role::Unknown).all(names_no_role))
}

/// The matrix of changeovers on a sheet: it has the same families across and down.
pub fn find_changeovers<'a>(sheet: &'a Sheet, mapping: &Mapping, is_named_so: bool) -> Option<Table<'a>> {
    let place = sheet.rows.iter().position(|row| row.filled().nth(1).is_some())?;
    let mut table = Table::below(sheet, place, mapping);
    let machine = table.columns.first().filter(|column| [Role::Machine, Role::Group].contains(&column.role));
    let first = table.rows.iter().filter_map(|row| row.filled().next()).map(|(index, _)| index).min()?;
    // A corner that says "Machine" heads the machines only if a column of families follows.
    let labels = first + usize::from(machine.is_some() && !table.has_numbers(first + 1));
    table.columns.retain(|column| column.index != labels);
    for column in table.columns.iter_mut().filter(|column| column.index > labels && column.role != Role::Ignore) {
        column.role = Role::Unknown;
    }
    let across: HashSet<_> = table.all(Role::Unknown).map(|column| words::plain(&column.header)).collect();
    let down: HashSet<_> =
        table.rows.iter().take(10 * across.len()).map(|row| words::plain(&row.cell(labels).shown())).collect();
    let corner = table.header.cell(labels).shown().into_owned();
    let unit = words::Header::unit_in(&corner);
    table.columns.iter_mut().for_each(|column| column.unit = column.unit.or(unit));
    table.columns.push(Column { role: Role::From, header: corner, ..Column::without_header(labels) });
    (across.len() > 1 && (across == down || is_named_so && !across.is_disjoint(&down))).then_some(table)
}
