package org.w3id.elprob.protege.views;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.semanticweb.owlapi.model.OWLAxiom;
import org.semanticweb.owlapi.model.OWLEntity;
import org.w3id.elprob.protege.engine.Failure;
import org.w3id.elprob.protege.engine.Session;
import org.w3id.elprob.protege.model.Results.Row;
import org.w3id.elprob.protege.model.Results.Rows;
import org.w3id.elprob.protege.model.Results.Uncertain;
import org.w3id.elprob.protege.model.Results.Uncertainties;

/** What elprob says about one class or individual. */
final class Description {
  /** By the axiom without its annotations. */
  final Map<OWLAxiom, Uncertain> uncertain = new LinkedHashMap<>();

  /** The likeliest first. */
  final List<Row> inferred;

  final boolean isUnfinished;
  final boolean leavesOutConflicts;

  Description(Session session, OWLEntity entity) throws Failure {
    Map<String, String> about = Map.of("about", "<" + entity.getIRI() + ">");
    Rows rows = session.call("rows", about, Rows.class);
    isUnfinished = rows.unfinished;
    leavesOutConflicts = rows.summary.unsatisfiableParts > 0;
    inferred =
        rows.rows.stream()
            .filter(row -> row.source.equals("inferred") && row.axiom != null)
            .sorted(Comparator.comparing((Row row) -> row.lowerExact).reversed())
            .collect(Collectors.toList());

    for (Uncertain each : session.call("uncertain", about, Uncertainties.class).axioms) {
      if (each.axiom != null) {
        uncertain.put(each.axiom, each);
      }
    }
  }
}
