package io.chunk4j;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds each code block that follows a {@code <!-- from: path -->} line to that file, which the build compiles. */
class DocumentedCodeTest {

    private static final Path ROOT = Path.of("..");
    private static final Pattern SOURCE = Pattern.compile("<!--\\s*from:\\s*(\\S+?)\\s*-->");

    record Example(String place, String source, List<String> following) {
        @Override
        public String toString() {
            return place;
        }
    }

    static List<Example> examples() throws IOException {
        List<Example> examples = new ArrayList<>();
        try (Stream<Path> top = Files.list(ROOT);
                Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
            for (Path page : Stream.concat(top, docs)
                    .filter(file -> file.toString().endsWith(".md"))
                    .toList()) {
                List<String> lines = stripped(page);
                for (int i = 0; i < lines.size(); i++) {
                    Matcher marker = SOURCE.matcher(lines.get(i));
                    if (marker.matches()) {
                        String place = ROOT.relativize(page) + ":" + (i + 1);
                        examples.add(new Example(place, marker.group(1), lines.subList(i + 1, lines.size())));
                    }
                }
            }
        }
        return examples;
    }

    @ParameterizedTest
    @MethodSource("examples")
    void everyLineOfAnExampleIsInItsSource(Example example) throws IOException {
        List<String> lines =
                example.following().stream().filter(line -> !line.isEmpty()).toList();
        assertThat(lines).as("the lines after %s", example).first().asString().startsWith("```");
        List<String> block =
                lines.stream().skip(1).takeWhile(line -> !line.equals("```")).toList();
        List<String> source = stripped(ROOT.resolve(example.source()));

        assertThat(block).as("the block at %s", example).isNotEmpty();
        assertThat(block.stream().filter(line -> !source.contains(line)))
                .as("lines at %s that %s lacks", example, example.source())
                .isEmpty();
    }

    private static List<String> stripped(Path file) throws IOException {
        return Files.readAllLines(file).stream().map(String::strip).toList();
    }
}
