package org.w3id.elprob.protege.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.w3id.elprob.protege.model.Results.Conflict;
import org.w3id.elprob.protege.model.Results.Unused;
import org.w3id.elprob.protege.model.Results.Verdict;

/** What there is to tell of the whole input. */
public final class Overview {
  private static final int MOST_CONFLICTS = 200;

  public final int conflictCount;

  /** The worst of them, worst first. */
  public final List<Conflict> conflicts;

  /** Whether a limit was reached, so that conflicts may be missing. */
  public final boolean isUnfinished;

  /** The axioms outside the language. */
  public final List<String> outside;

  public final List<String> warnings;

  Overview(Session session) throws Failure {
    Verdict verdict = session.call("check", Map.of(), Verdict.class);
    conflictCount = verdict.conflicts.size();
    conflicts =
        verdict.conflicts.stream()
            .limit(MOST_CONFLICTS)
            .map(json -> session.decode(json, Conflict.class))
            .collect(Collectors.toList());
    isUnfinished = verdict.unfinished;

    Map<Boolean, List<String>> unused =
        session.call("unused", Map.of(), Unused.class).unused.stream()
            .collect(Collectors.partitioningBy(line -> Mirror.KEY.matcher(line).lookingAt()));
    outside = unused.get(true);

    warnings = new ArrayList<>(session.warnings());
    warnings.addAll(verdict.warnings);
    warnings.addAll(unused.get(false));
  }
}
