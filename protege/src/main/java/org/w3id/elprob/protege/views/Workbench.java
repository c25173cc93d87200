package org.w3id.elprob.protege.views;

import java.awt.BorderLayout;
import java.awt.Dimension;
import java.awt.FlowLayout;
import java.awt.event.WindowAdapter;
import java.awt.event.WindowEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import javax.swing.BorderFactory;
import javax.swing.JButton;
import javax.swing.JComponent;
import javax.swing.JDialog;
import javax.swing.JPanel;
import javax.swing.JScrollPane;
import javax.swing.SwingUtilities;
import javax.swing.WindowConstants;
import org.protege.editor.core.Disposable;
import org.protege.editor.core.ui.workspace.WorkspaceTab;
import org.protege.editor.owl.OWLEditorKit;
import org.protege.editor.owl.model.OWLModelManager;
import org.protege.editor.owl.model.OWLWorkspace;
import org.semanticweb.owlapi.model.OWLAxiom;
import org.semanticweb.owlapi.model.OWLEntity;
import org.w3id.elprob.protege.engine.Engine;
import org.w3id.elprob.protege.model.Descriptions;
import org.w3id.elprob.protege.widgets.Look;
import org.w3id.elprob.protege.widgets.Page;

/** What the views of one workspace share: the engine, and the ways from one view to another. */
final class Workbench implements Disposable {
  final OWLEditorKit kit;
  final OWLModelManager model;
  final Engine engine;
  final List<WhyPanel> whyPanels = new ArrayList<>();
  final List<DescriptionPanel> descriptionPanels = new ArrayList<>();

  private Workbench(OWLEditorKit kit) {
    this.kit = kit;
    model = kit.getOWLModelManager();
    engine = Engine.of(kit);
  }

  static Workbench of(OWLEditorKit kit) {
    if (kit.get(Workbench.class) == null) {
      kit.put(Workbench.class, new Workbench(kit));
    }
    return (Workbench) kit.get(Workbench.class);
  }

  void goTo(OWLEntity entity) {
    kit.getOWLWorkspace().getOWLSelectionModel().setSelectedEntity(entity);
    kit.getOWLWorkspace().displayOWLEntity(entity);
  }

  /** Selects what the axiom describes, and marks its row. */
  void goTo(OWLAxiom axiom) {
    Optional<OWLEntity> subject = Descriptions.subjectOf(axiom, model.getActiveOntologies());
    if (subject.isPresent()) {
      goTo(subject.get());
      descriptionPanels.forEach(panel -> panel.mark(axiom));
      return;
    }
    OWLWorkspace workspace = kit.getOWLWorkspace();
    WorkspaceTab header = workspace.getWorkspaceTab("org.protege.editor.owl.OWLOntologyTab");
    if (header != null) {
      workspace.setSelectedTab(header);
    }
  }

  /** In the Why? view, or in a window of its own where none is in sight. */
  void why(Consumer<WhyPanel> question) {
    Optional<WhyPanel> inSight = whyPanels.stream().filter(WhyPanel::isShowing).findFirst();
    if (inSight.isPresent()) {
      question.accept(inSight.get());
      return;
    }
    WhyPanel panel = new WhyPanel(this);
    whyPanels.add(panel);
    window("Why?", panel, panel::dispose);
    question.accept(panel);
  }

  /** It blocks nothing. Each of its buttons closes it. */
  void window(String title, JComponent content, Runnable onClose, JButton... actions) {
    JDialog dialog = new JDialog(SwingUtilities.getWindowAncestor(kit.getOWLWorkspace()), title);
    dialog.setDefaultCloseOperation(WindowConstants.DISPOSE_ON_CLOSE);
    dialog.addWindowListener(
        new WindowAdapter() {
          @Override
          public void windowClosed(WindowEvent event) {
            onClose.run();
          }
        });
    Look.onKey(dialog.getRootPane(), "ESCAPE", dialog::dispose);

    JPanel buttons = new JPanel(new FlowLayout(FlowLayout.RIGHT));
    for (JButton action : actions) {
      action.addActionListener(event -> dialog.dispose());
      buttons.add(action);
    }
    buttons.add(Look.button(actions.length == 0 ? "Close" : "Cancel", dialog::dispose));
    dialog
        .getRootPane()
        .setBorder(BorderFactory.createMatteBorder(8, 8, 2, 8, buttons.getBackground()));
    dialog.add(content);
    dialog.add(buttons, BorderLayout.SOUTH);
    dialog.pack();
    dialog.setLocationRelativeTo(kit.getOWLWorkspace());
    dialog.setVisible(true);
  }

  /** Shows messages of elprob's, or of ours. */
  void tell(String title, List<String> messages) {
    Page page = new Page();
    Wording wording = new Wording(this);
    int shown = Math.min(messages.size(), LivePanel.MOST_LINES);
    messages
        .subList(0, shown)
        .forEach(message -> page.line(wording.message(message, Look.INK)).apart());
    if (shown < messages.size()) {
      page.note(
          "… and " + (messages.size() - shown) + " more. `elprob check --list-unused` lists all.");
    }

    JScrollPane pane = page.scrolling();
    pane.setPreferredSize(new Dimension(Look.em(50), Look.em(Math.min(36, 6 + 4 * shown))));
    window(title, pane, () -> {});
  }

  @Override
  public void dispose() {
    whyPanels.clear();
    descriptionPanels.clear();
  }
}
