package io.chunk4j.spring;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {

    private static final String INTERNAL = "io.chunk4j.spring.internal.";
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("io.chunk4j");

    @Test
    void dependenciesPointOneWay() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("autoconfigure")
                .definedBy("io.chunk4j.spring.autoconfigure..")
                .layer("listener")
                .definedBy(INTERNAL + "listener..")
                .layer("observe")
                .definedBy(INTERNAL + "observe..")
                .layer("sqs")
                .definedBy(INTERNAL + "sqs..")
                .layer("jms")
                .definedBy(INTERNAL + "jms..")
                .layer("stores")
                .definedBy(INTERNAL + "store..")
                .whereLayer("autoconfigure")
                .mayNotBeAccessedByAnyLayer()
                .whereLayer("listener")
                .mayOnlyBeAccessedByLayers("autoconfigure")
                .whereLayer("observe")
                .mayOnlyBeAccessedByLayers("autoconfigure")
                .whereLayer("sqs")
                .mayOnlyBeAccessedByLayers("autoconfigure", "listener")
                .whereLayer("jms")
                .mayOnlyBeAccessedByLayers("autoconfigure", "listener")
                .whereLayer("stores")
                .mayOnlyBeAccessedByLayers("autoconfigure", "observe")
                .check(CLASSES);
    }

    @Test
    void theCoreKnowsNoFrameworkAndNoBroker() {
        noClasses()
                .that()
                .resideOutsideOfPackages("io.chunk4j.spring..", "io.chunk4j.sqs..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.chunk4j.spring..", "org.springframework..", "software.amazon..", "jakarta..")
                .check(CLASSES);
    }

    @Test
    void neitherTransportNeedsTheOthersLibraries() {
        noClasses()
                .that()
                .resideInAnyPackage(INTERNAL + "sqs..", "io.chunk4j.sqs..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("jakarta.jms..", "org.springframework.jms..", "io.awspring..")
                .check(CLASSES);
        noClasses()
                .that()
                .resideInAPackage(INTERNAL + "jms..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("software.amazon..", "com.amazon..", "io.awspring..", "org.apache.activemq..")
                .check(CLASSES);
    }
}
