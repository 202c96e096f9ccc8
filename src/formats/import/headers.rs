//! What a column holds, by its header's usual names in English, German and Chinese.

use super::numbers::seconds_in;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Job,
    Step,
    Operation,
    Machine,
    Duration,
    Scenario,
    Min,
    Mode,
    Max,
    Mean,
    StdDev,
    Release,
    Due,
    Weight,
    EarlinessWeight,
    Family,
    Deterioration,
    Run,
}

/// Each role's name in `columns`, and its headers without spaces, case or umlauts.
pub const ROLES: [(Role, &str, &str); 18] = [
    (
        Role::Job,
        "job",
        "job jobs order workorder productionorder auftrag fertigungsauftrag auftrags 工件 作业 订单 工单",
    ),
    (Role::Step, "step", "step sequence seq position pos schritt reihenfolge folge 顺序 步骤"),
    (Role::Operation, "operation", "operation op task vorgang vorgangs arbeitsgang 工序"),
    (
        Role::Machine,
        "machine",
        "machine machines resource workcenter workcentre workstation station maschine maschinen ressource \
         arbeitsplatz 机器 设备 机床 工作中心",
    ),
    (
        Role::Duration,
        "duration",
        "duration durations processingtime processtime proctime time runtime actual actualduration actualtime dauer \
         istdauer istzeit zeit bearbeitungszeit bearbeitungsdauer 加工时间 时间 工时 时长 实际时间",
    ),
    (Role::Scenario, "scenario", ""),
    (Role::Min, "min", "min minimum minduration durationmin mintime optimistic optimistisch 最小 最小值 最短时间"),
    (Role::Mode, "mode", "mode likely mostlikely modus wahrscheinlich 最可能 众数"),
    (Role::Max, "max", "max maximum maxduration durationmax maxtime pessimistic pessimistisch 最大 最大值 最长时间"),
    (Role::Mean, "mean", "mean average avg meanduration mittel mittelwert 均值 平均值"),
    (Role::StdDev, "std_dev", "stddev std sd stdev deviation standarddeviation sigma standardabweichung 标准差"),
    (
        Role::Release,
        "release",
        "release releasedate releasetime arrival arrivaltime earlieststart freigabe freigabedatum 释放时间 到达时间",
    ),
    (
        Role::Due,
        "due",
        "due duedate duetime deadline termin liefertermin falligkeit faelligkeit fallig 交货期 交期 截止日期",
    ),
    (Role::Weight, "weight", "weight tardinessweight gewicht gewichtung 权重"),
    (Role::EarlinessWeight, "earliness_weight", "earlinessweight 提前权重"),
    (Role::Family, "family", "family productfamily setupfamily familie rustfamilie 产品族 族"),
    (Role::Deterioration, "deterioration", "deterioration deteriorationrate 恶化系数"),
    (Role::Run, "run", "run day date week batch lauf tag datum woche 批次 日期"),
];

const SUFFIXES: [&str; 9] = ["", "id", "no", "nr", "number", "nummer", "name", "号", "编号"];
const SCENARIO_WORDS: [&str; 4] = ["scenario", "szenario", "场景", "情景"];
const TOTALS: [&str; 9] = ["total", "totals", "grandtotal", "sum", "summe", "gesamt", "gesamtsumme", "合计", "总计"];

pub fn plain(header: &str) -> String {
    let fold = |letter| {
        ['ä', 'ö', 'ü'].iter().position(|&umlaut| umlaut == letter).map_or(letter, |index| ['a', 'o', 'u'][index])
    };
    header.to_lowercase().chars().filter(|character| character.is_alphanumeric()).map(fold).collect()
}

/// A header without its unit, and that unit's seconds: `Dauer [min]`, `duration_h`, `time in hours`.
pub fn split_unit(header: &str) -> (&str, Option<f64>) {
    let open = header.trim_end_matches([')', ']', '）']);
    let split = open
        .rsplit_once(['(', '[', '（', ' ', '_', '/'])
        .and_then(|(name, unit)| Some((name.trim_end(), seconds_in(unit)?)));
    // In `Scenario D` the letter is a name.
    let split = split.filter(|(name, _)| !SCENARIO_WORDS.contains(&&*plain(name)));
    split
        .map_or((header, None), |(name, seconds)| (name.trim_end_matches(" in").trim_end_matches("(in"), Some(seconds)))
}

pub fn role_of(header: &str) -> Option<Role> {
    let name = plain(split_unit(header).0);
    let stem = name.trim_end_matches(|character: char| character.is_ascii_digit());
    if SCENARIO_WORDS.iter().any(|word| name.len() > word.len() && name.contains(word))
        || (stem != name && (stem == "s" || named(stem) == Some(Role::Duration)))
    {
        return Some(Role::Scenario);
    }
    SUFFIXES.iter().filter_map(|suffix| name.strip_suffix(suffix)).find_map(named)
}

pub fn named(name: &str) -> Option<Role> {
    ROLES
        .iter()
        .find(|(_, _, headers)| !name.is_empty() && headers.split(' ').any(|header| header == name))
        .map(|role| role.0)
}

/// What a label such as `Machine 3` or `J7` counts.
pub fn counted_by(label: &str) -> Option<Role> {
    let name = plain(label);
    match name.trim_end_matches(|character: char| character.is_ascii_digit()) {
        stem if stem == name => None,
        "m" => Some(Role::Machine),
        "j" => Some(Role::Job),
        stem => named(stem),
    }
}

pub fn is_total(label: &str) -> bool {
    TOTALS.contains(&&*plain(label))
}

pub fn has_chinese_header(text: &str) -> bool {
    ROLES
        .iter()
        .flat_map(|role| role.2.split(' '))
        .any(|header| !header.is_ascii() && header.chars().count() > 1 && text.contains(header))
}
