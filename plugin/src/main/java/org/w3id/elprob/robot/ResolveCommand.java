package org.w3id.elprob.robot;

import java.io.File;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import org.apache.commons.cli.CommandLine;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.formats.FunctionalSyntaxDocumentFormat;
import org.semanticweb.owlapi.io.FileDocumentSource;
import org.semanticweb.owlapi.model.AddOntologyAnnotation;
import org.semanticweb.owlapi.model.OWLAnnotation;
import org.semanticweb.owlapi.model.OWLImportsDeclaration;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLOntologyCreationException;
import org.semanticweb.owlapi.model.OWLOntologyLoaderConfiguration;
import org.semanticweb.owlapi.model.OWLOntologyManager;
import org.semanticweb.owlapi.model.RemoveOntologyAnnotation;

/** {@code elprob:resolve}: goes on with the likeliest axioms that can hold together. */
public final class ResolveCommand extends ElprobCommand {
  public ResolveCommand() {
    passOn("on-conflict", true, "fail or relax");
    passOn("rejected", true, "write the rejected mappings to a .sssom.tsv file, or a .rdf alignment");
    passOn("scores", false, "the confidences of mappings only rank them, as a matcher's do");
    passOn("json", false, "answer in JSON");
    getOptions().addOption(null, "kept", true, "write the kept mappings to a .sssom.tsv file, or a .rdf alignment");
  }

  @Override
  public String getName() {
    return "resolve";
  }

  @Override
  public String getDescription() {
    return "keep the likeliest axioms that can hold together, assuming independence";
  }

  @Override
  OWLOntology apply(OWLOntology ontology, Workspace workspace, CommandLine line, List<String> arguments)
      throws Exception {
    File output = workspace.file("resolved.ofn");
    arguments.add("--output=" + output);
    if (line.hasOption("kept")) {
      String kept = line.getOptionValue("kept");
      if (!kept.toLowerCase(Locale.ROOT).matches(".*\\.(sssom\\.tsv|rdf)(\\.gz)?")) {
        throw new IllegalArgumentException("the name after --kept must end in .sssom.tsv or .rdf");
      }
      arguments.add("--output=" + kept);
    }
    runElprob(arguments);
    replaceContent(ontology, loadWithoutImports(output, ontology));
    return ontology;
  }

  /** ROBOT has the imports already, and loading them again might go to the network. */
  private static OWLOntology loadWithoutImports(File file, OWLOntology original) throws OWLOntologyCreationException {
    OWLOntologyLoaderConfiguration configuration = new OWLOntologyLoaderConfiguration();
    for (OWLImportsDeclaration declaration : original.getImportsDeclarations()) {
      configuration = configuration.addIgnoredImport(declaration.getIRI());
    }
    FileDocumentSource source = new FileDocumentSource(file, new FunctionalSyntaxDocumentFormat());
    return OWLManager.createOWLOntologyManager().loadOntologyFromOntologyDocument(source, configuration);
  }

  /** The ontology keeps its name, its format and its imports. */
  private static void replaceContent(OWLOntology ontology, OWLOntology resolved) {
    OWLOntologyManager manager = ontology.getOWLOntologyManager();
    manager.removeAxioms(ontology, new HashSet<>(ontology.getAxioms()));
    manager.addAxioms(ontology, resolved.getAxioms());
    for (OWLAnnotation annotation : new HashSet<>(ontology.getAnnotations())) {
      manager.applyChange(new RemoveOntologyAnnotation(ontology, annotation));
    }
    for (OWLAnnotation annotation : resolved.getAnnotations()) {
      manager.applyChange(new AddOntologyAnnotation(ontology, annotation));
    }
  }
}
