package dev.plinth.storage.blob;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.NoSuchKeyException;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** The calls to S3. It never lists objects, so it cannot touch one that it was not given the name of. */
final class S3Bucket implements AutoCloseable {
    private static final Logger log = LoggerFactory.getLogger(S3Bucket.class);
    private static final int MOST_CONNECTIONS = 1_024;

    private final S3Client client;
    private final String bucket;

    S3Bucket(S3Settings settings) {
        S3Settings.Keys keys = settings.keys();
        this.bucket = settings.bucket();
        this.client = S3Client.builder()
                .httpClientBuilder(Apache5HttpClient.builder().maxConnections(MOST_CONNECTIONS))
                // Left to itself, the library may ask a cloud's metadata address for each of the next three.
                .defaultsMode(DefaultsMode.STANDARD)
                .region(Region.of(settings.region()))
                .credentialsProvider(
                        keys == null
                                ? DefaultCredentialsProvider.builder().build()
                                : StaticCredentialsProvider.create(
                                        AwsBasicCredentials.create(keys.id(), keys.secret())))
                .endpointOverride(settings.endpoint())
                .forcePathStyle(settings.pathStyle())
                // Many compatible stores know nothing of the newer checksums.
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
                .build();
    }

    /** @throws IOException when the part's own file fails */
    void put(String name, InputStream content, PartBuffer part) throws IOException {
        try {
            if (part.fill(content)) {
                putInParts(name, content, part);
            } else {
                client.putObject(request -> request.bucket(bucket).key(name), bodyOf(part));
            }
        } catch (SdkException failure) {
            throw failed(failure);
        }
    }

    void read(String name, long from, long length, OutputStream target) {
        String range = "bytes=" + from + "-" + (from + length - 1);
        try (ResponseInputStream<?> bytes =
                client.getObject(request -> request.bucket(bucket).key(name).range(range))) {
            long copied = 0;
            try {
                copied = BlobStores.copy(bytes, target, length);
            } finally {
                if (copied < length) {
                    // Closing would first fetch all the rest.
                    bytes.abort();
                }
            }
            if (copied < length) {
                throw BlobStores.missing();
            }
        } catch (NoSuchKeyException absent) {
            throw BlobStores.missing();
        } catch (SdkException | IOException failure) {
            throw failed(failure);
        }
    }

    /** Also ends any upload in parts that a killed server had begun under the name. */
    void delete(String name) {
        try {
            client.deleteObject(request -> request.bucket(bucket).key(name));
            client.listMultipartUploads(request -> request.bucket(bucket).prefix(name)).uploads().stream()
                    .filter(upload -> upload.key().equals(name))
                    .forEach(upload -> abort(name, upload.uploadId()));
        } catch (SdkException failure) {
            throw failed(failure);
        }
    }

    @Override
    public void close() {
        client.close();
    }

    private void putInParts(String name, InputStream content, PartBuffer part) throws IOException {
        String upload = client.createMultipartUpload(
                        request -> request.bucket(bucket).key(name))
                .uploadId();
        try {
            List<CompletedPart> sent = new ArrayList<>();
            while (part.length() > 0) {
                sent.add(send(name, upload, sent.size() + 1, part));
                part.fill(content);
            }
            client.completeMultipartUpload(request ->
                    request.bucket(bucket).key(name).uploadId(upload).multipartUpload(whole -> whole.parts(sent)));
        } catch (IOException | RuntimeException failure) {
            try {
                abort(name, upload);
            } catch (SdkException leftForTheSweep) {
                log.debug("Could not abort an upload to S3: {}", leftForTheSweep.getMessage());
            }
            throw failure;
        }
    }

    private CompletedPart send(String name, String upload, int number, PartBuffer part) {
        String tag = client.uploadPart(
                        request -> request.bucket(bucket)
                                .key(name)
                                .uploadId(upload)
                                .partNumber(number),
                        bodyOf(part))
                .eTag();
        return CompletedPart.builder().partNumber(number).eTag(tag).build();
    }

    private void abort(String name, String upload) {
        client.abortMultipartUpload(request -> request.bucket(bucket).key(name).uploadId(upload));
    }

    private static RequestBody bodyOf(PartBuffer part) {
        return RequestBody.fromContentProvider(part::open, part.length(), "application/octet-stream");
    }

    private static PlinthException failed(Exception cause) {
        log.warn("A call to S3 failed: {}", cause.getMessage());
        return ErrorCode.UNAVAILABLE.because(
                cause instanceof S3Exception refusal
                        ? "The S3 store refused the request (" + refusal.statusCode() + " "
                                + refusal.awsErrorDetails().errorCode() + "). Check the server's S3 settings."
                        : "The S3 store cannot be reached. Try again shortly.");
    }
}
