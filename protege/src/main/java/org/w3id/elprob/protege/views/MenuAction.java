package org.w3id.elprob.protege.views;

import java.awt.event.ActionEvent;
import java.io.File;
import java.net.URI;
import javax.swing.JFileChooser;
import org.protege.editor.core.ui.util.UIUtil;
import org.protege.editor.owl.ui.action.ProtegeOWLAction;

/** An item of the Probabilities menu. */
abstract class MenuAction extends ProtegeOWLAction {
  abstract void run(Workbench workbench);

  @Override
  public void actionPerformed(ActionEvent event) {
    run(Workbench.of(getOWLEditorKit()));
  }

  /** One that starts beside the ontology. */
  JFileChooser chooser(String title) {
    URI location =
        getOWLModelManager().getOntologyPhysicalURI(getOWLModelManager().getActiveOntology());
    boolean isFile = UIUtil.isLocalFile(location) && location.getPath() != null;
    JFileChooser chooser =
        new JFileChooser(isFile ? new File(location.getPath()).getParentFile() : null);
    chooser.setDialogTitle(title);
    return chooser;
  }

  @Override
  public void initialise() {}

  @Override
  public void dispose() {}
}
