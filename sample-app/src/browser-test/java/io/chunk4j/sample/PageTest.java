package io.chunk4j.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.security.auth.module.UnixSystem;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Dimension;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.boot.test.web.server.LocalServerPort;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.ActiveProfiles;

/** Uses the page in headless Chromium, and leaves a screenshot in target/sample.png. */
@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT, properties = "sample.max-size=25MB")
@ActiveProfiles("web")
@DirtiesContext
class PageTest {

    private static ChromeDriver browser;

    @TempDir
    Path folder;

    @BeforeAll
    static void startBrowser(@TempDir Path profile) {
        ChromeOptions options = new ChromeOptions()
                .setBinary(program("chromium"))
                .addArguments("--headless", "--disable-gpu", "--disable-quic", "--no-first-run")
                .addArguments("--disable-background-networking", "--disable-component-update", "--disable-sync")
                .addArguments("--user-data-dir=" + profile);
        if (File.separatorChar == '/' && new UnixSystem().getUid() == 0) {
            options.addArguments("--no-sandbox");
        }
        // With both programs named, Selenium downloads nothing.
        ChromeDriverService driver = new ChromeDriverService.Builder()
                .usingDriverExecutable(program("chromedriver"))
                .build();
        browser = new ChromeDriver(driver, options);
    }

    private static File program(String name) {
        Stream<File> onPath = Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getenv("PATH"))
                .map(dir -> new File(dir, name));
        return Stream.concat(Stream.ofNullable(System.getProperty(name)).map(File::new), onPath)
                .filter(File::canExecute)
                .findFirst()
                .orElseThrow(() -> new AssertionError("Put " + name + " on the PATH, or name it with -D" + name));
    }

    @AfterAll
    static void stopBrowser() {
        if (browser != null) {
            browser.quit();
        }
    }

    @BeforeEach
    void open(@LocalServerPort int port) {
        browser.manage().window().setSize(new Dimension(1120, 1280));
        browser.get("http://127.0.0.1:" + port + "/");
    }

    @Test
    void showsChunksSizesHashesAndTheRedelivery() throws IOException {
        find("button").click();
        awaitStatus("Identical");
        assertThat(find(".size").getText()).isEqualTo("20.0 MB");

        find("[value=jms]").click();
        find("[name=failOnce]").click();
        find("[value=random]").click();
        find("[name=size]").clear();
        find("[name=size]").sendKeys("10");
        find("button").click();
        awaitStatus("Identical");
        assertThat(find(".route").getText()).isEqualTo("JMS");
        assertThat(find(".note").getText()).contains("called 2 times");

        byte[] scan = new byte[18 << 20];
        new Random(1).nextBytes(scan);
        find("[name=failOnce]").click();
        find("[value=fifo]").click();
        choose("site survey.tiff", scan);
        awaitStatus("Identical");
        int cells = find("article").findElements(By.cssSelector(".arrived")).size();
        assertThat(cells).isGreaterThan(18);
        assertThat(find(".count").getText()).isEqualTo(cells + " of " + cells);
        assertThat(find(".received").getText()).isEqualTo(Transfer.sha256(scan));

        find("[value=bucket]").click();
        find("[name=encrypt]").click();
        choose("backup.tar", Arrays.copyOf(scan, 40 << 20));
        awaitStatus("Identical");
        assertThat(find(".count").getText()).isEqualTo("one object");
        assertThat(find(".route").getText()).isEqualTo("SQS and S3, encrypted");

        Files.write(Path.of("target/sample.png"), browser.getScreenshotAs(OutputType.BYTES));
    }

    @Test
    void showsProgressBeforeTheParcelIsDelivered() {
        browser.executeScript("""
                window.seen = new Set();
                new MutationObserver(() => {
                  if (document.querySelector('[data-status=UNDER_WAY] .arrived')) seen.add('chunks under way');
                }).observe(document.body, {subtree: true, childList: true});""");
        // The broker waits a second before it redelivers.
        find("[value=jms]").click();
        find("[name=failOnce]").click();
        find("button").click();
        awaitStatus("Identical");

        assertThat(browser.executeScript("return [...seen].join()")).isEqualTo("chunks under way");
    }

    @Test
    void aDroppedFileKeepsItsBytesAndItsNameStaysText() {
        String name = "<img src=x onerror=alert(1)> \"Grüße\" 你好 & 100%.txt";

        browser.executeScript("""
                const dataTransfer = new DataTransfer();
                dataTransfer.items.add(new File([new Uint8Array([255, 254, 0, 13, 10])], arguments[0]));
                document.querySelector('#drop').dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true}));""", name);

        awaitStatus("Identical");
        assertThat(find(".name").getText()).isEqualTo(name);
        assertThat(browser.findElements(By.tagName("img"))).isEmpty();
        assertThat(find(".received").getText()).isEqualTo(Transfer.sha256(new byte[] {-1, -2, 0, 13, 10}));
    }

    @Test
    void aFileThatIsTooLargeGetsAClearMessageAndTheNextOneGoes() throws IOException {
        choose("huge.bin", new byte[60 << 20]);
        awaitStatus("Failed");
        assertThat(find(".note").getText()).startsWith("Too large: this sample takes at most 26,214,400 bytes");

        choose("empty.txt", new byte[0]);
        awaitStatus("Identical");
    }

    private void choose(String name, byte[] content) throws IOException {
        find("[type=file]").sendKeys(Files.write(folder.resolve(name), content).toString());
    }

    /** Waits for the newest transfer to end. */
    private static void awaitStatus(String expected) {
        await().atMost(Duration.ofMinutes(3))
                .ignoreExceptions()
                .until(() -> !find(".status").getText().matches("Waiting|Under way"));
        assertThat(find(".status").getText()).as(find("article").getText()).isEqualTo(expected);
    }

    private static WebElement find(String selector) {
        return browser.findElement(By.cssSelector(selector));
    }
}
