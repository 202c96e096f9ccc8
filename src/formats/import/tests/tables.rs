use rust_xlsxwriter::{ExcelDateTime, Format};

use super::*;

pub const CLEAN: &str = "job,step,machine,duration\nA,1,Säge,90\nA,2,mill,7.5\nB,1,mill,1200\n";

#[test]
fn a_table_reads_the_same_however_it_is_saved() {
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{CLEAN}").encode_utf16().flat_map(to_bytes).collect::<Vec<_>>()
    };
    let texts = [
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace(',', "\t").replace('\n', "\r"),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        "Auftrag;Vorgang;Maschine;Dauer\nA;1;Säge;90\nA;2;mill;7,5\nB;1;mill;1.200\n".into(),
        "工件,工序,机器,加工时间\nA,1,Säge,90\nA,2,mill,7.5\nB,1,mill,\"1,200\"\n".into(),
        "Week 9\n\nORDER NO., Op\u{a0},Work Center,Processing Time\n\u{a0}A ,2,mill,7.5\n,,,\n\
         ,1, Säge,90\nB,1,mill,1200\nTotal,,,1297.5\n"
            .into(),
        "job,step,machine,duration\nA,1,Säge,90\na,2,mill,7.5\nB,1,MILL,1200\n".into(),
        "job,step,machine,duration\nA,1,Säge,1:30\nA,2,mill,7 min 30 s\nB,1,mill,20h\n".into(),
    ];
    let binary = [
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, ""),
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into(),
        workbook(&[("Notes", "none"), ("Plan", CLEAN)]),
    ];
    let expected = json!([[["Säge", 90.0], ["mill", 7.5]], [["mill", 1200.0]]]);
    for file in texts.map(String::into_bytes).into_iter().chain(binary) {
        assert_eq!(routes(&read(&file, "")), expected, "{}", String::from_utf8_lossy(&file));
    }
    assert_eq!(
        routes(&read(encoding_rs::GBK.encode("工件,机器,加工时间\n轴,车床,5\n").0, "")),
        json!([[["车床", 5.0]]])
    );
    let json: Vec<_> =
        r#"{"machines": 1, "jobs": [{"duration": 4}]}"#.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(json, "").document["jobs"][0]["duration"], 4);
}

#[test]
fn what_is_left_out_is_named() {
    let warnings = read("Week 9\njob,machine,duration,customer\nA,saw,2,North\nSum,,2\n", "").warnings.join("\n");
    assert!(
        ["D \"customer\"", "row 1 and any above", "row 4 is taken as totals"]
            .iter()
            .all(|phrase| warnings.contains(phrase)),
        "{warnings}"
    );
}

#[test]
fn merged_names_and_likely_day_numbers_are_named() {
    let warnings = read("job,machine,duration,due\nA,saw,2,46447.25\nB,Saw,2,46450\n", "").warnings.join("\n");
    assert!(warnings.contains("\"Saw\" as \"saw\"") && warnings.contains("day numbers"), "{warnings}");
    assert!(read("job,machine,duration,due\nA,saw,2,46447\nB,saw,2,900\n", "").warnings.is_empty());
}

#[test]
fn lines_of_benchmark_text_may_end_in_any_way() {
    let [unix, windows, mac] =
        ["\n", "\r\n", "\r"].map(|end| read(["2 2", "0 3 1 4", "1 5 0 6"].join(end), "").document);
    assert!(unix == windows && unix == mac);
}

#[test]
fn columns_give_options_uncertainty_and_terms() {
    let duration =
        |header: &str, cells: &str| routes(&read(format!("job,machine,{header}\nA,saw,{cells}\n"), ""))[0][0][1].take();
    assert_eq!(duration("Scenario dry,Scenario D", "1,2"), json!([1.0, 2.0]));
    assert_eq!(duration("duration min,duration max", "1,2"), json!({"min": 1.0, "max": 2.0}));
    assert_eq!(duration("min,mode,max", "1,2,4")["distribution"], "triangular");
    assert_eq!(duration("mean,sd", "5,1"), json!({"distribution": "lognormal", "mean": 5.0, "std_dev": 1.0}));

    let job = read(
        "Lot,step,machine,Takt,weight,family\nA,1,saw,2,3,red\nA,1,laser,1,,\n",
        "--columns job=Lot,duration=Takt",
    )
    .document["jobs"][0]
        .take();
    let options = json!([{"machine": "saw", "duration": 2.0}, {"machine": "laser", "duration": 1.0}]);
    assert_eq!(
        job,
        json!({"id": "A", "weight": 3.0, "family": "red", "operations": [{"id": "1", "options": options}]})
    );
    assert_eq!(read("Machines,3\njob,duration\nA,2\n", "").document["machines"], "3");
}

