import java.io.File;
import java.util.TreeSet;
import org.semanticweb.elk.owlapi.ElkReasonerFactory;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.io.FileDocumentSource;
import org.semanticweb.owlapi.model.AxiomType;
import org.semanticweb.owlapi.model.IRI;
import org.semanticweb.owlapi.model.MissingImportHandlingStrategy;
import org.semanticweb.owlapi.model.OWLAxiom;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLOntologyCreationException;
import org.semanticweb.owlapi.model.OWLOntologyLoaderConfiguration;
import org.semanticweb.owlapi.model.OWLOntologyManager;
import org.semanticweb.owlapi.reasoner.InferenceType;
import org.semanticweb.owlapi.reasoner.OWLReasoner;

/** {@code classify FILE} loads and classifies an ontology; {@code axioms FILE} lists its class axioms. */
public final class Baseline {
  private Baseline() {}

  public static void main(String[] arguments) throws OWLOntologyCreationException {
    OWLOntology ontology = load(new File(arguments[1]));
    if (arguments[0].equals("axioms")) {
      printClassAxioms(ontology);
      return;
    }
    OWLReasoner reasoner = new ElkReasonerFactory().createReasoner(ontology);
    reasoner.precomputeInferences(InferenceType.CLASS_HIERARCHY);
    reasoner.dispose();
  }

  /** Without its imports, which must not be fetched. */
  private static OWLOntology load(File file) throws OWLOntologyCreationException {
    OWLOntologyManager manager = OWLManager.createOWLOntologyManager();
    IRI missing = IRI.create(new File(file.getPath() + ".missing"));
    manager.getIRIMappers().add(iri -> missing);
    OWLOntologyLoaderConfiguration configuration =
        new OWLOntologyLoaderConfiguration()
            .setMissingImportHandlingStrategy(MissingImportHandlingStrategy.SILENT);
    return manager.loadOntologyFromOntologyDocument(new FileDocumentSource(file), configuration);
  }

  private static void printClassAxioms(OWLOntology ontology) {
    TreeSet<String> lines = new TreeSet<>();
    for (OWLAxiom axiom : ontology.getLogicalAxioms()) {
      if (axiom.isOfType(AxiomType.SUBCLASS_OF, AxiomType.EQUIVALENT_CLASSES)) {
        lines.add(axiom.getAxiomWithoutAnnotations().toString());
      }
    }
    System.out.println(String.join("\n", lines));
  }
}
