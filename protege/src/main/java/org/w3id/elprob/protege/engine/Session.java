package org.w3id.elprob.protege.engine;

import com.google.gson.JsonObject;
import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.w3id.elprob.protege.model.Results.Verdict;

/** What a question may do on the worker's thread. It starts the child, and keeps it up to date. */
public final class Session {
  private final Mirror mirror;
  private final Runnable onDeath;
  private volatile Child child;
  private Syntax syntax;
  private Decoder decoder;
  private BooleanSupplier isCancelled;

  Session(Mirror mirror, Runnable onDeath) {
    this.mirror = mirror;
    this.onDeath = onDeath;
  }

  /** If the child dies on the way, a new one gets one more try. */
  <T> T run(Question<T> question, BooleanSupplier cancellation) throws Failure {
    isCancelled = cancellation;
    try {
      return attempt(question);
    } catch (Failure failure) {
      if (failure.kind != Failure.Kind.DIED || cancellation.getAsBoolean()) {
        throw failure;
      }
      return attempt(question);
    }
  }

  private <T> T attempt(Question<T> question) throws Failure {
    if (syntax == null) {
      syntax = new Syntax();
      decoder = new Decoder(syntax, mirror);
    }
    try {
      if (child == null || !child.isAlive()) {
        start();
      }
      mirror.update(child, syntax);
      return question.ask(this);
    } catch (Failure failure) {
      if (failure.kind == Failure.Kind.DIED || failure.kind == Failure.Kind.NO_PROGRAM) {
        child = null;
      }
      throw failure;
    } catch (RuntimeException bug) {
      // Nobody knows what the child has been told.
      mirror.forget();
      throw bug;
    }
  }

  private void start() throws Failure {
    File program = Settings.findProgram();
    mirror.forget();
    child = new Child(program);
    child.greet(program);
    child.whenEnded(onDeath);
  }

  public <T> T call(String method, Map<String, ?> params, Class<T> type) throws Failure {
    if (isCancelled.getAsBoolean()) {
      throw new Failure(Failure.Kind.STOPPED, "Stopped.");
    }
    JsonObject result = child.call(method, params, isCancelled);
    if (result.has("conflicts") && type != Verdict.class) {
      String why =
          "The certain axioms contradict each other, so nothing has bounds. See Conflicts.";
      throw new Failure(Failure.Kind.REFUSED, why);
    }
    return decode(result, type);
  }

  <T> T decode(JsonObject json, Class<T> type) {
    return decoder.decode(json, type);
  }

  public Syntax syntax() {
    return syntax;
  }

  /** About the input as it now stands. */
  List<String> warnings() {
    return mirror.warnings();
  }

  /** From any thread. */
  void kill() {
    Child current = child;
    if (current != null) {
      current.kill();
    }
  }

  /** The next question starts a new child. */
  void close() {
    kill();
    child = null;
  }
}
