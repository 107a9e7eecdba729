package dev.plinth.e2e.architecture;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.GeneralCodingRules.ACCESS_STANDARD_STREAMS;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.Map.entry;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.plinth.functions.api.Registry;
import dev.plinth.testkit.DataSets;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The layout of {@code docs/architecture.md}. */
class ArchitectureTest {
    private static final JavaClasses PLINTH = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .withImportOption(location -> !location.contains("testkit"))
            // The launcher's jar puts copies of the other modules on the class path.
            .withImportOption(location -> !location.contains("/target/lib/"))
            .importPackages("dev.plinth");

    /** The folder of the module that a class was built in. */
    private static final Pattern MODULE =
            Pattern.compile(Pattern.quote(DataSets.checkout().toUri().getRawPath()) + "(.+?)/target/");

    private static final List<String> PURE =
            List.of("core/model", "core/contracts", "query-engine/formats", "vector-service/ranking");

    /** What each module may use, and so whatever those may. The launcher may use all; any other, {@code core/runtime}. */
    private static final Map<String, List<String>> BENEATH = Map.ofEntries(
            entry("core/model", List.of()),
            entry("core/contracts", List.of("core/model")),
            entry("core/runtime", List.of("core/contracts")),
            entry("store/embedded", List.of("store/api")),
            entry("store/sql", List.of("store/api")),
            entry("store/postgres", List.of("store/sql")),
            entry("store/mysql", List.of("store/sql")),
            entry("store/mongo", List.of("store/api")),
            entry("store/all", List.of("store/postgres", "store/mysql", "store/mongo")),
            entry("schema-service", List.of("store/api")),
            entry("query-engine/formats", List.of("core/contracts")),
            entry("query-engine/records", List.of("store/api")),
            entry("query-engine/transfer", List.of("query-engine/records", "query-engine/formats")),
            entry("query-engine/service", List.of("query-engine/transfer", "vector-service/ranking")),
            entry("vector-service/ranking", List.of("core/contracts")),
            entry("cli", List.of("core/contracts")),
            entry("sdk/java", List.of()));

    @Test
    void aModuleUsesOnlyWhatLiesBeneathIt() {
        assertThat(PLINTH.stream().map(ArchitectureTest::module).distinct())
                .containsAll(BENEATH.keySet())
                .contains("gateway", "launcher");
        assertThat(PLINTH.stream().flatMap(type -> type.getDirectDependenciesFromSelf().stream()))
                .filteredOn(use -> use.getTargetClass().getPackageName().startsWith("dev.plinth."))
                .filteredOn(use -> !mayUse(
                        module(use.getOriginClass()),
                        module(use.getTargetClass().getBaseComponentType())))
                .isEmpty();
    }

    @Test
    void thePureModulesUseNeitherVertxNorTheNetwork() {
        noClasses()
                .that(areIn(PURE))
                .should()
                .dependOnClassesThat()
                .haveNameMatching(
                        "io\\.(vertx|netty)\\..*|java\\.net\\.(http\\..*|.*Socket|.*URLConnection)|java\\.nio\\.channels\\..*Socket.*")
                .check(PLINTH);
    }

    @Test
    void nothingInTheModelOrTheContractsRunsOrTouchesAFile() {
        noClasses()
                .that(areIn(List.of("core/model", "core/contracts")))
                .should()
                .dependOnClassesThat()
                .haveNameMatching(
                        "java\\.lang\\.(Thread|Process.*)|java\\.util\\.concurrent\\.(.*Future|Executors|.*ExecutorService)|java\\.nio\\.file\\.Files|java\\.io\\.File(InputStream|OutputStream|Reader|Writer)?")
                .check(PLINTH);
    }

    /** The launcher and the commands make the clock, and everything else is given it. */
    @Test
    void theTimeOfDayComesFromAnInjectedClock() {
        noClasses()
                .should()
                .accessTargetWhere(
                        describe(
                                "reads the system's clock",
                                access -> access.getTarget()
                                        .getFullName()
                                        .matches(
                                                "java\\.time\\.\\w+\\.now\\((java\\.time\\.ZoneId)?\\)|java\\.lang\\.System\\.currentTimeMillis\\(\\)")))
                .check(PLINTH);
        noClasses()
                .that(not(areIn(List.of("launcher", "cli"))))
                .should()
                .accessTargetWhere(describe(
                        "makes a system clock",
                        access -> access.getTarget().getFullName().startsWith("java.time.Clock.system")))
                .check(PLINTH);
    }

    /** So that a search for a name finds one thing. */
    @Test
    void noTwoFilesHaveTheSameName() {
        assertThat(PLINTH.stream()
                        .filter(JavaClass::isTopLevelClass)
                        .collect(groupingBy(JavaClass::getSimpleName, mapping(JavaClass::getName, toList())))
                        .values())
                .filteredOn(namesakes -> namesakes.size() > 1)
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
                || BENEATH.getOrDefault(user, List.of("core/runtime")).stream().anyMatch(lower -> mayUse(lower, used));
    }

    private static DescribedPredicate<JavaClass> areIn(List<String> modules) {
        return describe("are in " + modules, type -> modules.contains(module(type)));
    }

    private static String module(JavaClass type) {
        Matcher folder = MODULE.matcher(type.getSource().orElseThrow().getUri().toString());
        assertThat(folder.find())
                .as("%s was built in this checkout", type.getName())
                .isTrue();
        return folder.group(1);
    }
}
