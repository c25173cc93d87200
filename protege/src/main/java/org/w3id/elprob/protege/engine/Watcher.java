package org.w3id.elprob.protege.engine;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import javax.swing.SwingUtilities;
import org.protege.editor.owl.model.OWLModelManager;
import org.protege.editor.owl.model.event.EventType;
import org.protege.editor.owl.model.event.OWLModelManagerChangeEvent;
import org.protege.editor.owl.model.event.OWLModelManagerListener;
import org.semanticweb.owlapi.model.AnnotationChange;
import org.semanticweb.owlapi.model.OWLAxiom;
import org.semanticweb.owlapi.model.OWLOntologyChange;
import org.semanticweb.owlapi.model.OWLOntologyChangeListener;
import org.w3id.elprob.protege.model.Vocabulary;

/** Notices all that can make an answer stale: edits, other ontologies, and tables on the disk. */
final class Watcher implements OWLOntologyChangeListener, OWLModelManagerListener {
  private final OWLModelManager model;
  private final Mirror mirror;
  private final Runnable invalidate;
  private final ScheduledExecutorService clock =
      Executors.newSingleThreadScheduledExecutor(Engine::thread);

  private volatile Input input;
  private volatile List<Long> stamp = List.of();

  Watcher(OWLModelManager model, Mirror mirror, Runnable invalidate) {
    this.model = model;
    this.mirror = mirror;
    this.invalidate = invalidate;

    model.addOntologyChangeListener(this);
    model.addListener(this);
    if (model.getActiveOntology() != null) {
      readInput();
    }
    clock.scheduleWithFixedDelay(this::lookAtTables, 1, 1, TimeUnit.SECONDS);
  }

  private void readInput() {
    Input now = new Input(model);
    stamp = now.stampOfTables();
    input = now;
    mirror.replace(now);
  }

  void reload() {
    readInput();
    invalidate.run();
  }

  private void lookAtTables() {
    List<Long> now = input == null ? stamp : input.stampOfTables();
    if (!now.equals(stamp)) {
      stamp = now;
      mirror.touchTables();
      SwingUtilities.invokeLater(invalidate);
    }
  }

  @Override
  public void ontologiesChanged(List<? extends OWLOntologyChange> changes) {
    boolean isStale = false;
    for (OWLOntologyChange change : changes) {
      Optional<OWLAxiom> axiom = axiomOf(change);
      if (axiom.isPresent() && input != null && input.ontologies.contains(change.getOntology())) {
        mirror.touch(axiom.get());
        isStale = true;
      }
    }

    if (isStale && SwingUtilities.isEventDispatchThread()) {
      invalidate.run();
    } else if (isStale) {
      SwingUtilities.invokeLater(invalidate);
    }
  }

  private Optional<OWLAxiom> axiomOf(OWLOntologyChange change) {
    if (change instanceof AnnotationChange) {
      return Input.asAxiom(((AnnotationChange) change).getAnnotation(), model.getOWLDataFactory());
    }
    return Optional.of(change)
        .filter(OWLOntologyChange::isAxiomChange)
        .map(OWLOntologyChange::getAxiom)
        .filter(Vocabulary::matters);
  }

  @Override
  public void handleChange(OWLModelManagerChangeEvent event) {
    if (event.isType(EventType.ACTIVE_ONTOLOGY_CHANGED)
        || event.isType(EventType.ONTOLOGY_VISIBILITY_CHANGED)
        || event.isType(EventType.ONTOLOGY_RELOADED)) {
      reload();
    } else if (event.isType(EventType.ONTOLOGY_SAVED) && input != null && !input.tables.isEmpty()) {
      // It may have a new name, and keeps its tables.
      Settings.setTables(model.getOntologyPhysicalURI(model.getActiveOntology()), input.tables);
    }
  }

  void dispose() {
    model.removeOntologyChangeListener(this);
    model.removeListener(this);
    clock.shutdownNow();
  }
}
