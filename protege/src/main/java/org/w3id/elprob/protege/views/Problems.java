package org.w3id.elprob.protege.views;

import javax.swing.JPanel;
import org.w3id.elprob.protege.engine.Failure;
import org.w3id.elprob.protege.engine.Settings;
import org.w3id.elprob.protege.widgets.Look;
import org.w3id.elprob.protege.widgets.Page;
import org.w3id.elprob.protege.widgets.Text;

/** Says what went wrong, and what to do about it. */
final class Problems {
  private Problems() {}

  static void show(Failure failure, Page page, Workbench workbench) {
    Text message = new Wording(workbench).message(failure.getMessage(), Look.RED);
    switch (failure.kind) {
      case NO_PROGRAM:
        page.heading("This plugin needs the program elprob");
        page.line(message);
        showInstallation(page, workbench);
        break;
      case BAD_INPUT:
        page.line(Text.bold("There are no bounds until this is mended", Look.INK)).on(Look.ALARM);
        page.line(message).on(Look.ALARM);
        break;
      case DIED:
        page.line(message).on(Look.ALARM).after(Look.link("Try again", workbench.engine::restart));
        break;
      default:
        page.line(message).on(Look.ALARM);
    }
  }

  private static void showInstallation(Page page, Workbench workbench) {
    page.note(
        "To install it, run `cargo install --locked --path .` in a clone of elprob of the same"
            + " version as this plugin, and then try again. If you have it already, show where it"
            + " is. Your ontology is not affected.");

    Runnable browse =
        () ->
            ProgramPreferences.browse(page)
                .ifPresent(
                    program -> {
                      Settings.setProgram(program);
                      workbench.engine.restart();
                    });
    JPanel buttons =
        Look.row(
            Look.button("Browse…", browse), Look.button("Try again", workbench.engine::restart));
    page.line(new Text()).apart().before(buttons);
  }
}
