package dev.plinth.e2e.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** With the environment that EKS gives a pod. One server on loopback stands in for STS and for the bucket. */
class WebIdentityTest {
    private static final String ROLE = "arn:aws:iam::123456789012:role/plinth";

    private final List<String> tokenRequests = new CopyOnWriteArrayList<>();
    private final List<String> uploads = new CopyOnWriteArrayList<>();

    @Test
    void theTokenIsExchangedForTheKeysThatSignUploads() throws IOException {
        HttpServer aws =
                HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0, "/", this::assumeRole);
        aws.createContext("/bucket", this::store);
        aws.start();
        String address = "http://127.0.0.1:" + aws.getAddress().getPort();
        String empty = Scratch.file("aws", "").toString();
        try (TestServer server = TestServer.create()
                .inOwnProcess()
                .with("FILE_STORAGE", "s3")
                .with("S3_ENDPOINT", address)
                .with("S3_BUCKET", "bucket")
                .with("S3_DEFAULT_CREDENTIALS", "true")
                .with("AWS_ROLE_ARN", ROLE)
                .with(
                        "AWS_WEB_IDENTITY_TOKEN_FILE",
                        Scratch.file("token", "the-pods-token").toString())
                // These keep the default chain from any other address, and from this machine's own profiles.
                .with("AWS_REGION", "us-east-1")
                .with("AWS_ENDPOINT_URL_STS", address)
                .with("AWS_EC2_METADATA_DISABLED", "true")
                .with("AWS_CONFIG_FILE", empty)
                .with("AWS_SHARED_CREDENTIALS_FILE", empty)
                .start()) {
            Form.ofText("one").upload(server.admin());
            Form.ofText("two").upload(server.admin());
        } finally {
            aws.stop(0);
        }

        assertThat(tokenRequests)
                .singleElement()
                .asString()
                .contains("Action=AssumeRoleWithWebIdentity", "RoleArn=" + ROLE, "WebIdentityToken=the-pods-token");
        assertThat(uploads)
                .hasSize(2)
                .allSatisfy(signed -> assertThat(signed).contains("Credential=ASIATEMPORARY/", "the-session"));
    }

    private void assumeRole(HttpExchange exchange) throws IOException {
        try (exchange) {
            tokenRequests.add(
                    URLDecoder.decode(new String(exchange.getRequestBody().readAllBytes(), UTF_8), UTF_8));
            byte[] answer =
                    """
                    <AssumeRoleWithWebIdentityResponse xmlns="https://sts.amazonaws.com/doc/2011-06-15/">
                      <AssumeRoleWithWebIdentityResult>
                        <AssumedRoleUser><Arn>arn:aws:sts::123456789012:assumed-role/plinth/pod</Arn></AssumedRoleUser>
                        <Credentials>
                          <AccessKeyId>ASIATEMPORARY</AccessKeyId><SecretAccessKey>secret</SecretAccessKey>
                          <SessionToken>the-session</SessionToken><Expiration>%s</Expiration>
                        </Credentials>
                      </AssumeRoleWithWebIdentityResult>
                    </AssumeRoleWithWebIdentityResponse>""".formatted(Instant.now().plus(Duration.ofHours(1))).getBytes(UTF_8);
            exchange.sendResponseHeaders(200, answer.length);
            exchange.getResponseBody().write(answer);
        }
    }

    private void store(HttpExchange exchange) throws IOException {
        try (exchange) {
            exchange.getRequestBody().readAllBytes();
            uploads.add(exchange.getRequestHeaders().getFirst("authorization") + " "
                    + exchange.getRequestHeaders().getFirst("x-amz-security-token"));
            exchange.sendResponseHeaders(200, -1);
        }
    }
}
