package io.chunk4j.spring.rig;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Runs a script among the tests' resources, with the interpreter that the system property chunk4j.test.python names. */
public final class Python {
    private Python() {}

    /** Returns what the script has printed, and fails if it does. */
    public static byte[] run(String script, Object... arguments) throws IOException, InterruptedException {
        String interpreter = System.getProperty("chunk4j.test.python", "");
        assertThat(interpreter)
                .as("-Dchunk4j.test.python=$(scripts/python-clients)")
                .isNotEmpty();
        Path errors = Files.createTempFile("python", ".log");
        ProcessBuilder builder = new ProcessBuilder(Stream.concat(
                                Stream.of(interpreter, "src/test/resources/python/" + script),
                                Stream.of(arguments).map(String::valueOf))
                        .toList())
                .redirectError(errors.toFile());
        builder.environment().put("AWS_EC2_METADATA_DISABLED", "true");
        Process process = builder.start();
        byte[] output = process.getInputStream().readAllBytes();
        int status = process.waitFor();
        String complaints = Files.readString(errors);
        Files.delete(errors);
        assertThat(status).as(complaints).isZero();
        return output;
    }
}
