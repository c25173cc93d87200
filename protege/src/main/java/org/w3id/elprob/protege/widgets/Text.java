package org.w3id.elprob.protege.widgets;

import java.awt.Color;
import java.awt.Cursor;
import java.awt.Font;
import java.awt.FontMetrics;
import java.awt.Graphics;
import java.awt.Graphics2D;
import java.awt.Point;
import java.awt.Rectangle;
import java.awt.event.MouseAdapter;
import java.awt.event.MouseEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.accessibility.Accessible;
import javax.accessibility.AccessibleContext;
import javax.swing.JComponent;
import javax.swing.SwingUtilities;
import javax.swing.ToolTipManager;

/** Words in several styles that wrap, some of which can be clicked. It knows no markup. */
public final class Text extends JComponent implements Accessible {
  private final List<Word> words = new ArrayList<>();
  private final StringBuilder plain = new StringBuilder();
  private Link hovered;

  public Text() {
    setFont(Look.font());
    ToolTipManager.sharedInstance().registerComponent(this);
    MouseAdapter mouse =
        new MouseAdapter() {
          @Override
          public void mouseMoved(MouseEvent event) {
            hover(linkAt(event.getPoint()));
          }

          @Override
          public void mouseExited(MouseEvent event) {
            hover(null);
          }

          @Override
          public void mouseClicked(MouseEvent event) {
            Link link = linkAt(event.getPoint());
            if (link != null && SwingUtilities.isLeftMouseButton(event)) {
              link.action.run();
            }
          }
        };
    addMouseListener(mouse);
    addMouseMotionListener(mouse);
  }

  public static Text of(String text, Color colour) {
    return new Text().add(text, colour, null);
  }

  public static Text bold(String text, Color colour) {
    return new Text().add(text, colour, Look.font().deriveFont(Font.BOLD), null);
  }

  /** The link may be null. */
  public Text add(String text, Color colour, Link link) {
    return add(text, colour, getFont(), link);
  }

  private Text add(String text, Color colour, Font font, Link link) {
    String line = text.replaceAll("\\s+", " ");
    plain.append(line);
    // An IRI has no spaces, and must wrap too.
    Matcher word = Pattern.compile("[^ ]{1,32} ?| ").matcher(line);
    while (word.find()) {
      words.add(new Word(word.group(), colour, font, link));
    }
    return this;
  }

  /** Places the words, and gives the height that they take. */
  int wrap(int width) {
    int lineHeight = lineHeight();
    int x = 0;
    int y = 0;
    for (Word word : words) {
      FontMetrics metrics = getFontMetrics(word.font);
      if (x > 0 && x + metrics.stringWidth(word.text.stripTrailing()) > width) {
        x = 0;
        y += lineHeight;
      }
      word.box.setBounds(x, y, metrics.stringWidth(word.text), lineHeight);
      x += word.box.width;
    }
    return y + lineHeight;
  }

  int lineHeight() {
    return getFontMetrics(getFont()).getHeight() + 2;
  }

  private Link linkAt(Point point) {
    return words.stream()
        .filter(word -> word.link != null && word.box.contains(point))
        .map(word -> word.link)
        .findFirst()
        .orElse(null);
  }

  private void hover(Link link) {
    if (link != hovered) {
      hovered = link;
      setCursor(link == null ? null : Cursor.getPredefinedCursor(Cursor.HAND_CURSOR));
      repaint();
    }
  }

  @Override
  public String getToolTipText(MouseEvent event) {
    Link link = linkAt(event.getPoint());
    return link == null ? null : "Go to " + link.target;
  }

  @Override
  protected void paintComponent(Graphics graphics) {
    Graphics2D pen = Look.smooth(graphics);
    wrap(getWidth());
    for (Word word : words) {
      int baseline = word.box.y + 1 + getFontMetrics(word.font).getAscent();
      boolean isHovered = word.link != null && word.link == hovered;
      pen.setFont(word.font);
      pen.setColor(isHovered ? Look.BLUE : word.colour);
      pen.drawString(word.text, word.box.x, baseline);
      if (isHovered) {
        pen.drawLine(word.box.x, baseline + 2, word.box.x + word.box.width, baseline + 2);
      }
    }
    pen.dispose();
  }

  @Override
  public AccessibleContext getAccessibleContext() {
    if (accessibleContext == null) {
      accessibleContext = new AccessibleJComponent() {};
    }
    accessibleContext.setAccessibleName(plain.toString());
    return accessibleContext;
  }

  /** What a click does. */
  public static final class Link {
    private final String target;
    private final Runnable action;

    public Link(String target, Runnable action) {
      this.target = target;
      this.action = action;
    }
  }

  private static final class Word {
    final String text;
    final Color colour;
    final Font font;
    final Link link;
    final Rectangle box = new Rectangle();

    Word(String text, Color colour, Font font, Link link) {
      this.text = text;
      this.colour = colour;
      this.font = font;
      this.link = link;
    }
  }
}
