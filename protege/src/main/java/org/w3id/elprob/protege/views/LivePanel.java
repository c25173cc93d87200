package org.w3id.elprob.protege.views;

import java.awt.BorderLayout;
import java.awt.event.HierarchyEvent;
import java.util.function.Consumer;
import javax.swing.JPanel;
import javax.swing.SwingUtilities;
import org.w3id.elprob.protege.engine.Engine;
import org.w3id.elprob.protege.engine.Failure;
import org.w3id.elprob.protege.engine.Question;
import org.w3id.elprob.protege.widgets.Look;
import org.w3id.elprob.protege.widgets.Page;

/** A page that follows the engine, and has at most one question open. */
abstract class LivePanel extends JPanel implements Engine.Listener {
  /** More would be slow to lay out, and nobody would read them. */
  static final int MOST_LINES = 200;

  final Workbench workbench;
  final Engine engine;
  final Wording wording;
  final Page page = new Page();
  private Engine.Call<?> call;

  LivePanel(Workbench workbench, String name) {
    super(new BorderLayout());
    this.workbench = workbench;
    engine = workbench.engine;
    wording = new Wording(workbench);

    setName(name);
    add(page.scrolling());
    engine.addListener(this);
    addHierarchyListener(
        event -> {
          if ((event.getChangeFlags() & HierarchyEvent.SHOWING_CHANGED) != 0 && isShowing()) {
            SwingUtilities.invokeLater(this::shown);
          }
        });
  }

  /** A view that nobody sees asks nothing, so it has to catch up now. */
  void shown() {}

  final <T> void ask(Question<T> question, Consumer<T> onAnswer, Consumer<Failure> onFailure) {
    cancel();
    call = engine.ask(question, onAnswer, onFailure);
  }

  final void cancel() {
    if (call != null) {
      call.cancel();
    }
  }

  /** Says why there is no answer, and offers to ask again where that can help. */
  final void showFailure(Failure failure, Runnable askAgain) {
    page.clear();
    if (failure.kind == Failure.Kind.STOPPED || failure.kind == Failure.Kind.OUTDATED) {
      page.note(failure.getMessage()).apart().after(Look.link("Ask again", askAgain));
    } else {
      Problems.show(failure, page, workbench);
    }
  }

  void dispose() {
    cancel();
    engine.removeListener(this);
  }
}
