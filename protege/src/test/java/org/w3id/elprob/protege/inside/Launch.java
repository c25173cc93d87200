package org.w3id.elprob.protege.inside;

/** Starts Protégé, with its search for updates off. */
public final class Launch {
  private Launch() {}

  public static void main(String[] arguments) throws Exception {
    java.util.prefs.Preferences.userRoot()
        .node(
            "PROTEGE_PREFERENCES/application_preferences/org.protege.editor.core.update.PluginManager")
        .putBoolean("CheckForUpdates", false);
    org.protege.osgi.framework.Launcher.main(arguments);
  }
}
