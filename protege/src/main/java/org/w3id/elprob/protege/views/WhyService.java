package org.w3id.elprob.protege.views;

import java.awt.BorderLayout;
import org.protege.editor.owl.ui.explanation.ExplanationResult;
import org.protege.editor.owl.ui.explanation.ExplanationService;
import org.semanticweb.owlapi.model.OWLAxiom;

/** Why?, behind Protégé's own "?" button. */
public final class WhyService extends ExplanationService {
  @Override
  public void initialise() {}

  /** It is asked for each row that is drawn, so it must not ask the child. */
  @Override
  public boolean hasExplanation(OWLAxiom axiom) {
    return axiom.isLogicalAxiom();
  }

  @Override
  public ExplanationResult explain(OWLAxiom axiom) {
    WhyPanel panel = new WhyPanel(Workbench.of(getOWLEditorKit()));
    panel.explain(axiom);

    ExplanationResult result =
        new ExplanationResult() {
          @Override
          public void dispose() {
            panel.dispose();
          }
        };
    result.setLayout(new BorderLayout());
    result.add(panel);
    return result;
  }

  @Override
  public void dispose() {}
}
