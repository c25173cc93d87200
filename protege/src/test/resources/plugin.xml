<?xml version="1.0" encoding="UTF-8"?>
<?eclipse version="3.0"?>
<plugin>
  <extension id="runner" point="org.protege.editor.core.application.EditorKitHook">
    <class value="org.w3id.elprob.protege.inside.Runner"/>
    <editorKitId value="OWLEditorKit"/>
  </extension>

  <extension id="reasoner" point="org.protege.editor.owl.inference_reasonerfactory">
    <name value="Structural reasoner"/>
    <class value="org.w3id.elprob.protege.inside.OtherReasoner"/>
  </extension>
</plugin>
