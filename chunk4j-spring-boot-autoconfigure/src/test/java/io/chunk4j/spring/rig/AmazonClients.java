package io.chunk4j.spring.rig;

import io.chunk4j.spring.jms.JmsBroker;
import io.chunk4j.spring.sqs.SqsTestBase;
import io.chunk4j.spring.sqs.TestQueue;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.stream.Stream;
import org.springframework.test.util.ReflectionTestUtils;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.sns.SnsClient;
import software.amazon.awssdk.services.sqs.SqsClient;
import software.amazon.awssdk.services.sqs.model.Message;

/** Amazon's extended clients for Java, from a class loader of their own. */
public final class AmazonClients {
    private static final ClassLoader LOADER = new URLClassLoader(
            Stream.of(new File("target/amazon").listFiles())
                    .map(jar -> JmsBroker.unchecked(() -> jar.toURI().toURL()))
                    .toArray(URL[]::new),
            AmazonClients.class.getClassLoader());

    private AmazonClients() {}

    /** Receives with one of them. Jackson, with which they read a pointer, finds their classes through the thread. */
    public static Message take(SqsClient extended, TestQueue queue) {
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        thread.setContextClassLoader(LOADER);
        try {
            return SqsTestBase.take(extended, queue);
        } finally {
            thread.setContextClassLoader(before);
        }
    }

    public static SqsClient sqs(SqsClient plain, TestBucket bucket, boolean oldAttribute) {
        Object settings = settings("com.amazon.sqs.javamessaging.ExtendedClientConfiguration", bucket);
        if (!oldAttribute) {
            ReflectionTestUtils.invokeMethod(settings, "withLegacyReservedAttributeNameDisabled");
        }
        return client("com.amazon.sqs.javamessaging.AmazonSQSExtendedClient", SqsClient.class, plain, settings);
    }

    public static SnsClient sns(SnsClient plain, TestBucket bucket) {
        return client(
                "software.amazon.sns.AmazonSNSExtendedClient",
                SnsClient.class,
                plain,
                settings("software.amazon.sns.SNSExtendedClientConfiguration", bucket));
    }

    private static Object settings(String type, TestBucket bucket) {
        return JmsBroker.unchecked(() -> {
            Object settings = LOADER.loadClass(type).getConstructor().newInstance();
            return settings.getClass()
                    .getMethod("withPayloadSupportEnabled", S3Client.class, String.class)
                    .invoke(settings, bucket.plain, bucket.name);
        });
    }

    private static <C> C client(String type, Class<C> api, C plain, Object settings) {
        return JmsBroker.unchecked(() -> api.cast(
                LOADER.loadClass(type).getConstructor(api, settings.getClass()).newInstance(plain, settings)));
    }
}
