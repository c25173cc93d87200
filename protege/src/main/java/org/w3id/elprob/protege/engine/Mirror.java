package org.w3id.elprob.protege.engine;

import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import org.semanticweb.owlapi.model.OWLAxiom;

/**
 * Keeps what the child knows equal to what Protégé has.
 *
 * <p>An edit only marks its axioms. Whether they are there is read from the ontologies when the
 * child is next asked, so no edit is lost to a race, a refusal or a restart.
 */
final class Mirror {
  static final Pattern KEY = Pattern.compile("axiom#\\d+");

  // Any thread may use these.
  private final Set<OWLAxiom> touched = ConcurrentHashMap.newKeySet();
  private final Map<String, OWLAxiom> byKey = new ConcurrentHashMap<>();
  private final AtomicBoolean tablesChanged = new AtomicBoolean();
  private volatile Input wanted;

  // The rest is the worker's.
  private final Map<OWLAxiom, String> sent = new HashMap<>();

  /** Touched, and not yet accepted by the child. */
  private final Set<OWLAxiom> pending = new LinkedHashSet<>();

  private long lastKey;
  private Input tried;
  private boolean isLoaded;

  /** Of the last attempt. It stands until something changes. */
  private Failure refusal;

  private List<String> warnings = List.of();

  void replace(Input input) {
    wanted = input;
  }

  void touch(OWLAxiom axiom) {
    touched.add(axiom);
  }

  void touchTables() {
    tablesChanged.set(true);
  }

  /** Null if it is no key. */
  OWLAxiom axiomOf(String key) {
    return byKey.get(key);
  }

  List<String> warnings() {
    return warnings;
  }

  /** For a new child. */
  void forget() {
    tried = null;
  }

  void update(Child child, Syntax syntax) throws Failure {
    Input input = wanted;
    boolean isNews = tablesChanged.getAndSet(false) || input != tried;
    for (Iterator<OWLAxiom> marks = touched.iterator(); marks.hasNext(); ) {
      pending.add(marks.next());
      marks.remove();
      isNews = true;
    }

    if (isNews) {
      isLoaded &= input == tried;
      tried = input;
      refusal = null;
      try {
        send(child, syntax, input);
      } catch (Failure failure) {
        if (failure.kind != Failure.Kind.REFUSED) {
          throw failure;
        }
        refusal = new Failure(Failure.Kind.BAD_INPUT, failure.getMessage());
      }
    }
    if (refusal != null) {
      throw refusal;
    }
  }

  private void send(Child child, Syntax syntax, Input input) throws Failure {
    if (!isLoaded) {
      sent.clear();
      byKey.clear();
    }
    Map<OWLAxiom, String> added = new LinkedHashMap<>();
    Map<OWLAxiom, String> removed = new HashMap<>();
    List<Map<String, String>> add = new ArrayList<>();

    for (OWLAxiom axiom : isLoaded ? pending : input.axioms()) {
      boolean isThere = !isLoaded || input.has(axiom);
      String text = isThere && !sent.containsKey(axiom) ? syntax.write(axiom) : "";
      if (!text.isEmpty()) {
        String key = "axiom#" + ++lastKey;
        byKey.put(key, axiom);
        added.put(axiom, key);
        add.add(Map.of("key", key, "axiom", text));
      } else if (!isThere && sent.containsKey(axiom)) {
        removed.put(axiom, sent.get(axiom));
      }
    }

    Map<String, Object> params = new HashMap<>(Map.of("add", add));
    if (isLoaded) {
      params.put("remove", new ArrayList<>(removed.values()));
    } else {
      // One conflict must not take away the bounds of all the rest.
      params.put("on_conflict", "skip");
      params.put("probabilities", input.tables);
      params.put("prefix", input.prefixes);
    }
    JsonObject result = child.call(isLoaded ? "change" : "load", params, () -> false);

    isLoaded = true;
    pending.clear();
    removed.keySet().forEach(sent::remove);
    sent.putAll(added);
    warnings = new ArrayList<>();
    result.getAsJsonArray("warnings").forEach(warning -> warnings.add(warning.getAsString()));
  }
}
