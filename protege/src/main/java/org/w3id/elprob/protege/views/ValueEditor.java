package org.w3id.elprob.protege.views;

import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import javax.swing.JComboBox;
import javax.swing.JLabel;
import javax.swing.JPanel;
import javax.swing.JTextField;
import org.semanticweb.owlapi.model.OWLAxiom;
import org.w3id.elprob.protege.model.Fraction;
import org.w3id.elprob.protege.model.Interval;
import org.w3id.elprob.protege.model.Probabilities;
import org.w3id.elprob.protege.widgets.Look;
import org.w3id.elprob.protege.widgets.Page;
import org.w3id.elprob.protege.widgets.Text;

/** Sets the probability of one axiom, in the row below it. */
final class ValueEditor {
  private enum Kind {
    MINIMUM("at least", "The cautious claim: it leaves open that the axiom is likelier."),
    EXACT("exactly", "This also says that the axiom is false with the rest of the probability."),
    MAXIMUM("at most", "The axiom is false with at least the rest of the probability."),
    RANGE("between", "A minimum and a maximum."),
    NONE("not stated", "The axiom is then certain, unless an id or a table makes it uncertain.");

    private final String words;
    private final String meaning;

    Kind(String words, String meaning) {
      this.words = words;
      this.meaning = meaning;
    }

    @Override
    public String toString() {
      return words;
    }
  }

  final OWLAxiom axiom;
  private final JComboBox<Kind> kinds = new JComboBox<>(Kind.values());
  private final JTextField first = new JTextField(5);
  private final JLabel and = Look.label("and", Look.INK);
  private final JTextField second = new JTextField(5);
  private final JPanel form;
  private final Runnable redraw;
  private String refusal;

  /** It closes with the new value, or with none if the curator cancels. */
  ValueEditor(OWLAxiom axiom, Runnable redraw, Consumer<Optional<Interval>> close) {
    this.axiom = axiom;
    this.redraw = redraw;

    Runnable accept = () -> read().ifPresent(value -> close.accept(Optional.of(value)));
    Runnable cancel = () -> close.accept(Optional.empty());
    JLabel lead = Look.label("Its probability is", Look.INK);
    form =
        Look.row(
            lead,
            kinds,
            first,
            and,
            second,
            Look.button("OK", accept),
            Look.button("Cancel", cancel));
    first.addActionListener(event -> accept.run());
    second.addActionListener(event -> accept.run());
    Look.onKey(form, "ESCAPE", cancel);

    kinds.setName("elprob.kind");
    first.setName("elprob.value");
    second.setName("elprob.second");
    kinds.setFont(Look.font());
    fill(Probabilities.statedOn(axiom));
    kinds.addActionListener(
        event -> {
          refusal = null;
          redraw.run();
        });
  }

  private void fill(Interval stated) {
    if (stated.isExact()) {
      kinds.setSelectedItem(Kind.EXACT);
    } else if (stated.maximum != null) {
      kinds.setSelectedItem(stated.minimum == null ? Kind.MAXIMUM : Kind.RANGE);
    }
    first.setText(Objects.toString(stated.minimum == null ? stated.maximum : stated.minimum, ""));
    second.setText(Objects.toString(stated.maximum, ""));
    first.selectAll();
  }

  private Kind kind() {
    return (Kind) kinds.getSelectedItem();
  }

  private Optional<Interval> read() {
    try {
      return Optional.of(typed());
    } catch (IllegalArgumentException bad) {
      refusal = bad.getMessage();
      redraw.run();
      focus();
      return Optional.empty();
    }
  }

  private Interval typed() {
    if (kind() == Kind.NONE) {
      return Interval.NONE;
    }
    Fraction value = Fraction.probability(first.getText());
    if (kind() != Kind.RANGE) {
      return new Interval(
          kind() == Kind.MAXIMUM ? null : value, kind() == Kind.MINIMUM ? null : value);
    }
    Fraction maximum = Fraction.probability(second.getText());
    if (value.compareTo(maximum) > 0) {
      throw new IllegalArgumentException(
          "The minimum " + value + " is above the maximum " + maximum + ".");
    }
    return new Interval(value, maximum);
  }

  void addTo(Page page) {
    first.setVisible(kind() != Kind.NONE);
    and.setVisible(kind() == Kind.RANGE);
    second.setVisible(kind() == Kind.RANGE);

    page.line(new Text()).indented().on(Look.SELECTED).before(form);
    Text hint = refusal == null ? Text.of(kind().meaning, Look.QUIET) : Text.of(refusal, Look.RED);
    page.line(hint).indented().indented().on(Look.SELECTED);
  }

  void focus() {
    first.requestFocusInWindow();
  }
}
