package org.w3id.elprob.protege.engine;

/** Why a question has no answer. Its message is for the curator. */
public final class Failure extends Exception {
  /** The first three stand in the way of every question. */
  public enum Kind {
    /** There is no elprob, or none that this plugin can talk to. */
    NO_PROGRAM,
    /** The ontology or a table has a fault. */
    BAD_INPUT,
    /** The child process ended. */
    DIED,
    /** This question has a fault, or no answer. */
    REFUSED,
    STOPPED,
    /** The ontology changed first. */
    OUTDATED
  }

  public final Kind kind;

  public Failure(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  public boolean isGeneral() {
    return kind == Kind.NO_PROGRAM || kind == Kind.BAD_INPUT || kind == Kind.DIED;
  }
}
