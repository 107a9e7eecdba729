package dev.plinth.store.suite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.schema.Database;
import dev.plinth.core.settings.Limits;
import dev.plinth.store.view.SqlStatements;
import dev.plinth.store.view.SqlView;
import dev.plinth.testkit.LoopbackCertificate;
import dev.plinth.testkit.database.Needs;
import dev.plinth.testkit.database.TestStore;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** What is particular to the store on MySQL and MariaDB. */
@Needs(store = {"mariadb", "mysql"})
@ExtendWith(NameTheStore.class)
class MySqlStoreTest {

    @Test
    void cronSqlThatRunsTooLongIsEnded() {
        try (OpenStore open = OpenStore.with("{}")) {
            Access access = new Access(open.catalog(), new Caller.Service(), Limits.DEFAULT, Instant.EPOCH);
            List<SqlView> endless = SqlStatements.parse(
                    access,
                    Database.DEFAULT,
                    "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n");

            assertThatThrownBy(() -> open.store.records().statements().run(endless, Duration.ofMillis(200)))
                    .hasMessageContaining("CRON_TIMEOUT");
        }
    }

    @Test
    void theUrlSaysHowMuchTheServerIsTrusted() {
        String url = TestStore.current().newDatabase();

        new OpenStore(url + "?ssl-mode=REQUIRED").close();

        assertThatThrownBy(() -> new OpenStore(url + "?ssl-mode=VERIFY_CA"))
                .isInstanceOf(StartupException.class)
                .hasMessageContaining("certif");
        assertThatThrownBy(() -> new OpenStore(url + "?sslmode=require")).hasMessageContaining("ssl-mode");
        assertThatThrownBy(() -> new OpenStore(url.replace("secret", "mistaken")))
                .hasMessageContaining("Access denied")
                .hasMessageNotContaining("mistaken");
    }

    @Test
    @Needs(store = "mariadb")
    void aServerIsVerifiedByItsAuthorityAndItsName() {
        String url = TestStore.current().newDatabase() + "?ssl-mode=VERIFY_IDENTITY&ssl-ca="
                + URLEncoder.encode(LoopbackCertificate.shared().certificate().toString(), UTF_8);

        try (OpenStore verified = new OpenStore(url)) {
            assertThat(verified.store.records().outbox().installation()).isNotEmpty();
        }
        assertThatThrownBy(() -> new OpenStore(url.replace("127.0.0.1", "localhost")))
                .hasMessageContaining("localhost")
                .hasMessageContaining("certif");
    }
}
