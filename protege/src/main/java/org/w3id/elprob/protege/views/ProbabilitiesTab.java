package org.w3id.elprob.protege.views;

import org.protege.editor.owl.ui.OWLWorkspaceViewsTab;

/** The tab: the views of viewconfig-probabilities.xml, over the status line. */
public final class ProbabilitiesTab extends OWLWorkspaceViewsTab {
  private StatusLine status;

  @Override
  public void initialise() {
    super.initialise();
    status = new StatusLine(Workbench.of(getOWLEditorKit()));
    setBottomComponent(status);
  }

  @Override
  public void dispose() {
    status.dispose();
    super.dispose();
  }
}
