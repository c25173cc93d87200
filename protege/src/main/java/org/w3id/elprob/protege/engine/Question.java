package org.w3id.elprob.protege.engine;

/** Some calls of the child. They run off the UI thread, so they must not touch Swing. */
@FunctionalInterface
public interface Question<T> {
  T ask(Session session) throws Failure;
}
