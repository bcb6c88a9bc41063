package io.chunk4j.s3.internal;

import io.chunk4j.aws.internal.Futures;
import io.chunk4j.internal.compress.Slice;
import java.io.ByteArrayInputStream;
import java.nio.ByteBuffer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.async.AsyncRequestBody;
import software.amazon.awssdk.core.async.AsyncResponseTransformer;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.AbortMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadResponse;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadResponse;
import software.amazon.awssdk.services.s3.model.DeleteObjectRequest;
import software.amazon.awssdk.services.s3.model.GetObjectRequest;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.PutObjectRequest;
import software.amazon.awssdk.services.s3.model.PutObjectResponse;
import software.amazon.awssdk.services.s3.model.UploadPartRequest;
import software.amazon.awssdk.services.s3.model.UploadPartResponse;

/** The S3 operations that chunk4j uses, with one blocking shape for the sync and the async client. */
record S3Port(
        BiFunction<PutObjectRequest, Slice, PutObjectResponse> put,
        Function<CreateMultipartUploadRequest, CreateMultipartUploadResponse> begin,
        BiFunction<UploadPartRequest, Slice, UploadPartResponse> putPart,
        Function<CompleteMultipartUploadRequest, CompleteMultipartUploadResponse> complete,
        Consumer<AbortMultipartUploadRequest> abort,
        Function<GetObjectRequest, ResponseInputStream<GetObjectResponse>> get,
        Consumer<DeleteObjectRequest> delete) {

    static S3Port of(S3Client s3) {
        return new S3Port(
                (request, data) -> s3.putObject(request, body(data)),
                s3::createMultipartUpload,
                (request, data) -> s3.uploadPart(request, body(data)),
                s3::completeMultipartUpload,
                s3::abortMultipartUpload,
                s3::getObject,
                s3::deleteObject);
    }

    static S3Port of(S3AsyncClient s3) {
        return new S3Port(
                (request, data) -> Futures.await(s3.putObject(request, asyncBody(data))),
                request -> Futures.await(s3.createMultipartUpload(request)),
                (request, data) -> Futures.await(s3.uploadPart(request, asyncBody(data))),
                request -> Futures.await(s3.completeMultipartUpload(request)),
                request -> Futures.await(s3.abortMultipartUpload(request)),
                request -> Futures.await(s3.getObject(request, AsyncResponseTransformer.toBlockingInputStream())),
                request -> Futures.await(s3.deleteObject(request)));
    }

    /** The SDK's bodies from arrays would copy the data. */
    private static RequestBody body(Slice data) {
        return RequestBody.fromContentProvider(
                () -> new ByteArrayInputStream(data.bytes(), data.offset(), data.length()),
                data.length(),
                "application/octet-stream");
    }

    private static AsyncRequestBody asyncBody(Slice data) {
        return AsyncRequestBody.fromByteBufferUnsafe(
                ByteBuffer.wrap(data.bytes(), data.offset(), data.length()).slice());
    }
}
