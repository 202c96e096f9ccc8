//! An index that finds a number's place in a rising list: in constant time if the list is about evenly spread, and
//! otherwise by a binary search.

/// With this many buckets for each key, the shifts of a week seldom share a bucket.
const BUCKETS_PER_KEY: usize = 3;

/// Buckets of equal width, from 0 to the last key.
#[derive(Clone, Debug, PartialEq)]
pub struct Buckets {
    per_unit: f64,
    /// For each bucket, and for one more after the last, the number of keys in earlier buckets.
    keys_before: Vec<u32>,
}

impl Buckets {
    /// `keys` are finite, and never fall.
    pub fn new(keys: impl ExactSizeIterator<Item = f64> + Clone) -> Self {
        let count = BUCKETS_PER_KEY * keys.len() + 1;
        let last = keys.clone().fold(0.0, f64::max);
        let per_unit = if last > 0.0 { count as f64 / last } else { 0.0 };
        let mut buckets = Self { per_unit, keys_before: vec![0; count + 1] };
        for key in keys {
            let next = buckets.bucket_of(key) + 1;
            buckets.keys_before[next] += 1;
        }
        for bucket in 0..count {
            buckets.keys_before[bucket + 1] += buckets.keys_before[bucket];
        }
        buckets
    }

    /// The result of `items.partition_point(is_before)`, where `is_before` compares an item's key with `number`.
    #[inline(always)]
    pub fn partition_point<T>(&self, items: &[T], number: f64, is_before: impl Fn(&T) -> bool) -> usize {
        let bucket = self.bucket_of(number);
        let (from, to) = (self.keys_before[bucket] as usize, self.keys_before[bucket + 1] as usize);
        if to - from > 1 {
            return from + items[from..to].partition_point(is_before);
        }
        // An empty bucket needs no branch of its own, because the next key is then above the number.
        from + usize::from(items.get(from).is_some_and(is_before))
    }

    /// A larger number never has an earlier bucket, however the product is rounded.
    #[inline(always)]
    fn bucket_of(&self, number: f64) -> usize {
        ((number * self.per_unit) as u32 as usize).min(self.keys_before.len() - 2)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::model::samples;

    proptest! {
        #![proptest_config(samples::seeded(300))]

        #[test]
        fn it_finds_what_a_binary_search_finds(
            mut keys in prop::collection::vec(prop_oneof![9 => 0..40_u32, 1 => 0..4000_u32], 0..20),
            unit in prop::sample::select(vec![1e-320, 0.1, 1.0, 1e9]),
        ) {
            keys.sort_unstable();
            let keys: Vec<f64> = keys.into_iter().map(|key| unit * f64::from(key)).collect();
            let buckets = Buckets::new(keys.iter().copied());
            let near_keys = keys.iter().flat_map(|&key| [key.next_down(), key, key.next_up(), key + unit / 2.0]);
            for number in near_keys.chain([-1.0, 0.0, f64::INFINITY]) {
                let (below, up_to) = (|key: &f64| *key < number, |key: &f64| *key <= number);
                prop_assert_eq!(buckets.partition_point(&keys, number, below), keys.partition_point(below));
                prop_assert_eq!(buckets.partition_point(&keys, number, up_to), keys.partition_point(up_to));
            }
        }
    }
}
