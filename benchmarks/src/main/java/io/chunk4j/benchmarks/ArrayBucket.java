package io.chunk4j.benchmarks;

import static io.chunk4j.benchmarks.Data.MIB;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadResponse;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadResponse;
import software.amazon.awssdk.services.s3.model.DeleteObjectRequest;
import software.amazon.awssdk.services.s3.model.DeleteObjectResponse;
import software.amazon.awssdk.services.s3.model.GetObjectRequest;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.PutObjectRequest;
import software.amazon.awssdk.services.s3.model.PutObjectResponse;
import software.amazon.awssdk.services.s3.model.UploadPartRequest;
import software.amazon.awssdk.services.s3.model.UploadPartResponse;

/** One object in arrays that are there beforehand, so that neither the SDK nor a server allocates. */
final class ArrayBucket implements S3Client {
    private final byte[][] pieces = new byte[8][16 * MIB];
    private final int[] lengths = new int[8];
    private final byte[] object = new byte[101 * MIB];
    private int length;

    private static int read(RequestBody body, byte[] into) {
        try {
            return body.contentStreamProvider().newStream().readNBytes(into, 0, into.length);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public PutObjectResponse putObject(PutObjectRequest request, RequestBody body) {
        length = read(body, object);
        return PutObjectResponse.builder().build();
    }

    @Override
    public CreateMultipartUploadResponse createMultipartUpload(CreateMultipartUploadRequest request) {
        return CreateMultipartUploadResponse.builder().uploadId("only").build();
    }

    @Override
    public UploadPartResponse uploadPart(UploadPartRequest request, RequestBody body) {
        lengths[request.partNumber() - 1] = read(body, pieces[request.partNumber() - 1]);
        return UploadPartResponse.builder().build();
    }

    @Override
    public CompleteMultipartUploadResponse completeMultipartUpload(CompleteMultipartUploadRequest request) {
        length = 0;
        for (int i = 0; i < request.multipartUpload().parts().size(); i++) {
            System.arraycopy(pieces[i], 0, object, length, lengths[i]);
            length += lengths[i];
        }
        return CompleteMultipartUploadResponse.builder().build();
    }

    @Override
    public ResponseInputStream<GetObjectResponse> getObject(GetObjectRequest request) {
        String[] range = request.range().split("[=-]", 0);
        int from = Integer.parseInt(range[1]);
        return new ResponseInputStream<>(
                GetObjectResponse.builder().contentRange("/" + length).build(),
                new ByteArrayInputStream(object, from, Integer.parseInt(range[2]) + 1 - from));
    }

    @Override
    public DeleteObjectResponse deleteObject(DeleteObjectRequest request) {
        return DeleteObjectResponse.builder().build();
    }

    @Override
    public String serviceName() {
        return SERVICE_NAME;
    }

    @Override
    public void close() {}
}
