package org.w3id.elprob.protege.model;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.util.List;
import java.util.Optional;
import org.junit.Test;

/** Numbers and constraints, as curators and elprob write them. */
public class NumbersTest {
  @Test
  public void aProbabilityIsReadExactly() {
    for (String fifth : List.of("0.2", " .20 ", "2e-1", "1/5", "20%", "0.1/0.5")) {
      assertEquals("0.2", Fraction.probability(fifth).toString());
    }
    assertEquals("1/3", Fraction.probability("2/6").toString());
    assertEquals("1", Fraction.probability("1e2%").toString());
    assertEquals("0.0009765625", Fraction.probability("1/1024").toString());
  }

  @Test
  public void aBadProbabilityIsRefused() {
    for (String bad :
        List.of("", "high", "0,2", "-0.1", "1.01", "1/0", "1/2%", "NaN", "1e999999999")) {
      assertThrows(bad, IllegalArgumentException.class, () -> Fraction.probability(bad));
    }
  }

  @Test
  public void aConstraintIsWrittenAsItWasRead() {
    for (String text : List.of("P(a) - P(b) = 0.05", "P(a) >= 1/3", "-0.1 <= P(a) - P(b) <= 0.2")) {
      assertEquals(text, Constraint.parse(text).orElseThrow().toString());
    }
    for (String other :
        List.of("P(a | b) >= 0.9", "P(a) >= P(b)", "P(a) <= P(b) <= 0.5", "1 <= P(a) = 1")) {
      assertTrue(other, Constraint.parse(other).isEmpty());
    }
  }

  @Test
  public void onlyTheProbabilityOfOneAxiomHasASoleAxiom() {
    String axiom = "SubClassOf(<urn:a)?x=1> DataHasValue(<urn:d> \") = 1\"))";
    assertEquals(Optional.of(axiom), soleAxiom("0.1 <= P(" + axiom + ") <= 0.2"));
    assertEquals(Optional.empty(), soleAxiom("P(" + axiom + ") - P(" + axiom + ") = 0"));
    assertEquals(Optional.empty(), soleAxiom("P(" + axiom + " and " + axiom + ") = 0"));
    assertEquals(Optional.empty(), soleAxiom("P(not " + axiom + ") = 0"));
  }

  private static Optional<String> soleAxiom(String constraint) {
    return Constraint.parse(constraint).orElseThrow().soleAxiom();
  }
}
