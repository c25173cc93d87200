"""The SSSOM that `resolve` writes, as sssom-py reads and validates it. The confidences are made up."""

import subprocess

import pytest
from sssom.parsers import parse_sssom_table
from sssom.validators import validate

ONTOLOGY = """Prefix(:=<http://example.org/>) Prefix(ep:=<https://w3id.org/elprob#>)
Ontology(AnnotationAssertion(rdfs:label :A "a \\"quoted\\" label")
SubClassOf(Annotation(ep:minProbability "0.7") :A <urn:x:B>)
SubClassOf(Annotation(ep:minProbability "0.7") :A ObjectSomeValuesFrom(:r :A)))"""
TIDY = """#curie_map:
#  X: http://x.org/
#  Y: http://y.org/
#  who: https://example.org/people/
#mapping_set_id: https://example.org/tidy
#mapping_set_description: "Two lines:\\nthe second"
#license: https://creativecommons.org/publicdomain/zero/1.0/
#creator_id: [who:1, who:2]
#mapping_date: 2024-07-12
#mapping_tool: a matcher
#funded_by: nobody
#mapping_set_confidence: 1
subject_id\tpredicate_id\tobject_id\tmapping_justification\tconfidence\tcomment
X:1\tskos:exactMatch\tY:1\tsemapv:LexicalMatching\t0.9\t"a ""tab""\there"
X:2\tskos:exactMatch\tY:1\tsemapv:LexicalMatching\t0.6\t
"""
# As a spreadsheet saves it, with another meaning for one of the prefixes above.
LOOSE = """#curie_map:
#  Y: http://z.org/
Subject ID;Predicate ID;Object ID;Confidence;Predicate modifier;My note
http://x.org/3;skos:broadMatch;Y:1;0,75;;fine
HP:1;skos:exactMatch;Y:2;80%;not;
"""
PTABLE = "HP:2\tMP:2\t1\t1\t7\t1\nHP:3\tMP:3\t1\t7\t1\t1\n"


@pytest.fixture
def resolve(elprob, tmp_path, caplog):
    def run(ontology, *tables):
        """The kept and the rejected mappings, each valid and with no row lost on the way."""
        (tmp_path / "o.ofn").write_text(ontology)
        command = [elprob, "resolve", "-i", "o.ofn", "-o", "kept.sssom.tsv", "--rejected", "rejected.sssom.tsv"]
        for number, table in enumerate(tables):
            (tmp_path / f"{number}.tsv").write_text(table)
            command += ["-p", f"{number}.tsv"]
        subprocess.run([*command, "--distinct", "http://x.org/"], cwd=tmp_path, check=True)
        sets = []
        for path in (tmp_path / "kept.sssom.tsv", tmp_path / "rejected.sssom.tsv"):
            sets.append(parse_sssom_table(path))
            validate(sets[-1])
            assert len(sets[-1].df) == sum(not line.startswith("#") for line in path.read_text().splitlines()) - 1
        assert "not a standard" not in caplog.text
        return sets

    return run


def triples(mappings):
    def local(curie):
        return mappings.converter.expand_strict(curie).removeprefix("http://").removeprefix("purl.obolibrary.org/obo/")

    return {(local(row.subject_id), row.predicate_id, local(row.object_id)) for row in mappings.df.itertuples()}


def test_one_table_keeps_its_cells_and_its_metadata(resolve):
    kept, rejected = resolve("Ontology()", TIDY)
    assert triples(kept) == {("x.org/1", "skos:exactMatch", "y.org/1")}
    assert triples(rejected) == {("x.org/2", "skos:exactMatch", "y.org/1")}
    assert list(kept.df["comment"]) == ['a "tab"\there']
    assert kept.metadata["mapping_set_description"] == "Two lines:\nthe second"
    assert kept.metadata["mapping_set_source"] == ["https://example.org/tidy"]
    assert kept.metadata["mapping_set_id"] != rejected.metadata["mapping_set_id"]


def test_every_source_at_once(resolve):
    kept, rejected = resolve(ONTOLOGY, TIDY, LOOSE, PTABLE)
    assert triples(kept) == {
        ("x.org/1", "skos:exactMatch", "y.org/1"),
        ("x.org/3", "skos:broadMatch", "z.org/1"),
        ("HP_1", "skos:exactMatch", "z.org/2"),
        ("HP_2", "owl:equivalentClass", "MP_2"),
        ("MP_3", "rdfs:subClassOf", "HP_3"),
        ("example.org/A", "rdfs:subClassOf", "urn:x:B"),
    }
    assert triples(rejected) == {("x.org/2", "skos:exactMatch", "y.org/1"), ("HP_3", "rdfs:subClassOf", "MP_3")}
    assert list(kept.df["mapping_tool"]).count("a matcher") == 1
