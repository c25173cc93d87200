package org.w3id.elprob.protege.views;

import java.awt.Component;
import java.awt.KeyboardFocusManager;
import java.awt.Rectangle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import javax.swing.Box;
import javax.swing.JComponent;
import javax.swing.JLabel;
import javax.swing.SwingUtilities;
import org.protege.editor.owl.model.OWLModelManager;
import org.protege.editor.owl.model.event.EventType;
import org.protege.editor.owl.model.event.OWLModelManagerChangeEvent;
import org.protege.editor.owl.model.event.OWLModelManagerListener;
import org.protege.editor.owl.model.selection.OWLSelectionModel;
import org.protege.editor.owl.model.selection.OWLSelectionModelListener;
import org.semanticweb.owlapi.model.OWLAxiom;
import org.semanticweb.owlapi.model.OWLDataFactory;
import org.semanticweb.owlapi.model.OWLEntity;
import org.w3id.elprob.protege.engine.Failure;
import org.w3id.elprob.protege.model.Descriptions;
import org.w3id.elprob.protege.model.Interval;
import org.w3id.elprob.protege.model.Probabilities;
import org.w3id.elprob.protege.model.Results.Citation;
import org.w3id.elprob.protege.model.Results.Uncertain;
import org.w3id.elprob.protege.widgets.Bar;
import org.w3id.elprob.protege.widgets.Line;
import org.w3id.elprob.protege.widgets.Look;
import org.w3id.elprob.protege.widgets.Text;

/** The axioms of the selected class or individual with their bounds, and what may follow. */
final class DescriptionPanel extends LivePanel implements OWLSelectionModelListener {
  private final OWLSelectionModel selection;
  private final OWLModelManagerListener renaming = this::renamed;

  private OWLEntity entity;

  /** Of this entity, but perhaps of an earlier revision. Null until there is one. */
  private Description description;

  private long answered = -1;
  private long asked = -1;
  private Failure failure;

  /** The engine's, when the page was drawn. */
  private Failure problem;

  private OWLAxiom marked;
  private ValueEditor editor;
  private int mostLines = MOST_LINES;

  DescriptionPanel(Workbench workbench) {
    super(workbench, "elprob.description");
    selection = workbench.kit.getOWLWorkspace().getOWLSelectionModel();
    selection.addListener(this);
    workbench.model.addListener(renaming);
    workbench.descriptionPanels.add(this);
    selectionChanged();
  }

  @Override
  public void selectionChanged() {
    OWLEntity selected = selection.getSelectedEntity();
    boolean isOurs = selected == null || selected.isOWLClass() || selected.isOWLNamedIndividual();
    if (isOurs && !Objects.equals(selected, entity)) {
      cancel();
      entity = selected;
      description = null;
      asked = -1;
      marked = null;
      editor = null;
      mostLines = MOST_LINES;
      page.scrollRectToVisible(new Rectangle());
      refresh();
    }
  }

  private void renamed(OWLModelManagerChangeEvent event) {
    if (event.isType(EventType.ENTITY_RENDERER_CHANGED) && isShowing()) {
      draw();
    }
  }

  @Override
  public void inputChanged() {
    refresh();
  }

  @Override
  void shown() {
    refresh();
  }

  /** Any view's question may meet a problem, and this is where there is room to tell of it. */
  @Override
  public void statusChanged() {
    if (problem != engine.problem().orElse(null) && isShowing()) {
      draw();
    }
  }

  private void refresh() {
    if (!isShowing()) {
      return;
    }
    if (entity != null && asked != engine.revision()) {
      OWLEntity subject = entity;
      asked = engine.revision();
      failure = null;
      ask(session -> new Description(session, subject), this::answer, this::fail);
    }
    draw();
  }

  private void answer(Description found) {
    description = found;
    answered = engine.revision();
    draw();
  }

  private void fail(Failure why) {
    asked = -1;
    if (why.kind != Failure.Kind.OUTDATED) {
      failure = why;
      draw();
    }
  }

  void mark(OWLAxiom axiom) {
    marked = axiom.getAxiomWithoutAnnotations();
    draw();
    SwingUtilities.invokeLater(
        () ->
            Arrays.stream(page.getComponents())
                .filter(line -> line.getBackground() == Look.SELECTED)
                .findFirst()
                .ifPresent(line -> page.scrollRectToVisible(line.getBounds())));
  }

  private boolean isCurrent() {
    return description != null && answered == engine.revision();
  }

  private void draw() {
    Component focused = KeyboardFocusManager.getCurrentKeyboardFocusManager().getFocusOwner();
    page.clear();
    problem = engine.problem().orElse(null);
    if (problem != null) {
      Problems.show(problem, page, workbench);
      if (problem.kind == Failure.Kind.NO_PROGRAM) {
        return;
      }
    } else if (failure != null && failure.kind == Failure.Kind.REFUSED) {
      Problems.show(failure, page, workbench);
    }
    if (entity == null) {
      page.note(
              "Select a class or an individual, to see and to set the probabilities of its axioms.")
          .apart();
      return;
    }

    drawStated();
    drawInferred();
    if (isCurrent() && description.leavesOutConflicts) {
      page.line(Text.of(ConflictsPanel.LEFT_OUT, Look.AMBER)).apart();
    }
    // An answer must not take the field away from a curator who is typing.
    if (focused != null && page.isAncestorOf(focused)) {
      focused.requestFocusInWindow();
    }
  }

