package io.chunk4j.sqs.internal.receive;

import io.chunk4j.sqs.internal.client.SqsPort;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;

/** The client and the request settings, credentials among them, with which a queue's held messages were received. */
record Connection(SqsPort port, String url, @Nullable AwsRequestOverrideConfiguration overrides) {

    /** Messages are never handed to, or handled for, a caller with another identity than the one that received them. */
    record Identity(Object client, @Nullable Object credentials) {}

    Identity identity() {
        Object provider = overrides == null
                ? null
                : overrides.credentialsIdentityProvider().orElse(null);
        // Such a provider is often made anew for each request.
        return new Identity(
                port.client(),
                provider instanceof StaticCredentialsProvider fixed ? fixed.resolveCredentials() : provider);
    }
}
