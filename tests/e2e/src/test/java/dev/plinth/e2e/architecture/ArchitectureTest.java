package dev.plinth.e2e.architecture;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.GeneralCodingRules.ACCESS_STANDARD_STREAMS;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.plinth.functions.api.Registry;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** The shape of the code. A new module is held to it without being named here: it may use core and nothing else. */
class ArchitectureTest {
    private static final JavaClasses PLINTH = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .withImportOption(location -> !location.contains("testkit"))
            .importPackages("dev.plinth");

    private static final Set<String> STORE_USERS = Set.of("schema", "query");

    @Test
    void aModuleUsesOnlyWhatLiesBeneathIt() {
        assertThat(PLINTH.stream().map(ArchitectureTest::module)).contains("core", "store", "gateway", "launcher");

        assertThat(PLINTH.stream().flatMap(type -> type.getDirectDependenciesFromSelf().stream()))
                .filteredOn(use -> use.getTargetClass().getPackageName().startsWith("dev.plinth."))
                .filteredOn(use -> !mayUse(module(use.getOriginClass()), module(use.getTargetClass())))
                .isEmpty();
    }

    @Test
    void packagesFormNoCycle() {
        slices().matching("dev.plinth.(**)").should().beFreeOfCycles().check(PLINTH);
    }

    @Test
    void onlyTheStoreKnowsWhichDatabaseItIs() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.plinth.store..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "dev.plinth.store.postgres..",
                        "dev.plinth.store.mysql..",
                        "dev.plinth.store.mongo..",
                        "dev.plinth.store.sql..",
                        "io.vertx.sqlclient..",
                        "io.vertx.pgclient..")
                .check(PLINTH);
    }

    @Test
    void servicesTalkOnlyThroughTypedContracts() {
        noClasses()
                .that()
                .resideOutsideOfPackages("dev.plinth.core.bus", "dev.plinth.launcher.cluster")
                // It hands the bus to extensions.
                .and()
                .areNotAssignableTo(Registry.class)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.vertx.core.eventbus..", "com.hazelcast..")
                .check(PLINTH);
    }

    @Test
    void locksAndSharedStateLiveInTheDatabaseAndNotInTheCluster() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .haveNameMatching("io.vertx.core.shareddata.(Lock|Counter|AsyncMap)")
                .check(PLINTH);
    }

    @Test
    void aClassIsNamedForItsOneJob() {
        noClasses()
                .should()
                .haveNameMatching(".*(Utils?|Helpers?|Manager|Impl)")
                .check(PLINTH);
    }

    @Test
    void servicesLogAndNeverPrint() {
        noClasses()
                .that()
                .resideOutsideOfPackages("dev.plinth.launcher..", "dev.plinth.cli..")
                .should(ACCESS_STANDARD_STREAMS)
                .check(PLINTH);
    }

    private static boolean mayUse(String user, String used) {
        return user.equals(used)
                || user.equals("launcher")
                || used.equals("core")
                || (used.equals("store") && STORE_USERS.contains(user));
    }

    private static String module(JavaClass type) {
        return type.getPackageName().split("\\.", -1)[2];
    }
}
