package org.w3id.elprob.protege.views;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.swing.JFileChooser;
import javax.swing.JOptionPane;
import org.w3id.elprob.protege.model.Results.Written;
import org.w3id.elprob.protege.widgets.Look;

/** Writes the bounds of the whole ontology to a file. */
public final class ExportReport extends MenuAction {
  private static final String TITLE = "Export the report";

  @Override
  void run(Workbench workbench) {
    JFileChooser chooser = chooser(TITLE + ": .html, .tsv or .json");
    chooser.setSelectedFile(new File(chooser.getCurrentDirectory(), "bounds.html"));
    if (chooser.showSaveDialog(getOWLWorkspace()) != JFileChooser.APPROVE_OPTION) {
      return;
    }
    File file = chooser.getSelectedFile().getAbsoluteFile();
    if (file.exists() && !mayReplace(file)) {
      return;
    }

    workbench.engine.ask(
        session -> session.call("write", Map.of("report", file.getPath()), Written.class),
        result -> {
          List<String> lines = new ArrayList<>(result.warnings);
          lines.add(0, "Wrote " + Look.count(result.written, "row") + " to " + file + ".");
          workbench.tell(TITLE, lines);
        },
        failure ->
            workbench.tell(TITLE, List.of("The report was not finished.", failure.getMessage())));
  }

  private boolean mayReplace(File file) {
    String question = "Replace " + file.getName() + "?";
    int choice =
        JOptionPane.showConfirmDialog(
            getOWLWorkspace(), Look.label(question, Look.INK), TITLE, JOptionPane.OK_CANCEL_OPTION);
    return choice == JOptionPane.OK_OPTION;
  }
}