#[test]
fn dates_read_the_same_in_every_spelling() {
    let flags = "--start 2027-03-01 --time-zone Europe/Berlin";
    let due = |file: &[u8]| read(file, flags).document["jobs"][0]["due"].take();
    for date in [
        "2027-03-14 14:30",
        "2027-03-14T13:30:00Z",
        "14.03.2027 14:30",
        "14/3/27 14:30",
        "3/14/2027 2:30 PM",
        "14 März 2027 14:30",
        "2027年3月14日 14:30",
    ] {
        assert_eq!(
            due(format!("job,machine,Dauer [min],due\nA,saw,5,{date}\n").as_bytes()),
            "2027-03-14T13:30:00Z",
            "{date}"
        );
    }
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book
        .add_worksheet()
        .write_row(0, 0, ["job", "machine", "duration", "due"])
        .unwrap()
        .write_row(1, 0, ["A", "saw"])
        .unwrap();
    sheet.write_number_with_format(1, 2, 1.5 / 24.0, &Format::new().set_num_format("h:mm")).unwrap();
    let date = ExcelDateTime::parse_from_str("2027-03-14 14:30:00").unwrap();
    sheet.write_datetime_with_format(1, 3, date, &Format::new().set_num_format("dd.mm.yyyy hh:mm")).unwrap();
    let file = book.save_to_buffer().unwrap();
    assert_eq!((due(&file), routes(&read(&file, flags))), (json!("2027-03-14T13:30:00Z"), json!([[["saw", 90.0]]])));
}

#[test]
fn a_doubt_names_its_cell_and_what_settles_it() {
    for (file, phrases) in [
        ("job;machine;duration\nA;saw;1,250\n", ["row 2, column C", "`decimal`"]),
        ("job,machine,duration (h),release\nA,saw,1,03/04/2027\n", ["row 2, column D", "`date_order`"]),
        ("job,machine,duration\nA,saw,2\nA,mill,45 min\n", ["row 2, column C", "`time_unit`"]),
        ("job,machine,duration (h),due\nA,saw,1,2027-03-04\n", ["due dates", "`start`"]),
        ("job,machine,duration,due\nA,saw,1,5\n\n\nA,mill,1,6\n", ["row 5, column D", "earlier row"]),
        ("job,machine,duration\nA,saw,\nA,mill,-1\n", ["row 2, column C", "row 3, column C"]),
        ("job,order,machine,duration\nA,7,saw,1\n", ["\"order\"", "`columns`"]),
        ("part,cell,takt\n1,2,3\n", ["\"takt\"", "`columns`"]),
        ("job,duration\nA,1\n", ["machine", "`machines`"]),
    ] {
        assert_refused(file, "", &phrases);
    }
    assert_refused(workbook(&[("Plan", "job,machine,duration\nA,saw,soon")]), "", &["sheet \"Plan\", row 2, column C"]);
    assert_refused(workbook(&[("One", CLEAN), ("Two", CLEAN)]), "", &["`sheet`"]);
}

#[test]
fn matrices_are_read_either_way_round_and_in_pairs() {
    let expected = json!([[["M1", 1.0], ["M2", 2.0]], [["M2", 4.0]]]);
    let pair = workbook(&[
        ("Machines", "job,O1,O2\nJ1,M1,M2\nJ2,M2"),
        ("Durations", "job,O1,O2\nJ1,1,2\nJ2,4"),
        ("Dates", "job,due\nJ2,9"),
    ]);
    for file in [&b",M1,M2\nJ1,1,2\nJ2,,4\n"[..], b",J1,J2\nM1,1,-\nM2,2,4\n", &pair] {
        assert_eq!(routes(&read(file, "")), expected);
    }
    assert_eq!(read(&pair, "").document["jobs"][1]["due"], 9.0);
}

#[test]
fn a_spread_widens_durations_and_times_a_piece() {
    assert_eq!(routes(&read(CLEAN, "--spread ±20%"))[0][0][1], json!({"min": 72.0, "max": 108.0}));
    assert_eq!(routes(&read(CLEAN, "--cv 0.5"))[0][0][1]["std_dev"], 45.0);
    let of_part = workbook(&[("Orders", "Order,Part\nA,axle"), ("Routings", "Part,Machine,Per piece\naxle,saw,2")]);
    assert_eq!(read(of_part, "--cv 0.5").document["parts"][0]["operations"][0]["per_piece"]["std_dev"], 1.0);
}

#[test]
fn an_open_quote_does_not_hide_the_rows_below_it() {
    let sound = "job,machine,duration,note\nA,saw,1,3\" pipe\nB,saw,2,\"two\nlines\"\n";
    assert_eq!(routes(&read(sound, "")), json!([[["saw", 1.0]], [["saw", 2.0]]]));
    assert_refused("job,machine,duration,note\nA,saw,1,\"urgent\nB,saw,2,\n", "", &["row 2", "quotation mark"]);
}

#[test]
fn many_scenarios_above_many_short_rows_are_refused() {
    let header: String = (1..=5000).map(|number| format!(",scenario {number}")).collect();
    let file = format!("job,machine{header}\n{}", "A,saw,1\n".repeat(5000));
    assert_refused(&file, "", &["row 1", "25000000 pairs of row and scenario"]);
}

#[test]
fn plain_durations_beside_a_sheet_of_dates_get_a_warning() {
    let file = workbook(&[
        ("Machines", "job,O1,O2\nJ1,M1,M2"),
        ("Durations", "job,O1,O2\nJ1,1,2"),
        ("Dates", "job,release\nJ1,2027-03-01"),
    ]);
    assert!(read(&file, "").warnings.concat().contains("taken to be in minutes"));
    assert!(read(&file, "--time-unit hours").warnings.is_empty());
}
