package org.w3id.elprob.protege.model;

import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A sum of probabilities between numbers, such as {@code 0.1 <= P(a) - P(b) <= 0.2}. */
public final class Constraint {
  private static final String NUMBER = "(-?[\\d./%]+)";
  private static final Pattern SHAPE =
      Pattern.compile(
          "(?:" + NUMBER + "\\s*(?:<=|≤)\\s*)?(.+?)\\s*(<=|≤|>=|≥|==|=)\\s*" + NUMBER,
          Pattern.DOTALL);

  /** An IRI or a literal, in which a bracket means nothing. */
  private static final Pattern OPAQUE = Pattern.compile("<[^<>\\s]*>|\"(?:[^\"\\\\]|\\\\.)*+\"");

  public final String sum;
  public final Interval interval;

  public Constraint(String sum, Interval interval) {
    this.sum = sum;
    this.interval = interval;
  }

  /** Empty for any other shape, such as a condition, or probabilities on both sides. */
  public static Optional<Constraint> parse(String text) {
    Matcher parts = SHAPE.matcher(text.strip());
    if (!parts.matches() || skeleton(parts.group(2)).matches("(?s).*[|=≤≥].*")) {
      return Optional.empty();
    }
    Optional<Fraction> first = Optional.ofNullable(parts.group(1)).flatMap(Fraction::parse);
    Fraction last = Fraction.parse(parts.group(4)).orElse(null);
    boolean isCap = List.of("<=", "≤").contains(parts.group(3));
    boolean isFloor = List.of(">=", "≥").contains(parts.group(3));
    if (last == null || parts.group(1) != null && !(isCap && first.isPresent())) {
      return Optional.empty();
    }

    Interval interval = new Interval(isCap ? first.orElse(null) : last, isFloor ? null : last);
    return Optional.of(new Constraint(parts.group(2), interval));
  }

  private static String skeleton(String text) {
    return OPAQUE.matcher(text).replaceAll("");
  }

  /** The axiom in functional syntax, if the sum is just its probability. */
  public Optional<String> soleAxiom() {
    String skeleton = skeleton(sum);
    if (!skeleton.matches("(?s)P\\([A-Z]\\w+\\(.*\\)\\)")) {
      return Optional.empty();
    }
    int depth = 0;
    for (char next : skeleton.substring(2, skeleton.length() - 2).toCharArray()) {
      if (next == '(') {
        depth++;
      } else if (next == ')' && --depth == 0) {
        return Optional.empty();
      }
    }
    return Optional.of(sum.substring(2, sum.length() - 1));
  }

  /** As the value of ep:constraint. */
  @Override
  public String toString() {
    if (interval.minimum == null) {
      return sum + " <= " + interval.maximum;
    }
    if (interval.maximum == null) {
      return sum + " >= " + interval.minimum;
    }
    if (interval.isExact()) {
      return sum + " = " + interval.minimum;
    }
    return interval.minimum + " <= " + sum + " <= " + interval.maximum;
  }
}
