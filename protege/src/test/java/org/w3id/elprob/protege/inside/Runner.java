package org.w3id.elprob.protege.inside;

import org.junit.internal.TextListener;
import org.junit.runner.JUnitCore;
import org.protege.editor.owl.OWLEditorKit;
import org.protege.editor.owl.model.OWLEditorKitHook;

/** A plugin that runs one class of tests inside Protégé, and then ends it. */
public final class Runner extends OWLEditorKitHook {
  static volatile OWLEditorKit kit;

  @Override
  public void initialise() {
    kit = getEditorKit();
    new Thread(Runner::run, "tests").start();
  }

  private static void run() {
    int code = 1;
    try {
      JUnitCore junit = new JUnitCore();
      junit.addListener(new TextListener(System.out));
      Class<?> tests =
          Class.forName(Runner.class.getPackageName() + "." + System.getProperty("elprob.tests"));
      code = junit.run(tests).wasSuccessful() ? 0 : 1;
    } catch (ClassNotFoundException error) {
      error.printStackTrace();
    } finally {
      ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
      Runtime.getRuntime().halt(code);
    }
  }

  @Override
  public void dispose() {}
}
