//! The annotations of the Human Phenotype Ontology.

use crate::Desk;

const TERMS: &str = "ontology: t\n\n[Term]\nid: HP:1\n\n[Term]\nid: HP:2\nis_a: HP:1\n\n[Term]\nid: HP:3\nis_a: HP:2\n\n[Term]\nid: HP:4\n";
const HEADER: &str = "database_id|qualifier|hpo_id|reference|frequency|sex\n";
const INPUTS: &str = "-i o.obo -p a.hpoa";

/// `|` stands for a tab.
fn desk(table: &str) -> Desk {
    let desk = Desk::new();
    desk.write("o.obo", TERMS)
        .write("a.hpoa", table.replace('|', "\t"));
    desk
}

fn frequency(desk: &Desk, disease: &str) -> String {
    desk.bounds(INPUTS, &format!("{disease} Type 'has phenotype' some HP:2"))
}

fn warnings(rows: &str) -> String {
    desk(&format!("{HEADER}{rows}"))
        .run(&format!("check {INPUTS}"))
        .stderr
}

#[test]
fn an_identical_row_counts_once_and_another_study_counts_again() {
    let desk = desk(&format!(
        "{HEADER}D:1||HP:2|a|1/4|\nD:1||HP:2|b|1/4|\nD:1||HP:2|c|2/2|\nD:1||HP:2|a|1/4 |\n"
    ));
    assert_eq!(frequency(&desk, "D:1"), "2/5 2/5");
    desk.run(&format!("check {INPUTS}"))
        .says(&["a.hpoa:5: this row repeats"]);
}

#[test]
fn the_headers_of_earlier_releases_are_read() {
    let tables = [
        "#date: 2022-10-05\n#DatabaseID|DiseaseName|Qualifier|HPO_ID|Frequency|Sex|Aspect\nOMIM:1|One||HP:2|1/4||P\n",
        "#DB|DB_Object_ID|DB_Name|Qualifier|HPO_ID|Frequency\nOMIM|1|One||HP:2|25%\n",
        "#diseaseID|diseaseName|phenotypeID|frequency|sex|negation\nOMIM:1|One|HP:2|1/4||\n",
    ];
    for table in tables {
        assert_eq!(
            ["OMIM:1", "One"].map(|name| frequency(&desk(table), name)),
            ["1/4 1/4"; 2],
            "{table}"
        );
    }
}

#[test]
fn rows_of_one_pair_that_cannot_all_hold_are_named() {
    for [first, second] in [
        ["||HP:2|a|HP:0040281|", "||HP:2|b|HP:0040283|"],
        ["||HP:2|a|3/3|", "|NOT|HP:2|b||"],
    ] {
        assert!(
            warnings(&format!("D:1{first}\nD:2{first}\nD:1{second}\n"))
                .contains("at lines 2, 4 cannot all hold")
        );
    }
    let compatible = "D:1||HP:2|a|0/3|\nD:1||HP:2|b|3/3|\nD:1||HP:2|c|HP:0040282|\nD:2||HP:2|a|10%|\nD:2||HP:2|b|HP:0040283|\n";
    assert!(!warnings(compatible).contains("cannot all hold"));
}

#[test]
fn a_zero_beside_an_unused_report_of_the_phenotype_is_named() {
    for zero in ["D:1||HP:2|a|0/3|", "D:1|NOT|HP:2|a||"] {
        for report in ["D:1||HP:2|b||", "D:1||HP:3|b|2/2|FEMALE"] {
            let said = warnings(&format!("{zero}\n{report}\n"));
            assert!(
                said.contains("a.hpoa:2: the frequency of HP_2 is 0, but line 3 reports"),
                "{said}"
            );
        }
        for harmless in [
            "D:1||HP:1|b||",
            "D:1||HP:4|b||",
            "D:2||HP:2|b||",
            "D:1||HP:3|b|0/2|MALE",
            "D:1|NOT|HP:3|b||MALE",
        ] {
            assert!(
                !warnings(&format!("{zero}\n{harmless}\n")).contains("is 0"),
                "{harmless}"
            );
        }
    }
}

#[test]
fn a_large_table_is_read_in_pieces_with_its_lines_and_pools_whole() {
    let filler = format!("D:2||HP:4|{}||\n", "x".repeat(1000)).repeat(9000);
    let table = format!("{HEADER}D:1||HP:2|a|1/4|\n{filler}D:1||HP:2|a|1/4|\nD:1||HP:2|b|2/2|\n");
    let large = desk(&table);
    assert_eq!(frequency(&large, "D:1"), "1/2 1/2");
    large
        .run(&format!("check {INPUTS}"))
        .says(&["a.hpoa:9003: this row repeats", "9000 without a frequency"]);
    desk(&table.replace("1/4", "5/4"))
        .exits(2, &format!("check {INPUTS}"))
        .says(&["a.hpoa:2: ", "a.hpoa:9003: "]);
}
