package org.w3id.elprob.protege.views;

import java.awt.BorderLayout;
import java.awt.GridBagConstraints;
import java.awt.GridBagLayout;
import java.awt.Insets;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import javax.swing.BorderFactory;
import javax.swing.JCheckBox;
import javax.swing.JComponent;
import javax.swing.JPanel;
import javax.swing.JTextField;
import org.w3id.elprob.protege.model.Results.Bounds;
import org.w3id.elprob.protege.model.Results.Query;
import org.w3id.elprob.protege.widgets.Bar;
import org.w3id.elprob.protege.widgets.Completion;
import org.w3id.elprob.protege.widgets.Line;
import org.w3id.elprob.protege.widgets.Look;
import org.w3id.elprob.protege.widgets.Text;

/** The bounds of any axiom or event, perhaps under a condition. */
final class QueryPanel extends LivePanel {
  private final JTextField query = new JTextField();
  private final JTextField given = new JTextField();
  private final JCheckBox estimate = new JCheckBox("Estimate");

  /** The revision of the answer that is shown, if one is. */
  private OptionalLong answered = OptionalLong.empty();

  QueryPanel(Workbench workbench) {
    super(workbench, "elprob.query");
    query.setName("elprob.axiom");
    given.setName("elprob.given");
    given.setToolTipText("A condition, written like the query. It may be empty.");
    estimate.setFont(Look.font());
    estimate.setToolTipText(
        "Adds one number within the bounds. Unlike them, it assumes independence.");
    for (JTextField field : List.of(query, given)) {
      field.addActionListener(event -> run());
      new Completion(field, () -> workbench.model.getOWLEntityFinder().getOWLEntityRenderings());
    }

    JPanel form = new JPanel(new GridBagLayout());
    form.setBorder(BorderFactory.createEmptyBorder(4, 4, 4, 4));
    addRow(form, 0, Look.label("Probability of", Look.INK), query, Look.button("Ask", this::run));
    addRow(form, 1, Look.label("given", Look.INK), given, estimate);
    add(form, BorderLayout.NORTH);

    page.note("Type an axiom, with the names of this ontology. Ctrl+Space lists them.").apart();
    for (String example :
        List.of("A SubClassOf r some B", "a Type B", "(A SubClassOf B) and not (C SubClassOf D)")) {
      page.note(example).indented();
    }
  }

  private static void addRow(JPanel form, int row, JComponent... cells) {
    GridBagConstraints place = new GridBagConstraints();
    place.gridy = row;
    place.fill = GridBagConstraints.HORIZONTAL;
    place.insets = new Insets(2, 4, 2, 4);
    for (JComponent cell : cells) {
      place.weightx = cell instanceof JTextField ? 1 : 0;
      form.add(cell, place);
    }
  }

  private void run() {
    String text = query.getText().strip();
    String condition = given.getText().strip();
    if (text.isEmpty()) {
      return;
    }
    boolean wantsEstimate = estimate.isSelected();
    Map<String, Object> params =
        new HashMap<>(Map.of("queries", List.of(text), "estimate", wantsEstimate));
    if (!condition.isEmpty()) {
      params.put("given", condition);
    }

    answered = OptionalLong.empty();
    page.clear();
    page.note("Working…").apart();
    ask(
        session -> session.call("query", params, Query.class),
        answer -> draw(text, condition, wantsEstimate, answer),
        failure -> showFailure(failure, this::run));
  }

  private void draw(String text, String condition, boolean wantsEstimate, Query answer) {
    answered = OptionalLong.of(engine.revision());
    Bounds bounds = answer.results.get(0);
    page.clear();

    Text title = Text.of(text, Look.INK);
    Line line = page.line(title).apart().after(Bar.of(bounds));
    if (condition.isEmpty()) {
      line.after(Look.link("Why?", () -> workbench.why(panel -> panel.explain(text))));
    } else {
      title.add(" given ", Look.KEYWORD, null).add(condition, Look.INK, null);
    }

    if (wantsEstimate && bounds.estimate != null) {
      String value = BigDecimal.valueOf(bounds.estimate).stripTrailingZeros().toPlainString();
      Text note = Text.bold("Estimate: " + value + ". ", Look.AMBER);
      String caveat =
          "It assumes that the uncertain axioms are independent, wherever the statements allow"
              + " that. The bounds assume nothing of the kind.";
      page.line(note.add(caveat, Look.QUIET, null));
    }
    if (Boolean.FALSE.equals(answer.satisfiable)) {
      page.line(Text.of(ConflictsPanel.LEFT_OUT, Look.AMBER));
    }
    for (String warning : answer.warnings) {
      // These two have been said above, in a curator's words.
      if (!warning.startsWith("skipped ") && !warning.startsWith("estimates assume")) {
        page.line(wording.message(warning, Look.AMBER));
      }
    }
  }

  @Override
  public void inputChanged() {
    if (answered.isPresent() && answered.getAsLong() != engine.revision()) {
      page.markStale(this::run);
    }
  }
}
