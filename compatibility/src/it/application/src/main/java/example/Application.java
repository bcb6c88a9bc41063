package example;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.util.ClassUtils;

/** Runs every check that its class path allows, and exits with 0 if all pass. */
@SpringBootApplication
public class Application {

    /** One thing that must work. */
    public interface Check {
        void run() throws Exception;
    }

    public static void main(String[] arguments) {
        ConfigurableApplicationContext context = SpringApplication.run(Application.class, arguments);
        try (context) {
            Map<String, Check> checks = context.getBeansOfType(Check.class);
            require(!checks.isEmpty(), "There is something to check");
            for (Check check : checks.values()) {
                check.run();
            }
            checkClassPath(checks.keySet());
            if (context.getEnvironment().matchesProfiles("production")) {
                checkHealth(context);
            }
            System.out.printf(
                    "Passed %s on Spring Boot %s and Java %d%n",
                    checks.keySet(),
                    SpringBootVersion.getVersion(),
                    Runtime.version().feature());
        } catch (Exception e) {
            e.printStackTrace();
            System.exit(1);
        }
        System.exit(0);
    }

    static void require(boolean holds, String expectation) {
        if (!holds) {
            throw new IllegalStateException("Not so: " + expectation);
        }
    }

    private static void checkClassPath(Set<String> checks) throws IOException {
        String unwanted =
                "junit|assertj|mockito|awaitility|elasticmq|testcontainers|embedded-|archunit|jazzer|redis|scala"
                        + (checks.contains("sqsCheck") ? "" : "|sqs-|sdk-core|spring-cloud-aws")
                        + (checks.contains("featuresCheck") ? "" : "|tink|sns-")
                        + (checks.contains("featuresCheck") || checks.contains("migrationCheck") ? "" : "|s3-")
                        + (checks.contains("jmsCheck") ? "" : "|(?<!chunk4j-)jms");
        require(
                checks.contains("sqsCheck") || !ClassUtils.isPresent("software.amazon.awssdk.core.SdkClient", null),
                "The AWS SDK is there only for SQS");
        Resource[] jars = new PathMatchingResourcePatternResolver().getResources("classpath*:BOOT-INF/lib/*.jar");
        List<String> names = Arrays.stream(jars).map(Resource::getFilename).toList();
        require(
                names.stream().anyMatch(name -> name.startsWith("chunk4j-core")),
                "It runs as an executable jar: " + names);
        names.forEach(
                name -> require(!Pattern.compile(unwanted).matcher(name).find(), name + " is not on the class path"));
    }

    /** The health types moved between the two versions of Spring Boot, so they are reached by name. */
    private static void checkHealth(ConfigurableApplicationContext context) throws ReflectiveOperationException {
        Object endpoint = context.getBean("healthEndpoint");
        Object health = endpoint.getClass()
                .getMethod("healthForPath", String[].class)
                .invoke(endpoint, (Object) new String[] {"chunk4j"});
        require(
                health != null
                        && health.getClass()
                                .getMethod("getStatus")
                                .invoke(health)
                                .toString()
                                .equals("UP"),
                "The store is healthy");
    }
}
