package io.chunk4j.sample;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.annotation.Profile;
import org.springframework.context.event.EventListener;
import org.springframework.core.env.Environment;
import org.springframework.http.HttpStatus;
import org.springframework.http.ProblemDetail;
import org.springframework.http.ResponseEntity;
import org.springframework.util.unit.DataSize;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** What the page and curl call. A POST is answered once its parcel has reached the listener. */
@RestController
@Profile("web")
record TransferController(Transfers transfers, Parcels parcels) {

    /** The body is the first parameter, or Tomcat would parse what curl labels as a form. */
    @PostMapping("/send/{queue}")
    ResponseEntity<Report> sendFile(
            InputStream body,
            @PathVariable String queue,
            @RequestHeader(name = "Content-Type", defaultValue = "") String type,
            @RequestHeader(name = "Content-Length", defaultValue = "-1") long size,
            @RequestParam(defaultValue = "a file") String name,
            @RequestParam(defaultValue = "false") boolean encrypt,
            @RequestParam(defaultValue = "false") boolean failOnce)
            throws InterruptedException {
        if (type.startsWith("multipart/form-data")) {
            throw new IllegalArgumentException("Send the file as the body, with curl --data-binary @file.");
        }
        return reply(transfers.stream(new Transfer.Order(name, route(queue), failOnce, encrypt), body, size));
    }

    @PostMapping("/send/{queue}/{kind:json|random}")
    ResponseEntity<Report> sendGenerated(
            @PathVariable String queue,
            @PathVariable String kind,
            @RequestParam(defaultValue = "10MB") String size,
            @RequestParam(defaultValue = "false") boolean encrypt,
            @RequestParam(defaultValue = "false") boolean failOnce)
            throws IOException, InterruptedException {
        if (!size.matches("\\d{1,9}(B|KB|MB|GB)?")) {
            throw new IllegalArgumentException("Give the size as a whole number and a unit, such as 20MB.");
        }
        boolean json = kind.equals("json");
        Parcel parcel = json ? parcels.orders(DataSize.parse(size)) : parcels.random(DataSize.parse(size));
        return reply(transfers.send(
                new Transfer.Order(json ? "Generated JSON" : "Random bytes", route(queue), failOnce, encrypt), parcel));
    }

    @GetMapping("/progress")
    List<Report> progress() {
        return transfers.underWay().stream().toList();
    }

    @ExceptionHandler
    ProblemDetail refuse(IllegalArgumentException e) {
        boolean tooLarge = e instanceof Parcels.TooLargeException;
        return ProblemDetail.forStatusAndDetail(
                tooLarge ? HttpStatus.CONTENT_TOO_LARGE : HttpStatus.BAD_REQUEST, e.getMessage());
    }

    @EventListener
    void announce(ApplicationReadyEvent ready) {
        Environment settings = ready.getApplicationContext().getEnvironment();
        System.out.println(
                settings.resolvePlaceholders("Open http://${server.address}:${local.server.port}/ (Ctrl-C stops it)"));
    }

    private static Route route(String queue) {
        return Stream.of(Route.values())
                .filter(route -> route.name().equalsIgnoreCase(queue))
                .findAny()
                .orElseThrow(() -> new IllegalArgumentException("The queue must be sqs, fifo, jms or bucket."));
    }

    private static ResponseEntity<Report> reply(Report report) {
        boolean identical = report.status() == Report.Status.MATCH;
        return ResponseEntity.status(identical ? HttpStatus.OK : HttpStatus.BAD_GATEWAY)
                .body(report);
    }
}
