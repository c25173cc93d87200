package org.w3id.elprob.robot;

import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.semanticweb.owlapi.formats.FunctionalSyntaxDocumentFormat;
import org.semanticweb.owlapi.model.OWLDocumentFormat;
import org.semanticweb.owlapi.model.OWLImportsDeclaration;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLOntologyStorageException;

/** A temporary directory that holds an imports closure as ROBOT has it in memory. */
final class Workspace implements AutoCloseable {
  private static final String OBO = "http://purl.obolibrary.org/obo/";

  private final Path directory = Files.createTempDirectory("elprob");

  Workspace() throws IOException {}

  File file(String name) {
    return directory.resolve(name).toFile();
  }

  /** Saves the ontology, its imports and a catalog of them. Returns the arguments by which elprob reads them. */
  List<String> export(OWLOntology root, Map<String, String> robotPrefixes)
      throws IOException, OWLOntologyStorageException, XMLStreamException {
    List<OWLOntology> closure = new ArrayList<>(List.of(root));
    root.getImportsClosure().stream().filter(ontology -> ontology != root).sorted().forEach(closure::add);
    Map<String, String> locations = new TreeMap<>();
    for (OWLOntology ontology : closure) {
      try (OutputStream out = open(nameOf(closure.indexOf(ontology)))) {
        ontology.getOWLOntologyManager().saveOntology(ontology, functionalSyntax(ontology), out);
      }
      for (OWLImportsDeclaration declaration : ontology.getImportsDeclarations()) {
        int imported = closure.indexOf(ontology.getOWLOntologyManager().getImportedOntology(declaration));
        if (imported >= 0) {
          locations.put(declaration.getIRI().toString(), nameOf(imported));
        }
      }
    }
    saveCatalog(locations);
    List<String> arguments = new ArrayList<>(List.of("--input=" + file(nameOf(0))));
    Map<String, String> own = functionalSyntax(root).getPrefixName2PrefixMap();
    robotPrefixes.forEach(
        (prefix, namespace) -> {
          // elprob knows OBO's convention, and the ontology's own prefixes come first.
          if (!namespace.equals(OBO + prefix + "_") && !own.containsKey(prefix + ":")) {
            arguments.add("--prefix=" + prefix + ": " + namespace);
          }
        });
    return arguments;
  }

  private static String nameOf(int position) {
    return position == 0 ? "ontology.ofn" : "import-" + position + ".ofn";
  }

  private static FunctionalSyntaxDocumentFormat functionalSyntax(OWLOntology ontology) {
    FunctionalSyntaxDocumentFormat format = new FunctionalSyntaxDocumentFormat();
    OWLDocumentFormat source = ontology.getOWLOntologyManager().getOntologyFormat(ontology);
    if (source != null && source.isPrefixOWLOntologyFormat()) {
      format.copyPrefixesFrom(source.asPrefixOWLOntologyFormat());
    }
    return format;
  }

  private OutputStream open(String name) throws IOException {
    return new BufferedOutputStream(Files.newOutputStream(directory.resolve(name)));
  }

  private void saveCatalog(Map<String, String> locations) throws IOException, XMLStreamException {
    try (OutputStream out = open("catalog-v001.xml")) {
      XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(out, "UTF-8");
      xml.writeStartElement("catalog");
      for (Map.Entry<String, String> location : locations.entrySet()) {
        xml.writeEmptyElement("uri");
        xml.writeAttribute("name", location.getKey());
        xml.writeAttribute("uri", location.getValue());
      }
      xml.writeEndDocument();
      xml.close();
    }
  }

  @Override
  public void close() throws IOException {
    for (File file : directory.toFile().listFiles()) {
      Files.delete(file.toPath());
    }
    Files.delete(directory);
  }
}
