package org.w3id.elprob.protege.model;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.semanticweb.owlapi.model.AddAxiom;
import org.semanticweb.owlapi.model.IRI;
import org.semanticweb.owlapi.model.OWLAnnotation;
import org.semanticweb.owlapi.model.OWLAnnotationProperty;
import org.semanticweb.owlapi.model.OWLAxiom;
import org.semanticweb.owlapi.model.OWLDataFactory;
import org.semanticweb.owlapi.model.OWLLiteral;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLOntologyChange;
import org.semanticweb.owlapi.model.RemoveAxiom;
import org.semanticweb.owlapi.model.parameters.Imports;
import org.semanticweb.owlapi.vocab.OWL2Datatype;

/** The annotations that give an axiom its probability. */
public final class Probabilities {
  private Probabilities() {}

  /** What one annotation states, if it is a probability, a minimum or a maximum. */
  static Interval statedBy(OWLAnnotation annotation) {
    IRI property = annotation.getProperty().getIRI();
    if (!isValue(annotation)) {
      return Interval.NONE;
    }
    Fraction value = Fraction.parse(Vocabulary.text(annotation.getValue())).orElse(null);
    return new Interval(
        property.equals(Vocabulary.MAXIMUM) ? null : value,
        property.equals(Vocabulary.MINIMUM) ? null : value);
  }

  private static boolean isValue(OWLAnnotation annotation) {
    IRI property = annotation.getProperty().getIRI();
    return List.of(Vocabulary.PROBABILITY, Vocabulary.MINIMUM, Vocabulary.MAXIMUM)
        .contains(property);
  }

  public static Interval statedOn(OWLAxiom axiom) {
    return axiom.getAnnotations().stream()
        .map(Probabilities::statedBy)
        .reduce(Interval.NONE, Interval::and);
  }

  public static Optional<String> id(OWLAxiom axiom) {
    return axiom.getAnnotations().stream()
        .filter(annotation -> annotation.getProperty().getIRI().equals(Vocabulary.ID))
        .map(annotation -> Vocabulary.text(annotation.getValue()))
        .min(String::compareTo);
  }

  public static boolean isUncertain(OWLAxiom axiom) {
    return id(axiom).isPresent()
        || axiom.getAnnotations().stream().anyMatch(Probabilities::isValue);
  }

  /** The axiom with this in place of all its values. Its other annotations stay. */
  public static OWLAxiom restated(OWLAxiom axiom, Interval interval, OWLDataFactory factory) {
    return restated(axiom, Probabilities::isValue, interval, factory);
  }

  /** What was said of the old values, such as their source, goes on the new ones. */
  static OWLAxiom restated(
      OWLAxiom axiom, Predicate<OWLAnnotation> isOld, Interval interval, OWLDataFactory factory) {
    Set<OWLAnnotation> annotations = new HashSet<>();
    Set<OWLAnnotation> remarks = new HashSet<>();
    for (OWLAnnotation annotation : axiom.getAnnotations()) {
      if (isOld.test(annotation)) {
        remarks.addAll(annotation.getAnnotations());
      } else {
        annotations.add(annotation);
      }
    }

    BiConsumer<IRI, Fraction> state =
        (iri, value) -> {
          if (value != null) {
            OWLAnnotationProperty property = factory.getOWLAnnotationProperty(iri);
            annotations.add(factory.getOWLAnnotation(property, literal(value, factory), remarks));
          }
        };
    if (interval.isExact()) {
      state.accept(Vocabulary.PROBABILITY, interval.minimum);
    } else {
      state.accept(Vocabulary.MINIMUM, interval.minimum);
      state.accept(Vocabulary.MAXIMUM, interval.maximum);
    }
    return axiom.getAxiomWithoutAnnotations().getAnnotatedAxiom(annotations);
  }

  private static OWLLiteral literal(Fraction value, OWLDataFactory factory) {
    OWL2Datatype type = value.isDecimal() ? OWL2Datatype.XSD_DECIMAL : OWL2Datatype.XSD_STRING;
    return factory.getOWLLiteral(value.toString(), type);
  }

  /**
   * The changes that put one axiom for another wherever it is stated, and declare what it needs.
   */
  public static List<OWLOntologyChange> replacement(
      OWLAxiom old, OWLAxiom now, Set<OWLOntology> ontologies, OWLDataFactory factory) {
    List<OWLOntologyChange> changes = new ArrayList<>();
    for (OWLOntology ontology : ontologies) {
      if (old.equals(now) || !ontology.containsAxiom(old)) {
        continue;
      }
      changes.add(new RemoveAxiom(ontology, old));
      changes.add(new AddAxiom(ontology, now));

      for (OWLAnnotation annotation : now.getAnnotations()) {
        OWLAnnotationProperty property = annotation.getProperty();
        if (isValue(annotation) && !ontology.isDeclared(property, Imports.INCLUDED)) {
          changes.add(new AddAxiom(ontology, factory.getOWLDeclarationAxiom(property)));
        }
      }
    }
    return changes;
  }
}
