//! The most profitable sets of items that one machine can finish by each time. It is exact.

use super::items::Items;
use crate::algorithms::control::Control;

/// Past this many sets that no other beats, the bound is not worth its time.
const MOST_LABELS: usize = 100_000;
const NOTHING: u32 = u32::MAX;

/// A set that no other beats in both time and profit.
#[derive(Clone, Copy)]
pub struct Label {
    pub finish: f64,
    pub profit: f64,
    last_link: u32,
}

pub struct Frontier {
    /// By rising finish, and so by rising profit. The first is the empty set.
    pub labels: Vec<Label>,
    /// An item, and the link before it.
    links: Vec<(u32, u32)>,
}

impl Frontier {
    /// Covers every set that finishes by `horizon`. `None` if that takes too long.
    pub fn new(items: &Items, profits: &[f64], horizon: f64, control: &mut Control) -> Option<Self> {
        let mut labels = vec![Label { finish: 0.0, profit: 0.0, last_link: NOTHING }];
        let (mut links, mut merged) = (Vec::new(), Vec::<Label>::new());
        for (index, (item, &profit)) in
            items.list.iter().zip(profits).enumerate().filter(|(_, (_, profit))| **profit > 0.0)
        {
            let (mut without, mut highest) = (0, f64::NEG_INFINITY);
            for base in &labels {
                let with = Label {
                    finish: item.end_after(base.finish),
                    profit: base.profit + profit,
                    last_link: links.len() as u32,
                };
                if with.finish > horizon {
                    break;
                }
                while let Some(&label) = labels.get(without).filter(|label| label.finish <= with.finish) {
                    without += 1;
                    if label.profit > highest {
                        highest = label.profit;
                        merged.push(label);
                    }
                }
                if with.profit > highest {
                    highest = with.profit;
                    merged.pop_if(|last| last.finish == with.finish && last.last_link != NOTHING);
                    merged.push(with);
                    links.push((index as u32, base.last_link));
                }
            }
            merged.extend(labels[without..].iter().filter(|label| label.profit > highest));
            std::mem::swap(&mut labels, &mut merged);
            merged.clear();
            if labels.len() > MOST_LABELS
                || links.len() > 50 * MOST_LABELS
                || !control.spend((labels.len() / items.list.len()) as u64)
            {
                return None;
            }
        }
        Some(Self { labels, links })
    }

    /// A label's items, falling.
    pub fn items(&self, label: &Label) -> impl Iterator<Item = usize> {
        let link = |index: u32| self.links.get(index as usize);
        std::iter::successors(link(label.last_link), move |&&(_, before)| link(before)).map(|&(item, _)| item as usize)
    }
}
