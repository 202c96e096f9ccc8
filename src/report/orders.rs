//! The table of orders, and one order's way through the shop.

use maud::{Markup, html};

use super::overview::{Overview, date_cell, due_cell};
use crate::figures::{amount, percent, span, zone_note};
use crate::solve::{JobPromise, Punctuality, RowStatus};

/// The workbook has the rest.
const MOST_ORDERS: usize = 2000;

/// Its chance to be on time, flagged unless that is safe.
pub fn chance_cell(promise: Option<&JobPromise>) -> Markup {
    let chance = promise.and_then(|promise| promise.on_time_probability.zip(promise.punctuality()));
    html! {
        td.number data-value=[chance.map(|own| own.0)] {
            @if let Some((chance, kind)) = chance { span.flag[kind != Punctuality::OnTime] { (percent(chance)) } }
        }
    }
}

/// A script lets it be searched, sorted and filtered.
pub fn orders(overview: Overview) -> Markup {
    let Overview { instance, details, .. } = overview;
    let (has_due_dates, is_uncertain) = (instance.has_due_dates(), instance.is_uncertain());
    let has_parts = instance.jobs.iter().any(|job| job.part.is_some());
    let header = |name: &str, is_number: bool| html! { th.number[is_number] { button.link type="button" { (name) } } };
    html! {
        section.card.orders {
            header {
                h2 { "Orders" }
                input type="search" aria-label="Search the orders" placeholder="Order or part" autocomplete="off";
                @if has_due_dates {
                    select aria-label="Which orders" autocomplete="off" {
                        option value="" { "All orders" }
                        option value="r1 r2" { "At risk or late" }
                        option value="r2" { "Late" }
                        option value="r0" { "On time" }
                    }
                }
                span.faint role="status" {}
            }
            .rows tabindex="0" role="region" aria-label="Table of orders" { table {
                thead { tr {
                    (header("Order", false))
                    @if has_parts { (header("Part", false)) (header("Quantity", true)) }
                    @if has_due_dates { (header("On time", true)) (header("Due", true)) }
                    (header(if is_uncertain { "Likely end" } else { "End" }, true))
                    @if is_uncertain { (header("Promise", true)) }
                    @if overview.order_path.is_some() { th.screen { "Chart" } }
                } }
                tbody {
                    @for index in details.jobs_by_risk().into_iter().take(MOST_ORDERS) {
                        @let (promise, job) = (&details.jobs[index], &instance.jobs[index]);
                        tr data-risk=[promise.punctuality().map(|kind| format!("r{}", kind as usize))] {
                            th scope="row" { (overview.order_link(index)) }
                            @if has_parts {
                                td { (job.part.as_deref().unwrap_or_default()) }
                                td.number data-value=[job.quantity] { (job.quantity.map(amount).unwrap_or_default()) }
                            }
                            @if has_due_dates { (chance_cell(Some(promise))) (due_cell(instance, job.due)) }
                            (date_cell(instance, promise.likely_completion(is_uncertain)))
                            @if is_uncertain { (overview.promise_cell(promise.promised_completion)) }
                            @if overview.order_path.is_some() { td.screen { button.link type="button" data-follow=(index) { "Show" } } }
                        }
                    }
                }
            } }
            p.faint {
                @if details.jobs.len() > MOST_ORDERS { "The workbook has all " (details.jobs.len()) " orders. " }
                @if is_uncertain { "The likely end holds half the time, and the promise " (overview.confidence()) "% of the time. " }
                @if is_uncertain && has_due_dates { "An order is at risk if its chance to be on time is below " (percent(Punctuality::SAFE)) ". " }
                (zone_note(instance))
            }
        }
    }
}

/// Where an order's time goes, and behind which orders.
pub fn order(overview: Overview, job: usize) -> Markup {
    let (instance, delay) = (overview.instance, overview.delays(&[job]).remove(0));
    let id = &instance.jobs[job].id;
    html! {
        p.headline { (id) " " (overview.outlook(job)) " " @if delay.total > 0.0 { (overview.cause(job, &delay)) } }
        .cards {
            section.card {
                h2 { "Where its time goes" }
                table {
                    thead { tr { th { "From now until it is complete" } th.number { "With usual times" } } }
                    tbody {
                        @for (name, time) in delay.parts.named() {
                            tr { th scope="row" { (name) } td.number { (span(instance, time)) meter value=(time / delay.total) aria-hidden="true" {} } }
                        }
                        tr { th scope="row" { strong { "In all" } } td.number.total { strong { (span(instance, delay.total)) } } }
                    }
                }
            }
            section.card {
                h2 { "Whom it waits for" }
                @if delay.queues.is_empty() { p { "It waits at no machine." } } @else {
                    table {
                        thead { tr { th { "At" } th.number { "For" } th { "Behind" } } }
                        tbody {
                            @for queue in &delay.queues {
                                tr {
                                    th scope="row" { (queue.machine) }
                                    td.number { (span(instance, queue.time)) }
                                    td { @for (place, other) in queue.jobs.iter().enumerate() { @if place > 0 { ", " } (overview.link_to(other)) } }
                                }
                            }
                        }
                    }
                }
            }
        }
        (steps(overview, id))
    }
}

fn steps(Overview { instance, details, .. }: Overview, id: &str) -> Markup {
    let mut rows: Vec<_> = details.schedule.iter().filter(|row| row.job == id && !row.skipped).collect();
    rows.sort_by(|a, b| a.start.total_cmp(&b.start));
    html! {
        section.card {
            h2 { "Its steps" }
            .rows tabindex="0" role="region" aria-label="Table of steps" { table {
                thead { tr { th { "Step" } th { "Machine" } th.number { "Start" } th.number { "End" } th { "State" } } }
                tbody {
                    @for row in rows {
                        tr {
                            th scope="row" { (row.step_in_words()) }
                            td { (row.machine.as_deref().unwrap_or("none")) }
                            (date_cell(instance, Some(row.start).filter(|&start| start < row.end))) (date_cell(instance, Some(row.end)))
                            td { (row.status.map_or("planned", RowStatus::name)) }
                        }
                    }
                }
            } }
            p.faint { (zone_note(instance)) }
        }
    }
}
