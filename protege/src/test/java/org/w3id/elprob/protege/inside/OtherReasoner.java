package org.w3id.elprob.protege.inside;

import org.protege.editor.owl.model.inference.AbstractProtegeOWLReasonerInfo;
import org.semanticweb.owlapi.reasoner.BufferingMode;
import org.semanticweb.owlapi.reasoner.OWLReasonerFactory;
import org.semanticweb.owlapi.reasoner.structural.StructuralReasonerFactory;

/** Stands in for ELK or HermiT. */
public final class OtherReasoner extends AbstractProtegeOWLReasonerInfo {
  @Override
  public OWLReasonerFactory getReasonerFactory() {
    return new StructuralReasonerFactory();
  }

  @Override
  public BufferingMode getRecommendedBuffering() {
    return BufferingMode.BUFFERING;
  }
}
