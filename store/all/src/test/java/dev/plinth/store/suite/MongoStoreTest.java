package dev.plinth.store.suite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.testkit.LoopbackCertificate;
import dev.plinth.testkit.database.DatabaseProxy;
import dev.plinth.testkit.database.Needs;
import dev.plinth.testkit.database.TestStore;
import io.vertx.core.buffer.Buffer;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** What is particular to the store on MongoDB. */
@Needs(store = {"mongodb-standalone", "mongodb-replica-set"})
@ExtendWith(NameTheStore.class)
class MongoStoreTest {

    /** The query engine refuses so when a hook needs a transaction of its own. */
    @Test
    void workThatIsItselfRefusedAsContendedIsNotRepeated() {
        AtomicInteger attempts = new AtomicInteger();
        try (OpenStore open = new OpenStore(TestStore.current().newDatabase())) {
            assertThatThrownBy(() -> open.store.records().transact(_ -> {
                        throw ErrorCode.CONTENDED.because("Attempt " + attempts.incrementAndGet());
                    }))
                    .hasMessage("Attempt 1");
        }
    }

    @Test
    void aUrlOrAServerThatWillNotDoIsRefusedWithTheReason() {
        String url = TestStore.current().newDatabase();
        try (DatabaseProxy old = new DatabaseProxy(url)) {
            old.onAnswer(MongoStoreTest::asVersion5);

            assertThatThrownBy(() -> new OpenStore(old.url(url))).hasMessageContaining("MongoDB 6.0 or newer");
            assertThatThrownBy(() -> new OpenStore("mongodb://user:secret@" + old.address() + "/"))
                    .hasMessageContaining("with a database")
                    .hasMessageNotContaining("secret");
            assertThatThrownBy(() -> new OpenStore(url + "&tlsAllowInvalidCertificates=true"))
                    .hasMessageContaining("tlsCAFile");
        }
    }

    @Test
    void aServerIsVerifiedByItsAuthority() {
        LoopbackCertificate certificate = LoopbackCertificate.shared();
        String url = TestStore.current().newDatabase();
        try (DatabaseProxy secured = DatabaseProxy.requiringTls(url, certificate);
                OpenStore verified = new OpenStore(secured.url(url) + "&tlsCAFile="
                        + URLEncoder.encode(certificate.certificate().toString(), UTF_8))) {
            assertThat(verified.store.records().outbox().installation()).isNotEmpty();
            assertThatThrownBy(() -> new OpenStore(secured.url(url) + "&tls=true&serverSelectionTimeoutMS=300"))
                    .hasMessageContaining("Cannot use the database");
        }
    }

    /** Puts the wire version of MongoDB 5.0 into an answer to {@code hello}. */
    private static Buffer asVersion5(Buffer answer) {
        String key = "maxWireVersion\0";
        int at = answer.toString(StandardCharsets.ISO_8859_1).indexOf(key);
        return at < 0 ? answer : answer.setIntLE(at + key.length(), 13);
    }
}
