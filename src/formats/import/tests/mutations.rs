//! Seeded fuzzing. `STEADYSHOP_FUZZ_SECONDS` runs each test for that long instead of for a fixed count.

use std::time::{Duration, Instant};

use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;

const CASES: u64 = 3000;
const PIECES: &str = "\n|\r|,|;|\t|\"|0|-1|1e308|99999999999|.|:|/| |\u{a0}|ä|工|年| min|h|T|Z|\
                      total|job|machines|due|max|scenario 1|sep=|NaN|p p_cmax|\0|*|(|)|{|%|x |,,|Mon|24:00|Order|Qty|Part|done|20270302| or |9999-12-31";
const FLAGS: [&str; 5] = [
    "",
    "--format matrix --shop parallel",
    "--machines 2 --decimal comma --spread 20%",
    "--start 2027-03-01 --time-unit hours --date-order mdy",
    "--actuals-as scenarios --cv 1",
];

fn mutate(file: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = file.to_vec();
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
fn fuzz(files: &[impl AsRef<[u8]>], cases: u64, is_read: impl Fn(&[u8], &ImportOptions, &mut Random) -> bool) {
    let seconds = std::env::var("STEADYSHOP_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let (deadline, options, mut outcomes) =
        (Instant::now() + Duration::from_secs(seconds), FLAGS.map(options), [0_u64; 2]);
    for seed in (0..).take_while(|&seed| seed < cases || Instant::now() < deadline) {
        let random = &mut Random::seed_from_u64(seed);
        let file = mutate(files.choose(random).unwrap().as_ref(), random);
        outcomes[usize::from(is_read(&file, options.choose(random).unwrap(), random))] += 1;
    }
    println!("{} refused, {} read", outcomes[0], outcomes[1]);
    assert!(outcomes.iter().all(|&count| count > cases / 100));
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
        "Job,Phases,Due\nA,M7[8] -> M4[20],14:00\n",
        "Job,Route,Times\nA,M1-M2,3-2\n",
        "Job,M1,T1,M2,T2\nA,1,30,2,20-25\n",
        "Job,Operation,M1,M2\nJ1,1.9,2,5\nJ1,1.10,-,4\n",
        "Job,Machine,Scenario,Duration,Unit\nA,saw,1,2,h\nA,saw,2,3,min\n",
        "Job,Step,Machine,Start,End\nA,1,saw,2027-03-01 06:00,2027-03-01 06:30\n",
    ];
    let planned = read(tables::CLEAN, "").document;
    fuzz(&files, CASES, |file, options, random| match random.random_range(0..40) {
        0 => {
            let text = String::from_utf8_lossy(file);
            import(&workbook(&[("Machines", files[3]), ("Times", &text), ("Dates", "job,due\nJ1,4")]), options).is_ok()
        }
        1..5 => ScheduleTable::read(&[upload("", file)], &planned, &LIMITS).is_ok(),
        _ => import(file, options).is_ok(),
    });
}

const PLANT: [(&str, &str); 10] = [
    ("settings", "Setting,Value\nTime unit,minutes\nOther fields,\"{\"\"meta\"\":1}\"\n"),
    ("orders", "Order,Part,Qty,Due,Priority,Family,Goes into\nA,axle,10,2027-03-04,1,red,\nB,axle,5,14:00,2,white,A\n"),
    (
        "routings",
        "Part,Step,Machine,Setup,Per piece,Operator,Move time,Predecessors\naxle,10,Turning,20,2,2 x fitter,5,\naxle,20,saw,,1-2,,3,10\n",
    ),
    ("options", "Part,Step,Machine\naxle,20,lathe 1\n"),
    ("machines", "Machine,Work centre,Count,Shifts,MTBF,Repair\nlathe,Turning,2,Early,500,30\nsaw,,1,,,\n"),
    ("operators", "Operator,Count,Skill\nfitter,2,all\n"),
    ("shifts", "Shift,Days,From,To\nEarly,Mon-Fri,06:00,14:00\n"),
    ("downtime", "Machine,Date,From,To\nsaw,2027-03-02,08:00,09:00\n"),
    ("changeovers", "From,red,white\nred,0,5\nwhite,9,0\n"),
    ("progress", "Order,Step,Machine,Start,End,Qty done\nB,10,lathe 1,2027-03-01 05:00,,2\n"),
];

fn plant_files() -> Vec<Upload> {
    PLANT.iter().map(|(name, text)| upload(&format!("{name}.csv"), text)).collect()
}

#[test]
fn no_mutated_plant_panics() {
    let week = options(WEEK);
    import_within(&plant_files(), &[], &week, &LIMITS).unwrap();
    fuzz(&[""], CASES / 3, |_, options, random| {
        let mut files = plant_files();
        files.retain(|_| random.random_range(0..20) > 0);
        files.choose_mut(random).into_iter().for_each(|file| file.bytes = mutate(&file.bytes, random));
        import_within(&files, &[], if random.random_range(0..8) == 0 { options } else { &week }, &LIMITS).is_ok()
    });
}

#[test]
fn no_mutated_history_panics() {
    let rows = |row: fn(u32) -> String| (1..=12).map(row).collect::<String>();
    let files = [
        "day,job,step,machine,actual\nMon,A,10,saw,80\nTue,A,10,saw,95\nWed,A,10,saw,70\n".into(),
        "Order,Part,Qty,Step,Machine,Date,Planned,Actual\n".to_owned()
            + &rows(|n| format!("W{n},axle,{n},10,lathe {},2027-01-{n:02},20,2{n}\n", n % 2 + 1)).repeat(5),
        "Part,Qty,Step,Start,End\n".to_owned()
            + &rows(|n| format!("axle,{n},10,2027-02-{n:02} 13:30,2027-02-{n:02} 15:{n:02}\n")),
    ];
    let plant =
        [upload("", import_within(&plant_files(), &[], &options(WEEK), &LIMITS).unwrap().draft.document.to_string())];
    fuzz(&files, CASES / 3, |file, options, random| {
        let instance = [upload("", mutate(&plant[0].bytes, random))];
        let options = ImportOptions { format: None, shop: None, ..options.clone() };
        import_within(
            if random.random_range(0..4) == 0 { &instance } else { &plant },
            &[upload("", file)],
            &options,
            &LIMITS,
        )
        .is_ok()
    });
}

/// A workbook's parts are mutated one at a time, since a damaged zip is refused before they are read.
#[test]
fn no_mutated_workbook_or_archive_panics() {
    let parts_of = |bytes: Vec<u8>| {
        let mut archive = zip::ZipArchive::new(std::io::Cursor::new(bytes)).unwrap();
        let count = archive.len();
        let part = |index| {
            let part = archive.by_index(index).unwrap();
            (part.name().unwrap().into_owned(), std::io::read_to_string(part).unwrap().into_bytes())
        };
        (0..count).map(part).collect::<Vec<_>>()
    };
    let zip = zip_of(&[("orders.csv", tables::CLEAN.as_bytes())]);
    let archives =
        [fault_file("merged-due.xlsx"), fault_file("formula-due.xlsx"), fault_file("open-document.ods"), zip.clone()]
            .map(parts_of);
    let (xls, start) = (fault_file("old-format.xls"), options("--start 2027-03-01"));
    fuzz(&[zip], CASES / 3, |damaged_zip, _, random| {
        let file = match archives.get(random.random_range(0..archives.len() + 2)) {
            Some(parts) => {
                let mut parts = parts.clone();
                parts.choose_mut(random).into_iter().for_each(|part| part.1 = mutate(&part.1, random));
                zip_of(&parts.iter().map(|(name, bytes)| (&**name, &**bytes)).collect::<Vec<_>>())
            }
            None if random.random_range(0..4) == 0 => damaged_zip.into(),
            None => {
                let mut bytes = xls.clone();
                (0..random.random_range(1..8)).for_each(|_| bytes[random.random_range(0..xls.len())] = random.random());
                bytes
            }
        };
        import(&file, &start).is_ok()
    });
}

#[test]
fn no_mutated_benchmark_text_panics() {
    fuzz(&benchmarks::FILES, CASES, |file, options, _| import(file, options).is_ok());
}
