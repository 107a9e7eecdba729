package dev.plinth.core.settings;

import static dev.plinth.core.memory.HeapSize.shareOfHeap;
import static dev.plinth.core.settings.SettingType.EXACT_TEXT;
import static dev.plinth.core.settings.SettingType.FLAG;
import static dev.plinth.core.settings.SettingType.LIST;
import static dev.plinth.core.settings.SettingType.PATH;
import static dev.plinth.core.settings.SettingType.SIZE;
import static dev.plinth.core.settings.SettingType.TEXT;
import static dev.plinth.core.settings.SettingType.TIME;
import static dev.plinth.core.settings.SettingType.WEB_URL;
import static dev.plinth.core.settings.SettingType.choice;
import static dev.plinth.core.settings.SettingType.integer;
import static dev.plinth.core.settings.SettingType.sizeCappedAt;

import com.sun.management.OperatingSystemMXBean;
import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Every setting, declared once with its name, type, bounds, default and meaning. {@code plinth serve --help}, {@code
 * docs/settings.md} and the warning about misspelt names all come from here.
 *
 * <p>To add one, declare it in its group, and read it with {@link Settings#get}. {@code SettingsManualTest} then says
 * how to rewrite the manual's page.
 */
public final class SettingRegistry {
    /** The longest that a token or an audit entry may last. It keeps every expiry among the dates that a database holds. */
    public static final Duration LONGEST_LIFETIME = Duration.ofDays(3_650);

    private static final long KB = 1L << 10;
    private static final long MB = 1L << 20;
    private static final long GB = 1L << 30;
    private static final SettingType<Integer> PORT = integer(1, 65_535);
    private static final SettingType<Integer> PORT_OR_ANY = integer(0, 65_535);
    private static final SettingType<Duration> LIFETIME = timeUpTo(LONGEST_LIFETIME, LONGEST_LIFETIME.toDays() + "d");
    private static final List<SettingGroup> GROUPS = new ArrayList<>();

    private static final SettingGroup SERVER = group("Server", "See [running](running.md).");
    public static final Setting<String> SERVER_HOST =
            SERVER.fixed("SERVER_HOST", EXACT_TEXT, "127.0.0.1", "The address at which HTTP is served");
    public static final Setting<Integer> SERVER_PORT = SERVER.fixed(
            "SERVER_PORT", PORT_OR_ANY, "1105", "The port at which HTTP is served. Port 0 takes any free one");
    public static final Setting<Optional<String>> PUBLIC_URL = SERVER.optional(
            "PUBLIC_URL",
            TEXT,
            "none",
            "The address at which clients reach this server. It is put before signed URLs and those of tus, which"
                    + " are otherwise paths. Links in mail lead there, never to a request's `Host`: with `SMTP_HOST` it is"
                    + " required, unless the server is bound to loopback, where it is `http://localhost:<SERVER_PORT>`. The"
                    + " master lists a replica's, for clients to choose from");
    public static final Setting<Path> DATA_DIR =
            SERVER.fixed("DATA_DIR", PATH, "./data", "The [data folder](running.md#the-data-folder)");
    public static final Setting<Path> SCHEMA_DIR = SERVER.computed(
            "SCHEMA_DIR",
            PATH,
            "the data folder",
            Settings::dataDirectory,
            "Where `snapshot.json` and the other schema files are");
    public static final Setting<Optional<Path>> CACHE_DIR =
            SERVER.optional("CACHE_DIR", PATH, "`~/.cache/plinth`", "Where PostgreSQL's programs are unpacked, once");
    // The other half of the cores is for the database, which most often shares the machine.
    public static final Setting<Integer> EVENT_LOOPS = SERVER.computed(
            "EVENT_LOOPS",
            integer(1, 1_024),
            "half the cores",
            _ -> Math.max(1, cores() / 2),
            "Threads that serve requests. Raise it when the database is on another machine");
    public static final Setting<String> MANAGEMENT_HOST =
            SERVER.fixed("MANAGEMENT_HOST", TEXT, "127.0.0.1", "The address of `MANAGEMENT_PORT`");
    public static final Setting<Optional<Integer>> MANAGEMENT_PORT = SERVER.optional(
            "MANAGEMENT_PORT",
            PORT,
            "none",
            "A private port with both [probes](running.md#probes), also in a process with no gateway. It asks for"
                    + " no token, and answers from the start of the process to its end");
    public static final Setting<Duration> SHUTDOWN_DELAY = SERVER.computed(
            "SHUTDOWN_DELAY",
            TIME,
            "none",
            _ -> Duration.ZERO,
            "How long to go on serving after SIGTERM, with `/ready` failing");

    private static final SettingGroup DATABASE = group("Database", "See [databases](databases.md).");
    public static final Setting<Optional<String>> DATABASE_URL = DATABASE.optional(
            "DATABASE_URL",
            TEXT,
            "embedded",
            "The database's address. It is `postgres://user:password@host:5432/database?sslmode=verify-full`, or"
                    + " that of [another database](databases.md)");
    public static final Setting<Integer> DATABASE_POOL_SIZE = DATABASE.computed(
            "DATABASE_POOL_SIZE",
            integer(1, 1_000),
            "`16`, or `7` behind [PgBouncer](databases.md#pgbouncer)",
            _ -> 16,
            "Connections for transactions and ordinary reads. While all are busy, up to 9 more are opened as a"
                    + " [reserve](scaling.md#sharing-the-database)");
    public static final Setting<Duration> DATABASE_POOL_WAIT = DATABASE.fixed(
            "DATABASE_POOL_WAIT",
            TIME,
            "10s",
            "The longest that a request waits for a connection before a 503. Once reads of a table have queued"
                    + " for a tenth of this time, a client that has its share of that queue gets the 503 at once for a"
                    + " further list, aggregate or search");
    public static final Setting<Duration> STATEMENT_TIMEOUT =
            DATABASE.fixed("STATEMENT_TIMEOUT", TIME, "30s", "The longest that one statement may run");
    public static final Setting<Duration> VIEW_TIMEOUT =
            DATABASE.fixed("VIEW_TIMEOUT", TIME, "10s", "The longest that a SQL view may run");
    public static final Setting<Duration> DATABASE_HEARTBEAT_TIMEOUT = DATABASE.fixed(
            "DATABASE_HEARTBEAT_TIMEOUT",
            TIME,
            "5s",
            "How long the database may be [silent](databases.md#when-the-database-fails) before its connections"
                    + " are closed");
    public static final Setting<Duration> DATABASE_CONNECTION_LIFETIME = DATABASE.fixed(
            "DATABASE_CONNECTION_LIFETIME",
            TIME,
            "30m",
            "The age at which a connection is replaced, once its work is done");
    public static final Setting<Long> DATABASE_MEMORY = DATABASE.computed(
            "DATABASE_MEMORY",
            SIZE.where(bytes -> bytes >= 16 * MB, "16MB or more"),
            "an eighth of memory, from 32MB to 512MB",
            _ -> Math.clamp(machineMemory() / 8, 32 * MB, 512 * MB),
            "The embedded PostgreSQL's shared buffers");
    public static final Setting<Duration> UPKEEP_INTERVAL =
            DATABASE.fixed("UPKEEP_INTERVAL", TIME, "5s", "How often rows past their `ttl` are deleted");

    private static final SettingGroup SECRETS = group("Secrets", "See [secrets and their rotation](secrets.md).");
    public static final Setting<Optional<String>> JWT_SECRET = SECRETS.optional(
            "JWT_SECRET",
            EXACT_TEXT,
            "made once, in `jwt-secret` in the data folder (mode 0600)",
            "Signs tokens (HS256). A cluster and a replica must set it, to 32 bytes or more");
    public static final Setting<Optional<String>> JWT_SECRET_PREVIOUS =
            SECRETS.optional("JWT_SECRET_PREVIOUS", EXACT_TEXT, "none", "The old `JWT_SECRET`, during a rotation");
    public static final Setting<Optional<String>> ENCRYPTION_KEY = SECRETS.optional(
            "ENCRYPTION_KEY",
            EXACT_TEXT,
            "none",
            "The key of columns with `isEncrypted`, of 32 characters or more. The start is refused under the"
                    + " wrong one");
    public static final Setting<Optional<String>> ENCRYPTION_KEY_PREVIOUS = SECRETS.optional(
            "ENCRYPTION_KEY_PREVIOUS", EXACT_TEXT, "none", "The old `ENCRYPTION_KEY`, during a rotation");
    public static final Setting<Boolean> ENCRYPTION_KEY_LOST = SECRETS.fixed(
            "ENCRYPTION_KEY_LOST", FLAG, "false", "Allows a start although the key of stored values is lost for good");

    private static final SettingGroup LIMITS =
            group("Limits", "A request that passes a limit is refused with a message that names the setting.");
    public static final Setting<Long> MAX_BODY_SIZE = LIMITS.fixed(
            "MAX_BODY_SIZE",
            sizeCappedAt("1GB"),
            "16MB",
            "The largest JSON body, and the largest row of an import. A body may be refused sooner: at 4 bytes"
                    + " for each of its own and 64 for each value, it must fit in two fifths of the heap. See also [slow"
                    + " clients](protection.md#slow-clients)");
    public static final Setting<Integer> MAX_JSON_DEPTH =
            LIMITS.fixed("MAX_JSON_DEPTH", integer(8, 500), "64", "The nesting of a JSON body");
    public static final Setting<Integer> MAX_FILTER_TERMS =
            LIMITS.fixed("MAX_FILTER_TERMS", integer(1, 10_000), "500", "The comparisons in a filter");
    public static final Setting<Integer> MAX_FILTER_DEPTH =
            LIMITS.fixed("MAX_FILTER_DEPTH", integer(1, 200), "32", "The nesting of a filter");
    public static final Setting<Integer> MAX_IN_VALUES =
            LIMITS.fixed("MAX_IN_VALUES", integer(1, 1_000_000), "10000", "The values in one `IN`");
    public static final Setting<Integer> MAX_RELATION_DEPTH =
            LIMITS.fixed("MAX_RELATION_DEPTH", integer(1, 32), "7", "The relations in one path");
    public static final Setting<Integer> MAX_PER_PAGE =
            LIMITS.fixed("MAX_PER_PAGE", integer(1, 1_000_000), "10000", "The records in a page");
    public static final Setting<Integer> MAX_RESPONSE_ROWS = LIMITS.fixed(
            "MAX_RESPONSE_ROWS", integer(1, 100_000_000), "200000", "The records in an answer, related ones included");
    // The cap is there because an answer is one array of bytes.
    public static final Setting<Long> MAX_RESPONSE_SIZE = LIMITS.computed(
            "MAX_RESPONSE_SIZE",
            sizeCappedAt("2000MB"),
            "a sixth of the heap",
            _ -> Math.min(shareOfHeap(1.0 / 6), 2_000 * MB),
            "The bytes in an answer, in every API. Exports, backups and files are streamed, and have no such"
                    + " limit. See [memory](protection.md#memory)");
    public static final Setting<Integer> MAX_BATCH_OPERATIONS =
            LIMITS.fixed("MAX_BATCH_OPERATIONS", integer(1, 1_000_000), "10000", "The operations in a batch");
    public static final Setting<Integer> MAX_ROWS_PER_WRITE = LIMITS.fixed(
            "MAX_ROWS_PER_WRITE",
            integer(1, 100_000_000),
            "200000",
            "The rows that one write changes, cascades included");
    public static final Setting<Long> MAX_RECORD_SIZE = LIMITS.computed(
            "MAX_RECORD_SIZE",
            sizeCappedAt("500MB"),
            "a fifteenth of the heap",
            _ -> Math.min(shareOfHeap(1.0 / 15), 500 * MB),
            "[One record as it is stored](records.md#large-records)");
    public static final Setting<Long> MAX_WRITE_MEMORY = LIMITS.computed(
            "MAX_WRITE_MEMORY",
            SIZE,
            "a third of the heap",
            _ -> shareOfHeap(1.0 / 3),
            "The records that one write needs in memory at the same time");
    public static final Setting<Integer> MAX_VECTOR_DIMENSIONS =
            LIMITS.fixed("MAX_VECTOR_DIMENSIONS", integer(1, 1_000_000), "16000", "The length of a vector");
    public static final Setting<Long> MAX_FILE_SIZE = LIMITS.fixed(
            "MAX_FILE_SIZE",
            SIZE,
            "5GB",
            "An uploaded or imported file, and a workbook once unpacked. On S3 at most 156 GB, sent in parts of"
                    + " 16 MB that wait in the data folder");
    public static final Setting<Integer> MAX_TRANSFERS = LIMITS.fixed(
            "MAX_TRANSFERS",
            integer(1, 256),
            "4",
            "[Imports](import-export.md) at once on a node, and likewise exports. One more gets a 503, unless it"
                    + " fits in the [reserve](protection.md#fair-shares) for other clients");
    public static final Setting<Integer> MAX_GRAPHQL_DEPTH = LIMITS.fixed(
            "MAX_GRAPHQL_DEPTH",
            integer(3, 64),
            "10",
            "Levels of fields in [GraphQL](graphql.md), introspection aside. `MAX_RELATION_DEPTH` applies too");
    public static final Setting<Integer> MAX_GRAPHQL_COST = LIMITS.fixed(
            "MAX_GRAPHQL_COST",
            integer(2_000, Integer.MAX_VALUE),
            "1000000",
            "The cost of a GraphQL request. It is 1,000 for each root field, and 1 for each field of each record"
                    + " expected. A list is expected to reach its `limit`; without one, a relation counts as 10 records and"
                    + " a root list as `MAX_PER_PAGE`");
    public static final Setting<Long> MAX_GRAPHQL_RESPONSE_SIZE = LIMITS.fixed(
            "MAX_GRAPHQL_RESPONSE_SIZE",
            sizeCappedAt("1GB"),
            "32MB",
            "The size of a GraphQL response. The field that passes it, or"
                    + " [`MAX_RESPONSE_SIZE`](protection.md#memory), is null, with an error; if it was a mutation, its write"
                    + " has been made");

    private static final SettingGroup PROTECTION = group("Protection", "See [protection](protection.md).");
    public static final Setting<List<String>> ALLOWED_ORIGINS =
            PROTECTION.fixed("ALLOWED_ORIGINS", LIST, "*", "The origins from which browsers may call the server");
    public static final Setting<List<String>> TRUSTED_PROXIES = PROTECTION.fixed(
            "TRUSTED_PROXIES",
            LIST,
            "",
            "The addresses or ranges of the [proxies](protection.md#proxies) in front of the server");
    public static final Setting<Integer> AUTH_RATE_LIMIT_PER_HOUR = PROTECTION.fixed(
            "AUTH_RATE_LIMIT_PER_HOUR", integer(1, 1_000_000_000), "5", "Wrong passwords for one email in an hour");
    public static final Setting<Integer> AUTH_RATE_LIMIT_PER_DAY = PROTECTION.fixed(
            "AUTH_RATE_LIMIT_PER_DAY", integer(1, 1_000_000_000), "24", "Wrong passwords for one email in a day");
    public static final Setting<Integer> AUTH_RATE_LIMIT_PER_ADDRESS = PROTECTION.fixed(
            "AUTH_RATE_LIMIT_PER_ADDRESS",
            integer(1, 1_000_000_000),
            "100",
            "Wrong passwords from one address in an hour, for any emails. An IPv6 /64 is one address");
    public static final Setting<Integer> RATE_LIMIT_PER_USER = PROTECTION.fixed(
            "RATE_LIMIT_PER_USER",
            integer(0, Integer.MAX_VALUE),
            "0",
            "Requests a minute from one account; 0 is no limit");
    public static final Setting<Integer> RATE_LIMIT_PER_ADDRESS = PROTECTION.fixed(
            "RATE_LIMIT_PER_ADDRESS",
            integer(0, Integer.MAX_VALUE),
            "0",
            "Requests a minute from one address that have no valid token, or go to a route that takes none; 0 is"
                    + " no limit");
    public static final Setting<Duration> READ_TIMEOUT = PROTECTION.fixed(
            "READ_TIMEOUT",
            TIME,
            "30s",
            "How long a request's headers may take, and how long its body may pause. An upload or an import may"
                    + " pause for `STREAM_IDLE_TIMEOUT`");
    public static final Setting<Duration> STREAM_IDLE_TIMEOUT = PROTECTION.fixed(
            "STREAM_IDLE_TIMEOUT",
            TIME,
            "60s",
            "How long the client of an upload, import or export may send nothing, or take to fetch 256 KB. One"
                    + " that [trickles](protection.md#slow-clients) is closed too");
    public static final Setting<Long> MIN_BODY_RATE = PROTECTION.fixed(
            "MIN_BODY_RATE",
            SIZE,
            "256B",
            "Each time that this much of a body or a WebSocket message comes, it earns back one second of"
                    + " waiting. A steady body may therefore take any time");
    public static final Setting<Integer> MAX_CONNECTIONS = PROTECTION.computed(
            "MAX_CONNECTIONS",
            integer(1, 10_000_000),
            "one for each 64 KB of heap, and at most half of the file descriptors",
            _ -> Math.clamp(Math.min(heap() / (64 * KB), fileDescriptors() / 2), 1, 1_000_000),
            "Open HTTP connections on a gateway. WebSockets are counted apart");
    public static final Setting<Duration> AUDIT_RETENTION =
            PROTECTION.fixed("AUDIT_RETENTION", LIFETIME, "90d", "How long new entries of the audit log are kept");

    private static final SettingGroup ACCOUNTS = group("Accounts", "See [accounts](accounts.md).");
    public static final Setting<Optional<String>> ADMIN_EMAIL = ACCOUNTS.optional(
            "ADMIN_EMAIL", EXACT_TEXT, "none", "The email of the [first admin](accounts.md#the-first-admin)");
    public static final Setting<Optional<String>> ADMIN_PASSWORD =
            ACCOUNTS.optional("ADMIN_PASSWORD", EXACT_TEXT, "none", "The password of the first admin");
    public static final Setting<Boolean> ALLOW_REGISTRATION = ACCOUNTS.fixed(
            "ALLOW_REGISTRATION",
            FLAG,
            "true",
            "Whether people may create their own accounts, also through a provider");
    public static final Setting<Duration> ACCESS_TOKEN_TTL =
            ACCOUNTS.fixed("ACCESS_TOKEN_TTL", LIFETIME, "15m", "How long an access token lasts");
    public static final Setting<Duration> REFRESH_TOKEN_TTL =
            ACCOUNTS.fixed("REFRESH_TOKEN_TTL", LIFETIME, "30d", "How long a session lasts after its last refresh");
    public static final Setting<Duration> REFRESH_TOKEN_GRACE = ACCOUNTS.fixed(
            "REFRESH_TOKEN_GRACE", LIFETIME, "10s", "How long a refresh token still works after it was used");
    public static final Setting<Integer> PASSWORD_MIN_LENGTH = ACCOUNTS.fixed(
            "PASSWORD_MIN_LENGTH", integer(1, 128), "8", "The fewest characters in a password. The most is 1,024");
    // The default cost is the first that OWASP's password storage guidance gives for Argon2id.
    public static final Setting<Long> PASSWORD_HASH_MEMORY = ACCOUNTS.fixed(
            "PASSWORD_HASH_MEMORY",
            SIZE.where(bytes -> bytes >= 8 * KB && bytes / KB <= GB / KB, "a size from 8KB to 1GB"),
            "19MB",
            "The memory cost of Argon2id. A stored hash keeps its costs until the password changes");
    public static final Setting<Integer> PASSWORD_HASH_ITERATIONS =
            ACCOUNTS.fixed("PASSWORD_HASH_ITERATIONS", integer(1, 99), "2", "The time cost of Argon2id");
    public static final Setting<Integer> PASSWORD_HASH_THREADS = ACCOUNTS.computed(
            "PASSWORD_HASH_THREADS",
            integer(1, 64),
            "half the cores, from 1 to 4",
            _ -> Math.clamp(cores() / 2, 1, 4),
            "Threads that only hash passwords. Past 256 sign-ins under way, the answer is a 503");

    private static final SettingGroup MAIL = group(
            "Mail and providers", "See [mail and providers](mail-and-providers.md). Mail also reads `PUBLIC_URL`.");
    public static final Setting<Optional<String>> SMTP_HOST =
            MAIL.optional("SMTP_HOST", TEXT, "none", "The mail server. It turns mail on");
    public static final Setting<SmtpSecurity> SMTP_SECURITY = MAIL.fixed(
            "SMTP_SECURITY",
            choice(SmtpSecurity.class, "starttls, tls or none"),
            "starttls",
            "How the connection to the mail server is encrypted. `starttls` never falls back to plain text");
    public static final Setting<Integer> SMTP_PORT = MAIL.computed(
            "SMTP_PORT",
            PORT,
            "587, 465 or 25, to match `SMTP_SECURITY`",
            settings -> switch (settings.get(SMTP_SECURITY)) {
                case STARTTLS -> 587;
                case TLS -> 465;
                case NONE -> 25;
            },
            "The mail server's port");
    public static final Setting<Optional<String>> SMTP_USERNAME =
            MAIL.optional("SMTP_USERNAME", EXACT_TEXT, "none", "The user at the mail server");
    public static final Setting<String> SMTP_PASSWORD = MAIL.fixed(
            "SMTP_PASSWORD", EXACT_TEXT, "", "That user's password or app password; OAuth tokens are not supported");
    public static final Setting<Optional<String>> MAIL_FROM = MAIL.optional(
            "MAIL_FROM",
            TEXT,
            "required with `SMTP_HOST`",
            "The sender, as `shop@example.com` or `Shop <shop@example.com>`");
    public static final Setting<Optional<String>> PASSWORD_RESET_URL = MAIL.optional(
            "PASSWORD_RESET_URL",
            WEB_URL,
            "`<PUBLIC_URL>/account/reset-password`",
            "The page that a link to reset a password leads to");
    public static final Setting<Optional<String>> EMAIL_VERIFICATION_URL = MAIL.optional(
            "EMAIL_VERIFICATION_URL",
            WEB_URL,
            "`<PUBLIC_URL>/account/verify-email`",
            "The page that a link to verify an email leads to");
    public static final Setting<List<String>> OAUTH_PROVIDERS = MAIL.fixed(
            "OAUTH_PROVIDERS",
            LIST,
            "",
            "The names of OpenID Connect providers. `google` and `github` need only their client id and secret");
    public static final Setting<Optional<String>> OAUTH_CLIENT_ID =
            MAIL.optional("OAUTH_<NAME>_CLIENT_ID", TEXT, "none", "This server's client id at the provider");
    public static final Setting<Optional<String>> OAUTH_CLIENT_SECRET =
            MAIL.optional("OAUTH_<NAME>_CLIENT_SECRET", TEXT, "none", "This server's client secret at the provider");
    public static final Setting<String> OAUTH_ISSUER = MAIL.computed(
            "OAUTH_<NAME>_ISSUER",
            WEB_URL,
            "required",
            _ -> WEB_URL.parse(""),
            "The provider's issuer, from which its endpoints are discovered");
    public static final Setting<List<String>> OAUTH_SCOPES =
            MAIL.fixed("OAUTH_<NAME>_SCOPES", LIST, "openid,email", "The scopes that are asked for");
    public static final Setting<String> OAUTH_GOOGLE_ISSUER =
            MAIL.fixed("OAUTH_GOOGLE_ISSUER", WEB_URL, "https://accounts.google.com", "Google's issuer");
    public static final Setting<String> OAUTH_GITHUB_URL = MAIL.fixed(
            "OAUTH_GITHUB_URL", WEB_URL, "https://github.com", "GitHub's site, to be changed for Enterprise Server");
    public static final Setting<String> OAUTH_GITHUB_API_URL = MAIL.fixed(
            "OAUTH_GITHUB_API_URL",
            WEB_URL,
            "https://api.github.com",
            "GitHub's API, to be changed for Enterprise Server");
    public static final Setting<List<String>> OAUTH_GITHUB_SCOPES =
            MAIL.fixed("OAUTH_GITHUB_SCOPES", LIST, "user:email", "The scopes that GitHub is asked for");

    private static final SettingGroup REALTIME = group("Realtime", "See [realtime](realtime.md).");
    public static final Setting<Optional<String>> REDIS_URL = REALTIME.optional(
            "REDIS_URL",
            TEXT,
            "embedded",
            "The address of Redis, as `redis://:password@host:6379/0` or with `rediss://`. One server, version"
                    + " 6.2 or later. A Redis Cluster stops the start");
    public static final Setting<Optional<Path>> REDIS_CA_FILE = REALTIME.optional(
            "REDIS_CA_FILE",
            PATH,
            "Java's authorities",
            "A PEM file of the authorities to trust for `rediss://`. The certificate must name the URL's host");
    public static final Setting<Duration> EVENT_RETENTION = REALTIME.fixed(
            "EVENT_RETENTION",
            TIME,
            "24h",
            "How long the database keeps events. Those that a group still needs are kept up to seven times as"
                    + " long");
    public static final Setting<Integer> STREAM_MAX_LENGTH = REALTIME.fixed(
            "STREAM_MAX_LENGTH",
            integer(1, 10_000_000),
            "10000",
            "The events of a table that Redis holds, in about 16 MB at most. An event of more than 16 KB is"
                    + " always read from the database");
    public static final Setting<Duration> STREAM_MAX_IDLE =
            REALTIME.fixed("STREAM_MAX_IDLE", TIME, "1h", "How long Redis holds a table's events after the last one");
    public static final Setting<Duration> REALTIME_ACK_TIMEOUT = REALTIME.fixed(
            "REALTIME_ACK_TIMEOUT",
            TIME,
            "30s",
            "How long a group's member has to acknowledge an event before it is delivered again");
    public static final Setting<Integer> REALTIME_MAX_DELIVERIES = REALTIME.fixed(
            "REALTIME_MAX_DELIVERIES",
            integer(1, 10_000),
            "10",
            "The deliveries of an event before it becomes a dead letter");
    public static final Setting<Integer> REALTIME_MAX_GROUPS =
            REALTIME.fixed("REALTIME_MAX_GROUPS", integer(0, 10_000), "100", "Groups for each account");
    public static final Setting<Duration> REALTIME_GROUP_EXPIRY =
            REALTIME.fixed("REALTIME_GROUP_EXPIRY", TIME, "7d", "How long a group lasts with no member");
    // A subscribed socket takes about 12 KB, so all of them take at most about a quarter of the heap.
    public static final Setting<Integer> REALTIME_MAX_SOCKETS = REALTIME.computed(
            "REALTIME_MAX_SOCKETS",
            integer(0, 10_000_000),
            "20,000, or under a heap of 1 GB one for each 48 KB",
            _ -> Math.clamp(heap() / (48 * KB), 1, 20_000),
            "Sockets on each gateway");
    public static final Setting<Integer> REALTIME_MAX_SUBSCRIPTIONS =
            REALTIME.fixed("REALTIME_MAX_SUBSCRIPTIONS", integer(1, 10_000), "100", "Subscriptions on each socket");
    public static final Setting<Duration> REALTIME_HEARTBEAT =
            REALTIME.fixed("REALTIME_HEARTBEAT", TIME, "25s", "The time between pings");
    public static final Setting<Duration> REALTIME_AUTH_TIMEOUT =
            REALTIME.fixed("REALTIME_AUTH_TIMEOUT", TIME, "10s", "How long a socket may be without a valid token");
    public static final Setting<Duration> REALTIME_SLOW_CLIENT_TIMEOUT = REALTIME.fixed(
            "REALTIME_SLOW_CLIENT_TIMEOUT",
            TIME,
            "30s",
            "How long a client may leave its messages unread before it is closed");

    private static final SettingGroup FILES =
            group("Files", "See [files](files.md). `MAX_FILE_SIZE` and `PUBLIC_URL` apply too.");
    public static final Setting<FileStorage> FILE_STORAGE = FILES.fixed(
            "FILE_STORAGE", choice(FileStorage.class, "disk or s3"), "disk", "Where uploaded files are kept");
    public static final Setting<Path> FILE_DIR = FILES.computed(
            "FILE_DIR",
            PATH,
            "`files` in the data folder",
            settings -> settings.dataDirectory().resolve("files"),
            "The folder of files on disk");
    public static final Setting<Long> FILE_DISK_RESERVE =
            FILES.fixed("FILE_DISK_RESERVE", SIZE, "256MB", "Free space that uploads leave on that disk");
    public static final Setting<Optional<String>> S3_BUCKET =
            FILES.optional("S3_BUCKET", TEXT, "none", "The bucket, which must exist");
    public static final Setting<String> S3_PREFIX =
            FILES.fixed("S3_PREFIX", TEXT, "", "Put before every key in the bucket");
    public static final Setting<String> S3_REGION = FILES.fixed(
            "S3_REGION",
            TEXT.where(region -> region.matches("[\\w-]+"), "a region such as eu-west-1")
                    .shownAs("text"),
            "us-east-1",
            "The bucket's region");
    public static final Setting<String> S3_ENDPOINT = FILES.computed(
            "S3_ENDPOINT",
            TEXT,
            "Amazon's",
            settings -> "https://s3." + settings.get(S3_REGION) + ".amazonaws.com",
            "The address of the S3 service");
    public static final Setting<Boolean> S3_PATH_STYLE = FILES.computed(
            "S3_PATH_STYLE",
            FLAG,
            "true when `S3_ENDPOINT` is set",
            settings -> settings.isSet(S3_ENDPOINT),
            "Whether the bucket's name goes in the path, and not in the host name");
    public static final Setting<Optional<String>> S3_ACCESS_KEY_ID = FILES.optional(
            "S3_ACCESS_KEY_ID",
            TEXT,
            "none",
            "The id of the access key. It needs to put, get and delete objects, and to list and abort multipart"
                    + " uploads");
    public static final Setting<Optional<String>> S3_SECRET_ACCESS_KEY =
            FILES.optional("S3_SECRET_ACCESS_KEY", TEXT, "none", "The secret of the access key");
    public static final Setting<Boolean> S3_DEFAULT_CREDENTIALS = FILES.fixed(
            "S3_DEFAULT_CREDENTIALS",
            FLAG,
            "false",
            "Uses the AWS default chain in place of a key, which may call a cloud's metadata address. It reads"
                    + " the process's own environment, such as the `AWS_ROLE_ARN` and `AWS_WEB_IDENTITY_TOKEN_FILE` that EKS"
                    + " sets");
    public static final Setting<List<String>> FILE_TYPES = FILES.computed(
            "FILE_TYPES",
            LIST,
            "all",
            _ -> List.of(),
            "The types that may be uploaded, such as `image/*,application/pdf`; others get a 415");
    public static final Setting<Integer> MAX_UPLOADS = FILES.fixed(
            "MAX_UPLOADS",
            integer(1, 10_000),
            "64",
            "Uploads at once on a node. One more gets a 503, unless it fits in the"
                    + " [reserve](protection.md#fair-shares) for other clients");
    public static final Setting<Integer> MAX_DOWNLOADS = FILES.fixed(
            "MAX_DOWNLOADS",
            integer(1, 100_000),
            "512",
            "Downloads at once on a node. One more is treated as an upload is");
    public static final Setting<Duration> UPLOAD_EXPIRY =
            FILES.fixed("UPLOAD_EXPIRY", TIME, "1d", "How long an upload may take, with its pauses");
    public static final Setting<Duration> FILE_SWEEP_INTERVAL =
            FILES.fixed("FILE_SWEEP_INTERVAL", TIME, "1m", "How often bytes that belong to no file are removed");
    public static final Setting<Duration> SIGNED_URL_MAX_AGE =
            FILES.fixed("SIGNED_URL_MAX_AGE", TIME, "7d", "The longest that a signed URL may last");
    // A transform holds up to four copies at up to 8 bytes a pixel, and must leave the heap to others too.
    public static final Setting<Integer> IMAGE_MAX_PIXELS = FILES.computed(
            "IMAGE_MAX_PIXELS",
            integer(1, 500_000_000),
            "50 million, or one for each 40 bytes of heap if fewer",
            _ -> Math.clamp(heap() / 40, 1, 50_000_000),
            "The pixels of an image to transform, checked before decoding");
    public static final Setting<Long> IMAGE_MAX_SIZE = FILES.computed(
            "IMAGE_MAX_SIZE",
            sizeCappedAt("1GB"),
            "`64MB`, or a sixteenth of the heap if less",
            _ -> Math.min(64 * MB, heap() / 16),
            "The largest image to transform");
    public static final Setting<Long> IMAGE_CACHE_SIZE = FILES.computed(
            "IMAGE_CACHE_SIZE",
            SIZE,
            "`64MB`, or a sixteenth of the heap if less",
            _ -> Math.min(64 * MB, heap() / 16),
            "The memory for all transformed images that are kept");

    private static final SettingGroup FUNCTIONS = group(
            "Functions and jobs",
            "See [functions](functions.md), [webhooks](webhooks.md), [cron](cron.md) and"
                    + " [workflows](workflows.md).");
    public static final Setting<Long> SCRIPT_MEMORY = FUNCTIONS.fixed(
            "SCRIPT_MEMORY",
            SIZE.where(bytes -> bytes >= 16 * MB && bytes / MB <= 4_096, "a size from 16MB to 4GB"),
            "128MB",
            "The JavaScript heap of each process");
    public static final Setting<Integer> SCRIPT_PROCESSES = FUNCTIONS.fixed(
            "SCRIPT_PROCESSES",
            integer(1, 256),
            "4",
            "The most processes of one function. It gets another only while those that it has are busy");
    public static final Setting<Integer> MAX_SCRIPT_PROCESSES = FUNCTIONS.fixed(
            "MAX_SCRIPT_PROCESSES",
            integer(1, 10_000),
            "100",
            "The most processes of all functions together. At the limit, the one that has been idle longest is ended. If"
                    + " none is idle, a route that has no process gets a 503; hooks and jobs still get one");
    public static final Setting<Path> EXTENSIONS_DIR = FUNCTIONS.fixed(
            "EXTENSIONS_DIR", PATH, "./extensions", "The folder of the jars of [extensions](extensions.md)");
    public static final Setting<List<String>> OUTBOUND_ALLOW = FUNCTIONS.fixed(
            "OUTBOUND_ALLOW",
            LIST,
            "",
            "Private host names, addresses and CIDR blocks that webhooks and scripts may call");
    public static final Setting<Duration> WEBHOOK_TIMEOUT =
            FUNCTIONS.fixed("WEBHOOK_TIMEOUT", TIME, "15s", "The time for one try of a delivery");
    public static final Setting<Duration> CRON_TIMEOUT = FUNCTIONS.fixed(
            "CRON_TIMEOUT",
            timeUpTo(Duration.ofHours(1), "1h"),
            "5m",
            "The time for one run of a cron job's SQL or script");
    public static final Setting<Duration> JOB_RETRY_DELAY = FUNCTIONS.fixed(
            "JOB_RETRY_DELAY", TIME, "2s", "The first wait before another try of a delivery, or of a workflow's step");
    public static final Setting<Duration> JOB_RETENTION = FUNCTIONS.fixed(
            "JOB_RETENTION",
            TIME,
            "3d",
            "How long deliveries, cron runs and workflow runs are kept once they have ended");
    public static final Setting<Duration> JOB_FAILURE_RETENTION =
            FUNCTIONS.fixed("JOB_FAILURE_RETENTION", TIME, "30d", "How long those that failed are kept");
    public static final Setting<Duration> JOB_LEASE = FUNCTIONS.fixed(
            "JOB_LEASE",
            TIME,
            "10s",
            "How long a dead node's work waits for another. The nodes' clocks must agree to well within it");

    private static final SettingGroup SEARCH =
            group("Search", "See [search](search.md) and [vector indexes](vector-indexes.md).");
    public static final Setting<Long> SEARCH_MEMORY_LIMIT = SEARCH.computed(
            "SEARCH_MEMORY_LIMIT",
            SIZE,
            "half of the machine's",
            _ -> machineMemory() / 2,
            "The memory for vectors, their indexes and keyword indexes, which are outside the heap. One that"
                    + " would pass it answers 503");
    public static final Setting<Boolean> SEARCH_MEMORY_MAP = SEARCH.fixed(
            "SEARCH_MEMORY_MAP",
            FLAG,
            "false",
            "Whether [vectors stay on disk](vector-indexes.md#vectors-on-disk), mapped into memory");
    public static final Setting<Duration> SEARCH_CATCH_UP_TIMEOUT =
            SEARCH.fixed("SEARCH_CATCH_UP_TIMEOUT", TIME, "15s", "How long a search waits for its index before a 503");
    public static final Setting<Duration> SEARCH_SNAPSHOT_INTERVAL = SEARCH.fixed(
            "SEARCH_SNAPSHOT_INTERVAL",
            TIME,
            "5m",
            "How often indexes are saved. They are also saved after large changes, and on a clean stop");
    public static final Setting<Duration> SEARCH_HANDOVER_TIMEOUT = SEARCH.fixed(
            "SEARCH_HANDOVER_TIMEOUT",
            TIME,
            "15s",
            "How long a stopping node goes on serving shards that no other has ready");
    public static final Setting<Integer> SEARCH_SAMPLE_ONE_IN = SEARCH.fixed(
            "SEARCH_SAMPLE_ONE_IN",
            integer(1, Integer.MAX_VALUE),
            "20",
            "The rate at which queries are sampled, to measure recall");
    public static final Setting<Integer> SEARCH_SAMPLE_SIZE = SEARCH.fixed(
            "SEARCH_SAMPLE_SIZE",
            integer(100, 10_000),
            "1000",
            "How many sampled queries each shard keeps, in memory alone");
    public static final Setting<Optional<String>> EMBEDDING_URL = SEARCH.optional(
            "EMBEDDING_URL",
            TEXT,
            "none",
            "The address of a service that makes embeddings, such as `https://api.openai.com/v1`");
    public static final Setting<Optional<String>> EMBEDDING_API_KEY =
            SEARCH.optional("EMBEDDING_API_KEY", TEXT, "none", "The key for that service");
    public static final Setting<String> EMBEDDING_PROVIDER = SEARCH.fixed(
            "EMBEDDING_PROVIDER",
            EXACT_TEXT.where(Set.of("openai", "ollama")::contains, "openai or ollama"),
            "openai",
            "The API that the service speaks. Ollama's own is at an address such as `http://localhost:11434`");
    public static final Setting<Duration> EMBEDDING_TIMEOUT =
            SEARCH.fixed("EMBEDDING_TIMEOUT", TIME, "30s", "The time for each of a call's three attempts");
    public static final Setting<Duration> CLUSTERING_TIMEOUT = SEARCH.fixed(
            "CLUSTERING_TIMEOUT",
            TIME.shownAs("time, at most 12m"),
            "5m",
            "The time for one [clustering](clustering.md)");

    private static final SettingGroup MONITORING = group(
            "Monitoring", "See [monitoring](monitoring.md). The OpenTelemetry SDK's other `OTEL_` settings apply too.");
    public static final Setting<LogLevel> LOG_LEVEL = MONITORING.fixed(
            "LOG_LEVEL",
            choice(LogLevel.class, "one of error, warn, info, debug"),
            "info",
            "The level of Plinth's own loggers, under `dev.plinth`. `debug` adds a line for each request, and for"
                    + " each call that it causes on any node");
    public static final Setting<List<String>> LOG_LEVELS = MONITORING.fixed(
            "LOG_LEVELS",
            LIST,
            "",
            "The levels of other loggers, such as `com.hazelcast=debug,io.vertx=info`. A level is `off`, `error`,"
                    + " `warn`, `info`, `debug` or `trace`");
    public static final Setting<LogStyle> LOG_FORMAT = MONITORING.fixed(
            "LOG_FORMAT",
            choice(LogStyle.class, "one of text, json"),
            "text",
            "How log lines are written. `json` writes one object on each line: `time` (UTC), `level`, `logger`,"
                    + " `message`, and where there is one, `requestId`, `traceId` and `error` (a stack trace)");
    public static final Setting<Duration> LOOP_STALL_TIMEOUT = MONITORING.fixed(
            "LOOP_STALL_TIMEOUT",
            TIME,
            "30s",
            "How long a [background loop](monitoring.md#background-loops) may make no progress before it counts"
                    + " as stalled");
    public static final Setting<Optional<String>> OTEL_EXPORTER_OTLP_ENDPOINT = MONITORING.optional(
            "OTEL_EXPORTER_OTLP_ENDPOINT",
            EXACT_TEXT,
            "none",
            "The OpenTelemetry collector, such as `http://localhost:4318`. It turns tracing on");
    public static final Setting<Optional<String>> OTEL_EXPORTER_OTLP_TRACES_ENDPOINT = MONITORING.optional(
            "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT",
            EXACT_TEXT,
            "none",
            "The whole URL that traces are sent to, in place of the collector's address");

    private static final SettingGroup CLUSTER = group("Cluster", "See [cluster](cluster.md).");
    public static final Setting<Optional<List<String>>> SERVICES =
            CLUSTER.optional("SERVICES", LIST, "all", "The services that this process runs. The same as `--services`");
    public static final Setting<List<String>> CLUSTER_MEMBERS = CLUSTER.computed(
            "CLUSTER_MEMBERS",
            LIST,
            "not clustered",
            _ -> List.of(),
            "The `host:port` of the members. A new node need list only one that is up");
    public static final Setting<Optional<String>> CLUSTER_DNS = CLUSTER.optional(
            "CLUSTER_DNS",
            TEXT.where(name -> name.matches("[\\w.-]+"), "one host name with no port, such as plinth-nodes.default.svc")
                    .shownAs("host name"),
            "not clustered",
            "In place of `CLUSTER_MEMBERS`, a name with an address for each member, such as a headless service's."
                    + " All use the same `CLUSTER_PORT`");
    public static final Setting<String> CLUSTER_HOST =
            CLUSTER.fixed("CLUSTER_HOST", TEXT, "127.0.0.1", "The address at which Hazelcast listens");
    public static final Setting<Integer> CLUSTER_PORT =
            CLUSTER.fixed("CLUSTER_PORT", PORT, "5701", "The port at which Hazelcast listens");
    public static final Setting<Integer> CLUSTER_BUS_PORT = CLUSTER.computed(
            "CLUSTER_BUS_PORT",
            PORT_OR_ANY,
            "any free port",
            _ -> 0,
            "The port on `CLUSTER_HOST` for calls between services");
    public static final Setting<String> CLUSTER_PUBLIC_HOST = CLUSTER.computed(
            "CLUSTER_PUBLIC_HOST",
            TEXT,
            "`CLUSTER_HOST`",
            settings -> settings.get(CLUSTER_HOST),
            "The address at which the others reach both ports");
    public static final Setting<Duration> CLUSTER_TIMEOUT = CLUSTER.fixed(
            "CLUSTER_TIMEOUT",
            TIME.where(time -> time.toSeconds() >= 3 && time.toHours() == 0, "3s or more, and under an hour"),
            "10s",
            "How long a node may be silent before it counts as lost; the same on all");
    public static final Setting<Optional<String>> CLUSTER_SECRET = CLUSTER.optional(
            "CLUSTER_SECRET",
            EXACT_TEXT,
            "`JWT_SECRET`",
            "What the bus's certificates are derived from; 32 bytes or more");
    public static final Setting<Optional<String>> CLUSTER_SECRET_PREVIOUS = CLUSTER.optional(
            "CLUSTER_SECRET_PREVIOUS",
            EXACT_TEXT,
            "none",
            "The old `CLUSTER_SECRET`, during a [rotation](secrets.md#in-a-cluster-and-with-replicas)");
    public static final Setting<Optional<String>> CLUSTER_NAME = CLUSTER.optional(
            "CLUSTER_NAME",
            TEXT,
            "derived from that secret",
            "What members find each other by; the same on all. Set it to [rotate that"
                    + " secret](secrets.md#in-a-cluster-and-with-replicas)");
    public static final Setting<Optional<String>> CLUSTER_TLS_CERT = CLUSTER.optional(
            "CLUSTER_TLS_CERT",
            EXACT_TEXT.shownAs("path"),
            "none",
            "A PEM file with a certificate from your own authority, in place of the derived one");
    public static final Setting<Optional<String>> CLUSTER_TLS_KEY = CLUSTER.optional(
            "CLUSTER_TLS_KEY", EXACT_TEXT.shownAs("path"), "none", "A PEM file with that certificate's key");
    public static final Setting<Optional<String>> CLUSTER_TLS_CA = CLUSTER.optional(
            "CLUSTER_TLS_CA", EXACT_TEXT.shownAs("path"), "none", "A PEM file with that authority's certificate");
    public static final Setting<Optional<String>> NODE_NAME = CLUSTER.optional(
            "NODE_NAME",
            TEXT,
            "host and port",
            "A name of the node's own that outlasts a restart. [Search](search.md) places shards by it");

    private static final SettingGroup REPLICAS =
            group("Replicas", "See [replicas](replicas.md), which also need `DATABASE_URL` and `JWT_SECRET`.");
    public static final Setting<ReplicaMode> REPLICA_MODE = REPLICAS.fixed(
            "REPLICA_MODE",
            choice(ReplicaMode.class, "master or replica"),
            "master",
            "Whether this server takes writes, or only reads");
    public static final Setting<Optional<String>> MASTER_URL = REPLICAS.optional(
            "MASTER_URL",
            TEXT,
            "required on a replica",
            "Where the replica reaches the master. Refusals show it to clients. Use `https` across a network that"
                    + " you do not trust");
    public static final Setting<Optional<String>> REPLICA_ID = REPLICAS.optional(
            "REPLICA_ID",
            TEXT,
            "made from the host name and the data folder",
            "Sent as `X-Replica-Id` with every answer");
    public static final Setting<Long> REPLICA_FILE_CACHE =
            REPLICAS.fixed("REPLICA_FILE_CACHE", SIZE, "1GB", "Disk space for files that were fetched from the master");

    // The variables of the system that Plinth reads. They are not among the groups, so nothing lists or suggests them.
    private static final SettingGroup SYSTEM = new SettingGroup("System", "");
    public static final Setting<String> HOSTNAME = SYSTEM.fixed("HOSTNAME", EXACT_TEXT, "", "The machine's name");
    public static final Setting<String> HOME =
            SYSTEM.computed("HOME", EXACT_TEXT, "the user's", _ -> System.getProperty("user.home"), "The home folder");
    public static final Setting<Path> XDG_CACHE_HOME = SYSTEM.computed(
            "XDG_CACHE_HOME",
            PATH,
            "`~/.cache`",
            settings -> PATH.parse(settings.get(HOME) + "/.cache"),
            "The folder of the user's caches");

    public enum SmtpSecurity {
        STARTTLS,
        TLS,
        NONE
    }

    public enum FileStorage {
        DISK,
        S3
    }

    public enum LogLevel {
        ERROR,
        WARN,
        INFO,
        DEBUG
    }

    public enum LogStyle {
        TEXT,
        JSON
    }

    public enum ReplicaMode {
        MASTER,
        REPLICA
    }

    private SettingRegistry() {}

    /** In the order of the manual. */
    public static List<SettingGroup> groups() {
        return List.copyOf(GROUPS);
    }

    private static SettingGroup group(String title, String introduction) {
        SettingGroup group = new SettingGroup(title, introduction);
        GROUPS.add(group);
        return group;
    }

    private static SettingType<Duration> timeUpTo(Duration longest, String written) {
        return TIME.where(time -> time.compareTo(longest) <= 0, "at most " + written)
                .shownAs("time, at most " + written);
    }

    private static int cores() {
        return Runtime.getRuntime().availableProcessors();
    }

    private static long heap() {
        return Runtime.getRuntime().maxMemory();
    }

    private static long machineMemory() {
        return ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
    }

    private static long fileDescriptors() {
        return ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                        && unix.getMaxFileDescriptorCount() > 0
                ? unix.getMaxFileDescriptorCount()
                : Long.MAX_VALUE;
    }
}
