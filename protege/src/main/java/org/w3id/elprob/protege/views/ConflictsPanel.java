package org.w3id.elprob.protege.views;

import java.util.List;
import java.util.Map;
import javax.swing.JButton;
import org.protege.editor.owl.model.OWLModelManager;
import org.w3id.elprob.protege.engine.Failure;
import org.w3id.elprob.protege.engine.Overview;
import org.w3id.elprob.protege.model.Repair;
import org.w3id.elprob.protege.model.Results.Conflict;
import org.w3id.elprob.protege.model.Results.Widening;
import org.w3id.elprob.protege.model.Results.Widenings;
import org.w3id.elprob.protege.widgets.Line;
import org.w3id.elprob.protege.widgets.Look;
import org.w3id.elprob.protege.widgets.Text;

/** The conflicts, worst first, and the least repair. */
final class ConflictsPanel extends LivePanel {
  static final String LEFT_OUT =
      "The probabilities that are in a conflict, or tied to one, are left out of all bounds.";
  private static final int AT_A_TIME = 20;

  /** What the page shows: an overview, a problem, or a few words. */
  private Object drawn;

  private int shown = AT_A_TIME;

  ConflictsPanel(Workbench workbench) {
    super(workbench, "elprob.conflicts");
  }

  @Override
  void shown() {
    statusChanged();
  }

  @Override
  public void statusChanged() {
    if (!isShowing()) {
      return;
    }
    engine.requestOverview();
    Object now = engine.overview().isPresent() ? engine.overview().get() : unknown();
    if (!now.equals(drawn)) {
      drawn = now;
      draw();
    }
  }

  private String unknown() {
    if (engine.problem().isPresent()) {
      return "Unknown, until the problem in the status line is mended.";
    }
    return engine.isStopped() ? "Stopped." : "Checking…";
  }

  private void draw() {
    cancel();
    page.clear();
    Overview overview = engine.overview().orElse(null);
    if (overview == null) {
      page.note(unknown()).apart();
      return;
    }
    if (overview.isUnfinished) {
      page.line(Text.of("A limit was reached, so conflicts may be missing.", Look.AMBER)).apart();
    } else if (overview.conflicts.isEmpty()) {
      page.line(Text.of("No conflicts: all the probabilities can hold together.", Look.GREEN))
          .apart();
    }

    List<Conflict> conflicts = overview.conflicts;
    if (conflicts.stream().anyMatch(conflict -> !conflict.constraints.isEmpty())) {
      page.note(LEFT_OUT).apart().after(Look.button("Least repair…", this::findRepair));
    }
    conflicts.stream().limit(shown).forEach(this::draw);
    int hidden = overview.conflictCount - Math.min(shown, conflicts.size());
    if (conflicts.size() > shown) {
      Runnable more =
          () -> {
            shown += AT_A_TIME;
            draw();
          };
      page.note("… and " + hidden + " more").apart().after(Look.link("Show more", more));
    } else if (hidden > 0) {
      page.note("… and " + hidden + " more, which the exported report lists.").apart();
    }
  }

  private void draw(Conflict conflict) {
    String title = "These cannot all hold";
    if (conflict.constraints.isEmpty()) {
      title = "The certain axioms contradict each other";
    } else if (conflict.gapExact != null) {
      title += ": they are off by " + conflict.gapExact;
    }
    page.line(Text.bold(title, Look.RED)).apart();

    conflict.constraints.forEach(constraint -> wording.statement(page, constraint).on(Look.ALARM));
    if (!conflict.minimal) {
      page.note("Some of these may play no part.");
    }
    wording.links(page, conflict);
  }

  private void findRepair() {
    page.clear();
    page.note("Looking for the least repair…").apart().after(Look.link("Cancel", this::draw));
    ask(
        session -> session.call("repair", Map.of(), Widenings.class),
        found -> preview(found, MOST_LINES),
        failure -> {
          draw();
          if (failure.kind == Failure.Kind.REFUSED) {
            workbench.tell("No repair", List.of(failure.getMessage()));
          }
        });
  }

  private void preview(Widenings found, int mostSteps) {
    OWLModelManager model = workbench.model;
    Repair repair = new Repair(model.getActiveOntologies(), model.getOWLDataFactory());
    JButton apply = Look.button("Apply", () -> model.applyChanges(repair.changes()));

    page.clear();
    page.heading("The least repair").after(apply, Look.button("Cancel", this::draw));
    page.note(
        "It widens these statements by as little as possible in total. Other repairs may be as"
            + " small, and elprob cannot know which number is wrong. Edit > Undo takes it back.");
    if (found.unfinished) {
      page.line(Text.of("A limit was reached, so some conflicts may remain.", Look.AMBER));
    }

    int steps = 0;
    for (Widening widening : found.relaxed) {
      boolean isApplied = repair.add(widening);
      if (++steps > mostSteps) {
        continue;
      }
      Line line = page.line(wording.cited(widening.stated)).indented().on(Look.NOTICE);
      line.after(
          Look.label(widening.stated.interval + "  →  " + widening.widened.interval, Look.BLUE));
      if (!isApplied) {
        List<String> places = widening.stated.places;
        String where = places.isEmpty() ? "its annotation" : String.join(", ", places);
        page.line(Text.of("Apply leaves this one to you: edit " + where + ".", Look.AMBER))
            .indented();
      }
    }
    if (steps > mostSteps) {
      Runnable more = () -> preview(found, mostSteps + MOST_LINES);
      page.note("… and " + (steps - mostSteps) + " more").after(Look.link("Show more", more));
    }
    apply.setEnabled(!repair.changes().isEmpty());
  }
}
