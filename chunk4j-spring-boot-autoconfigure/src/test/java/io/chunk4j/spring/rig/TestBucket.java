package io.chunk4j.spring.rig;

import static org.assertj.core.api.Assertions.assertThat;

import io.chunk4j.spring.jms.JmsBroker;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.S3Object;

/** A new bucket, seen without the starter. */
public final class TestBucket implements AutoCloseable {
    public final String name = "b" + UUID.randomUUID();
    /** The layer that the applications' clients are behind. */
    public final StrictS3 wire = new StrictS3();

    public final S3Client plain;
    private final URI endpoint;

    public TestBucket() {
        this(S3Server.shared());
    }

    public TestBucket(S3Server server) {
        endpoint = server.endpoint();
        plain = S3Server.configure(S3Client.builder(), endpoint).build();
        plain.createBucket(bucket -> bucket.bucket(name));
    }

    /** Returns the parts of an application that uses it: the properties and a client. Its objects go with their messages. */
    public List<Object> parts() {
        return List.of("chunk4j.offload.bucket=" + name, "chunk4j.offload.delete-after=0s", client());
    }

    public S3Client client() {
        return S3Server.configure(S3Client.builder(), endpoint)
                .overrideConfiguration(own -> own.addExecutionInterceptor(wire))
                .build();
    }

    public S3AsyncClient asyncClient() {
        return S3Server.configure(S3AsyncClient.builder(), endpoint)
                .overrideConfiguration(own -> own.addExecutionInterceptor(wire))
                .build();
    }

    /** S3Proxy lists its directories too, and fails if an object is deleted meanwhile. */
    public List<String> keys() {
        return JmsBroker.eventually()
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .ignoreException(S3Exception.class)
                .until(
                        () -> plain.listObjectsV2Paginator(list -> list.bucket(name)).contents().stream()
                                .map(S3Object::key)
                                .filter(key -> !key.endsWith("/"))
                                .toList(),
                        keys -> true);
    }

    public byte[] read(String key) {
        return plain.getObjectAsBytes(get -> get.bucket(name).key(key)).asByteArray();
    }

    public void write(String key, byte[] bytes) {
        plain.putObject(put -> put.bucket(name).key(key), RequestBody.fromBytes(bytes));
    }

    public void delete(String key) {
        plain.deleteObject(delete -> delete.bucket(name).key(key));
    }

    public int unfinishedUploads() {
        return plain.listMultipartUploads(list -> list.bucket(name)).uploads().size();
    }

    public void awaitEmpty() {
        JmsBroker.eventually().untilAsserted(() -> assertThat(keys()).isEmpty());
    }

    @Override
    public void close() {
        keys().forEach(this::delete);
        plain.close();
    }
}
