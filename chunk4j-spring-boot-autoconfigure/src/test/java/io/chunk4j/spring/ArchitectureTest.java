package io.chunk4j.spring;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import io.chunk4j.wire.EnvelopeStitcher;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {

    private static final String SQS = "io.chunk4j.sqs..";
    private static final String[] AWS = {SQS, "io.chunk4j.aws..", "io.chunk4j.s3..", "io.chunk4j.sns.."};
    private static final String JMS = "io.chunk4j.jms..";
    private static final String SPRING = "io.chunk4j.spring..";

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(location -> !location.contains("/test-classes/"))
            .withImportOption(location -> !location.contains("/io/chunk4j/test/"))
            .importPackages("io.chunk4j");

    @Test
    void noPackagesFormACycle() {
        slices().matching("io.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void noClassesOfTheJmsTransportFormACycle() {
        SliceAssignment byTopLevelClass = new SliceAssignment() {
            @Override
            public SliceIdentifier getIdentifierOf(JavaClass type) {
                return type.getName().startsWith("io.chunk4j.jms.")
                        ? SliceIdentifier.of(type.getName().replaceFirst("\\$.*", ""))
                        : SliceIdentifier.ignore();
            }

            @Override
            public String getDescription() {
                return "the JMS classes";
            }
        };
        slices().assignedFrom(byTopLevelClass).should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void theCoreKnowsNoFrameworkAndNoBroker() {
        noClasses()
                .that()
                .resideOutsideOfPackages(JMS, SPRING)
                .and()
                .resideOutsideOfPackages(AWS)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(SQS, JMS, SPRING, "org.springframework..", "software.amazon..", "jakarta..")
                .check(CLASSES);
    }

    @Test
    void eachTransportNeedsOnlyItsOwnLibraries() {
        noClasses()
                .that()
                .resideInAnyPackage(AWS)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(JMS, SPRING, "jakarta..", "org.springframework..", "io.awspring..")
                .check(CLASSES);
        noClasses()
                .that()
                .resideInAPackage(JMS)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        SQS, SPRING, "org.springframework.boot..", "software.amazon..", "com.amazon..", "org.apache..")
                .check(CLASSES);
    }

    @Test
    void theSqsTransportPacksAndUnpacksOnlyThroughThePipeline() {
        noClasses()
                .that()
                .resideInAPackage(SQS)
                .should()
                .dependOnClassesThat()
                .areAssignableTo(EnvelopeStitcher.class)
                .orShould()
                .dependOnClassesThat()
                .haveSimpleNameStartingWith("Zstd")
                .check(CLASSES);
    }

    @ParameterizedTest
    @CsvSource({
        "software.amazon.awssdk.services.sns.., .*(Sns|\\.sns\\.).*",
        "software.amazon.awssdk.services.s3.., .*(\\.s3\\.|SqsOffload|BucketClient.WithSdk).*",
        "com.google.crypto.., .*(TinkKeyring|Keys.WithTink).*"
    })
    void anOptionalLibraryIsUsedOnlyByItsFeature(String library, String users) {
        noClasses()
                .that()
                .haveNameNotMatching(users)
                .should()
                .dependOnClassesThat()
                .resideInAPackage(library)
                .check(CLASSES);
    }

    @Test
    void nothingUsesTheAutoConfigurations() {
        noClasses()
                .that()
                .resideOutsideOfPackage("io.chunk4j.spring.autoconfigure")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.chunk4j.spring.autoconfigure")
                .check(CLASSES);
    }
}
