package io.chunk4j.spring.autoconfigure;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The properties of publishing to SNS.
 *
 * @param enabled Whether SNS clients compress, chop, offload and encrypt. Only SQS subscribers with chunk4j can read the result.
 */
@ConfigurationProperties("chunk4j.sns")
record SnsProperties(@DefaultValue("false") boolean enabled) {}
