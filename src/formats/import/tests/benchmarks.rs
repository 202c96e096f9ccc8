use super::*;

pub const FILES: [&str; 7] = [
    "# two jobs\n2 2\n0 3 1 4\n1 5 0 6\n",
    "Nb of jobs, Nb of Machines\n2 2 1 1 9 9\nTimes\n3 4\n5 6\nMachines\n1 2\n2 1\n",
    "number of jobs :\r\n2 2 1 9 9\r\nprocessing times :\r\n3 5\r\n4 6\r\nnumber of jobs :\r\n1 1 1 9 9\r\n7\r\n",
    "1\t2\t1.5\n2 1 2 3 2 1 4 2 5\n",
    "p p_cmax 3 2\n4 5 6 0",
    "1 2 2\n\n1 0\n\n3 4\n\n5 6\n",
    "1 2\n1 3 4 0 5 5\n",
];

#[test]
fn every_format_is_recognised_and_read() {
    let [jsplib, job_shop, flow_shop, flexible, parallel, scenarios, intervals] = FILES.map(|file| read(file, ""));
    assert_eq!(routes(&jsplib), json!([[["M0", 3.0], ["M1", 4.0]], [["M1", 5.0], ["M0", 6.0]]]));
    assert_eq!(routes(&job_shop), json!([[["M1", 3.0], ["M2", 4.0]], [["M2", 5.0], ["M1", 6.0]]]));
    assert_eq!(routes(&flow_shop), json!([[["M1", 3.0], ["M2", 4.0]], [["M1", 5.0], ["M2", 6.0]]]));
    assert_eq!(flexible.document["jobs"][0]["operations"][1]["options"][1], json!({"machine": "M2", "duration": 5.0}));
    assert_eq!(parallel.document["jobs"], json!([{"duration": 4.0}, {"duration": 5.0}, {"duration": 6.0}]));
    assert_eq!(routes(&scenarios), json!([[["M1", [3.0, 5.0]], ["M0", [4.0, 6.0]]]]));
    assert_eq!(routes(&intervals)[0][0], json!(["M1", {"min": 3.0, "max": 4.0}]));
    assert!(flow_shop.warnings[0].contains("first of 2"));
    assert_eq!(routes(&read(FILES[2], "--index 2")), json!([[["M1", 7.0]]]));
}

#[test]
fn a_faulty_file_names_its_line() {
    assert_refused("2 2\n0 3 1 4\n1 5 2 6\n", "", &["line 3", "2 is no machine"]);
    assert_refused("999999999 2\n0 3 1 4\n", "--format jsplib", &["ends too soon"]);
    assert_refused(FILES[2], "--index 3", &["1 to 2"]);
}
