package io.chunk4j.sample;

import java.net.ConnectException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Replaces a stack trace with advice when LocalStack has not been started. */
final class NoLocalStackAnalyzer extends AbstractFailureAnalyzer<ConnectException> {

    @Override
    protected FailureAnalysis analyze(Throwable failure, ConnectException cause) {
        return new FailureAnalysis(
                "The sample cannot reach its broker. " + cause.getMessage(),
                "Start LocalStack with 'docker compose up --wait', set LOCALSTACK_ENDPOINT to a running one,"
                        + " or leave the localstack profile out to use the embedded SQS.",
                cause);
    }
}
