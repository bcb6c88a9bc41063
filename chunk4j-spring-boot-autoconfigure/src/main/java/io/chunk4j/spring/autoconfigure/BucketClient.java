package io.chunk4j.spring.autoconfigure;

import io.chunk4j.internal.SetupException;
import io.chunk4j.internal.bucket.ObjectStore;
import io.chunk4j.s3.internal.S3ObjectStore;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.s3.S3Client;

/** Finds the bean through which chunk4j reaches S3. */
final class BucketClient {
    private static final String OWN_NAME = "chunk4jS3Client";
    private static final String FIX =
            "Add io.awspring.cloud:spring-cloud-aws-starter-s3, or add software.amazon.awssdk:s3 and define an S3Client bean.";

    private BucketClient() {}

    static ObjectStore find(ConfigurableListableBeanFactory beans) {
        if (!ClassUtils.isPresent("software.amazon.awssdk.services.s3.S3Client", beans.getBeanClassLoader())) {
            throw new SetupException(
                    "chunk4j.offload names a bucket, and the AWS SDK for S3 is not on the class path.", FIX);
        }
        return WithSdk.find(beans);
    }

    /** Is loaded only if the SDK is there. */
    private static final class WithSdk {
        /** Prefers the sync client, which reads straight into chunk4j's arrays. */
        static ObjectStore find(ConfigurableListableBeanFactory beans) {
            Object client = beans.containsBean(OWN_NAME)
                    ? beans.getBean(OWN_NAME)
                    : beans.getBeanProvider(S3Client.class).getIfUnique();
            if (client instanceof S3Client sync) {
                return S3ObjectStore.of(sync);
            }
            if ((client == null ? beans.getBeanProvider(S3AsyncClient.class).getIfUnique() : client)
                    instanceof S3AsyncClient async) {
                return S3ObjectStore.of(async);
            }
            boolean several = beans.getBeanNamesForType(S3Client.class).length
                            + beans.getBeanNamesForType(S3AsyncClient.class).length
                    > 0;
            throw new SetupException(
                    "chunk4j.offload names a bucket, and the application has " + (several ? "several" : "no")
                            + " S3Client or S3AsyncClient beans.",
                    several ? "Mark one as @Primary, or name the one for chunk4j " + OWN_NAME + "." : FIX);
        }
    }
}
