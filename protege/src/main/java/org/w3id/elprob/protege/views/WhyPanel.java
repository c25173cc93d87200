package org.w3id.elprob.protege.views;

import java.awt.Rectangle;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.semanticweb.owlapi.model.OWLAxiom;
import org.w3id.elprob.protege.engine.Session;
import org.w3id.elprob.protege.model.Fraction;
import org.w3id.elprob.protege.model.Results.Explanation;
import org.w3id.elprob.protege.model.Results.Reason;
import org.w3id.elprob.protege.widgets.Bar;
import org.w3id.elprob.protege.widgets.Look;
import org.w3id.elprob.protege.widgets.Text;

/** The sum, the statements and the proof behind each bound. It works only on request. */
final class WhyPanel extends LivePanel {
  /** Null unless an explanation is shown. */
  private Runnable askAgain;

  private long answered;

  WhyPanel(Workbench workbench) {
    super(workbench, "elprob.why");
    page.note("Click Why? beside a pair of bounds, to see where they come from.").apart();
  }

  void explain(OWLAxiom axiom) {
    OWLAxiom bare = axiom.getAxiomWithoutAnnotations();
    explain(session -> session.syntax().write(bare), () -> wording.axiom(bare));
  }

  void explain(String query) {
    explain(session -> query, () -> Text.of(query, Look.INK));
  }

  private void explain(Function<Session, String> query, Supplier<Text> title) {
    Runnable again = () -> explain(query, title);
    askAgain = null;
    page.clear();
    page.line(title.get()).on(Look.SELECTED).after(Bar.empty("…", Look.QUIET));
    page.scrollRectToVisible(new Rectangle());

    ask(
        session ->
            session.call("explain", Map.of("query", query.apply(session)), Explanation.class),
        explanation -> {
          askAgain = again;
          answered = engine.revision();
          draw(title.get(), explanation);
        },
        failure -> showFailure(failure, again));
  }

  private void draw(Text title, Explanation explanation) {
    page.clear();
    page.line(title).on(Look.SELECTED).after(Bar.of(explanation));
    if (engine.overview().map(overview -> !overview.conflicts.isEmpty()).orElse(false)) {
      page.line(Text.of(ConflictsPanel.LEFT_OUT, Look.AMBER));
    }
    draw("At least ", explanation.lowerReason, explanation.lowerExact.equals(Fraction.ZERO));
    draw("At most ", explanation.upperReason, explanation.upperExact.equals(Fraction.ONE));
  }

  private void draw(String side, Reason reason, boolean isTrivial) {
    page.heading(side + reason.sum);
    if (reason.constraints.isEmpty()) {
      page.note(
          isTrivial ? "Nothing that is stated narrows this side." : "This needs no probability.");
    } else {
      page.note(reason.constraints.size() == 1 ? "from this statement" : "from these statements");
      reason.constraints.forEach(constraint -> wording.statement(page, constraint));
    }
    wording.links(page, reason);
  }

  @Override
  public void inputChanged() {
    if (askAgain != null && answered != engine.revision()) {
      page.markStale(askAgain);
    }
  }

  @Override
  void dispose() {
    super.dispose();
    workbench.whyPanels.remove(this);
  }
}
