//! Seeded fuzzing. `STEADYSHOP_FUZZ_SECONDS` runs each test for that long instead of for a fixed count.

use std::time::{Duration, Instant};

use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;

const CASES: u64 = 3000;
const PIECES: &str = "\n|\r|,|;|\t|\"|0|-1|1e308|99999999999|.|:|/| |\u{a0}|ä|工|年| min|h|T|Z|\
                      total|job|machines|due|max|scenario 1|sep=|NaN|p p_cmax|\0";
const FLAGS: [&str; 5] = [
    "",
    "--format matrix --shop parallel",
    "--machines 2 --decimal comma --spread 20%",
    "--start 2027-03-01 --time-unit hours --date-order mdy",
    "--actuals-as scenarios --cv 1",
];

fn mutate(file: &str, random: &mut Random) -> Vec<u8> {
    let mut bytes = file.as_bytes().to_vec();
    for _ in 0..random.random_range(1..5) {
        let start = random.random_range(0..=bytes.len());
        let end = (start + random.random_range(0..4_usize).pow(2)).min(bytes.len());
        let piece = match random.random_range(0..8) {
            0 => vec![random.random()],
            1 => bytes[random.random_range(0..=start)..end].to_vec(),
            2 => Vec::new(),
            _ => PIECES.split('|').choose(random).unwrap().into(),
        };
        bytes.splice(start..end, piece);
    }
    bytes
}

/// Some mutants must be read and some refused, or the fuzzing reaches too little.
fn fuzz(files: &[&str], is_read: impl Fn(&[u8], &ImportOptions, &mut Random) -> bool) {
    let seconds = std::env::var("STEADYSHOP_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let (deadline, options, mut outcomes) =
        (Instant::now() + Duration::from_secs(seconds), FLAGS.map(options), [0_u64; 2]);
    for seed in (0..).take_while(|&seed| seed < CASES || Instant::now() < deadline) {
        let random = &mut Random::seed_from_u64(seed);
        let file = mutate(files.choose(random).unwrap(), random);
        outcomes[usize::from(is_read(&file, options.choose(random).unwrap(), random))] += 1;
    }
    println!("{} refused, {} read", outcomes[0], outcomes[1]);
    assert!(outcomes.iter().all(|&count| count > CASES / 100));
}

#[test]
fn no_mutated_table_panics() {
    let files = [
        tables::CLEAN,
        "Plan\nAuftrag;Vorgang;Maschine;Dauer [min];Freigabe;Termin;Gewicht\n\
         A;1;saw;1:30;01.03.2027 6:00;3/14/2027 2:30 PM;1,5\n;1;mill;1 h 5 min\nSumme;;;9\n",
        "day,job,step,machine,actual,min,max\nMon,A,1,Säge,80,1,99\nTue,A,1,Säge,95,,\n",
        ",M1,M2,Total\nJ1,1,2,3\nJ2,-,4,4\n",
        "Machines,2\njob,s1,s2\nA,1,2\n",
    ];
    let planned = read(tables::CLEAN, "").document;
    fuzz(&files, |file, options, random| match random.random_range(0..40) {
        0 => {
            let text = String::from_utf8_lossy(file);
            import(&workbook(&[("Machines", files[3]), ("Times", &text), ("Dates", "job,due\nJ1,4")]), options).is_ok()
        }
        1..5 => read_schedule(file, &LIMITS).is_ok(),
        5..12 => apply_actuals(&mut Draft::of(planned.clone()), file, options, &LIMITS).is_ok(),
        _ => import(file, options).is_ok(),
    });
}

#[test]
fn no_mutated_benchmark_text_panics() {
    fuzz(&benchmarks::FILES, |file, options, _| import(file, options).is_ok());
}