  private void drawStated() {
    Set<OWLAxiom> axioms = Descriptions.of(entity, workbench.model.getActiveOntologies());
    Set<OWLAxiom> ofTables =
        new LinkedHashSet<>(isCurrent() ? description.uncertain.keySet() : Set.of());
    axioms.forEach(axiom -> ofTables.remove(axiom.getAxiomWithoutAnnotations()));

    heading("Axioms of " + workbench.model.getRendering(entity), "stated");
    if (axioms.isEmpty() && ofTables.isEmpty()) {
      page.note("None.").indented();
    }
    List<OWLAxiom> all = new ArrayList<>(axioms);
    all.addAll(ofTables);
    drawSome(all, axiom -> drawAxiom(axiom, axioms.contains(axiom)));
  }

  /** With the titles of the columns. */
  private void heading(String title, String stated) {
    JLabel bounds = Look.label("bounds", Look.QUIET);
    bounds.setPreferredSize(Bar.empty("", Look.QUIET).getPreferredSize());
    page.heading(title)
        .after(Look.wide(Look.label(stated, Look.QUIET), 6.5), bounds, blank(), blank());
  }

  private static JComponent blank() {
    return Look.wide(Look.label("", Look.QUIET), 3.4);
  }

  private <T> void drawSome(List<T> all, Consumer<T> drawOne) {
    all.stream().limit(mostLines).forEach(drawOne);
    if (all.size() > mostLines) {
      Runnable more =
          () -> {
            mostLines += MOST_LINES;
            draw();
          };
      page.note("… and " + (all.size() - mostLines) + " more")
          .indented()
          .after(Look.link("Show more", more));
    }
  }

  private void drawAxiom(OWLAxiom axiom, boolean isInOntology) {
    OWLAxiom bare = axiom.getAxiomWithoutAnnotations();
    Uncertain known = description == null ? null : description.uncertain.get(bare);
    List<Citation> constraints = known != null && isCurrent() ? known.constraints : List.of();
    boolean isUncertain = known != null || Probabilities.isUncertain(axiom);

    Text text = wording.axiom(axiom);
    Probabilities.id(axiom).ifPresent(id -> text.add("  " + id, Look.QUIET, null));
    Interval stated = Probabilities.statedOn(axiom);
    for (Citation constraint : constraints) {
      if (bare.equals(constraint.axiom)) {
        stated = stated.and(constraint.interval);
        constraint.places.forEach(place -> text.add("  " + place, Look.QUIET, null));
      }
    }

    // Only elprob knows whether a table or a constraint makes it uncertain.
    boolean isCertain = !isUncertain && description != null;
    JLabel value =
        isCertain ? Look.label("certain", Look.QUIET) : Look.label(stated.toString(), Look.INK);
    JComponent bar =
        isUncertain ? barOf(known) : (JComponent) Box.createRigidArea(waiting().getPreferredSize());
    JComponent set = isInOntology ? Look.wide(Look.link("Set…", () -> edit(axiom)), 3.4) : blank();
    Line line =
        page.line(text)
            .indented()
            .after(Look.wide(value, 6.5), bar, set, isUncertain ? why(bare) : blank());

    boolean isEdited = editor != null && editor.axiom.equals(axiom);
    if (isEdited || bare.equals(marked)) {
      line.on(Look.SELECTED);
    }
    for (Citation constraint : constraints) {
      if (constraint.axiom == null) {
        page.line(wording.cited(constraint))
            .indented()
            .indented()
            .before(Look.label("subject to", Look.QUIET));
      }
    }
    if (isEdited) {
      editor.addTo(page);
    }
  }

  private Bar barOf(Uncertain known) {
    if (!isCurrent()) {
      return waiting();
    }
    if (known == null) {
      return Bar.empty("see Why?", Look.QUIET);
    }
    if (known.bounds == null) {
      Bar bar = Bar.empty("left out", Look.RED);
      bar.setToolTipText("It is in a conflict, or tied to one. See Conflicts.");
      return bar;
    }
    return Bar.of(known.bounds);
  }

  private Bar waiting() {
    return Bar.empty(failure == null ? "…" : "unknown", Look.QUIET);
  }

  private JComponent why(OWLAxiom axiom) {
    return Look.wide(Look.link("Why?", () -> workbench.why(panel -> panel.explain(axiom))), 3.4);
  }

  private void drawInferred() {
    page.heading("Inferred, but not certain");
    if (description == null || !isCurrent() && description.inferred.isEmpty()) {
      page.note(failure == null ? "Working…" : "Unknown.").indented();
      return;
    }
    if (description.inferred.isEmpty()) {
      page.note("Nothing beyond what it inherits from its superclasses or types.").indented();
    }

    // Stale rows keep their places, so that the page does not jump, but lose their numbers.
    drawSome(
        description.inferred,
        row -> {
          Line line =
              page.line(wording.axiom(row.axiom))
                  .indented()
                  .on(isCurrent() ? Look.INFERRED : Look.PAPER);
          line.after(isCurrent() ? Bar.of(row) : waiting(), blank(), why(row.axiom));
        });
    if (isCurrent() && description.isUnfinished) {
      page.line(Text.of("A limit was reached, so rows may be missing.", Look.AMBER)).indented();
    }
  }

  private void edit(OWLAxiom axiom) {
    editor = new ValueEditor(axiom, this::draw, value -> close(axiom, value));
    marked = null;
    draw();
    editor.focus();
  }

  private void close(OWLAxiom axiom, Optional<Interval> value) {
    editor = null;
    if (value.isPresent()) {
      OWLModelManager model = workbench.model;
      OWLDataFactory factory = model.getOWLDataFactory();
      OWLAxiom restated = Probabilities.restated(axiom, value.get(), factory);
      model.applyChanges(
          Probabilities.replacement(axiom, restated, model.getActiveOntologies(), factory));
    }
    draw();
  }

  @Override
  void dispose() {
    super.dispose();
    selection.removeListener(this);
    workbench.model.removeListener(renaming);
    workbench.descriptionPanels.remove(this);
  }
}
