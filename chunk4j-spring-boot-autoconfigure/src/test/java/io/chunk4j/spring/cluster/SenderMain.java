package io.chunk4j.spring.cluster;

import java.util.List;
import org.springframework.context.ApplicationContext;
import org.springframework.core.env.Environment;

/** Sends the parcels of one plan, in order. Its arguments are properties. */
public final class SenderMain {

    static final String SENT = "SENT";

    private SenderMain() {}

    public static void main(String[] properties) {
        ApplicationContext application = Instance.start(properties);
        Environment settings = application.getEnvironment();
        for (Parcel parcel : Parcel.plan(
                settings.getRequiredProperty("test.seed", Long.class),
                settings.getRequiredProperty("test.count", Integer.class),
                List.of(settings.getRequiredProperty("test.lanes", Lane[].class)),
                Cluster.CHUNK_SIZE)) {
            parcel.send(settings.getRequiredProperty("test." + parcel.lane()), application::getBean);
        }
        System.out.println(SENT);
    }
}
