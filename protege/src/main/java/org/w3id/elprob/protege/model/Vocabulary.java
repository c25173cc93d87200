package org.w3id.elprob.protege.model;

import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;
import org.semanticweb.owlapi.model.IRI;
import org.semanticweb.owlapi.model.OWLAnnotationAssertionAxiom;
import org.semanticweb.owlapi.model.OWLAnnotationValue;
import org.semanticweb.owlapi.model.OWLAxiom;
import org.semanticweb.owlapi.model.OWLDeclarationAxiom;
import org.semanticweb.owlapi.model.OWLLiteral;

/** The annotation properties that elprob reads and writes. */
public final class Vocabulary {
  private static final String EP = "https://w3id.org/elprob#";
  private static final String OBO_IN_OWL = "http://www.geneontology.org/formats/oboInOwl#";

  public static final IRI PROBABILITY = IRI.create(EP + "probability");
  public static final IRI MINIMUM = IRI.create(EP + "minProbability");
  public static final IRI MAXIMUM = IRI.create(EP + "maxProbability");
  public static final IRI ID = IRI.create(EP + "id");

  /** Stands for an ontology, whose annotations reach elprob as assertions. */
  public static final IRI ONTOLOGY = IRI.create("urn:elprob:ontology");

  private static final Set<IRI> ROWS =
      iris(EP + "subClassOf", EP + "type", EP + "related", EP + "axiom");

  /** What queries and tables may name an entity by. */
  private static final Set<IRI> NAMES =
      iris(
          "http://www.w3.org/2000/01/rdf-schema#label",
          "http://www.w3.org/2004/02/skos/core#prefLabel",
          "http://www.w3.org/2002/07/owl#deprecated",
          "http://purl.obolibrary.org/obo/IAO_0100001",
          OBO_IN_OWL + "shorthand",
          OBO_IN_OWL + "hasAlternativeId");

  private Vocabulary() {}

  private static Set<IRI> iris(String... all) {
    return Arrays.stream(all).map(IRI::create).collect(Collectors.toSet());
  }

  /** Whether it is a pair of bounds that elprob wrote. */
  public static boolean isRow(OWLAnnotationAssertionAxiom assertion) {
    return ROWS.contains(assertion.getProperty().getIRI());
  }

  /** Whether an answer can depend on it. Definitions and synonyms are most of a large ontology. */
  public static boolean matters(OWLAxiom axiom) {
    if (!(axiom instanceof OWLAnnotationAssertionAxiom)) {
      return axiom.isLogicalAxiom() || axiom instanceof OWLDeclarationAxiom;
    }
    OWLAnnotationAssertionAxiom assertion = (OWLAnnotationAssertionAxiom) axiom;
    IRI property = assertion.getProperty().getIRI();
    return NAMES.contains(property)
        || !isRow(assertion) && isStatement(property, assertion.getValue());
  }

  /** Whether an annotation may be a constraint: of ours, misspelt or not, or of PGEL-SAT's. */
  public static boolean isStatement(IRI property, OWLAnnotationValue value) {
    return property.getNamespace().contains("w3id.org/elprob") || text(value).startsWith("#!pbox");
  }

  /** Empty unless the value is a literal. */
  public static String text(OWLAnnotationValue value) {
    return value instanceof OWLLiteral ? ((OWLLiteral) value).getLiteral().strip() : "";
  }
}
