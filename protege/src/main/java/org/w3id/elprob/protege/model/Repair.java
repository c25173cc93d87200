package org.w3id.elprob.protege.model;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.semanticweb.owlapi.model.AddOntologyAnnotation;
import org.semanticweb.owlapi.model.OWLAnnotation;
import org.semanticweb.owlapi.model.OWLAnnotationAssertionAxiom;
import org.semanticweb.owlapi.model.OWLAnnotationProperty;
import org.semanticweb.owlapi.model.OWLAxiom;
import org.semanticweb.owlapi.model.OWLDataFactory;
import org.semanticweb.owlapi.model.OWLLiteral;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLOntologyChange;
import org.semanticweb.owlapi.model.RemoveOntologyAnnotation;
import org.w3id.elprob.protege.model.Results.Widening;

/** The least repair, as changes to the annotations that state the constraints. */
public final class Repair {
  private final Set<OWLOntology> ontologies;
  private final OWLDataFactory factory;

  /** One axiom may have both its minimum and its maximum widened. */
  private final Map<OWLAxiom, OWLAxiom> replacements = new LinkedHashMap<>();

  private final List<OWLOntologyChange> ofAnnotations = new ArrayList<>();

  public Repair(Set<OWLOntology> ontologies, OWLDataFactory factory) {
    this.ontologies = ontologies;
    this.factory = factory;
  }

  /** Returns false if the curator has to do it: in a table, or in a constraint of another shape. */
  public boolean add(Widening widening) {
    OWLAxiom source = widening.stated.source;
    Interval stated = widening.stated.interval;
    Interval widened = widening.widened.interval;
    if (source == null || stated == null || widened == null) {
      return false;
    }
    if (source instanceof OWLAnnotationAssertionAxiom) {
      return widenConstraint((OWLAnnotationAssertionAxiom) source, stated, widened);
    }

    Predicate<OWLAnnotation> statesIt = it -> Probabilities.statedBy(it).equals(stated);
    if (widening.stated.axiom == null || source.getAnnotations().stream().noneMatch(statesIt)) {
      return false;
    }
    OWLAxiom sofar = replacements.getOrDefault(source, source);
    replacements.put(source, Probabilities.restated(sofar, statesIt, widened, factory));
    return true;
  }

  /** Only its numbers change, so that the ids in it stay. */
  private boolean widenConstraint(
      OWLAnnotationAssertionAxiom source, Interval stated, Interval widened) {
    Optional<Constraint> written = Constraint.parse(Vocabulary.text(source.getValue()));
    if (written.isEmpty() || !written.get().interval.equals(stated)) {
      return false;
    }
    OWLAnnotationProperty property = source.getProperty();
    OWLLiteral text = factory.getOWLLiteral(new Constraint(written.get().sum, widened).toString());

    if (!source.getSubject().equals(Vocabulary.ONTOLOGY)) {
      replacements.put(
          source,
          factory.getOWLAnnotationAssertionAxiom(
              property, source.getSubject(), text, source.getAnnotations()));
      return true;
    }
    for (OWLOntology ontology : ontologies) {
      for (OWLAnnotation old : ontology.getAnnotations()) {
        if (old.getProperty().equals(property) && old.getValue().equals(source.getValue())) {
          OWLAnnotation now = factory.getOWLAnnotation(property, text, old.getAnnotations());
          ofAnnotations.add(new RemoveOntologyAnnotation(ontology, old));
          ofAnnotations.add(new AddOntologyAnnotation(ontology, now));
        }
      }
    }
    return true;
  }

  public List<OWLOntologyChange> changes() {
    List<OWLOntologyChange> changes = new ArrayList<>(ofAnnotations);
    replacements.forEach(
        (old, now) -> changes.addAll(Probabilities.replacement(old, now, ontologies, factory)));
    return changes;
  }
}
