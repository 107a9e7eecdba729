package dev.plinth.e2e.harness;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.settings.Settings;
import dev.plinth.launcher.server.Server;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestMySql;
import dev.plinth.testkit.database.TestPostgres;
import dev.plinth.testkit.database.TestStore;
import java.net.URI;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A real server for a test. Most tests take the {@link #shared()} one and make tables under names of their own; one
 * that needs other settings, schema files or a restart starts its own:
 *
 * <pre>{@code
 * try (TestServer server = TestServer.create().withSchemaFile("snapshot.json", "...").start()) {
 *     server.admin().get("/api/collections/posts/records", "filter", "views > 3").expect(200);
 * }
 * }</pre>
 *
 * Settings and schema files may be changed between starts. Clients stay good across them.
 */
public final class TestServer implements AutoCloseable {
    public static final String ADMIN_EMAIL = "admin@example.com";
    public static final String PASSWORD = "plinth-test-password-1";

    private static TestServer shared;

    private final Path folder = Scratch.folder();
    private final Map<String, String> settings = new HashMap<>();
    private final TestStore store;
    private boolean ownProcess;
    private Path checkout;
    private boolean embeddedDatabase;
    private boolean split;
    private Companions companions;
    private Server server;
    private PlinthProcess process;
    private volatile URI url;
    private User admin;
    private StoredData stored;

    private TestServer(TestStore store) {
        this.store = store;
        with("SERVER_PORT", "0");
        with("DATA_DIR", folder.resolve("data").toString());
        with("SCHEMA_DIR", Scratch.folder().toString());
        with("ADMIN_EMAIL", ADMIN_EMAIL);
        with("ADMIN_PASSWORD", PASSWORD);
        // A shared server's clients sign in once, for the whole suite.
        with("ACCESS_TOKEN_TTL", "4h");
        with("PASSWORD_HASH_MEMORY", "64KB");
        with("PASSWORD_HASH_ITERATIONS", "1");
    }

    /** The one server of this test JVM, with short timers and no limit on logins to speak of. Never stop it. */
    public static synchronized TestServer shared() {
        if (shared == null) {
            shared = Scratch.closeAtExit(likeShared().start());
        }
        return shared;
    }

    /** Not yet started, with the settings and the topology of the {@link #shared()} one. */
    public static TestServer likeShared() {
        TestServer server = create();
        server.split = Companions.areWanted();
        return server.with("AUTH_RATE_LIMIT_PER_HOUR", "10000")
                .with("AUTH_RATE_LIMIT_PER_DAY", "10000")
                .with("AUTH_RATE_LIMIT_PER_ADDRESS", "10000")
                .with("ENCRYPTION_KEY", "a key for the shared test server only")
                .with("UPKEEP_INTERVAL", "200ms")
                .with("VIEW_TIMEOUT", "2s");
    }

    /** Not yet started. Unless told otherwise it runs in this JVM, on a new database of {@link TestStore#current()}. */
    public static TestServer create() {
        return on(TestStore.current());
    }

    /** As {@link #create()}, for a test that picks its store. */
    public static TestServer on(TestStore store) {
        return new TestServer(store);
    }

    /** An empty value removes the setting. */
    public TestServer with(String setting, String value) {
        settings.put(setting, value);
        return this;
    }

    public TestServer withoutAdmin() {
        return with("ADMIN_EMAIL", "").with("ADMIN_PASSWORD", "");
    }

    public TestServer withSchemaDirectory(Path directory) {
        return with("SCHEMA_DIR", directory.toString());
    }

    public TestServer withSchemaFile(String name, String content) {
        Scratch.write(schemaDirectory().resolve(name), content);
        return this;
    }

    /** In a child JVM, which can be killed and whose output can be read. It starts some seconds slower. */
    public TestServer inOwnProcess() {
        ownProcess = true;
        return this;
    }

    /** In its own process, as the {@code plinth} script of a checkout builds and runs it, perhaps at another commit. */
    public TestServer builtIn(Path checkout) {
        this.checkout = checkout;
        return inOwnProcess();
    }

    /** With a PostgreSQL of its own under its data folder, as a user has it. */
    public TestServer withEmbeddedDatabase() {
        embeddedDatabase = true;
        return this;
    }

    /** In this JVM, a refusal to start is thrown as the {@code StartupException} that it is. */
    public TestServer start() {
        if (!embeddedDatabase) {
            settings.computeIfAbsent("DATABASE_URL", _ -> store.newDatabase());
        }
        if (split) {
            companions = new Companions(settings);
        }
        if (ownProcess) {
            process = checkout == null
                    ? PlinthProcess.start(folder, settings, "serve")
                    : new PlinthProcess(List.of(checkout.resolve("plinth").toString(), "serve"), folder, settings);
            url = process.awaitReady().orElse(null);
        } else {
            server = new Server(new Settings(settings));
            server.start();
            url = server.url().orElse(null);
        }
        if (split) {
            companions.awaitReady(anonymous());
            Eventually.passes(() ->
                    assertThat(admin().get("/api/admin/nodes").at("/items")).hasSize(8));
        }
        return this;
    }

    /** Stops cleanly, if it still runs, and starts again on the same data. */
    public TestServer restart() {
        close();
        return start();
    }

    /** Needs {@link #inOwnProcess()}. */
    public PlinthProcess process() {
        return requireNonNull(process, "The server was not started in its own process.");
    }

    public URI url() {
        return url;
    }

    public Path dataDirectory() {
        return Path.of(settings.get("DATA_DIR"));
    }

    public Path schemaDirectory() {
        return Path.of(settings.get("SCHEMA_DIR"));
    }

    public String databaseUrl() {
        return embeddedDatabase
                ? "postgres://plinth@/plinth?host="
                        + Client.encode(dataDirectory().resolve("postgres"))
                : settings.get("DATABASE_URL");
    }

    public Client anonymous() {
        return new Client(this::url, Map.of());
    }

    public Client admin() {
        return adminUser().client();
    }

    public synchronized User adminUser() {
        if (admin == null) {
            admin = login(settings.get("ADMIN_EMAIL"), settings.get("ADMIN_PASSWORD"));
        }
        return admin;
    }

    /** Registers an ordinary account under a new address. */
    public User newUser() {
        return signIn("/api/auth/register", Scratch.name("user") + "@example.com", PASSWORD);
    }

    public User login(String email, String password) {
        return signIn("/api/auth/login", email, password);
    }

    /** Creates a Plinth database under a new name, and gives the admin's client in it. */
    public Client adminInNewDatabase() {
        String name = Scratch.name("db");
        admin().post("/api/databases", Map.of("name", name)).ok();
        return admin().inDatabase(name);
    }

    /** Runs SQL on the server's database, behind its back. See {@link TestPostgres#query}; on another store the test is skipped. */
    public List<JsonNode> sql(String sql, Object... parameters) {
        return TestPostgres.query(databaseUrl(), sql, parameters);
    }

    /** As {@link #sql}, for SQL that PostgreSQL and MySQL both read. */
    public List<JsonNode> commonSql(String sql) {
        return store instanceof TestMySql ? TestMySql.query(databaseUrl(), sql) : sql(sql);
    }

    /** The server's data, behind its back, on any store. */
    public synchronized StoredData stored() {
        if (stored == null) {
            stored = new StoredData(databaseUrl());
        }
        return stored;
    }

    /** The command line, signed in as the admin. */
    public Cli cli() {
        return new Cli()
                .withVariable("PLINTH_URL", url.toString())
                .withVariable("PLINTH_TOKEN", adminUser().token());
    }

    /** Stops cleanly. The data stays until the test JVM ends. */
    @Override
    public void close() {
        if (stored != null) {
            stored.close();
            stored = null;
        }
        if (server != null) {
            server.close();
        }
        if (process != null) {
            process.close();
        }
        if (companions != null) {
            companions.close();
        }
    }

    private User signIn(String path, String email, String password) {
        JsonNode session = anonymous()
                .post(path, Map.of("email", email, "password", password))
                .ok();
        String token = session.path("accessToken").asText();
        return new User(
                session.at("/user/id").asText(),
                email,
                password,
                token,
                anonymous().withToken(token));
    }
}
