//! What only workbooks and archives have.

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};

use super::*;

fn with_cells(table: &str, edit: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    write_table(sheet, table);
    edit(sheet);
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    assert_eq!(
        of_jobs(&read(fault_file("merged-due.xlsx"), ""), "due"),
        json!(["2027-03-02T14:00:00Z", "2027-03-02T14:00:00Z"])
    );
    assert_eq!(routes(&read(fault_file("merged-machine.xlsx"), ""))[1], json!([["saw", 6.0], ["mill", 8.0]]));
    let file = with_cells("\nJob,Machine,Duration,Family\nA,saw,1\nB,saw,2\nC,saw,3", |sheet| {
        sheet.merge_range(0, 0, 0, 3, "Orders of week 9", &Format::new()).unwrap();
        sheet.merge_range(2, 3, 3, 3, "red", &Format::new()).unwrap();
    });
    assert_eq!(of_jobs(&read(file, ""), "family"), json!(["red", "red", null]));
}

#[test]
fn a_formula_without_its_result_is_refused() {
    assert_refused(fault_file("formula-due.xlsx"), "", &["row 2, column F", "recalculate"]);
    assert_refused(fault_file("formula-xlsxwriter.xlsx"), "", &["row 2, column F", "recalculate"]);
    let with_results = |results: [&str; 2]| {
        with_cells("Job,Machine,Duration,Release\nA,saw,5\nB,saw,6", |sheet| {
            (1..).zip(results).for_each(|(row, result)| {
                _ = sheet.write_formula(row, 3, Formula::new("=C2-5").set_result(result)).unwrap()
            });
        })
    };
    assert_refused(with_results(["0", "0"]), "", &["row 3, column D", "recalculate"]);
    assert_eq!(of_jobs(&read(with_results(["0", "1"]), ""), "release"), json!([0.0, 1.0]));
}

#[test]
fn a_cell_means_what_its_format_shows() {
    assert_eq!(routes(&read(fault_file("long-hmm.xlsx"), "")), json!([[["oven", 1560.0], ["mill", 90.0]]]));
    let file = with_cells("Job,Machine,Duration,Due\nA,saw\nB,saw", |sheet| {
        let (midnight, format) =
            (ExcelDateTime::from_ymd(2027, 3, 2).unwrap(), |code| Format::new().set_num_format(code));
        sheet.write_number_with_format(1, 2, 3.5, &format("hh:mm:ss")).unwrap();
        sheet.write_number_with_format(2, 2, 90.0 / 86_400.0, &format("mm:ss")).unwrap();
        sheet.write_datetime_with_format(1, 3, &midnight, &format("dd.mm.yyyy")).unwrap();
        sheet.write_datetime_with_format(2, 3, &midnight, &format("dd.mm.yyyy hh:mm")).unwrap();
    });
    let draft = read(file, "--start 2027-03-01");
    assert_eq!(routes(&draft), json!([[["saw", 5040.0]], [["saw", 1.5]]]));
    assert_eq!(of_jobs(&draft, "due"), json!(["2027-03-03T00:00:00Z", "2027-03-02T00:00:00Z"]));
}

#[test]
fn xls_and_ods_are_read_with_their_dates_times_and_merged_cells() {
    for name in ["old-format.xls", "open-document.ods"] {
        let draft = read(fault_file(name), "--start 2027-03-01");
        assert_eq!(routes(&draft), json!([[["Säge", 20.0]], [["Säge", 90.0]]]), "{name}");
        assert_eq!(of_jobs(&draft, "due"), json!(["2027-03-02T14:00:00Z", "2027-03-04T00:00:00Z"]), "{name}");
    }
}

#[test]
fn small_files_that_stand_for_huge_ones_are_refused() {
    let blanks = vec![b' '; 129 << 20];
    assert_refused(zip_of(&[("xl/sharedStrings.xml", &blanks), ("xl/styles.xml", &blanks)]), "", &["256 MiB"]);
    let inner = zip_of(&[("xl/sharedStrings.xml", &blanks)]);
    assert_refused(zip_of(&[("a.png", &blanks), ("b.xlsx", &inner)]), "", &["b.xlsx", "256 MiB"]);

    for (rows, columns, text) in [(1_000_000, 16_000, "x".into()), (1000, 1000, "x".repeat(1000))] {
        let content = format!(
            "<table:table><table:table-row table:number-rows-repeated=\"{rows}\"><table:table-cell \
             table:number-columns-repeated=\"{columns}\"><text:p>{text}</text:p></table:table-cell></table:table-row></table:table>"
        );
        assert_refused(zip_of(&[("content.xml", content.as_bytes())]), "", &["too many cells"]);
    }

    // An xls file with one shared text of 8,000 characters, which 50,000 cells name.
    let record = |kind: u16, body: &[u8]| [&kind.to_le_bytes(), &(body.len() as u16).to_le_bytes(), body].concat();
    let texts = record(0xFC, &[&[0; 8][..], &8000_u16.to_le_bytes(), &[0], &[b'x'; 8000]].concat());
    let mut file = cfb::CompoundFile::create(std::io::Cursor::new(Vec::new())).unwrap();
    std::io::Write::write_all(
        &mut file.create_stream("/Workbook").unwrap(),
        &[texts, record(0xFD, &[0; 10]).repeat(50_000)].concat(),
    )
    .unwrap();
    assert_refused(file.into_inner().into_inner(), "", &["too many cells"]);
}
