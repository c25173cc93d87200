package org.w3id.elprob.protege.widgets;

import java.awt.Color;
import java.awt.Component;
import java.awt.Dimension;
import java.util.ArrayList;
import java.util.List;
import javax.swing.JComponent;
import javax.swing.JPanel;

/** One row of a {@link Page}: a text that wraps, between parts that do not. */
public final class Line extends JPanel {
  private final Text text;
  private final List<JComponent> tail = new ArrayList<>();
  private JComponent head;
  private int indent;
  private int above = 3;

  public Line(Text text) {
    super(null);
    this.text = text;
    add(text);
    setBackground(Look.PAPER);
  }

  public Line before(JComponent component) {
    head = component;
    add(component, 0);
    return this;
  }

  public Line after(JComponent... components) {
    for (JComponent component : components) {
      tail.add(component);
      add(component);
    }
    return this;
  }

  public Line indented() {
    indent += Look.em(1);
    return this;
  }

  /** With some room above it. */
  public Line apart() {
    above = Look.em(0.9);
    return this;
  }

  public Line on(Color background) {
    setBackground(background);
    return this;
  }

  /** Places the parts, and gives the height that they take. */
  int arrange(int width) {
    int gap = Look.em(0.7);
    int left = gap + indent;
    int tailWidth = tail.stream().mapToInt(part -> part.getPreferredSize().width + gap).sum();
    int firstHeight = text.lineHeight();
    for (Component part : getComponents()) {
      firstHeight = Math.max(firstHeight, part == text ? 0 : part.getPreferredSize().height);
    }

    if (head != null) {
      left += place(head, left, above, firstHeight) + gap;
    }
    // Where it is narrow, the text gets a row of its own.
    boolean isStacked = !tail.isEmpty() && width - left - tailWidth < Look.em(12);
    int textWidth = Math.max(1, width - left - gap - (isStacked ? 0 : tailWidth));
    int textTop = above + (firstHeight - text.lineHeight()) / 2;
    text.setBounds(left, textTop, textWidth, text.wrap(textWidth));
    int textBottom = textTop + text.getHeight();

    int x = Math.max(gap, width - tailWidth);
    int y = isStacked ? textBottom : above;
    for (JComponent part : tail) {
      x += place(part, x, y, firstHeight) + gap;
    }
    return Math.max(textBottom, y + firstHeight) + 3;
  }

  private static int place(JComponent part, int x, int y, int rowHeight) {
    Dimension size = part.getPreferredSize();
    part.setBounds(x, y + (rowHeight - size.height) / 2, size.width, size.height);
    return size.width;
  }

  @Override
  public void doLayout() {
    arrange(getWidth());
  }
}
