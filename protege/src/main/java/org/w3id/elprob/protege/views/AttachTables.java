package org.w3id.elprob.protege.views;

import java.awt.Dimension;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import javax.swing.JFileChooser;
import javax.swing.JScrollPane;
import org.w3id.elprob.protege.engine.Engine;
import org.w3id.elprob.protege.widgets.Look;
import org.w3id.elprob.protege.widgets.Page;
import org.w3id.elprob.protege.widgets.Text;

/** Lists the tables of probabilities that are read with the active ontology. */
public final class AttachTables extends MenuAction {
  @Override
  void run(Workbench workbench) {
    Page page = new Page();
    draw(page, workbench.engine);
    JScrollPane pane = page.scrolling();
    pane.setPreferredSize(new Dimension(Look.em(46), Look.em(16)));
    workbench.window("Tables of probabilities", pane, () -> {});
  }

  private void draw(Page page, Engine engine) {
    page.clear();
    page.note(
            "A table gives probabilities without changing the ontology: of axioms or triples, or as"
                + " SSSOM, HPOA or boomer's ptable. Protégé remembers the tables of each ontology,"
                + " and follows their files.")
        .apart()
        .after(Look.button("Attach…", () -> attach(page, engine)));

    for (String table : engine.tables()) {
      Runnable detach =
          () -> {
            List<String> others = new ArrayList<>(engine.tables());
            others.remove(table);
            engine.setTables(others);
            draw(page, engine);
          };
      page.line(Text.of(table, Look.INK)).apart().after(Look.link("Detach", detach));
    }
  }

  private void attach(Page page, Engine engine) {
    JFileChooser chooser = chooser("Attach a table of probabilities");
    if (chooser.showOpenDialog(page) == JFileChooser.APPROVE_OPTION) {
      Set<String> tables = new LinkedHashSet<>(engine.tables());
      tables.add(chooser.getSelectedFile().getAbsolutePath());
      engine.setTables(new ArrayList<>(tables));
      draw(page, engine);
    }
  }
}
