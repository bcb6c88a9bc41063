package io.chunk4j.spring.cluster;

import io.chunk4j.spring.rig.S3Server;
import io.chunk4j.spring.rig.StrictS3;
import java.net.URI;
import java.util.concurrent.ThreadLocalRandom;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Bean;
import software.amazon.awssdk.services.s3.S3Client;

/** An S3 client on which one attempt in twenty fails with status 503. */
@AutoConfiguration
class UnreliableS3 {
    @Bean
    S3Client s3(@Value("${test.s3}") URI endpoint) {
        StrictS3 wire = new StrictS3().withoutRecording();
        wire.fail(attempt -> ThreadLocalRandom.current().nextInt(20) == 0);
        return S3Server.configure(S3Client.builder(), endpoint)
                .overrideConfiguration(own -> own.addExecutionInterceptor(wire))
                .build();
    }
}
