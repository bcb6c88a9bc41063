package io.chunk4j.s3.internal;

import io.chunk4j.CorruptChunkException;
import io.chunk4j.internal.bucket.ObjectStore;
import io.chunk4j.internal.compress.Slice;
import io.chunk4j.internal.format.ObjectRef;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.AbortMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.DeleteObjectRequest;
import software.amazon.awssdk.services.s3.model.GetObjectRequest;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.PutObjectRequest;
import software.amazon.awssdk.services.s3.model.UploadPartRequest;

/** Reads and writes objects with one of the application's S3 clients, which it never closes. Thread-safe. */
public final class S3ObjectStore implements ObjectStore {
    private static final Pattern EXPIRY = Pattern.compile("expiry-date=\"([^\"]+)\"");
    private static final String PUT = "s3:PutObject";
    private static final String GET = "s3:GetObject";

    private final S3Port s3;

    private S3ObjectStore(S3Port s3) {
        this.s3 = s3;
    }

    public static ObjectStore of(S3Client client) {
        return new S3ObjectStore(S3Port.of(client));
    }

    public static ObjectStore of(S3AsyncClient client) {
        return new S3ObjectStore(S3Port.of(client));
    }

    @Override
    public Optional<Instant> put(ObjectRef object, Slice data) {
        PutObjectRequest request = PutObjectRequest.builder()
                .bucket(object.bucket())
                .key(object.key())
                .build();
        return expiry(S3Failures.call("write", object, PUT, () -> s3.put().apply(request, data))
                .expiration());
    }

    @Override
    public Multipart beginUpload(ObjectRef object) {
        CreateMultipartUploadRequest request = CreateMultipartUploadRequest.builder()
                .bucket(object.bucket())
                .key(object.key())
                .build();
        return new S3Multipart(
                object,
                S3Failures.call("write", object, PUT, () -> s3.begin().apply(request))
                        .uploadId());
    }

    @Override
    public String read(ObjectRef object, long size, long from, Slice into) {
        return S3Failures.call("read", object, GET, () -> {
            ResponseInputStream<GetObjectResponse> body = s3.get().apply(range(object, from, into.length()));
            boolean whole = false;
            try {
                requireSize(object, size, body.response(), into.length());
                if (body.readNBytes(into.bytes(), into.offset(), into.length()) < into.length() || body.read() >= 0) {
                    throw new EOFException("The reply is not as long as its header says");
                }
                whole = true;
                body.close();
                return String.valueOf(body.response().eTag());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            } finally {
                if (!whole) {
                    // Closing would read the rest, to keep the connection.
                    body.abort();
                }
            }
        });
    }

    private static GetObjectRequest range(ObjectRef object, long from, int length) {
        return GetObjectRequest.builder()
                .bucket(object.bucket())
                .key(object.key())
                .range("bytes=" + from + "-" + (from + length - 1))
                .build();
    }

    private static void requireSize(ObjectRef object, long size, GetObjectResponse reply, long length) {
        String range = reply.contentRange();
        String actual =
                range == null ? String.valueOf(reply.contentLength()) : range.substring(range.lastIndexOf('/') + 1);
        if (!actual.equals(Long.toString(size)) || (range == null && length != size)) {
            throw new CorruptChunkException("The " + object + " has " + actual + " bytes"
                    + (range == null ? ", sent with no regard to the range" : "") + ", and its message says " + size);
        }
    }

    @Override
    public void delete(ObjectRef object) {
        S3Failures.call("delete", object, "s3:DeleteObject", () -> {
            s3.delete()
                    .accept(DeleteObjectRequest.builder()
                            .bucket(object.bucket())
                            .key(object.key())
                            .build());
            return true;
        });
    }

    @Override
    public void ping(ObjectRef object) {
        S3Failures.call("read", object, GET, () -> {
            try {
                s3.get().apply(range(object, 0, 1)).abort();
            } catch (AwsServiceException e) {
                // Only a caller that may list the bucket is told that a key is missing.
                if (!Set.of("NoSuchKey", "AccessDenied").contains(S3Failures.code(e))) {
                    throw e;
                }
            }
            return true;
        });
    }

    private static Optional<Instant> expiry(@Nullable String header) {
        Matcher date = EXPIRY.matcher(String.valueOf(header));
        try {
            return date.find()
                    ? Optional.of(DateTimeFormatter.RFC_1123_DATE_TIME.parse(date.group(1), Instant::from))
                    : Optional.empty();
        } catch (DateTimeParseException e) {
            // There is a rule, of which nothing more is known.
            return Optional.of(Instant.MAX);
        }
    }

    private final class S3Multipart implements Multipart {
        private final ObjectRef object;
        private final String id;
        private final Map<Integer, CompletedPart> parts = new ConcurrentSkipListMap<>();

        S3Multipart(ObjectRef object, String id) {
            this.object = object;
            this.id = id;
        }

        @Override
        public void put(int number, Slice data) {
            UploadPartRequest request = UploadPartRequest.builder()
                    .bucket(object.bucket())
                    .key(object.key())
                    .uploadId(id)
                    .partNumber(number)
                    .build();
            String tag = S3Failures.call(
                            "write", object, PUT, () -> s3.putPart().apply(request, data))
                    .eTag();
            parts.put(
                    number, CompletedPart.builder().partNumber(number).eTag(tag).build());
        }

        @Override
        public Optional<Instant> complete() {
            CompleteMultipartUploadRequest request = CompleteMultipartUploadRequest.builder()
                    .bucket(object.bucket())
                    .key(object.key())
                    .uploadId(id)
                    .multipartUpload(upload -> upload.parts(parts.values()))
                    .build();
            return expiry(
                    S3Failures.call("write", object, PUT, () -> s3.complete().apply(request))
                            .expiration());
        }

        @Override
        public void abort() {
            S3Failures.call("abort the upload of", object, "s3:AbortMultipartUpload", () -> {
                s3.abort()
                        .accept(AbortMultipartUploadRequest.builder()
                                .bucket(object.bucket())
                                .key(object.key())
                                .uploadId(id)
                                .build());
                return true;
            });
        }
    }
}
