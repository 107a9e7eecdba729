package dev.plinth.store.postgres.connection;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.error.StartupException;
import dev.plinth.store.postgres.connection.PostgresUrl.Endpoint;
import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PostgresUrlTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            postgresql://                                   | localhost null 5432             | {}
            postgres://a:1,b/app                            | a null 1, b null 5432           | {dbname=app}
            postgres://[::1]:7/app?sslmode=                 | ::1 null 7                      | {dbname=app}
            postgres://%2Frun%2Fpg/app                      | /run/pg null 5432               | {dbname=app}
            postgres://me@/app?host=%2Fmy+data%2Cold&port=9 | /my data,old null 9             | {user=me, dbname=app}
            postgres://x:7?host=a%2Cb&user=me@there         | a null 7, b null 7              | {user=me@there}
            postgres://a,b?hostaddr=10.0.0.1,10.0.0.2       | a 10.0.0.1 5432, b 10.0.0.2 5432 | {}
            postgres://me:a+b:c@d@a/one?dbname=two          | a null 5432                     | {user=me, password=a+b:c@d, dbname=two}
            """)
    void eachFormIsRead(String url, String endpoints, String parameters) {
        PostgresUrl parsed = PostgresUrl.parse(url);

        assertThat(parsed.endpoints().stream()
                        .map(each -> each.host() + " " + each.hostaddr() + " " + each.port())
                        .collect(Collectors.joining(", ")))
                .isEqualTo(endpoints);
        assertThat(parsed.parameters()).hasToString(parameters);
    }

    @Property(seed = "5432", tries = 300)
    void whatIsEncodedComesBackInEitherForm(
            @ForAll("endpoints") List<Endpoint> endpoints,
            @ForAll("texts") String user,
            @ForAll("texts") String password,
            @ForAll("texts") String database,
            @ForAll("texts") String options) {
        PostgresUrl expected = new PostgresUrl(
                endpoints, Map.of("user", user, "password", password, "dbname", database, "options", options));
        String hosts = join(
                endpoints,
                each -> (each.host().contains(":") ? "[" + each.host() + "]" : encode(each.host())) + ":"
                        + each.port());

        assertThat(PostgresUrl.parse("postgres://%s:%s@%s/%s?options=%s"
                        .formatted(encode(user), encode(password), hosts, encode(database), encode(options))))
                .isEqualTo(expected);
        assertThat(PostgresUrl.parse("postgresql://?host=%s&port=%s&user=%s&password=%s&dbname=%s&options=%s"
                        .formatted(
                                join(endpoints, each -> encode(each.host())),
                                join(endpoints, each -> Integer.toString(each.port())),
                                encode(user),
                                encode(password),
                                encode(database),
                                encode(options))))
                .isEqualTo(expected);
    }

    @Property(seed = "5432", tries = 2_000)
    void anyTextIsReadOrRefusedWithoutBeingQuoted(@ForAll("scraps") String scraps) {
        try {
            assertThat(PostgresUrl.parse("postgres://" + scraps).endpoints())
                    .isNotEmpty()
                    .allMatch(each -> !each.host().isEmpty() && each.port() > 0 && each.port() < 65_536);
        } catch (StartupException refusal) {
            assertThat(refusal)
                    .hasMessageContaining("DATABASE_URL")
                    .hasMessageNotContaining("hunter2")
                    .hasNoCause();
        }
    }

    @Provide
    Arbitrary<List<Endpoint>> endpoints() {
        return Combinators.combine(
                        Arbitraries.of("db", "db-2.example.com", "10.0.0.1", "::1", "fe80::1", "/run/my pg", "/a,b"),
                        Arbitraries.integers().between(1, 65_535))
                .as((host, port) -> new Endpoint(host, null, port))
                .list()
                .ofMinSize(1)
                .ofMaxSize(4);
    }

    @Provide
    Arbitrary<String> texts() {
        return Arbitraries.strings()
                .withChars("aZ9 +%@:/?&=,#[]'\\é字")
                .ofMinLength(1)
                .ofMaxLength(12);
    }

    @Provide
    Arbitrary<String> scraps() {
        return Arbitraries.of("hunter2 : @ / ? & = , [ ] % %2F %00 + 0 70000 5432 host= port= hostaddr=".split(" "))
                .list()
                .ofMaxSize(10)
                .map(parts -> String.join("", parts));
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    private static String join(List<Endpoint> endpoints, Function<Endpoint, String> part) {
        return endpoints.stream().map(part).collect(Collectors.joining(","));
    }
}
