package org.w3id.elprob.protege.engine;

import java.io.File;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.protege.editor.core.prefs.Preferences;
import org.protege.editor.core.prefs.PreferencesManager;

/** What is kept among Protégé's preferences: where elprob is, and each ontology's tables. */
public final class Settings {
  private static final String PROGRAM = "program";

  private Settings() {}

  private static Preferences preferences() {
    return PreferencesManager.getInstance().getApplicationPreferences("org.w3id.elprob");
  }

  /** Empty if the curator has named none. */
  public static String program() {
    return preferences().getString(PROGRAM, "");
  }

  public static void setProgram(String path) {
    preferences().putString(PROGRAM, path.strip());
  }

  public static List<String> tables(URI ontology) {
    return preferences().getStringList(keyOf(ontology), List.of());
  }

  public static void setTables(URI ontology, List<String> paths) {
    preferences().putStringList(keyOf(ontology), paths);
  }

  /** A key may have only 80 characters. */
  private static String keyOf(URI ontology) {
    return "tables-"
        + UUID.nameUUIDFromBytes(String.valueOf(ontology).getBytes(StandardCharsets.UTF_8));
  }

  /** A program that the curator named is never passed over for another. */
  static File findProgram() throws Failure {
    String named = program().isEmpty() ? System.getenv().getOrDefault("ELPROB", "") : program();
    if (!named.isEmpty()) {
      if (!new File(named).isFile()) {
        throw new Failure(Failure.Kind.NO_PROGRAM, "There is no program at " + named + ".");
      }
      return new File(named).getAbsoluteFile();
    }

    String path = System.getenv().getOrDefault("PATH", "");
    List<String> folders = new ArrayList<>(List.of(path.split(File.pathSeparator)));
    String cargo = new File(System.getProperty("user.home"), ".cargo").getPath();
    folders.add(new File(System.getenv().getOrDefault("CARGO_HOME", cargo), "bin").getPath());

    for (String folder : folders) {
      for (String name : List.of("elprob", "elprob.exe")) {
        File file = new File(folder, name);
        if (file.isAbsolute() && file.isFile() && file.canExecute()) {
          return file;
        }
      }
    }
    throw new Failure(
        Failure.Kind.NO_PROGRAM, "elprob is neither on the PATH nor in Cargo's folder.");
  }
}
