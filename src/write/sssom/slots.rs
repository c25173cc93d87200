//! The slots of SSSOM 1.1, and those that elprob adds to them.

pub const REQUIRED: [&str; 4] = [
    "subject_id",
    "predicate_id",
    "object_id",
    "mapping_justification",
];

/// In the order of the specification.
#[rustfmt::skip]
pub const OF_MAPPING: [&str; 50] = [
    "record_id", "subject_id", "subject_label", "subject_category", "predicate_id", "predicate_label",
    "predicate_modifier", "object_id", "object_label", "object_category", "mapping_justification", "author_id",
    "author_label", "reviewer_id", "reviewer_label", "creator_id", "creator_label", "license", "subject_type",
    "subject_source", "subject_source_version", "object_type", "object_source", "object_source_version",
    "predicate_type", "mapping_provider", "mapping_source", "mapping_cardinality", "cardinality_scope", "mapping_tool",
    "mapping_tool_id", "mapping_tool_version", "mapping_date", "publication_date", "review_date", "confidence",
    "reviewer_agreement", "curation_rule", "curation_rule_text", "subject_match_field", "object_match_field",
    "match_string", "subject_preprocessing", "object_preprocessing", "similarity_score", "similarity_measure",
    "see_also", "issue_tracker_item", "other", "comment",
];

/// The slots that only a set has.
#[rustfmt::skip]
pub const OF_SET: [&str; 10] = [
    "sssom_version", "curie_map", "mapping_set_id", "mapping_set_version", "mapping_set_source", "mapping_set_title",
    "mapping_set_description", "mapping_set_confidence", "issue_tracker", "extension_definitions",
];

/// The slots that in a set's metadata speak of each of its mappings. Others, such as `creator_id`,
/// speak of the set alone.
#[rustfmt::skip]
pub const PROPAGATED: [&str; 20] = [
    "subject_type", "subject_source", "subject_source_version", "object_type", "object_source",
    "object_source_version", "predicate_type", "mapping_provider", "cardinality_scope",
    "mapping_tool", "mapping_tool_id", "mapping_tool_version", "mapping_date", "curation_rule",
    "curation_rule_text", "subject_match_field", "object_match_field", "subject_preprocessing",
    "object_preprocessing", "similarity_measure",
];

/// The slots of a mapping whose values are separated by `|`.
#[rustfmt::skip]
pub const MULTI_VALUED: [&str; 15] = [
    "author_id", "author_label", "reviewer_id", "reviewer_label", "creator_id", "creator_label",
    "cardinality_scope", "curation_rule", "curation_rule_text", "subject_match_field",
    "object_match_field", "match_string", "subject_preprocessing", "object_preprocessing",
    "see_also",
];

/// The slots whose values are CURIEs.
#[rustfmt::skip]
pub const REFERENCES: [&str; 18] = [
    "record_id", "subject_id", "predicate_id", "object_id", "mapping_justification", "creator_id", "author_id",
    "reviewer_id", "subject_source", "object_source", "mapping_source", "mapping_tool_id", "subject_match_field",
    "object_match_field", "subject_preprocessing", "object_preprocessing", "curation_rule", "issue_tracker_item",
];

/// A set that uses one of these must say that it is of version 1.1.
pub const SINCE_1_1: [&str; 7] = [
    "predicate_type",
    "mapping_set_confidence",
    "cardinality_scope",
    "mapping_tool_id",
    "review_date",
    "reviewer_agreement",
    "record_id",
];

pub const NUMBERS: [&str; 3] = ["confidence", "reviewer_agreement", "similarity_score"];

pub const SET_CONFIDENCE: &str = "mapping_set_confidence";

pub const PRIOR: &str = "prior";
pub const POSTERIOR: &str = "posterior";
pub const APPROXIMATE: &str = "approximate_posterior";
pub const TIE: &str = "tie";
pub const REASON: &str = "rejection_reason";
pub const NOT_CHECKED: &str = "not_checked";

/// The extension slots for what `resolve` found, each with its type.
pub const OF_VERDICT: [(&str, &str); 6] = [
    (PRIOR, "xsd:double"),
    (POSTERIOR, "xsd:double"),
    (APPROXIMATE, "xsd:double"),
    (TIE, "xsd:boolean"),
    (REASON, "xsd:string"),
    (NOT_CHECKED, "xsd:string"),
];

pub fn is_standard(name: &str) -> bool {
    OF_MAPPING.contains(&name) || OF_SET.contains(&name)
}

/// Whether an extension slot or a prefix may have this name.
pub fn is_plain(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(is_plain_character)
}

pub fn is_plain_character(c: char) -> bool {
    c.is_alphanumeric() || "_-.".contains(c)
}
